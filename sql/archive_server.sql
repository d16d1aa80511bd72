-- An archive under the server's rules: cursors, parallel plans, nested triggers, roles and replicas.
\i sql/include/refusal.sql
\pset format unaligned
\pset tuples_only on
SET timezone = 'UTC';
SET spatiotemporal.notice_mistakes = off;

CREATE FUNCTION pg_temp.minute(n int) RETURNS timestamptz RETURN timestamptz '2026-01-05Z' + n * interval '1 min';
SELECT create_archive('herd', 'integer'), pack_archive('herd');
INSERT INTO herd_reports SELECT id, pg_temp.minute(n), point(id, n) FROM generate_series(1, 300) id, generate_series(1, 200) n;
INSERT INTO herd_reports SELECT id, pg_temp.minute(n), point(id, n) FROM generate_series(1, 300) id, generate_series(201, 205) n;
ANALYZE herd_objects, herd_pieces;

-- Cursors keep their snapshot, whether they have begun or not, and past a rollback or the commit.
SET enable_seqscan = off;
SET enable_sort = off;
BEGIN;
DECLARE begun CURSOR FOR SELECT id FROM herd_tracks ORDER BY track <-> stwindow(point(10.2, 204), pg_temp.minute(204)) LIMIT 4;
DECLARE idle CURSOR FOR SELECT sum(id) FROM herd_tracks WHERE track && stwindow(box '(1,204),(4,205)');
DECLARE held SCROLL CURSOR WITH HOLD FOR
	SELECT id FROM herd_latest ORDER BY course <-> stwindow(point(20.2, 206), pg_temp.minute(206)) LIMIT 3;
SAVEPOINT first_rows;
FETCH 1 FROM begun;
FETCH 1 FROM held;
ROLLBACK TO first_rows;
SELECT forget_id('herd', id) FROM unnest('{3,11,21}'::int[]) id;
INSERT INTO herd_reports VALUES (1000, pg_temp.minute(204), '(10.2,204)'), (1001, pg_temp.minute(204), '(2,204)');
SELECT pack_archive('herd');
FETCH ALL FROM begun;
FETCH ALL FROM idle;
COMMIT;
FETCH ALL FROM held;
FETCH FIRST FROM held;
CLOSE held;
RESET enable_sort;

-- Workers search the tails, and the leader calls the functions that are its alone. Objects 100 to
-- 199 are found once each.
INSERT INTO herd_reports SELECT id, pg_temp.minute(n), point(id, n) FROM generate_series(100, 300) id, generate_series(206, 208) n;
CREATE TABLE gates AS SELECT stwindow(point(id, 207), pg_temp.minute(207)) AS gate FROM generate_series(100, 199) id;
CREATE FUNCTION pg_temp.in_parallel(query text, node text, OUT planned boolean, OUT answer text) LANGUAGE plpgsql AS $$
DECLARE
	plan json;
BEGIN
	EXECUTE 'EXPLAIN (FORMAT json) ' || query INTO plan;
	planned := jsonb_path_exists(plan::jsonb, '$.** ? (@."Node Type" == "Gather").** ? (@."Node Type" == $node)',
								 jsonb_build_object('node', node));
	EXECUTE 'CREATE TEMP TABLE answered AS ' || query;
	SELECT a::text INTO answer FROM answered a;
	DROP TABLE answered;
END $$;
BEGIN ISOLATION LEVEL SERIALIZABLE;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL min_parallel_index_scan_size = 0;
SET LOCAL parallel_leader_participation = off;
SET LOCAL enable_indexscan = off;
SELECT * FROM pg_temp.in_parallel($$SELECT count(*), sum(id) FROM herd_tracks
	WHERE track && stwindow(box '(100,207),(199,208)', '[2026-01-05 03:27Z,)'::tstzrange)$$, 'Bitmap Heap Scan');
SET LOCAL enable_indexscan = on;
SET LOCAL enable_bitmapscan = off;
SET LOCAL enable_seqscan = on;
SELECT * FROM pg_temp.in_parallel('SELECT count(*), sum(id) FROM gates JOIN herd_tracks ON track && gate', 'Index Scan');
SELECT * FROM pg_temp.in_parallel($$SELECT sum(num_fixes(archive_track('herd', id))), min((archive_stats('herd')).objects)
	FROM herd_latest WHERE location[0] BETWEEN 100 AND 101$$, 'Seq Scan');
COMMIT;
RESET enable_seqscan;
DROP TABLE gates;

-- A trigger on a watch's table reports an object that the same statement has yet to reach.
SELECT watch_zones('herd', 'grazing', $$SELECT 1 AS zone, stwindow(box '(0,300),(2,400)') AS area$$);
CREATE FUNCTION pg_temp.follow_leader() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
	INSERT INTO public.herd_reports VALUES (50, upper(NEW.during), '(50,300)');
	RETURN NULL;
END $$;
CREATE TRIGGER follow_leader AFTER INSERT ON grazing FOR EACH ROW EXECUTE FUNCTION pg_temp.follow_leader();
INSERT INTO herd_reports VALUES (1, pg_temp.minute(301), '(1,301)'), (50, pg_temp.minute(302), '(50,301)');
SELECT at, location FROM herd_reports WHERE id = 50 AND at > pg_temp.minute(205) ORDER BY at;

-- A replica fires no trigger of a view, so its writes are refused.
SET session_replication_role = replica;
SELECT pg_temp.refusal($$INSERT INTO herd_reports VALUES (1, now(), '(0,0)')$$);
SELECT pg_temp.refusal($$DELETE FROM herd_reports$$);
SELECT pg_temp.refusal($$COPY herd_reports FROM '/dev/null'$$);
SELECT count(*) FROM herd_reports WHERE id = 50;
RESET session_replication_role;
SELECT archive_check('herd'), drop_archive('herd');

-- The owner's code runs as the owner, without the search path of a writer, whose settings it leaves.
CREATE ROLE regress_herder;
CREATE SCHEMA pasture AUTHORIZATION regress_herder;
SET ROLE regress_herder;
SELECT create_archive('pasture.flock'), watch_zones('pasture.flock', 'pens', $$SELECT 1 AS zone, stwindow(point(9, 9)) AS area$$);
CREATE FUNCTION pasture.tell(id bigint) RETURNS bigint IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
	RAISE NOTICE '% with %', current_user, current_setting('search_path');
	PERFORM set_config('timezone', 'Asia/Tokyo', false);
	RETURN id;
END $$;
CREATE INDEX ON pasture.flock_pieces (pasture.tell(id));
RESET ROLE;
INSERT INTO pasture.flock_reports SELECT 1, pg_temp.minute(n), point(n, 0) FROM generate_series(1, 300) n;
SET ROLE regress_herder;
CREATE OR REPLACE VIEW pasture.flock_tracks AS
SELECT id, track FROM pasture.flock_pieces WHERE pasture.tell(0) > 0;
RESET ROLE;
SELECT archive_check('pasture.flock');
SHOW timezone;

-- Nor does dropping an archive take another user's table that has a watch's name.
DROP TABLE pasture.pens;
CREATE TABLE pasture.pens ();
ALTER SCHEMA pasture OWNER TO CURRENT_USER;
GRANT USAGE ON SCHEMA pasture TO regress_herder;
SELECT pg_temp.refusal($$SELECT drop_archive('pasture.flock')$$);
SET client_min_messages = warning;
DROP SCHEMA pasture CASCADE;
DROP ROLE regress_herder;
