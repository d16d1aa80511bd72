-- A pratree gives exactly the answers of a plain scan, on seeded data of several kinds.
\pset format unaligned
\pset tuples_only on
SET client_min_messages = warning;
SELECT FROM setseed(0.31);

CREATE FUNCTION sec(seconds float8) RETURNS timestamptz IMMUTABLE
RETURN to_timestamp(1767600000 + seconds);
CREATE FUNCTION about(size float8) RETURNS float8 RETURN (2 * random() - 1) * size;
CREATE FUNCTION scattered(size float8) RETURNS point RETURN point(about(size), about(size));

-- On the plane within 1000 of the origin; on the sphere within 10 degrees of (180, 60), or a pole.
CREATE FUNCTION somewhere(kind text) RETURNS point
RETURN CASE kind
       WHEN 'sphere' THEN point(sign(about(1)) * (180 - 10 * random()), 60 + about(10))
       WHEN 'polar' THEN point(about(180), least(90, 90.2 - 10 * random()))
       WHEN 'lattice' THEN point(50 * round(about(20)), 50 * round(about(20)))
       ELSE scattered(1000) END;
CREATE FUNCTION srid_of(kind text) RETURNS int RETURN CASE WHEN kind IN ('sphere', 'polar') THEN 4326 ELSE 0 END;

CREATE FUNCTION some_motion(kind text) RETURNS motion
RETURN CASE kind
  WHEN 'plain' THEN motion(somewhere(kind), scattered(5), sec(0))
  -- Whole numbers, so that many pass exactly along borders and through corners; a few stand still.
  WHEN 'lattice' THEN motion(somewhere(kind), point(5 * round(about(1.5)), 5 * round(about(1.5))), sec(10 * round(about(2))))
  WHEN 'still' THEN motion(point(round(about(1)) * 500, 0), point '(0,0)', sec(about(1e9)))
  WHEN 'ages' THEN (SELECT motion(somewhere(kind) + v * point(age, 0), v, sec(age))
                    FROM scattered(5) v, about(10 ^ (11 * random())) age WHERE kind IS NOT NULL)
  WHEN 'extremes' THEN motion(somewhere(kind) * point(10 ^ (97 * random() ^ 20), 0),
                              scattered(10 ^ about(100 * random() ^ 10)),
                              CASE WHEN random() < 0.01 THEN '294276-12-31' WHEN random() < 0.01 THEN '4713-01-01 BC' ELSE sec(0) END)
  WHEN 'boxes' THEN (SELECT motion(box(p, p + scattered(30)), v, v + scattered(0.3 * round(random())), sec(about(20)))
                     FROM somewhere(kind) p, scattered(5) v)
  WHEN 'sphere' THEN motion(somewhere(kind), scattered(4000) * point(round(random() + 0.4), 0), sec(about(20)), 4326)
  WHEN 'polar' THEN (SELECT motion(box(p, p - point(-about(1) ^ 2, random())), v, v + scattered(100), sec(about(20)), 4326)
                     FROM somewhere(kind) p, scattered(4000) v) END;

-- Every shape, from far smaller than a leaf to larger than the data, in the past and the future.
CREATE FUNCTION some_window(kind text, n int) RETURNS stwindow LANGUAGE plpgsql AS $$
DECLARE
  srid int := srid_of(kind);
  degree float8 := CASE srid WHEN 0 THEN 1 ELSE 0.01 END;
  speed float8 := CASE srid WHEN 0 THEN 5 ELSE 4000 END;
  size float8 := 50 * (ARRAY[0, 1, 8, 30])[n % 4 + 1];
  radius float8 := size * CASE srid WHEN 0 THEN 0.5 ELSE 400 END;
  p point := somewhere(kind);
  area box := box(p, p + point(size * degree, -size * degree));
  start float8 := 10 * round(about(10));
  during tstzrange := (ARRAY[tstzrange(sec(start), sec(start), '[]'), tstzrange(sec(start), sec(start + 10), '[]'),
                             tstzrange(sec(start), sec(start + 150)), tstzrange(sec(start), NULL), '(,)'])[n % 5 + 1];
