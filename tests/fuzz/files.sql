-- The targets for the file readers.

SELECT add_target('delimited', 'bytea', ARRAY[
    'SELECT read_fixes($1)',
    'SELECT read_fixes($1, skip_bad_rows => true, srid => 0)',
    $$SELECT read_fixes($1, '1', '2', '3', '4', 'day_first', 'Europe/Berlin', 'WIN1252')$$,
    $$SELECT read_fixes($1, time_format => 'YYYY-MM-DD HH24:MI', decimal_mark => ',', encoding => 'SJIS')$$,
    $$SELECT read_fixes($1, time_format => 'spreadsheet', delimiter => ' ', skip_bad_rows => true)$$,
    $$SELECT read_fixes_in_pieces(format('SELECT substr(%L::bytea, i, 7) AS piece FROM generate_series(1, %s, 7) AS i',
                                         substr($1, 1, 400), least(length($1), 400)))$$],
    ARRAY[
    E'MMSI,BaseDateTime,LAT,LON\n367,2020-06-30T00:00:01,40.5,-74.25\n367,2020-06-30 00:01:01.5+02:00,91,181\n368,2020-06-30T00:02:00Z,40.6,-74\n',
    E'\uFEFFFleet report\r\n\r\nVehicle;Date;Time;Latitude;Longitude\r\n"van ""1""";14.03.2026;08:00;52,52;13,405\r\nvan 2;14.03.2026;08:01;;\r\n',
    E'# note\nid\ttime\tx [m]\ty [m]\n1\t1700000000\t1e3\t-2.5\n1\t1700000060\tNaN\tn/a\n2\t1700000120\t4\t5\n',
    E'name|timestamp|lon|lat\na|3/14/2026 8:05 PM|74.25° W|40.5 N\nb|3/15/2026 12:00:01 AM|74 E|1 S\n',
    E'id,time,lon,lat\n1,14 Mar 2026 08:00 UTC,1,2\n1,15 March 2026 08:00 GMT,1,2\n',
    E'id t x y\n1 1700000000000 1 2\n1  1700000001000 3 4\n',
    E'*T*,u,terrestrial,2,0,*P*,terrestrial,2,1,1,1,speed,1,a,2020-06-30 00:00:00,1,2,5,a,2020-06-30 00:01:00,3,4,6\n']);

-- The same in UTF-16.
UPDATE targets SET seeds = seeds || ('\xfffe' || decode(regexp_replace(encode(seeds[1], 'hex'), '..', '\&00', 'g'), 'hex'))
WHERE name = 'delimited';

SELECT add_target('gpx', 'bytea', ARRAY[
    'SELECT read_fixes($1)',
    $$SELECT read_fixes($1, skip_bad_rows => true, time_zone => '+02')$$],
    ARRAY[
    '<?xml version="1.0" encoding="UTF-8"?><gpx version="1.1"><wpt lat="1" lon="2"/><trk><name>A &amp; B&#233;&#x41;</name><trkseg><trkpt lat="52.5" lon="13.4"><ele>3</ele><time>2026-03-14T08:00:00Z</time></trkpt></trkseg><trkseg><trkpt lon=''13.5'' lat=''52.6''><time>2026-03-14T08:01:00.25+01:00</time></trkpt></trkseg></trk></gpx>',
    '<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE gpx><!-- note --><g:gpx xmlns:g="x"><g:trk><g:name><![CDATA[a<b]]></g:name><g:trkseg><g:trkpt lat="1" lon="2"><g:time>2026-03-14T08:00:00</g:time><g:extensions><name>n</name></g:extensions></g:trkpt><g:trkpt lat="1" lon="2"/></g:trkseg></g:trk><g:rte><g:rtept lat="1" lon="2"/></g:rte></g:gpx>']);

SELECT add_target('mfjson', 'bytea', ARRAY[
    'SELECT read_fixes($1)',
    $$SELECT trajectory_from_mfjson(convert_from($1, 'UTF8')::jsonb)::text::trajectory$$,
    'SELECT read_fixes($1, skip_bad_rows => true, srid => 0)'],
    ARRAY(SELECT as_mfjson(t)::text FROM tracks WHERE seed !~ 'BC') || ARRAY[
    '{"type":"FeatureCollection","features":[{"type":"Feature","id":"a\"\u00e9","crs":{"type":"Name","properties":{"name":"urn:ogc:def:crs:EPSG::3857"}},"temporalGeometry":{"type":"MovingPoint","coordinates":[[1,2,3],[3,4,5]],"datetimes":[1700000000000,1700000060000],"interpolation":"Linear"}}]}',
    '[{"type":"Feature","properties":{"id":7,"datetimes":["2026-01-05T08:00:00Z","2026-01-05T08:01:00Z"]},"geometry":{"type":"LineString","coordinates":[[1,2],[3,4]]}}]',
    '{"type":"MovingPoint","sequences":[{"coordinates":[[1,2]],"datetimes":["2026-01-05T08:00:00+00"],"lower_inc":true,"upper_inc":true}],"interpolation":"Linear"}']);

