SET timezone = 'UTC';
SET datestyle = 'ISO';
\pset format unaligned

CREATE FUNCTION sec(seconds float8) RETURNS timestamptz IMMUTABLE RETURN to_timestamp(seconds);
CREATE FUNCTION span(first float8, last float8) RETURNS tstzrange IMMUTABLE
RETURN tstzrange(sec(first), sec(last), '[]');

-- Figure 2, for two groups. The third motion was reported 10 s late, and is brought back.
CREATE TABLE few (m) AS VALUES
    (motion(box '(0,0),(2,2)', point '(1,1)', point '(2,3)', sec(0))),
    (motion(box '(4,4),(8,6)', point '(0,0)', point '(0,0)', sec(0))),
    (motion(point '(990,1000)', point '(-1,0)', sec(10))),
    (motion(point '(1002,1004)', point '(-3,0)', sec(0)));
SELECT b.objects, b.area, b.low_velocity, b.high_velocity, b.mean_size, b.mean_growth, b.at, b.witnesses
FROM csth_buckets((SELECT csth_agg(m, 2) FROM few)) b ORDER BY (b.area[0])[0];

-- No more buckets than different motions, and no histogram of none.
SELECT count(*), sum(objects) FROM csth_buckets((SELECT csth_agg(m, 50) FROM few, generate_series(1, 100)));
SELECT csth_agg(NULL::motion, 5) IS NULL AS all_null, (SELECT csth_agg(m, 5) FROM few WHERE false) IS NULL AS no_rows;

-- Equation 1 alone: one bucket without witnesses, of 1000 points in [0, 100] squared.
CREATE FUNCTION bucket(low_velocity point, high_velocity point) RETURNS csth
RETURN (SELECT csth_agg(motion(point(100 * (i % 2), 100 * (i % 2)),
                               CASE i % 2 WHEN 0 THEN low_velocity ELSE high_velocity END, sec(0)), 1, 0, 0)
        FROM generate_series(1, 1000) i);
SELECT what, expected, abs(csth_estimate(bucket(low::point, high::point), w) - expected) <= 0.03 * expected AS agrees
FROM (VALUES
    ('a tenth by a fifth', 20, '0,0', '0,0', stwindow(box '(10,10),(20,30)')),
    ('a circle', 314, '0,0', '0,0', stwindow(circle '<(50,50),31.62>')),
    ('a strip swept along x', 120, '1,0', '1,0', stwindow(box '(80,10),(90,30)', span(0, 50))),
    ('a diagonal sweep: 100 + 2 * 10 * 50, not 60 * 60', 110, '1,1', '1,1', stwindow(box '(80,80),(90,90)', span(0, 50))),
    ('the same by a moving window', 110, '0,0', '0,0',
     stwindow(motion(box '(80,80),(90,90)', point '(-1,-1)', point '(-1,-1)', sec(0)), span(0, 50))),
    ('far ahead, where velocity alone decides', 10, '0,0', '1,1', stwindow(box '(5e6,5e6),(6e6,6e6)', sec(1e7))),
    ('far behind', 10, '0,0', '1,1', stwindow(box '(-5e6,-5e6),(-6e6,-6e6)', sec(-1e7))),
    ('out of reach', 0, '0,0', '1,1', stwindow(box '(200,0),(300,100)', span(0, 99)))) v (what, expected, low, high, w);

-- 20,000 points and rectangles in clumps, most of them slow, reported at different times.
SELECT setseed(0.5);
CREATE TABLE many AS
SELECT id, CASE WHEN id % 4 > 0 THEN motion(p, v, at) ELSE motion(box(p, p + point(20, 10)), v, v + point(0.1, 0.2), at) END AS m
FROM (SELECT id, point(id % 7 * 130 + 200 * random(), id % 5 * 170 + 200 * random()) AS p,
             point(5 * (2 * random() - 1) ^ 3, 5 * (2 * random() - 1) ^ 3) AS v, sec(-20 * random()) AS at
      FROM generate_series(1, 20000) id) s;
