# spatiotemporal-view: what its server answers and refuses, and its page in headless Chromium.
use strict;
use warnings;
use HTTP::Tiny;
use IO::Socket::INET;
use IPC::Run qw(run start timeout);
use JSON::PP;
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

my $complaint;
run([ 'spatiotemporal-view', '--help' ], '>&', \$complaint) or plan skip_all => 'psycopg 3 is not installed';
plan skip_all => 'npm is not installed' unless -d 'node_modules/playwright-core';

my $node = start_node('view', conf => 'max_prepared_transactions = 1');
my $markup = '<img src=x onerror="document.title=1">';
my @servers;
local @ENV{qw(PGHOST PGPORT PGDATABASE PGUSER)} = ($node->host, $node->port, 'postgres', scalar getpwuid $<);
END { local $?; $_->kill_kill for @servers }

# Three ships go east for an hour along latitudes 55.9, 56 and 56.1, from longitude 3 to 3.6.
# On a plane, a crowd passes the origin, and a few pass two corners.
$node->safe_psql(
	'postgres', qq{
	CREATE TABLE ships AS
	SELECT id, '<b>' || n || '</b>' AS owner,
	       trajectory_agg(point(3 + minute / 100.0, 55.8 + n / 10.0), timestamptz '2026-01-05 08:00Z' + minute * interval '1 min',
	                      4326, NULL, 'depth', 10 + minute, 'state', '<b>calm</b>') AS track
	FROM unnest(ARRAY['south', '$markup', 'north']) WITH ORDINALITY AS ships (id, n), generate_series(0, 60) AS minute
	GROUP BY id, n;
	CREATE INDEX ON ships USING mvrtree (track);
	CREATE TABLE "100% ""flat""" AS
	SELECT n AS "No. %s", trajectory(ARRAY[point(x - 0.25, x), point(x + 0.25, x)], ARRAY[to_timestamp(n), to_timestamp(n + 60)]) AS way
	FROM generate_series(0, 49999) AS n, CAST(CASE n % 20 WHEN 0 THEN -100 WHEN 1 THEN 100 ELSE 0 END AS int) AS x;
	CREATE TABLE visits (at timestamptz);
	CREATE FUNCTION visit() RETURNS boolean LANGUAGE sql AS 'INSERT INTO visits VALUES (now()) RETURNING true';
	CREATE VIEW writing AS SELECT * FROM ships WHERE visit();
	CREATE TABLE empty (LIKE ships)});

# Returns the port.
sub serve
{
	my $output = '';
	my $timer = timeout($PostgreSQL::Test::Utils::timeout_default);
	my $server = start([ 'spatiotemporal-view', '--no-browser', '--table', @_ ], \undef, \$output, $timer);

	push @servers, $server;
	$server->pump until $output =~ /\n/;
	$timer->reset;
	return $output =~ m{http://127\.0\.0\.1:(\d+)/} ? $1 : die $output;
}

sub get
{
	my ($port, $path, %headers) = @_;
	my $response = HTTP::Tiny->new(proxy => undef, http_proxy => undef)
	  ->get("http://127.0.0.1:$port$path", { headers => \%headers });

	$response->{json} = decode_json($response->{content}) if $response->{headers}{'content-type'} =~ /json/;
	return $response;
}

sub status_for_host
{
	my ($port, $header) = @_;
	my $socket = IO::Socket::INET->new("127.0.0.1:$port") or die $!;

	print $socket "GET /api/source HTTP/1.0\r\n$header\r\n\r\n";
	return (split ' ', <$socket>)[1];
}

sub refuses_to_start
{
	my ($message, @arguments) = @_;
	my $output;

	run([ 'spatiotemporal-view', '--table', @arguments ], '>&', \$output);
	like($output, qr/\Aspatiotemporal-view: .*\Q$message\E/, "does not start: $message");
}

refuses_to_start('there is no table, view or archive boats', 'boats');
refuses_to_start('see --track-column', 'visits');
refuses_to_start('see --id-column', '"100% ""flat"""');
refuses_to_start('cannot execute INSERT in a read-only transaction', 'writing');

my $ships = serve('ships');
refuses_to_start('cannot listen on port', 'ships', '--http-port', $ships);
like(slurp_file('/proc/net/tcp'), qr/ 0100007F:${\ sprintf '%04X', $ships} 0+:0000 0A /, 'listens on loopback')
  if -e '/proc/net/tcp';
is(join(' ', map { status_for_host($ships, $_) } "Host: localhost:$ships", "Host: maps.example:$ships",
		'Host: localhost.example', 'Accept: */*'),
	'200 403 403 403', 'checks the Host header');
is(get($ships, '/api/source', 'Sec-Fetch-Site' => 'cross-site')->{status}, 403, 'answers no other site');
like(get($ships, '/')->{headers}{'content-security-policy'}, qr/connect-src 'self';/, 'the page may call no other host');
is(get($ships, '/../../bin/spatiotemporal-view')->{status}, 404, 'serves only its own files');
is(get($ships, "/api/$_")->{status}, 400, "refuses $_")
  for 'tile', 'tile?zxy=1,2', 'tile?zxy=1,5,0', 'tile?zxy=0,0,0&during=2,1', 'tile?zxy=0,0,nan', 'inside?polygon=1,2,3',
  'track?id=north', "track?at=0&id='%20OR%20true%20--", 'track?at=0&id=%00';

my $inside = get($ships, '/api/inside?box=3.1,55.95,3.2,56.2')->{json};
is(join(' ', map { "$_->{id} $_->{entered} $_->{seconds}" } @{ $inside->{visitors} }),
	"$markup 1767600600 600 north 1767600600 600", 'lists who was in a box, from when and for how long');
is($node->safe_psql('postgres', 'SELECT count(*) FROM (' . $inside->{sql} =~ s/;$/) AS shown/r), 2, 'and the SQL runs');

