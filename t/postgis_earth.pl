# Shapes of any width, geographies, reprojection and heights, against PostGIS's own functions.
use strict;
use warnings;
use Test::More;
use TestNode;

my $node = start_node('postgis_earth', conf => 'jit = off');
plan skip_all => 'PostGIS is not installed' unless has_extension($node, 'postgis');

sub sql { return $node->safe_psql('postgres', $_[0]); }

sub refuses
{
	my ($query, $message) = @_;
	my (undef, undef, $error) = $node->psql('postgres', $query);
	like($error, qr/ERROR: .*\Q$message\E/, "refused: $message");
	return;
}

# The two conditions agree in every row, and each outcome is common.
sub agree
{
	my ($ours, $theirs, $rows, $name) = @_;
	is(sql("SELECT count(*) FILTER (WHERE ours <> theirs), least(sum(theirs::int), sum((NOT theirs)::int)) > 200
			FROM (SELECT $ours AS ours, $theirs AS theirs FROM $rows) AS answers"), '0|t', $name);
	return;
}

sql(<<'SQL');
CREATE EXTENSION spatiotemporal_postgis CASCADE;
SELECT setseed(0.5);
CREATE FUNCTION anywhere(width float8, height float8) RETURNS geometry
RETURN ST_Point((random() * 2 - 1) * width, (random() * 2 - 1) * height, 4326);

-- Places, and short steps that do not cross the antimeridian.
CREATE TABLE probes AS
SELECT n, track, ST_Force2D(track::geometry) AS geom
FROM (SELECT n, anywhere(177, 87) AS place FROM generate_series(1, 500) AS n) AS places,
	 LATERAL (SELECT trajectory_agg(ST_Translate(place, 3 * i, -2 * i), to_timestamp(i))
			  FROM generate_series(0, (n % 4 = 0)::int) AS i) AS tracks(track);
CREATE INDEX ON probes USING mvrtree (track);

-- From a few degrees to more than the whole map, and beyond its sides and poles.
CREATE TABLE shapes AS
SELECT n, CASE n % 5
	WHEN 0 THEN ST_Envelope(cloud)
	WHEN 1 THEN ST_ConvexHull(cloud)
	WHEN 2 THEN ST_Difference(ST_Expand(cloud, 5), ST_ConvexHull(cloud))
	WHEN 3 THEN ST_LineFromMultiPoint(cloud)
	ELSE ST_Difference(ST_MakeEnvelope(-180, -90, 180, 90, 4326), ST_ConvexHull(cloud)) END AS shape
FROM generate_series(1, 150) AS n, LATERAL (
	SELECT ST_Collect(anywhere((ARRAY[20, 180, 180, 300])[n % 4 + 1], CASE WHEN i > 1 AND n % 3 = 0 THEN 120 ELSE 85 END))
	FROM generate_series(1, 4) AS i) AS clouds(cloud);
INSERT INTO shapes VALUES (201, 'SRID=4326;POLYGON((-180 -20,0 -20,180 -20,180 20,-180 20,-180 -20))'),
	(202, ST_MakeEnvelope(100, -50, 280, 50, 4326)), (203, ST_MakeEnvelope(-900, -200, 900, 200, 4326)),
	(204, ST_MakeEnvelope(-90, -50, 90, 50, 4326)), (205, ST_MakeEnvelope(-180, -90, 180, -60, 4326));
DELETE FROM shapes WHERE ST_IsEmpty(shape);
SQL

my $on_map = 'ST_Intersects(geom, shape) OR ST_Intersects(ST_Translate(geom, 360, 0), shape)
			  OR ST_Intersects(ST_Translate(geom, -360, 0), shape)';
my $by_index = q{SELECT sum(n * (SELECT sum(n) FROM probes WHERE track && shape)) FROM shapes};

agree('track && stwindow(shape)', $on_map, 'shapes, probes', 'a geometry covers what it does on a map');
like(sql("SET enable_seqscan = off; EXPLAIN $by_index"), qr/Index Cond: \(track && stwindow\(shapes.shape/,
	'the index serves track && geometry');
is(sql("SET enable_seqscan = off; $by_index"), sql("SELECT sum(shapes.n * probes.n) FROM shapes, probes WHERE $on_map"),
	'and finds the same');
is(sql('SELECT bool_and(stwindow(ST_AsEWKB(shape))::text = stwindow(shape)::text) FROM shapes'),
	't', 'well-known binary is still a geometry');
refuses('SELECT stwindow(ST_MakeEnvelope(40, -122, 41, -121, 4326))', 'latitude -122 is out of range');
refuses('SELECT stwindow(ST_MakeEnvelope(0, 0, 1e90, 1, 4326))', 'at most 10000000 vertices');

# Triangles and lines anywhere, and shapes around a pole, from a pole, and over the antimeridian.
sql(<<'SQL');
SELECT setseed(0.25);
CREATE TABLE regions AS
SELECT n, CASE WHEN n % 3 = 0 THEN line ELSE ST_MakePolygon(ST_AddPoint(line, ST_StartPoint(line))) END::geography AS region
FROM (SELECT n, anywhere(180, 90)::geography AS centre FROM generate_series(1, 24) AS n) AS centres, LATERAL (
	SELECT ST_MakeLine(ST_Project(centre, 1e6 + random() * 3e6, i * 2 + random())::geometry ORDER BY i)
	FROM generate_series(0, 2) AS i) AS lines(line);
INSERT INTO regions VALUES (31, 'POLYGON((0 50,120 50,-120 50,0 50),(10 80,130 80,-110 80,10 80))'),
	(32, 'POLYGON((5 -40,-115 -50,125 -60,5 -40))'), (33, 'POLYGON((-40 10,40 10,180 90,-40 10))'),
	(34, 'POLYGON((150 -30,-150 -30,-150 30,150 30,150 -30))'), (35, 'LINESTRING(20 60,-160 60)');
CREATE VIEW places AS SELECT track, geom::geography AS place FROM probes WHERE n % 4 > 0;
SQL
agree('track && stwindow(region)', 'ST_Distance(place, region, false) = 0', 'regions, places', 'a geography covers what PostGIS says');
is(sql('SELECT max(abs((track <-> region::stwindow) - ST_Distance(place, region, false))) <= 0.1
		FROM regions, (TABLE places LIMIT 25) AS some_places'), 't', 'and is as far away, to a tenth of a metre');
agree('track && stwindow(region, 1.5e6)', 'ST_Distance(place, region, false) <= 1.5e6',
	'regions, (TABLE places LIMIT 100) AS some_places', 'a radius around a geography');
agree('set_srid(track, 3857) && stwindow(ST_SetSRID(shape, 3857), 20)', 'ST_DWithin(geom, shape, 20)',
	'shapes, probes WHERE probes.n <= 40', 'a radius around a geometry');
refuses('SELECT stwindow(ST_Point(1, 2), -1)', 'radius -1 is out of range');
refuses(q{SELECT stwindow(geography 'SRID=4269;POINT(1 2)')}, 'a geography needs SRID 4326');

# The last window of a call is used again only for the same arguments, and outlives its replacement.
sql(<<'SQL');
CREATE TABLE zones AS SELECT n, ST_Buffer(ST_Point(n * 30, 0, 4326), 25, 2000) AS zone FROM generate_series(-2, 2) AS n;
CREATE TABLE asked AS
SELECT i, zone, to_timestamp(i / 3 % 2) AS at FROM generate_series(0, 29) AS i JOIN zones ON n = i / 6 - 2 ORDER BY i;
CREATE FUNCTION afresh(zone geometry, at timestamptz) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
	result text;
BEGIN
	EXECUTE 'SELECT stwindow($1, $2)::text' INTO result USING zone, at;
	RETURN result;
END $$;
CREATE TABLE made AS SELECT i, stwindow(zone, at) AS w FROM asked;
SQL
is(sql('SELECT count(*), count(DISTINCT w::text) FROM made JOIN asked USING (i) WHERE w::text = afresh(zone, at)'),
	'30|10', 'repeated arguments give the right windows');
is(sql('SELECT array_agg(zone ORDER BY n)::stwindow[]::text = array_agg(stwindow(zone) ORDER BY n)::text FROM zones'),
	't', 'also in an array');
agree('track && stwindow(zone)', 'ST_Intersects(geom, zone)', 'zones, probes, generate_series(1, 5)', 'and in a join');

# Z is the altitude.
my $flight = 'SRID=4326;MULTILINESTRING((8 47 400 0,9 47 900.5 60),(9 48 -5 600,9 48 -5 600))';
is(sql("SELECT value_at(track, 'altitude', to_timestamp(30)), num_fixes(track), ST_AsEWKT(track::geometry)
		FROM CAST(geometry '$flight' AS trajectory) AS track"), "650.25|3|$flight", 'Z comes back from a trajectory');
is(sql(<<'SQL'), join("\n", 'LINESTRING ZM (1 0 10 1,2 0 20 2,3 0 30 3)|{a1,a2,z}|-1', 'LINESTRING M (1 0 1,2 0 2,3 0 3)|t'),
CREATE TEMP TABLE built AS
SELECT trajectory_agg(ST_MakePoint(i, 0, i * 10), to_timestamp(i), 4326, NULL, 'name', 'a' || i) AS track,
	   trajectory_agg(ST_MakePoint(i, 0, i * 10), to_timestamp(i), 4326, NULL, '{"altitude": -1}') AS named
FROM generate_series(1, 2) AS i;
SELECT ST_AsText(longer::geometry), ARRAY(SELECT label FROM readings(longer, 'name')), value_at(named, 'altitude', to_timestamp(1))
FROM built, append_fix(track, ST_MakePoint(3, 0, 30), to_timestamp(3), NULL, 'name', 'z') AS longer;
SELECT ST_AsText(append_fix(track, ST_Point(3, 0, 4326), to_timestamp(3))::geometry),
	   append_fix(track, geometry 'POINT EMPTY', now()) = append_fix(track, NULL::geometry, now())
FROM built;
SQL
	'points bring their Z and values, and a line has Z only if every fix does');
refuses(q{SELECT append_fix(trajectory 'POINT(1 2)@2026-01-01Z', ST_Point(1, 2, 4326), now())}, 'cannot mix SRID 0 and SRID 4326');
refuses(q{SELECT geometry 'LINESTRING(1 2 3 4,1 2 5 4)'::trajectory}, 'times must increase');
refuses(q{SELECT trajectory_agg(ST_MakePoint(1, 2, 'Infinity'), now())}, 'altitude');

is(sql(<<'SQL'), '32632|5|t', 'transform_track moves each fix as ST_Transform does, and keeps the rest');
SELECT srid(moved), count(*),
	   bool_and(b.location ~= ST_Transform(ST_SetSRID(a.location::geometry, 4326), 32632)::point)
FROM (SELECT trajectory_agg(point(8 + i / 10.0, 47), to_timestamp(i * i + 1e-6), 4326, '6 s', 'speed', i, 'name', 'n' || i)
	  FROM generate_series(0, 4) AS i) AS tracks(track), transform_track(track, 32632) AS moved,
	 fixes_with_values(track) AS a JOIN fixes_with_values(moved) AS b USING (at, leg, readings)
GROUP BY 1
SQL
is(sql(<<'SQL'), "BOX(179 10,181 20)\nPOINT(8 47)", 'also a rectangle over the antimeridian, and a lone fix');
SELECT regexp_replace(ST_AsText(ST_MakeLine(corners[1]::geometry, corners[0]::geometry), 6), 'LINESTRING', 'BOX')
FROM box_at(transform_track(transform_track('SRID=4326;BOX(179 10,181 20)@2026-01-01Z', 3832), 4326), '2026-01-01Z') AS corners;
SELECT ST_AsText(ST_Force2D(transform_track(transform_track('SRID=4326;POINT(8 47)@2026-01-01Z', 3857), 4326)::geometry), 6)
SQL
refuses(q{SELECT transform_track('POINT(8 47)@2026-01-01Z', 3857)}, 'SRID');
refuses(q{SELECT transform_track_result('[POINT(8 47)@2026-01-01Z]', ST_Point(1, 2))}, 'needs 2 vertices, not 1');

done_testing();
