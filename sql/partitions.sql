-- A partition from another time costs one page of its index, and none if the query names its days.
CREATE TABLE days (vehicle int, day date, track trajectory) PARTITION BY RANGE (day);
CREATE TABLE january PARTITION OF days FOR VALUES FROM ('2026-01-01') TO ('2026-02-01');
CREATE TABLE february PARTITION OF days FOR VALUES FROM ('2026-02-01') TO ('2026-03-01');
CREATE INDEX ON days USING mvrtree (track);
INSERT INTO days
SELECT vehicle, day, trajectory_agg(point(vehicle, hour), (day + hour * interval '1 h') AT TIME ZONE 'UTC')
FROM generate_series(1, 50) vehicle, generate_series(0, 23) hour,
	 LATERAL (SELECT date '2026-01-01' + n FROM generate_series(0, 58) n) d(day)
GROUP BY vehicle, day;
VACUUM ANALYZE days;
SET enable_bitmapscan = off;

CREATE FUNCTION scans(condition text) RETURNS TABLE (partition text, found numeric, one_page boolean)
LANGUAGE plpgsql AS $$
DECLARE
	plan jsonb;
BEGIN
	EXECUTE $query$EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) SELECT vehicle FROM days
		WHERE track && stwindow(box '(11,5),(20,8)', tstzrange('2026-02-10 00:00Z', '2026-02-11 00:00Z'))
		AND $query$ || condition INTO plan;
	RETURN QUERY SELECT scan->>'Relation Name', round((scan->'Actual Rows')::numeric),
						(scan->'Shared Hit Blocks')::int + (scan->'Shared Read Blocks')::int = 1
	FROM jsonb_path_query(plan, 'strict $.** ? (exists (@."Index Name"))') scan;
END $$;

-- Vehicles 11 to 20 match.
SELECT * FROM scans('true');
SELECT * FROM scans('day = ''2026-02-10''');

DROP TABLE january;
SELECT * FROM scans('true');
DROP TABLE days;
DROP FUNCTION scans;
