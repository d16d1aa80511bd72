-- Windows skip the partitions of a table that declares its times, and no answer changes.
\i sql/include/refusal.sql
\pset format unaligned
\pset tuples_only on
SET timezone = 'Asia/Tokyo';
SET datestyle = 'ISO';
CREATE SCHEMA parts;
SET search_path = parts, public;

-- The tables that a query's plan has, and those of them that it reads.
CREATE FUNCTION visits(query text, OUT planned text, OUT read text) LANGUAGE plpgsql AS $$
DECLARE
	plan jsonb;
BEGIN
	EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) ' || query INTO plan;
	SELECT CASE WHEN count(*) > 6 THEN count(*)::text ELSE string_agg(name, ' ' ORDER BY name) END,
		   string_agg(name, ' ' ORDER BY name) FILTER (WHERE (scan->'Actual Loops')::int > 0)
	INTO planned, read
	FROM jsonb_path_query(plan, 'strict $.** ? (@."Node Type" like_regex "Scan" && exists (@."Relation Name"))') scan,
		 LATERAL (SELECT scan->>'Relation Name') n (name) WHERE name <> 'asked';
	ASSERT plan::text !~ '_bound\(|day [<>]|ring_partition', 'a scan tests a condition on the key';
END $$;

CREATE FUNCTION at(days float8) RETURNS timestamptz IMMUTABLE RETURN to_timestamp(1767225600 + days * 86400);
CREATE FUNCTION all_of(first float8, last float8) RETURNS stwindow IMMUTABLE
RETURN stwindow(tstzrange(at(first), at(last), '[]'));

-- Each vehicle is at x = vehicle from one midnight to the next, on the first ten days of 2026.
CREATE TABLE days (vehicle int, day date, track trajectory(0), CHECK (lies_within(track, day, '1 day')))
PARTITION BY RANGE (day);
\set ECHO none
SELECT format('CREATE TABLE day%s PARTITION OF days FOR VALUES FROM (%L) TO (%L)', n, date '2026-01-01' + n, date '2026-01-02' + n)
FROM generate_series(0, 9) n \gexec
\set ECHO all
CREATE TABLE other_days PARTITION OF days DEFAULT;
CREATE INDEX ON days USING mvrtree (track);
INSERT INTO days
SELECT vehicle, date '2026-01-01' + n, trajectory_agg(point(vehicle, hour), at(n + hour / 24.0))
FROM generate_series(1, 200) vehicle, generate_series(0, 9) n, generate_series(0, 24, 6) hour GROUP BY vehicle, n;
CREATE TABLE asked AS SELECT stwindow(box '(7,0),(7,24)', at(n)) AS w FROM unnest('{2.5, 7.5}'::float8[]) n;
VACUUM ANALYZE days, asked;

-- While planning. A midnight is in two days.
SELECT * FROM visits('SELECT FROM days WHERE track && all_of(3.5, 3.5)');
SELECT * FROM visits('SELECT FROM days WHERE all_of(3, 3) && track');
SELECT * FROM visits('SELECT FROM days WHERE track && tstzrange(at(3.1), at(5))');
SELECT * FROM visits('SELECT FROM days WHERE track && tstzrange(at(8.5), NULL)');
SELECT * FROM visits('SELECT FROM days WHERE lifetime(track) && tstzrange(at(1.5), at(2.5))');
SELECT * FROM visits('SELECT FROM days WHERE track <-> stwindow(point(0, 0), at(4.5)) < 9');
SELECT * FROM visits($$SELECT FROM days WHERE track && stwindow(trajectory '[POINT(0 0)@2026-01-07 01:00Z]', 9)$$);
SELECT * FROM visits($$SELECT FROM days WHERE track && tstzrange 'empty'$$);
SELECT * FROM visits('UPDATE days SET vehicle = vehicle WHERE track && all_of(3.5, 3.5)');
SELECT * FROM visits('SELECT FROM asked LEFT JOIN days ON track && all_of(3.5, 3.5)');
SELECT * FROM visits('SELECT FROM (TABLE days UNION ALL TABLE day0) u WHERE track && all_of(3.5, 3.5)');