SELECT add_target('mot', 'bytea', ARRAY[
    $$SELECT read_boxes($1, 25, '2026-01-05')$$,
    $$SELECT trajectory_agg(area, at) FROM read_boxes($1, 0.001, '2026-01-05', 1080, -5, skip_bad_rows => true) GROUP BY id$$],
    ARRAY[E'1,7,10.5,20,30,40,1,-1,-1,-1\n26,7,12,20,30,40,1,-1,-1,-1\n2,-1,1,1,1,1,1,-1,-1,-1\n',
          E'Camera 3\n1;7;10,5;20;30;40\n26;7;12;20;30;40',
          E'1.0e+00 7 1.05e+01 20 30 40\r\n\r\n26  7 12 20 30 40',
          E'Track ID,x1,y1,x2,y2,Frame\n7,10.5,20,40.5,60,1\n7,12,20,42,60,26']);

CREATE FUNCTION add_file_target(name text, seeds text[]) RETURNS void LANGUAGE sql AS $$
    SELECT add_target(name, 'bytea', ARRAY[
        'SELECT read_fixes($1)',
        'SELECT track::text::trajectory = track FROM read_tracks($1, skip_bad_rows => true)',
        $s$SELECT read_tracks($1, value_columns => '{*,name,speed:label,cog:hold}', srid => 0, max_gap => '1 min')$s$,
        $s$SELECT pack_fixes(format('SELECT substr(%L::bytea, i, 61) AS piece FROM generate_series(1, %s, 61) AS i',
                                    substr($1, 1, 2000), least(length($1), 2000)),
                             per => 'day', value_columns => '{*}', fact_columns => '{name}', skip_bad_rows => true)$s$],
        seeds)
$$;

SELECT add_file_target('columns', ARRAY[
    E'MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,Name,Status,Valid\n1,2026-03-14T08:00:00,40.5,285.5,102.3,-60.6,511,A,0.0,A\n1,2026-03-14T08:01:00,0,0,1,2,3,007,15,No fix\n',
    E'cab_id,year,month,day,hour,minute,position\na,2026,3,14,8,5,"47.1,8.5"\na,26,Mar,14,8.0,6,"(47.2, 8.6)"\n',
    E'id,last_fix_time,geom\na,2026-03-14,SRID=4326;POINT Z (1 2 3)\na,2026-03-15,0101000020E610000000000000000021400000000000A04740\n',
    E'7,2026-03-14 08:00:00,116.5,39.9\n7,2026-03-14 08:01:00,116.6,39.9\n',
    E'Geolife trajectory\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2,255,My Track,0,0,2,8421376\n0\n39.9,116.3,0,492,46095.3,2026-03-14,08:00:00\n']);

SELECT add_file_target('kml', ARRAY[
    '<kml><Placemark><name>a</name><gx:MultiTrack><gx:interpolate>1</gx:interpolate><gx:Track><when>2026-03-14T08:00:00Z</when><gx:coord>8 47 400</gx:coord><gx:angles>9 0 0</gx:angles><gx:SimpleArrayData name="speed"><gx:value>3</gx:value></gx:SimpleArrayData></gx:Track><Track><when>2026-03-15</when><coord/></Track></gx:MultiTrack></Placemark></kml>',
    '<kml><Folder><name>f</name><Placemark><TimeStamp><when>2026-03-14</when></TimeStamp><Data name="speed"><value>3</value></Data><Point><coordinates>8,47,5</coordinates></Point></Placemark></Folder></kml>']);

SELECT add_file_target('tcx', ARRAY[
    '<TrainingCenterDatabase><Course><Name>c</Name><Lap><Track><Trackpoint><Time>2026-03-14T08:00:00Z</Time><Position><LatitudeDegrees>47</LatitudeDegrees><LongitudeDegrees>8</LongitudeDegrees></Position><HeartRateBpm><Value>90</Value></HeartRateBpm></Trackpoint></Track><Track><Trackpoint/></Track></Lap></Course></TrainingCenterDatabase>',
    '<gpx><trk><trkseg><trkpt lat="1" lon="9"><ele>3</ele><time>2026-03-14</time></trkpt><trkpt lat="1" lon="9"><time>2026-03-16</time><name>n</name></trkpt></trkseg><trkseg><trkpt lat="2" lon="9"><time>2026-03-15</time></trkpt></trkseg></trk></gpx>']);

