-- The count scan on a partitioned table gives what plain scans give.
\pset format unaligned
\pset tuples_only on
SELECT FROM setseed(0.3);
CREATE TABLE fleet (depot int, course motion, load numeric) PARTITION BY LIST (depot);
CREATE TABLE fleet_a PARTITION OF fleet FOR VALUES IN (0);
CREATE TABLE fleet_rest (load numeric, course motion, depot int) PARTITION BY RANGE (depot);
CREATE TABLE fleet_b PARTITION OF fleet_rest FOR VALUES FROM (1) TO (3);
CREATE TABLE fleet_empty PARTITION OF fleet_rest FOR VALUES FROM (3) TO (4);
ALTER TABLE fleet ATTACH PARTITION fleet_rest FOR VALUES IN (1, 2, 3);
CREATE INDEX fleet_course ON fleet USING pratree (course) INCLUDE (load);

-- Some loads are too wide for the index, and the last rows are not vacuumed.
PREPARE fill(int) AS INSERT INTO fleet
SELECT i % 3, motion(point(random() * 1000, random() * 1000), point(random() - 0.5, random() - 0.5), '2026-01-05 08:00Z'),
	   CASE WHEN i % 97 = 0 THEN (i - 3000) * 1e25 ELSE nullif(i % 50, 0) / 4.0 END::numeric(40, 2)
FROM generate_series(1, $1) i;
EXECUTE fill(9000);
VACUUM ANALYZE fleet;
EXECUTE fill(300);
DELETE FROM fleet WHERE load = 1;
CREATE TABLE zones AS
SELECT stwindow(box(point(random() * 1000, random() * 1000), point(random() * 1000, random() * 1000)), timestamptz '2026-01-05 08:01Z') AS w
FROM generate_series(1, 20) UNION ALL SELECT NULL;

-- The indexes that are counted, and whether the answers are those without any.
CREATE FUNCTION pg_temp.try(condition text, OUT indexes jsonb, OUT same bool) LANGUAGE plpgsql AS $$
DECLARE
	query text := format('SELECT array_agg((SELECT (count(*), count(load), sum(load), avg(load), min(load), max(load))::text
											FROM fleet WHERE course && w AND %s)) FROM zones', condition);
	fast text;
	plain text;
BEGIN
	EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO indexes;
	indexes := coalesce(jsonb_path_query_first(indexes, 'lax $.**.Indexes'), jsonb_path_query_first(indexes, 'lax $.**.Index'));
	EXECUTE query INTO fast;
	SET LOCAL enable_indexscan = off;
	SET LOCAL enable_bitmapscan = off;
	EXECUTE query INTO plain;
	RESET enable_indexscan;
	RESET enable_bitmapscan;
	same := fast = plain AND plain ~ '\(\d{3},';
END $$;

-- A condition on the key may choose whole partitions, but not part of one.
SELECT condition, t.* FROM unnest(ARRAY['true', 'depot = 0', 'depot >= 1 AND depot < 3', 'depot = 1']) condition, pg_temp.try(condition) t;

-- Privileges and row security are the parent's.
CREATE ROLE regress_counter;
GRANT SELECT ON fleet, zones TO regress_counter;
SET ROLE regress_counter;
SELECT * FROM pg_temp.try('true');
RESET ROLE;
ALTER TABLE fleet ENABLE ROW LEVEL SECURITY;
CREATE POLICY light ON fleet USING (load < 9);
SET ROLE regress_counter;
SELECT * FROM pg_temp.try('true');
RESET ROLE;

-- One partition without the index stops it.
DROP INDEX fleet_course;
CREATE INDEX ON fleet_a USING pratree (course) INCLUDE (load);
SELECT * FROM pg_temp.try('true');

-- Dropping a partition widens the default one, and those under it: 500 rows each time.
CREATE TABLE yard (depot int, course motion) PARTITION BY LIST (depot);
CREATE TABLE yard_null PARTITION OF yard FOR VALUES IN (NULL);
CREATE TABLE yard_one PARTITION OF yard FOR VALUES IN (1);
CREATE TABLE yard_rest PARTITION OF yard DEFAULT PARTITION BY HASH (depot);
CREATE TABLE yard_leaf PARTITION OF yard_rest FOR VALUES WITH (MODULUS 1, REMAINDER 0);
CREATE INDEX ON yard USING pratree (course);
INSERT INTO yard SELECT 2, motion(point(i, i), point(0, 0), '2026-01-05Z') FROM generate_series(1, 2000) i;
VACUUM ANALYZE yard;
PREPARE others AS
SELECT count(*) FROM yard WHERE depot <> 1 AND course && stwindow(box '(0,0),(500,500)', timestamptz '2026-01-05Z');
EXECUTE others;
DROP TABLE yard_one;
INSERT INTO yard VALUES (1, motion(point(1, 1), point(0, 0), '2026-01-05Z'));
EXECUTE others;
DROP TABLE fleet, zones, yard;
DROP ROLE regress_counter;
