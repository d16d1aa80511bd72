SET timezone = 'UTC';
\pset format unaligned
\pset tuples_only on
SELECT setseed(0.2);

-- Every fix comes back bit for bit, for each kind of number and at the sizes where chunks end.
CREATE FUNCTION pg_temp.number(kind int) RETURNS float8 LANGUAGE sql RETURN CASE kind
	WHEN 0 THEN round(random() * 1e5) / 10
	WHEN 1 THEN round(random() * 3.6e9 - 1.8e9) / 1e7
	WHEN 2 THEN random() - 0.5
	WHEN 3 THEN sign(random() - 0.5) * 10 ^ (random() * 400 - 300)
	WHEN 4 THEN ('{0,-0,1,5e-324,1e100,-1e100,2251799813685248,0.1}'::float8[])[1 + floor(random() * 8)]
	WHEN 5 THEN floor(random() * 2 ^ 51) - 2 ^ 50
	ELSE 7.25 END;
CREATE TEMP TABLE given AS
SELECT kind, size, point(pg_temp.number(kind), pg_temp.number(kind)) AS location,
	CASE WHEN kind = 4 AND n = 1 THEN timestamptz '4714-11-24 BC'
		WHEN kind = 4 AND n = size THEN '294276-12-31 23:59:59.999999'
		ELSE timestamptz '2026-01-05' + (n + (kind % 3) * random() / 3) * 10 ^ kind * interval '1 ms'
	END AS at
FROM generate_series(0, 6) kind, unnest('{1,2,3,9,127,128,129,255,256,700}'::int[]) size,
	generate_series(1, size) n;
CREATE TEMP TABLE stored AS
SELECT kind, size, trajectory_agg(location, at) AS track FROM given GROUP BY kind, size;
SELECT count(*) FILTER (WHERE point_send(g.location) IS DISTINCT FROM point_send(f.location)) = 0,
	count(*) = 7 * 1610
FROM given g FULL JOIN (SELECT kind, size, f.* FROM stored, fixes(track) f) f USING (kind, size, at);
SELECT bool_and(point_send(position_at(track, at)) = point_send(location))
FROM given JOIN stored USING (kind, size);
SELECT bool_and(num_fixes(track) = size AND track::text::trajectory = track) FROM stored;

-- The aggregate skips NULLs and repeats, and of several places at one time keeps the least.
SELECT trajectory_agg(location, at, 0, '1 hour' ORDER BY random())
FROM (VALUES (point(2, 1), timestamptz '2026-01-05 08:00'), ('1,9', '2026-01-05 08:00'),
	('1,3', '2026-01-05 08:00'), ('0,0', '2026-01-05 09:00'), ('-0,0', '2026-01-05 09:00'),
	('5,5', '2026-01-05 10:00:00.000001'), ('5,5', '2026-01-05 10:00:00.000001'),
	(NULL, '2026-01-05 11:00'), ('6,6', NULL)) AS v (location, at);
SELECT trajectory_agg(NULL::point, now()) IS NULL;
SELECT trajectory_agg(point(0, 0), now(), srid) FROM unnest('{4326,3857}'::int[]) srid;
SELECT trajectory_agg(point(0, 0), now(), 0, n * interval '1 s') FROM generate_series(1, 2) n;
SELECT trajectory_agg(point(0, 0), now(), 0, '-1 s');
SELECT trajectory_agg(point(0, 'NaN'), now());
-- As a window function it goes on after giving a result.
SELECT num_fixes(trajectory_agg(point(n, n), to_timestamp(-n)) OVER (ORDER BY n))
FROM generate_series(1, 3) n;

-- Parallel workers give the serial result.
CREATE TABLE trajectory_reports AS
SELECT n % 7 AS id, point(floor(random() * 9), n % 5) AS location,
	to_timestamp(floor(random() * 4000)) AS at
FROM generate_series(1, 30000) n;
ANALYZE trajectory_reports;
CREATE VIEW trajectory_tracks AS
SELECT id, trajectory_agg(location, at, 4326, '3 s') AS points,
	trajectory_agg(box(location, point(9, 9)), at) AS boxes
