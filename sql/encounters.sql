-- encounters() against hand-worked answers, and against when_inside() over all pairs.
\i sql/include/refusal.sql
\i sql/include/random_data.sql
\pset format unaligned
\pset tuples_only on
SET timezone = 'UTC';
SET datestyle = 'ISO';

-- 1 drives past 2, which stands 3 aside, and comes back in a second row to stop beside it.
-- 3 is a lone fix, and 4 is where 2 stands, but later.
CREATE TEMP TABLE street (id bigint, track trajectory);
INSERT INTO street VALUES
	(2, '[POINT(10 3)@2026-01-05 08:00:00Z, POINT(10 3)@2026-01-05 08:02:00Z]'),
	(1, '[POINT(0 0)@2026-01-05 08:00:00Z, POINT(20 0)@2026-01-05 08:00:20Z]'),
	(1, '[POINT(20 0)@2026-01-05 08:00:20Z, POINT(14 0)@2026-01-05 08:00:26Z, POINT(14 0)@2026-01-05 08:01:00Z]'),
	(1, '[POINT(14 0)@2026-01-05 08:01:00Z, POINT(14 0)@2026-01-05 08:01:30Z]'),
	(-9000000000, 'POINT(10 4)@2026-01-05 08:02:00Z'),
	(4, 'POINT(10 3)@2026-01-05 08:02:00.000001Z'),
	(5, NULL);
SELECT * FROM encounters('TABLE street', 5);

-- Each contact must last, and the distance is that of those which do.
SELECT * FROM encounters('TABLE street', 5, '64 s');
SELECT count(*) FROM encounters('TABLE street', 5, '64.000001 s');
SELECT count(*) FROM encounters('TABLE street LIMIT 0', 5);

SELECT pg_temp.refusal('SELECT encounters(' || arguments || ')')
FROM unnest(ARRAY[$$'TABLE street', -1$$, $$'TABLE street', 'Infinity'$$, $$'TABLE street', 1, '-1 s'$$,
				  $$'SELECT track FROM street', 1$$, $$'SELECT NULL::int AS id, track FROM street', 1$$,
				  $$'SELECT id, CASE id WHEN 1 THEN set_srid(track, 3857) ELSE track END AS track FROM street', 1$$]) arguments;

-- Text ids will do if they are plain integers. encounters_text() takes any, and orders them as text.
SELECT a, b FROM encounters('SELECT id::text, track FROM street', 5);
SELECT * FROM encounters_text($$SELECT translate(id::text, '12-', 'zyx') AS id, track FROM street$$, 5);
SELECT count(*) FROM encounters_text('TABLE street LIMIT 0', 5);
SELECT pg_temp.refusal(format('SELECT encounters(%L, 5)', format('SELECT %L AS id, track FROM street', id)))
FROM unnest(ARRAY['4b1a', '007', '', '9223372036854775808', '-9223372036854775808']) id;

-- The pairs that differ from when_inside() in any microsecond, or from <-> in their distance.
CREATE FUNCTION pg_temp.compare(tracks_sql text, radius float8, OUT wrong bigint, OUT pairs bigint)
LANGUAGE plpgsql AS $$
BEGIN
	EXECUTE format($query$
		WITH tracks AS MATERIALIZED (SELECT id, track, stwindow(track, $2) AS disc FROM (%s) t),
		truth AS (
			SELECT a.id AS a, b.id AS b, range_agg(when_inside(a.track, b.disc)) AS during,
				   min(a.track <-> stwindow(b.track, 0)) AS distance
			FROM tracks a JOIN tracks b ON a.id < b.id AND a.track && b.disc GROUP BY 1, 2)
		SELECT count(*) FILTER (WHERE NOT coalesce(e.during = t.during
						AND abs(e.distance - t.distance) <= 1e-6 + 1e-9 * t.distance, false)), count(*)
		FROM encounters($1, $2) e FULL JOIN truth t USING (a, b)$query$, tracks_sql)
	INTO wrong, pairs USING tracks_sql, radius;
END $$;

