# VACUUM and INSERT under shortages, timeouts, DDL and a standby.
use strict;
use warnings;
use IPC::Run;
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

my $node = start_node('upkeep', allows_streaming => 1, conf => "shared_buffers = 64MB\njit = off");

sub query { return $node->safe_psql('postgres', $_[0]) }

sub errors_of
{
	my (undef, undef, $errors) = $node->psql('postgres', $_[0], on_error_stop => 0);
	return $errors;
}

query(
	q{
	CREATE FUNCTION any_motion() RETURNS motion
		RETURN motion(point(random() * 1000, random() * 1000), point(random(), random()), '2026-01-05Z');
	CREATE FUNCTION any_track() RETURNS trajectory BEGIN ATOMIC
		SELECT trajectory_agg(point(x + 10 * n + random(), 5 * n + random()), start + n * interval '5 s')
		FROM (SELECT random() * 1e5, timestamptz '2026-01-05Z' + random() * interval '1 day' OFFSET 0) s(x, start),
			generate_series(1, 200) n;
	END});

# A table of motions with an index, of which only every n-th row is left.
sub thinned_table
{
	my ($name, $rows, $every, $space) = @_;
	$space //= 'pg_default';
	query(
		qq{SELECT setseed(0.2);
		CREATE TABLE $name AS SELECT id, any_motion() AS m FROM generate_series(1, $rows) id;
		CREATE INDEX ${name}_m ON $name USING pratree (m) TABLESPACE $space;
		DELETE FROM $name WHERE id % $every <> 0});
	return;
}

sub size_of { return query("SELECT pg_relation_size('$_[0]')") }

sub vacuum_finishes
{
	my ($table, $settings, $cause) = @_;
	my $frozen = "SELECT relfrozenxid FROM pg_class WHERE oid = '$table'::regclass";
	my $before = query($frozen);

	like(errors_of("$settings; VACUUM FREEZE $table"), qr/\A[^\n]*WARNING:  put off the upkeep.*$cause(?!.*ERROR)/s,
		"$table: VACUUM warns of the shortage");
	isnt(query($frozen), $before, 'and freezes the table');
	is(errors_of("SELECT pratree_check('${table}_m')"), '', 'whose index is sound');
	return;
}

thinned_table('limited', 120000, 2);
query('CREATE INDEX ON limited (id); CREATE INDEX ON limited ((-id))');
vacuum_finishes('limited', "SET maintenance_work_mem = '1MB'; SET temp_file_limit = '100kB'", 'temp_file_limit');
is(query(q{VACUUM limited; SELECT dead_rows FROM pratree_stats('limited_m')}), 0, 'a later VACUUM merges');

SKIP:
{
	my $disk = $ENV{SPATIOTEMPORAL_SMALL_DISK};
	skip 'SPATIOTEMPORAL_SMALL_DISK does not name a folder on a file system that may be filled', 6
	  unless $disk;
	my $folder = PostgreSQL::Test::Utils::tempdir_short() =~ s{.*/}{$disk/}r;
	mkdir $folder or die "cannot make $folder: $!";
	query("CREATE TABLESPACE small LOCATION '$folder'");

	# The smaller merge starts, and meets the full disk as it writes.
	thinned_table('large_on_full_disk', 120000, 2, 'small');
	thinned_table('small_on_full_disk', 20000, 2, 'small');
	IPC::Run::run([ 'dd', 'if=/dev/zero', "of=$folder/filler", 'bs=4k' ], '>&', \my $ignored);
	vacuum_finishes("${_}_on_full_disk", 'SELECT', 'space') for qw(large small);
	unlink "$folder/filler";
	query('DROP TABLE large_on_full_disk, small_on_full_disk');
	query('DROP TABLESPACE small');
	rmdir $folder;
}

thinned_table('kept', 100000, 20);
my $size = size_of('kept_m');
query('VACUUM (TRUNCATE false) kept');
cmp_ok(size_of('kept_m'), '>=', $size, 'TRUNCATE false shortens no index');
query('ALTER TABLE kept SET (vacuum_truncate = off); VACUUM (TRUNCATE true) kept');
cmp_ok(size_of('kept_m'), '<', $size / 4, "TRUNCATE true does, whatever the table's option");

# The exclusive lock is logged after all merges, so that a standby holds it only for a moment.
thinned_table('parallel', 100000, 20);
query(
	q{CREATE INDEX ON parallel (id); CREATE INDEX ON parallel ((-id));
	CREATE INDEX parallel_later ON parallel USING pratree (m); DELETE FROM parallel WHERE id % 40 = 0});
my $start = query('SELECT pg_current_wal_insert_lsn()');
query('SET min_parallel_index_scan_size = 0; VACUUM (PARALLEL 1) parallel');
cmp_ok(size_of('parallel_m'), '<', $size / 4, 'a parallel VACUUM shortens the index');
SKIP:
{
	skip 'pg_walinspect is not installed', 1 unless has_extension($node, 'pg_walinspect');
	query('CREATE EXTENSION pg_walinspect; SELECT pg_switch_wal()');
	is( query(
			qq{
		SELECT min(start_lsn) FILTER (WHERE record_type = 'LOCK' AND resource_manager = 'Standby'
									  AND description ~ (' ' || 'parallel_m'::regclass::oid || '\\M'))
			> max(start_lsn) FILTER (WHERE resource_manager = 'Generic')
		FROM pg_get_wal_records_info('$start', pg_current_wal_flush_lsn())}),
		't', 'and locks it after the last merge of any index');
}

