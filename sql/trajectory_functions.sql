SET timezone = 'UTC';
SET datestyle = 'ISO';
\pset format unaligned
\pset tuples_only on
\pset null NULL

-- Tracks are written and shown with seconds for times: '[0 0@0, 3 4@10]'.
CREATE FUNCTION pg_temp.t(seconds float8) RETURNS timestamptz RETURN to_timestamp(seconds);
CREATE FUNCTION pg_temp.track(short text) RETURNS trajectory
RETURN regexp_replace(regexp_replace(short, '([-\d.]+ [-\d.]+)@', 'POINT(\1)@', 'g'),
	'@(\d+)', '@1970-01-01 00:00:\1', 'g')::trajectory;
CREATE FUNCTION pg_temp.show(track trajectory) RETURNS text
RETURN regexp_replace(track::text, 'POINT\(([^)]*)\)|1970-01-01 00:00:0?|\+00', '\1', 'g');
CREATE FUNCTION pg_temp.during(first float8, last float8, bounds text DEFAULT '[]') RETURNS tstzrange
RETURN tstzrange(to_timestamp(first), to_timestamp(last), bounds);
CREATE TEMP TABLE example AS
SELECT pg_temp.track('{[0 0@0, 30 40@10, 30 40@20, 0 40@30], [9 9@40], [0 0@50, 0 -8@58]}') AS track;

SELECT num_fixes(track), num_legs(track), srid(track), box(track), length(track), lifetime(track)
FROM example;
SELECT extract(epoch FROM at)::int, location, leg FROM example, fixes(track);
-- At a fix, speed and heading are those of the step that leaves, or else that arrives.
SELECT s, position_at(track, pg_temp.t(s)), speed_at(track, pg_temp.t(s)),
	round(heading_at(track, pg_temp.t(s))::numeric, 2)
FROM example, unnest('{-Infinity,-1,0,5,10,20,30,35,40,58,59,Infinity}'::float8[]) s;

SELECT pg_temp.show(clip(track, during)) FROM example, unnest(ARRAY[pg_temp.during(5, 54),
	pg_temp.during(5, 5), pg_temp.during(30, 45), pg_temp.during(30, 40, '()'), 'empty']) during;
SELECT clip(track, tstzrange '(,)') = track FROM example;

-- One fix works everywhere.
SELECT length(one), box_at(one, pg_temp.t(1)), closest_approach(one, one),
	one = ALL (ARRAY[simplify(one, 1), resample(one, '1 s'), remove_outliers(one, 0), merge(one, one),
		clip(one, tstzrange '(,)'), (SELECT split_at_gaps(one, '0'))]),
	(SELECT count(*) FROM stops(one, 1, '0')), (SELECT count(*) FROM trips(one, 0, 1))
FROM pg_temp.track('1 2@1') one;

-- A degree of the equator is 111195 m, also across the antimeridian.
SELECT position_at(track, pg_temp.t(4)), position_at(track, pg_temp.t(6)), round(length(track)),
	round(speed_at(track, pg_temp.t(4))), heading_at(track, pg_temp.t(4)), box(track),
	pg_temp.show(resample(track, '6 s'))
FROM pg_temp.track('SRID=4326;[179.5 0@0, -179.5 0@8]') track;
-- At latitude 60 a degree east is half a degree north.
SELECT round(heading_at(pg_temp.track('SRID=4326;[0 59.5@0, 2 60.5@2]'), pg_temp.t(1)));

-- Edges move linearly, and point functions follow the centre.
SELECT box_at(track, pg_temp.t(5)), position_at(track, pg_temp.t(5)), length(track), box(track),
	pg_temp.show(clip(track, pg_temp.during(5, 20))),
	pg_temp.show(append_fix(track, box '(0,0),(1,1)', pg_temp.t(11)))
FROM replace('[BOX(0 0,2 2)@T00, BOX(2 2,6 8)@T10]', 'T', '1970-01-01 00:00:') text,
	CAST(text AS trajectory) track;
SELECT box_at(track, pg_temp.t(6)), position_at(track, pg_temp.t(4))
FROM replace('SRID=4326;[BOX(178 0,182 1)@T00, BOX(-178 0,-174 1)@T08]', 'T', '1970-01-01 00:00:') text,
	CAST(text AS trajectory) track;

SELECT pg_temp.show(append_fix(pg_temp.track('0 0@0'), location, pg_temp.t(s), '5 s'))
FROM (VALUES (point(1, 1), 5), ('1,1', 6), ('0,0', 0), (NULL, 9)) v (location, s);
SELECT append_fix(pg_temp.track('0 0@0'), point(1, 1), pg_temp.t(0));
SELECT append_fix(pg_temp.track('0 0@0'), box '(0,0),(1,1)', pg_temp.t(1));

