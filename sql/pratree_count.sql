-- The count scan: when it is used, and that it gives PostgreSQL's own results.
\pset format unaligned
\pset tuples_only on
\pset null NULL
SELECT FROM setseed(0.7);

CREATE TABLE cars (id int NOT NULL, course motion, load int) WITH (autovacuum_enabled = off);
INSERT INTO cars
SELECT i, motion(point(random() * 1000, random() * 1000), point(random() - 0.5, random() - 0.5), '2026-01-05 08:00Z'),
       nullif(i % 50, 0)
FROM generate_series(1, 20000) i;
CREATE INDEX cars_course ON cars USING pratree (course) INCLUDE (load);
VACUUM ANALYZE cars;

CREATE FUNCTION zone(size float8 DEFAULT 600) RETURNS stwindow IMMUTABLE
RETURN stwindow(box(point(100, 100), point(100 + size, 100 + size)), tstzrange('2026-01-05 08:00Z', '2026-01-05 08:01Z'));

-- Whether a query is pushed down, and whether it gives what it gives without any index.
CREATE FUNCTION try(query text, OUT pushed bool, OUT same bool) LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb;
  as_text text := format('SELECT array_agg(q::text ORDER BY q::text)::text FROM (%s) q', query);
  fast text;
  plain text;
BEGIN
  EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
  pushed := plan @? '$.**."Custom Plan Provider" ? (@ == "PratreeCount")';
  EXECUTE as_text INTO fast;
  SET LOCAL enable_indexscan = off;
  SET LOCAL enable_bitmapscan = off;
  EXECUTE as_text INTO plain;
  RESET enable_indexscan;
  RESET enable_bitmapscan;
  same := fast IS NOT DISTINCT FROM plain;
END $$;

CREATE FUNCTION work(query text, OUT nodes int, OUT accepted int, OUT heap_checks int) LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb;
BEGIN
  EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) ' || query INTO plan;
  nodes := plan #> '{0,Plan,Nodes Visited}';
  accepted := plan #> '{0,Plan,Subtrees Accepted}';
  heap_checks := plan #> '{0,Plan,Heap Checks}';
END $$;

PREPARE counted(stwindow) AS SELECT count(*), max(load) FROM cars WHERE course && $1 HAVING min(load) > 0;
SET plan_cache_mode = force_generic_plan;
EXPLAIN (COSTS OFF) EXECUTE counted(zone());
EXECUTE counted(zone(9000));
SELECT count(*) FILTER (WHERE course && zone(9000)), max(load) FROM cars;
EXECUTE counted(NULL);
RESET plan_cache_mode;

-- These are pushed down: all t|t.
SELECT (try(query)).* FROM unnest(ARRAY[
  'SELECT count(*), count(1), count(id), count(course), count(load) FROM cars WHERE course && zone()',
  'SELECT sum(load), avg(load), min(load), max(load), sum(load) / count(*) FROM cars WHERE zone() && course',
  'SELECT min(load) FROM cars WHERE course && zone() AND course && zone(50)',
  'SELECT count(*), count(load), sum(load), avg(load), min(load) FROM cars WHERE course && zone(0)',
  'SELECT count(*) FROM cars WHERE course && zone() HAVING sum(load) < 0',
  'SELECT count(*), rank() OVER (ORDER BY max(load)), generate_series(1, 2) FROM cars WHERE course && zone() ORDER BY min(load)',
  'SELECT s, (SELECT sum(load) FROM cars WHERE course && zone(s)) FROM unnest(''{10,NULL,300,10}''::int[]) s',
  'SELECT * FROM generate_series(1, 3) s, LATERAL (SELECT count(*) + s FROM cars WHERE course && zone(s * 99)) c',
  'SELECT (SELECT count(*) + sum(load)) FROM cars WHERE course && (SELECT zone(max(id) / 100) FROM cars)']) query;

