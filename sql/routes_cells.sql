-- Cells tile their bounds, and a start lies in the cell of its first stop.
SELECT setseed(0.3);
CREATE TABLE cell_cases (name text, metric text, area box, bounds box, destination point);
INSERT INTO cell_cases VALUES
    ('plane', 'euclidean', '(0,0),(100,100)', '(-10,-10),(110,110)', NULL),
    ('wedges', 'euclidean', '(0,0),(100,100)', '(0,0),(100,100)', '(120,50)'),
    ('close-up', 'euclidean', '(0,0),(100,100)', '(40,40),(48,47)', NULL),
    ('outside', 'euclidean', '(0,0),(100,100)', '(150,0),(250,100)', NULL),
    ('blocks', 'manhattan', '(0,0),(100,100)', '(0,0),(100,100)', NULL),
    ('blocks to a place', 'manhattan', '(0,0),(100,100)', '(0,0),(100,100)', '(50,50)'),
    ('city', 'geographic', '(10,59),(11,60)', '(10,59),(11,60)', '(10,59)'),
    ('antimeridian', 'geographic', '(170,-10),(190,10)', '(170,-10),(190,10)', NULL),
    ('world', 'geographic', '(-180,-80),(180,80)', '(-180,-90),(180,90)', NULL);

CREATE FUNCTION somewhere_in(b box) RETURNS point
RETURN point((b[1])[0] + random() * width(b), (b[1])[1] + random() * height(b));
CREATE FUNCTION wrapped(p point, metric text) RETURNS point
RETURN CASE WHEN metric = 'geographic' AND p[0] > 180 THEN p - point(360, 0) ELSE p END;

CREATE TABLE cell_places AS
SELECT name, id, chr(97 + id % 2) AS category, wrapped(somewhere_in(area), metric) AS location
FROM cell_cases, generate_series(1, 80) id;
CREATE TABLE cell_plans AS
SELECT *, route_plan(format('SELECT * FROM cell_places WHERE name = %L', name), '{a,b}', metric,
                     destination) AS plan
FROM cell_cases;
CREATE TABLE cells AS SELECT name, c.* FROM cell_plans, route_cells(plan, bounds) c;
CREATE TABLE cell_starts AS
SELECT name, somewhere_in(bounds) AS start FROM cell_cases, generate_series(1, 1000);

SELECT name, abs(sum(area(path(cell))) / min(area(bounds)) - 1) < 0.002 AS tiles,
       bool_and(bounds @> box(cell)) AS within_bounds
FROM cells JOIN cell_cases USING (name) GROUP BY name ORDER BY name;

SELECT name, count(*) FILTER (WHERE EXISTS (
           SELECT FROM cells c WHERE (c.name, c.id) = (p.name, r.id) AND cell @> start)) >= 995 AS agrees
FROM cell_plans p JOIN cell_starts USING (name), optimal_route(plan, wrapped(start, metric)) r
WHERE seq = 1 GROUP BY name ORDER BY name;

-- Every site that a plan keeps has a cell.
SELECT name, (SELECT count(*) FROM cells c WHERE c.name = p.name) = places AS one_cell_each
FROM cell_plans p, route_plan_stops(plan)
WHERE seq = 1 AND name IN ('plane', 'wedges', 'blocks', 'city') ORDER BY name;

-- One site has everything, and bounds with no area have nothing.
SELECT bounds, count(c.id) AS cells, sum(area(path(cell)))::real AS area
FROM route_plan($$SELECT 1 AS id, 'a' AS category, point '(1,1)' AS location$$, '{a}') plan
     CROSS JOIN unnest('{"(0,0),(4,3)","(1,1),(1,1)","(0,0),(0,5)"}'::text[]) bounds
     LEFT JOIN LATERAL route_cells(plan, bounds::box) c ON true
GROUP BY bounds ORDER BY bounds;

DROP TABLE cell_cases, cell_places, cell_plans, cells, cell_starts;
DROP FUNCTION somewhere_in, wrapped;
