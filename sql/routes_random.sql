-- Routes agree with a dynamic programme that tries every pair of places.
CREATE SCHEMA routes_random;
SET search_path = routes_random, public;
SELECT setseed(0.7);

-- Each shape fits on the globe, so that it serves every metric.
CREATE FUNCTION random_point(shape text, t float8, u float8) RETURNS point
RETURN CASE shape
    WHEN 'uniform' THEN point(10 * t, 40 + 10 * u)
    WHEN 'lattice' THEN point(floor(7 * t), floor(7 * u))
    WHEN 'line' THEN point(floor(300 * t) / 10, 0)
    WHEN 'diagonal' THEN point(30 * t, 30 - 30 * t)
    WHEN 'clusters' THEN point(floor(3 * t) * 50 + t * 1e-4, u * 1e-4)
    WHEN 'globe' THEN point(360 * t - 180, degrees(asin(2 * u - 1)))
    WHEN 'pole' THEN point(floor(37 * t) * 10 - 180, 90 - floor(5 * u)) END;

CREATE FUNCTION gap(metric text, a point, b point) RETURNS float8
RETURN CASE metric
    WHEN 'euclidean' THEN a <-> b
    WHEN 'manhattan' THEN abs(a[0] - b[0]) + abs(a[1] - b[1])
    ELSE 6371008.771415059 * atan2(
        point(0, 0) <-> point(cosd(b[1]) * sind(b[0] - a[0]),
                              cosd(a[1]) * sind(b[1]) - sind(a[1]) * cosd(b[1]) * cosd(b[0] - a[0])),
        sind(a[1]) * sind(b[1]) + cosd(a[1]) * cosd(b[1]) * cosd(b[0] - a[0])) END;

CREATE TABLE shapes AS
SELECT unnest('{uniform,lattice,line,diagonal,clusters,globe,pole}'::text[]) AS shape;
CREATE TABLE metrics AS SELECT unnest('{euclidean,manhattan,geographic}'::text[]) AS metric;

-- Few places of category d make the weights steep. The first 16 of a shape cover 8 categories.
CREATE TABLE places AS
SELECT shape, id, random_point(shape, random(), random()) AS location,
       CASE WHEN id <= 16 THEN chr(97 + id % 8) ELSE chr(97 + id % 3) END AS category
FROM shapes, generate_series(1, 200) id;
CREATE INDEX ON places (shape, category);
CREATE INDEX ON places (shape, id);
CREATE TABLE starts AS
SELECT shape, n, random_point(shape, random(), random()) AS start FROM shapes, generate_series(1, 20) n;
ANALYZE places, starts;

CREATE FUNCTION places_sql(shape text, last_id int DEFAULT 200) RETURNS text
RETURN format('SELECT * FROM places WHERE shape = %L AND id <= %s', shape, last_id);

-- For each place of the first category, the length of the best route from it.
CREATE FUNCTION brute_weights(shape text, metric text, categories text[], destination point)
RETURNS TABLE (location point, weight float8) LANGUAGE plpgsql AS $$
#variable_conflict use_variable
BEGIN
    IF cardinality(categories) = 1 THEN
        RETURN QUERY SELECT p.location, coalesce(gap(metric, p.location, destination), 0)
                     FROM places p WHERE p.shape = shape AND p.category = categories[1];
    ELSE
        RETURN QUERY SELECT (array_agg(p.location))[1], min(gap(metric, p.location, w.location) + w.weight)
                     FROM places p, brute_weights(shape, metric, categories[2:], destination) w
                     WHERE p.shape = shape AND p.category = categories[1] GROUP BY p.id;
    END IF;
END $$;

-- The best of all orders, as a search over (categories visited, last place).
CREATE FUNCTION brute_any_order(shape text, last_id int, metric text, categories text[],
                                start point, destination point) RETURNS float8
BEGIN ATOMIC
    WITH RECURSIVE stops AS (
        SELECT p.id, p.location, 1 << (c.n::int - 1) AS bit
        FROM places p JOIN unnest(categories) WITH ORDINALITY c (category, n) USING (category)
        WHERE p.shape = brute_any_order.shape AND p.id <= last_id
    ), states (visited, id, location, length) AS (
        SELECT 0, 0, start, 0::float8
        UNION ALL
        (SELECT DISTINCT ON (1, 2) visited | bit, p.id, p.location,
                length + gap(metric, s.location, p.location)
         FROM states s JOIN stops p ON visited & bit = 0 ORDER BY 1, 2, 4)
    )
    SELECT min(length + coalesce(gap(metric, location, destination), 0))
    FROM states WHERE visited = (1 << cardinality(categories)) - 1;
END;

CREATE FUNCTION near(a float8, b float8, metric text) RETURNS boolean
RETURN coalesce(abs(a - b) <= 1e-12 * b + CASE metric WHEN 'geographic' THEN 1e-6 ELSE 0 END, false);

CREATE TABLE questions (
    question serial, form text, shape text, metric text, categories text[], start point,
    destination point, expected float8);
CREATE TABLE answers (
    question int, seq int, category text, id bigint, location point, distance float8);

-- Plans, with every start; and the one-question form, with a few.
CREATE TABLE plans AS
SELECT row_number() OVER () AS number, shape, metric, categories, skip, destination,
       route_plan(places_sql(shape), categories, metric, destination) AS plan
FROM shapes, metrics,
     LATERAL (VALUES ('{a,b,c}'::text[], 0, NULL), ('{a,b,a,d}', 0, NULL), ('{c,c,b}', 2, NULL),
                     ('{b,c,a}', 0, random_point(shape, 0.9, 0.8)),
                     ('{b,c,a}', 1, random_point(shape, 0.1, 0.5))) v (categories, skip, destination);
