-- A database with every type, both indexes, a tracker, a grid and a synopsis trigger. Its functions
-- are bound to what they name, so they can be called under any search_path.
CREATE TABLE things (id int PRIMARY KEY, track trajectory, course motion, question stwindow);
CREATE INDEX things_track ON things USING mvrtree (track) WITH (boxes_per_row = 3, intake_size = 16);
CREATE INDEX things_course ON things USING pratree (course) INCLUDE (id) WITH (horizon = 600);
CREATE TABLE kept (id int PRIMARY KEY, histogram csth, plan route_plan, layout grid_layout);

-- Every fifth thing is a rectangle, and every hundredth too large for its page.
CREATE FUNCTION add_things(first int, last int) RETURNS void BEGIN ATOMIC
	INSERT INTO things
	SELECT id, track, last_motion(track),
		   CASE id % 4
			   WHEN 0 THEN stwindow(box(point(id % 90, 0), point(id % 90 + 9, 50)), lifetime(track))
			   WHEN 1 THEN stwindow(circle(point(id % 90, 20), 7), upper(lifetime(track)))
			   WHEN 2 THEN stwindow(polygon '((0,0),(40,5),(10,10),(5,40))', lifetime(track))
			   ELSE stwindow(track, 3) END
	FROM (SELECT id, CASE WHEN id % 5 = 1 THEN trajectory_agg(box(place, place + point(1, 2)), at)
						  WHEN id % 50 <> 7 THEN trajectory_agg(place, at, 0, '90 s') END AS track
		  FROM generate_series(first, last) AS id,
			   generate_series(0, CASE id % 100 WHEN 0 THEN 1500 ELSE id % 20 END) AS step,
			   point(id * 37 % 100 + step / 7.0, id * 11 % 60 + step * step % 13 / 4.0) AS place,
			   CAST(timestamptz '2026-01-05 08:00Z' + (id + step + step / 9) * interval '1 min'
					AS timestamptz) AS at
		  GROUP BY id) AS tracks;
END;

CREATE VIEW places AS
SELECT id, (ARRAY['it''s', U&'caf\00E9 "\\'])[1 + id % 2] AS category, point(id * 7 % 30, id * 5 % 17) AS location
FROM generate_series(1, 12) AS id;
CREATE VIEW roads AS
SELECT id, id AS source, id + 1 AS target, 100 AS cost, 100 AS reverse_cost,
	   lseg(point(id * 100 - 100, 0), point(id * 100, 0)) AS path
FROM generate_series(1, 4) AS id;
CREATE VIEW tracks AS SELECT id, track FROM things WHERE id BETWEEN 2 AND 5;

CREATE DOMAIN memory AS synopsis;
CREATE TABLE "watch ""list" (id int PRIMARY KEY, "it's state" memory);
CREATE TABLE events (id int PRIMARY KEY, "ve""hicle" text, zone int);
CREATE TRIGGER feed AFTER INSERT ON events REFERENCING NEW TABLE AS "new ""rows" FOR EACH STATEMENT
	EXECUTE FUNCTION synopsis_trigger('"watch ""list"', 'it''s state', 've"hicle', 'zone');

CREATE FUNCTION tracker() RETURNS text RETURN 'public.it''s "a" {roads}; \';
CREATE FUNCTION grid() RETURNS text RETURN 'public.%s'' "grid';

CREATE FUNCTION set_up() RETURNS void BEGIN ATOMIC
	SELECT create_road_tracker(tracker(), 'TABLE public.roads');
	SELECT create_grid(grid(), '{4,4,4}', '{2,2,2}');
	INSERT INTO "watch ""list" VALUES (1, synopsis('once(S(x, y))')), (2, synopsis('previous(S(x, _)) and S(x, 1)'));
END;

-- Each round changes everything.
CREATE FUNCTION advance(round int) RETURNS void BEGIN ATOMIC
	SELECT add_things(round * 100 - 99, round * 100);
	DELETE FROM things WHERE id % 17 = round + 8;
	UPDATE things SET id = -id WHERE id = round * 100;
	INSERT INTO kept
	SELECT round, (SELECT csth_agg(course, 4 ORDER BY id) FROM things),
		   route_plan('TABLE public.places', ARRAY['it''s', U&'caf\00E9 "\\'],
					  roads_sql => CASE round % 2 WHEN 0 THEN 'TABLE public.roads' END),
		   grid_extend(grid_layout('{2,3}'), 1 + round % 2, round);
	SELECT count(report_position(tracker(), id, point(id * 31 % 400, 1), point(id % 5 - 2, 0),
								 timestamptz '2026-01-05 08:00Z' + round * interval '10 s'))
	FROM generate_series(round * 5, round * 5 + 9) AS id;
	SELECT forget_object(tracker(), round * 5 + 1);
	SELECT extend_grid(grid(), 1 + round % 3, 3);
	SELECT grid_write(grid(), ARRAY[round % 3, 0, 0], ARRAY[[[round / 3.0, NULL, -1]]]::float8[]);
	SELECT add_to_density(grid(), 'TABLE public.tracks', point(0, 0), '2026-01-05 08:00Z', 20, '5 min');
	INSERT INTO events VALUES (round * 2, 'o''clock \ "', 1), (round * 2 + 1, U&'\00E9', round);
END;

-- Every stored value, and what is answered from it.
CREATE FUNCTION answers() RETURNS TABLE (subject text, digest text) SET jit = off BEGIN ATOMIC
	SELECT subject, count(answer) || ' ' || md5(string_agg(answer, ' ' ORDER BY answer COLLATE "C"))
	FROM (SELECT 'things', things::text FROM things
		  UNION ALL SELECT 'kept', kept::text FROM kept
		  UNION ALL SELECT 'past', (a.id, b.id)::text FROM things a JOIN things b ON b.track && a.question
					WHERE a.id % 7 = 0
		  UNION ALL SELECT 'future', (id, (SELECT count(*) FROM things WHERE course && a.question))::text
					FROM things a WHERE id % 7 = 0
		  UNION ALL SELECT 'estimate', csth_estimate(histogram, stwindow(box '(0,0),(50,50)', timestamptz '2026-01-05 09:00Z'))::text FROM kept
		  UNION ALL SELECT 'route', route::text FROM kept, optimal_route(plan, point(3, 3)) AS route
		  UNION ALL SELECT 'address', grid_address(layout, '{1,2}')::text FROM kept
		  UNION ALL SELECT 'objects', o::text FROM objects_at(tracker(), '2026-01-05 08:01Z') AS o
		  UNION ALL SELECT 'found', o::text
					FROM objects_in(tracker(), stwindow(box '(0,-1),(250,1)', timestamptz '2026-01-05 08:01Z')) AS o
		  UNION ALL SELECT 'cells', c::text FROM grid_cells(grid()) AS c
		  UNION ALL SELECT 'block', grid_read(grid(), '{0,0,0}', '{3,3,3}')::text
		  UNION ALL SELECT 'watches', w::text FROM "watch ""list" AS w
		  UNION ALL SELECT 'counts', a::text FROM "watch ""list", synopsis_answer("it's state") AS a
		 ) AS each(subject, answer)
	GROUP BY subject ORDER BY subject COLLATE "C";
END;
