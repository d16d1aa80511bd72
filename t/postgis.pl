# spatiotemporal_postgis against PostGIS's own functions, with each extension in its own schema.
use strict;
use warnings;
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

my $node = start_node('postgis');
plan skip_all => 'PostGIS is not installed' unless has_extension($node, 'postgis');

$node->safe_psql(
	'postgres', q{
	DROP EXTENSION spatiotemporal;
	CREATE SCHEMA "Moving"; CREATE SCHEMA gis; CREATE SCHEMA bridge;
	CREATE EXTENSION spatiotemporal SCHEMA "Moving";
	CREATE EXTENSION postgis SCHEMA gis;
	CREATE EXTENSION spatiotemporal_postgis SCHEMA bridge;
	ALTER DATABASE postgres SET search_path = public, "Moving", gis, bridge;
	ALTER DATABASE postgres SET jit = off;});

sub gives
{
	my ($query, $expected, $name) = @_;
	is($node->safe_psql('postgres', $query), $expected, $name);
}

sub refuses
{
	my ($query, $message) = @_;
	my (undef, undef, $error) = $node->psql('postgres', $query);
	like($error, qr/ERROR: .*\Q$message\E/, "refused: $message");
}

# A condition holds for every row, and there are enough rows for that to mean something.
sub holds
{
	my ($condition, $rows, $name) = @_;
	gives("SELECT count(*) >= 20, count(*) FILTER (WHERE ($condition) IS NOT TRUE) FROM $rows",
		't|0', $name);
}

gives(
	q{SELECT count(*) FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid
	  WHERE e.extname = 'spatiotemporal_postgis' AND d.deptype = 'e' AND NOT EXISTS
		(SELECT FROM pg_description c WHERE (c.classoid, c.objoid) = (d.classid, d.objid))},
	0, 'every object has a comment');
gives(
	q{SET search_path = '';
	  SELECT 'LINESTRING M(0 0 0,4 0 4)'::gis.geometry::"Moving".trajectory
		OPERATOR("Moving".&&) bridge.stwindow('POINT(1 0)'::gis.geometry, '1970-01-01 00:00:01Z'),
		bridge.motion_from_course('POINT(1 2)'::gis.geometry, 3, 0, '2026-01-05 08:00Z')},
	't|POINT(1 2)@2026-01-05 08:00:00+00 VELOCITY(0 3)', 'works with an empty search_path');

my %casts = (
	'POINT(1 2)@1970-01-01 00:00:01.5+00' => 'POINTM(1 2 1.5)',
	'SRID=4326;[POINT(1 2)@1969-12-31 23:59:59.75+00, POINT(3 4)@2026-01-05 08:00:00+00]' =>
	  'SRID=4326;LINESTRINGM(1 2 -0.25,3 4 1767600000)',
	'{[POINT(1 2)@1970-01-01 00:00:01+00, POINT(3 4)@1970-01-01 00:00:02+00], [POINT(5 6)@1970-01-01 00:00:09+00]}'
	  => 'MULTILINESTRINGM((1 2 1,3 4 2),(5 6 9,5 6 9))');
for my $track (sort keys %casts)
{
	gives("SELECT ST_AsEWKT('$track'::trajectory::geometry), '$casts{$track}'::geometry::trajectory",
		"$casts{$track}|$track", "casts of $casts{$track}");
}
gives(q{SELECT ST_AsText('BOX(0 0,2 4)@1970-01-01Z'::trajectory::geometry)},
	'POINT M (1 2 0)', 'a rectangle becomes its centre');
gives(
	q{SELECT 'LINESTRING M EMPTY'::geometry::trajectory IS NULL,
		motion('POINT EMPTY'::geometry, '(1,1)', now()) IS NULL,
		'POINT(1 2)@2026-01-05Z'::trajectory <-> stwindow('POLYGON EMPTY'::geometry)},
	't|t|Infinity', 'empty geometries');
gives(
	q{SELECT motion('SRID=4326;POINT(1 2)'::geometry, '(3,4)', '2026-01-05 08:00Z'),
		motion('LINESTRING(3 2,1 4)'::geometry, '(0,0)', '(1,1)', '2026-01-05 08:00Z'),
		stwindow('SRID=3857;LINESTRING ZM(1 2 3 4,5 6 7 8)'::geometry)},
	'SRID=4326;POINT(1 2)@2026-01-05 08:00:00+00 VELOCITY(3 4)|'
	  . 'BOX(1 2,3 4)@2026-01-05 08:00:00+00 VELOCITY(0 0,1 1)|SRID=3857;LINESTRING(1 2,5 6)',
	'motions and windows keep the SRID');

