# Binary input of motions refuses what is invalid, and real ships' courses agree with PostGIS.
use strict;
use warnings;
use Test::More;
use TestNode;

my $node = start_node('motion');
$node->safe_psql('postgres', 'CREATE TABLE received (m motion)');

# Loads one value by a binary COPY, and returns its text or the error.
sub receive
{
	my ($bytes) = @_;
	my $hex = unpack 'H*', $bytes;
	my $file = $node->basedir . '/motion.copy';
	my (undef, $text, $error) = $node->psql(
		'postgres', qq{
		COPY (SELECT '\\x$hex'::bytea) TO '$file' (FORMAT binary);
		TRUNCATE received;
		COPY received FROM '$file' (FORMAT binary);
		TABLE received});
	return $error || $text;
}

sub encoded
{
	my ($version, $shape, $srid, $at, @numbers) = @_;
	return pack 'C C l> q> (d>)*', $version, $shape, $srid, $at, @numbers;
}

is( receive(encoded(1, 1, 7, 1_000_000, 1, 2, 3, 4, 5, 6, 7, 8)),
	'SRID=7;BOX(1 2,3 4)@2000-01-01 00:00:01+00 VELOCITY(5 6,7 8)',
	'the documented binary form is read');

for (
	[ 'a later version', qr/unknown motion format version 2/, 2, 0, 0, 0, 1, 2, 3, 4 ],
	[ 'an unknown shape', qr/unknown motion shape/, 1, 2, 0, 0, 1, 2, 3, 4 ],
	[ 'a negative SRID', qr/SRID -1 is out of range/, 1, 0, -1, 0, 1, 2, 3, 4 ],
	[ 'an infinite time', qr/finite timestamp/, 1, 0, 0, ~0 >> 1, 1, 2, 3, 4 ],
	[ 'NaN', qr/must be finite/, 1, 0, 0, 0, 'NaN', 2, 3, 4 ],
	[ 'an infinite velocity', qr/must be finite/, 1, 0, 0, 0, 1, 2, 3, 'Inf' ],
	[ 'crossed corners', qr/low corner/, 1, 1, 0, 0, 3, 2, 1, 4, 0, 0, 0, 0 ],
	[ 'too few bytes', qr/insufficient data/, 1, 1, 0, 0, 1, 2, 3, 4 ],
	[ 'too many bytes', qr/incorrect binary data/, 1, 0, 0, 0, 1, 2, 3, 4, 5 ])
{
	my ($what, $error, @fields) = @$_;
	like(receive(encoded(@fields)), $error, "$what is refused");
}

SKIP:
{
	my $file =
	  ($ENV{SPATIOTEMPORAL_DATA} // '') . '/ais-nyharbor/NYHarbor_2020_06_30_first_hour.csv';
	skip 'SPATIOTEMPORAL_DATA does not name a folder with ais-nyharbor', 2 unless -f $file;

	my $unused = join ', ', map { "unused$_ text" } 7 .. 18;
	$node->safe_psql(
		'postgres', qq{
		CREATE TABLE reports (at timestamptz, x float8, y float8, ship int, knots float8,
			heading float8, $unused);
		COPY reports FROM '$file' (FORMAT csv, HEADER);
		CREATE TABLE courses AS
		SELECT *, motion_from_course(point(x, y), knots * 1852 / 3600, heading, at, 4326) AS course
		FROM reports;
		CREATE INDEX ON courses USING pratree (course);
		VACUUM ANALYZE courses});

	is( $node->safe_psql(
			'postgres', q{
		SET enable_seqscan = off;
		SELECT count(*) FILTER (WHERE counted <> plain OR fetched <> plain), min(plain) > 0
		FROM (SELECT stwindow(circle(point(x, y), 2000), tstzrange(at, at + interval '10 min')) AS w
			FROM reports ORDER BY md5(reports::text) LIMIT 20) windows,
		LATERAL (SELECT count(*) AS counted FROM courses WHERE course && w) a,
		LATERAL (SELECT count(ship) AS fetched FROM courses WHERE course && w) b,
		LATERAL (SELECT count(*) FILTER (WHERE course && w) AS plain FROM courses) c}),
		'0|t',
		'the index finds the ships that a plain scan finds');

	skip 'PostGIS is not installed', 1 unless has_extension($node, 'postgis');
	is( $node->safe_psql(
			'postgres', q{
		CREATE EXTENSION postgis;
		SELECT count(*) FILTER (WHERE abs(ST_Distance(here, there, false) - metres) > 1e-4 * metres),
			count(*) FILTER (WHERE abs((course <-> stwindow(point '(-74,40.7)', later))
				- ST_Distance(there, ST_Point(-74, 40.7)::geography, false)) > 1e-3),
			count(*) > 1000
		FROM (SELECT course, at + interval '1 min' AS later, knots * 1852 / 60 AS metres,
				ST_Point(x, y)::geography AS here,
				position_at(course, at + interval '1 min')::geometry::geography AS there
			FROM courses WHERE knots > 1) moved}),
		'0|0|t',
		'speeds and distances are those of PostGIS on the sphere');
}

done_testing();
