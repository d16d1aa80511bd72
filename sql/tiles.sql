\set ECHO none
\i sql/include/mvt.sql
\i sql/include/refusal.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on
SET timezone = 'UTC';

-- With these bounds, tile 0/0/0 has the tracks' own x, and 4096 - y. Times count from 1970.
\set grid 'bounds => box ''(0,0),(4096,4096)'''
CREATE TABLE drawn (id text, track trajectory);
INSERT INTO drawn VALUES
	('corner', '[POINT(100 96)@1970-01-01 00:00:00, POINT(1100 96)@1970-01-01 00:00:10, POINT(1100 1096)@1970-01-01 00:00:30]'),
	('lone', 'POINT(7 6)@1970-01-01 00:00:05'),
	('parked', '[POINT(50 46)@1970-01-01 00:00:00, POINT(50 46)@1970-01-01 00:01:00]'),
	('legs', '{[POINT(0 2096)@1970-01-01 00:00:00, POINT(400 2096)@1970-01-01 00:00:04], [POINT(900 96)@1970-01-01 00:00:09],
			   [POINT(0 3096)@1970-01-01 00:00:20, POINT(800 3096)@1970-01-01 00:00:24]}'),
	('boxes', '[BOX(0 86,20 106)@1970-01-01 00:00:00, BOX(100 86,120 106)@1970-01-01 00:00:02]'),
	(NULL, 'POINT(1 1)@1970-01-01 00:00:01'),
	('nowhere', NULL);
SELECT * FROM pg_temp.features(track_tile('drawn', 0, 0, 0, :grid)) ORDER BY properties->>'id', type;

-- A period cuts steps, and an instant leaves points.
SELECT properties, parts FROM pg_temp.features(track_tile('drawn', 0, 0, 0, '[1970-01-01 00:00:06, 1970-01-01 00:00:15]', :grid))
WHERE properties->>'id' = 'corner';
SELECT properties->>'id', type, parts
FROM pg_temp.features(track_tile('drawn', 0, 0, 0, '[1970-01-01 00:00:10, 1970-01-01 00:00:10]', :grid)) ORDER BY 1;

-- Lines end 64 units beyond a tile, at the time at which they get there.
SELECT properties, parts FROM pg_temp.features(track_tile('drawn', 2, 0, 3, :grid)) WHERE properties->>'id' = 'corner';

-- With steps, each vertex has its time and each step its speed. Standing still is a step of one unit.
SELECT properties->>'id', type, properties->>'times', properties->>'speeds', parts
FROM pg_temp.features(track_tile('drawn', 0, 0, 0, with_steps => true, :grid)) ORDER BY 1, 2;

-- A straight line loses its inner vertices, except with steps where the speed changes.
CREATE VIEW straight AS
SELECT 1 AS id, trajectory_agg(point(CASE WHEN i <= 200 THEN i ELSE 5 * i - 800 END, 96), to_timestamp(i)) AS track
FROM generate_series(0, 400) AS i;
SELECT properties->>'speeds', parts FROM unnest('{f,t}'::bool[]) AS steps,
	 pg_temp.features(track_tile('straight', 0, 0, 0, with_steps => steps, :grid));

-- A value adds its reading halfway through each step, and keeps the vertices at which it changes.
CREATE VIEW valued AS
SELECT 1 AS id, trajectory_agg(point(100 * i, 96), to_timestamp(i), 0, NULL, 'depth', ('{2,2,2,4,NULL,4,4}'::float8[])[i + 1],
							   'state', ('{a,a,a,a,a,"b \"c\"",a}'::text[])[i + 1]) AS track
FROM generate_series(0, 6) AS i
UNION ALL SELECT 2, trajectory_agg(point(5, 96), to_timestamp(0), 0, NULL, 'depth', 7);
SELECT name, properties->'id', properties->'value', properties->>'values', parts
FROM unnest('{depth,state,other}'::text[]) AS name,
	 pg_temp.features(track_tile('valued', 0, 0, 0, value_name => name, with_steps => true, :grid)) ORDER BY 1, 2;

-- Nothing in view gives no bytes.
SELECT length(track_tile('drawn', 3, 7, 0, :grid)), length(track_tile('drawn', 0, 0, 0, 'empty', :grid)),
	   length(track_tile('drawn', 0, 0, 0, '[2000-01-01,)', :grid)), track_tile('drawn', NULL, 0, 0) IS NULL;

-- Web Mercator: latitude 66.5133 is a quarter of the way down, and a pole is off the map. A step is
-- cut at the antimeridian. An integer id stays a number if a double can hold it.
CREATE TABLE globe (id bigint, track trajectory);
INSERT INTO globe VALUES
	(-9223372036854775808, 'SRID=4326;POINT(90 66.51326)@1970-01-01'),
	(2, 'SRID=4326;[POINT(135 0)@1970-01-01 00:00:00, POINT(-135 0)@1970-01-01 00:01:40]'),
	(3, 'SRID=4326;POINT(0 90)@1970-01-01');
