-- Views that call every function and operator of release 1.0 on everything.sql's tables, and a
-- function for those that write. Their arguments keep clear of the results that have been corrected.
CREATE SCHEMA asked;

CREATE VIEW sample AS
SELECT id, track, course, question, lower(lifetime(track)) AS start, lifetime(track) AS during,
	   lower(lifetime(track)) + '90 s' AS at, center(box(track)) AS place, box(track) AS area,
	   lag(track) OVER (ORDER BY id) AS other, lag(course) OVER (ORDER BY id) AS other_course
FROM things WHERE id % 9 = 2 AND track IS NOT NULL;
CREATE VIEW point_sample AS SELECT * FROM sample WHERE id % 5 <> 1;
CREATE VIEW reports AS SELECT id, at, location, box(location, location + point(1, 1)) AS area FROM things, fixes(track) WHERE id BETWEEN 2 AND 19;

CREATE VIEW asked.binary_forms AS
SELECT trajectory_send(track), motion_send(course), stwindow_send(question), trajectory_hash(track), motion_hash(course),
	   track = other AS same_track, track <> other AS other_track, course = other_course AS same_course,
	   course <> other_course AS other_course
FROM sample;

CREATE VIEW asked.tracks AS
SELECT num_fixes(track), num_legs(track), srid(track), length(track), position_at(track, at), box_at(track, at),
	   speed_at(track, at), heading_at(track, at), clip(track, tstzrange(at, NULL)) AS clipped,
	   clip(track, '[2026-01-05 08:30Z,)'::text) AS clipped_by_text, simplify(track, 1), resample(track, '45 s'),
	   closest_approach(track, clip(track, tstzrange(at, NULL)))::text, ARRAY(SELECT split_at_gaps(track, '70 s')) AS parts,
	   merge(clip(track, tstzrange(NULL, start, '[]')), clip(track, tstzrange(at, NULL))),
	   ARRAY(SELECT s::text FROM split_boxes(track, 3, 'optimal') AS s) AS boxes, as_mfjson(track), as_geojson(track)
FROM sample;

CREATE VIEW asked.point_tracks AS
SELECT append_fix(track, place, upper(during) + '1 min'), remove_outliers(track, 1), ARRAY(SELECT trips(track, 0.5, 1)) AS trips,
	   ARRAY(SELECT s::text FROM stops(track, 3, '2 min') AS s) AS stops, trajectory_from_mfjson(as_mfjson(track), 0) AS planar,
	   trajectory_from_mfjson(as_mfjson(trajectory(ARRAY[place, place + point(0.01, 0)], ARRAY[start, at], 4326))) AS spherical,
	   estimate_jitter(track), speeding(track, 0.02, 0), u_turns(track, '10 min', 0), wrong_way(track, '{N,NE}', 0),
	   meetings(track, resample(track, '150 s'), 0.5, 0), overtakes(track, resample(track, '150 s'), 5, 0),
	   direction_between(track, resample(track, '150 s'), at)
FROM point_sample;

CREATE VIEW asked.aggregates AS
SELECT trajectory_agg(location, at) AS a, trajectory_agg(location, at, 4326) AS b, trajectory_agg(location, at, 0, '70 s') AS c,
	   trajectory_agg(area, at, 3857) AS d, trajectory_agg(area, at, 0, '70 s') AS e,
	   append_fix(trajectory_agg(area, at), box '(0,0),(1,1)', max(at) + '1 h', '5 min') AS f
FROM reports GROUP BY id;

CREATE VIEW asked.motions AS
SELECT motion(place, point(1, 2), at) AS of_point, motion(area, point(0, 0), point(1, 2), at) AS of_box,
	   motion_from_course(place, 5, id, at, 4326), position_at(course, at), box_at(course, upper(during) + '1 min'), srid(course),
	   reported_at(course), velocity(course), last_motion(track), closest_approach(course, other_course, during)::text
FROM sample;

CREATE VIEW asked.windows AS
SELECT w, track && w AS a, w && track AS b, course && w AS c, w && course AS d, track <-> w AS e, w <-> track AS f,
	   course <-> w AS g, w <-> course AS h, when_inside(track, w) AS i, when_inside(course, w) AS j, clip(track, w)
