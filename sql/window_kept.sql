-- Windows that are made in a join, and so kept, against the same windows made one in each statement.
SET jit = off;
SET spatiotemporal.notice_mistakes = off;

-- There are more zones than are kept. Some are inline and some in TOAST, and two are alike.
CREATE TEMP TABLE zones AS
SELECT n, polygon(CASE WHEN n % 10 = 0 THEN 900 ELSE 80 END, circle(point(n % 69, 0), 3.25)) AS area,
	trajectory_agg(point(n + sin(i), cos(i)), to_timestamp(i)) AS track
FROM generate_series(1, 70) n, generate_series(0, 100) i GROUP BY n;
CREATE TEMP TABLE walks AS
SELECT id, tstzrange(NULL, to_timestamp(50 + id % 2 * 50)) AS during, id % 3 / 4.0 AS bound,
	trajectory(ARRAY[point(id * 9, -20), point(id * 9, 10)], ARRAY[to_timestamp(0), to_timestamp(100)],
		id / 5 * 3857) AS walk
FROM generate_series(1, 6) id;

CREATE FUNCTION pg_temp.alone(w text, z zones, k walks, OUT distance float8) LANGUAGE plpgsql AS $$
BEGIN
	EXECUTE format('SELECT walk <-> %s FROM (SELECT ($1).*, ($2).*) pair', w) INTO distance USING z, k;
END $$;

-- The outer join goes through all the zones for each walk.
CREATE FUNCTION pg_temp.compare(w text, OUT disagreements bigint, OUT exercised boolean) LANGUAGE plpgsql AS $$
BEGIN
	EXECUTE format('SELECT count(*) FILTER (WHERE kept IS DISTINCT FROM alone),
			count(*) FILTER (WHERE kept = 0) BETWEEN 5 AND count(*) / 2
		FROM (SELECT walk <-> %1$s AS kept, pg_temp.alone(%1$L, zones, walks)
			FROM walks LEFT JOIN zones ON n <> id WHERE id < 5 OR %1$L !~ ''track'' OFFSET 0) pairs', w)
	INTO disagreements, exercised;
END $$;

CREATE TEMP VIEW comparisons AS
SELECT w, c.* FROM unnest(ARRAY['stwindow(area)', 'stwindow(area, during)', 'stwindow(track, bound + 2, during)',
	'where_speed(stwindow(area), bound, NULL)',
	'where_fresh(where_speed(stwindow(area), 0, 1), id * interval ''20 s'')']) w, pg_temp.compare(w) c;
TABLE comparisons;

-- Now hardly any fit.
SET work_mem = '64kB';
TABLE comparisons;

-- An aggregate's elements outlive their places among the kept windows.
SELECT array_agg(stwindow(area) ORDER BY n)::text = array_agg(stwindow(area)::text ORDER BY n)::stwindow[]::text AS same
FROM zones;
