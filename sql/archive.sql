-- Archives, on cases worked out by hand.
\i sql/include/refusal.sql
\pset format unaligned
\pset tuples_only on
SET timezone = 'UTC';
SET datestyle = 'ISO';
CREATE FUNCTION pg_temp.minute(n float8) RETURNS timestamptz
	RETURN timestamptz '2026-01-05 08:00Z' + n * interval '1 min';

SELECT create_archive('ships', 'text', max_gap => '10 min', max_future => '1 day',
					  columns => '{"sog": "linear", "cog": "angle", "status": "label"}');
SELECT watch_zones('ships', 'visits', $$SELECT 'dock' AS zone, stwindow(box '(30,-1),(90,1)') AS area$$);
INSERT INTO ships_reports (id, at, location, sog, status) VALUES
	('a', pg_temp.minute(2), '(120,0)', 2, 'under way'), ('a', pg_temp.minute(0), '(0,0)', 1, NULL);
COPY ships_reports (id, at, location) FROM stdin;
b	2026-01-05 08:00Z	(60,0)
b	2026-01-05 08:00Z	(60,0)
\.
SELECT * FROM ships_reports ORDER BY id, at;
SELECT * FROM ships_latest ORDER BY id;
SELECT * FROM visits ORDER BY id, during;

-- A late report shows that the ship went round the dock, and deleting it brings the visit back.
INSERT INTO ships_reports (id, at, location) VALUES ('a', pg_temp.minute(1), '(60,50)');
SELECT count(*) FROM visits WHERE id = 'a';
SELECT archive_track('ships', 'a', tstzrange(pg_temp.minute(0.5), pg_temp.minute(1), '[]'));
DELETE FROM ships_reports WHERE id = 'a' AND at = pg_temp.minute(1);
SELECT * FROM visits WHERE id = 'a';

-- A rolled-back report leaves nothing, and a bad one fails its statement alone.
BEGIN;
INSERT INTO ships_reports (id, at, location) VALUES ('c', pg_temp.minute(0), '(0,0)');
SELECT pg_temp.refusal('INSERT INTO ships_reports (id, at, location, sog) VALUES (''d'', ''2026-01-05'', ''(0,0)'', 1), ' || row)
FROM unnest(ARRAY[$$(NULL, '2026-01-05', '(0,0)', 1)$$, $$('e', NULL, '(0,0)', 1)$$, $$('e', '2026-01-05', NULL, 1)$$,
				  $$('e', '2026-01-05', '(NaN,0)', 1)$$, $$('e', 'infinity', '(0,0)', 1)$$,
				  $$('e', '2999-01-05', '(0,0)', 1)$$, $$('e', '2026-01-05', '(0,0)', 'NaN')$$]) row;
SELECT array_agg(id ORDER BY id) FROM ships_latest;
ROLLBACK;
SELECT alter_archive('ships', on_error => 'skip');
INSERT INTO ships_reports (id, at, location) VALUES (NULL, NULL, NULL), ('b', pg_temp.minute(30), '(60,0)');
SELECT objects, reports, skipped FROM archive_stats('ships');
SELECT forget_before('ships', pg_temp.minute(1)), forget_id('ships', 'a'), forget_id('ships', 'nobody');
SELECT id, track FROM ships_tracks;
SELECT * FROM visits;
SELECT archive_check('ships');

-- A reported speed and heading give the course.
SELECT create_archive('planes', 'uuid', 4326, columns => '{"knots": "hold", "heading": "angle"}',
					  speed_column => 'knots', heading_column => 'heading', speed_unit => 0.5);
INSERT INTO planes_reports VALUES (md5('')::uuid, pg_temp.minute(0), '(8,47)', 400, 90);
SELECT course, knots, srid(archive_track('planes', id)) FROM planes_latest;

