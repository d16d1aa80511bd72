-- The samples for spatiotemporal_postgis.

SELECT ordinary('geometry', '', 'POINT(1 2)');
SELECT ordinary('geometry', '\.area', 'POLYGON((0 0,9 0,0 9,0 0))');
SELECT ordinary('geometry', '\.line|\.path|transform_track_result', 'LINESTRING M (0 0 1,3 4 2,1 4 3)');
SELECT awkward('geometry', '', VARIADIC ARRAY[
    'POINT EMPTY', 'GEOMETRYCOLLECTION EMPTY', 'POINT ZM (1 2 1e300 1e300)', 'POINT(1e308 -1e308)', 'POINT(NaN 1)',
    'SRID=4326;POINT(180 90)', 'SRID=4326;POLYGON((-1e9 -99,1e9 99,0 99,-1e9 -99))', 'POLYGON((0 0,0 0,0 0,0 0))',
    'LINESTRING M (0 0 -1e300,0 0 1e300,0 0 1e300)', 'MULTILINESTRING ZM (EMPTY,(0 0 NaN 1,1e100 5e-324 0 2))',
    'CIRCULARSTRING(0 0,1 1,2 0)', 'TIN(((0 0,0 1,1 0,0 0)))',
    repeat('GEOMETRYCOLLECTION(', 150) || 'POINT(0 0)' || repeat(')', 150)]);

SELECT ordinary('geometry[]', '', '{POINT(0 0):POINT(3 4)}');
SELECT awkward('geometry[]', '', '{}', '{NULL:POINT(0 0)}', '{{POINT(0 0):POINT(3 4)}}');
SELECT awkward('geometry[]', '', VARIADIC ARRAY(
    SELECT ARRAY['POINT(0 0)', value::geometry]::text FROM samples WHERE type = 'geometry'::regtype ORDER BY id));

SELECT ordinary('geography', '', 'POLYGON((0 0,1 0,0 1,0 0))');
SELECT awkward('geography', '', 'POINT EMPTY', 'POINT(180 -90)', 'SRID=4269;POINT(0 0)', 'LINESTRING(0 0,180 0)',
    'LINESTRING(0 90,0 -90)', 'POLYGON((0 89,120 89,-120 89,0 89))', 'POLYGON((0 90,90 90,180 90,0 90))');

SELECT ordinary('bytea', 'stwindow', 'POINT(1 2)'::geometry::bytea::text);
SELECT ordinary('text', 'motion.*\.location', '(1,2)');
SELECT ordinary('text', 'motion\.area', '(0,0),(1,2)');
SELECT ordinary('trajectory', 'transform_track\.', 'SRID=4326;[POINT(0 60)@2026-01-05 08:00Z, POINT(1 60)@2026-01-05 08:05Z]');
SELECT ordinary('integer', 'transform_track', '3857');
SELECT ordinary('regclass', 'create_gis_view', 'things');

SELECT awkward(type, '', VARIADIC '{NULL}') FROM unnest('{geometry,geometry[],geography}'::regtype[]) AS type;