CREATE TABLE windows AS
SELECT w, (SELECT count(*) FROM many WHERE m && w) AS truth
FROM (SELECT CASE i % 4
          WHEN 0 THEN stwindow(box(p, p + point(200, 200)), sec(50 * random()))
          WHEN 1 THEN stwindow(circle(p, 100), span(10, 40))
          WHEN 2 THEN stwindow(polygon(format('%s,%s,%s', p, p + point(300, 50), p + point(100, 250))), span(-30, 0))
          ELSE stwindow(motion(box(p, p + point(100, 100)), point(-2, 1), point(-1, 2), sec(0)), span(0, 50)) END AS w
      FROM (SELECT i, point(100 + 600 * random(), 100 + 500 * random()) AS p FROM generate_series(1, 40) i) s) s;
CREATE FUNCTION error(histogram csth) RETURNS float8
RETURN (SELECT avg(abs(csth_estimate(histogram, w) - truth) / truth) FROM windows);
CREATE TABLE built AS SELECT csth_agg(m, 50) AS h FROM many;

SELECT error(h) < 0.06 AS accurate, csth_estimate(h, stwindow(span(0, 1))) = 20000 AS everything,
       csth_estimate(h, stwindow('empty'::tstzrange)) = 0 AS nothing, csth_drift(h),
       (SELECT sum(objects) FROM csth_buckets(h)) AS objects
FROM built;
SELECT error(csth_agg(m, 200, 0, 0)) < error(csth_agg(m, 5, 0, 0)) AS buckets_help,
       error(csth_agg(m, 50, 5, 0)) < error(csth_agg(m, 50, 0, 0)) AS refining_helps,
       error(csth_agg(m, 50)) < error(csth_agg(m, 50, 1, 0)) AS witnesses_help
FROM many;

-- Every motion lies within the bounds of some bucket.
SELECT count(*) AS outside FROM many
WHERE id % 4 = 1 AND id < 2000 AND NOT EXISTS (
    SELECT FROM built, csth_buckets(h) b
    WHERE position_at(m, b.at) <@ b.area AND velocity(m) <@ box(b.low_velocity, b.high_velocity));

-- The order of the rows does not matter, and the text form loses nothing.
SELECT (SELECT csth_agg(m, 50 ORDER BY hashint4(id)) FROM many)::text = h::text AS any_order,
       csth_send(h::text::csth) = csth_send(h) AS round_trip
FROM built;
\copy built TO 'results/csth.bin' (FORMAT binary)
\copy built FROM 'results/csth.bin' (FORMAT binary)
SELECT count(*), count(DISTINCT h::text) AS different FROM built;
DELETE FROM built WHERE ctid = (SELECT max(ctid) FROM built);

-- Maintenance. A fifth of the motions is reported again from a place where there were none.
CREATE FUNCTION changed(h csth, gone motion[], come motion[]) RETURNS csth LANGUAGE plpgsql AS $$
DECLARE
    m motion;
BEGIN
    FOREACH m IN ARRAY coalesce(gone, '{}') LOOP h := csth_delete(h, m); END LOOP;
    FOREACH m IN ARRAY coalesce(come, '{}') LOOP h := csth_insert(h, m); END LOOP;
    RETURN h;
END $$;
CREATE TABLE moved AS
SELECT m AS old, motion(point(5000 + 100 * random(), 100 * random()), point(1, 0), sec(100)) AS new FROM many WHERE id % 5 = 0;
UPDATE built SET h = changed(h, ARRAY(SELECT old FROM moved), ARRAY(SELECT new FROM moved));
UPDATE windows SET truth = truth - (SELECT count(*) FROM moved WHERE old && w);
SELECT (SELECT sum(objects) FROM csth_buckets(h)) AS objects, csth_drift(h),
       csth_estimate(h, stwindow(box '(5000,0),(5100,100)', sec(100))) BETWEEN 3400 AND 4600 AS arrived,
       csth_estimate(h, stwindow(box '(5100,0),(5200,50)', sec(200))) BETWEEN 1600 AND 2400 AS moved_on,
       (SELECT sum(abs(csth_estimate(h, w) - truth)) / sum(truth) < 0.1 FROM windows) AS rest_accurate,
       h::text::csth::text = h::text AS valid
FROM built;

