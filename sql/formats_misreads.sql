\pset format unaligned
\pset tuples_only on
SET DateStyle = 'ISO';
SET TimeZone = 'UTC';
CREATE FUNCTION csv(VARIADIC text[]) RETURNS bytea
RETURN convert_to(array_to_string($1, E'\n'), 'UTF8');

-- However a date and a clock are padded, they are 08:00 on 15 January.
SELECT count(*), array_agg(DISTINCT at)
FROM unnest('{2024-01-15, 2024-01-15 00:00:00, 1/15/2024 12:00:00 AM}'::text[]) AS date,
     unnest('{08:00, 1899-12-30 08:00, 1899-12-31T08:00:00, 1900-01-01 08:00, 1970-01-01 08:00,
              12/30/1899 8:00 AM, 30.12.1899 08:00}'::text[]) AS clock,
     unnest(ARRAY['date,time', 'date,clock', 'Fix date,time', 'timestamp,time']) AS names,
     read_fixes(csv(names || ',x,y', date || ',' || clock || ',1,2'), id_column => '');

-- Whole timestamps that only start like padded ones stay as they are.
SELECT at FROM read_fixes(csv('date,time,x,y', '2024-01-15,1970-01-01 00:00:05,1,2',
                              '2024-01-15,2024-01-15 08:00,1,2'));
SELECT at FROM read_fixes(csv('time,local,x,y', '2024-01-15 00:00,01:00,1,2',
                              '2024-01-15 00:05,01:05,1,2'));

-- A placeholder that changes, and midnights with a clock elsewhere, are errors.
SELECT at FROM read_fixes(csv('date,time,x,y', '2024-01-15,1899-12-30 23:00,1,2',
                              '2024-01-15,1899-12-31 01:00,1,2'));
SELECT at FROM read_fixes(csv('date,x,y,clock', '2024-01-15 00:00:00,1,2,08:00'));

-- The first four headers say south and west; the others do not.
SELECT names, location
FROM unnest(ARRAY['Latitude (S),Longitude (W)', 'lat_S,lon_W', 'LatSouth,LonWest',
                  'Lat [deg S],W Long', 'lat_N,lon_E', 'Lat (N/S),Lon (E/W)',
                  'Lat (-S),Lon (west negative)']) AS names,
     read_fixes(csv('t,' || names, '2024-01-15,40,70'));
SELECT location FROM read_fixes(csv('t,lat_s,lon_s', '2024-01-15,40,70'),
                                x_column => 'lon_s', y_column => 'lat_s', srid => 4326);

-- A minus may repeat the header, a letter overrules it, and AIS's unknown position stays unknown.
SELECT location FROM read_fixes(csv('t,lat,lon (W)', '2024-01-15,40,-70', '2024-01-16,40,1 E',
                                    '2024-01-17,91,181'));
SELECT location FROM read_fixes(csv('t,lat,lon (W)', '2024-01-15,40,1', '2024-01-16,40,-2'));
SELECT location FROM read_fixes(csv('t,lat,lon (west positive)', '2024-01-15,40,1', '2024-01-16,40,-2'));

-- Every track has an id of its own, and a name in the file is never taken by a made-up one.
SELECT id, location FROM read_fixes((
    SELECT csv('<gpx>', string_agg(format('<trk><name>%s</name><trkseg><trkpt lat="0" lon="%s">'
                                          '<time>2024-01-15</time></trkpt></trkseg></trk>', name, n), ''), '</gpx>')
    FROM unnest(ARRAY['', '1', '4', '', 'a', 'a', 'a (2)']) WITH ORDINALITY AS tracks (name, n)));

-- Features of one id are one track while they at most touch in time: only the last is apart.
SELECT DISTINCT location[0], id FROM read_fixes((
    SELECT csv(string_agg(format('{"type": "Feature", %s "temporalGeometry": {"type": "MovingPoint",'
                                 '"coordinates": [[%s, 0], [%2$s, 1]], "datetimes": ["2024-01-%s", "2024-01-%s"]}}',
                                 '"id": "' || id || '",', n, first, last), E'\n'))
    FROM (VALUES (1, NULL, 10, 11), (2, '1', 10, 11), (3, 'a', 10, 12), (4, 'a', 14, 16),
                 (5, 'a', 12, 14), (6, 'a', 15, 17)) AS features (n, id, first, last)))
ORDER BY 1;

-- A third coordinate is not lost in silence.
SELECT location FROM read_fixes(csv('*T*,u,cartesian3d,1,0,*P*,cartesian3d,3,1,1,0,a,2020-12-08,1,2,3'));

-- A compression is named.
SELECT * FROM read_fixes('\xfd377a585a00');
SELECT * FROM read_fixes('BZh91AY&SY');
SELECT * FROM read_fixes('\x504b03041400');
SELECT * FROM read_fixes('\x28b52ffd2400');

DROP FUNCTION csv;
