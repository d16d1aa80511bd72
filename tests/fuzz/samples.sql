-- Ordinary and awkward arguments for every function of the extension, and the tables that they name.

CREATE TABLE things AS
SELECT i AS id, i % 3 AS object_id, i AS trip_id, i % 2 AS item, (ARRAY['fuel', 'food'])[i % 2 + 1] AS category,
       point(i, i * i % 7) AS location, point(1, 0) AS velocity, at, i AS phase,
       tstzrange(at, at + '1 min') AS during, i AS source, i + 1 AS target, 1.0::float8 AS cost,
       popen(path(polygon(box(point(i, i % 3), point(i + 1, (i + 1) % 3))))) AS path,
       trajectory(ARRAY[point(i, 0), point(i, 5), point(9, 9)], ARRAY[at, at + '5 min', at + '9 min']) AS track
FROM generate_series(1, 6) AS i, LATERAL (SELECT timestamptz '2026-01-05 08:00Z' + i * interval '1 min') AS t (at);

CREATE TABLE indexed AS SELECT track, last_motion(track) AS motion FROM things;
CREATE INDEX indexed_mvrtree ON indexed USING mvrtree (track);
CREATE INDEX indexed_pratree ON indexed USING pratree (motion);
CREATE INDEX things_btree ON things (id);
SELECT FROM create_grid('grid', '{4,4,4}', '{2,2,2}'), create_road_tracker('tracker', 'TABLE things');
SELECT FROM create_grid('heat', '{1,1,1}', '{2,2,2}'),
            add_to_density('heat', 'TABLE things', '(0,0)', '2026-01-05 08:00Z', 0.5, '1 min');
SELECT FROM grid_write('grid', '{0,0,0}', '{{{1,2}}}'), report_positions('tracker', 'TABLE things');
CREATE TABLE fed_from AS SELECT id, at, location FROM things;
SELECT FROM create_archive('feed', columns => '{"sog": "linear", "kind": "label"}');
INSERT INTO feed_reports SELECT object_id, at, location, cost, category FROM things;
SELECT FROM create_archive('uuids', 'uuid');
INSERT INTO uuids_reports SELECT md5('')::uuid, at, location FROM things;
SELECT FROM watch_zones('feed', 'watched', $$SELECT 1 AS zone, stwindow 'BOX(0 0,3 3)' AS area$$);

-- A sample suits the arguments of its type whose "function.argument(types)" matches its place.
-- Of the ordinary ones, that with the longest place is taken.
CREATE TABLE samples (id serial, type regtype, place text, is_ordinary boolean, value text);

CREATE FUNCTION ordinary(type regtype, place text, value text) RETURNS void
BEGIN ATOMIC
    INSERT INTO samples VALUES (DEFAULT, type, place, true, value);
END;

CREATE FUNCTION awkward(type regtype, place text, VARIADIC list text[]) RETURNS void
BEGIN ATOMIC
    INSERT INTO samples (type, place, is_ordinary, value) SELECT type, place, false, unnest(list);
END;

-- PostgreSQL's own types

