-- Indexes against the plain scan, on tracks like those of real fleets: sparse, in decimal degrees,
-- with gaps, outliers at 0, 0 and steps of thousands of kilometres.
SET jit = off;
SET max_parallel_workers_per_gather = 0;
SET spatiotemporal.notice_mistakes = off;
SELECT setseed(0.18);

CREATE FUNCTION pg_temp.at(seconds float8) RETURNS timestamptz IMMUTABLE
	RETURN to_timestamp(1767225600 + round(seconds));
CREATE TEMP TABLE fixes AS
SELECT id, pg_temp.at(id * 40 + n * 300 + n / 40 * 20000 + random() * 200) AS at,
	CASE WHEN id % 10 = 0 AND random() < 0.05 THEN point(0, 0)
		WHEN id % 25 = 1 AND n % 8 = 0
		THEN point(round((random() * 360 - 180)::numeric, 5), round((random() * 160 - 80)::numeric, 5))
		ELSE point(round((x + sin(n / 9.0 + id) / 20 + random() / 200)::numeric, 5),
			round((y + cos(n / 7.0 + id) / 20 + random() / 200)::numeric, 5)) END AS location
FROM (SELECT id, 116.4 + (random() - 0.5) ^ 3 * 4 AS x, 39.9 + (random() - 0.5) ^ 3 * 4 AS y
	FROM generate_series(1, 200) id) cabs, generate_series(0, 99) n
WHERE id % 50 <> 7 OR n = 0;

-- The first holds the tracks on the sphere, and the second the same numbers in the plane.
CREATE TEMP TABLE cabs AS
SELECT id, trajectory_agg(location, at, 4326, interval '1 hour') AS track FROM fixes GROUP BY id ORDER BY id;
CREATE TEMP TABLE flat AS
SELECT id, trajectory_agg(location, at, 0, interval '1 hour') AS track FROM fixes GROUP BY id ORDER BY id;
CREATE TEMP TABLE movers AS
SELECT id, motion(point(116 + random(), 39.4 + random()), point(random() - 0.5, random() - 0.5) * point(1e-4, 0),
	pg_temp.at(0)) AS track
FROM generate_series(1, 200) id;
CREATE INDEX ON cabs USING mvrtree (track);
CREATE INDEX ON flat USING mvrtree (track);
CREATE INDEX ON movers USING pratree (track);
INSERT INTO cabs VALUES (0, NULL);

-- Windows lie at fixes, at 0, 0, and on the way there.
CREATE TEMP TABLE questions AS
SELECT n, during, CASE n % 5
		WHEN 0 THEN stwindow(box(place - point(size, size), place + point(size, size)), during)
		WHEN 1 THEN stwindow(circle(place, size * CASE WHEN n % 2 = 0 THEN 1e5 ELSE 1 END), during)
		WHEN 2 THEN stwindow(place, during)
		WHEN 3 THEN stwindow(polygon(5, circle(place, size)), during)
		ELSE stwindow(box(place, place + point(size, size / 50)), during) END AS w
FROM (SELECT n, 10 ^ (random() * 3 - 3) AS size,
		location * point(CASE n % 11 WHEN 0 THEN 0 WHEN 1 THEN random() ELSE 1 END, 0) AS place,
		CASE WHEN n % 4 = 0 THEN '(,)' ELSE tstzrange(at, at + (n % 4 - 1) ^ 4 * interval '10 min', '[]') END AS during
	FROM (SELECT row_number() OVER () AS n, * FROM (SELECT * FROM fixes ORDER BY random() LIMIT 60) f) f) q;
ANALYZE cabs, flat, movers, questions;

-- Asks `SELECT id FROM tracks t <clauses>` for each row q of the questions, with and without indexes.
CREATE FUNCTION pg_temp.compare(tracks text, clauses text, questions text DEFAULT 'questions',
	OUT indexed boolean, OUT disagreements bigint, OUT exercised boolean) LANGUAGE plpgsql AS $$
