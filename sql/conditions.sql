-- Conditions and radii of windows, on cases worked out by hand.
\i sql/include/refusal.sql
\pset format unaligned
\pset tuples_only on
SET timezone = 'UTC';
SET datestyle = 'ISO';
CREATE FUNCTION pg_temp.minute(n float8) RETURNS timestamptz
	RETURN timestamptz '2026-01-05 08:00Z' + n * interval '1 min';
CREATE FUNCTION pg_temp.brief(times tstzmultirange) RETURNS text
	RETURN regexp_replace(times::text, '2026-01-05 08:|\+00|"', '', 'g');

-- East at 1 a second for two minutes, then at 2; after a gap, one fix.
CREATE TEMP TABLE flight AS
SELECT set_interpolation(set_interpolation(
		   trajectory_agg(point(x, 0), pg_temp.minute(n), 0, '10 min',
						  'status', status, 'alt', alt, 'course', course, 'gear', gear),
		   'course', 'angle'), 'gear', 'hold') AS track
FROM (VALUES (0, 0, 100, 340, 1, 'taxi'), (2, 120, 300, 20, 2, 'climb'), (4, 360, NULL, 60, NULL, 'climb'),
			 (6, 600, 500, NULL, 3, NULL), (30, 900, 200, 0, 1, 'taxi')) v(n, x, alt, course, gear, status);

SELECT w::text, pg_temp.brief(when_inside(track, w)), track && w, track <-> w
FROM flight, stwindow(tstzrange(NULL, NULL)) anywhere, stwindow(box '(120,-1),(130,1)') gate, unnest(ARRAY[
	where_value(anywhere, 'alt', 200, NULL),
	where_value(anywhere, 'alt', NULL, NULL),
	where_value(anywhere, 'course', 350, 10),
	where_value(anywhere, 'course', -10, 10),
	where_value(anywhere, 'course', 350, NULL),
	where_value(anywhere, 'gear', 1, 1),
	where_value(anywhere, 'lacking', NULL, NULL),
	where_label(anywhere, 'status', 'taxi', NULL),
	where_speed(anywhere, 1.5, NULL),
	where_speed(anywhere, NULL, 1),
	where_fresh(anywhere, '30 s'),
	where_speed(where_label(where_value(anywhere, 'course', 30, 50), 'status', 'climb'), 2, 2),
	-- The hold changes exactly on the border: its old reading ends a microsecond before.
	where_value(gate, 'gear', 2, 2),
	where_value(gate, 'alt', 300, 300),
	where_value(gate, 'alt', 0, 200)]) w;
SELECT track && w, track <-> w BETWEEN 9e-7 AND 11e-7
FROM flight, where_value(stwindow(box '(120,-1),(130,1)'), 'gear', 1, 1) w;
SELECT clip(track, where_value(stwindow(box '(0,-1),(90,1)'), 'alt', 150, NULL)) FROM flight;

-- One climbs through the other's level, from 1000 below to 1000 above.
SELECT pg_temp.brief(when_inside(a, where_difference(stwindow(b, 10), 'altitude', 300)))
FROM (SELECT trajectory '[POINT Z (0 0 0)@2026-01-05 08:00, POINT Z (100 0 2000)@2026-01-05 08:10]',
			 trajectory '[POINT Z (0 5 1000)@2026-01-05 08:00, POINT Z (40 5 1000)@2026-01-05 08:04,
						  POINT Z (100 5 1000)@2026-01-05 08:10]') v(a, b);

-- A motion has a speed and an age, and no values.
SELECT srid, n, pg_temp.brief(when_inside(motion(point(0, 50), point(3, 4), pg_temp.minute(5), srid), w))
FROM unnest('{0,4326}'::int[]) srid, stwindow(tstzrange(pg_temp.minute(0), pg_temp.minute(20), '[]')) soon,
	 unnest(ARRAY[where_fresh(soon, '10 min'), where_speed(soon, 5, 5), where_speed(soon, 5.001, NULL),
				  where_value(soon, 'alt', NULL, NULL)]) WITH ORDINALITY u(w, n);

-- Head on at 10 a second, passing 300 apart at 08:08:20: within 500 for 40 s either side.
SELECT pg_temp.brief(when_inside(b, stwindow(a, 500))), b && stwindow(a, 299), b <-> stwindow(a, 100),
	   b <-> stwindow(a, 100, tstzrange(NULL, pg_temp.minute(0), '[]')) BETWEEN 4908 AND 4910
FROM motion(point(0, 0), point(5, 0), pg_temp.minute(0)) a, motion(point(5000, 300), point(-5, 0), pg_temp.minute(0)) b;