FROM trajectory_reports GROUP BY id;
SET max_parallel_workers_per_gather = 0;
CREATE TEMP TABLE serial AS TABLE trajectory_tracks;
SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET parallel_leader_participation = off;
CREATE FUNCTION pg_temp.plan(query text, options text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
	plan jsonb;
BEGIN
	EXECUTE format('EXPLAIN (FORMAT JSON, %s) %s', options, query) INTO plan;
	RETURN plan->0->'Plan';
END $$;
SELECT pg_temp.plan('TABLE trajectory_tracks', 'COSTS OFF')->>'Partial Mode';
CREATE TEMP TABLE parallel AS TABLE trajectory_tracks;
SELECT count(*) = 7 FROM serial NATURAL JOIN parallel;
DROP VIEW trajectory_tracks;
DROP TABLE trajectory_reports;
SET max_parallel_workers_per_gather = 0;

-- A drive with short decimals takes under 4 bytes a fix, and under 5 in legs of five fixes.
CREATE TEMP TABLE drive AS
SELECT n, point(sum(floor(random() * 1600) - 800) OVER w / 10,
		sum(floor(random() * 1600) - 800) OVER w / 10) AS location,
	to_timestamp(sum(2 + floor(random() * 5) + CASE WHEN n % 5 = 0 THEN 600 ELSE 0 END) OVER w) AS paused,
	to_timestamp(sum(2 + floor(random() * 5)) OVER w) AS at
FROM generate_series(1, 100000) n WINDOW w AS (ORDER BY n);
SELECT pg_column_size(trajectory_agg(location, at)) < 4 * count(*),
	pg_column_size(trajectory_agg(location, paused, 0, '1 min')) < 5 * count(*)
FROM drive;

-- A value reads alike from TOAST, compressed, and with a short header.
CREATE TEMP TABLE forms (external trajectory, compressed trajectory, short trajectory);
ALTER TABLE forms ALTER compressed SET STORAGE extended;
INSERT INTO forms
SELECT trajectory_agg(location, at), trajectory_agg(point(n % 127, n % 127 % 2), to_timestamp(n)),
	'POINT(1 2)@2026-01-05'
FROM drive;
SELECT pg_column_compression(external) IS NULL, pg_column_compression(compressed) IS NOT NULL,
	pg_column_size(short) < 127, short
FROM forms;
SELECT bool_and(position_at(external, at) ~= location),
	bool_and(position_at(compressed, to_timestamp(n)) ~= point(n % 127, n % 127 % 2))
FROM forms, drive WHERE n % 397 = 0 OR n IN (1, 100000);
SELECT count(*) = 100000 FROM forms, fixes(external) f JOIN drive d USING (at)
WHERE f.location ~= d.location;

-- A position reads a part of a long value; all chunks in turn cost about as much as all at once.
CREATE FUNCTION pg_temp.pages(expression text) RETURNS int LANGUAGE sql
RETURN (SELECT (p->>'Local Hit Blocks')::int + (p->>'Local Read Blocks')::int
	FROM pg_temp.plan(format('SELECT %s FROM forms', expression), 'ANALYZE, BUFFERS') p);
SELECT pg_temp.pages('num_fixes(external)') <= 4,
	pg_temp.pages('position_at(external, to_timestamp(300000))') < whole / 2,
	pg_temp.pages('length(external)') < whole * 2
FROM pg_temp.pages('trajectory_send(external)') whole;

-- A damaged value gives an answer or a clean error.
CREATE CAST (bytea AS trajectory) WITHOUT FUNCTION;
CREATE CAST (trajectory AS bytea) WITHOUT FUNCTION;
CREATE FUNCTION pg_temp.outcome(bytes bytea) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
	track trajectory := bytes::trajectory;
BEGIN
	PERFORM track::text, length(track), position_at(track, to_timestamp(600)),
		closest_approach(track, track), (SELECT count(*) FROM stops(track, 50, '9 s'));
	RETURN 'read';
EXCEPTION WHEN data_corrupted OR feature_not_supported THEN
	RETURN SQLERRM;
END $$;
CREATE TEMP TABLE intact AS
SELECT trajectory_agg(location, at, 0, '5 s')::bytea AS bytes FROM drive WHERE n <= 260;
SELECT DISTINCT pg_temp.outcome(substr(bytes, 1, n))
FROM intact, generate_series(0, length(bytes) - 1) n;
SELECT DISTINCT regexp_replace(pg_temp.outcome(
	set_byte(bytes, n, get_byte(bytes, n) # (1 + floor(random() * 255)::int))), ' \w*\d\w*$', '')
FROM intact, generate_series(0, length(bytes) - 1) n ORDER BY 1;
DROP FUNCTION pg_temp.outcome;
DROP CAST (bytea AS trajectory);
DROP CAST (trajectory AS bytea);