refuses(q{SELECT 'LINESTRING(0 0,1 1)'::geometry::trajectory}, 'needs M coordinates');
refuses(q{SELECT motion('POINT Z(0 0 0)'::geometry, '(1,1)', now())}, 'Z coordinates');
refuses(q{SELECT 'LINESTRING M(0 0 2,1 1 1)'::geometry::trajectory}, 'times must increase');
refuses(q{SELECT 'POINT M(0 0 1e300)'::geometry::trajectory}, 'out of range for a time');
refuses(q{SELECT 'POLYGON M((0 0 1,1 0 2,0 1 3,0 0 4))'::geometry::trajectory}, 'a polygon cannot');
refuses(q{SELECT stwindow('CIRCULARSTRING(0 0,1 1,2 0)'::geometry)}, 'curved geometries');
refuses(q{SELECT stwindow(ST_MakePoint('NaN', 1))}, 'must be finite');
refuses(q{SELECT trajectory_agg('LINESTRING(0 0,1 1)'::geometry, now())}, 'must be a point');
refuses(q{SELECT 'SRID=4326;POINT(1 2)@2026-01-05Z'::trajectory && stwindow(ST_Point(1, 2, 3857))},
	'cannot mix SRID 4326 and SRID 3857');
refuses(q{SELECT trajectory_agg(ST_Point(1, 2, srid), now()) FROM unnest('{3857,2154}'::int[]) srid},
	'cannot mix SRID 3857 and SRID 2154');
refuses(q{SELECT trajectory_agg(ST_Point(1, 2, 2154), now(), 4326)}, 'cannot mix SRID 2154 and SRID 4326');

# Random walks off the grid, where PostGIS's own rounding does not decide a touch.
$node->safe_psql('postgres', slurp_file('sql/include/random_data.sql') . q{
	SELECT setseed(0.5);
	CREATE TABLE tracks AS
	SELECT site, id, track, track::geometry AS line
	FROM unnest('{plane,harbour,antimeridian}'::text[]) site, random_data.tracks(site, 120);
	CREATE TABLE lines AS SELECT * FROM tracks WHERE GeometryType(line) = 'LINESTRINGM';
	CREATE TABLE shapes AS
	SELECT n, CASE n % 6
		WHEN 0 THEN ST_Difference(ST_Buffer(a, 60, 200), ST_Buffer(a, 30))
		WHEN 1 THEN ST_Union(ST_Buffer(a, 20), ST_Buffer(ST_MakeLine(b, c), 5))
		WHEN 2 THEN ST_MakeLine(ARRAY[a, b, c])
		WHEN 3 THEN ST_GeneratePoints(ST_Buffer(a, 50), 100, n)
		WHEN 4 THEN (SELECT ST_Collect(ST_Buffer(geom, 8, 2))
					 FROM ST_DumpPoints(ST_GeneratePoints(ST_Buffer(a, 50), 30, n)))
		ELSE ST_Collect(ARRAY[ST_Buffer(a, 25), ST_MakeLine(a, b), c]) END AS shape
	FROM (SELECT n, ST_Point(random() * 200 - 100, random() * 200 - 100) AS a,
				 ST_Point(random() * 200 - 100, random() * 200 - 100) AS b,
				 ST_Point(random() * 200 - 100, random() * 200 - 100) AS c
		  FROM generate_series(1, 18) n) points;});

holds('line::trajectory = track', 'tracks', 'the casts lose nothing');
holds('ST_IsValidTrajectory(line)', 'lines', 'a leg is a valid PostGIS trajectory');
holds(
	q{track = (SELECT trajectory_agg(ST_SetSRID(location::geometry, srid(track)), at ORDER BY random())
			   FROM fixes(track))}, 'lines', 'trajectory_agg of geometries');
holds(
	q{track = (SELECT trajectory_agg(location::geometry, at, srid(track), interval '6 min') FROM fixes(track))},
	'tracks WHERE num_fixes(track) < 10', 'trajectory_agg with an SRID and gaps');
holds('abs(length(track) - ST_Length(line)) < 1e-9', q{tracks WHERE site = 'plane'}, 'lengths');
holds('abs(length(track) - ST_Length(line::geography, false)) <= 1e-5 * length(track)',
	q{tracks WHERE site = 'harbour'}, 'lengths on the sphere');
holds(
	'ST_Distance(position_at(track, at)::geometry, ST_LocateAlong(line, extract(epoch FROM at))) < 1e-5',
	q{lines, LATERAL (SELECT lower(lifetime(track)) + (upper(lifetime(track)) - lower(lifetime(track))) * 0.37) i(at)
	  WHERE site = 'plane'}, 'positions');
