-- Whatever a DBA does to an index, both kinds stay sound and agree with a plain scan: compare()
-- and check_indexes() raise an error otherwise.
CREATE SCHEMA maintenance;
SET search_path = maintenance, public;
SELECT setseed(0.3);
\set ECHO none
\i t/things.sql
\set ECHO all
ALTER TABLE things SET (autovacuum_enabled = off);
CREATE PROCEDURE verify() LANGUAGE sql AS $$ CALL compare(3, false); CALL compare(1, true); CALL check_indexes() $$;
CREATE VIEW stats AS
SELECT live_rows, dead_rows, intake_rows, runs, pages, free_pages FROM mvrtree_stats('things_past'::text) UNION ALL
SELECT live_rows, dead_rows, intake_rows, runs, pages, free_pages FROM pratree_stats('things_future'::text);

SELECT amname, amvalidate(c.oid) FROM pg_opclass c JOIN pg_am a ON a.oid = opcmethod
WHERE amname IN ('mvrtree', 'pratree') ORDER BY 1;
CREATE OPERATOR CLASS lame_ops FOR TYPE trajectory USING mvrtree AS OPERATOR 1 && (trajectory, stwindow);
SELECT amvalidate(oid) FROM pg_opclass WHERE opcname = 'lame_ops';

-- Inserts alone keep the runs few, and reuse the pages of those that they merge.
SET spatiotemporal.background_merges = off;
CALL add_things(2400);
RESET spatiotemporal.background_merges;
SELECT live_rows, runs BETWEEN 1 AND 12 AS few_runs, free_pages < pages * 0.7 AS reused FROM stats;
CALL verify();

-- A HOT update adds nothing; a build over HOT chains indexes their roots.
UPDATE things SET note = 1 WHERE id % 100 = 0;
SELECT live_rows < 3030 AS some_were_hot FROM stats;
REINDEX TABLE things;
SELECT live_rows, dead_rows, intake_rows, runs, free_pages FROM stats;
CALL verify();

UPDATE things SET track = DEFAULT, course = DEFAULT WHERE id % 3 = 0;
REINDEX INDEX CONCURRENTLY things_past;
REINDEX INDEX CONCURRENTLY things_future;
CALL verify();
DELETE FROM things WHERE id > 1000;
VACUUM FULL things;
CALL verify();
CLUSTER things USING things_past;

-- Parallel builds, also a concurrent one and one that spills.
ALTER TABLE things SET (parallel_workers = 2);
SET maintenance_work_mem = '1MB';
CALL add_things(3000);
REINDEX INDEX things_past;
CALL verify();
REINDEX INDEX CONCURRENTLY things_past;
CALL verify();
RESET maintenance_work_mem;
ALTER TABLE things RESET (parallel_workers);

-- Options apply to the runs made from then on, and mix with older ones.
ALTER INDEX things_past SET (clustered = off, boxes_per_row = 2, split = optimal, intake_size = 16);
ALTER INDEX things_future SET (velocity_buckets = 1);
CALL add_things(500);
CALL verify();
SELECT mvrtree_compact('things_past'), pratree_compact('things_future');
SELECT intake_rows, runs FROM stats;
CALL verify();
ALTER INDEX things_past RESET (clustered, boxes_per_row, split);
ALTER INDEX things_past SET (split = 'best');
ALTER INDEX things_past SET (boxes_per_row = -1);
ALTER INDEX things_past SET (velocity_buckets = 1);

TRUNCATE things;
SELECT live_rows, runs, pages FROM stats;
CALL add_things(300);
CALL verify();

-- A scrollable cursor goes both ways.
BEGIN;
SET LOCAL enable_seqscan = off;
SET LOCAL enable_bitmapscan = off;
CREATE TABLE line AS SELECT n, format('POINT(%s 0)@2026-01-05', n)::trajectory AS track FROM generate_series(1, 9) n;
CREATE INDEX ON line USING mvrtree (track);
DECLARE within SCROLL CURSOR FOR SELECT n FROM line WHERE track && stwindow(box '(3,0),(6,0)');
FETCH 3 FROM within;
FETCH BACKWARD 2 FROM within;
FETCH LAST FROM within;
DECLARE nearest SCROLL CURSOR FOR SELECT n FROM line ORDER BY track <-> stwindow(point '(5.1,0)');
FETCH 3 FROM nearest;
FETCH BACKWARD 2 FROM nearest;

-- A second distance breaks the first one's ties; a NULL window matches nothing and orders all.
SELECT n FROM line ORDER BY track <-> stwindow(point '(5,0)'), track <-> stwindow(point '(9,0)') LIMIT 5;
SELECT n FROM line ORDER BY track <-> (SELECT NULL::stwindow), track <-> stwindow(point '(9,0)') LIMIT 3;
SELECT count(*) FROM line WHERE track && (SELECT NULL::stwindow);
SELECT count(*), count(d) FROM (SELECT track <-> (SELECT NULL::stwindow) d FROM line ORDER BY 1) s;

-- A query that needs no column is never an index-only scan.
INSERT INTO line VALUES (10, NULL);
EXPLAIN (COSTS OFF) SELECT count(*) FROM line;
SELECT count(*) FROM line;
COMMIT;