-- While executing: with a stable window, a parameter, a subquery or a join.
SELECT * FROM visits($$SELECT FROM days WHERE track && stwindow(point(7, 12), at(3) + interval '12 h')$$);
PREPARE ask(stwindow) AS SELECT FROM days WHERE track && $1;
SET plan_cache_mode = force_generic_plan;
SELECT * FROM visits('EXECUTE ask(all_of(6.5, 6.5))');
SELECT * FROM visits('EXECUTE ask(NULL)');
RESET plan_cache_mode;
SELECT * FROM visits('SELECT (SELECT count(*) FROM days WHERE track && w) FROM asked');
SET enable_material = off;
SET enable_seqscan = off;
SELECT * FROM visits('SELECT FROM asked JOIN days ON track && w');
RESET enable_material;
RESET enable_seqscan;

-- Rows that fail the condition but still count are not skipped: 2,000, 1,800 and 1,800 of them.
SELECT count(*) FROM days LEFT JOIN (SELECT) one ON track && all_of(3.5, 3.5);
SELECT count(*) FROM days WHERE NOT track && all_of(3.5, 3.5);
SELECT count(*) FROM days WHERE NOT EXISTS (SELECT FROM asked WHERE track && all_of(3.5, 3.5));

-- Nor does a subquery beside the table get its conditions: 200 rows from each.
SELECT count(*) FROM (TABLE days UNION ALL (TABLE day3 LIMIT 999)) u WHERE track && all_of(3.5, 3.5);

-- No day is in both windows, but a track of the table beside them is: 1 row each time.
CREATE TABLE voyages AS SELECT 0 AS vehicle, date '2026-01-01' AS day, trajectory_agg(point(0, 0), at(n))::trajectory(0) AS track
FROM generate_series(0, 9) n;
CREATE TABLE fleet (LIKE days) PARTITION BY RANGE (vehicle);
ALTER TABLE fleet ATTACH PARTITION voyages FOR VALUES FROM (0) TO (1);
ALTER TABLE fleet ATTACH PARTITION days FOR VALUES FROM (1) TO (MAXVALUE);
SELECT count(*) FROM (TABLE day0 UNION ALL TABLE fleet) u WHERE track && all_of(1.5, 1.5) AND track && all_of(5.5, 5.5);
SET constraint_exclusion = on;
SELECT count(*) FROM fleet WHERE track && all_of(1.5, 1.5) AND track && all_of(5.5, 5.5);
RESET constraint_exclusion;
ALTER TABLE fleet DETACH PARTITION days;

