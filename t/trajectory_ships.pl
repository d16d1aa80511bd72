# Real AIS reports come back from trajectories bit for bit, and lengths agree with PostGIS.
use strict;
use warnings;
use Test::More;
use TestNode;

my $file = ($ENV{SPATIOTEMPORAL_DATA} // '') . '/ais-nyharbor/NYHarbor_2020_06_30_first_hour.csv';
plan skip_all => 'SPATIOTEMPORAL_DATA does not name a folder with ais-nyharbor' unless -f $file;

my $node = start_node('ships');
my $unused = join ', ', map { "unused$_ text" } 5 .. 18;
$node->safe_psql(
	'postgres', qq{
	CREATE TABLE reports (at timestamptz, x float8, y float8, ship int, $unused);
	COPY reports FROM '$file' (FORMAT csv, HEADER);
	CREATE TABLE ships AS
	SELECT ship, trajectory_agg(point(x, y), at, 4326) AS track FROM reports GROUP BY ship});

is( $node->safe_psql(
		'postgres', q{
	SELECT count(*), count(r.at), count(f.at)
	FROM (SELECT DISTINCT ship, at, point_send(point(x, y)) AS bits FROM reports) r
	FULL JOIN (SELECT ship, at, point_send(location) AS bits FROM ships, fixes(track)) f
	USING (ship, at, bits)}),
	'8687|8687|8687',
	'all 8,689 reports but the two repeats are kept');

SKIP:
{
	skip 'PostGIS is not installed', 1 unless has_extension($node, 'postgis');
	is( $node->safe_psql(
			'postgres', q{
		CREATE EXTENSION postgis;
		SELECT count(*) FILTER (WHERE abs(length(track) - ST_Length(line::geography, false)) > 1e-3),
			count(*) > 250
		FROM ships JOIN (SELECT ship, ST_MakeLine(ST_Point(x, y) ORDER BY at) AS line
			FROM reports GROUP BY ship HAVING count(*) > 1) lines USING (ship)}),
		'0|t',
		'lengths are those of PostGIS on the sphere');
}

done_testing();