my $empty = serve('empty', '--timeout', 2);
is(get($empty, '/api/source')->{json}{rows}, 0, 'an empty table is shown');
$node->safe_psql('postgres', 'INSERT INTO empty TABLE ships');
is(get($empty, '/api/source')->{json}{rows}, 3, 'and its tracks when they come');
$node->safe_psql('postgres', q{BEGIN; LOCK empty; PREPARE TRANSACTION 'lock'});
is(get($empty, '/api/tile?zxy=0,0,0')->{status}, 504, 'a query is given up after the timeout');
$node->safe_psql('postgres', q{ROLLBACK PREPARED 'lock'});
$node->restart;
is(get($empty, '/api/tile?zxy=0,0,0')->{status}, 200, 'a lost connection is made again');

my $flat = serve('"100% ""flat"""', '--id-column', 'No. %s');
is(get($flat, '/api/inside?polygon=90,90,110,90,100,110&during=0,30')->{json}{count}, 2, 'any names, and a period');

# What the viewer reads of an archive: tracks in pieces that share a fix, and the latest courses.
$node->safe_psql(
	'postgres', q{
	CREATE TABLE feed_reports AS SELECT id, at, location FROM ships, fixes(track) WHERE id = 'north' AND at <= '2026-01-05 08:30Z';
	CREATE VIEW feed_tracks AS
	SELECT id, split_every(trajectory_agg(location, at, 4326), '10 min') AS track FROM feed_reports GROUP BY id;
	CREATE VIEW feed_latest AS
	SELECT id, reported_at(course) AS at, position_at(course, reported_at(course)) AS location, course
	FROM (SELECT id, last_motion(trajectory_agg(location, at, 4326)) AS course FROM feed_reports GROUP BY id) AS last});
my $feed = serve('feed');
is(sprintf('%s %.3f %.3f %.3f %.3f', @{ get($feed, '/api/latest?box=3,55,4,57')->{json}{courses}[0] }),
	'north 3.300 56.100 3.400 56.100', 'an archive has courses for the next ten minutes');
is(join(' ', map { scalar @$_ } @{ get($feed, '/api/track?id=north&at=0')->{json}{legs} }), 31,
	'and its pieces are joined');

my ($chromium) = grep { -x } $ENV{CHROMIUM} // map { "$_/chromium" } split /:/, $ENV{PATH};
SKIP:
{
	skip 'Chromium is not installed', 1 unless $chromium;
	my ($output, $errors);

	# Chromium does not start with a sanitizer's runtime, which is there for the server.
	delete local $ENV{LD_PRELOAD};
	ok(run([ 'node', 't/view.mjs', $chromium, $markup, $ships, $flat, $feed ], \undef, \$output, \$errors), 'the browser ran')
	  or diag $errors;
	for (split /\n/, $output)
	{
		my ($name, $got, $expected) = @{ decode_json($_) };
		is_deeply($got, $expected, $name);
	}
}

done_testing();