-- Following: rows from before, rows after, and a partition that is made later and named directly.
CREATE TABLE "raw; rows" (lon float8, "Ship" int, seen timestamptz, lat float8, sog real) PARTITION BY LIST ("Ship");
CREATE TABLE raw_1 PARTITION OF "raw; rows" FOR VALUES IN (1);
INSERT INTO raw_1 VALUES (1, 1, pg_temp.minute(0), 2, 0.5);
SELECT create_archive('It''s {odd}', srid => 4326, columns => '{"sog": "linear"}');
SELECT follow_table('It''s {odd}', '"raw; rows"', 'Ship', 'seen', 'point(lon, lat)');
CREATE TABLE raw_2 ("Ship" int, sog real, seen timestamptz, lat float8, lon float8);
ALTER TABLE "raw; rows" ATTACH PARTITION raw_2 FOR VALUES IN (2);
INSERT INTO "raw; rows" VALUES (3, 1, pg_temp.minute(1), 4, NULL), (5, 2, pg_temp.minute(1), 6, 7);
INSERT INTO raw_2 VALUES (2, 8, pg_temp.minute(2), 10, 9);
SELECT * FROM "It's {odd}_reports" ORDER BY id, at;
SELECT drop_archive('It''s {odd}');
SELECT count(*) FROM pg_trigger WHERE tgrelid IN (SELECT relid FROM pg_partition_tree('"raw; rows"'));

-- A writer needs only its grant on the view, and can reach nothing else.
CREATE ROLE regress_feeder;
GRANT INSERT ON ships_reports TO regress_feeder;
SET ROLE regress_feeder;
INSERT INTO ships_reports (id, at, location) VALUES ('f', pg_temp.minute(0), '(50,0)');
CREATE TEMP TABLE own (id uuid, at timestamptz, location point);
SELECT pg_temp.refusal('SELECT ' || call) FROM unnest(ARRAY[
	$$forget_id('ships', 'f')$$, $$archive_track('ships', 'f')$$, $$archive_stats('ships')$$, $$drop_archive('ships')$$,
	$$watch_zones('ships', 'w', 'SELECT')$$, $$follow_table('planes', 'own', 'id', 'at', 'location')$$]) call;
DROP TABLE own;
RESET ROLE;
SELECT count(*) FROM visits WHERE id = 'f';

SELECT pg_temp.refusal('SELECT ' || call) FROM unnest(ARRAY[
	$$create_archive('ships')$$, $$create_archive('x', 'float8')$$, $$create_archive('x', columns => '{"a": "cubic"}')$$,
	$$create_archive('x', columns => '[]')$$, $$create_archive('x', columns => '{"at": "hold"}')$$,
	$$create_archive('x', max_gap => '-1 s')$$, $$create_archive('x', speed_column => 'a', heading_column => 'b')$$,
	$$pack_archive('x')$$, $$watch_zones('ships', 'w', 'SELECT 1 AS zone')$$,
	$$watch_zones('ships', 'w', 'SELECT 1 AS zone, stwindow ''SRID=4326;POINT(0 0)'' AS area')$$,
	$$follow_table('ships', '"raw; rows"', 'Ship', 'seen', 'lon')$$, $$archive_tail_track('\x000301')$$]) call;

-- A DELETE rewrites a piece about once, however many of its reports go.
SELECT create_archive('many', max_gap => '3 min');
SELECT watch_zones('many', 'passes', $$SELECT 1 AS zone, stwindow(box '(2,0),(5,1)') AS area$$);
CREATE TABLE kept AS SELECT id, n, pg_temp.minute(n) AS at, point(n % 11, 0) AS location
FROM generate_series(1, 6) id, generate_series(1, 1100) n;
INSERT INTO many_reports SELECT id, at, location FROM kept;
BEGIN;
SELECT pg_stat_get_xact_tuples_updated('many_objects'::regclass) AS updates \gset
WITH gone AS (DELETE FROM kept WHERE (ARRAY[true, n > 1, n < 1100, n > 300, n % 7 < 4, n BETWEEN 2 AND 1099])[id] RETURNING id, at)
DELETE FROM many_reports r USING gone WHERE (r.id, r.at) = (gone.id, gone.at);
SELECT pg_stat_get_xact_tuples_updated('many_objects'::regclass) - :updates < 40;
COMMIT;
SELECT id, count(*), trajectory_agg(location, at, 0, '3 min') = archive_track('many', id) FROM kept GROUP BY id ORDER BY id;
SELECT objects, reports FROM archive_stats('many');
SELECT archive_check('many'), drop_archive('many');
DROP TABLE kept;

-- The check notices a fix that has been taken out by hand.
INSERT INTO ships_reports (id, at, location) SELECT 'g', pg_temp.minute(n), point(n, 9) FROM generate_series(1, 2000) n;
DELETE FROM ships_pieces WHERE first_at = (SELECT max(first_at) FROM ships_pieces);
SELECT pg_temp.refusal($$SELECT archive_check('ships')$$);

SELECT drop_archive('ships'), drop_archive('planes');
DROP TABLE "raw; rows";
DROP ROLE regress_feeder;
