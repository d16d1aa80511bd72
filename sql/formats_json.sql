\pset format unaligned
\pset tuples_only on
SET DateStyle = 'ISO';
SET TimeZone = 'UTC';

SELECT as_mfjson('SRID=4326;[POINT(1 2)@2024-01-15 08:00Z, POINT(3.5 4)@2024-01-15 08:00:01.5Z]');
SELECT as_mfjson('{[POINT(1 2)@2024-01-15 08:00Z], [POINT(3 4)@2024-01-16 08:00Z]}');
SELECT as_geojson('SRID=3857;POINT(1 2)@2024-01-15');
SELECT as_geojson('[POINT(1 2)@2024-01-15, POINT(3 4)@2024-01-16]');
SELECT as_geojson('{[POINT(1 2)@2024-01-15, POINT(3 4)@2024-01-16], [POINT(5 6)@2024-01-17]}');
SELECT as_geojson('SRID=4326;[POINT(179 0)@2024-01-15, POINT(-177 4)@2024-01-16]');

-- Points and rectangles, with legs, in the plane and on the sphere, come back exactly.
SELECT setseed(0.25);
WITH fixes AS (
    SELECT n % 200 AS id, (ARRAY[0, 4326, 3857, 4326])[n % 4 + 1] AS srid,
           timestamptz '2024-01-15' + random() * interval '1 day' AS at,
           point(random() * 360 - 180, random() * 170 - 90) AS low, point(random() * 300, random()) AS size
    FROM generate_series(1, 3000) AS n),
tracks AS (
    SELECT trajectory_agg(low, at, srid, '2 hours') AS track FROM fixes GROUP BY id
    UNION ALL SELECT trajectory_agg(box(low, low + size), at, srid, '2 hours') FROM fixes GROUP BY id
    UNION ALL SELECT '[POINT(1e-300 1e100)@0044-03-15 BC, POINT(0 0)@200000-01-01]')
SELECT count(*), count(*) FILTER (WHERE trajectory_from_mfjson(as_mfjson(track)) <> track) AS differing
FROM tracks;

-- The standard's two encodings, with times as text or milliseconds; 182 is -178.
SELECT trajectory_from_mfjson('{"type": "Feature", "temporalGeometry": {"type": "MovingPoint",
    "coordinates": [[179, 2], [182, 4]], "datetimes": ["2024-01-15T00:00:00Z", 1705363200000]}}');
SELECT trajectory_from_mfjson('{"type": "FeatureCollection", "features": [{"type": "Feature",
    "geometry": {"type": "LineString", "coordinates": [[1, 2], [3, 4]]},
    "properties": {"datetimes": ["2024-01-15T00:00:00Z", "2024-01-16T00:00:00Z"]}}],
    "crs": {"type": "Name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}}');

-- A polygon is its bounding box, also across the antimeridian.
SELECT box_at(track, '2024-01-15'), box_at(track, '2024-01-16')
FROM trajectory_from_mfjson('{"type": "MovingPolygon", "datetimes": ["2024-01-15", "2024-01-16"],
    "coordinates": [[[[170, 0], [174, 1], [172, 3], [170, 0]]], [[[179, 0], [-177, 1], [-179, 3], [179, 0]]]]}') AS track;

-- MobilityDB: no crs is no SRID; an open bound moves a microsecond inward; an instant; a discrete set.
SELECT trajectory_from_mfjson('{"type": "MovingPoint", "interpolation": "Linear", "sequences": [
    {"coordinates": [[0, 0], [1000000, 0]], "datetimes": ["2024-01-15T01:00:00+01", "2024-01-15T01:00:01+01"],
     "lower_inc": true, "upper_inc": false},
    {"coordinates": [[5, 6]], "datetimes": ["2024-01-15T01:00:01+01"], "lower_inc": true, "upper_inc": true}]}');
SELECT trajectory_from_mfjson('{"type": "MovingGeomPoint", "coordinates": [1, 2],
    "datetimes": "2024-01-15T00:00:00+00", "interpolations": ["Discrete"]}');
SELECT trajectory_from_mfjson('{"type": "MovingPoint", "coordinates": [[1000, 2], [3, 4]],
    "datetimes": ["2024-01-15", "2024-01-16"], "interpolation": "Discrete"}', 3857);

\set VERBOSITY terse
SELECT trajectory_from_mfjson('{"type": "MovingPoint", "coordinates": [[1, 2, 3]], "datetimes": ["2024-01-15"]}');
SELECT trajectory_from_mfjson('{"type": "MovingPoint", "coordinates": [[1, 2]], "datetimes": ["2024-01-15"], "interpolation": "Step"}');
SELECT trajectory_from_mfjson('{"type": "MovingPoint", "coordinates": [[1, 2], [3, 4]], "datetimes": ["2024-01-15"]}');
SELECT trajectory_from_mfjson('{"type": "MovingPoint", "coordinates": [[1, 2], [3, 4]], "datetimes": ["2024-01-16", "2024-01-15"]}');
SELECT trajectory_from_mfjson('{"type": "MovingPoint", "coordinates": [[1, null]], "datetimes": ["2024-01-15"]}');
SELECT trajectory_from_mfjson('{"type": "MovingPoint", "coordinates": [[1, 2]], "datetimes": ["now"]}');
SELECT trajectory_from_mfjson('{"type": "MovingPoint", "coordinates": [], "datetimes": []}');
SELECT trajectory_from_mfjson('{"type": "FeatureCollection", "features": [{}, {}]}');
SELECT trajectory_from_mfjson('3');

-- Files: a collection whose crs comes last, so that 1000 is no longitude; features in lines.
\set VERBOSITY default
CREATE FUNCTION feature(members text, x int) RETURNS text
    RETURN format('{"type": "Feature", %s "temporalGeometry": {"type": "MovingPoint",
                    "coordinates": [[%s, 2]], "datetimes": ["2024-01-15T00:00:00Z"]}}', members, x);
SELECT * FROM read_fixes(convert_to(format(
    '{"features": [%s, %s], "crs": {"properties": {"name": "EPSG:3857"}}}',
    feature('"id": "a]\"}",', 1000), feature('"properties": {"id": 7},', 3)), 'UTF8'));
SELECT * FROM read_fixes(convert_to(feature('', 1) || E'\n' || feature('', 3), 'UTF8'));
SELECT * FROM read_fixes(convert_to(format(E'[%s,\n{"type": "Point"}]', feature('', 1)), 'UTF8'));
SELECT * FROM read_fixes(convert_to(left(feature('', 1), -1), 'UTF8'));
DROP FUNCTION feature;
