-- Rows that nobody can see have no say in an index's SRID.
\i sql/include/refusal.sql
\pset format unaligned
\pset tuples_only on
CREATE FUNCTION pg_temp.track(x float8, srid int) RETURNS trajectory
	RETURN trajectory(ARRAY[point(x, 1), point(x, 2)], '{2026-01-05 08:00Z,2026-01-05 09:00Z}', srid);
CREATE TABLE moved (id int, track trajectory);
CREATE INDEX moved_past ON moved USING mvrtree (track) WITH (intake_size = 8);
CREATE INDEX moved_future ON moved USING pratree (last_motion(track)) INCLUDE (id) WITH (intake_size = 8);
SET enable_seqscan = off;
SET enable_bitmapscan = off;
SET enable_sort = off;

-- By a window that has the SRID: the rows at x = 1 to 3, their count and sum, and the nearest two.
CREATE FUNCTION pg_temp.ask(srid int) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
	w stwindow := format('SRID=%s;BOX(0.5 0,3.5 5) AT 2026-01-05 08:30Z', srid);
BEGIN
	PERFORM mvrtree_check('moved_past'), pratree_check('moved_future');
	RETURN concat_ws(' ',
		ARRAY(SELECT id FROM moved WHERE track && w),
		(SELECT (count(*), sum(id)) FROM moved WHERE last_motion(track) && w),
		ARRAY(SELECT id FROM moved WHERE id > 2 ORDER BY track <-> w LIMIT 2),
		ARRAY(SELECT id FROM moved WHERE id > 2 ORDER BY last_motion(track) <-> w LIMIT 2),
		ARRAY(SELECT id FROM moved ORDER BY track <~> pg_temp.track(4, srid) LIMIT 1));
END $$;

INSERT INTO moved VALUES (0, NULL);
BEGIN;
INSERT INTO moved SELECT 100 + n, pg_temp.track(n % 9, 0) FROM generate_series(1, 500) n;
ROLLBACK;
SELECT pg_temp.ask(4326);
INSERT INTO moved SELECT n, pg_temp.track(n, 4326) FROM generate_series(1, 5) n;
SELECT pg_temp.ask(4326);

-- Visible rows still refuse another SRID, in a row and in a window.
SELECT pg_temp.refusal('INSERT INTO moved VALUES (9, pg_temp.track(9, 0))'), pg_temp.refusal('SELECT pg_temp.ask(0)');

-- Deleted rows come back with the rollback, and are found though the index has changed its SRID.
BEGIN;
DELETE FROM moved WHERE id > 0;
INSERT INTO moved SELECT n, pg_temp.track(n, 3857) FROM generate_series(2, 6) n;
SELECT pg_temp.ask(3857);
ROLLBACK;
SELECT pg_temp.ask(4326);
INSERT INTO moved VALUES (6, pg_temp.track(6, 4326));
SELECT pg_temp.ask(4326);
VACUUM moved;
SELECT pg_temp.ask(4326), live_rows FROM mvrtree_stats('moved_past');

-- VACUUM has put those rows back in a tree.
SELECT leaves > 0, runs FROM pratree_stats('moved_future');
BEGIN;
DELETE FROM moved;
INSERT INTO moved VALUES (1, pg_temp.track(1, 0));
ROLLBACK;
VACUUM moved;
SELECT pg_temp.ask(4326), pg_temp.refusal('INSERT INTO moved VALUES (9, pg_temp.track(9, 0))');

-- A build looks past the old versions, which come first in the table.
DROP INDEX moved_past, moved_future;
BEGIN;
UPDATE moved SET track = pg_temp.track(id, 3857) WHERE id > 0;
CREATE INDEX moved_past ON moved USING mvrtree (track);
CREATE INDEX moved_future ON moved USING pratree (last_motion(track)) INCLUDE (id);
SELECT pg_temp.ask(3857);
ALTER TABLE moved SET (parallel_workers = 2);
REINDEX INDEX moved_past;
SELECT pg_temp.ask(3857);
COMMIT;
DROP TABLE moved;

-- VACUUM finishes though the expression of revived rows fails, and a later one puts them in a tree.
CREATE FUNCTION fragile(track trajectory) RETURNS trajectory IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
	IF current_setting('regress.failure') <> '' THEN
		RAISE 'out of order' USING ERRCODE = current_setting('regress.failure');
	END IF;
	RETURN track;
END $$;
SET regress.failure = '';
CREATE TABLE revived AS SELECT n AS id, pg_temp.track(n, 4326) FROM generate_series(1, 5) n;
CREATE INDEX revived_future ON revived USING pratree (last_motion(fragile(track)));
CREATE VIEW found AS SELECT count(*), (SELECT leaves FROM pratree_stats('revived_future')) FROM revived
WHERE last_motion(fragile(track)) && stwindow 'SRID=4326;BOX(0.5 0,3.5 5) AT 2026-01-05 08:30Z';
BEGIN;
DELETE FROM revived;
INSERT INTO revived VALUES (1, pg_temp.track(1, 0));
ROLLBACK;
\set VERBOSITY terse
SET regress.failure = 'division_by_zero';
VACUUM revived;
SET regress.failure = 'out_of_memory';
VACUUM revived;
SET regress.failure = 'data_corrupted';
VACUUM revived;
SET regress.failure = 'query_canceled';
VACUUM revived;
SET regress.failure = '';
TABLE found;
VACUUM revived;
TABLE found;
DROP VIEW found;
DROP TABLE revived;
DROP FUNCTION fragile;
