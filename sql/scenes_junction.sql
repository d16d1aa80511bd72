-- A junction with planted events, filmed for a minute at 25 frames a second. North is up.
SET timezone = 'UTC';
CREATE TABLE waypoints (id int, second float8, x float8, y float8);
INSERT INTO waypoints VALUES
	-- 2 overtakes 1 at 5.2 s; 3 comes toward both, and passes them at 9.8 s and 11.1 s.
	(1, 0, 0, 380), (1, 15, 1200, 380),
	(2, 2, 0, 380), (2, 3, 130, 380), (2, 4.4, 312, 420), (2, 6.4, 572, 420), (2, 8, 780, 380),
	(2, 11, 1170, 380),
	(3, 8, 1200, 480), (3, 20, 0, 480),
	-- 4 speeds from 23 s to 26 s.
	(4, 21, 0, 380), (4, 23, 200, 380), (4, 26, 950, 380), (4, 28, 1150, 380),
	-- 5 turns back before the junction, from 33 s to 34.28 s.
	(5, 30, 640, 0), (5, 37.28, 560, 0),
	-- 6 crosses westward while north and south have green.
	(6, 45, 1200, 480), (6, 57, 0, 480),
	-- 7 waits at the light from 21 s to 38 s.
	(7, 18, 560, 900), (7, 21, 560, 620), (7, 38, 560, 620), (7, 44, 560, 20),
	-- 8 is parked beside the lane, on the line between two regions.
	(8, 0, 400, 340), (8, 60, 400, 340);
INSERT INTO waypoints
SELECT 5, 33 + i * 0.04, 600 + 40 * cos(pi() * i / 32), 300 + 40 * sin(pi() * i / 32)
FROM generate_series(0, 32) i;

CREATE TABLE planted (event text, a int, b int, first float8, last float8);
INSERT INTO planted VALUES
	('north', 1, 3, 11.1, 11.1),
	('meeting', 1, 3, 10.74, 11.48), ('meeting', 2, 3, 9.54, 10.11),
	('speeding', 4, NULL, 23, 26),
	('u-turn', 5, NULL, 33, 34.28),
	('wrong way', 6, NULL, 50, 52),
	('stop', 7, NULL, 21, 38), ('stop', 8, NULL, 0, 60),
	('overtaking', 2, 1, 4.4, 6);

CREATE TABLE truth AS
SELECT DISTINCT ON (id, frame) id, frame,
	   x + (next_x - x) * (frame / 25.0 - second) / (next_second - second) AS x,
	   y + (next_y - y) * (frame / 25.0 - second) / (next_second - second) AS y
FROM (SELECT *, lead(second) OVER w AS next_second, lead(x) OVER w AS next_x,
			 lead(y) OVER w AS next_y
	  FROM waypoints WINDOW w AS (PARTITION BY id ORDER BY second)) steps,
	 generate_series(round(second * 25)::int, round(next_second * 25)::int) frame
ORDER BY id, frame, second;

-- Uniform in [-1, 1], and the same on every machine.
CREATE FUNCTION noise(take int, id int, frame int, axis int) RETURNS float8
RETURN ('x' || left(md5(concat_ws(' ', take, id, frame, axis)), 6))::bit(24)::int / 8388607.5 - 1;

-- In a take, errors last for `held` frames. GPS takes are five times slower, at half a metre a
-- pixel, with a fix a second, at 60 degrees north and across the antimeridian.
CREATE TABLE takes (take serial, name text, pixels float8, held int, unit float8, pace float8);
INSERT INTO takes (name, pixels, held, unit, pace)
SELECT name, pixels, held, unit, pace
FROM (VALUES ('video, exact', 0, 1, 1, 1, 1), ('video, 1 pixel', 1, 1, 1, 1, 3),
			 ('video, 3 pixels', 3, 1, 1, 1, 8), ('video, 3 pixels for 4 frames', 3, 4, 1, 1, 3),
			 ('GPS, exact', 0, 1, 0.5, 5, 1), ('GPS, 2 metres', 4, 1, 0.5, 5, 5))
	 AS kinds (name, pixels, held, unit, pace, repeats),
	 generate_series(1, repeats);

CREATE FUNCTION place(pace float8, x float8, y float8) RETURNS point
RETURN CASE WHEN pace = 1 THEN point(x, y)
			ELSE point(180 + (x - 600) / 111195.08, 60 + (y - 450) / 2 / 111195.08) END;

-- The MOT file has image rows, and loses one detection in 25 when it jitters.
CREATE TABLE tracks AS
SELECT take, id, trajectory_agg(area, at) AS track
FROM (SELECT take, string_agg(concat_ws(',', frame + 1, id,
			round((x - 20 + pixels * noise(take, id, frame / held, 1))::numeric, 2),
			round((900 - y - 12 + pixels * noise(take, id, frame / held, 2))::numeric, 2),
			round(40 + pixels * noise(take, id, frame / held, 3)),
			round(24 + pixels * noise(take, id, frame / held, 4)), '1,-1,-1,-1'),
			E'\r\n' ORDER BY frame, id) AS file
	  FROM takes, truth
	  WHERE pace = 1 AND (pixels = 0 OR noise(take, id, frame, 5) < 0.92)
	  GROUP BY take) files,
	 read_boxes(convert_to(file, 'UTF8'), 25, 'epoch', frame_height => 900)
GROUP BY take, id;
INSERT INTO tracks
SELECT take, id, trajectory_agg(point(p[0] - CASE WHEN p[0] > 180 THEN 360 ELSE 0 END, p[1]),
								to_timestamp(frame / 5), 4326)
FROM takes, truth,
	 place(pace, x + pixels * noise(take, id, frame, 1), y + pixels * noise(take, id, frame, 2)) p
