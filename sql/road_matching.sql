-- A seeded town of 16 by 16 crooked blocks of 100, in which a fifth of the streets is missing.
CREATE FUNCTION pg_temp.chance(key text) RETURNS float8
	RETURN ('x' || left(md5(key), 7))::bit(28)::int / 2.0 ^ 28;
CREATE FUNCTION pg_temp.corner(town text, x int, y int, crooked float8) RETURNS point
	RETURN point(100 * x + crooked * pg_temp.chance(concat_ws(' ', town, 'x', x, y)),
				 100 * y + crooked * pg_temp.chance(concat_ws(' ', town, 'y', x, y)));
CREATE TEMP TABLE streets AS
SELECT town, row_number() OVER () AS id, x, y, east,
	   pg_temp.corner(town, x, y, crooked) AS a, pg_temp.corner(town, x + east, y + 1 - east, crooked) AS b
FROM (VALUES ('home', 60, 16), ('away', 60, 8), ('grid', 4, 5), ('other grid', 4, 5)) towns (town, crooked, size),
	 generate_series(0, size - 1) x, generate_series(0, size - 1) y, generate_series(0, 1) east
WHERE pg_temp.chance(concat_ws(' ', town, x, y, east)) > 0.2 OR (x * (1 - east) + y * east) % 3 = 0;
CREATE TEMP VIEW home AS SELECT *, lseg(a, b) AS path FROM streets WHERE town = 'home';

