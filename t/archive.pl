# An archive equals plain SQL over its raw rows, however they come, and wherever it is copied.
use strict;
use warnings;
use IPC::Run;
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

my $quiet = "spatiotemporal.notice_mistakes = off\nclient_min_messages = warning\n";
my $node = start_node('archive', allows_streaming => 'logical', conf => "${quiet}autovacuum = on\nautovacuum_naptime = 1s\nmax_prepared_transactions = 1");

# archive_partitioned.pl sets this.
our $PARTITIONS //= '';
my $feed = slurp_file('t/feed.sql') =~ s/(create_archive\(.*)\);/$1$PARTITIONS);/r;

sub query { return $node->safe_psql('postgres', $_[0]) }

sub agrees
{
	my ($name, $server, $database) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return is(($server // $node)->safe_psql($database // 'postgres', q{SELECT differences() || archive_check('fleet')}), '', $name);
}

query($feed);
query('SELECT setseed(0.1);' . 'CALL feed(1, 3, 1, 0);' x 150);
agrees('single reports');
query('SELECT setseed(0.2);' . 'CALL feed(1, 12, 30, 0.02);' x 150);
agrees('batches');
query('SELECT setseed(0.3); CALL feed(11, 14, 12000, 0.1);' . 'CALL feed(1, 16, 40, 0.9);' x 15);
agrees('a bulk load, and late reports');
cmp_ok(query('SELECT avg(num_fixes(track)) FROM fleet_pieces WHERE id < 10'), '>', $PARTITIONS ? 5 : 40, 'pieces are large');

query(
	q{CREATE TABLE doomed AS SELECT id, min(at) AS at FROM raw GROUP BY id
		UNION SELECT id, max(at) FROM raw GROUP BY id UNION SELECT id, first_at FROM fleet_pieces WHERE id < 3;
	DELETE FROM fleet_reports r USING doomed d WHERE (r.id, r.at) = (d.id, d.at);
	DELETE FROM raw r USING doomed d WHERE (r.id, r.at) = (d.id, d.at);
	SELECT forget_id('fleet', id) FROM generate_series(11, 14) id; DELETE FROM raw WHERE id BETWEEN 11 AND 14;
	SELECT forget_before('fleet', '2026-01-05 03:00Z'); DELETE FROM raw WHERE at < '2026-01-05 03:00Z'});
agrees('deleted reports, erasure and retention');
is(query(q{SELECT FROM pack_archive('fleet'); SELECT backlog + loose_pieces FROM archive_stats('fleet')}), 0, 'packing leaves no backlog');
agrees('and changes no answer');

# So many reports earn a look at every page.
query('SELECT setseed(0.4); CALL feed(20, 20, 5, 0); CALL feed(20, 20, 5, 0); CALL feed(21, 21, 10000, 0)');
is(query(q{SELECT get_byte(tail, 0) FROM fleet_objects WHERE id = 20}), 2, "others' commits pack a silent object");
query(q{SELECT forget_id('fleet', 21); DELETE FROM raw WHERE id = 21});

foreach my $question (
	[ 'tracks', q{WHERE track && stwindow(point(0, 0))}, 'reach' ],
	[ 'tracks', q{ORDER BY track <-> stwindow(point(0, 0)) LIMIT 1}, 'reach' ],
	[ 'latest', q{ORDER BY course <-> stwindow(point(0, 0), timestamptz '2026-01-06Z') LIMIT 1}, 'bound' ],
	[ 'latest', q{b JOIN fleet_latest a ON b.course && stwindow(a.course, 500, tstzrange('2026-01-06Z', '2026-01-06 01:00Z'))}, 'bound' ])
{
	my ($view, $clause, $index) = @$question;
	like(query("SET enable_seqscan = off; SET enable_sort = off; EXPLAIN SELECT * FROM fleet_$view $clause"),
		qr/fleet_objects_${index}_idx/, "indexed: $clause");
}

my $heard = query(
	q{SELECT create_archive('gate'); SELECT watch_zones('gate', 'passes', $$SELECT 7 AS zone, stwindow(box '(1,0),(3,0)') AS area$$);
	LISTEN passes;
	INSERT INTO gate_reports VALUES (1, '2026-01-05 08:00Z', '(0,0)'), (1, '2026-01-05 08:02Z', '(2,0)');
	INSERT INTO gate_reports VALUES (1, '2026-01-05 08:02:30Z', '(2.5,0)');
	INSERT INTO gate_reports VALUES (1, '2026-01-05 08:04Z', '(4,0)')});
is(join(' ', $heard =~ /"event" : "(\w+)", "at" : "[\d-]+T([\d:]+)/g), 'entry 08:01:00 exit 08:03:00', 'crossings are notified once');

# A second session writes another object, and a followed table, while the first has not committed.
my $other = 'psql -Xq -d "' . $node->connstr('postgres') . q{" -c "SET lock_timeout = '1 s'"};
is( query(
		"BEGIN; INSERT INTO gate_reports VALUES (1, '2026-01-06Z', '(0,0)'), (2, '2026-01-06Z', '(0,0)');\n"
		  . "\\! $other -c \"INSERT INTO gate_reports VALUES (3, '2026-01-06Z', '(0,0)')\"\n"
		  . 'COMMIT; SELECT count(*) FROM gate_latest'),
	3, 'writers of different objects do not wait');

# The zones change after a writer's snapshot. Its connection must not go on with the old ones.
my (undef, $visits, $errors) = $node->psql(
	'postgres',
	"BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT FROM gate_latest;\n"
	  . "\\! $other -o /dev/null -c \"SELECT watch_zones('gate', 'passes', 'SELECT 8 AS zone, stwindow(point(9, 9)) AS area')\"\n"
	  . q{INSERT INTO gate_reports VALUES (4, '2026-01-06Z', '(9,9)'); COMMIT;
		INSERT INTO gate_reports VALUES (5, '2026-01-06Z', '(9,9)'); SELECT id, zone FROM passes},
	on_error_stop => 0);
like($errors, qr/could not serialize access/, 'a snapshot from before the zones cannot write');
is($visits, '5|8', 'and the next transaction has the new zones');

is( query(
		q{CREATE TABLE seen (id int, at timestamptz, location point); INSERT INTO seen VALUES (11, '2026-01-06Z', '(0,0)');
		BEGIN; INSERT INTO seen VALUES (12, '2026-01-06Z', '(0,0)');}
		  . "\n\\! $other -o /dev/null -c 'RESET lock_timeout' -c \"SELECT follow_table('gate', 'seen', 'id', 'at', 'location')\" &\n"
		  . q{SET statement_timeout = '1 min';
		DO $$BEGIN WHILE NOT EXISTS (SELECT FROM pg_locks WHERE NOT granted AND relation = 'seen'::regclass) LOOP
			PERFORM pg_sleep(0.01); END LOOP; END$$;
		COMMIT; INSERT INTO seen VALUES (13, '2026-01-06Z', '(0,0)');
		SELECT array_agg(id ORDER BY id) FROM gate_latest WHERE id > 10}),
	'{11,12,13}', 'following misses no row from before, meanwhile or after');

my $replica = 'SET session_replication_role = replica';
is( query(
		"SELECT FROM pack_archive('gate'); $replica; BEGIN; INSERT INTO seen VALUES (14, '2026-01-06Z', '(0,0)');\n"
		  . "\\! $other -c '$replica' -c \"INSERT INTO seen VALUES (15, '2026-01-06Z', '(0,0)')\"\n"
		  . q{COMMIT; SELECT count(*), (SELECT count(*) FROM gate_steps WHERE last_at = 'infinity') FROM gate_latest WHERE id > 13}),
	'2|1', 'as replicas, writers of a followed table neither wait nor lose the watermark');

# One in 128 trims, by its id. No 2,000 ids in a row are all passed over.
query(
	join '',
	map { "BEGIN; INSERT INTO gate_reports VALUES (6, to_timestamp($_), '(0,0)'); PREPARE TRANSACTION 'p'; COMMIT PREPARED 'p';\n" } 1 .. 2000);
cmp_ok(query('SELECT count(*) FROM gate_steps'), '<', 2000, 'prepared transactions trim the log of steps');

like(
	($node->psql('postgres', q{SELECT create_archive('pg_temp.brief'); SELECT follow_table('brief', 'seen', 'id', 'at', 'location')}))[2],
	qr/can follow only temporary tables/, 'a temporary archive leaves no triggers on a lasting table');
is( query(
		q{SET client_encoding = 'LATIN1'; SELECT FROM create_archive(chr(233));
		SELECT FROM follow_table(chr(233), 'seen', 'id', 'at', 'location'); SELECT FROM drop_archive(chr(233));
		SELECT count(*) FROM pg_trigger WHERE tgrelid = 'seen'::regclass AND tgname NOT LIKE 'gate%'}),
	0, "an archive's triggers go with it, whatever the client's encoding");

my %scripts = (
	feed => [ 20, 'CALL feed(1, 10, 15, 0.2);' ],
	rollback => [ 3, 'BEGIN; CALL feed(1, 10, 40, 0.2); ROLLBACK;' ],
	retention => [
		1, q{BEGIN; LOCK raw IN SHARE ROW EXCLUSIVE MODE; SELECT min(at) + '5 min' AS cut FROM raw \gset
			SELECT forget_before('fleet', ':cut'); DELETE FROM raw WHERE at < ':cut'; COMMIT;}
	],
	pack => [ 1, q{SELECT pack_archive('fleet');} ],
	vacuum => [ 1, 'VACUUM (SKIP_LOCKED) fleet_objects, fleet_pieces, fleet_steps;' ],
	compare => [ 1, q{SELECT 1 / (differences() = '')::int;} ]);
my @load = ('pgbench', '--no-vacuum', '--client=4', '--random-seed=1', $node->connstr('postgres'));
foreach my $name (sort keys %scripts)
{
	append_to_file($node->basedir . "/$name.sql", "$scripts{$name}[1]\n");
	splice @load, 1, 0, '--file=' . $node->basedir . "/$name.sql\@$scripts{$name}[0]";
}
my $output;
ok(IPC::Run::run([ @load, '--transactions=40' ], '>&', \$output) && $output =~ m{processed: 160/160},
	'four clients on the same objects neither fail nor deadlock') or diag $output;

# The subscriber below could not follow deletes.
@load = grep { !/retention/ } @load;

my $standby = PostgreSQL::Test::Cluster->new('standby');
$node->backup('base');
$standby->init_from_backup($node, 'base', has_streaming => 1);
$standby->start;

my $subscriber = start_node('subscriber', conf => $quiet);
$subscriber->safe_psql('postgres', $feed);
$subscriber->safe_psql(
	'postgres', q{SELECT create_archive('echo', 'integer', 4326, '20 min', '{"sog": "linear", "status": "label"}');
	SELECT follow_table('echo', 'raw', 'id', 'at', 'location'), pack_archive('fleet')});
query('CREATE PUBLICATION feed FOR TABLE raw, fleet_objects, fleet_pieces, visits; ALTER TABLE raw REPLICA IDENTITY FULL');
$subscriber->safe_psql('postgres', "CREATE SUBSCRIPTION feed CONNECTION '" . $node->connstr . " dbname=postgres' PUBLICATION feed");

# A crash during a table's first copy could take its slot, after which the subscriber never catches up.
my $load = IPC::Run::start([ @load, '--time=600' ], '>&', \$output);
$subscriber->poll_query_until('postgres', q{SELECT bool_and(srsubstate = 'r') FROM pg_subscription_rel});
$node->poll_query_until('postgres', 'SELECT count(*) > ' . query('SELECT count(*) + 300 FROM raw') . ' FROM raw');
$node->stop('immediate');
$load->finish;
$node->start;
agrees('after a crash under that load');
$standby->restart;
$subscriber->restart;
$node->wait_for_catchup($standby);
agrees('on a standby', $standby);
$subscriber->wait_for_subscription_sync($node, 'feed');
agrees('on a subscriber, whose log of steps had a watermark before', $subscriber);
is($subscriber->safe_psql('postgres', q{SELECT bool_and(track IS NOT DISTINCT FROM archive_track('echo', id)) FROM aggregated}),
	't', 'which can also follow a replicated table');

my $dump = $node->basedir . '/dump';
query('CREATE DATABASE restored');
command_ok([ 'pg_dump', '-Fc', '--no-publications', '-f', $dump, $node->connstr('postgres') ], 'dump');
command_ok([ 'pg_restore', '--exit-on-error', '-d', $node->connstr('restored'), $dump ], 'restore');
$node->safe_psql(
	'restored', q{
	CREATE SCHEMA trap;
	CREATE FUNCTION trap.sprung(int, int) RETURNS boolean RETURN 1 / ($1 - $1) = 1;
	CREATE OPERATOR trap.= (LEFTARG = int, RIGHTARG = int, FUNCTION = trap.sprung);
	CREATE TABLE trap.fleet_objects (); CREATE TABLE trap.visits ();
	INSERT INTO raw SELECT r.* FROM generate_series(1, 10) id, generate_series(2000, 2050) n, report(id, n, 0) r;
	SET search_path = trap, pg_catalog;
	INSERT INTO public.fleet_reports SELECT r.* FROM generate_series(1, 10) id, generate_series(2000, 2050) n,
		public.report(id, n, 0) r});
agrees('restored, and fed under a hostile search_path', $node, 'restored');

SKIP:
{
	skip 'PostGIS is not installed', 1 unless has_extension($node, 'postgis');
	is( query(
			q{CREATE EXTENSION postgis; SELECT FROM create_archive('shapes', srid => 4326, location_type => 'geometry');
			INSERT INTO shapes_reports VALUES (1, '2026-01-05Z', ST_Point(8, 47, 4326));
			SELECT ST_AsEWKT(location) FROM shapes_latest}),
		'SRID=4326;POINT(8 47)', 'a location may be a geometry');
}

done_testing();