SELECT ordinary('boolean', '', 'false');
SELECT awkward('boolean', '', 'true');
SELECT ordinary('integer', '', '2');
SELECT ordinary('integer', 'srid', '0');
SELECT ordinary('integer', 'axis|skip', '1');
SELECT ordinary('integer', 'sharable.*\.min_length', '1');
SELECT awkward('integer', '', '0', '1', '-1', '4326', '2147483647', '-2147483648');
SELECT ordinary('bigint', '', '10');
SELECT ordinary('bigint', 'max_patterns', '1000');
SELECT ordinary('bigint', '(archive_track|forget_id)\.id', '1');
SELECT awkward('bigint', '', '0', '-1', '4294967296', '9223372036854775807', '-9223372036854775808');
SELECT ordinary('float8', '', '0.5');
SELECT ordinary('float8', '^(stops|encounters.*)\.radius|sharable_routes\.cell_size', '5');
SELECT awkward('float8', '', '0', '-0', '-1', '5e-324', '1e-100', '1e18', '1e100', '1.7e308', '-1.7e308', 'NaN', 'Infinity', '-Infinity');
SELECT ordinary('timestamptz', '', '2026-01-05 08:10Z');
SELECT ordinary('timestamptz', 'append_fix', '2026-01-05 08:30Z');
SELECT ordinary('timestamptz', 'add_to_density', '2026-01-05 08:00Z');
SELECT awkward('timestamptz', '', 'infinity', '-infinity', '2026-01-05 08:00Z', '4714-11-24 00:00Z BC', '294276-12-31 23:59:59.999999Z');
SELECT ordinary('timestamp', '', '2026-01-05 08:00');
SELECT awkward('timestamp', '', 'infinity', '-infinity', '4714-11-24 BC', '294276-12-31 23:59:59.999999');
SELECT ordinary('date', '', '2026-01-05');
SELECT awkward('date', '', 'infinity', '-infinity', '4714-11-24 BC', '294277-01-01', '5874897-12-31');
SELECT ordinary('interval', '', '1 min');
SELECT ordinary('interval', 'sharable_routes', '1 hour');
SELECT awkward('interval', '', '0', '-1 s', '1 microsecond', '1 month -30 days', '178000000 years', '-178000000 years', '2147483647 days', '9223372036854775807 microseconds');
SELECT ordinary('tstzrange', '', '[2026-01-05 08:00Z,2026-01-05 09:00Z]');
SELECT ordinary('tstzrange', 'clip_out', '[2026-01-05 08:01Z,2026-01-05 08:02Z]');
SELECT awkward('tstzrange', '', 'empty', '(,)', '[-infinity,infinity]', '[infinity,infinity]', '(,-infinity]', '(2026-01-05 08:01Z,2026-01-05 08:01:00.000001Z)', '(294276-12-31 23:59:59.999999Z,)', '(,4714-11-24 00:00Z BC)');
SELECT ordinary('tstzmultirange', '', '{[2026-01-05 08:01Z,2026-01-05 08:02Z]}');
SELECT awkward('tstzmultirange', '', VARIADIC ARRAY(SELECT multirange(value::tstzrange)::text FROM samples WHERE type = 'tstzrange'::regtype ORDER BY id));

CREATE VIEW corners AS SELECT unnest('{"(0,0)","(-180,-90)","(5e-324,5e-324)","(1e100,-1e100)","(-1.7e308,1.7e308)","(NaN,1)","(1,Infinity)","(-Infinity,-Infinity)"}'::text[]) AS p;
SELECT ordinary('point', '', '(1,0.5)');
SELECT ordinary('point', 'add_to_density', '(0,0)');
SELECT ordinary('point', 'destination', '(7,1)');
SELECT awkward('point', '', VARIADIC ARRAY(TABLE corners));
SELECT ordinary('box', '', '(0,0),(10,10)');
SELECT awkward('box', '', VARIADIC ARRAY(SELECT p || ',(0,0)' FROM corners));
SELECT ordinary('circle', '', '<(1,1),5>');
SELECT awkward('circle', '', VARIADIC ARRAY(SELECT format('<%s,1>', p) FROM corners) || '{"<(0,0),0>","<(0,0),1e100>","<(0,0),NaN>","<(0,0),Infinity>"}');
SELECT ordinary('path', '', '[(0,0),(1,0),(1,1)]');
SELECT awkward('path', '', VARIADIC ARRAY(SELECT format('[(0,0),%s]', p) FROM corners) || '{"[(0,0)]","((0,0))","((0,0),(1,1))"}');
SELECT ordinary('polygon', '', '((0,0),(9,0),(0,9))');
SELECT awkward('polygon', '', VARIADIC ARRAY(SELECT format('((0,0),%s,(0,9))', p) FROM corners) || '{"((1,1))","((1,1),(1,1))"}');