BEGIN
  RETURN CASE n % 7
    WHEN 0 THEN stwindow(circle(p, radius), during)
    WHEN 1 THEN stwindow(polygon(path '((0,0),(1,0),(0.4,-0.4),(0,-1))' * point(size * degree, 0) + p), during)
    WHEN 2 THEN stwindow(motion(area, point(speed, 0), point(speed, 0), sec(0), srid), during)
    WHEN 3 THEN stwindow(motion(area, scattered(speed), scattered(speed), sec(start), srid), during)
    WHEN 4 THEN stwindow(trajectory(ARRAY[p, somewhere(kind), somewhere(kind)], ARRAY[sec(-99), sec(0), sec(300)], srid), radius, during)
    ELSE CASE WHEN n % 70 = 69 THEN stwindow(tstzrange(sec(start), sec(start + 1))) ELSE stwindow(area, during) END END;
END $$;

CREATE TABLE things (id int, m motion) WITH (autovacuum_enabled = off);
CREATE TABLE windows (n int, w stwindow);

-- The plans of these two are made anew under each setting.
CREATE FUNCTION found() RETURNS TABLE (n int, ids bigint, how_many bigint, both_windows bigint) LANGUAGE sql AS $$
  SELECT n, (SELECT sum(hashint4(id)) FROM things WHERE m && w), (SELECT count(*) FROM things WHERE w && m),
         (SELECT count(*) FROM things WHERE m && w AND m && other)
  FROM (SELECT *, first_value(w) OVER (ORDER BY n = 19 DESC) AS other FROM windows) w $$;
CREATE FUNCTION nearest(sphere bool) RETURNS TABLE (n int, distances float8[]) LANGUAGE sql AS $$
  SELECT n, ARRAY(SELECT m <-> w FROM things ORDER BY m <-> w LIMIT 30 * n) FROM windows
  WHERE CASE WHEN sphere THEN n IN (5, 10, 16, 17, 20, 21, 25, 36) ELSE n <= 21 END $$;

