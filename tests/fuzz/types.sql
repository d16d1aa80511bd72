-- The targets for each type's text and binary input.

CREATE TABLE tracks AS SELECT unnest(ARRAY[
    'POINT(1 2)@2026-01-05 08:00:00+00',
    '[POINT(0 0)@2026-01-05 08:00Z, POINT(3 4)@2026-01-05 08:05Z, POINT(3 4)@2026-01-05 08:20Z, POINT(0.5 0.25)@2026-01-05 08:30:00.5Z]',
    'SRID=4326;{[POINT(179 2)@2026-01-05 08:00Z, POINT(-179 4)@2026-01-05 09:00Z], [POINT(5 89)@2026-01-05 10:00Z]}',
    'SRID=4326;[POINT(1 2)@2026-01-05 08:00Z, POINT(1.001 2.002)@2026-01-05 08:01Z, POINT(3 4)@2026-01-05 09:00Z]',
    '[POINT Z (0 0 10)@2026-01-05 08:00Z, POINT Z (3 4 -0.5)@2026-01-05 08:05Z]',
    'VERSION=2;VALUES("cog" angle,"gear" hold,"sog" linear,"status" label);{[POINT(0 0)(350,1,2.5,"a")@2026-01-05 08:00Z, POINT(3 4)(10,NULL,0.1,"a")@2026-01-05 08:05Z, POINT(3 5)(10,2,NULL,"")@2026-01-05 08:06Z], [POINT(1 1)(NULL,2,7,NULL)@2026-01-05 09:00Z]}',
    '[BOX(0 0,2 1)@2026-01-05 08:00Z, BOX(5 5,6 8)@2026-01-05 08:10Z]',
    '[0101000000000000000000F03F0000000000000040@2026-01-05 08:00Z, POINT(1e-7 0.30000000000000004)@2026-01-05 09:00+00:30]',
    '0101000020E6100000000000000000F03F0000000000000040@0044-03-15 12:00Z BC']) AS seed;

CREATE TABLE motions AS SELECT unnest(ARRAY[
    'POINT(1 2)@2026-01-05 08:00:00+00 VELOCITY(3 4)',
    'BOX(1 2,3 4)@2026-01-05 08:00:00+00 VELOCITY(1 0,-1 0.5)',
    'SRID=4326;POINT(179 60)@2026-01-05 08:00:00+00 VELOCITY(10 -2)',
    'SRID=4326;BOX(1 2,3 4)@2026-01-05 08:00:00+00 VELOCITY(-1 0,1 0)']) AS seed;

CREATE TABLE windows AS SELECT unnest(ARRAY[
    'EVERYWHERE DURING [2026-01-05 08:00Z,)',
    'VERSION=1; BOX(1 2,3 4) AT 2026-01-05 08:03Z',
    'BOX(170 -5,190 5)',
    'WITHIN 2 OF POLYGON((0 0,4 0,0 4)) WHERE VALUE("sog",1,NULL) AND LABEL("status","a","b") AND FRESH(60)',
    'SRID=4326;WITHIN 500 OF MOVING BOX(1 2,1 2)@2026-01-05 08:00Z PER SECOND(1e-4 0,1e-4 0) WHERE SPEED(0,9) AT 2026-01-05 08:03Z',
    'SRID=0;WITHIN 5 OF ([POINT Z (1 2 3)@2026-01-05 08:00Z, POINT Z (3 4 5)@2026-01-05 09:00Z]) WHERE DIFFERENCE("altitude",1)',
    'CIRCLE(1 2,5) DURING (2026-01-05 08:00Z, 2026-01-05 09:00Z]',
    'MULTIPOLYGON(((0 0,9 0,0 9),(1 1,2 1,1 2)),((20 0,29 0,20 9)))',
    'GEOMETRYCOLLECTION(POINT EMPTY,MULTIPOINT(1 2,(3 4)),LINESTRING(0 0,1 1,5 2))',
    'SRID=0;MOVING BOX(0 0,1 1)@2026-01-05 08:00Z PER SECOND(1 0,2 -1)',
    'SRID=4326;WITHIN 5 OF ([POINT(1 2)@2026-01-05 08:00Z, POINT(3 4)@2026-01-05 09:00Z])']) AS seed;

ALTER TABLE tracks ADD t trajectory;
ALTER TABLE motions ADD m motion;
ALTER TABLE windows ADD w stwindow;
UPDATE tracks SET t = seed::trajectory;
UPDATE motions SET m = seed::motion;
UPDATE windows SET w = seed::stwindow;
CREATE VIEW plain_windows AS SELECT w FROM windows WHERE seed !~ 'SRID';

CREATE TABLE roads (id, source, target, cost, reverse_cost, path) AS
VALUES (1, 1, 2, 10, 10, path '[(0,0),(10,0)]'), (2, 2, 3, 12, -1, '[(10,0),(11,5),(10,12)]'),
       (3, 3, 1, 16, 20, '[(10,12),(0,0)]');
