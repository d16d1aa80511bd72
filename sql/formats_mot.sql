\pset format unaligned
\pset tuples_only on
SET DateStyle = 'ISO';
SET TimeZone = 'UTC';
CREATE FUNCTION mot(text) RETURNS bytea RETURN convert_to($1, 'UTF8');

-- Frame 26 is a second after frame 1. Rows 20 to 60 become y from -60 to -20.
SELECT DISTINCT id, at, area::text, count(*) OVER (PARTITION BY id, at, area::text) AS files
FROM (VALUES (E'1,7,10.5,20,30,40,1,-1,-1,-1\n26,7,12,20,30,40,1,-1,-1,-1\n'),
             (E'1 7 10.5 20 30 40\r\n\r\n26  7 12 20 30 40'),
             (E'Camera 3\n1;7;10,5;20;30;40\n26;7;12;20;30;40'),
             (E'1.0e+00,7.0e+00,1.05e+01,20,30,40\n2.6e+01,7.0e+00,12,20,30,40'),
             (E'frame,id,bb_left,bb_top,bb_width,bb_height\n1,7,10.5,20,30,40\n26,7,12,20,30,40'),
             (E'f,car,xmin,ymin,xmax,ymax\n1,7,10.5,20,40.5,60\n26,7,12,20,42,60'),
             (E'frame_num,track,class,x,y,w,h\n1,7,2,10.5,20,30,40\n26,7,2,12,20,30,40'),
             (E'Frame width 1920 and height 1080\n1 7 10.5 20 30 40\n26 7 12 20 30 40'),
             (E'Track ID,x1,y1,x2,y2,Frame\n7,10.5,20,40.5,60,1\n7,12,20,42,60,26')) AS files (file),
     read_boxes(mot(file), 25, '2024-01-15')
ORDER BY at;

SELECT * FROM read_boxes(mot('0,7,10,20,30,40'), 25, '2024-01-15', frame_height => 1080, first_frame_number => 0);
SELECT id FROM read_boxes(mot(E'1,-1,1,1,1,1\n1,2,1,1,-1,1\n1,3,,,,\n1,4,1,1,0,0'), 25, '2024-01-15');
SELECT count(*) FROM read_boxes(mot('1,1,1,1,1,1'), NULL, '2024-01-15');

\set VERBOSITY terse
SELECT * FROM read_boxes(mot('1.5,1,1,1,1,1'), 25, '2024-01-15');
SELECT * FROM read_boxes(mot(E'1,1,1,1,1,1\n2,1,1,1,1'), 25, '2024-01-15');
SELECT * FROM read_boxes(mot(E'frame,id,cx,cy,w,h\n1,1,1,1,1,1'), 25, '2024-01-15');
SELECT * FROM read_boxes(mot(E'id,f,top,left,w,h\n7,1,1,1,1,1'), 25, '2024-01-15');
SELECT * FROM read_boxes(mot('1,1,1'), 25, '2024-01-15');
SELECT * FROM read_boxes(mot('2,1,1,1,1,1'), 1e-300, '2024-01-15');
SELECT * FROM read_boxes(mot(''), 0, '2024-01-15');
SELECT * FROM read_boxes(mot(''), 'NaN', '2024-01-15');
SELECT * FROM read_boxes(mot(''), 25, 'infinity');
DROP FUNCTION mot;