DECLARE
	query text := format('SELECT array_agg(ARRAY(SELECT * FROM (SELECT %s FROM %s t %s) a ORDER BY 1)::text ORDER BY n) FROM %s q',
		CASE WHEN clauses LIKE 'ORDER%' THEN 'track <-> w' ELSE 'id' END, tracks, clauses, questions);
	plan json;
	by_index text[];
	by_scan text[];
BEGIN
	SET LOCAL enable_seqscan = off;
	SET LOCAL enable_indexscan = on;
	SET LOCAL enable_bitmapscan = on;
	EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
	indexed := plan::text ~ '"(Index Cond|Order By)"';
	EXECUTE query INTO by_index;
	SET LOCAL enable_seqscan = on;
	SET LOCAL enable_indexscan = off;
	SET LOCAL enable_bitmapscan = off;
	EXECUTE query INTO by_scan;
	SELECT count(*) FILTER (WHERE i IS DISTINCT FROM s), count(*) FILTER (WHERE s <> '{}') > count(*) / 4
	INTO disagreements, exercised FROM unnest(by_index, by_scan) a (i, s);
END $$;

SELECT tracks, clauses, c.*
FROM unnest('{cabs,flat,movers}'::text[]) tracks, unnest(ARRAY[
	'WHERE track && w', 'ORDER BY track <-> w LIMIT 5', 'WHERE intersects_window(track, w)',
	'WHERE intersects_window(w, track)', 'WHERE track <-> w <= 0', 'WHERE track <-> w < 0.05',
	'WHERE 500 > w <-> track']) clauses, pg_temp.compare(tracks, clauses) c;

-- A bound that is exactly some row's distance keeps that row.
SELECT tracks, c.*
FROM unnest('{cabs,flat,movers}'::text[]) tracks, pg_temp.compare(tracks, 'WHERE track <-> w <= d',
	format('(SELECT q.*, track <-> w AS d FROM questions q JOIN %s ON id = n * 3 OFFSET 0)', tracks)) c;