-- The streets that meet a condition, each end taken through an expression in p.
CREATE FUNCTION pg_temp.traced(expression text, condition text DEFAULT 'true', town text DEFAULT 'home')
	RETURNS text RETURN format('SELECT id, lseg((SELECT %1$s FROM (SELECT a p) _), (SELECT %1$s FROM (SELECT b p) _)) AS path
								FROM streets WHERE town = %3$L AND %2$s', expression, condition, town);
CREATE FUNCTION pg_temp.noisy(p point) RETURNS point
	RETURN p + point(4 * pg_temp.chance('x' || p) - 2, 4 * pg_temp.chance('y' || p) - 2);
CREATE FUNCTION pg_temp.rounded(transform float8[], digits int) RETURNS numeric[]
	RETURN ARRAY(SELECT trim_scale(round(v::numeric, digits)) FROM unnest(transform) v);

-- Unequal scales, a flipped y axis and a shift: x' = 4x - 40, y' = -y/2 + 2500. Every junction
-- matches, and there are as many as plain SQL counts.
SELECT pg_temp.rounded(transform, 6), rms_error < 1e-6 AS exact,
	   matched = ALL (ARRAY[unknown_junctions, known_junctions,
		   (SELECT count(*) FROM (SELECT FROM home, LATERAL (VALUES (a), (b)) ends (p)
								  GROUP BY p[0], p[1] HAVING count(*) > 2) _)]) AS all_matched
FROM match_road_networks(pg_temp.traced('point(p[0] / 4 + 10, 5000 - 2 * p[1])'), 'TABLE home', 1);

-- Scales a thousand times apart: {1000,0,0,1,0,0}.
SELECT pg_temp.rounded(transform, 4)
FROM match_road_networks(pg_temp.traced('point(p[0] / 1000, p[1])'), 'TABLE home', 1);

-- Multiplying by (3,4) turns and scales. Its inverse is {0.12,0.16,-0.16,0.12,0,0}, which is not
-- found without rotation.
SELECT rotation, pg_temp.rounded(transform, 6)
FROM (VALUES (true), (false)) _ (rotation),
	 match_road_networks(pg_temp.traced('p * point(3, 4)'), 'TABLE home', 1, rotation => rotation);

-- Without rotation, b and c are exactly 0 in spite of noise.
SELECT transform[2:3], pg_temp.rounded(ARRAY[transform[1], transform[4]], 2), rms_error BETWEEN 1 AND 2 AS noise
FROM match_road_networks(pg_temp.traced('pg_temp.noisy(p) * point(-2, 0)'), 'TABLE home', 5, rotation => false);

-- With noise and rotation, no pair is wrong and none is missing: a pair is right if the known
-- junction, traced, gives the unknown one.
SELECT name, count(*) FILTER (WHERE NOT unknown ~= pg_temp.noisy(known) * point(3, 4)) AS wrong,
	   count(*) = (SELECT count(*) FROM (SELECT FROM home, LATERAL (VALUES (a), (b)) ends (p)
										 WHERE id = ANY (traced) AND id = ANY (mapped)
										 GROUP BY p[0], p[1] HAVING count(*) > 2) _) AS complete,
	   max(error) <= 5 AS within_tolerance
FROM (SELECT array_agg(id) AS whole, array_agg(id) FILTER (WHERE id % 10 > 0) AS thinned,
			 array_agg(id) FILTER (WHERE x BETWEEN 9 AND 15 AND y BETWEEN 3 AND 9) AS part,
			 array_agg(id) FILTER (WHERE (x * (1 - east) + y * east) % 3 = 0) AS main
	  FROM home) ids,
	 LATERAL (VALUES ('streets missing', thinned, whole), ('a part', part, whole), ('a part is known', whole, part),
					 ('main roads', main, whole), ('main roads are known', whole, main)) cases (name, traced, mapped),
	 matched_junctions(pg_temp.traced('pg_temp.noisy(p) * point(3, 4)', format('id = ANY (%L)', traced)),
					   pg_temp.traced('p', format('id = ANY (%L)', mapped)), 5)
GROUP BY name, traced, mapped ORDER BY name;

-- Long roads that cross at inner vertices have the junctions of their pieces: 6 by 6 less 4 corners.
SELECT matched, pg_temp.rounded(transform, 6) FROM match_road_networks(
	$$SELECT i AS id, ('[' || string_agg(pg_temp.corner('', CASE WHEN east THEN j ELSE i END,
														CASE WHEN east THEN i ELSE j END, 60)::text, ',' ORDER BY j) || ']')::path
	  FROM generate_series(0, 5) i, generate_series(0, 5) j, (VALUES (true), (false)) _ (east) GROUP BY i, east$$,
	$$SELECT 1 AS id, lseg(pg_temp.corner('', x, y, 60), pg_temp.corner('', x + e, y + 1 - e, 60)) AS path
	  FROM generate_series(0, 5) x, generate_series(0, 5) y, generate_series(0, 1) e
	  WHERE x + e <= 5 AND y + 1 - e <= 5$$, 1);

-- Ends that miss by rounding meet by themselves; ends that miss by more need unknown_snap.
SELECT gap, snap, (SELECT matched = known_junctions
				   FROM match_road_networks(pg_temp.traced(format('p + point(id %% 7, id %% 5) * point(%s / 7.0, 0)', gap)),
											'TABLE home', 5, unknown_snap => snap)) IS TRUE AS all_matched
FROM (VALUES (0.01, NULL), (3, NULL), (3, 3)) _ (gap, snap);

-- The order of the rows, roads listed in both directions and NULL paths change nothing.
SELECT (SELECT m FROM match_road_networks(traced, 'TABLE home', 5) m) =
	   (SELECT m FROM match_road_networks(traced || ' ORDER BY id DESC',
		   'SELECT id, path FROM home UNION ALL SELECT id + 9999, lseg(b, a) FROM home UNION ALL SELECT 0, NULL', 5) m) AS same
FROM pg_temp.traced('pg_temp.noisy(p)') traced;

-- None of these gives a row.
SELECT name, (SELECT count(*) FROM match_road_networks(unknown, known, tolerance, fraction))
FROM (VALUES ('another town', pg_temp.traced('p', 'x < 8', 'away'), pg_temp.traced('p', 'x < 8'), 10, 0),
			 ('another grid', pg_temp.traced('p', town => 'grid'), pg_temp.traced('p', town => 'other grid'), 10, 0),
			 ('too little overlap', pg_temp.traced('p', 'x < 6 AND y < 8'), pg_temp.traced('p', 'x BETWEEN 2 AND 7 AND y < 8'), 1, 0.9),
			 ('too tight', pg_temp.traced('pg_temp.noisy(p)', 'x < 5'), pg_temp.traced('p', 'x < 5'), 0.01, 0.3),
			 ('no roads', 'TABLE home LIMIT 0', 'TABLE home', 1, 0.3),
			 ('one road', 'TABLE home', 'TABLE home LIMIT 1', 1, 0.3),
			 ('all on a line', pg_temp.traced('point(p[0], 0)'), 'TABLE home', 1, 0.3),
			 ('all at a point', pg_temp.traced('point(1, 1)'), 'TABLE home', 1, 0.3),
			 ('NULL', NULL, 'TABLE home', 1, 0.3)) _ (name, unknown, known, tolerance, fraction);

-- Extreme sizes still match.
SELECT scale, tolerance, matched = known_junctions AS all_matched
FROM (VALUES (1e90::float8, 1::float8), (1e-90, 1), (1, 1e300)) _ (scale, tolerance),
	 match_road_networks(pg_temp.traced(format('point(p[0] * %1$s, p[1] * %1$s)', scale), 'x < 6'),
						 pg_temp.traced('p', 'x < 6'), tolerance);

\set SHOW_CONTEXT never
SELECT match_road_networks('TABLE home', 'TABLE home', 0);
SELECT match_road_networks('TABLE home', 'TABLE home', 'NaN');
SELECT match_road_networks('TABLE home', 'TABLE home', 1, min_fraction => 2);
SELECT match_road_networks('TABLE home', 'TABLE home', 1, known_snap => -1);
SELECT match_road_networks('SELECT id FROM home', 'TABLE home', 1);
SELECT matched_junctions('TABLE home', $$SELECT 1 AS id, path '[(0,0),(NaN,1)]' AS path$$, 1);