-- Sentences without checksums, which no mutation would survive.
SELECT add_file_target('nmea', ARRAY[
    E'$GPGGA,235959.5,3330.0,S,07015.0,W,1,05,1.6,400.5,M,0.0,M,,\n$GNRMC,000001,A,3330.6,S,07015.0,W,5.5,45.0,140326,,,A\n$HEHDT,44.5,T\n$GPVTG,1,T,,M,2,N\n$GPGLL,3331.2,S,07015.0,W,000005,A\n$GPZDA,000006,14,03,2026,00,00\n!AIVDM,1,1,,A,100000E01srd9;1`oj8>3s>00000,0\n',
    E'\\s:x,c:1773475200\\!AIVDM,2,1,3,A,5000000000004;78000<D61=@58000000000001600000000000000000000,0\n!AIVDM,2,2,3,A,00000000000,2\n2026-03-14T08:00:01Z !AIVDM,1,1,,A,100000E01srd9;1`oj8>3s>00000,0\n!AIVDM,1,1,,B,B00000@0=h9dk06g=Q0p@eP00000,0*00,r1,1773475202\n\\c:1773475203\\!AIVDO,1,1,,A,K00000@7qmQOvjhp,0\n\\c:1773475203\\!AIVDO,1,1,,A,H00000A<D61=@580000000000000,0\n']);

SELECT add_file_target('igc', ARRAY[
    E'AXXX001\nHFDTEDATE:140326,01\nI043636LAD3737LOD3840ENL4141TDS\nB2359594330000S17015000EA-001200400601235\nB0000014330600S17015000WV000000040100000\n']);

SELECT add_file_target('json_records', ARRAY[
    '[{"mmsi":7,"lat":47.2,"lon":8.5,"timestamp":1773475200000,"sog":NaN},{"mmsi":7,"fix":{"valid":true},"lat":47.3,"lon":8.5,"timestamp":1773475260000,"name":"a"}]',
    E'\x1e{"id":7,"points":[{"coordinates":[8.5,47.2],"t":1773475200}]}\n{"data":[{"id":8,"coordinates":[1,2,3],"t":1773475200}]}',
    '{"type":"FeatureCollection","features":[{"type":"Feature","id":1,"geometry":{"type":"Point","coordinates":[8.5,47.2,4]},"properties":{"time":"2026-03-14"}}],"trs":"UnixTime"}',
    '{"type":"Feature","geometry":{"type":"MultiLineString","coordinates":[[[1,2,3,1773475200]],[[3,4]]]},"properties":{"name":"a","speed":[1],"coordinateProperties":{"times":[null,["2026-03-15"]],"cog":[[1],[2]]}}}',
    '{"type":"Feature","temporalGeometry":{"type":"MovingPoint","coordinates":[[1,2],[3,4]],"datetimes":["2026","2026-02"]},"temporalProperties":[{"datetimes":["2025","2027"],"cog":{"type":"Measure","form":"DD","values":[350,10],"interpolation":"Linear"},"name":{"type":"Text","values":["a",null],"interpolation":"Step"}}]}']);
UPDATE targets SET uses = uses ||
    $$SELECT as_mfjson(trajectory_from_mfjson(convert_from($1, 'UTF8')::jsonb, NULL, true))$$::text
WHERE name = 'json_records';

SELECT add_file_target('google', ARRAY[
    '{"locations":[{"latitudeE7":472500000,"longitudeE7":3552467296,"timestampMs":"1773475200000","deviceTag":1,"velocity":3}]}',
    '{"timelineObjects":[{"activitySegment":{"startLocation":{"latitudeE7":1,"longitudeE7":90000000},"duration":{"startTimestamp":"2026-03-14"},"simplifiedRawPath":{"points":[{"latE7":2,"lngE7":90000000,"timestamp":"2026-03-15"}]}}}]}',
    '{"semanticSegments":[{"startTime":"2026-03-14","timelinePath":[{"point":"geo:47.2,8.5","durationMinutesOffsetFromStartTime":"15"}]}],"rawSignals":[{"position":{"LatLng":"47.2°, 8.5°","timestamp":"2026-03-15"}}]}']);

SELECT add_target('batch', 'bytea', ARRAY[
    'SELECT unpack_fixes($1)',
    $$SELECT track::text::trajectory = track FROM unpack_tracks(format('SELECT 1 AS id, %L::bytea AS batch FROM generate_series(1, 2)', $1), 4326)
      WHERE track IS NOT NULL$$,
    $$SELECT unpack_tracks(format('SELECT 1 AS id, %L::bytea AS batch', $1), 0, '1 min', 10, true)$$],
    ARRAY['']);
UPDATE targets SET seeds = ARRAY(
    SELECT batch FROM pack_fixes($$SELECT convert_to(E'id,t,x,y,sog,status,name\na,2026-03-14,1,2,3.5,x,A\na,2026-03-14 08:00:00.5,1.25,0.1234567890123,1e-9,,B\nb,2026-03-14,1,2,,,', 'UTF8') AS piece$$,
                                 value_columns => '{*}', fact_columns => '{name}')
    WHERE batch IS NOT NULL)
WHERE name = 'batch';
