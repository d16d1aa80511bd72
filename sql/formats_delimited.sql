\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
-- The session's settings have no say.
SET DateStyle = 'ISO, DMY';
SET TimeZone = 'Asia/Tokyo';

CREATE TABLE clean (id text, at timestamptz, x float8, y float8);
INSERT INTO clean VALUES ('Zoë', '2024-03-04 08:00:00Z', -74.25, 40.5),
                         ('b 2', '2024-03-14 20:30:15.25Z', 120.125, -33.875);

-- The clean rows, written by a pattern of id, time, x and y.
CREATE FUNCTION lines(pattern text, time_pattern text DEFAULT 'YYYY-MM-DD"T"HH24:MI:SS.MS')
RETURNS text RETURN (
    SELECT string_agg(format(pattern, id, to_char(at AT TIME ZONE 'UTC', time_pattern), x, y,
                             extract(epoch FROM at)::numeric(20, 2),
                             (extract(epoch FROM at) * 1000)::bigint), E'\n' ORDER BY at) || E'\n'
    FROM clean);
CREATE FUNCTION utf8(text) RETURNS bytea RETURN convert_to($1, 'UTF8');
CREATE FUNCTION utf16(file text, big_endian boolean) RETURNS bytea RETURN (
    SELECT string_agg(CASE WHEN big_endian THEN substr(unit, 3) ELSE substr(unit, 4) || substr(unit, 3, 1) END,
                      '' ORDER BY n)
    FROM string_to_table(file, NULL) WITH ORDINALITY AS c (letter, n), int4send(ascii(letter)) AS unit);