-- So it does for windows that move, and they find the same as the scan.
SELECT tracks, clauses, c.*
FROM unnest('{cabs,flat}'::text[]) tracks, unnest('{WHERE track && w,WHERE track <-> w <= d}'::text[]) clauses,
	pg_temp.compare(tracks, clauses, format('(SELECT a.id AS n, w, b.track <-> w AS d
		FROM %1$s a JOIN %1$s b ON b.id = a.id + 1, stwindow(a.track, 0.01) w
		WHERE a.id IN (1, 2, 7, 10, 33) OFFSET 0)', tracks)) c;

-- No bound is an error.
SELECT tracks, c.*
FROM unnest('{cabs,flat,movers}'::text[]) tracks, pg_temp.compare(tracks, 'WHERE track <-> w <= d',
	$$(SELECT n * 10 + i AS n, w, d FROM questions,
		unnest('{-1,-Infinity,Infinity,NaN,1e300,3e7,NULL}'::float8[]) WITH ORDINALITY u (d, i) WHERE n <= 5)$$) c;

-- A lifetime overlaps periods in a gap of the track, and those between two microseconds.
CREATE TEMP TABLE periods AS
SELECT row_number() OVER () AS n, during FROM (SELECT during FROM questions UNION ALL VALUES
	(tstzrange(pg_temp.at(21000), pg_temp.at(21001))),
	(tstzrange(pg_temp.at(900), pg_temp.at(900) + '1 microsecond', '()')),
	(tstzrange(NULL, pg_temp.at(900))), (tstzrange(pg_temp.at(75000), NULL)), ('empty'), (NULL),
	('[-infinity,infinity]'), ('[infinity,infinity]'), ('[-infinity,-infinity]')) p;
SELECT clauses, c.*
FROM unnest('{WHERE lifetime(track) && during,WHERE during && lifetime(track)}'::text[]) clauses,
	pg_temp.compare('cabs', clauses, 'periods') c;
SET enable_seqscan = off;
SELECT count(*) AS in_a_gap, count(*) FILTER (WHERE track && stwindow(pg_temp.at(21000))) AS present
FROM cabs WHERE lifetime(track) && tstzrange(pg_temp.at(21000), pg_temp.at(21001));

-- Partitions, and motions on the sphere.
CREATE TEMP TABLE parted (LIKE flat) PARTITION BY RANGE (id);
CREATE TEMP TABLE parted_low PARTITION OF parted FOR VALUES FROM (0) TO (100);
CREATE TEMP TABLE parted_high (track trajectory, id integer);
ALTER TABLE parted ATTACH PARTITION parted_high DEFAULT;
INSERT INTO parted TABLE flat;
CREATE INDEX ON parted USING mvrtree (track);
CREATE TEMP TABLE sailing AS
SELECT id, motion(point(116 + random(), 39.4 + random()), point(random() * 4 - 2, random() * 4 - 2), pg_temp.at(0), 4326) AS track
FROM generate_series(1, 50) id;
CREATE INDEX ON sailing USING pratree (track);
SELECT tracks, c.*
FROM unnest('{parted,sailing}'::text[]) tracks, pg_temp.compare(tracks, 'WHERE track <-> w <= d',
	format('(SELECT q.*, track <-> w AS d FROM questions q JOIN %s ON id = n WHERE NOT upper_inf(during) OFFSET 0)', tracks)) c;

-- Joins use the index too, and outer joins keep their unmatched rows.
SET enable_bitmapscan = off;
CREATE FUNCTION pg_temp.plan_of(query text) RETURNS SETOF text LANGUAGE plpgsql AS
	$$BEGIN RETURN QUERY EXECUTE 'EXPLAIN (COSTS OFF) ' || query; END$$;
SELECT * FROM pg_temp.plan_of('SELECT n, id FROM questions LEFT JOIN cabs ON track <-> w < 300') p ("QUERY PLAN")
WHERE "QUERY PLAN" !~ 'Disabled: true';
CREATE TEMP TABLE joined AS SELECT n, id FROM questions LEFT JOIN cabs ON track <-> w < 300;
RESET enable_seqscan;
SET enable_indexscan = off;
SELECT ARRAY(SELECT (n, id) FROM joined ORDER BY 1) =
	ARRAY(SELECT (n, id) FROM questions LEFT JOIN cabs ON track <-> w < 300 ORDER BY 1) AS same;

-- A user who may not call an implied condition's functions gets a plain scan, even from a kept plan.
BEGIN;
CREATE ROLE regress_fleet_reader;
GRANT SELECT ON flat TO regress_fleet_reader;
REVOKE EXECUTE ON FUNCTION stwindow_widened, stwindow_until_end FROM PUBLIC;
SET LOCAL enable_seqscan = off;
SET LOCAL enable_indexscan = on;
SET LOCAL plan_cache_mode = force_generic_plan;
PREPARE near (float8) AS SELECT id FROM flat WHERE track <-> stwindow(point '(0,0)') < $1;
EXPLAIN (COSTS OFF) EXECUTE near(-1);
SET LOCAL ROLE regress_fleet_reader;
EXECUTE near(-1);
SELECT count(*) FROM flat WHERE lifetime(track) && tstzrange(NULL, NULL);
RESET ROLE;
REVOKE EXECUTE ON FUNCTION intersects_window(trajectory, stwindow) FROM PUBLIC;
GRANT EXECUTE ON FUNCTION stwindow_widened TO PUBLIC;
SET LOCAL ROLE regress_fleet_reader;
SELECT count(*) FROM flat WHERE track <-> stwindow(point '(0,0)') < -1;
ROLLBACK;

-- These imply no window, or none that is known before the row is.
SELECT clauses, c.*
FROM unnest(ARRAY['WHERE track <-> w > 0.05', 'WHERE NOT intersects_window(track, w)',
	'WHERE track <-> w < id', 'WHERE track <-> w < 0.05 + 0 * random()']) clauses,
	pg_temp.compare('flat', clauses) c;
