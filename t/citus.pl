# The types, operators, indexes and aggregates work on Citus's distributed tables.
use strict;
use warnings;
use Fleet;
use Test::More;
use TestNode;

my $main = start_node('coordinator');
plan skip_all => 'Citus is not installed' unless has_extension($main, 'citus');

my @workers = map { start_node("worker$_") } 1 .. 2;
foreach my $node ($main, @workers)
{
	$node->append_conf('postgresql.conf',
		"shared_preload_libraries = citus\nmax_prepared_transactions = 50\ncitus.shard_count = 4\n"
		  . "citus.local_hostname = '" . $node->host . "'\ncitus.enable_statistics_collection = off");
	$node->restart;
	$node->safe_psql('postgres', 'CREATE EXTENSION citus');
}
$main->safe_psql('postgres', sprintf(q{SELECT citus_set_coordinator_host('%s', %d)}, $main->host, $main->port));
$main->safe_psql('postgres', sprintf(q{SELECT citus_add_node('%s', %d)}, $_->host, $_->port)) foreach @workers;
$main->safe_psql(
	'postgres', qq{$FLEET_SQL
	CREATE TABLE fixes (LIKE all_fixes);
	CREATE TABLE tracks (LIKE all_tracks);
	SELECT create_distributed_table('fixes', 'vehicle'), create_distributed_table('tracks', 'vehicle');
	CREATE INDEX past ON tracks USING mvrtree (track);
	CREATE INDEX future ON tracks USING pratree (course);
	INSERT INTO fixes SELECT * FROM all_fixes;
	INSERT INTO tracks
	SELECT depot, vehicle, trajectory_agg(location, at), last_motion(trajectory_agg(location, at))
	FROM fixes GROUP BY depot, vehicle;
	VACUUM ANALYZE tracks;});

my %plans = (
	"SELECT vehicle, track FROM tracks WHERE track && $WINDOW ORDER BY 1" => qr/Scan (using|on) past_/,
	"SELECT count(*) FROM tracks WHERE track && $WINDOW" => qr/Scan (using|on) past_/,
	"SELECT vehicle, course FROM tracks WHERE course && $WINDOW ORDER BY 1" => qr/Scan (using|on) future_/,
	"SELECT count(*) FROM tracks WHERE course && $WINDOW" => qr/PratreeCount/,
	"SELECT vehicle FROM tracks ORDER BY track <-> stwindow(point '(5,5)') LIMIT 5" => qr/Scan using past_/,
	'SELECT vehicle, trajectory_agg(location, at) FROM fixes GROUP BY 1 ORDER BY 1' => qr/Task.*Aggregate/s,
	'SELECT trajectory_agg(location, at) FROM fixes WHERE depot = 1' => qr/Task/);
foreach my $question (sort keys %plans)
{
	my $expected = $main->safe_psql('postgres', $question =~ s/FROM (tracks|fixes)/FROM all_$1/r);

	like($expected, qr/[1-9]/, 'there is something to find');
	is($main->safe_psql('postgres', $question), $expected, "one server's answer to $question");
	like($main->safe_psql('postgres', "EXPLAIN $question"), $plans{$question}, 'from the workers');
}
done_testing();