FROM sample, circle(place, 2) AS disc, polygon(area) AS outline, CAST('[2026-01-05 08:00Z,2026-01-05 12:00Z]' AS text) AS period,
	 unnest(ARRAY[question, stwindow(area, during), stwindow(area, at), stwindow(area, period), stwindow(place, during),
				  stwindow(place, at), stwindow(place, period), stwindow(disc, during), stwindow(disc, at), stwindow(disc, period),
				  stwindow(outline, during), stwindow(outline, at), stwindow(outline, period), stwindow(stwindow_period(period)),
				  stwindow(at), stwindow(other, 30, during), stwindow(course, during), stwindow(course, at),
				  stwindow(course, period)]) AS w
WHERE id < 60;

CREATE VIEW asked.sphere AS
SELECT voyage && w AS meets, voyage <-> w AS distance, when_inside(voyage, w), bearing <-> w AS ahead,
	   round(length(voyage)::numeric, 3) AS length, heading_at(voyage, lower(lifetime(voyage)))
FROM keys, unnest(ARRAY[stwindow(box '(10,10),(70,50)', lifetime(voyage)), stwindow(circle '<(40,30),2e6>', lifetime(voyage))]) AS w
WHERE id % 9 = 2;

-- Each of these has an index to itself.
CREATE VIEW asked.lookups AS
SELECT (SELECT count(*) FROM things WHERE track = s.track) AS by_track, (SELECT count(*) FROM things WHERE course = s.course) AS by_course,
	   (SELECT count(*) FROM things WHERE last_motion(track) && s.question AND id % 2 = 0) AS by_expression,
	   (SELECT (count(*), sum(id), min(id), max(id))::text FROM indexed.courses_built WHERE key && s.question) AS totals
FROM sample AS s;

CREATE VIEW asked.budgets AS
SELECT ARRAY(SELECT a::text FROM assign_boxes('TABLE public.tracks ORDER BY id', 9) AS a) AS assigned,
	   ARRAY(SELECT c::text FROM box_budget_curve('TABLE public.tracks ORDER BY id') AS c) AS curve;

CREATE VIEW asked.kept AS
SELECT csth_send(histogram), csth_drift(csth_delete(csth_insert(histogram, course), course)),
	   csth_estimate(histogram, stwindow(area, during)), ARRAY(SELECT b::text FROM csth_buckets(histogram) AS b) AS buckets,
	   route_plan_send(plan), ARRAY(SELECT s::text FROM route_plan_stops(plan) AS s) AS stops,
	   grid_layout_send(layout), grid_index(layout, 4), grid_shape(layout), layout = grid_chunk_layout(grid()) AS same,
	   layout <> grid_layout(ARRAY[2, 3]) AS grown, grid_layout_hash(layout),
	   (SELECT count(*) FROM kept AS k WHERE k.layout = kept.layout) AS by_layout
FROM kept, sample WHERE sample.id = 2;

CREATE VIEW asked.histograms AS
SELECT csth_agg(course, 3, 2 ORDER BY id) AS refined, csth_agg(course, 3, 2, 4 ORDER BY id) AS sampled FROM sample;

CREATE VIEW asked.routes AS
SELECT ARRAY(SELECT r::text FROM optimal_route('TABLE public.places', ARRAY['it''s', 'it''s'], point(3, 3), 'manhattan',
											   round_trip => true) AS r) AS round_trip,
	   ARRAY(SELECT r::text FROM optimal_route('TABLE public.places', '{it''s}'::text, '(9,9)'::text) AS r) AS of_texts,
	   ARRAY(SELECT c::text FROM kept, route_cells(plan, '(0,0),(30,20)') AS c WHERE kept.id = 1) AS cells;

CREATE VIEW asked.files AS
SELECT ARRAY(SELECT f::text FROM read_fixes(E'id;time;x;y\na;2026-01-05 08:00Z;1,5;2\na;2026-01-05 08:01Z;3;4,25') AS f) AS fixes,
	   ARRAY(SELECT (id, at, location, segment)::text
			 FROM read_fixes_in_pieces($$SELECT unnest(ARRAY[E'id,time,lon,lat\nb,2026-01-', '05 08:00Z,1,2']::bytea[]) AS piece$$)) AS pieces,
	   ARRAY(SELECT b::text FROM read_boxes(E'1,7,100,200,40,30\n26,7,160,200,40,30', 25, '2026-01-05 08:00Z', 900) AS b) AS boxes;

CREATE VIEW commutes AS
SELECT n AS object_id, n AS trip_id, item,
	   trajectory(ARRAY[point(0, 50), point(299 + 100 * n, 50)], ARRAY[start, start + '5 min']) AS track
