-- The operators against brute force, for every shape, in the plane and on the sphere.
\i sql/include/random_data.sql
\i sql/include/brute_force.sql
SELECT setseed(0.25);

CREATE TABLE tracks AS
SELECT s.name AS site, s.srid, rectangles, t.*
FROM random_data.sites s, (VALUES (false, 10), (true, 4)) kind(rectangles, count),
	 random_data.tracks(s.name, count, rectangles) t;
CREATE TABLE windows AS
SELECT s.name AS site, w.* FROM random_data.sites s, random_data.windows(s.name, 45) w;
CREATE TABLE answers AS
SELECT site, srid, rectangles, shape, t.id AS track_id, w.id AS window_id, track, w, during,
	   track && w AS touches, track <-> w AS distance, when_inside(track, w) AS times,
	   CASE WHEN srid = 4326 THEN 1e-6 ELSE 1e-8 END AS noise
FROM tracks t JOIN windows w USING (site);

-- The operators, their commuted forms, when_inside and clip tell one story.
SELECT shape, count(*) FILTER (WHERE touches) > 0 AS hits, count(*) FILTER (WHERE NOT touches) > 0 AS misses,
	   count(*) FILTER (WHERE touches <> (distance = 0) OR touches = isempty(times)
						   OR touches <> (w && track) OR distance <> (w <-> track)
						   OR NOT times <@ (during * lifetime(track))
						   OR lifetime(clip(track, w)) IS DISTINCT FROM nullif(range_merge(times), 'empty'))
		   AS disagreements
FROM answers GROUP BY shape ORDER BY shape;

-- At one instant, the distance is that between two still shapes, found by brute force.
CREATE TABLE instants AS
SELECT a.site, a.shape, a.track_id, a.window_id, a.rectangles, at, found, expected
FROM answers a JOIN windows w ON (w.site, w.id) = (a.site, a.window_id),
	 LATERAL (SELECT lower(lifetime(track)) + (upper(lifetime(track)) - lower(lifetime(track))) * random()) i(at),
	 LATERAL (SELECT clip(track, tstzrange(at, at, '[]')) <-> a.w) f(found),
	 brute_force.distance_at(srid, box_at(track, at), at, w.during, w.area, w.radius, w.outline, w.hole,
							 w.low_velocity, w.high_velocity, w.guide) expected
WHERE box_at(track, at) IS NOT NULL
  AND (srid <> 4326 OR (track_id + window_id) % CASE WHEN rectangles THEN 7 ELSE 2 END = 0);
SELECT site, count(*) FILTER (WHERE expected BETWEEN 1e-3 AND 1e9) > 10 AS exercised,
	   count(*) FILTER (WHERE found <> expected AND NOT abs(found - expected) <= 1e-4 + 1e-7 * least(found, expected))
		   AS disagreements
FROM instants GROUP BY site ORDER BY site;

-- Over time, no instant is nearer than <->, and zooming in on the nearest ones attains it.
CREATE TABLE nearest AS
SELECT site, shape, track_id, window_id, rectangles, distance, noise,
	   brute_force.least_distance(track, w, during) AS expected
FROM answers WHERE (track_id + window_id) % 5 = 0 AND shape NOT IN ('moving box', 'track')
   OR (track_id + window_id) % 3 = 0 AND shape IN ('moving box', 'track');
SELECT site, count(*) FILTER (WHERE distance BETWEEN 1e-3 AND 1e9) > 10 AS exercised,
	   count(*) FILTER (WHERE distance > expected * (1 + 1e-9) + noise) AS too_far,
	   count(*) FILTER (WHERE distance < expected * (1 - 1e-6) - CASE site WHEN 'pole' THEN 1 WHEN 'globe' THEN 1 ELSE 0.01 END)
		   AS too_near
FROM nearest GROUP BY site ORDER BY site;

-- when_inside holds the instants that touch and no others, to within two microseconds of its
-- bounds. The instants tried are spread over the track's life, or just off a bound.
CREATE TABLE moments AS
SELECT site, shape, track_id, window_id, rectangles, at, times @> at AS claimed,
	   coalesce(clip(track, tstzrange(at, at, '[]')) && w, false) AS touches
FROM answers,
	 LATERAL (SELECT lower(lifetime(track)) + (upper(lifetime(track)) - lower(lifetime(track))) * random()
			  FROM generate_series(1, 12)
			  UNION ALL
			  SELECT bound + away
			  FROM unnest(times) r, unnest(ARRAY[lower(r), upper(r)]) bound,
				   unnest('{-3 us, 3 us}'::interval[]) away
			  -- Where rounding makes a tangent of a near miss, its time is not defined that finely.
			  WHERE site <> 'projected' OR shape NOT IN ('circle', 'track')) i(at)
