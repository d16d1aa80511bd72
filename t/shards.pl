# Three servers behind postgres_fdw do the work, with their indexes, and give one server's answers.
use strict;
use warnings;
use Fleet;
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

my $main = start_node('coordinator', conf => 'enable_partitionwise_aggregate = on');
plan skip_all => 'postgres_fdw is not installed' unless has_extension($main, 'postgres_fdw');

$main->safe_psql(
	'postgres', qq{$FLEET_SQL
	CREATE EXTENSION postgres_fdw;
	CREATE TABLE fixes (LIKE all_fixes) PARTITION BY LIST (depot);
	CREATE TABLE tracks (LIKE all_tracks) PARTITION BY LIST (depot);});

my @shards = map {
	start_node("shard$_", conf => "session_preload_libraries = auto_explain\nauto_explain.log_min_duration = 0")
} 0 .. 2;
foreach my $depot (0 .. 2)
{
	my ($host, $port) = ($shards[$depot]->host, $shards[$depot]->port);

	$shards[$depot]->safe_psql(
		'postgres', q{
		CREATE TABLE fixes (depot int, vehicle int, location point, at timestamptz);
		CREATE TABLE tracks (depot int, vehicle int, track trajectory, course motion);
		CREATE INDEX past ON tracks USING mvrtree (track);
		CREATE INDEX future ON tracks USING pratree (course);});
	$main->safe_psql(
		'postgres', qq{
		CREATE SERVER shard$depot FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '$host', port '$port',
			dbname 'postgres', extensions 'spatiotemporal', async_capable 'true', batch_size '1000');
		CREATE USER MAPPING FOR CURRENT_USER SERVER shard$depot;
		CREATE FOREIGN TABLE fixes$depot PARTITION OF fixes FOR VALUES IN ($depot)
			SERVER shard$depot OPTIONS (table_name 'fixes');
		CREATE FOREIGN TABLE tracks$depot PARTITION OF tracks FOR VALUES IN ($depot)
			SERVER shard$depot OPTIONS (table_name 'tracks');});
}
$main->safe_psql('postgres',
	'INSERT INTO fixes SELECT * FROM all_fixes; INSERT INTO tracks SELECT * FROM all_tracks; ANALYZE');
$_->safe_psql('postgres', 'VACUUM ANALYZE') foreach @shards;

# Every shard's log must show the evidence. The single server's question is by default the same.
sub runs_on_shards
{
	my ($name, $question, $evidence, $single) = @_;
	my @offsets = map { -s $_->logfile } @shards;
	my $expected = $main->safe_psql('postgres', $single // $question =~ s/FROM (tracks|fixes)/FROM all_$1/r);

	like($expected, qr/[1-9]/, "$name: there is something to find");
	is($main->safe_psql('postgres', $question), $expected, "$name: the single server's answer");
	like(slurp_file($shards[$_]->logfile, $offsets[$_]), $evidence, "$name: on shard $_") foreach 0 .. 2;
	return;
}

runs_on_shards('past', "SELECT vehicle FROM tracks WHERE track && $WINDOW ORDER BY 1", qr/Scan (using|on) past/);
runs_on_shards('future', "SELECT vehicle FROM tracks WHERE course && $WINDOW ORDER BY 1",
	qr/Scan (using|on) future/);
runs_on_shards(
	'a window made with now()',
	q{SELECT vehicle FROM tracks WHERE track && (SELECT stwindow(circle '<(500,500),50>',
		tstzrange(NULL, now() + interval '100 years'))) ORDER BY 1},
	qr/Scan (using|on) past/);
runs_on_shards(
	'a window with an uncast period',
	q{SELECT vehicle FROM tracks
	  WHERE track && (SELECT stwindow(circle '<(500,500),50>', '2026-01-05 08:03Z')) ORDER BY 1},
	qr/Scan (using|on) past/);
runs_on_shards(
	'nearest neighbours',
	q{SELECT vehicle FROM tracks ORDER BY track <-> stwindow(point '(5,5)') LIMIT 5},
	qr/Index Scan using past.*Order By/s);
runs_on_shards(
	'count',
	"SELECT sum(n) FROM (SELECT count(*) AS n FROM tracks WHERE track && $WINDOW GROUP BY depot) s",
	qr/Aggregate.*Scan (using|on) past/s);
runs_on_shards(
	'count from aggregates',
	'SELECT ' . join(' + ', map { "(SELECT count(*) FROM tracks$_ WHERE course && $WINDOW)" } 0 .. 2),
	qr/PratreeCount/,
	"SELECT count(*) FROM all_tracks WHERE course && $WINDOW");
runs_on_shards(
	'trajectory_agg',
	q{SELECT md5(string_agg(track::text, ',' ORDER BY vehicle))
	  FROM (SELECT vehicle, trajectory_agg(location, at) AS track FROM fixes GROUP BY depot, vehicle) s},
	qr/trajectory_agg/);

done_testing();