holds(
	q{ST_HausdorffDistance(clip(track, during)::geometry,
		ST_LocateBetween(line, extract(epoch FROM lower(during)), extract(epoch FROM upper(during)))) < 1e-5},
	q{lines, tstzrange('2026-01-05 08:15:01Z', '2026-01-05 08:40:01Z', '[]') during
	  WHERE site = 'plane' AND lifetime(track) && during}, 'clips to a period');

my $pairs = q{lines a JOIN lines b ON a.site = 'plane' AND b.site = 'plane' AND a.id < b.id
	AND upper(lifetime(a.track) * lifetime(b.track)) > lower(lifetime(a.track) * lifetime(b.track))};
holds('abs((closest_approach(a.track, b.track)).distance - ST_DistanceCPA(a.line, b.line)) < 1e-4',
	$pairs, 'closest approaches');
holds('abs((a.track <-> stwindow(b.track, 5)) - greatest(ST_DistanceCPA(a.line, b.line) - 5, 0)) < 1e-4',
	$pairs, 'distances to a travelling disc');

my $lines = q{lines a JOIN lines b ON a.site = 'plane' AND b.site = 'plane' AND a.id < b.id};

# GEOS 3.14 misses the best pairing for a few pairs in a thousand. sql/similarity.sql tries all pairings.
my $excess = 'ST_FrechetDistance(a.line, b.line) - frechet_distance(a.track, b.track)';
my $missed_share = q{CASE WHEN (regexp_match(postgis_geos_version(), '(\d+)\.(\d+)'))::int[] < '{3,14}' THEN 0 ELSE 0.02 END};
gives(
	"SELECT count(*) >= 20, bool_and(excess > -1e-9), avg((excess >= 1e-9)::int) <= $missed_share
	 FROM (SELECT $excess AS excess FROM $lines OFFSET 0) pairs", 't|t|t', 'Frechet distances');
holds('abs(hausdorff_distance(a.track, b.track) - ST_HausdorffDistance(ST_Points(a.line), ST_Points(b.line))) < 1e-9',
	$lines, 'Hausdorff distances');
holds(
	q{abs(hausdorff_distance(a.track, b.track) - greatest(
		(SELECT max(ST_Distance(geom::geography, ST_Points(b.line)::geography, false)) FROM ST_DumpPoints(a.line)),
		(SELECT max(ST_Distance(geom::geography, ST_Points(a.line)::geography, false)) FROM ST_DumpPoints(b.line)))) < 1e-4},
	q{lines a JOIN lines b ON a.site = 'harbour' AND b.site = 'harbour' AND b.id - a.id BETWEEN 1 AND 3},
	'Hausdorff distances on the sphere');

# GEOS wants a valid geometry, so it gets the union of the parts.
my $meetings = q{tracks, (SELECT n, shape, ST_UnaryUnion(shape) AS whole, stwindow(shape) AS w
	FROM shapes OFFSET 0) s WHERE site = 'plane'};
holds('track && w = (ST_Distance(line, whole) = 0) AND abs((track <-> w) - ST_Distance(line, whole)) < 1e-9',
	$meetings, 'touches and distances for holes, lines, points and overlapping parts');
holds(
	q{abs(length(clip(track, w)) - (SELECT sum(ST_Length(ST_Intersection(geom, whole)))
									FROM ST_DumpSegments(ST_Force2D(line)))) < 1e-3},
	"$meetings AND n % 6 IN (0, 1, 4) AND length(track) > 0 AND track && w", 'clips to polygons');
holds('stwindow(shape)::text::stwindow::text = stwindow(shape)::text AND '
	  . 'stwindow_send(ST_AsEWKT(ST_SetSRID(ST_SnapToGrid(shape, 0.25), srid))::stwindow) = '
	  . 'stwindow_send(stwindow(ST_SetSRID(ST_SnapToGrid(shape, 0.25), srid)))',
	q{shapes, unnest('{3857,2154}'::int[]) srid}, 'well-known text reads as the geometry does');

# Short edges, so that straight in degrees and along a great circle are nearly the same.
my $places = q{(SELECT *, stwindow(place) AS w FROM (
	SELECT site, ST_SetSRID(ST_Translate(ST_Scale(shape, size, size), x, y), 4326) AS place
	FROM shapes, (VALUES ('harbour', 0.0005, -74, 40.7)) v(site, size, x, y) WHERE n IN (1, 2, 3, 7)) p OFFSET 0) s};
holds(
	q{abs((track <-> w) - ST_Distance(ST_Segmentize(line, 0.001)::geography,
									  ST_Segmentize(place, 0.001)::geography, false)) < 0.01},
	"tracks JOIN $places USING (site) WHERE id <= 20", 'distances on the sphere');
holds(
	q{abs((track <-> stwindow(place)) - ST_Distance(line::geography, place::geography, false)) < 1e-4},
	q{tracks, generate_series(-175, 175, 50) x, ST_Point(x, x / 2, 4326) place
	  WHERE site = 'antimeridian' AND num_fixes(track) = 1}, 'distances across the globe');

$node->safe_psql(
	'postgres', q{
	CREATE TABLE things AS SELECT id, track, last_motion(track) AS course FROM tracks WHERE site = 'plane';
	CREATE INDEX ON things USING mvrtree (track);
	CREATE INDEX ON things USING pratree (course);});
for my $column (qw(track course))
{
	my $query = qq{SELECT n, ARRAY(SELECT id FROM things WHERE $column && stwindow(shape, during) ORDER BY id)
		FROM shapes, tstzrange('2026-01-05 08:10Z', '2026-01-05 08:40Z') during ORDER BY n};
	my $by_index = 'SET enable_seqscan = off;';
	my $by_scan = $node->safe_psql('postgres', "SET enable_indexscan = off; SET enable_bitmapscan = off; $query");

	like($node->safe_psql('postgres', "$by_index EXPLAIN $query"), qr/things_${column}_idx/,
		"the index on $column serves geometry windows");
	like($by_scan, qr/\d,\d/, 'and there are rows to find');
	gives("$by_index $query", $by_scan, 'and it finds what a scan does');
}

gives(
	q{SELECT motion('(1,2)', '(3,4)', t) = motion(point(1, 2), point(3, 4), t),
		motion(location => '(1,2)', velocity => '(3,4)', at => '2026-01-05Z') = motion(point(1, 2), point(3, 4), t),
		motion('(0,0),(1,2)', '(3,4)', '(5,6)', t) = motion(box '(0,0),(1,2)', point(3, 4), point(5, 6), t),
		motion_from_course('(1,2)', 3, 90, t) = motion_from_course(point(1, 2), 3, 90, t),
		(SELECT srid(trajectory_agg(point(1, 2), '2026-01-05Z', '4326', '5 min')))
	  FROM CAST('2026-01-05Z' AS timestamptz) AS t},
	't|t|t|t|4326', 'bare literals mean what they do without PostGIS');

gives(
	q{SELECT insert_fix(insert_fix(NULL, ST_Point(3, 4, 4326), '2026-01-06Z'), ST_Point(1, 2, 4326), '2026-01-05Z', NULL, 'sog', 7)
		= trajectory_agg(location, at, 4326, NULL, 'sog', sog)
	  FROM (VALUES (point(1, 2), timestamptz '2026-01-05Z', 7), (point(3, 4), '2026-01-06Z', NULL)) v (location, at, sog)},
	't', 'insert_fix takes points, and the SRID of the first');
gives(
	q{SELECT trajectory_along('SRID=4326;LINESTRING(0 0,1 0,1 1)'::geometry, ARRAY[ST_Point(0.5, 0, 4326), ST_Point(1, 1, 4326)], times)
		= trajectory_along(path '[(0,0),(1,0),(1,1)]', ARRAY[point(0.5, 0), point(1, 1)], times, 4326)
	  FROM CAST('{2026-01-05Z,2026-01-06Z}' AS timestamptz[]) AS times},
	't', 'trajectory_along takes a line and points');
refuses(q{SELECT insert_fix('SRID=4326;POINT(1 2)@2026-01-05Z', ST_Point(3, 4, 3857), now())}, 'cannot mix SRID');
refuses(q{SELECT trajectory_along(ST_Point(0, 0), ARRAY[ST_Point(0, 0)], ARRAY[now()])}, 'path must be a single line');
refuses(q{SELECT trajectory_along('LINESTRING(0 0,1 0)'::geometry, ARRAY[ST_Point(0, 0, 4326)], ARRAY[now()])},
	'cannot mix SRID');

$node->safe_psql('postgres', 'DROP EXTENSION spatiotemporal_postgis CASCADE');
for my $schema ('bridge', '"Moving"')
{
	refuses(
		"BEGIN; CREATE FUNCTION $schema.st_srid(geometry) RETURNS int RETURN 1;
		 CREATE EXTENSION spatiotemporal_postgis SCHEMA bridge",
		"function $schema.st_srid(gis.geometry) hides an object");
}
refuses(
	'BEGIN; CREATE DOMAIN bridge.trajectory AS "Moving".trajectory;
	 CREATE EXTENSION spatiotemporal_postgis SCHEMA bridge',
	'type bridge.trajectory hides an object');

done_testing();