WHERE NOT EXISTS (SELECT FROM unnest(times) r
				  WHERE at - lower(r) BETWEEN '-2 us' AND '2 us' OR at - upper(r) BETWEEN '-2 us' AND '2 us');
SELECT site, count(*) FILTER (WHERE claimed) > 100 AS exercised,
	   count(*) FILTER (WHERE claimed <> touches) AS disagreements
FROM moments GROUP BY site ORDER BY site;

-- Skipping chunks and steps changes nothing: a long track answers as its steps do, to the last bit.
CREATE TABLE long_tracks AS
SELECT s.name AS site, row_number() OVER () AS id, t.track
FROM random_data.sites s, unnest('{f,f,t}'::boolean[]) rectangles, random_data.tracks(s.name, 1, rectangles, 400) t;
CREATE TABLE steps AS
SELECT site, id, clip(track, tstzrange(at, coalesce(lead(at) OVER (PARTITION BY id, leg ORDER BY at), at), '[]')) AS step
FROM long_tracks, fixes(track);
SELECT count(*) FILTER (WHERE touches) > 30 AND max(num_fixes(track)) > 256 AS exercised,
	   count(*) FILTER (WHERE (touches, distance, times)
							  <> (track && w, track <-> w, when_inside(track, w))) AS disagreements
FROM long_tracks t JOIN windows w USING (site),
	 LATERAL (SELECT bool_or(step && w) AS touches, min(step <-> w) AS distance,
					 range_agg(when_inside(step, w)) AS times
			  FROM steps s WHERE s.id = t.id) by_steps
WHERE w.id <= 18;

-- On a grid, where borders are met all the time, boxes agree with exact rational arithmetic.
CREATE TABLE grid AS
SELECT floor(random() * 8)::int AS x0, floor(random() * 8)::int AS y0, floor(random() * 8)::int AS x1,
	   floor(random() * 8)::int AS y1, floor(random() * 6)::int AS west, floor(random() * 6)::int AS south,
	   floor(random() * 3)::int AS width, floor(random() * 3)::int AS height,
	   floor(random() * 4)::int * 70 AS first, floor(random() * 4)::int * 70 AS length
FROM generate_series(1, 1500);
-- A step lasts 420 seconds, which every difference of coordinates divides: it meets borders on the second.
SELECT count(*) FILTER (WHERE lower(expected) = upper(expected)) > 20 AS exercised,
	   count(*) FILTER (WHERE when_inside(track, stwindow(area, during)) <> multirange(expected)) AS boxes,
	   count(*) FILTER (WHERE when_inside(track, stwindow(polygon(area), during)) <> multirange(expected)) AS polygons
FROM grid, CAST('2026-01-05 08:00Z' AS timestamptz) start,
	 trajectory(ARRAY[point(x0, y0), point(x1, y1)], ARRAY[start, start + '420 s']) track,
	 box(point(west, south), point(west + width, south + height)) area,
	 tstzrange(start + first * interval '1 s', start + (first + length) * interval '1 s', '[]') during,
	 LATERAL (SELECT CASE WHEN count(*) = 0 THEN 'empty'
						  ELSE tstzrange(start + min(s) * interval '1 s', start + max(s) * interval '1 s', '[]') END
			  FROM generate_series(first, first + length) s
			  WHERE x0 * 420 + (x1 - x0) * s BETWEEN west * 420 AND (west + width) * 420
				AND y0 * 420 + (y1 - y0) * s BETWEEN south * 420 AND (south + height) * 420) e(expected);

-- A track passes through every position that position_at gives.
SELECT count(*) > 1000 AS exercised,
	   count(*) FILTER (WHERE NOT track && stwindow(location, at)) AS missed_then,
	   count(*) FILTER (WHERE NOT track && stwindow(location)) AS missed_ever
FROM tracks, generate_series(1, 30) n,
	 LATERAL (SELECT lower(lifetime(track)) + (upper(lifetime(track)) - lower(lifetime(track))) * n / 31) i(at),
	 position_at(track, at) location
WHERE location IS NOT NULL AND NOT rectangles;

-- Every window reads back from its text, bit for bit.
SELECT count(*) FILTER (WHERE stwindow_send(w::text::stwindow) <> stwindow_send(w)) AS changed FROM windows;

DROP TABLE tracks, windows, answers, instants, nearest, moments, long_tracks, steps, grid;
CALL brute_force.remove();
CALL random_data.remove();
