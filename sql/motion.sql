-- The motion type and its functions, on examples worked by hand.
SET timezone = 'UTC';
SET datestyle = 'ISO';
\set t0 '''2026-01-05 08:00:00+00''::timestamptz'
\pset format unaligned
\pset tuples_only on
\pset null NULL

-- Text forms.
SELECT motion(point '(1,2)', point '(3,-4)', :t0);
SELECT motion(box '(1,2),(3,4)', point '(-1,0)', point '(1,0.5)', :t0, 3857);
SELECT ' srid=4326; point ( 1e1 -2.5 ) @ 2026-01-05 09:00:00.25+01 velocity ( 0 7 ) '::motion;
SELECT motion(box '(-190,0),(-170,1)', point '(0,0)', point '(0,0)', :t0, 4326);

-- Text and binary forms give back the same bits under any settings; a point takes 45 bytes.
SELECT FROM setseed(0.4);
CREATE TABLE reports AS
SELECT CASE WHEN i % 2 = 0
            THEN motion(point(random() * 1e9, -random()), point(random(), 1e-300 * random()), at, i)
            ELSE motion(box(point(random(), random()), point(-0.0::float8, 1e100)),
                        point(random(), 0), point(0, random()), at) END AS m
FROM generate_series(1, 200) i,
     LATERAL (SELECT :t0 + (i - 50) * interval '100 years 0.000001 s' AS at) t;
SET datestyle = 'German, DMY';
SET timezone = 'Asia/Kathmandu';
SET extra_float_digits = -5;
SELECT count(*) FILTER (WHERE m::text::motion = m), count(DISTINCT m::text), min(pg_column_size(m))
FROM reports;
RESET extra_float_digits;
SET timezone = 'UTC';
SET datestyle = 'ISO';
\set file `mktemp`
\set copy_out '\\copy reports TO ' :'file' ' (FORMAT binary)'
\set copy_in '\\copy reports FROM ' :'file' ' (FORMAT binary)'
:copy_out
:copy_in
\set removed `rm :'file'`
SELECT count(*), min(copies), max(copies) FROM (SELECT count(*) AS copies FROM reports GROUP BY m) g;
DROP TABLE reports;
SELECT motion_send('SRID=1;POINT(1 2)@2000-01-01 00:00:00.000003+00 VELOCITY(-2 0)');

-- What is refused.
\set VERBOSITY terse
SELECT 'POINT(1 2)@2026-01-05'::text::motion;
SELECT 'POINT(1 2 3)@2026-01-05 VELOCITY(0 0)'::text::motion;
SELECT 'POINT(1 2)@2026-01-05 VELOCITY(0 0) x'::text::motion;
SELECT 'BOX(3 2,1 4)@2026-01-05 VELOCITY(0 0,0 0)'::text::motion;
SELECT motion(point '(NaN,0)', point '(0,0)', :t0);
SELECT motion(point '(0,0)', point '(0,Infinity)', :t0);
SELECT motion(point '(0,0)', point '(0,1e101)', :t0);
SELECT motion(point '(0,0)', point '(0,0)', 'infinity');
SELECT motion(point '(0,0)', point '(0,0)', :t0, -1);
SELECT motion(point '(0,91)', point '(0,0)', :t0, 4326);
SELECT motion(box '(0,0),(361,1)', point '(0,0)', point '(0,0)', :t0, 4326);
SELECT motion_from_course(point '(0,0)', -1, 0, :t0);
SELECT closest_approach(motion(point '(0,0)', point '(0,0)', :t0),
                        motion(point '(0,0)', point '(0,0)', :t0, 4326));
\set VERBOSITY default

-- Positions before and after the report: (-29,42), (31,-38), and none at infinity.
SELECT position_at(m, :t0 - interval '10 s'), position_at(m, :t0 + interval '10 s'),
       position_at(m, 'infinity'), srid(m), velocity(m), reported_at(m)
FROM motion(point '(1,2)', point '(3,-4)', :t0) m;

-- A rectangle 4 wide whose sides close at 2 a second is a line after 2 s, and then empty.
SELECT s, box_at(m, :t0 + s * interval '1 s'), position_at(m, :t0 + s * interval '1 s')
FROM motion(box '(0,0),(4,2)', point '(1,0)', point '(-1,0)', :t0) m, generate_series(1, 3) s;

-- Headings are clockwise from north, and exact at the compass points.
SELECT heading, velocity(motion_from_course(point '(0,0)', 2, heading, :t0))
FROM unnest('{0,90,180,270,-90,450}'::float8[]) heading;

-- A degree is 111195.08 m at the equator and half of that along the 60th parallel. So 100 s take
-- this motion 2 degrees east, over the antimeridian, and 1 north. After 3000 s it is past the pole.
SELECT round(p[0]::numeric, 6), round(p[1]::numeric, 6), position_at(m, :t0 + interval '3001 s')
FROM motion(point '(179,60)', point '(1111.9508,1111.9508)', :t0, 4326) m,
     position_at(m, :t0 + interval '100 s') p;
SELECT position_at(motion(point '(10,90)', point '(5,0)', :t0, 4326), :t0 + interval '1 day');

-- The last step of a track; a last leg of one fix stands still.
SELECT last_motion('[POINT(0 0)@2026-01-05 08:00, POINT(5 5)@2026-01-05 08:01, POINT(35 -1)@2026-01-05 08:02]');
SELECT last_motion('{[POINT(0 0)@2026-01-05 08:00, POINT(5 5)@2026-01-05 08:01], [POINT(9 9)@2026-01-05 09:00]}');
SELECT last_motion('[BOX(0 0,1 1)@2026-01-05 08:00:00, BOX(1 0,3 2)@2026-01-05 08:00:02]');

-- On the sphere it leads back to the fix before, here across the antimeridian: (179.5, 50).
SELECT round(p[0]::numeric, 9), round(p[1]::numeric, 9)
FROM position_at(last_motion('SRID=4326;[POINT(179.5 50)@2026-01-05 08:00, POINT(-179.5 51)@2026-01-05 10:00]'), :t0) p;

-- Head on, 3 apart: closest after 5 s; 5 apart if only the first 3 s count; 3 if they keep pace.
CREATE TABLE pair AS
SELECT motion(point '(0,0)', point '(1,0)', :t0) AS a, motion(point '(10,3)', point '(-1,0)', :t0) AS b;
SELECT closest_approach(a, b), closest_approach(a, b, tstzrange(NULL, :t0 + interval '3 s', '(]')),
       closest_approach(a, motion(point '(1,3)', point '(1,0)', :t0 + interval '1 s')),
       closest_approach(a, b, 'empty')
FROM pair;
DROP TABLE pair;

-- Two ships on either side of the antimeridian, 0.01 degrees apart in latitude, close a degree in
-- 5000 s. They pass again on every lap, and the first time after the report is the answer.
SELECT round(extract(epoch FROM at - :t0)), round(distance)
FROM closest_approach(motion(point '(179.5,0.005)', point '(11.119508,0)', :t0, 4326),
                      motion(point '(-179.5,-0.005)', point '(-11.119508,0)', :t0, 4326));