WHERE pace = 5 AND frame % 5 = 0
GROUP BY take, id;

CREATE TABLE found AS
WITH vehicles AS (SELECT * FROM takes JOIN tracks USING (take)),
	 pairs AS (SELECT a.*, b.id AS other, b.track AS other_track
			   FROM vehicles a JOIN tracks b ON a.take = b.take AND a.id <> b.id),
	 lights (first, last, allowed) AS (VALUES (0, 30, '{E,W}'::text[]), (30, 60, '{N,S}'))
SELECT take, 'meeting' AS event, id AS a, other AS b,
	   unnest(meetings(track, other_track, 120 * unit)) AS during
FROM pairs WHERE id < other
UNION ALL
SELECT take, 'north', id, other, tstzrange(at, at, '[]') FROM pairs, to_timestamp(11.1 * pace) at
WHERE id = 1 AND direction_between(track, other_track, at) = 'N'
UNION ALL
SELECT take, 'speeding', id, NULL, unnest(speeding(track, 160 * unit / pace)) FROM vehicles
UNION ALL
SELECT take, 'u-turn', id, NULL, unnest(u_turns(track, pace * interval '5 s')) FROM vehicles
UNION ALL
SELECT take, 'wrong way', id, NULL,
	   unnest(wrong_way(track, allowed) * when_inside(track, stwindow(
		   box(place(pace, 520, 360), place(pace, 680, 520)),
		   tstzrange(to_timestamp(first * pace), to_timestamp(last * pace)))))
FROM vehicles, lights
UNION ALL
SELECT take, 'stop', id, NULL, during FROM vehicles, stops(track, 10 * unit, pace * interval '2 s')
UNION ALL
SELECT take, 'overtaking', id, other, unnest(overtakes(track, other_track, 40 * unit)) FROM pairs;

-- Every take has the nine planted events, each once and within 0.4 s, and no other. A
-- smooth turn has no sharp ends, and gets a second.
CREATE VIEW judged AS
SELECT name, found.*,
	   EXISTS (SELECT FROM planted p, abs(CASE p.event WHEN 'u-turn' THEN 1 ELSE 0.4 END) slack
			   WHERE (p.event, p.a, p.b) IS NOT DISTINCT FROM (found.event, found.a, found.b)
				 AND abs(extract(epoch FROM lower(during)) / pace - first) <= slack
				 AND abs(extract(epoch FROM upper(during)) / pace - last) <= slack) AS is_planted
FROM found JOIN takes USING (take);
SELECT * FROM judged WHERE NOT is_planted;
SELECT name, count(*) AS takes, min(events) AS fewest, max(events) AS most, min(kinds) AS different
FROM (SELECT name, count(*) AS events, count(DISTINCT (event, a, b)) AS kinds
	  FROM judged GROUP BY take, name) counts
GROUP BY name ORDER BY name;

-- The parked vehicle does nothing even by the strictest rules, and is one scene throughout.
SELECT bool_and(isempty(speeding(track, 0) + u_turns(track, '1 h') + wrong_way(track, '{}')))
		   AS no_events,
	   max(rows) AS scenes
FROM takes JOIN tracks USING (take),
	 LATERAL (SELECT count(*) AS rows
			  FROM appearance_intervals(format('SELECT * FROM tracks WHERE take = %s AND id = 8', take),
										box(place(pace, 0, 0), place(pace, 1200, 900)))) scenes
WHERE id = 8;

-- Taken at its word, it is a menace.
SELECT bool_and(NOT isempty(u_turns(track, '1 h', jitter => 0))) AS turns
FROM takes JOIN tracks USING (take) WHERE id = 8 AND pixels > 0;

-- Those that drive straight have one heading in all their scenes.
SELECT vehicle, string_agg(DISTINCT heading, ' ') AS headings
FROM takes,
	 appearance_intervals(format('SELECT * FROM tracks WHERE take = %s', take),
						  box(place(pace, 0, 0), place(pace, 1200, 900))),
	 unnest(objects, string_to_array(scene, '&')) AS terms (vehicle, term),
	 substring(term FROM '\D+$') AS heading
WHERE vehicle IN (1, 3, 4, 6, 8)
GROUP BY vehicle ORDER BY vehicle;

-- Other errors of real trackers: a filter's slow drift, rare slips, and spikes. Vehicle 0 is
-- parked for a minute, and 1 drives east at 100 pixels a second.
WITH errors AS (
	SELECT frame, kind, axis, error
	FROM generate_series(0, 1500) frame, generate_series(1, 2) axis, noise(0, 0, frame, axis) n,
		 LATERAL (VALUES ('drift', n), ('slips', 2 * (n > 0.9)::int),
						 ('spikes', n + 15 * (frame % 97 = 40 * axis)::int)) v (kind, error)),
filtered AS (
	SELECT frame, kind, axis, CASE kind WHEN 'drift' THEN sum(error) OVER w / 2 ELSE error END AS error
	FROM errors WINDOW w AS (PARTITION BY kind, axis ORDER BY frame ROWS 20 PRECEDING)),
films AS (
	SELECT kind, id, trajectory_agg(box '(0,0),(40,24)' + point(4 * id * frame + x.error, y.error),
									to_timestamp(frame / 25.0)) AS track
	FROM filtered x JOIN filtered y USING (frame, kind), generate_series(0, 1) id
	WHERE x.axis = 1 AND y.axis = 2 GROUP BY kind, id)
SELECT kind, id, speeding(track, 120 * id), u_turns(track, '1 h'), wrong_way(track, '{E}')
FROM films ORDER BY kind, id;

DROP VIEW judged;
DROP TABLE waypoints, planted, truth, takes, tracks, found;
DROP FUNCTION noise, place;
