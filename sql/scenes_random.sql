-- Intervals and query strings against brute force.
SET timezone = 'UTC';
SELECT setseed(0.25);

-- Sixty boxes wander in and out of the frame, each with a fix every second and some with gaps.
CREATE TABLE tracks AS
SELECT id, trajectory_agg(box(point(x, y), point(x + 30, y + 20)), to_timestamp(second), 0, '1 s')
		   AS track
FROM (SELECT id, start + n AS second, x + sum(random() * 160 - 80) OVER w AS x,
			 y + sum(random() * 160 - 80) OVER w AS y, random() < 0.9 AS seen
	  FROM (SELECT id, floor(random() * 50) AS start, random() * 300 AS x, random() * 300 AS y
			FROM generate_series(-9, 50) id) starts, generate_series(0, 9) n
	  WINDOW w AS (PARTITION BY id ORDER BY n)) walks
WHERE seen GROUP BY id;
CREATE TABLE phases AS
SELECT phase, tstzrange(to_timestamp(first), to_timestamp(last), bounds) AS during
FROM (VALUES (7, 1, 20, '[)'), (3, 20, 31.5, '[]'), (5, 33, 58, '(]')) v (phase, first, last, bounds);
CREATE TABLE intervals AS
SELECT * FROM appearance_intervals('TABLE tracks', '(0,0),(300,300)', 'TABLE phases', jitter => 0);

-- Every frame, and the microseconds on both sides of every boundary.
CREATE TABLE instants AS
SELECT to_timestamp(frame / 25.0) AS at FROM generate_series(0, 1500) frame
UNION
SELECT bound + shift * interval '1 us'
FROM intervals, unnest(ARRAY[lower(during), upper(during)]) bound, generate_series(-1, 1) shift;

CREATE TABLE frames AS
SELECT at, (SELECT phase FROM phases WHERE during @> at), objects, regions
FROM instants,
	 LATERAL (SELECT array_agg(id::bigint ORDER BY id) AS objects,
					 string_agg('O' || id || ('{{13,4,22},{10,1,19},{16,7,25}}'::int[])
									[1 + (p[1] <= 200)::int + (p[1] < 100)::int]
									[1 + (p[0] >= 100)::int + (p[0] > 200)::int], '&' ORDER BY id)
						 AS regions
			  FROM (SELECT id, box_at(track, at) AS area, position_at(track, at) AS p
					FROM tracks WHERE lifetime(track) @> at) boxes
			  WHERE (area[0])[0] >= 0 AND (area[0])[1] >= 0
				AND (area[1])[0] <= 300 AND (area[1])[1] <= 300) seen;

-- Number the runs of equal frames, and compare them with the intervals.
WITH changes AS (
	SELECT *, (phase, objects) IS DISTINCT FROM (lag(phase) OVER w, lag(objects) OVER w) AS new_cai,
		   (phase, regions) IS DISTINCT FROM (lag(phase) OVER w, lag(regions) OVER w) AS new_sub,
		   lag(objects) OVER w AS before, lead(objects) OVER w AS after
	FROM frames WINDOW w AS (ORDER BY at)),
cais AS (
	SELECT *, sum(new_cai::int) OVER (ORDER BY at) AS cai
	FROM changes WHERE phase IS NOT NULL AND objects IS NOT NULL),
subs AS (SELECT *, sum(new_sub::int) OVER (PARTITION BY cai ORDER BY at) AS sub FROM cais),
brute AS (
	SELECT phase, cai, sub, objects, regions, min(at) AS first, max(at) AS last,
		   max(ARRAY(SELECT unnest(objects) EXCEPT SELECT unnest(before) ORDER BY 1)) AS entering,
		   max(ARRAY(SELECT unnest(objects) EXCEPT SELECT unnest(after) ORDER BY 1)) AS leaving
	FROM subs GROUP BY 1, 2, 3, 4, 5),
ours AS (
	SELECT phase, cai, sub, objects, regexp_replace(scene, '[NESW-]+(&|$)', '\1', 'g'),
		   lower(during) + (NOT lower_inc(during))::int * interval '1 us',
		   upper(during) - (NOT upper_inc(during))::int * interval '1 us', entering, leaving
	FROM intervals)
SELECT (SELECT count(*) FROM (TABLE brute EXCEPT ALL TABLE ours) d) AS missing,
	   (SELECT count(*) FROM (TABLE ours EXCEPT ALL TABLE brute) d) AS extra,
	   (SELECT count(*) > 200 AND max(sub) > 3 FROM brute) AS exercised;