SELECT ordinary('integer[]', '', '{1,1,1}');
SELECT ordinary('integer[]', 'grid_cells.low', '{0,0,0}');
SELECT ordinary('integer[]', 'grid_write.shape', '{1,1,2}');
SELECT awkward('integer[]', '', '{}', '{0,0,0}', '{1,NULL,1}', '{-1,-1,-1}', '{{1,1,1}}', '[2147483644:2147483646]={1,1,1}', '{2147483647,2147483647,2147483647}', '{-2147483648,0,0}', '{2147483647,1,1}', array_fill(1, '{100}')::text);
SELECT ordinary('bigint[]', '', '{5}');
SELECT awkward('bigint[]', '', '{}', '{NULL}', '{0}', '{-1}', '{{5}}', '{9223372036854775807}', '{-9223372036854775808}');
SELECT ordinary('float8[]', '', '{1,2}');
SELECT ordinary('float8[]', 'grid_write.cells', '{{{1,2}}}');
SELECT awkward('float8[]', '', '{}', '{NULL,NULL}', '{NaN,1}', '{Infinity,-Infinity}', '{1.7e308,-1.7e308}', '{{{NULL,NaN}}}', '{{{{{{0}}}}}}');
SELECT ordinary('point[]', '', '{"(0,0)","(1,1)"}');
SELECT awkward('point[]', '', VARIADIC ARRAY(SELECT ARRAY[p, '(0,0)']::text FROM corners) || ARRAY['{}', '{NULL,"(0,0)"}', '{{"(0,0)","(1,1)"}}']);
SELECT ordinary('timestamptz[]', '', '{2026-01-05,2026-01-06}');
SELECT awkward('timestamptz[]', '', '{}', '{NULL,2026-01-05}', '{-infinity,infinity}', '{2026-01-05,2026-01-05}', '{"4714-11-24 00:00Z BC",294276-12-31}');
SELECT ordinary('text[]', '', '{{a}}');
SELECT ordinary('text[]', 'tuple\(', '{a}');
SELECT ordinary('text[]', 'value_columns', '{*}');
SELECT ordinary('text[]', 'where_label', '{a}');
SELECT ordinary('text[]', '\.names', '{sog}');
SELECT awkward('text[]', '\.names', '{sog,kind}', '{sog,sog}');
SELECT ordinary('text[]', 'allowed', '{N}');
SELECT ordinary('text[]', 'categories', '{fuel,food}');
SELECT awkward('text[]', '', '{}', '{NULL}', '{""}', '{{NULL}}', '{{{a}}}', '{fuel,fuel}', array_fill('fuel'::text, '{2000}')::text);

SELECT ordinary('cstring[]', '', '{4326}');
SELECT awkward('cstring[]', '', '{}', '{NULL}', '{""}', '{-1}', '{1,2}', '{{1}}', '{99999999999}');

SELECT ordinary('regclass', 'mvrtree', 'indexed_mvrtree');
SELECT ordinary('regclass', 'pratree', 'indexed_pratree');
SELECT ordinary('regclass', 'track_tile', 'things');
SELECT ordinary('integer', 'track_tile.max_bytes', '1000');
SELECT ordinary('integer', 'track_tile\.[xyz]\(', '0');
SELECT ordinary('text', 'track_tile.value', 'sog');
SELECT ordinary('text', 'track_tile.id_column', 'id');
SELECT ordinary('text', 'track_tile.track_column', 'track');
SELECT awkward('regclass', '', '0', '4294967295', 'things', 'corners', 'things_btree', 'indexed_mvrtree', 'indexed_pratree');
SELECT ordinary('jsonb', '', (SELECT as_mfjson(track)::text FROM things LIMIT 1));
SELECT ordinary('jsonb', '"any"', '{"sog": 1}');
SELECT awkward('jsonb', '', 'null', '{}', '[]', '0', '""', '{"type":"MovingPoint","coordinates":[[1e999,0]],"datetimes":[1e999]}', repeat('[', 1000) || repeat(']', 1000));
SELECT ordinary('bytea', '', E'id,time,x,y\n1,2026-01-05,1,2');
SELECT ordinary('bytea', 'read_boxes', '1,1,1,1,1,1');
SELECT ordinary('bytea', 'unpack_fixes', '\x0100020204040202');
SELECT awkward('bytea', '', '', '\x00', '\xfffe', '"', '<', '{', repeat(',', 100000), repeat('[', 100000));

