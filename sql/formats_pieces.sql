\pset format unaligned
\pset tuples_only on
SET client_min_messages = warning;

CREATE TABLE files (name text, file bytea);
INSERT INTO files
SELECT name, convert_to(head || string_agg(format(line, n, 1 + n / 250), separator) || tail, 'UTF8')
FROM generate_series(1, 6000) AS n, (VALUES
    ('csv', E'Title\r\nid;note;time;lat;lon\r\n', E'é%1$s;"a\r\n""b""";03/%2$s/2024 08:00;1,%1$s;2', E'\r\n', ''),
    ('gpx', '<gpx><trk><name>é</name><trkseg>',
     '<trkpt lat="1.%s" lon="2"><!-- - --><time>2024-03-%sT08:00:00Z</time></trkpt>', E'\n', '</trkseg></trk></gpx>'),
    ('json', '{"features": [', '{"type": "MovingPoint", "coordinates": [[%s, 2]], "datetimes": ["2024-03-%s"]}',
     ',', '], "crs": "EPSG:3857"}')) AS forms (name, head, line, separator, tail)
GROUP BY name, head, tail;

-- However a file is cut, it gives the same rows, also when it has to be read twice.
CREATE TABLE pieces AS
SELECT name, size, start, substr(file, start, size) AS piece
FROM (SELECT name, file || '' AS file FROM files OFFSET 0) AS f, unnest(ARRAY[61, 70001]) AS size,
     generate_series(1, length(file), size) AS start;
SELECT name, size, count, rows = (SELECT array_agg(f::text) FROM read_fixes(file) AS f) AS same
FROM files, unnest(ARRAY[61, 70001]) AS size, LATERAL (
    SELECT count(*), array_agg((id, at, location)::text) AS rows
    FROM read_fixes_in_pieces(format('SELECT piece FROM pieces WHERE name = %L AND size = %s ORDER BY start', name, size))
    WHERE report IS NULL) AS cut
ORDER BY name, size;

-- Single bytes split a byte-order mark and a surrogate pair.
SELECT id = U&'\+01F6A2' AS same FROM read_fixes_in_pieces($$
    SELECT substr(file, n, 1) AS piece
    FROM (SELECT decode('fffe' || regexp_replace(encode(E'id,t,x,y\n'::bytea, 'hex'), '..', '\&00', 'g') || '3dd8a2de'
                        || regexp_replace(encode(',2024-01-15,1,2', 'hex'), '..', '\&00', 'g'), 'hex') AS file) AS f,
         generate_series(1, length(file)) AS n ORDER BY n$$) LIMIT 1;

-- The title, the header and 6,000 rows of two lines come before the last row.
SELECT report FROM read_fixes_in_pieces($$
    SELECT piece FROM (SELECT start, piece FROM pieces WHERE name = 'csv' AND size = 61
                       UNION ALL SELECT 1e9, E'\r\na;;;1;2') AS p ORDER BY start$$) WHERE report IS NOT NULL;

-- A damaged file gives rows or an error of the user's kind.
SELECT setseed(0.75);
CREATE FUNCTION outcome(file bytea) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM FROM read_fixes(file);
    RETURN 'read';
EXCEPTION WHEN OTHERS THEN
    RETURN CASE WHEN SQLSTATE LIKE 'XX%' THEN SQLERRM ELSE 'refused' END;
END $$;
SELECT DISTINCT name, outcome(overlay(file PLACING substr('\x00ff0a0d'::bytea || '"<>&,;[]{}09-e ', 1 + (random() * 18)::int, 1)
                                      FROM 1 + (random() * length(file))::int FOR (random() * 3)::int))
FROM (VALUES ('csv', E'id,time,lat,lon\n"a",15/01/2024 08:00:00.5 PM +01,1.5,2\n'::bytea),
             ('gpx', '<?xml version="1.0"?><gpx><trk><name>&#235;</name><trkseg><trkpt lat="1" lon="2"><time>2024-01-15</time></trkpt></trkseg></trk></gpx>'),
             ('json', '{"features":[{"type":"MovingPolygon","coordinates":[[[[1,2],[3,4]]]],"datetimes":[1e3]}]}'),
             ('traj', '*T*,u,terrestrial,1,0,*P*,terrestrial,2,1,1,0,a,2020-12-08,1,2')) AS samples (name, file),
     generate_series(1, 2000)
ORDER BY 1, 2;

DROP FUNCTION outcome;
DROP TABLE files, pieces;