-- A heading is one that the vehicle holds for longest in the interval.
WITH steps AS (
	SELECT id, tstzrange(at, at + '1 s') AS step,
		   ('{N,NE,E,SE,S,SW,W,NW,N}'::text[])[round(heading_at(track, at) / 45) + 1] AS heading
	FROM tracks, fixes(track) WHERE position_at(track, at + '0.5 s') IS NOT NULL),
held AS (
	SELECT heading = substring(term FROM '\D+$') AS is_ours,
		   rank() OVER (PARTITION BY cai, sub, id
						ORDER BY sum(upper(step * during) - lower(step * during)) DESC), cai, sub, id
	FROM intervals, unnest(objects, string_to_array(scene, '&')) AS terms (vehicle, term), steps
	WHERE id = vehicle AND step && during AND upper(during) - lower(during) > '1 ms'
	GROUP BY cai, sub, id, term, heading)
SELECT count(*) FILTER (WHERE NOT agrees) AS disagreements, count(*) > 1000 AS exercised
FROM (SELECT bool_or(is_ours AND rank = 1) AS agrees FROM held GROUP BY cai, sub, id) vehicles;

-- Without jitter, speeding and wrong_way are speed_at and heading_at.
SELECT count(*) FILTER (WHERE (speeding(track, 60, 0) @> middle) <> (speed_at(track, middle) > 60))
		   AS speed_disagreements,
	   count(*) FILTER (WHERE (wrong_way(track, '{E,SE}', 0) @> middle)
							  = (heading_at(track, middle) BETWEEN 67.5 AND 157.5))
		   AS heading_disagreements,
	   count(speed_at(track, middle)) > 300 AS exercised
FROM tracks, fixes(track), LATERAL (SELECT at + '0.5 s') m (middle);

-- A random pattern, and the same condition in SQL on the terms a, b and c.
CREATE FUNCTION random_pattern(depth int, OUT pattern text, OUT condition text)
LANGUAGE plpgsql AS $$
DECLARE
	kind int := CASE WHEN depth = 0 THEN 0 ELSE floor(random() * 5) END;
	variable text := chr(65 + floor(random() * 3)::int);
	region text := ('{*,1,10}'::text[])[floor(random() * 3) + 1];
	heading text := ('{*,N,NE,-}'::text[])[floor(random() * 4) + 1];
	l record;
	r record;
BEGIN
	IF kind = 0 THEN
		pattern := variable || region || heading;
		condition := format('%s ~ %L', variable,
							'^' || replace(region, '*', '\d+') || replace(heading, '*', '\D+') || '$');
		RETURN;
	END IF;
	l := random_pattern(depth - 1);
	r := random_pattern(depth - 1);
	pattern := format(('{~%s,(%s&%s),(%s && %s),(%s||%s)}'::text[])[kind], l.pattern, r.pattern);
	condition := format(('{(NOT %s),(%s AND %s),(%s AND %s),(%s OR %s)}'::text[])[kind],
						l.condition, r.condition);
END $$;

-- Tries every way to give the variables different vehicles, or none.
CREATE FUNCTION brute_match(terms text[], condition text, OUT matches bool) LANGUAGE plpgsql AS $$
BEGIN
	EXECUTE 'SELECT EXISTS (SELECT FROM unnest($1) WITH ORDINALITY x (a, i),
		unnest($1) WITH ORDINALITY y (b, j), unnest($1) WITH ORDINALITY z (c, k)
		WHERE i <> j AND j <> k AND i <> k AND ' || condition || ')'
	INTO matches USING terms || '{NULL,NULL,NULL}';
END $$;

WITH cases AS MATERIALIZED (
	SELECT p.*, ARRAY(SELECT ('{1,10,25}'::text[])[floor(random() * 3) + 1]
							 || ('{N,NE,S,-}'::text[])[floor(random() * 4) + 1]
					  FROM generate_series(1, n % 6)) AS terms
	FROM generate_series(1, 1000) n, random_pattern(1 + n % 7 / 2) p)
SELECT count(*) FILTER (WHERE matches <> matches_scene(scene, pattern)) AS disagreements,
	   avg(matches::int) BETWEEN 0.2 AND 0.8 AS exercised
FROM cases, brute_match(terms, condition),
	 LATERAL (SELECT coalesce(string_agg('O' || i * 7 || term, '&'), '') AS scene
			  FROM unnest(terms) WITH ORDINALITY t (term, i)) s;

DROP TABLE tracks, phases, intervals, instants, frames;
DROP FUNCTION random_pattern, brute_match;