SELECT properties->'id', properties->>'times', parts
FROM pg_temp.features(track_tile('globe', 0, 0, 0, with_steps => true)) ORDER BY 1;
SELECT x, properties - 'speed', parts FROM generate_series(0, 3) AS x, pg_temp.features(track_tile('globe', 2, x, 1))
WHERE properties->>'id' = '2';

-- Seeded walks of up to 400 fixes, with gaps and long jumps, around the antimeridian.
SELECT setseed(0.25);
CREATE TABLE walks AS
SELECT id, trajectory_agg(point(x - 360 * floor((x + 180) / 360), greatest(least(y, 89), -89)), to_timestamp(t), 4326, '95 s') AS track
FROM (SELECT id, 180 + sum(dx) OVER w AS x, 55 + sum(dy) OVER w AS y, sum(dt) OVER w AS t
	  FROM (SELECT id, i, (random() - 0.5) * reach AS dx, (random() - 0.5) * reach AS dy, 1 + floor(random() * 100) AS dt
			FROM generate_series(1, 60) AS id, generate_series(1, CASE WHEN id % 6 = 0 THEN 400 ELSE id % 20 END + 1) AS i,
				 LATERAL (SELECT CASE WHEN i = 1 OR (id + i) % 97 = 0 THEN 40 ELSE 1.5 END) AS r (reach)) AS steps
	  WINDOW w AS (PARTITION BY id ORDER BY i)) AS fixes
GROUP BY id;

CREATE FUNCTION pg_temp.place(z int, x float8, y float8) RETURNS point
RETURN point(x / 2 ^ z * 360 - 180, degrees(atan(sinh(pi() * (1 - 2 * y / 2 ^ z)))));
CREATE FUNCTION pg_temp.unit(z int, x int, y int, place point) RETURNS point
RETURN point((place[0] + 180) / 360 * 2 ^ z - x, (1 - asinh(tand(place[1])) / pi()) / 2 * 2 ^ z - y) * point(4096, 0);

CREATE TABLE asked AS
SELECT DISTINCT z, floor(u[0] / 4096)::int AS x, floor(u[1] / 4096)::int AS y,
	   CASE WHEN id % 4 = 0 THEN tstzrange(at - '200 s'::interval, at + '300 s') ELSE '(,)' END AS during
FROM walks, LATERAL (SELECT id % 9, lower(lifetime(track))) AS a (z, at), pg_temp.unit(z, 0, 0, position_at(track, at)) AS u
WHERE id % 2 = 0;
ALTER TABLE asked ADD tile bytea;
UPDATE asked SET tile = track_tile('walks', z, x, y, during);
CREATE TABLE shown AS SELECT z, x, y, during, (properties->>'id')::int AS id, parts FROM asked, pg_temp.features(tile);

-- A tile has exactly the tracks that && finds in it and its margin.
SELECT count(*) FILTER (WHERE shown.id IS NULL OR found.id IS NULL) AS disagreements, count(*) > 300 AS exercised
FROM shown FULL JOIN (
	SELECT z, x, y, during, id FROM asked JOIN walks
	ON track && stwindow(box(pg_temp.place(z, greatest(x - 1 / 64.0, 0), y - 1 / 64.0),
							 pg_temp.place(z, least(x + 65 / 64.0, 2 ^ z), y + 65 / 64.0)), during)) AS found
USING (z, x, y, during, id);

-- Wherever a track is at a time, its feature is within 6 units: half a pixel, a bend and rounding.
SELECT max(coalesce(off, 'Infinity')) <= 6, count(*) > 3000 AS exercised
FROM (SELECT (SELECT min(CASE npoints(part) WHEN 1 THEN u <-> trim(part::text, '[]')::point ELSE u <-> part END)
			  FROM shown, unnest(parts) AS part
			  WHERE (shown.z, shown.x, shown.y, shown.during, shown.id) = (a.z, a.x, a.y, a.during, walks.id)) AS off
	  FROM asked AS a, walks, generate_series(0, 29) AS i,
		   LATERAL (SELECT lower(lifetime(track)) + (upper(lifetime(track)) - lower(lifetime(track))) * i / 29.3) AS t (at),
		   pg_temp.unit(z, x, y, position_at(track, at)) AS u
	  WHERE at <@ during AND u <@ box '(0,0),(4096,4096)') AS probes;

-- The index changes no byte.
CREATE INDEX ON walks USING mvrtree (track);
SET enable_seqscan = off;
SELECT count(*) FILTER (WHERE tile <> track_tile('walks', z, x, y, during)), pg_stat_get_xact_numscans('walks_track_idx'::regclass) > 0
FROM asked;
RESET enable_seqscan;

-- An exact density counts in each of its 16 by 16 cells what && finds there.
SELECT count(*) FILTER (WHERE coalesce(tracks, 0) <> found) AS disagreements, bool_or(estimated), sum(found) > 100 AS exercised
FROM (SELECT box(point(i, j), point(i + 1, j + 1)) * point(256, 0) AS cell,
			 (SELECT count(*) FROM walks WHERE track && stwindow(box(pg_temp.place(7, i, 32 + j), pg_temp.place(7, i + 1, 33 + j)))) AS found
	  FROM generate_series(0, 15) AS i, generate_series(0, 15) AS j) AS cells
