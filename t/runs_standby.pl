# A streaming standby answers correctly while the primary merges runs and reuses their pages.
use strict;
use warnings;
use IndexLoad;
use PostgreSQL::Test::Cluster;
use Test::More;

my $primary = start_things_node(
	'primary',
	allows_streaming => 1,
	conf => "wal_consistency_checking = 'generic'\nhot_standby_feedback = on\nwal_receiver_status_interval = 1\n"
	  . "max_standby_streaming_delay = -1\nwal_keep_size = 2GB\nmax_connections = 20");
$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

# Replay of a truncation would wait for the standby's queries, or be chosen over them.
$primary->safe_psql('postgres', 'ALTER TABLE things SET (vacuum_truncate = off)');
$primary->wait_for_catchup($standby);

my $writes = start_load($primary, seconds => 6, clients => 3);
my $reads = start_load($standby, seconds => 6, clients => 2, read_only => 1);
finish_load($writes, 'the primary is right under load');
finish_load($reads, 'the standby is right under load');
$primary->wait_for_catchup($standby);
indexes_ok($standby, 'the standby is sound after the load');

# An open cursor pins a page of the table, and the replay of any pruning would wait for it for ever.
# So no dead row may be left, for which the standby must have said that it needs none.
$primary->safe_psql('postgres', 'ALTER TABLE things SET (autovacuum_enabled = off)');
$primary->poll_query_until('postgres', 'SELECT age(backend_xmin) = 0 FROM pg_stat_replication')
  or die 'the standby holds back the horizon';
$primary->safe_psql('postgres', 'VACUUM things');
$primary->wait_for_catchup($standby);

# A cursor on the standby outlives every page that it was reading.
foreach my $column ('track', 'course')
{
	my $distance = "$column <-> 'POINT(500 500)'::stwindow";
	my $reader = $standby->background_psql('postgres');
	my $expected = $reader->query_safe(
		"BEGIN ISOLATION LEVEL REPEATABLE READ; SET enable_seqscan = off;
		 SELECT $distance FROM things ORDER BY ($distance) + 0");
	my $found = $reader->query_safe(
		"DECLARE c CURSOR FOR SELECT $distance FROM things ORDER BY $distance; FETCH 20 FROM c");

	$primary->safe_psql('postgres',
		q{CALL add_things(200); SELECT mvrtree_compact('things_past'), pratree_compact('things_future');} x 3);
	$primary->wait_for_catchup($standby);
	$found .= "\n" . $reader->query_safe('FETCH ALL FROM c');
	is($found, $expected, "a cursor over $column survives the reuse of its pages");
	$reader->quit;
}

$primary->safe_psql('postgres',
	q{ALTER TABLE things RESET (vacuum_truncate); DELETE FROM things WHERE id % 4 <> 0; VACUUM things;
	  SELECT mvrtree_compact('things_past'), pratree_compact('things_future')});
$primary->wait_for_catchup($standby);
indexes_ok($standby, 'the standby is sound after truncation');
log_is_clean($standby, 'no error on the standby, and replay gives the same pages');
log_is_clean($primary, 'no error on the primary');

my (undef, undef, $errors) = $standby->psql('postgres', q{SELECT mvrtree_compact('things_past')});
like($errors, qr/cannot compact an index during recovery/, 'a standby refuses to compact');

$standby->promote;
finish_load(start_load($standby, seconds => 1), 'the promoted standby takes writes');
indexes_ok($standby, 'and stays sound');
done_testing();