SELECT ordinary('text', '', NULL);
SELECT ordinary('text', 'method|split\(', 'greedy');
SELECT ordinary('text', 'metric', 'euclidean');
SELECT ordinary('text', 'optimal_route.categories', '{fuel,food}');
SELECT ordinary('text', 'optimal_route.start', '(1,0.5)');
SELECT ordinary('text', '\.name\((traj|stw|bytea)|"any"', 'sog');
SELECT ordinary('text', '(where_label|label_at|tail_label|split_at_changes)\.name', 'kind');
SELECT awkward('text', '\.name\((traj|stw|bytea)|"any"', 'sog', 'kind', 'cog');
SELECT ordinary('text', '\.interpolation', 'hold');
SELECT awkward('text', '\.interpolation', 'angle', 'label');
SELECT ordinary('text', 'repeats', 'day');
SELECT ordinary('text', 'time_zone', 'UTC');
SELECT ordinary('text', 'period', '2026-01-05 08:00Z');
SELECT ordinary('text', 'formula', 'once(S(x))');
SELECT ordinary('text', 'matches_scene', 'A10E');
SELECT ordinary('text', '\.grid', 'grid');
SELECT ordinary('text', 'density_.*\.grid|add_to_density.grid\(text,text,bool', 'heat');
SELECT ordinary('text', '\.tracker|drop_road_tracker', 'tracker');
SELECT ordinary('text', 'create_.*name', 'fresh');
SELECT ordinary('text', '\.archive|drop_archive', 'feed');
SELECT ordinary('text', '(archive_track|forget_id)\.archive\(text,uuid', 'uuids');
SELECT ordinary('text', '(archive_track|forget_id)\.id', '1');
SELECT ordinary('text', 'archive.on_error', 'skip');
SELECT ordinary('text', 'watch_zones.name', 'watched');
SELECT ordinary('text', 'watch_zones.zones_sql', $$SELECT 1 AS zone, stwindow 'BOX(0 0,3 3)' AS area$$);
SELECT ordinary('text', 'follow_table.id_column', 'id');
SELECT ordinary('text', 'follow_table.time_column', 'at');
SELECT ordinary('text', 'follow_table.location', 'location');
SELECT ordinary('regclass', 'follow_table', 'fed_from');
SELECT ordinary('regtype', 'id_type', 'bigint');
SELECT ordinary('regtype', 'location_type', 'point');
SELECT awkward('regtype', '', '0', '4294967295', 'text', 'trajectory');
SELECT ordinary('jsonb', 'create_archive', '{"sog": "hold"}');
SELECT ordinary('uuid', '', md5(''));
SELECT ordinary('bytea', 'archive_tail', (SELECT tail::text FROM feed_objects WHERE id = 1));
SELECT awkward('bytea', 'archive_tail', VARIADIC ARRAY(
    SELECT set_byte(tail, n, 255)::text FROM feed_objects, generate_series(0, length(tail) - 1, 3) AS n WHERE id = 1));