LEFT JOIN (SELECT box(polygon(pclose(parts[1]))) AS square, (properties->'tracks')::int AS tracks, (properties->'estimated')::bool AS estimated
		   FROM pg_temp.features(track_tile('walks', 3, 0, 2, density => true, max_bytes => 10000))) AS counted ON cell ~= square;

-- No tile passes its limit. Lines get coarser first, and then give way to density.
SELECT share, length(tile) <= max_bytes, (SELECT string_agg(DISTINCT layer, ' ') FROM pg_temp.features(tile))
FROM unnest('{1.1,0.95,0.3}'::float8[]) AS share, CAST(share * length(track_tile('walks', 3, 0, 2)) AS int) AS max_bytes,
	 track_tile('walks', 3, 0, 2, max_bytes => max_bytes) AS tile;

-- 240,000 tracks, a tenth, two, three and four tenths of them in four places, sorted by place.
CREATE TABLE crowd WITH (autovacuum_enabled = off) AS
SELECT id, trajectory(ARRAY[point(500 + 1024 * width_bucket(id, '{24000,72000,144000}'::int[]), 100)], ARRAY[to_timestamp(id)]) AS track
FROM generate_series(0, 239999) AS id;
CREATE VIEW crowd_view AS TABLE crowd;
CREATE FUNCTION pg_temp.tenths(tile bytea) RETURNS text
RETURN (SELECT min(layer) || ' ' || string_agg(round((properties->'tracks')::numeric / 24000, 0) || ':' ||
			   (abs((properties->'tracks')::numeric / 24000 - round((properties->'tracks')::numeric / 24000)) < 0.25), ' ')
			   || ' estimated: ' || bool_and((properties->'estimated')::bool) FROM pg_temp.features(tile));

-- Estimates are near, whether rows are found and then sampled, or sampled by page or by row first.
SELECT pg_temp.tenths(track_tile('crowd', 0, 0, 0, :grid));
ALTER TABLE crowd ALTER id SET STATISTICS 800; -- every row is read, so nothing is left to chance
ANALYZE crowd;
SELECT pg_temp.tenths(track_tile(source, 0, 0, 0, :grid)) FROM unnest('{crowd,crowd_view}'::regclass[]) AS source;

-- Statistics that promise a crowd do not cost the few tracks that are there their lines.
DELETE FROM crowd WHERE id % 24000 <> 0;
SELECT layer, count(*) FROM pg_temp.features(track_tile('crowd', 0, 0, 0, :grid)) GROUP BY 1;

-- Any names, domains and partitions.
CREATE DOMAIN route AS trajectory;
CREATE TABLE "Odd ""one""" ("Ship's name" text, planned route, "Sailed" trajectory) PARTITION BY LIST ("Ship's name");
CREATE TABLE odd_rest PARTITION OF "Odd ""one""" DEFAULT;
INSERT INTO odd_rest VALUES ('Ærø <b>', 'POINT(1 96)@2026-01-05', 'POINT(2 96)@2026-01-05');
SELECT properties->>'id', parts FROM unnest('{planned,Sailed}'::text[]) AS name,
	 pg_temp.features(track_tile('"Odd ""one"""', 0, 0, 0, id_column => 'Ship''s name', track_column => name, :grid));

-- The caller's privileges and policies hold, for lines and for density.
CREATE ROLE regress_tile_reader;
SET ROLE regress_tile_reader;
SELECT pg_temp.refusal($$SELECT track_tile('drawn', 0, 0, 0)$$);
RESET ROLE;
GRANT SELECT ON drawn TO regress_tile_reader;
ALTER TABLE drawn ENABLE ROW LEVEL SECURITY;
CREATE POLICY only_lone ON drawn USING (id = 'lone');
SET ROLE regress_tile_reader;
SELECT properties FROM unnest('{f,t}'::bool[]) AS dense, pg_temp.features(track_tile('drawn', 0, 0, 0, density => dense, :grid));
RESET ROLE;

INSERT INTO globe VALUES (4, 'POINT(1 1)@1970-01-01');
SELECT pg_temp.refusal('SELECT track_tile(' || arguments || ')') FROM (VALUES
	($$'drawn', 31, 0, 0$$), ($$'drawn', 2, 4, 0$$), ($$'drawn', 2, 0, -1$$),
	($$'drawn', 0, 0, 0, max_bytes => 10$$), ($$'drawn', 0, 0, 0, bounds => '(0,0),(0,1)'$$),
	($$'drawn', 0, 0, 0, id_column => 'name'$$), ($$'drawn', 0, 0, 0, track_column => 'id'$$),
	($$'asked', 0, 0, 0$$), ($$'odd_rest', 0, 0, 0$$), ($$'walks_track_idx', 0, 0, 0$$), ($$'globe', 0, 0, 0$$)) AS calls (arguments);

DROP VIEW straight, valued, crowd_view;
DROP TABLE drawn, globe, walks, asked, shown, crowd, "Odd ""one""";
DROP DOMAIN route;
DROP ROLE regress_tile_reader;