-- Points and rectangles with gaps and lone fixes, across the antimeridian and over the pole. Half
-- lie on a grid, where borders are met exactly. Some ids have two rows, which may overlap.
SELECT FROM setseed(0.24);
CREATE TEMP TABLE scattered AS
SELECT name AS site, (id + 40 * rectangles::int) % 45 AS id, track
FROM random_data.sites, unnest('{f,t}'::boolean[]) rectangles,
	 random_data.tracks(name, CASE WHEN rectangles THEN 10 ELSE 40 END, rectangles,
						CASE WHEN name IN ('pole', 'globe') THEN 8 ELSE 40 END);
SELECT site, sum(wrong), sum(pairs) > 100
FROM (VALUES ('plane', '{0,10,25,1e100}'::float8[]), ('projected', '{0,300,1000}'), ('harbour', '{0,200,2000}'),
			 ('antimeridian', '{0,50000,200000}'), ('pole', '{0,1000,100000}'), ('globe', '{0,3e6,3e7}')) r (site, radii),
	 unnest(radii) radius, pg_temp.compare(format('SELECT * FROM scattered WHERE site = %L', site), radius)
GROUP BY 1 ORDER BY 1;

-- Crowded towns, with little memory. Cabs drive, stand, wobble as they stand, and now and then
-- claim to be far away.
CREATE TEMP TABLE cabs AS
SELECT town, id, trajectory_agg(
		   CASE WHEN random() < 0.002 THEN point(0, 0)
				ELSE point((centre[0] + x / cosd(centre[1]) + 540)::numeric % 360 - 180, centre[1] + y) END,
		   timestamptz '2026-01-05 08:00Z' + seconds * interval '1 s', 4326, '100 s') AS track
FROM (VALUES ('Beijing', point(116.4, 39.9)), ('equator', '(180,0)'), ('Svalbard', '(15.6,78.2)')) t (town, centre),
	 (SELECT id, sum(1 + floor(random() * 101)) OVER w AS seconds,
			 0.01 * sin(id + sum(drive) OVER w) + wobble * random() AS x,
			 0.01 * sin(id * 7 + sum(drive) OVER w * 1.3) + wobble * random() AS y
	  FROM (SELECT id, n, CASE WHEN (n + id) % 40 < 15 THEN random() / 2 ELSE 0 END AS drive, id % 2 * 1e-4 AS wobble
			FROM generate_series(1, 70) id, generate_series(1, 80) n) moves
	  WINDOW w AS (PARTITION BY id ORDER BY n)) fixes
GROUP BY 1, 2;
SET work_mem = '64kB';
SELECT town, sum(wrong), sum(pairs) > 1500
FROM unnest('{Beijing,equator,Svalbard}'::text[]) town, unnest('{30,400}'::float8[]) radius,
	 pg_temp.compare(format('SELECT * FROM cabs WHERE town = %L', town), radius)
GROUP BY 1 ORDER BY 1;

-- A depot has more lasting contacts than fit in memory.
CREATE TEMP TABLE depot AS
SELECT id, trajectory_agg(point(10 + id % 12 * 1e-4 + id % 2 * random() * 1e-5, 50 + id / 12 * 1e-4),
						  timestamptz '2026-01-05 08:00Z' + (n * 60 + id) * interval '1 s', 4326) AS track
FROM generate_series(1, 100) id, generate_series(1, 50) n GROUP BY id;
SELECT wrong, pairs > 3000 FROM pg_temp.compare('TABLE depot', 80);

-- As text, the same ids are in another order, and have the same contacts.
SELECT count(*) FILTER (WHERE t.during IS DISTINCT FROM n.during), bool_and(t.a < t.b), bool_or(t.a::int > t.b::int)
FROM encounters_text('TABLE depot', 20) t
FULL JOIN encounters('TABLE depot', 20) n ON (n.a, n.b) = (least(t.a::int, t.b::int), greatest(t.a::int, t.b::int));

-- Tracks that were cut into rows meet as the whole ones do.
SELECT count(*) FILTER (WHERE whole.during IS DISTINCT FROM cut.during), count(*) > 500
FROM encounters($$SELECT * FROM cabs WHERE town = 'Beijing'$$, 200, '1 min') whole
FULL JOIN encounters($$SELECT id, trajectory(ARRAY[path[0], path[1]], ARRAY[lower(during), upper(during)], 4326) AS track
					   FROM cabs, steps(track) WHERE town = 'Beijing'$$, 200, '1 min') cut USING (a, b);
RESET work_mem;

CALL random_data.remove();