FROM generate_series(1, 3) AS n, generate_series(n, 6) AS item,
	 CAST(timestamptz '2026-01-05 08:00Z' + n * interval '24 h' AS timestamptz) AS start;
CREATE VIEW asked.patterns AS
SELECT ARRAY(SELECT p::text FROM sharable_patterns('TABLE public.commutes', 2, 2, 2) AS p) AS patterns,
	   ARRAY(SELECT r::text FROM sharable_routes('SELECT * FROM public.commutes WHERE item = 6', 100, '10 min', 3, 2, 2) AS r) AS routes;

CREATE FUNCTION corner(x int, y int) RETURNS point
	RETURN point(100 * x + (x * x * 7 + y * y * 31) % 53, 100 * y + (x * x * 17 + x * y * y * 5) % 47);
CREATE TABLE streets AS
SELECT row_number() OVER () AS id, lseg(corner(x, y), corner(x + east, y + 1 - east)) AS path
FROM generate_series(0, 6) AS x, generate_series(0, 6) AS y, generate_series(0, 1) AS east;
CREATE TABLE traced AS
SELECT id, lseg(path[0] * point(0, 2), path[1] * point(0, 2)) AS path FROM streets WHERE path <@ box '(90,90),(560,560)';
CREATE VIEW asked.road_matching AS
SELECT transform::numeric(9, 4)[], matched,
	   ARRAY(SELECT (unknown, known)::text FROM matched_junctions('TABLE public.traced', 'TABLE public.streets', 3) ORDER BY 1) AS pairs
FROM match_road_networks('TABLE public.traced', 'TABLE public.streets', 3);

CREATE VIEW asked.scenes AS
SELECT a::text, matches_scene(scene, 'O2 & A*NE') FROM appearance_intervals('TABLE public.tracks', '(0,0),(100,60)', jitter => 0) AS a;

CREATE VIEW asked.synopses AS
SELECT synopsis_send(state), synopsis_formula(state), synopsis_steps(state), synopsis_step(state, '{{a,1}}'),
	   synopsis(synopsis_formula(state)),
	   synopsis_extend(state, '{1,2}', '{{a,1},{b,2}}'),
	   (SELECT synopsis_agg('not S(x, 2) since S(x, 1)', id, ARRAY["ve""hicle", zone::text] ORDER BY id) FROM events)
FROM "watch ""list" AS watch(id, state);

-- Two towns of two kinds of people, so far apart that no border is in doubt.
CREATE VIEW asked.clusters AS
SELECT array_agg(n ORDER BY n) AS members
FROM (SELECT n, cluster_fusion(point(n % 2 * 1000 + n * 37 % 101 / 10.0, n * 11 % 103 / 10.0),
							   ARRAY[n % 2 * 100 + n * 53 % 107 / 100.0]) OVER () AS found
	  FROM generate_series(1, 200) AS n) AS clustered
GROUP BY (found).cluster;

CREATE VIEW asked.grids AS
SELECT grid_shape(grid()), ARRAY(SELECT c::text FROM grid_cells(grid(), '{0,0,0}', '{2,2,2}') AS c ORDER BY 1) AS cells;

CREATE FUNCTION write_more(round int) RETURNS void BEGIN ATOMIC
	SELECT report_positions(tracker(), format($$SELECT 100 + n AS object_id, point(n * 70 + %s, 0) AS location, point(1, 0) AS velocity,
		timestamptz '2026-01-05 08:00Z' + %1$s * interval '10 s' AS at FROM generate_series(1, 4) AS n$$, round));
	SELECT grid_write(grid(), ARRAY[0, round, 1], ARRAY[round, 0.5], '{1,1,2}');
	SELECT create_road_tracker('spare_' || round, 'TABLE roads'), create_grid('spare_' || round, '{2}', '{2}');
	SELECT drop_road_tracker('spare_' || (round - 1)), drop_grid('spare_' || (round - 1)) WHERE round > 1;
END;

-- A line for each column of each view and materialized view.
CREATE FUNCTION digests() RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
	relation regclass;
BEGIN
	FOR relation IN SELECT oid FROM pg_class WHERE relnamespace = 'asked'::regnamespace ORDER BY relname LOOP
		RETURN QUERY EXECUTE format(
			$query$SELECT concat_ws(' ', '%s', key, count(nullif(value, '[]')), md5(string_agg(value, ' ' ORDER BY value)))
				   FROM %1$s AS r, json_each_text(to_json(r)) GROUP BY key ORDER BY key$query$, relation);
	END LOOP;
END $$;