-- An index has one SRID, and a refused row changes nothing.
INSERT INTO line VALUES (11, 'SRID=4326;POINT(1 1)@2026-01-05');
SELECT mvrtree_check('line_track_idx');
CREATE TABLE mixed AS SELECT track FROM line UNION ALL SELECT 'SRID=3857;POINT(1 1)@2026-01-05';
CREATE INDEX ON mixed USING mvrtree (track);
CREATE INDEX ON line USING mvrtree (track, track);
CREATE UNIQUE INDEX ON line USING mvrtree (track);

-- Partial and expression indexes.
CREATE INDEX heavy ON things USING mvrtree (clip(track, tstzrange('2026-01-05 00:05Z', NULL))) WHERE weight > 50;
CREATE INDEX heading ON things USING pratree (last_motion(track)) WHERE weight > 50;
CALL add_things(300);
SET enable_seqscan = off;
SET enable_bitmapscan = off;
\set area 'stwindow(box ''(200,200),(700,700)'', tstzrange(''2026-01-05 00:00Z'', ''2026-01-05 00:10Z''))'
\set late 'clip(track, tstzrange(''2026-01-05 00:05Z'', NULL)) && ':area
\set ahead 'last_motion(track) && ':area
\set query 'SELECT cardinality(found) > 5 AS exercised, found = truth AS equal FROM (SELECT ARRAY(SELECT id FROM things WHERE weight > 50 AND ':late' ORDER BY id + 0), ARRAY(SELECT id FROM things WHERE (weight > 50 AND ':late') IS TRUE ORDER BY id + 0) UNION ALL SELECT ARRAY(SELECT id FROM things WHERE weight > 50 AND ':ahead' ORDER BY id + 0), ARRAY(SELECT id FROM things WHERE (weight > 50 AND ':ahead') IS TRUE ORDER BY id + 0)) s(found, truth)'
BEGIN;
:query;
SELECT pg_stat_get_xact_numscans('heavy'::regclass) AS heavy, pg_stat_get_xact_numscans('heading'::regclass) AS heading;
COMMIT;
SELECT mvrtree_check('heavy'), pratree_check('heading');
RESET enable_seqscan;
RESET enable_bitmapscan;

-- Unlogged tables, and a temporary one that takes the name.
ALTER TABLE things SET UNLOGGED;
CALL add_things(300);
CALL verify();
ALTER TABLE things SET LOGGED;
CREATE TEMP TABLE scratch (LIKE things INCLUDING ALL);
INSERT INTO scratch SELECT * FROM things;
DELETE FROM scratch WHERE id % 2 = 0;
VACUUM scratch;
SELECT mvrtree_compact('scratch_track_idx'), pratree_compact('scratch_course_weight_idx');
SELECT mvrtree_check('scratch_track_idx'), pratree_check('scratch_course_weight_idx');
SELECT live_rows = (SELECT count(*) FROM scratch) AS counted FROM mvrtree_stats('scratch_track_idx');
DROP TABLE scratch;

-- Partitioned tables.
CREATE TABLE parts (LIKE things) PARTITION BY HASH (id);
CREATE TABLE part_0 PARTITION OF parts FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE INDEX parts_past ON parts USING mvrtree (track) WITH (intake_size = 8);
CREATE INDEX parts_future ON parts USING pratree (course);
CREATE TABLE part_1 PARTITION OF parts FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parts SELECT * FROM things;
SET enable_seqscan = off;
SELECT ARRAY(SELECT id FROM parts WHERE track && :area ORDER BY 1) =
	   ARRAY(SELECT id FROM things WHERE (track && :area) IS TRUE ORDER BY 1) AS past,
	   (SELECT count(*) FROM parts WHERE course && :area) =
	   (SELECT count(*) FROM things WHERE (course && :area) IS TRUE) AS future,
	   ARRAY(SELECT track <-> :area FROM parts ORDER BY 1) =
	   ARRAY(SELECT (track <-> :area) + 0 FROM things ORDER BY 1) AS nearest;
RESET enable_seqscan;
SELECT count(mvrtree_check(relid)) FROM pg_partition_tree('parts_past') WHERE isleaf;

-- The functions check the kind of relation and the caller's privileges.
SELECT mvrtree_check('parts_past');
SELECT mvrtree_check('things_future');
SELECT pratree_stats('things_pkey');
SELECT mvrtree_compact('things');
CREATE ROLE regress_visitor;
GRANT USAGE ON SCHEMA maintenance TO regress_visitor;
SET ROLE regress_visitor;
SELECT runs > 0 FROM mvrtree_stats('things_past');
RESET ROLE;
GRANT SELECT ON things TO regress_visitor;
SET ROLE regress_visitor;
SELECT runs > 0 AS readable FROM mvrtree_stats('things_past');
SELECT mvrtree_check('things_past');
SELECT pratree_compact('things_future');
RESET ROLE;

-- The checker misses no row, as when inserts bypassed the index.
UPDATE pg_index SET indisready = false WHERE indexrelid = 'line_track_idx'::regclass;
INSERT INTO line VALUES (12, 'POINT(1 1)@2026-01-05');
UPDATE pg_index SET indisready = true WHERE indexrelid = 'line_track_idx'::regclass;
SELECT mvrtree_check('line_track_idx');

SET client_min_messages = warning;
DROP SCHEMA maintenance CASCADE;
DROP ROLE regress_visitor;
