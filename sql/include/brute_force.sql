\set ECHO none
-- Distances to the windows of random_data.sql, by PostgreSQL's own geometry and by sampling.
CREATE SCHEMA brute_force;

CREATE FUNCTION brute_force.metres(x1 float8, y1 float8, x2 float8, y2 float8) RETURNS float8 IMMUTABLE
RETURN 2 * 6371008.771415059 * asin(least(1, sqrt(
	sin(radians(y2 - y1) / 2) ^ 2 + cos(radians(y1)) * cos(radians(y2)) * sin(radians(x2 - x1) / 2) ^ 2)));

-- Tries a grid of pairs of points, and zooms in on the nearest pair.
CREATE FUNCTION brute_force.metres(a lseg, b lseg) RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS $$
DECLARE
	best float8 := 'Infinity';
	s_best float8 := 0.5;
	t_best float8 := 0.5;
	s_step float8 := CASE WHEN @-@ a = 0 THEN 0 ELSE 0.25 END;
	t_step float8 := CASE WHEN @-@ b = 0 THEN 0 ELSE 0.25 END;
	moved boolean;
	s_middle float8;
	t_middle float8;
	s float8;
	t float8;
	p point;
	q point;
	trial float8;
BEGIN
	WHILE greatest(s_step, t_step) > 1e-6 OR best = 'Infinity' LOOP
		s_middle := s_best;
		t_middle := t_best;
		moved := false;
		FOR i IN -2 * sign(s_step)..2 * sign(s_step) LOOP
			s := s_middle + i * s_step;
			CONTINUE WHEN s NOT BETWEEN 0 AND 1;
			p := a[0] + (a[1] - a[0]) * point(s, 0);
			FOR j IN -2 * sign(t_step)..2 * sign(t_step) LOOP
				t := t_middle + j * t_step;
				CONTINUE WHEN t NOT BETWEEN 0 AND 1;
				q := b[0] + (b[1] - b[0]) * point(t, 0);
				trial := brute_force.metres(p[0], p[1], q[0], q[1]);
				IF trial < best THEN
					best := trial;
					s_best := s;
					t_best := t;
					moved := greatest(abs(i), abs(j)) = 2;
				END IF;
			END LOOP;
		END LOOP;
		IF NOT moved THEN
			s_step := s_step / 2;
			t_step := t_step / 2;
		END IF;
	END LOOP;
	RETURN best;
END $$;

CREATE FUNCTION brute_force.edges(outline path) RETURNS SETOF lseg IMMUTABLE
BEGIN ATOMIC
	SELECT DISTINCT ON (edge::text) edge
	FROM (SELECT lseg(found[1]::point, coalesce(lead(found[1]) OVER w,
					  CASE WHEN isclosed(outline) THEN first_value(found[1]) OVER w END)::point)
		  FROM regexp_matches(outline::text, '\([^()]*\)', 'g') WITH ORDINALITY m(found, n)
		  WINDOW w AS (ORDER BY n)) e(edge)
	WHERE edge IS NOT NULL;
END;