-- These are not: all f|t.
SELECT (try(query)).* FROM unnest(ARRAY[
  'SELECT count(*) FROM cars',
  'SELECT count(*) FROM cars WHERE course && zone() AND load > 3',
  'SELECT count(*) FROM cars WHERE course && zone() OR course && zone(5)',
  'SELECT count(*) FROM cars WHERE course && zone() AND now() IS NULL',
  'SELECT count(*) FROM cars WHERE course && zone(id)',
  'SELECT count(*) FROM cars WHERE course && zone(600 + 0 * random())',
  'SELECT count(*) FROM cars WHERE course && zone() GROUP BY load',
  'SELECT count(*) FROM cars WHERE course && zone() GROUP BY GROUPING SETS ((), ())',
  'SELECT count(*) FROM cars TABLESAMPLE SYSTEM (50) REPEATABLE (1) WHERE course && zone()',
  'SELECT count(*) FILTER (WHERE id > 9) FROM cars WHERE course && zone()',
  'SELECT count(DISTINCT load) FROM cars WHERE course && zone()',
  'SELECT count(NULL::int) FROM cars WHERE course && zone()',
  'SELECT count(*), sum(id) FROM cars WHERE course && zone()',
  'SELECT stddev(load) FROM cars WHERE course && zone()']) query;
SET spatiotemporal.enable_count_scan = off;
SELECT * FROM try('SELECT count(*) FROM cars WHERE course && zone()');
RESET spatiotemporal.enable_count_scan;

-- A vacuumed table needs no heap check, and a window around everything only the root.
\set query '''SELECT count(*), sum(load), min(load) FROM cars WHERE course && zone()'''
\set rows_query '''SELECT count(*) FROM cars WHERE course && zone()'''
SELECT accepted > 0, heap_checks FROM work(:query);
SELECT nodes, heap_checks FROM work('SELECT avg(load) FROM cars WHERE course && stwindow(box ''(-1e4,-1e4),(1e4,1e4)'', timestamptz ''2026-01-05 08:00Z'')');

-- The corner rule: no leaf fits in this strip, but whole leaves pass through it.
CREATE TABLE stream AS
SELECT motion(point(i % 100, i / 100), point(1, 0), '2026-01-05 08:00Z') AS m FROM generate_series(0, 9999) i;
CREATE INDEX ON stream USING pratree (m);
VACUUM stream;
\set strip 'SELECT count(*) FROM stream WHERE m && stwindow(box ''(200,-1),(201,100)'', tstzrange(''2026-01-05 08:00Z'', ''2026-01-05 09:00Z''))'
:strip;
SELECT * FROM work(:'strip');
DROP TABLE stream;

-- Only the pages that have changed are checked, be the change uncommitted, undone or unvacuumed.
BEGIN;
DELETE FROM cars WHERE id <= 500;
UPDATE cars SET load = -id WHERE id BETWEEN 501 AND 600;
SELECT same, heap_checks BETWEEN 100 AND 500 FROM try(:query), work(:query);
SELECT same, heap_checks BETWEEN 100 AND 500 FROM try(:rows_query), work(:rows_query);
ROLLBACK;
SELECT * FROM try(:query);
DELETE FROM cars WHERE id % 7 = 0 OR load = 1;
UPDATE cars SET id = -id WHERE id % 5 = 0;
SELECT * FROM try(:query);
SELECT * FROM try('SELECT count(*), sum(load) FROM cars WHERE course && zone(100)');
VACUUM (INDEX_CLEANUP off) cars;
SELECT * FROM try(:query);
VACUUM cars;
SELECT same, heap_checks FROM try(:query), work(:query);
SELECT pratree_check('cars_course');

-- A statement does not count its own changes, however often it counts.
CREATE TABLE before AS SELECT count(*) FROM cars WHERE course && zone();
WITH moved AS (UPDATE cars c SET course = NULL, load = (SELECT count(*) FROM cars WHERE course && zone(600 + 0 * c.id))
               WHERE id BETWEEN 1 AND 100 RETURNING load)
SELECT bool_and(load = count) FROM moved, before;

