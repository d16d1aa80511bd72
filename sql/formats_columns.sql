\pset format unaligned
\pset tuples_only on
SET DateStyle = 'ISO';
SET TimeZone = 'UTC';
CREATE FUNCTION csv(VARIADIC text[]) RETURNS bytea
RETURN convert_to(array_to_string($1, E'\n'), 'UTF8');

-- An option's bracket tells two columns apart, in any letter case.
\set clocks 'csv(''Time (local),Time (UTC),x,y'', ''2024-01-15 10:00,2024-01-15 08:00,1,2'')'
SELECT at FROM read_fixes(:clocks, time_column => 'time (utc)');
SELECT at FROM read_fixes(:clocks, time_column => 'time(UTC)');

-- South and west are negative, however they are spelled.
SELECT location FROM read_fixes(csv('t,lat,lat_dir,lon,lon_dir', '2024-01-15,40,South,70,West',
                                    '2024-01-16,40,North,70,East'));
SELECT location FROM read_fixes(csv('t,GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef',
                                    '2024-01-15,40,S,70,W'));

-- Between spaces, a row without a position is dropped although its time is cut in two.
SELECT * FROM read_fixes(csv('id time lat lon', 'a 2024-01-15 08:00:00  ', 'a 2024-01-15 08:01:00 1 2'));

-- A date beside an hour is not midnight.
SELECT * FROM read_fixes(csv('id,date,hour,minute,lat,lon', 'a,2024-01-15,8,5,1,2'));

-- AIS's unknown position is dropped without a header too, but is an ordinary place on a plane.
SELECT location FROM read_fixes(csv('2024-01-15,-74,40', '2024-01-16,181,91'),
                                time_column => '1', x_column => '2', y_column => '3');
SELECT location FROM read_fixes(csv('t,x,y', '2024-01-15,1,2', '2024-01-16,181,91', '2024-01-17,182,92'));
SELECT location FROM read_fixes(csv('t,x,y', '2024-01-15,1,2', '2024-01-16,181,91'), srid => 0);

-- An id that counts the rows gets a notice, unless it was asked for.
CREATE TABLE export AS
SELECT csv('id,plate,t,x,y', string_agg(format('%s,a,%s,1,2', n, 1700000000 + n), E'\n')) AS file
FROM generate_series(1, 12) AS n;
SELECT count(DISTINCT id) FROM export, read_fixes(file);
SELECT count(DISTINCT id) FROM export, read_fixes(file, id_column => 'id');

DROP TABLE export;
DROP FUNCTION csv;