CREATE TABLE networks AS SELECT srid, road_network('TABLE roads', srid) AS network FROM unnest('{0,4326}'::integer[]) AS srid;

SELECT add_type('trajectory', ARRAY[
    'SELECT num_fixes($1) = (SELECT count(*) FROM fixes($1))',
    'SELECT fixes_with_values($1), drop_values($1)',
    'SELECT readings($1, name), split_at_changes($1, name) FROM value_names($1)',
    $$SELECT value_summary($1, name), value_at($1, name, lower(lifetime($1))) FROM value_names($1) WHERE interpolation <> 'label'$$,
    'SELECT length($1), box($1), last_motion($1), trajectory_hash($1)',
    'SELECT position_at($1, at), speed_at($1, at), heading_at($1, at) FROM upper(lifetime($1)) AS at',
    'SELECT $1 <-> w, $1 && w, when_inside($1, w), clip($1, w) FROM plain_windows',
    'SELECT $1 && stwindow($1, 1)',
    'SELECT closest_approach($1, t), meetings($1, t, 2), overtakes($1, t, 2) FROM tracks WHERE srid(t) = srid($1)',
    'SELECT $1 <~> t, hausdorff_distance($1, t), dtw_distance($1, t) FROM tracks WHERE srid(t) = srid($1)',
    'SELECT simplify($1, 0.5), remove_outliers($1, 1), merge($1, $1)',
    $$SELECT stops($1, 1, '1 min'), trips($1, 1, 2), split_at_gaps($1, '6 min')$$,
    $$SELECT split_boxes($1, 3), split_boxes($1, 2, 'optimal')$$,
    $$SELECT speeding($1, 1), u_turns($1, '1 hour'), wrong_way($1, '{N}')$$,
    'SELECT roads_travelled($1, network, 1), snap_to_roads($1, network, 1) FROM networks WHERE srid = srid($1)',
    $$SELECT steps($1), legs($1), split_by_length($1, length($1) / 3), split_at_stops($1, 1, '1 min')$$,
    'SELECT split_every($1, (upper(l) - lower(l)) / 3) FROM lifetime($1) AS l',
    $$SELECT thin($1, '2 min', 1), smooth_track($1, 1), shift_time($1, '1 day'), remove_outliers($1, 1, true, true)$$,
    $$SELECT insert_fix($1, point '(1,1)', '2026-01-05 08:02Z', NULL, 'sog', 1), clip_out($1, tstzrange '[2026-01-05 08:01Z,2026-01-05 08:02Z]')$$,
    $$SELECT set_interpolation($1, name, 'angle'), simplify($1, 1, name, 1), $1 && where_value(stwindow($1, 1), name, 0, 5)
      FROM value_names($1) WHERE interpolation <> 'label'$$,
    $$SELECT merge_agg(t), extent_agg(t) FROM (SELECT $1 UNION ALL SELECT t FROM tracks WHERE seed ~ 'VALUES') AS two (t)$$,
    'SELECT as_trip($1), trajectory_from_mfjson(as_mfjson_feature($1), NULL, true)',
    'SELECT as_geojson($1), trajectory_from_mfjson(as_mfjson($1))'],
    (SELECT array_agg(seed) FROM tracks));

SELECT add_type('motion', ARRAY[
    'SELECT velocity($1), reported_at($1), motion_hash($1)',
    $$SELECT position_at($1, '2026-01-06'), box_at($1, '2026-01-06')$$,
    'SELECT $1 <-> w, $1 && w, when_inside($1, w) FROM plain_windows',
    'SELECT closest_approach($1, m), m <-> stwindow($1) FROM motions WHERE srid(m) = srid($1)',
    'SELECT t <-> stwindow($1), $1 <-> stwindow(t, 1) FROM tracks WHERE srid(t) = srid($1)',
    'SELECT csth_agg(m, 2)::text::csth FROM (SELECT m FROM motions WHERE srid(m) = srid($1) UNION ALL SELECT $1) AS few'],
    (SELECT array_agg(seed) FROM motions));

CREATE TABLE histograms AS
SELECT csth_agg(motion(point(i % 7, i % 5), point(i % 3, -i % 2), '2026-01-05 08:00Z', srid), 3) AS h, srid
FROM generate_series(1, 12) AS i, unnest('{0,4326}'::integer[]) AS srid GROUP BY srid ORDER BY srid;

SELECT add_type('stwindow', ARRAY['SELECT $1::text'] || ARRAY(
    SELECT format(use, srid) FROM unnest('{0,4326}'::integer[]) AS srid, unnest(ARRAY[
        'SELECT t && $1, t <-> $1, when_inside(t, $1), clip(t, $1), clip_out(t, $1) FROM tracks WHERE srid(t) = %s',
        'SELECT m && $1, m <-> $1, when_inside(m, $1) FROM motions WHERE srid(m) = %s',
        'SELECT csth_estimate(h, $1) BETWEEN 0 AND 12.001 FROM histograms WHERE srid = %s']) AS use),
    (SELECT array_agg(seed) FROM windows));

