-- The targets for formulas, scenes, their patterns, and the well-known binary of geometries.

SELECT add_target('formula', 'text', ARRAY[
    'SELECT synopsis($1)',
    $$SELECT synopsis_answer(synopsis_extend(synopsis($1), '{1,1,2,5}', '{{a,depot},{b,depot},{a,port},{b,42}}'))$$,
    $$SELECT s::text::synopsis::text = s::text FROM synopsis_step(synopsis($1), '{{a,depot}}') AS s$$],
    (SELECT array_agg(seed) FROM formulas));

SELECT add_target('scene_pattern', 'text', ARRAY[
    $$SELECT FROM matches_scene('O110E&O21W&O37-&O1210NE', $1)$$,
    $$SELECT FROM matches_scene('', $1)$$,
    $$SELECT FROM matches_scene($1, 'A*E & ~B1W || O12 & C & ~*10*')$$],
    ARRAY['A*E & B1W', 'A1* && ~(A*N || A*S || A*-)', 'O12 & O1210* & ~**N || *10*',
          'CAI1(A10E & B & C7SW)', 'CAIsub.(A || ~B*E)', 'A10E&B10E&C7E', 'O110E&O21W&O1210NE']);

-- These read whatever their argument's send function gives, so bytea stands in for geometry.
CREATE FUNCTION wkb_trajectory(bytea) RETURNS trajectory
AS '$libdir/spatiotemporal', 'postgis_geometry_to_trajectory' LANGUAGE c STRICT;
CREATE FUNCTION wkb_window(bytea, tstzrange) RETURNS stwindow
AS '$libdir/spatiotemporal', 'postgis_window_during' LANGUAGE c STRICT;
CREATE FUNCTION wkb_geography_window(bytea, float8, tstzrange) RETURNS stwindow
AS '$libdir/spatiotemporal', 'postgis_geography_window_during' LANGUAGE c STRICT;
CREATE FUNCTION wkb_insert_fix(trajectory, bytea, timestamptz, interval) RETURNS trajectory
AS '$libdir/spatiotemporal', 'postgis_insert_fix' LANGUAGE c;
CREATE FUNCTION wkb_trajectory_along(bytea, bytea[], timestamptz[]) RETURNS trajectory
AS '$libdir/spatiotemporal', 'postgis_trajectory_along' LANGUAGE c STRICT;
CREATE FUNCTION wkb_with_vertices(trajectory, bytea) RETURNS trajectory
AS '$libdir/spatiotemporal', 'postgis_track_with_vertices' LANGUAGE c STRICT;
CREATE FUNCTION wkb_motion(bytea, point, timestamptz) RETURNS motion
AS '$libdir/spatiotemporal', 'postgis_motion_of_point' LANGUAGE c STRICT;

-- In network byte order: the type, a count or an SRID, and coordinates.
CREATE FUNCTION wkb(header integer[], coordinates float8[] DEFAULT '{}') RETURNS bytea
RETURN '\x00'::bytea || (SELECT string_agg(int4send(n), '') FROM unnest(header) AS n)
       || coalesce((SELECT string_agg(float8send(c), '') FROM unnest(coordinates) AS c), '');

INSERT INTO targets VALUES ('wkb', 'bytea', false, ARRAY[
    $$SELECT wkb_window($1, '(,)')$$,
    $$SELECT t <-> wkb_window($1, '(,)') FROM tracks$$,
    'SELECT wkb_trajectory($1)::text::trajectory',
    $$SELECT wkb_geography_window($1, 1, '(,)')$$,
    $$SELECT wkb_insert_fix(NULL, $1, '2026-01-05', NULL)$$,
    $$SELECT wkb_trajectory_along($1, ARRAY[wkb('{1}', '{0,0}'), wkb('{1}', '{3,4}')], '{2026-01-05,2026-01-06}')$$,
    $$SELECT wkb_with_vertices('[POINT(0 0)@2026-01-05, POINT(1 1)@2026-01-06]', $1)::text::trajectory$$,
    $$SELECT wkb_motion($1, point '(1,1)', '2026-01-05')$$],
    ARRAY['\x0101000020E6100000000000000000F03F0000000000000040',
          wkb('{3,1,4}', '{0,0, 9,0, 0,9, 0,0}'),
          wkb('{536870915,4326,1,4}', '{179,0, -179,0, 180,1, 179,0}'),
          wkb('{-2147483647}', '{1,2,3}'),
          wkb('{-1073741822,2}', '{0,0,5,1700000000, 3,4,6,1700000060}'),
          wkb('{1073741826,2}', '{0,0,1700000000, 3,4,1700000060}'),
          wkb('{1073741829,2}') || wkb('{1073741826,2}', '{0,0,1, 3,4,2}') || wkb('{1073741826,2}', '{5,5,3, 6,6,4}'),
          wkb('{7,2}') || wkb('{4,1}') || wkb('{1}', '{1,2}') || wkb('{6,1}') || wkb('{3,1,4}', '{0,0, 9,0, 0,9, 0,0}')]);