SELECT ordinary('text', '_sql', 'TABLE things');
SELECT ordinary('character', '_sql', 'TABLE things');
SELECT ordinary('text', 'route.*roads_sql', NULL);
SELECT ordinary('text', 'route.*roads_sql.*double precision', 'TABLE things');
SELECT ordinary('float8', 'max_distance.*text.\]', '100');
SELECT ordinary('text', 'batches_sql', $$SELECT id, '\x0100020204040202'::pg_catalog.bytea AS batch FROM things WHERE cost IS NOT NULL$$);
SELECT ordinary('text', 'pieces_sql', $$SELECT E'id,time,x,y\n1,2026-01-05,1,2'::pg_catalog.bytea AS piece FROM things WHERE cost IS NOT NULL LIMIT 1$$);
SELECT awkward('text', '', '', ' ', '0', '-1', '99999999999', '''"%s\', 'a.b.c.d', 'things', repeat('é', 10000));
SELECT awkward('text', 'method|split\(', 'optimal', 'lookahead');
SELECT awkward('text', 'metric', 'manhattan', 'geographic');
SELECT awkward('text', 'repeats', 'hour', 'month');
SELECT awkward('text', '_sql', 'SELECT', 'TABLE things', 'TABLE things LIMIT 0', 'TABLE things LIMIT 1', 'TABLE things UNION ALL TABLE things', 'SELECT 1; SELECT 2', 'DELETE FROM things RETURNING *', 'COMMIT', 'SELECT NULL::bytea AS piece', $$SELECT ''::bytea AS piece$$);

-- The extension's types: the smallest, the largest, the longest and the fastest

SELECT ordinary('trajectory', '', 'VERSION=2;VALUES("kind" label,"sog" linear);[POINT(0 0)("a",1)@2026-01-05 08:00Z, POINT(3 4)("b",2)@2026-01-05 08:05Z, POINT(1 4)("b",4)@2026-01-05 08:20Z]');
SELECT ordinary('trajectory', 'direction_between\.b', 'POINT(9 9)@2026-01-05 08:10Z');
SELECT ordinary('trajectory', 'along_great_circles', 'SRID=4326;[POINT(0 60)@2026-01-05 08:00Z, POINT(0.1 60)@2026-01-05 08:05Z]');
SELECT ordinary('trajectory', '(append|insert)_fix.track\(trajectory,box', 'BOX(0 0,1 1)@2026-01-05 08:00Z');
SELECT awkward('trajectory', '', VARIADIC ARRAY(
    SELECT srid || track FROM unnest('{"",SRID=4326;}'::text[]) AS srid, unnest(ARRAY[
        'POINT(0 0)@2026-01-05 08:00Z',
        '{[POINT(0 90)@2026-01-05 08:00Z], [POINT(180 -90)@2026-01-05 08:00:00.000001Z]}',
        '[POINT(0 0)@2026-01-05 08:00Z, POINT(180 0)@2026-01-05 08:00:00.000001Z, POINT(0 90)@2026-01-05 08:00:00.000002Z]',
        '[POINT(0 0)@4714-11-24 00:00Z BC, POINT(5e-324 0)@294276-12-31 23:59:59.999999Z]',
        '[POINT(0 0)@4714-11-24 00:00Z BC, POINT(9 9)@2026-01-05 08:00Z, POINT(0 1)@294276-12-31 23:59:59.999999Z]',
        '[BOX(0 0,0 0)@2026-01-05 08:00Z, BOX(-80 -90,80 90)@2026-01-05 09:00Z]']) AS track) || ARRAY[
    '[POINT(-1e100 1e100)@2026-01-05 08:00Z, POINT(1e100 -1e100)@2026-01-05 08:00:00.000001Z, POINT(0 0)@2026-01-05 09:00Z]',
    '[BOX(-1e100 -1e100,1e100 1e100)@4714-11-24 00:00Z BC, BOX(0 0,0 0)@294276-12-31 23:59:59.999999Z]']);

-- Extreme readings; values of the other kinds, hardly ever read; as many and as long as can be.
SELECT awkward('trajectory', '',
    'VERSION=2;VALUES("cog" angle,"kind" label,"sog" linear);[POINT(0 0)(1e100,"",-1e100)@4714-11-24 00:00Z BC, POINT(9 9)(-1e100,NULL,1e100)@2026-01-05 08:10:00.000001Z, POINT(0 1)(5e-324,"a",5e-324)@294276-12-31 23:59:59.999999Z]',
    set_srid(trajectory 'VERSION=2;VALUES("kind" angle,"sog" label);{[POINT(179.999 0)(NULL,NULL)@2026-01-05 08:00Z, POINT(-179.999 0)(1,"a")@2026-01-05 08:10Z], [POINT(0 0)(NULL,NULL)@2026-01-05 08:11Z]}', 4326)::text,
    (SELECT trajectory_agg(location, at, 0, NULL, readings)::text
     FROM things, (SELECT jsonb_object_agg(lpad(n::text, 63, 'v'), CASE n WHEN 1 THEN to_jsonb(repeat('x', 255)) ELSE to_jsonb(n) END)
                   FROM generate_series(1, 64) AS n) AS many (readings) WHERE id <= 2));

SELECT ordinary('motion', '', 'POINT(1 2)@2026-01-05 08:00Z VELOCITY(0.5 0.25)');
SELECT awkward('motion', '',
    'POINT(0 0)@2026-01-05 08:00Z VELOCITY(0 0)',
    'POINT(0 0)@294276-12-31 23:59:59.999999Z VELOCITY(5e-324 -5e-324)',
    'POINT(1e100 -1e100)@4714-11-24 00:00Z BC VELOCITY(1e100 1e100)',
    'BOX(-1e100 -1e100,1e100 1e100)@2026-01-05 08:00Z VELOCITY(1e100 1e100,-1e100 -1e100)',
    'SRID=4326;POINT(0 0)@2026-01-05 08:00Z VELOCITY(0 0)',
    'SRID=4326;POINT(180 90)@2026-01-05 08:00Z VELOCITY(0 -10)',
    'SRID=4326;POINT(0 0)@4714-11-24 00:00Z BC VELOCITY(1e9 0)',
    'SRID=4326;BOX(-80 -80,80 80)@2026-01-05 08:00Z VELOCITY(10 1,-10 -1)');

SELECT ordinary('stwindow', '', 'BOX(0 0,5 5) DURING [2026-01-05 08:00Z,2026-01-05 09:00Z]');
SELECT ordinary('stwindow', 'clip_out', 'BOX(0 0,1 1)');
SELECT ordinary('stwindow', 'where_difference', (SELECT stwindow(value::trajectory, 1)::text FROM samples WHERE type = 'trajectory'::regtype AND is_ordinary AND place = ''));
SELECT awkward('stwindow', '', VARIADIC ARRAY[
    'EVERYWHERE', 'POLYGON EMPTY', 'POINT(0 0) DURING empty', 'POINT(0 90)', 'CIRCLE(0 0,0)', 'CIRCLE(0 0,1e100)',
    'BOX(-1e100 -1e100,1e100 1e100)', 'BOX(0 0,5e-324 5e-324) AT 294276-12-31 23:59:59.999999Z',
    'POLYGON((0 0,0 0,0 0))', 'POLYGON((-1e100 0,1e100 1,0 1e100))', 'LINESTRING(-180 -90,180 90)']
    || ARRAY(SELECT stwindow(value::motion)::text FROM samples WHERE type = 'motion'::regtype ORDER BY id)
    || ARRAY(SELECT stwindow(value::trajectory, 1)::text FROM samples WHERE type = 'trajectory'::regtype AND value ~ '4714|e100|180 0' AND value !~ 'BOX' ORDER BY id));

SELECT awkward('stwindow', '', VARIADIC ARRAY[
    where_value('EVERYWHERE', 'sog', -1e100, 1e100), where_value('EVERYWHERE', 'cog', 350, 10),
    where_label('CIRCLE(0 0,9)', 'kind', '', 'a'), where_speed('EVERYWHERE', 0, 0), where_speed('EVERYWHERE', 1e100, NULL),
    where_fresh('EVERYWHERE', '0'), where_fresh('POINT(0 0)', '9223372036854775807 microseconds'),
    stwindow(motion 'POINT(0 0)@4714-11-24 00:00Z BC VELOCITY(1 1)', 1e100), 'WITHIN 1e100 OF POLYGON((0 0,4 0,0 4))',
    (SELECT where_difference(stwindow(value::trajectory, 1), 'sog', 0) FROM samples WHERE type = 'trajectory'::regtype AND value ~ '"cog"')]::text[]);

SELECT ordinary('csth', '', (SELECT csth_agg(motion, 2)::text FROM indexed));
SELECT awkward('csth', '', VARIADIC ARRAY(
    SELECT csth_agg(value::motion, 2)::text FROM samples WHERE type = 'motion'::regtype GROUP BY srid(value::motion)
    UNION ALL SELECT csth_delete(csth_agg(motion, 1), (array_agg(motion))[1])::text FROM (TABLE indexed LIMIT 1) AS one));

SELECT ordinary('route_plan', '', route_plan('TABLE things', '{fuel,food}')::text);
SELECT awkward('route_plan', '',
    route_plan('TABLE things LIMIT 1', '{food}', 'manhattan', point '(1e100,-1e100)')::text,
    route_plan('TABLE things', '{fuel,food}', 'geographic', point '(180,90)')::text,
    route_plan('TABLE things', '{fuel,food}', roads_sql => 'TABLE things')::text);

SELECT ordinary('unknown', '', 'TABLE things');
SELECT ordinary('road_network', '', road_network('TABLE things')::text);
SELECT awkward('road_network', '', road_network('TABLE things', 4326)::text,
    road_network($$SELECT 1 AS id, 1 AS source, 1 AS target, 0 AS cost, 1e100 AS reverse_cost, unnest('{"[(0,0),(0,0)]","[(-1e100,1e100),(1e100,0)]"}'::path[]) AS path$$)::text);

SELECT ordinary('synopsis', '', synopsis_step(synopsis('once(S(x))'), '{{a}}')::text);
SELECT awkward('synopsis', '', synopsis('true')::text, synopsis('once(true)')::text,
    synopsis_extend(synopsis('once(S(x))'), '{9223372036854775806}', '{{a}}')::text);

SELECT ordinary('grid_layout', '', '{4,3,2} EXTEND(3,2)');
SELECT awkward('grid_layout', '', '{1}', '{2147483647,2147483647,2}', array_fill(1, '{16}')::text);

INSERT INTO samples (type, place, is_ordinary) SELECT DISTINCT type, '', false FROM samples;

-- Queries in which one column is awkward, in one row or in all of them.
SELECT awkward('text', '_sql', VARIADIC ARRAY(
    SELECT format('SELECT %s, CASE WHEN %s THEN %L::%s ELSE %5$I END AS %5$I FROM things',
                  (SELECT string_agg(attname, ', ' ORDER BY attnum) FROM pg_attribute
                   WHERE attrelid = a.attrelid AND attnum > 0 AND attnum <> a.attnum),
                  rows, value, type, attname)
    FROM pg_attribute AS a
    JOIN (SELECT id, type, value FROM samples WHERE NOT is_ordinary AND type <> 'text'::regtype
          UNION ALL VALUES (0, 'text'::regtype, NULL)) AS s
      ON type = replace(atttypid::regtype::text, 'integer', 'bigint')::regtype,
         unnest('{id = 2,true}'::text[]) AS rows
    WHERE attrelid = 'things'::regclass AND attnum > 0 ORDER BY attnum, id, value, rows));

SELECT awkward('text', place, VARIADIC ARRAY(
    SELECT format(query, value) FROM samples AS s WHERE s.type = q.type AND s.place = '' ORDER BY id))
FROM (VALUES ('zones_sql', 'stwindow'::regtype, 'SELECT 1 AS zone, %L::stwindow AS area'),
             ('zones_sql', 'jsonb', $$SELECT %L::jsonb AS zone, stwindow 'EVERYWHERE' AS area$$),
             ('batches_sql', 'bytea', 'SELECT 1 AS id, %L::bytea AS batch'),
             ('batches_sql', 'timestamptz', $$SELECT 1 AS id, %L::timestamptz AS period, '\x0100020204040202'::bytea AS batch$$),
             ('pieces_sql', 'bytea', 'SELECT %L::bytea AS piece')) AS q (place, type, query);
