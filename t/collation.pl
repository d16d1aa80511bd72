# Text ids in a database whose collation is not the order of bytes.
use strict;
use warnings;
use Test::More;
use TestNode;

my $node = start_node('collation');
plan skip_all => 'the server has no ICU'
  unless $node->safe_psql('postgres', "SELECT count(*) FROM pg_collation WHERE collname = 'en-x-icu'");

$node->safe_psql('postgres', "CREATE DATABASE english TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'en'");
sub query { return $node->safe_psql('english', $_[0]) }

query(<<'SQL');
CREATE EXTENSION spatiotemporal;
CREATE TABLE reports AS
SELECT id, timestamptz '2026-01-05' + n * interval '1 min' AS at, point(n, place) AS location, n
FROM unnest(ARRAY['B', 'a', 'C', U&'\00E4']) WITH ORDINALITY AS ids(id, place), generate_series(1, 400) AS n;
CREATE TABLE tracks AS SELECT id, trajectory_agg(location, at) AS track FROM reports GROUP BY id;
SQL

is(query(q{SELECT a, b FROM encounters_text('TABLE tracks' COLLATE "C", 1.5) WHERE 'a' IN (a, b) ORDER BY b}),
	"a|B\na|C", "a pair is in the database's order, whatever the collation of the query's text");

is(query(<<'SQL'), "\n0\n4\n400", 'an archive keeps each id apart, over several batches');
SELECT create_archive('fleet', 'text') \g /dev/null
SELECT format('INSERT INTO fleet_reports SELECT id, at, location FROM reports WHERE n / 50 = %s', batch)
FROM generate_series(0, 8) AS batch \gexec
SELECT archive_check('fleet');
SELECT count(*) FROM tracks WHERE track IS DISTINCT FROM archive_track('fleet', id);
SELECT count(DISTINCT id) FROM fleet_tracks WHERE track && stwindow(box '(398,0),(399,9)');
SELECT forget_id('fleet', text 'B');
SQL

done_testing();