CREATE FUNCTION is_clean(file bytea, options text DEFAULT '') RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    same boolean;
BEGIN
    EXECUTE format('SELECT array_agg((id, at, location[0], location[1])::clean)
                           = (SELECT array_agg(clean ORDER BY at) FROM clean)
                    FROM read_fixes($1 %s)', options) INTO same USING file;
    RETURN same;
END $$;

\set head 'E''id,time,lon,lat\\n'''
\set plain '(' :head ' || lines(''%s,%s,%s,%s''))'

-- Every way of saving the rows gives the clean ones.
SELECT name, is_clean(file) FROM (VALUES
    ('plain', utf8(:plain)),
    ('byte-order mark', '\xefbbbf' || utf8(:plain)),
    ('UTF-16LE', '\xfffe' || utf16(:plain, false)),
    ('UTF-16BE', '\xfeff' || utf16(:plain, true)),
    ('UTF-16 unmarked', utf16(:plain, false)),
    ('CRLF', utf8(replace(:plain, E'\n', E'\r\n'))),
    ('CR', utf8(replace(:plain, E'\n', E'\r'))),
    ('no last line end', utf8(rtrim(:plain, E'\n'))),
    ('tabs', utf8(replace(:plain, ',', E'\t'))),
    ('bars', utf8(replace(:plain, ',', ' | '))),
    ('decimal commas', utf8(translate(:plain, ',.', ';,'))),
    ('quoted decimal commas', utf8(:head || replace(lines('"%s","%s","%s","%s"'), '.', ','))),
    ('spaces', utf8(E'# id time  lon lat\n' || lines('  "%s" %s   %s %s ', 'YYYY-MM-DD HH24:MI:SS.MS'))),
    ('titles', utf8(E'sep=,\nPositions by time, lat and lon\n\nExported,2024-05-01\n' || :plain)),
    ('empty rows', utf8(replace(:plain, E'\n', E'\n\n , ,,\n'))),
    ('header again', utf8(:plain || :head)),
    ('other names', utf8(E'row id,"Latitude (°)",note,Vehicle_ID,LNG,Date Time,\n'
                         || lines(E'7,%4$s,"a ""b"",\nc",%1$s,%3$s,%2$s,'))),
    ('date and time apart', utf8(E'id,Date,lon,lat,Time\n'
                                 || regexp_replace(lines('%s,%s,%s,%s'), 'T([^,]*)([^\n]*)', '\2,\1', 'g'))),
    ('hemispheres', utf8(replace(replace(:plain, '-74.25', '74.25° W'), '-33.875', '33.875S'))),
    ('epoch seconds', utf8(:head || lines('%s,%5$s,%3$s,%4$s'))),
    ('epoch milliseconds', utf8(:head || lines('%s,%6$s,%3$s,%4$s'))),
    ('day first', utf8(:head || lines('%s,%s,%s,%s', 'DD.MM.YYYY HH24:MI:SS.MS'))),
    ('month first, shown late', utf8(:head || lines('%s,%s,%s,%s', 'FMMM/FMDD/YYYY HH12:MI:SS.MS AM'))),
    ('month names', utf8(:head || lines('%s,"%s",%s,%s', 'Dy, DD Mon YYYY HH24:MI:SS.MS "GMT"'))),
    ('compact', utf8(:head || lines('%s,%s,%s,%s', 'YYYYMMDD"T"HH24MISS.MS"Z"')))
) AS files (name, file);

-- So do those that need an option.
SELECT is_clean(convert_to(:plain, 'WIN1252'), $$, encoding => 'cp1252'$$),
       is_clean(utf8(E'A title\n' || lines('%s;%s;%s;%s')),
                $$, id_column => '1', time_column => '2', x_column => '3', y_column => '4'$$),
       is_clean(utf8(E'who,seen,a,b\n' || lines('%s,%s,%s,%s')),
                $$, id_column => 'WHO', time_column => 'seen', x_column => 'a', y_column => '4'$$),
       is_clean(utf8(E'id,time,lat,lon\n' || lines('%s,%s,%s,%s')), $$, x_column => 'lat', y_column => 'lon'$$),
       is_clean(utf8(:head || lines('%s,%s,%s,%s', 'HH24:MI:SS.MS YY/DD/MM')),
                $$, time_format => 'HH24:MI:SS.MS YY/DD/MM'$$);

SET TimeZone = 'UTC';
CREATE FUNCTION csv(VARIADIC text[]) RETURNS bytea RETURN utf8(array_to_string($1, E'\n'));

-- Noon in Berlin is 11:00 in winter and 10:00 in summer; a written offset wins; offsets count east.
SELECT at FROM read_fixes(csv('t,x,y', '2024-01-15 12:00,0,0', '2024-07-15 12:00,0,0',
                              '2024-07-15 12:00-03:30,0,0', '2024-10-27 02:30,0,0'),
                          time_zone => 'Europe/Berlin');
SELECT at FROM read_fixes(csv('t,x,y', '2024-01-15 12:00,0,0'), time_zone => '+02:00');
-- An abbreviation of the zone says which offset is meant: 05:30, 06:30 and 17:00.
SELECT at FROM read_fixes(csv('t,x,y', '2024-11-03 01:30 EDT,0,0', '2024-11-03 01:30 est,0,0',
                              '2024-07-15 12:00 EST,0,0'), time_zone => 'America/New_York');
SELECT at FROM read_fixes(csv('t,x,y', '45306.5,0,0'), time_format => 'spreadsheet');
SELECT at FROM read_fixes(csv('t,x,y', '01/02/2024 08:00,0,0'), time_format => 'month_first');
SELECT at FROM read_fixes(csv('t,x,y', '01/02/2024 08:00,0,0'), time_format => 'DD/MM/YYYY');

-- A later number shows that "1,234" was a thousand.
SELECT location FROM read_fixes(csv('t,x,y', '2024-01-15,"1,234",5', '2024-01-16,"1,234.5",6'));
SELECT location FROM read_fixes(csv('t;x;y', '2024-01-15;1.234;5', '2024-01-16;1,5;6'));
SELECT location FROM read_fixes(csv('t;x;y', '2024-01-15;1,234;5'));

-- Numbers are rounded as the server rounds them.
SELECT setseed(0.5);
WITH numbers AS (SELECT n, round(((random() - 0.5) * 10 ^ (n % 12))::numeric / 3, n % 19)::text AS x
                 FROM generate_series(1, 5000) AS n)
SELECT count(*), count(*) FILTER (WHERE location[0] <> x::float8) AS differing
FROM read_fixes((SELECT utf8(E'id,t,x,y\n' || string_agg(n || ',2024-01-15,' || x || ',0', E'\n'))
                 FROM numbers)) JOIN numbers ON id = n::text;

-- Rows without a fix are dropped and counted.
SELECT id FROM read_fixes(csv('mmsi,time,lat,lon', ',UTC,deg,deg', 'a,2024-01-15,1,2', 'b,2024-01-15,,',
                              'c,2024-01-15,91,181', 'd,NULL,1,2', ',2024-01-15,1,2',
                              'e,2024-01-15,1,500', 'f,2024-01-15,NaN,2', 'g,2024-01-15,3,4', 'Total,,9,9'));
SELECT id FROM read_fixes(csv('id,t,x,y', 'a,now,1,2', 'b,2024-01-15,1,2', 'c,2024-01-15,1'), skip_bad_rows => true);
SELECT count(*) FROM read_fixes('');
SELECT count(*) FROM read_fixes(NULL);
SELECT count(*) FROM read_fixes(csv('id,t,x,y'));

-- What is ambiguous or broken names the line, the cause and the option.
SELECT * FROM read_fixes(csv('t,x,y', '01/01/2024,0,0', '01/02/2024,0,0'));
SELECT * FROM read_fixes(csv('t,x,y', '13/01/2024,0,0', '01/13/2024,0,0'));
SELECT * FROM read_fixes(csv('t,x,y', '13/01/24,0,0'));
SELECT * FROM read_fixes(csv('t,x,y', '2023-02-29,0,0'));
SELECT * FROM read_fixes(csv('t,x,y', '45306.5,0,0'));
SELECT * FROM read_fixes(csv('t,x,y', '1700000000,0,0', '1700000000000,0,0'));
SELECT * FROM read_fixes(csv('t,x,y', '1.7E+12,0,0'));
SELECT * FROM read_fixes(csv('t,x,y', '2024-01-15 08:00 CST,0,0'));
SELECT * FROM read_fixes(csv('t,x,y', '2024-01-15 08:00:30,0,0'), time_format => 'YYYY-MM-DD HH24:MI');
SELECT * FROM read_fixes(csv('date,x,y,hora', '2024-01-15,0,0,08:00'));
SELECT * FROM read_fixes(csv('t,lat,lon', '2024-01-15,120.5,30', '2024-01-16,120.6,30'));
SELECT * FROM read_fixes(csv('t,lat,lon', '2024-01-15,4636565,446097'));
SELECT * FROM read_fixes(csv('t,x,y', '2024-01-15,"1,234",5'));
SELECT * FROM read_fixes(csv('t;x;y', '2024-01-15;1,5;2.5'));
SELECT * FROM read_fixes(csv('t,lat,lon', '2024-01-15,40,5,8,25'));
SELECT * FROM read_fixes(csv('note,t,x,y', '"two', 'lines",2024-01-15,1,2', ',2024-01-15,1,abc'));
SELECT * FROM read_fixes(csv('id,t,x,y', '"a,2024-01-15,1,2', 'b,2024-01-15,1,2'));
SELECT * FROM read_fixes(csv('id,t,x,y', '3.67E+08,2024-01-15,1,2'));
SELECT * FROM read_fixes(csv('t,lat,latitude,lon', '2024-01-15,1,2,3'));
SELECT * FROM read_fixes(csv('lorry,t,x,y', 'a,2024-01-15,1,2', 'a,2024-01-16,1,2', 'b,2024-01-15,3,4'));
SELECT * FROM read_fixes(csv('1 2 1700000000'));
SELECT * FROM read_fixes(utf8(:plain), id_column => 'ship');
SELECT * FROM read_fixes(convert_to(:plain, 'WIN1252'));
SELECT * FROM read_fixes('\x1f8b0800');
SELECT * FROM read_fixes('', time_zone => 'Mars');
SELECT * FROM read_fixes('', time_format => 'soon');
SELECT * FROM read_fixes('', encoding => 'runes');

-- Tracktable: a track in each line, here with a property of the track and one of each point.
SELECT * FROM read_fixes(csv('*T*,u,terrestrial,2,1,flag,2,US,*P*,terrestrial,2,1,1,1,speed,1,'
                             'a,2020-12-08 02:21:44,-74.5,40.5,9,a,2020-12-08 02:22:54,-74.25,40.75,9'));
SELECT * FROM read_fixes(csv('*T*,u,terrestrial,2,0,*P*,terrestrial,2,1,1,0,a,2020-12-08 02:21:44,-74.5,40.5'));

DROP FUNCTION lines, csv, utf8, utf16, is_clean;
DROP TABLE clean;
