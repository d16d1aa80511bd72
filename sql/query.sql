-- The columns of a *_sql argument are found by name, and a query that leaves doubt is refused.
CREATE TABLE tracks AS SELECT 7::smallint AS id, trajectory 'POINT(1 2)@2026-01-05' AS track;
SELECT * FROM assign_boxes('SELECT track, 0 AS other, id FROM tracks', 1);
SELECT * FROM assign_boxes('SELECT * FROM tracks a, tracks b', 2);
SELECT * FROM assign_boxes('SELECT id FROM tracks', 1);
SELECT * FROM assign_boxes('SELECT id::text, track FROM tracks', 1);
SELECT * FROM assign_boxes('TABLE tracks; TABLE tracks', 1);
DROP TABLE tracks;