-- The estimate is that of the one partition.
CREATE FUNCTION estimate(source text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
	plan jsonb;
BEGIN
	EXECUTE format('EXPLAIN (FORMAT JSON) SELECT FROM %I WHERE track && all_of(3.5, 3.5)', source) INTO plan;
	RETURN plan #> '{0,Plan,Plan Rows}';
END $$;
SELECT estimate('days') = estimate('day3');

-- The declaration is enforced, also against a row without a day, and counts only once it is valid.
SELECT pg_temp.refusal(format('INSERT INTO days VALUES (0, %L, %L)', day, track))
FROM (VALUES ('2026-01-02', '[POINT(0 0)@2026-01-01 23:59Z]'), ('2026-01-02', '[POINT(0 0)@2026-01-03 00:01Z]'),
			 (NULL, '[POINT(0 0)@2026-01-02 12:00Z]'), ('infinity', '[POINT(0 0)@2026-01-02 12:00Z]'), (NULL, NULL)) v (day, track);
ALTER TABLE days DROP CONSTRAINT days_check;
ALTER TABLE days ADD CONSTRAINT declared CHECK (lies_within(track, day, '1 day')) NOT VALID;
SELECT planned FROM visits('SELECT FROM days WHERE track && all_of(3.5, 3.5)');
ALTER TABLE days VALIDATE CONSTRAINT declared;
SELECT planned FROM visits('SELECT FROM days WHERE track && all_of(3.5, 3.5)');

-- A month is as long as any, and the slack is on both sides.
SELECT lies_within(track, date '2026-01-01', '1 month'), lies_within(track, timestamp '2026-01-31 23:30', '0', '30 min'),
	   lies_within(track, at(30), '22 h', '1 h'), lies_within(track, at(30), '22 h', '59 min')
FROM CAST('[POINT(0 0)@2026-01-31 23:00Z]' AS trajectory) track;
SELECT pg_temp.refusal($$SELECT lies_within('[POINT(0 0)@2026-01-01Z]', now(), '-1 h')$$);
SELECT pg_temp.refusal($$SELECT ring_partition('[POINT(0 0)@2026-01-01Z]', '1 day', 0)$$);

-- 2026 began 9,497 days after 2000, and 9,497 = 7 * 1,356 + 5. The day before 2000 has the last slot.
SELECT ring_partition(track::trajectory, '1 day', 7)
FROM unnest(ARRAY['[POINT(0 0)@2026-01-01 23:00Z, POINT(0 0)@2026-01-02 23:00Z]', '[POINT(0 0)@1999-12-31 12:00Z]',
				  '[POINT(0 0)@2026-01-01 23:00Z, POINT(0 0)@2026-01-02 23:01Z]']) track;

-- Weeks are those of split_every, from Monday to Monday. Months differ in length.
SELECT ring_partition(part, '1 week', 1000) - 356, lower(lifetime(part)) AT TIME ZONE 'UTC'
FROM split_every('[POINT(0 0)@2026-01-04 12:00Z, POINT(9 9)@2026-01-13 12:00Z]', '1 week') part;
SELECT pg_temp.refusal($$SELECT ring_partition('[POINT(0 0)@2026-01-01Z]', '1 month', 12)$$);

-- An archive reads the slot of the window, the one before, the long pieces and its objects.
SELECT FROM create_archive('ring', time_slot => '1 day', partitions => 7);
INSERT INTO ring_reports SELECT vehicle, at, location FROM days, fixes(track);
INSERT INTO ring_reports SELECT 0, at(n), point(0, 0) FROM unnest('{-50, 9, 9.1}'::float8[]) n;
SELECT FROM pack_archive('ring');
VACUUM ANALYZE ring_pieces, ring_objects;
SELECT id, num_fixes(track) FROM ring_pieces_long;
SELECT * FROM visits('SELECT FROM ring_tracks WHERE track && all_of(3.5, 3.5)');
SELECT * FROM visits('SELECT FROM ring_tracks WHERE track && all_of(2.5, 2.5)');
SELECT * FROM visits($$SELECT FROM ring_tracks WHERE track && stwindow(point(7, 12), at(3) + interval '12 h')$$);
SELECT * FROM visits($$SELECT FROM (TABLE ring_tracks UNION ALL TABLE ring_tracks) u WHERE track && tstzrange 'empty'$$);
SET enable_material = off;
SET enable_seqscan = off;
SELECT * FROM visits('SELECT FROM (TABLE asked LIMIT 1) a JOIN ring_tracks ON track && w');
RESET enable_material;
RESET enable_seqscan;
SELECT count(DISTINCT id) FROM ring_tracks WHERE track && all_of(3.5, 3.5);
SELECT reports, bytes > (SELECT sum(pg_total_relation_size(relid)) FROM pg_partition_tree('ring_pieces')), archive_check('ring')
FROM archive_stats('ring');
SELECT pg_temp.refusal(format($$SELECT create_archive('bad', %s)$$, options))
FROM unnest(ARRAY['partitions => 3', $$time_slot => '0', partitions => 3$$, $$time_slot => '1 h', partitions => 1001$$]) options;
DROP TABLE ring_pieces_3;
SELECT pg_temp.refusal($$SELECT archive_check('ring')$$);
SELECT FROM drop_archive('ring');

-- Seeded tracks and windows, many on the borders, in four layouts and a plain table.
\i sql/include/random_data.sql
SELECT FROM setseed(0.28);
CREATE TABLE plain AS SELECT id, track FROM random_data.tracks('plane', 400);
CREATE TABLE windows AS SELECT id, w FROM random_data.windows('plane', 60);

CREATE TABLE by_start (LIKE plain, CHECK (id > 0 AND lies_within(track, lower(lifetime(track)), '40 min')))
PARTITION BY RANGE (lower(lifetime(track)));
CREATE TABLE by_end (LIKE plain, last timestamp, CHECK (lies_within(track, last, '0', '40 min'))) PARTITION BY RANGE (last);
CREATE TABLE by_slot (LIKE plain) PARTITION BY LIST (ring_partition(track, '12 min', 5));
CREATE TABLE nested (LIKE plain) PARTITION BY LIST ((id % 2));
CREATE TABLE odd PARTITION OF nested FOR VALUES IN (1);
CREATE TABLE even (track trajectory, id int) PARTITION BY RANGE (ring_partition(track, '9 min', 12));
ALTER TABLE nested ATTACH PARTITION even FOR VALUES IN (0);
SET timezone = 'UTC';
\set ECHO none
SELECT format('CREATE TABLE %s_%s PARTITION OF %1$s FOR VALUES FROM (%3$L) TO (%4$L)', parent, n, first, first + '12 min')
FROM generate_series(0, 9) n, LATERAL (SELECT timestamptz '2026-01-05 07:48Z' + n * interval '12 min') f (first),
	 unnest('{by_start, by_end}'::text[]) parent
UNION ALL SELECT format('CREATE TABLE %s_rest PARTITION OF %1$s DEFAULT', parent) FROM unnest('{by_start, by_end}'::text[]) parent
UNION ALL SELECT format('CREATE TABLE slot_%s PARTITION OF by_slot FOR VALUES IN (%s)', n + 1, n) FROM generate_series(-1, 4) n
UNION ALL SELECT format('CREATE TABLE even_%s PARTITION OF even FOR VALUES FROM (%s) TO (%s)', n + 1, n, n + 2)
FROM generate_series(-1, 11, 2) n \gexec
\set ECHO all
SET timezone = 'Asia/Tokyo';
DELETE FROM plain WHERE upper(lifetime(track)) - lower(lifetime(track)) > '40 min';
INSERT INTO by_start TABLE plain;
INSERT INTO by_end SELECT *, upper(lifetime(track)) AT TIME ZONE 'UTC' FROM plain;
INSERT INTO by_slot TABLE plain;
INSERT INTO nested TABLE plain;
CREATE INDEX ON by_slot USING mvrtree (track);
CREATE INDEX ON nested USING mvrtree (track);

CREATE FUNCTION ids(source text, w stwindow) RETURNS int[] LANGUAGE plpgsql AS $$
DECLARE
	ids int[];
BEGIN
	EXECUTE format('SELECT ARRAY(SELECT id FROM %I WHERE track && $1 ORDER BY 1)', source) INTO ids USING w;
	RETURN ids;
END $$;
CREATE FUNCTION joined(source text) RETURNS TABLE (id int, by_join int[], by_subquery int[])
LANGUAGE plpgsql SET enable_seqscan = off AS $$
BEGIN
	RETURN QUERY EXECUTE format($query$
		SELECT w.id, array_remove(array_agg(t.id ORDER BY t.id), NULL),
			   (SELECT ARRAY(SELECT id FROM %1$I WHERE track && w ORDER BY 1) FROM windows WHERE id = w.id)
		FROM windows w LEFT JOIN %1$I t ON track && w GROUP BY w.id$query$, source);
END $$;
SELECT source, count(*) FILTER (WHERE (ids(source, w), by_join, by_subquery) <> (truth, truth, truth)) AS disagreements,
	   count(*) FILTER (WHERE truth <> '{}') > 30 AS exercised
FROM unnest('{by_start, by_end, by_slot, nested}'::text[]) source, joined(source) JOIN windows USING (id), ids('plain', w) truth
GROUP BY 1 ORDER BY 1;

-- Planning folds no other CHECK.
CREATE TABLE unfoldable (id int CHECK (id > 1 / 0)) PARTITION BY RANGE (id);
SELECT count(*) FROM unfoldable;

CALL random_data.remove();
SET client_min_messages = warning;
DROP SCHEMA parts CASCADE;
