-- Motions against windows: examples worked by hand, then random ones against sampled positions.
SET timezone = 'UTC';
SET datestyle = 'ISO';
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION sec(seconds float8) RETURNS timestamptz IMMUTABLE
RETURN to_timestamp(1767600000 + seconds);
CREATE FUNCTION span(first float8, last float8) RETURNS tstzrange IMMUTABLE
RETURN tstzrange(sec(first), sec(last), '[]');

-- The answers of &&, <-> and when_inside, with times in seconds.
CREATE FUNCTION answers(m motion, w stwindow) RETURNS text
RETURN format('%s %s {%s}', m && w AND w && m, round(least(m <-> w, w <-> m)::numeric, 3),
              (SELECT string_agg(concat(round(extract(epoch FROM lower(r) - sec(0)), 2), '..',
                                        round(extract(epoch FROM upper(r) - sec(0)), 2)), ' ')
               FROM unnest(when_inside(m, w)) r));

-- A point that is at (t, 0) at time t.
SELECT expected, answers(motion(point '(0,0)', point '(1,0)', sec(0)), w) = expected
FROM (VALUES
  ('t 0.000 {10.00..20.00}', stwindow(box '(10,0),(20,5)')),
  ('t 0.000 {-20.00..-10.00}', stwindow(box '(-20,-1),(-10,1)')),
  ('t 0.000 {10.00..10.00}', stwindow(box '(10,0),(20,5)', span(0, 10))),
  ('f 0.000 {}', stwindow(box '(10,0),(20,5)', tstzrange(sec(0), sec(10)))),
  ('f 5.000 {}', stwindow(box '(10,4),(20,5)', sec(7))),
  ('f Infinity {}', stwindow(box '(10,0),(20,5)', 'empty'::tstzrange)),
  ('t 0.000 {7.00..7.00}', stwindow(point '(7,0)')),
  ('t 0.000 {96.00..104.00}', stwindow(circle '<(100,3),5>')),
  ('t 0.000 {100.00..100.00}', stwindow(circle '<(100,5),5>')),
  ('f 0.001 {}', stwindow(circle '<(1e9,5.001),5>')),
  ('t 0.000 {0.00..1.00 3.00..4.00}', stwindow(polygon '(0,-2),(4,-2),(4,1),(3,1),(3,-1),(1,-1),(1,1),(0,1)')),
  ('f 2.000 {}', stwindow(polygon '(50,2),(60,9),(40,9)')),
  ('t 0.000 {5.00..6.00}', stwindow(motion(box '(10,-1),(12,1)', point '(-1,0)', point '(-1,0)', sec(0)))),
  ('t 0.000 {..}', stwindow(motion(box '(0,0),(1,1)', point '(1,0)', point '(1,0)', sec(0)))),
  ('f 0.001 {}', stwindow(motion(point '(0.001,0)', point '(1,0)', sec(0)))),
  ('f 8.000 {}', stwindow(motion(box '(10,-1),(12,1)', point '(0,0)', point '(-1,0)', sec(0)))),
  ('t 0.000 {3.00..7.00}', stwindow(trajectory(ARRAY[point '(10,3)', '(0,3)'], ARRAY[sec(0), sec(10)]), 5)),
  ('f 1.000 {}', stwindow(trajectory(ARRAY[point '(10,3)', '(0,3)'], ARRAY[sec(0), sec(10)]), 2)),
  ('t 0.000 {3.00..}', stwindow(tstzrange(sec(3), NULL)))) v(expected, w);

-- A rectangle whose sides cross after 2 s does not reach what they pass afterwards.
SELECT expected, answers(motion(box '(0,0),(4,2)', point '(3,0)', point '(1,0)', sec(0)), w) = expected
FROM (VALUES
  ('t 0.000 {1.00..2.00}', stwindow(box '(5,0),(9,9)')),
  ('f 1.000 {}', stwindow(box '(7,0),(9,9)')),
  ('f 1.000 {}', stwindow(circle '<(8,1),1>')),
  ('f Infinity {}', stwindow(sec(3))),
  ('t 0.000 {..2.00}', stwindow(tstzrange(NULL, NULL)))) v(expected, w);