-- Pieces apart leave a gap; touching, overlapping or a microsecond apart, they join.
SELECT pg_temp.show(merge(a, b)), merge(a, b) = merge(b, a)
FROM pg_temp.track('[0 0@0, 4 0@4]') a,
	unnest(ARRAY['[5 0@5, 6 0@6]', '[4 0@4, 4 2@6]', '[2 0@2, 8 0@8]', '4 0@4.000001', NULL]) text,
	pg_temp.track(text) b;
SELECT merge(pg_temp.track('[0 0@0, 4 0@4]'), pg_temp.track('2 1@2'));
SELECT merge(pg_temp.track('0 0@0'), pg_temp.track('SRID=4326;0 0@1'));

-- Inside a step; in convoy, at the start; at a shared instant; in a gap; never.
SELECT closest_approach(pg_temp.track('[0 0@0, 10 0@10]'), pg_temp.track(other))
FROM unnest(ARRAY['[10 3@0, 0 3@10]', '[1 0.1@1, 3.3 0.1@3.3, 9 0.1@9]', '[13 4@10, 0 0@20]',
	'{[0 9@0], [10 2@10]}', '0 0@11']) other;
SELECT closest_approach(pg_temp.track('{[0 0@0], [0 0@9]}'), pg_temp.track('[0 0@1, 0 0@8]'));
SELECT at, round(distance) FROM closest_approach(
	pg_temp.track('SRID=4326;[170 0@0, -170 0@10]'), pg_temp.track('SRID=4326;[180 1@0, 180 1@10]'));
SELECT closest_approach(pg_temp.track('0 0@0'), pg_temp.track('SRID=4326;0 0@1'));

-- Stops back to back keep all their fixes; a gap ends a stop; fixes on the border are inside.
SELECT extract(epoch FROM lower(during))::int, extract(epoch FROM upper(during))::int, location
FROM stops(pg_temp.track('{[0 0@0, 0 0@5, 0 0@10, 50 0@11, 50 0@21], [50 0@22, 50 0@31], '
	'[0 0@40, 10 0@43, 0 0@46, 10 0@50]}'), 5, '10 s');

-- Two steps ahead sum to more than 3 from second 1 to 3, and at 6. The gap ends the second trip.
SELECT pg_temp.show(trip) FROM trips(pg_temp.track(
	'{[0 0@0, 0 0@1, 0 0@2, 4 0@3, 8 0@4, 8 0@5], [8 0@6, 8 9@7], [0 0@9, 3 0@10]}'), 3, 2) trip;
SELECT pg_temp.show(part) FROM pg_temp.track('{[0 0@0], [1 0@5, 2 0@11, 3 0@12]}') track,
	split_at_gaps(track, '5 s') part;

-- A pause on a straight road is not simplified away.
SELECT pg_temp.show(simplify(pg_temp.track('[0 0@0, 1 0.5@1, 2 0@2, 2 0@9, 4 0@11]'), 0.5));
SELECT pg_temp.show(simplify(pg_temp.track('SRID=4326;[0 0@0, 100 0@1, -160 0@2, -60 0@3]'), 1));
SELECT pg_temp.show(resample(track, '20 s')) FROM example;
-- Outliers at the start, in a burst and at the end.
SELECT pg_temp.show(remove_outliers(pg_temp.track(
	'[99 0@0, 1 0@1, 2 0@2, 70 0@3, 71 0@4, 5 0@5, 6 0@6, 99 0@7]'), 1));

SELECT simplify(track, 'NaN') FROM example;
SELECT remove_outliers(track, -1) FROM example;
SELECT stops(track, 1, '-1 s') FROM example;
SELECT trips(track, 1, 0) FROM example;
SELECT resample(track, '0') FROM example;
SELECT resample(track, '1 microsecond') FROM example;

-- The longest life and the largest arguments overflow nothing.
SELECT num_fixes(simplify(track, 'Infinity')), num_fixes(resample(track, '100000 years')),
	num_fixes(remove_outliers(track, 'Infinity')), (closest_approach(track, track)).distance,
	(SELECT count(*) FROM stops(track, 'Infinity', '290000 years')),
	(SELECT count(*) FROM trips(track, 0, 2147483647)),
	(SELECT count(*) FROM split_at_gaps(track, '290000 years'))
FROM CAST('[POINT(-1e100 1e100)@4714-11-24 BC, POINT(1e100 -1e100)@294276-12-31]' AS trajectory) track;