-- Side by side for ever on the sphere, 1,112 m apart.
SELECT b && stwindow(a, 1100), b && stwindow(a, 1120), round(b <-> stwindow(a, 1000))
FROM motion(point(0, 0.005), point(5, 0), pg_temp.minute(0), 4326) a,
	 motion(point(0, -0.005), point(5, 0), pg_temp.minute(0), 4326) b;

-- A radius rounds corners: 5 from one that is 3 aside is reached 4 before it.
SELECT pg_temp.brief(when_inside(track, w)), track <-> w
FROM flight, unnest('{"WITHIN 5 OF POLYGON((20 3,40 3,30 9))", "WITHIN 5 OF BOX(20 3,40 9)",
					  "WITHIN 2 OF LINESTRING(20 3,40 3)"}'::stwindow[]) w;

-- Both forms give the window again, and an untyped literal with a radius is still a track.
CREATE TEMP TABLE windows AS
SELECT where_fresh(where_speed(where_label(where_value(w, 'a "b"', -1.5, NULL), 's', 'x,"y"', ''), NULL, 3), '1.000001 s') w
FROM unnest(ARRAY[stwindow(box '(0,0),(1,1)', pg_temp.minute(0)), 'WITHIN 2 OF POINT(1 1)',
				  stwindow(motion(point(0, 0), point(5, 0), pg_temp.minute(0)), 7),
				  where_difference(stwindow('POINT Z (1 2 3)@2026-01-05', 9), 'altitude', 0)]) w;
SELECT w, stwindow_send(w::text::stwindow) = stwindow_send(w) FROM windows;
SELECT current_setting('data_directory') || '/conditions.copy' AS file \gset
CREATE TEMP TABLE copied (LIKE windows);
COPY windows TO :'file' (FORMAT binary);
COPY copied FROM :'file' (FORMAT binary);
SELECT ARRAY(SELECT w::text FROM copied) = ARRAY(SELECT w::text FROM windows);

SELECT pg_temp.refusal('SELECT ' || call || ' FROM flight, stwindow(point(0, 0)) w')
FROM unnest(ARRAY[
	$$where_value(w, '', 1, 2)$$, $$where_value(w, 'a', 'NaN', 2)$$, $$where_speed(w, 1, 'Infinity')$$,
	$$where_speed(w, 2, 1)$$, $$where_fresh(w, '-1 s')$$, $$where_difference(w, 'a', 1)$$,
	$$where_difference(stwindow(track, 1), 'a', -1)$$, $$where_label(w, 'a', repeat('x', 256))$$,
	$$track && where_label(w, 'alt', '100')$$, $$track && where_value(w, 'status', 1, 2)$$,
	$$('POINT(0 0) WHERE SPEED(1,2)' || repeat(' AND FRESH(1)', 64))::stwindow$$,
	$$'POINT(0 0) WHERE SPEED(1)'::stwindow$$, $$'WITHIN 1 OF CIRCLE(0 0,1)'::stwindow$$,
	$$'VERSION=3;POINT(0 0)'::stwindow$$, $$stwindow(last_motion(track), -1)$$]) call;

-- A radius of -0 is none, also in the bytes.
SELECT stwindow_send('WITHIN -0 OF POINT(1 1) WHERE FRESH(1)') = stwindow_send('POINT(1 1) WHERE FRESH(1)');
-- Boxes that grow round the globe: their times agree with single instants, and all time is too long.
CREATE TEMP TABLE growing AS
SELECT format('SRID=4326;BOX(%s 5,%s 9)@2026-01-05Z VELOCITY(-%s 0,1 0)', n * 17, n * 18, n)::motion AS course,
	   format('SRID=4326;WITHIN %s OF MOVING BOX(0 0,1 2)@2026-01-05Z PER SECOND(3e-5 0,1e-4 0)', 300000 + n * 20000) AS disc
FROM generate_series(1, 9) AS n;
SELECT count(*) FILTER (WHERE (times @> at) <> (course && format('%s AT %s', disc, at)::stwindow)),
	   bool_or(times @> at), bool_and(times @> at)
FROM growing, when_inside(course, (disc || ' DURING [2026-01-05Z,2028-01-05Z]')::stwindow) AS times,
	 generate_series(timestamptz '2026-01-05Z', '2028-01-01Z', '100 h') AS at;
SELECT pg_temp.refusal('SELECT when_inside(course, disc::stwindow) FROM growing');
-- The end of a vast step is near by its rounding alone, also when a condition leaves only that instant.
SELECT when_inside(track, where_fresh(w, '1 min')) = when_inside(track, w)
FROM CAST('[POINT(12e15 0)@2026-01-05 08:00Z, POINT(3 4)@2026-01-05 08:05Z]' AS trajectory) AS track,
	 CAST('WITHIN 2 OF POLYGON((0 0,4 0,0 4))' AS stwindow) AS w;