-- Along the equator at a degree a second, from longitude 170. A degree is 111195.08 m.
SELECT expected, answers(motion(point '(170,0)', point(radians(6371008.771415059), 0), sec(0), 4326), w) = expected
FROM (VALUES
  ('t 0.000 {5.00..15.00 365.00..375.00}', stwindow(box '(175,-1),(185,1)', span(0, 400))),
  ('t 0.000 {-340.00..-330.00 20.00..30.00}', stwindow(box '(-170,-1),(-160,1)', span(-400, 100))),
  ('t 0.000 {9.00..11.00 369.00..371.00}', stwindow(circle '<(180,0),111195.08>', span(0, 400))),
  ('f 111195.080 {}', stwindow(box '(0,1),(1,2)')),
  ('f 111095.080 {}', stwindow(circle '<(0,1),100>')),
  ('f 111195.080 {}', stwindow(polygon '(0,1),(1,2),(-1,2)')),
  ('f 111195.080 {}', stwindow(motion(point '(0,1)', point '(3,0)', sec(0), 4326)))) v(expected, w);
SELECT m && stwindow(circle '<(0,0),1>'), m && stwindow(polygon '(0,-1),(1,1),(-1,1)')
FROM motion(point '(170,0)', point '(10,0)', sec(0), 4326) m;
SELECT when_inside(motion(point '(170,0)', point '(10,0)', sec(0), 4326), stwindow(box '(0,0),(1,1)'));
SELECT motion(point '(0,0)', point '(0,0)', sec(0)) && stwindow(motion(point '(0,0)', point '(0,0)', sec(0), 4326));

-- A motion ends at the pole, which has every longitude.
SELECT answers(motion(point '(0,80)', point(0, radians(6371008.771415059)), sec(0), 4326), stwindow(span(0, 99))),
       answers(motion(point '(0,90)', point '(0,0)', sec(0), 4326), stwindow(point '(77,90)', sec(1)));

-- Random points against every shape. The same movement as a trajectory must give the same
-- answers, and a sampled position is in the window just when when_inside() says so.
SELECT FROM setseed(0.25);
CREATE FUNCTION somewhere(srid int) RETURNS point
RETURN CASE srid WHEN 0 THEN point(random() * 20 - 10, random() * 20 - 10)
       ELSE point(sign(random() - 0.5) * (180 - random() * 10), 50 + random() * 20) END;
CREATE FUNCTION some_speed(srid int) RETURNS point
RETURN point(random() - 0.5, random() - 0.5) * point(CASE srid WHEN 0 THEN 2 ELSE 1e5 END, 0);
CREATE TABLE cases AS
SELECT srid, shape, motion(somewhere(srid), some_speed(srid), sec(random() * 10), srid) AS m,
       CASE shape
       WHEN 1 THEN stwindow(box(p, p + point(8, 6)), span(0, 20))
       WHEN 2 THEN stwindow(circle(p, radius), span(0, 20))
       WHEN 3 THEN stwindow(polygon(path '((0,0),(8,1),(3,3),(2,9))' + p), span(0, 20))
       WHEN 4 THEN stwindow(motion(box(p, p + point(8, 6)), some_speed(srid), some_speed(srid), sec(5), srid), span(0, 20))
       ELSE stwindow(trajectory(ARRAY[p, somewhere(srid), somewhere(srid)], ARRAY[sec(0), sec(8), sec(20)], srid), radius)
       END AS w
FROM (SELECT srid, shape, somewhere(srid) AS p, CASE srid WHEN 0 THEN 4 ELSE 4e5 END AS radius
      FROM unnest('{0,4326}'::int[]) srid, generate_series(1, 5) shape, generate_series(1, 100)) c;

SELECT srid, shape, count(*) FILTER (WHERE m && w) BETWEEN 10 AND 90 AS exercised,
       count(*) FILTER (WHERE (m && w) <> (track && w) OR (m && w) <> (m <-> w = 0)
                           OR (m && w) = isempty(when_inside(m, w))
                           OR abs((m <-> w) - (track <-> w)) > 1e-6 * (1 + (m <-> w))) AS disagreements
FROM cases, trajectory(ARRAY[position_at(m, sec(0)), position_at(m, sec(20))], ARRAY[sec(0), sec(20)], srid) track
GROUP BY 1, 2 ORDER BY 1, 2;

SELECT count(*) FILTER (WHERE (inside @> sec(s)) <> (trajectory(ARRAY[position_at(m, sec(s))], ARRAY[sec(s)], srid) && w))
FROM cases, when_inside(m, w) inside, generate_series(0, 20, 2) s;

-- A box needs no other code to check: an instant's answer is that of position_at().
SELECT count(*) FILTER (WHERE (m && stwindow(b, at)) <> (b @> position_at(m, at))),
       count(*) FILTER (WHERE NOT m && stwindow(position_at(m, at), tstzrange(at, at + interval '1 h')))
FROM cases, sec(7.3) at, box(point '(-5,-5)', point '(5,5)') b WHERE srid = 0;

DROP TABLE cases;
DROP FUNCTION answers, span, sec, somewhere, some_speed;
