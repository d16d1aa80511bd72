-- Copies of everything.sql's things under indexes with every option of release 1.0. Of each kind,
-- one index is built on its first rows, and another is made empty and filled by INSERT.
CREATE SCHEMA indexed;

CREATE VIEW keys AS
SELECT id, track, course,
	   (SELECT trajectory_agg(location, at, 4326) FROM fixes(track)) AS voyage,
	   motion_from_course(point(id * 37 % 100, id * 11 % 60), id % 9, id * 7 % 360, reported_at(course), 4326) AS bearing
FROM things WHERE id % 100 <> 0;

CREATE TABLE index_kinds (name text, key text, definition text, options text);
INSERT INTO index_kinds VALUES
	('plain', 'track', 'mvrtree (key)', 'clustered = on'),
	('optimal', 'track', 'mvrtree (key)', 'boxes_per_row = 3, split = optimal, assign = optimal'),
	('tiled', 'track', 'mvrtree (key)', 'tiles = 4, split = greedy, assign = greedy'),
	('unclustered', 'track', 'mvrtree (key)', 'clustered = off, boxes_per_row = 2, assign = lookahead'),
	('voyages', 'voyage', 'mvrtree (key)', 'tiles = 0'),
	('courses', 'course', 'pratree (key) INCLUDE (id)', 'velocity_buckets = 3, horizon = 60'),
	('bearings', 'bearing', 'pratree (key)', 'horizon = 0');

CREATE TABLE indexed_tables AS
SELECT format('indexed.%s_%s', name, way) AS name, key, way,
	   format('%s WITH (%s%s)', definition, options, CASE way WHEN 'filled' THEN ', intake_size = 8' END) AS definition
FROM index_kinds, unnest('{built,filled}'::text[]) AS way;

SELECT format('CREATE TABLE %s AS SELECT id, %s AS key FROM keys WHERE %L', name, key, way = 'built'),
	   format('CREATE INDEX ON %s USING %s', name, definition)
FROM indexed_tables \gexec

-- A crash empties this one, and leaves it the index that 1.0 prepared for that.
CREATE UNLOGGED TABLE indexed.unlogged (id int, key trajectory);
CREATE INDEX ON indexed.unlogged USING mvrtree (key);

CREATE TABLE indexed.parted (id int, key trajectory) PARTITION BY HASH (id);
CREATE TABLE indexed.part_0 PARTITION OF indexed.parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE indexed.part_1 PARTITION OF indexed.parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
CREATE INDEX ON indexed.parted USING mvrtree (key) WITH (intake_size = 8);
INSERT INTO indexed_tables VALUES ('indexed.unlogged', 'track'), ('indexed.parted', 'track');

CREATE INDEX things_partial ON things USING pratree (last_motion(track)) WHERE id % 2 = 0;
CREATE INDEX ON things USING hash (track);
CREATE INDEX ON things USING hash (course);
CREATE INDEX ON kept USING hash (layout);

CREATE PROCEDURE change_indexed(round int) LANGUAGE plpgsql AS $$
DECLARE
	each record;
BEGIN
	CREATE TEMP TABLE now_keys ON COMMIT DROP AS TABLE keys;
	FOR each IN TABLE indexed_tables LOOP
		EXECUTE format('INSERT INTO %s SELECT id, %s FROM now_keys WHERE id NOT IN (SELECT id FROM %1$s);
						DELETE FROM %1$s WHERE id %% 13 = %3$s;
						UPDATE %1$s SET key = (SELECT %2$s FROM now_keys WHERE now_keys.id = 20 + %3$s) WHERE id %% 29 = %3$s',
					   each.name, each.key, round);
	END LOOP;
END $$;

CREATE VIEW indexes AS
SELECT pg_class.oid::regclass AS index, amname FROM pg_class JOIN pg_am ON pg_am.oid = relam
WHERE amname IN ('mvrtree', 'pratree') AND relkind = 'i';

CREATE FUNCTION check_indexes() RETURNS void BEGIN ATOMIC
	SELECT count(CASE amname WHEN 'mvrtree' THEN mvrtree_check(index) ELSE pratree_check(index) END) FROM indexes;
END;

CREATE FUNCTION compact_indexes() RETURNS void BEGIN ATOMIC
	SELECT count(CASE amname WHEN 'mvrtree' THEN mvrtree_compact(index) ELSE pratree_compact(index) END) FROM indexes;
END;

CREATE VIEW index_rows AS
SELECT index::text, (live_rows, dead_rows, intake_rows, runs, pages)::text AS sizes
FROM indexes, LATERAL (SELECT live_rows, dead_rows, intake_rows, runs, pages FROM mvrtree_stats(index) WHERE amname = 'mvrtree'
					   UNION ALL
					   SELECT live_rows, dead_rows, intake_rows, runs, pages FROM pratree_stats(index) WHERE amname = 'pratree') AS stats;

INSERT INTO agreement.windows
SELECT i, stwindow(box(point(i * 4, i * 2), point(i * 4 + 50, i * 2 + 40)),
				   tstzrange(at, at + '45 min'))
FROM generate_series(0, 5) AS i, CAST(timestamptz '2026-01-05 08:00Z' + i * interval '10 min' AS timestamptz) AS at;