SKIP:
{
	skip 'pg_buffercache is not installed', 1 unless has_extension($node, 'pg_buffercache');
	thinned_table('cold', 120000, 2);
	$node->restart;
	query('CREATE EXTENSION pg_buffercache; VACUUM cold');
	cmp_ok(query(q{SELECT count(*) FROM pg_buffercache WHERE relfilenode = pg_relation_filenode('cold_m')}),
		'<', 400, 'VACUUM keeps to its ring of buffers');
}

query('CREATE TABLE fed (id int, t trajectory); CREATE INDEX fed_t ON fed USING mvrtree (t)');
my $workers = q{SELECT count(*) FROM pg_stat_activity WHERE backend_type = 'spatiotemporal merge worker'};
my $runs = q{SELECT runs FROM mvrtree_stats('fed_t')};
my $fill = 'SET seed = 0.3; INSERT INTO fed SELECT n, any_track() FROM generate_series(1, 1500) n';
my $pages_touched = q{SELECT pg_stat_get_xact_blocks_fetched('fed_t'::regclass)};
my $alone = query("BEGIN; SET LOCAL spatiotemporal.background_merges = off; $fill; $pages_touched; COMMIT");
cmp_ok(query($runs), '<=', 9, 'without workers, INSERTs keep the runs few');

query('TRUNCATE fed');
my $with_workers = query("BEGIN; $fill; $pages_touched; COMMIT");
cmp_ok($with_workers, '<', $alone, 'with workers, INSERTs do less of the work');
ok($node->poll_query_until('postgres', $workers, 0), 'workers leave when their work is done');
cmp_ok(query($runs), '<=', 12, 'and have kept the runs few');
is(errors_of(q{SELECT mvrtree_check('fed_t')}), '', 'and the index sound');

# Under a steady feed a worker never runs out of work, and CONCURRENTLY waits for its transaction.
my $feed_file = $node->basedir . '/feed.sql';
append_to_file($feed_file, 'INSERT INTO fed SELECT * FROM fed LIMIT 20');
my $feed = IPC::Run::start([ 'pgbench', '--no-vacuum', '--time=600', "--file=$feed_file", $node->connstr('postgres') ],
	'>&', \my $feed_output);
ok($node->poll_query_until('postgres', "SELECT ($workers) > 0"), 'a feed starts a worker');
is(errors_of("SET lock_timeout = '1 min'; CREATE INDEX CONCURRENTLY ON fed (id)"), '', 'which gives way to CONCURRENTLY');
$feed->kill_kill;
is(errors_of("$fill; SET lock_timeout = '2 min'; TRUNCATE fed; $fill; DROP TABLE fed"), '', 'DDL gets past them');

# Updates alone, with no VACUUM.
query(
	q{SET seed = 0.4; CREATE TABLE churned AS SELECT id, any_motion() AS m FROM generate_series(1, 30000) id;
	CREATE INDEX churned_m ON churned USING pratree (m)});
query('SET seed = 0.5; SET spatiotemporal.background_merges = off;' . 'UPDATE churned SET m = any_motion();' x 10);
cmp_ok(query(q{SELECT live_rows FROM pratree_stats('churned_m')}), '<', 4 * 30000,
	'merges drop the rows that updates have left dead');
is(errors_of(q{SELECT pratree_check('churned_m')}), '', 'and no other');

unlike(slurp_file($node->logfile), qr/ERROR|leak|terminated by signal/, 'the log is clean');

# A parallel worker evaluates the expressions of BRIN indexes, while the leader merges.
thinned_table('shared', 120000, 2);
query(
	q{CREATE FUNCTION unless_short(id int) RETURNS int IMMUTABLE PARALLEL SAFE LANGUAGE plpgsql AS
		$$BEGIN IF current_setting('test.short', true) = 'on' THEN RAISE disk_full; END IF; RETURN id; END$$;
	CREATE INDEX shared_a ON shared USING brin (unless_short(id)) WHERE id < 10;
	CREATE INDEX shared_b ON shared USING brin (id);
	SELECT brin_desummarize_range('shared_a', 0)});
like(
	errors_of(
		q{SET test.short = on; SET min_parallel_index_scan_size = 0; SET statement_timeout = '1 min';
		VACUUM (PARALLEL 1) shared}),
	qr/\A[^\n]*ERROR:  disk_full/,
	"a parallel worker's shortage is not taken for the merge's");
is(errors_of(q{SELECT pratree_check('shared_m')}), '', 'and leaves the index sound');

# Fills the intake, and then has one INSERT turn it into a run under a setting. Returns the runs.
sub flush_under
{
	my ($setting) = @_;

	query(
		q{SET seed = 0.6; ALTER INDEX hurried_m SET (intake_size = 8192);
		INSERT INTO hurried SELECT any_motion() FROM generate_series(1, 20000);
		ALTER INDEX hurried_m SET (intake_size = 64)});
	errors_of("SET spatiotemporal.background_merges = off; SET $setting;"
		  . 'INSERT INTO hurried SELECT any_motion() FROM generate_series(1, 300)');
	return query(q{SELECT runs FROM pratree_stats('hurried_m')});
}

# The fourth run makes a merge due. It is reckoned at over 300 ms, though it takes far less. On a
# slow machine the timeout may cancel the fourth run itself, so this follows the check of the log.
for my $timeout (split /\n/, query(q{SELECT name FROM pg_settings WHERE name ~ '^(statement|transaction)_timeout'}))
{
	query('CREATE TABLE hurried (m motion); CREATE INDEX hurried_m ON hurried USING pratree (m)');
	flush_under("$timeout = 0") for 1 .. 3;
	cmp_ok(flush_under("$timeout = '300 ms'"), '>=', 3, "an INSERT starts no merge that $timeout might cancel");
	cmp_ok(flush_under("$timeout = '1 h'"), '<=', 2, 'but does with time to spare');
	query('DROP TABLE hurried');
}

done_testing();