CREATE TABLE weights AS
SELECT number, w.* FROM plans, brute_weights(shape, metric, categories[skip + 1:], destination) w;
CREATE INDEX ON weights (number);
ANALYZE plans, weights;

WITH asked AS (
    SELECT nextval('questions_question_seq') AS question, *
    FROM plans JOIN starts USING (shape), unnest('{plan,once}'::text[]) form
    WHERE form = 'plan' OR n <= 4
), recorded AS (
    INSERT INTO questions
    SELECT question, form, shape, metric, categories[skip + 1:], start, destination,
           (SELECT min(gap(metric, start, location) + weight) FROM weights w WHERE w.number = a.number)
    FROM asked a
)
INSERT INTO answers
SELECT question, r.* FROM asked, optimal_route(plan, start, skip) r WHERE form = 'plan';

INSERT INTO questions (form, shape, metric, categories, start, destination, expected)
SELECT 'round trip', shape, metric, '{a,d,b}', start, start,
       (SELECT min(gap(metric, start, location) + weight)
        FROM brute_weights(shape, metric, '{a,d,b}', start))
FROM metrics, starts WHERE n <= 3;

INSERT INTO questions (form, shape, metric, categories, start, destination, expected)
SELECT form, shape, metric, categories, start, destination,
       brute_any_order(shape, last_id, metric, categories, start, destination)
FROM metrics, starts,
     LATERAL (VALUES (1, 'any order', 70, '{a,b,c,d}'::text[], NULL),
                     (2, 'any order', 70, '{a,b,a,c}', random_point(shape, 0.9, 0.1)),
                     (3, 'any order', 70, '{c,d,a,e,f}', start),
                     (4, 'any order of 8', 16, '{a,b,c,d,e,f,g,h}', start)
             ) v (start_number, form, last_id, categories, destination)
WHERE n = start_number;

INSERT INTO answers
SELECT question, r.*
FROM (SELECT * FROM questions WHERE form <> 'plan' OFFSET 0) q,
     optimal_route(places_sql(shape, CASE form WHEN 'any order' THEN 70
                                               WHEN 'any order of 8' THEN 16 ELSE 200 END),
                   categories, start, metric, CASE WHEN form <> 'round trip' THEN destination END,
                   round_trip => form = 'round trip', any_order => form LIKE 'any order%') r;
ANALYZE questions, answers;

-- Each answer has the best length, and visits the right categories and then the destination.
SELECT form, count(*) AS questions,
       count(*) FILTER (WHERE NOT near(length, expected, metric)) AS wrong_length,
       count(*) FILTER (WHERE visited IS DISTINCT FROM wanted) AS wrong_stops
FROM (SELECT form, metric, expected, max(distance) AS length,
             array_agg(category ORDER BY CASE WHEN form LIKE 'any%' THEN category END, seq) AS visited,
             ARRAY(SELECT c FROM unnest(categories) WITH ORDINALITY u (c, n)
                   ORDER BY CASE WHEN form LIKE 'any%' THEN c END, n)
             || CASE WHEN min(destination[0]) IS NOT NULL THEN '{NULL}'::text[] END AS wanted
      FROM questions LEFT JOIN answers USING (question)
      GROUP BY question, form, metric, expected, categories) q
GROUP BY form ORDER BY form;

-- Each row is a real place, and each distance is the sum of the legs up to it.
SELECT count(*) > 8000 AS exercised,
       count(*) FILTER (WHERE NOT near(distance, before + gap(metric, previous, a.location), metric))
           AS wrong_distance,
       count(*) FILTER (WHERE (a.location ~= coalesce(p.location, destination)) IS NOT TRUE
                           OR a.category IS DISTINCT FROM p.category) AS wrong_place
FROM (SELECT *, lag(location, 1, start) OVER w AS previous, lag(distance, 1, 0) OVER w AS before
      FROM questions JOIN answers USING (question) WINDOW w AS (PARTITION BY question ORDER BY seq)) a
LEFT JOIN places p USING (shape, id);

-- The order of the rows does not matter, down to the plan's bytes.
SELECT count(*) AS depend_on_order FROM plans
WHERE plan::text <> route_plan(places_sql(shape) || ' ORDER BY random()', categories, metric,
                               destination)::text;

-- A deep tree, with every route heading one way, still finds the best site.
CREATE TABLE many AS
SELECT id, 'a' AS category, random_point('globe', random() / 2, random()) AS location
FROM generate_series(1, 4000) id;
CREATE TABLE many_plans AS
SELECT metric, route_plan('TABLE many', '{a}', metric, '(10,20)') AS plan FROM metrics;
SELECT count(*) AS questions, count(*) FILTER (WHERE NOT near(
           (SELECT max(distance) FROM optimal_route(plan, start)),
           (SELECT min(gap(metric, start, location) + gap(metric, location, '(10,20)')) FROM many),
           metric)) AS wrong_length
FROM many_plans, starts WHERE shape IN ('globe', 'pole');

-- The answer does not depend on the unit, from very small to the largest coordinates allowed.
SELECT count(*) AS questions, count(*) FILTER (WHERE NOT near(
           (SELECT max(distance) / unit FROM optimal_route(
                format('SELECT id, category, location * point(%s, 0) AS location FROM (%s) p',
                       unit, places_sql(shape)),
                categories, start * point(unit, 0), metric, destination * point(unit, 0))),
           expected, metric)) AS wrong_length
FROM questions, unnest(ARRAY[2 ^ (-300), 2 ^ 320]) unit
WHERE form = 'once' AND metric <> 'geographic' AND question % 4 = 0;

RESET search_path;
SET client_min_messages = warning;
DROP SCHEMA routes_random CASCADE;