-- Privileges are checked as ever, and row security makes it stand aside.
CREATE ROLE regress_dispatcher;
GRANT SELECT (course) ON cars TO regress_dispatcher;
SET ROLE regress_dispatcher;
SELECT * FROM try(:rows_query);
SELECT sum(load) FROM cars WHERE course && zone();
RESET ROLE;
ALTER TABLE cars ENABLE ROW LEVEL SECURITY;
CREATE POLICY few ON cars USING (load = 2);
SET ROLE regress_dispatcher;
SELECT pushed, same, (SELECT count(*) < 400 FROM cars WHERE course && zone()) FROM try(:rows_query);
RESET ROLE;
DROP OWNED BY regress_dispatcher;
DROP ROLE regress_dispatcher;

-- It works as a connection's first query, and in a parallel worker.
\c
SELECT pushed FROM try('SELECT count(*) FROM cars WHERE course && (SELECT NULL::stwindow)');
SELECT count(set_config(name, 'on', false)) FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
ALTER FUNCTION zone PARALLEL SAFE;
SELECT * FROM try(:query);
\c

-- A cursor on the count is not on any row of the table.
BEGIN;
DECLARE total CURSOR FOR SELECT count(*) > 0 FROM cars WHERE course && zone();
FETCH total;
DELETE FROM cars WHERE CURRENT OF total;
ROLLBACK;

-- Partial and expression indexes; a table with children is left alone.
DROP INDEX cars_course;
CREATE INDEX ON cars USING pratree (motion(point(id, load), point(0, 1), '2026-01-05 08:00Z')) WHERE load < 20;
\set by_expression 'SELECT count(*) FROM cars WHERE motion(point(id, load), point(0, 1), ''2026-01-05 08:00Z'') && zone() '
SELECT * FROM try(:'by_expression' || 'AND load < 20');
SELECT * FROM try(:'by_expression' || 'AND load < 10');
SELECT * FROM try(:'by_expression');
CREATE TABLE vans () INHERITS (cars);
SELECT * FROM try(:'by_expression' || 'AND load < 20');
DROP TABLE vans;

-- Every numeric type, from the aggregates and from the heap. Halves add up exactly in any order.
CREATE DOMAIN tonnes AS numeric(8, 3);
CREATE FUNCTION try_type(value text) RETURNS SETOF text LANGUAGE sql AS $$
  VALUES (format('CREATE TABLE typed AS SELECT id, course, %s AS v FROM cars WHERE id > 16000', value)),
         ('CREATE INDEX ON typed USING pratree (course) INCLUDE (v)'),
         ('CALL compare_typed()'), ('VACUUM typed'), ('CALL compare_typed()'), ('DROP TABLE typed') $$;
CREATE TABLE outcomes (pushed bool, same bool);
CREATE PROCEDURE compare_typed() LANGUAGE sql AS $$
  INSERT INTO outcomes
  SELECT * FROM try('SELECT count(v), sum(v), avg(v), min(v), max(v) FROM typed WHERE course && zone(800)') $$;
\set ECHO none
SELECT try_type(value) FROM unnest(ARRAY[
  '(load - 25)::smallint', '2147483647 - load', '(9223372036854775807 - load) * sign(load - 9)::int',
  '(load / 2.0)::real', '(load / -2.0)::float8', '(id / 7.0 - 2500)::tonnes', 'NULL::numeric',
  'round(id / 7.0 - 2500, id % 10)', 'round(id / 7.0 - 2500, id % 14)', 'id * 1e30',
  'CASE load WHEN 3 THEN ''NaN'' ELSE load::float8 END', 'CASE load WHEN 3 THEN ''-Infinity'' ELSE load::real END',
  'CASE load WHEN 3 THEN ''NaN'' ELSE load::numeric END', 'CASE load WHEN 3 THEN ''Infinity'' ELSE load::numeric END']) value \gexec
\set ECHO all
SELECT pushed, same, count(*) FROM outcomes GROUP BY 1, 2;

CREATE TABLE typed AS SELECT course, 1e308::float8 AS v FROM cars LIMIT 100;
CREATE INDEX ON typed USING pratree (course) INCLUDE (v);
VACUUM typed;
SELECT sum(v) FROM typed WHERE course && zone();

DROP TABLE cars, before, typed, outcomes;
DROP DOMAIN tonnes;
DROP ROUTINE try, try_type, compare_typed, work, zone;