SELECT add_type('csth', ARRAY[
    'SELECT csth_drift($1), csth_buckets($1)',
    $$SELECT bool_and(csth_estimate($1, w) < 'Infinity') FROM plain_windows$$,
    'SELECT csth_insert($1, m), csth_delete($1, m) FROM motions WHERE srid(m) = 0',
    'SELECT csth_insert($1, m), csth_delete($1, m) FROM motions WHERE srid(m) = 4326'],
    (SELECT array_agg(h::text) FROM histograms));

CREATE TABLE places AS
SELECT i AS id, (ARRAY['fuel', 'food'])[i % 2 + 1] AS category, point(i * 7 % 11, i * 5 % 13) AS location
FROM generate_series(1, 24) AS i;

SELECT add_type('route_plan', ARRAY[
    'SELECT route_plan_stops($1)',
    $$SELECT optimal_route($1, point(i * 3, 12 - i * 4)) FROM generate_series(0, 3) AS i$$,
    $$SELECT optimal_route($1, point '(4,4)', 1)$$,
    $$SELECT route_cells($1, box '(0,0),(12,12)')$$],
    (SELECT array_agg(plan::text) FROM (VALUES
        (route_plan('TABLE places', '{fuel,food}')),
        (route_plan('TABLE places LIMIT 4', '{fuel}', 'manhattan', point '(1,1)')),
        (route_plan('TABLE places LIMIT 6', '{food,fuel}', 'geographic')),
        (route_plan('TABLE places LIMIT 4', '{fuel,food}', roads_sql => 'TABLE roads')),
        (route_plan('TABLE places LIMIT 4', '{food}', max_distance => 9, roads_sql => 'TABLE roads'))) AS plans (plan)));

SELECT add_type('road_network', ARRAY[
    'SELECT $1::text',
    'SELECT roads_travelled(t, $1, 1), snap_to_roads(t, $1, 1) FROM tracks WHERE srid(t) = 0',
    'SELECT roads_travelled(t, $1, 1e5), snap_to_roads(t, $1, 1e5) FROM tracks WHERE srid(t) = 4326'],
    ARRAY[road_network('TABLE roads')::text, road_network('TABLE roads', 4326)::text]);

-- A mutant of a sealed value fails at its digest. These targets mutate the body, and then seal it.
INSERT INTO targets (name, type, is_text, uses, seeds)
SELECT type || '_body', 'bytea', false,
       ARRAY(SELECT replace(unnest(uses), '$1', format($$encode('\x00000001' || sha256($1) || $1, 'hex')::%s$$, type))),
       ARRAY(SELECT substr(unnest(seeds), 37))
FROM targets WHERE name IN ('route_plan_binary', 'road_network_binary') ORDER BY name;

CREATE TABLE formulas AS SELECT unnest(ARRAY[
    $$once(S(x, 'port') and once(S(x, 'depot')))$$,
    $$previous(S(x, _)) and (not S(x, _)) or S(x, 42)$$,
    $$not S(x, _) since_max S(x, _)$$,
    $$(true since S(x, 'it''s')) and not S(x, x)$$,
    $$once(distinct(exists z (S(x, z) and S(y, z) and x <> y)))$$,
    $$S(x, y) and x = z$$,
    $$exists t, u (S@t(x, 'depot') and S@u(x, 'port') and t < u)$$]) AS seed;

SELECT add_type('synopsis', ARRAY[
    'SELECT synopsis_answer($1), synopsis_formula($1), synopsis_steps($1)',
    $$SELECT synopsis_answer(synopsis_step(synopsis_step($1, '{{a,port},{b,depot}}'), '{}'))$$,
    $$SELECT synopsis_extend($1, ARRAY[synopsis_steps($1) + 3], '{{a,port}}')$$],
    (SELECT array_agg(synopsis_step(synopsis_step(synopsis(seed), '{{a,depot},{b,depot},{b,it''s}}'), '{{a,port}}')::text)
     FROM formulas));

SELECT add_type('grid_layout', ARRAY[
    'SELECT grid_shape($1), grid_layout_hash($1)',
    'SELECT grid_address($1, grid_index($1, 11)) = 11',
    'SELECT grid_index($1, grid_address($1, last)) = last FROM (SELECT array_agg(n - 1) FROM unnest(grid_shape($1)) AS n) AS cell (last)',
    'SELECT grid_extend($1, 1, 1000)'],
    ARRAY['{12}', '{4,3,1} EXTEND(3,2) EXTEND(2,1)', '{1000,1000,2,2} EXTEND(1,70000) EXTEND(4,1) EXTEND(1,1)']);