-- Counts the disagreements with a plain scan, under each set of vector instructions.
CREATE FUNCTION compare(kind text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  wrong bigint := 0;
  instructions text;
BEGIN
  PERFORM pratree_check('things_m_idx');
  SET LOCAL enable_indexscan = off;
  SET LOCAL enable_bitmapscan = off;
  CREATE TEMP TABLE truth ON COMMIT DROP AS SELECT * FROM found();
  CREATE TEMP TABLE true_nearest ON COMMIT DROP AS SELECT * FROM nearest(srid_of(kind) <> 0);
  SET LOCAL enable_indexscan = on;
  SET LOCAL enable_seqscan = off;
  SET LOCAL jit = off;
  FOREACH instructions IN ARRAY '{portable,neon,avx2,avx512}'::text[] LOOP
    PERFORM set_config('spatiotemporal.vector_instructions', instructions, true);
    wrong := wrong + (SELECT count(*) FROM (SELECT * FROM found() EXCEPT TABLE truth) d);
  END LOOP;
  RETURN format('%s: %s wrong, %s wrong nearest, exercised: %s', kind, wrong,
                (SELECT count(*) FROM (SELECT * FROM nearest(srid_of(kind) <> 0) EXCEPT TABLE true_nearest) d),
                (SELECT count(*) FILTER (WHERE how_many > 0) > 10 FROM truth));
END $$;

CREATE FUNCTION fill(kind text, count int) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  TRUNCATE things, windows;
  DROP INDEX IF EXISTS things_m_idx;
  INSERT INTO things SELECT i, CASE WHEN i % 500 > 0 THEN some_motion(kind) END FROM generate_series(1, count) i;
  INSERT INTO windows SELECT n, some_window(kind, n) FROM generate_series(1, 70) n;
  CREATE INDEX ON things USING pratree (m);
  RETURN kind;
END $$;

\set ECHO none
SELECT format('SELECT FROM fill(%L, %s)', kind, count), 'VACUUM things', format('SELECT compare(%L)', kind)
FROM (VALUES ('lattice', 5000), ('still', 1000), ('ages', 3000), ('extremes', 2000), ('boxes', 3000),
             ('sphere', 2500), ('polar', 700)) kinds(kind, count) \gexec
\set ECHO all

-- Through inserts, merges, updates, VACUUM and compaction.
SELECT FROM fill('plain', 1000);
ALTER INDEX things_m_idx SET (intake_size = 16);
INSERT INTO things SELECT i, some_motion('plain') FROM generate_series(1001, 3000) i;
UPDATE things SET m = some_motion('boxes') WHERE id % 10 = 0;
SELECT runs > 1, intake_rows > 0 FROM pratree_stats('things_m_idx');
SELECT compare('plain');
SELECT pratree_compact('things_m_idx');
DELETE FROM things WHERE id % 9 = 0;
VACUUM things;
SELECT runs, dead_rows > 0, live_rows = (SELECT count(*) FROM things) FROM pratree_stats('things_m_idx');
SELECT compare('plain');

-- A build that does not fit in memory, of many equal rows too; one bucket or many.
TRUNCATE things;
DROP INDEX things_m_idx;
INSERT INTO things SELECT i, some_motion(CASE WHEN i % 3 = 0 THEN 'plain' ELSE 'still' END) FROM generate_series(1, 60000) i;
DELETE FROM windows WHERE n NOT IN (5, 6, 19, 26, 27);
SET maintenance_work_mem = '1MB';
CREATE INDEX ON things USING pratree (m) WITH (velocity_buckets = 1);
SELECT live_rows, velocity_buckets, height FROM pratree_stats('things_m_idx');
CREATE TABLE one_bucket AS SELECT n, (SELECT count(*) FILTER (WHERE m && w) FROM things) FROM windows;
SELECT count(*) FROM windows JOIN one_bucket USING (n) WHERE count <> (SELECT count(*) FROM things WHERE m && w);
SELECT pratree_check('things_m_idx');
ALTER INDEX things_m_idx SET (velocity_buckets = 50, horizon = 60);
REINDEX INDEX things_m_idx;
SELECT live_rows, velocity_buckets BETWEEN 45 AND 50, horizon FROM pratree_stats('things_m_idx');
SELECT count(*) FROM windows JOIN one_bucket USING (n) WHERE count <> (SELECT count(*) FROM things WHERE m && w);
SELECT pratree_check('things_m_idx');
RESET maintenance_work_mem;

-- An ordered scan ends with the rows that do not exist then, and the NULLs.
TRUNCATE things;
INSERT INTO things VALUES (1, NULL), (2, motion(box '(0,0),(1,1)', point '(1,0)', point '(0,0)', sec(0))),
                          (3, motion(point '(0,0)', point '(1,0)', sec(0))), (4, motion(point '(0,4)', point '(0,0)', sec(0)));
VACUUM things;
SET enable_seqscan = off;
EXPLAIN (COSTS OFF) SELECT id FROM things t, stwindow(box '(3,0),(4,1)', sec(2)) w ORDER BY m <-> w;
SELECT id, m <-> w FROM things, stwindow(box '(3,0),(4,1)', sec(2)) w ORDER BY m <-> w;

-- A join: which two touch in the first ten seconds.
SELECT a.id, b.id FROM things a JOIN things b
ON a.id <> b.id AND b.m && stwindow(a.m, tstzrange(sec(0), sec(10))) ORDER BY 1, 2;
RESET enable_seqscan;

-- What is refused.
\set VERBOSITY terse
INSERT INTO things VALUES (5, motion(point '(0,0)', point '(0,0)', sec(0), 4326));
CREATE INDEX ON things USING pratree (m) WITH (velocity_buckets = 0);
CREATE INDEX ON things USING pratree (m) WITH (horizon = -1);
CREATE INDEX ON things USING pratree (m) INCLUDE (m);
CREATE INDEX ON things USING pratree (m) INCLUDE (id, id);
SELECT pratree_check('pg_class_oid_index');

DROP TABLE things, windows, one_bucket;
DROP FUNCTION fill, compare, nearest, found, some_window, some_motion, srid_of, somewhere, scattered, about, sec;