-- Emptied, emptied once more, and filled with rectangles where there were points; growth is bounded.
WITH h AS (SELECT changed(csth_agg(m, 2), array_agg(m) || array_agg(m), NULL) AS h FROM many WHERE id IN (1, 2, 3))
SELECT csth_estimate(h, stwindow(span(0, 1))) AS emptied,
       csth_estimate(changed(h, NULL, ARRAY(TABLE few)), stwindow(box '(7,5),(7,5)', sec(0))) AS in_rectangle,
       round(csth_estimate(grown, stwindow(span(0, 1)))) AS grown, pg_column_size(grown) < 15000 AS bounded,
       grown::text::csth::text = grown::text AS valid
FROM h, changed(h, NULL, ARRAY(SELECT m FROM many WHERE id <= 3000)) grown;

-- On the sphere: ten ships that cross the antimeridian at 1000 m/s, and go round in 40,030 s.
WITH h AS (SELECT csth_agg(motion(point(179.9, i / 100.0), point(1000, 0), sec(0), 4326), 3) AS h FROM generate_series(0, 9) i)
SELECT csth_estimate(h, stwindow(box '(-179.9,-1),(-179,0.045)', span(0, 100))) AS across,
       csth_estimate(h, stwindow(box '(179,-1),(181,1)', sec(50))) AS straddling,
       csth_estimate(h, stwindow(box '(179,-1),(181,1)', sec(20000))) AS opposite,
       csth_estimate(h, stwindow(box '(179,-1),(181,1)', sec(40030))) AS round_again,
       csth_estimate(h, stwindow(circle '<(0,0),2500>', span(0, 40000))) AS near_null_island
FROM h;

-- The extremes of place, velocity and time.
WITH h AS (SELECT csth_agg(motion(point(x, -x), point(v, v), at), 4, 3, witnesses) AS h
           FROM unnest('{-1e100,0,1e-300,1e100}'::float8[]) x, unnest('{-1e100,0,1e100}'::float8[]) v,
                unnest('{4713-01-01 BC,2026-01-01,294276-01-01}'::timestamptz[]) at, unnest('{0,96}'::int[]) witnesses
           GROUP BY witnesses)
SELECT round(csth_estimate(h, stwindow('(,)'::tstzrange))) AS everything,
       csth_estimate(h, stwindow(circle '<(0,0),1e100>')) BETWEEN 0 AND 36 AS sane, h::text::csth::text = h::text AS valid
FROM h;

-- Refusals.
SELECT csth_agg(m, 0) FROM few;
SELECT csth_agg(m, NULL) FROM few;
SELECT csth_agg(m, 2147483647) FROM few;
SELECT csth_agg(m, 2, -1) FROM few;
SELECT csth_agg(m, id) FROM many;
SELECT csth_agg(motion(point '(0,0)', point '(0,0)', sec(0), srid), 2) FROM unnest('{0,4326}'::int[]) srid;
SELECT csth_insert(h, motion(point '(0,0)', point '(0,0)', sec(0), 4326)) FROM built;
SELECT csth_estimate(h, stwindow(motion(point '(0,0)', point '(0,0)', sec(0), 4326))) FROM built;
SELECT 'no'::text::csth;
SELECT ''::text::csth;
SELECT left(h::text, -2)::csth FROM built;
SELECT overlay(h::text PLACING '0009' FROM 1)::csth FROM built;
SELECT overlay(h::text PLACING '7fffffff' FROM 17)::csth FROM built;
SELECT overlay(h::text PLACING '7ff8' FROM 137)::csth FROM built;

-- A damaged byte anywhere is refused, or gives a histogram that works.
DO $$
DECLARE
    good text := (SELECT csth_agg(m, 2)::text FROM few);
    h csth;
BEGIN
    FOR place IN 1..length(good) BY 2 LOOP
        BEGIN
            h := overlay(good PLACING (ARRAY['00', '7f', 'ff'])[1 + place % 3] FROM place)::csth;
        EXCEPTION WHEN data_exception OR feature_not_supported THEN
            CONTINUE;
        END;
        IF substr(good, 9, 8) = substr(h::text, 9, 8) THEN
            h := changed(h, ARRAY(TABLE few), ARRAY(TABLE few));
        END IF;
        ASSERT csth_estimate(h, stwindow(circle '<(0,0),5>')) BETWEEN 0 AND (SELECT sum(objects) FROM csth_buckets(h));
    END LOOP;
END $$;

DROP FUNCTION bucket, error, changed, span, sec;
DROP TABLE few, many, windows, built, moved;