-- PostgreSQL's geometry is fuzzy by 1e-6, so shapes are magnified before they are compared.
CREATE FUNCTION brute_force.overlap(object box, outline path, hole path) RETURNS boolean IMMUTABLE
BEGIN ATOMIC
	SELECT EXISTS (SELECT FROM (SELECT brute_force.edges(outline) UNION ALL SELECT brute_force.edges(hole)) e(edge)
				   WHERE lseg(edge[0] * zoom, edge[1] * zoom) ?# (object * zoom))
		   OR CASE WHEN isopen(outline) THEN false
				   ELSE polygon(outline * zoom) @> (object[0] * zoom)
						AND NOT coalesce(polygon(hole * zoom) @> (object[0] * zoom), false) END
	FROM point(1024, 0) zoom;
END;

CREATE FUNCTION brute_force.distance(srid int, object box, outline path, hole path) RETURNS float8 IMMUTABLE
BEGIN ATOMIC
	SELECT CASE WHEN EXISTS (SELECT FROM generate_series(-2, 2) turn
							 WHERE (turn = 0 OR srid = 4326)
							   AND brute_force.overlap(object + point(360 * turn, 0), outline, hole)) THEN 0
				ELSE (SELECT min(CASE WHEN srid = 4326 THEN brute_force.metres(a, b) ELSE a <-> b END)
					  FROM brute_force.edges(path(polygon(object))) a,
						   (SELECT brute_force.edges(outline) UNION ALL SELECT brute_force.edges(hole)) e(b)) END;
END;

-- From a still object to a window at an instant. The arguments are columns of random_data.windows().
CREATE FUNCTION brute_force.distance_at(srid int, object box, at timestamptz, during tstzrange, area box,
										radius float8, outline path, hole path, low_velocity point,
										high_velocity point, guide trajectory)
RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
	seconds point := point(extract(epoch FROM at - '2026-01-05 08:30Z'), 0);
	low point := area[1] + coalesce(low_velocity * seconds, '(0,0)');
	high point := area[0] + coalesce(high_velocity * seconds, '(0,0)');
BEGIN
	IF srid = 4326 AND area IS NOT NULL THEN
		low[1] := greatest(low[1], -90);
		high[1] := least(high[1], 90);
	END IF;
	IF NOT during @> at OR low[0] > high[0] OR low[1] > high[1]
	   OR (guide IS NOT NULL AND box_at(guide, at) IS NULL) THEN
		RETURN 'Infinity';
	END IF;
	outline := coalesce(outline, path(polygon(coalesce(box(low, high), box_at(guide, at)))));
	RETURN CASE WHEN outline IS NULL THEN 0
				ELSE greatest(0, brute_force.distance(srid, object, outline, hole) - radius) END;
END $$;

CREATE FUNCTION brute_force.distance_of_instant(track trajectory, w stwindow, at timestamptz)
RETURNS float8
RETURN coalesce(clip(track, tstzrange(at, at, '[]')) <-> w, 'Infinity');

-- The least distance of single instants: tries many, and zooms in on each that beats its neighbours.
CREATE FUNCTION brute_force.least_distance(track trajectory, w stwindow, during tstzrange)
RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
	life tstzrange := lifetime(track) * during;
	result float8 := 'Infinity';
	dip record;
	step interval;
	middle timestamptz;
	trial float8;
BEGIN
	FOR dip IN
		SELECT at, distance, room FROM (
			SELECT at, distance, lag(distance) OVER o AS before, lead(distance) OVER o AS after,
				   greatest(at - lag(at) OVER o, lead(at) OVER o - at) AS room
			FROM (SELECT lower(life) + (upper(life) - lower(life)) * n / 60 FROM generate_series(0, 60) n
				  UNION SELECT at + away FROM fixes(track), unnest('{-1 s, 0, 1 s}'::interval[]) away
				  UNION SELECT lower(r) FROM unnest(when_inside(track, w)) r
				  UNION SELECT hit[1]::timestamptz FROM regexp_matches(w::text, '@([^,)\]]*\+00)', 'g') hit) i(at),
				 brute_force.distance_of_instant(track, w, at) distance
			WHERE at IS NOT NULL WINDOW o AS (ORDER BY at)) samples
		WHERE distance < 'Infinity' AND distance < coalesce(before, 'Infinity')
		  AND distance <= coalesce(after, 'Infinity')
	LOOP
		step := dip.room;
		WHILE step > '1 us' AND dip.distance > 0 LOOP
			step := step * 0.55 - '0.6 us';
			middle := dip.at;
			FOR side IN -1..1 BY 2 LOOP
				trial := brute_force.distance_of_instant(track, w, middle + side * step);
				IF trial < dip.distance THEN
					dip.distance := trial;
					dip.at := middle + side * step;
				END IF;
			END LOOP;
		END LOOP;
		result := least(result, dip.distance);
	END LOOP;
	RETURN result;
END $$;

CREATE PROCEDURE brute_force.remove() LANGUAGE sql SET client_min_messages = warning
AS 'DROP SCHEMA brute_force CASCADE';
\set ECHO all
