-- Views that call every function of spatiotemporal_postgis 1.0.
CREATE EXTENSION postgis;
CREATE EXTENSION spatiotemporal_postgis;

CREATE VIEW asked.geometries AS
SELECT track::geometry::text AS line, track::geometry::trajectory AS back, stwindow(shape, during) AS a, stwindow(shape, at) AS b,
	   stwindow(shape, '[2026-01-05 08:00Z,)'::text) AS c, when_inside(track, stwindow(shape, during)),
	   motion(spot, point(1, 2), at) AS d, motion(shape, point(0, 0), point(1, 2), at) AS e, motion_from_course(spot, 5, id, at) AS f,
	   motion(place::text, point(1, 2), at) AS g, motion(area::text, point(0, 0), point(1, 2), at) AS h,
	   motion_from_course(place::text, 5, id, at) AS i
FROM point_sample, ST_Point(place[0], place[1]) AS spot, ST_Expand(spot, 1) AS shape;

CREATE VIEW asked.geometry_aggregates AS
SELECT trajectory_agg(spot, at) AS a, trajectory_agg(spot, at, interval '70 s') AS b, trajectory_agg(spot, at, 4326) AS c,
	   trajectory_agg(spot, at, 4326, '70 s') AS d
FROM reports, ST_Point(location[0], location[1], 4326) AS spot GROUP BY id;
