# A cluster that release 1.0 itself made gives 1.0's answers under this release, and takes writes as
# 1.0 does: in place after a crash, through a dump and through pg_upgrade, and before and after
# ALTER EXTENSION UPDATE. With RELEASE_PG_CONFIG, 1.0 runs on that older version of PostgreSQL.
use strict;
use warnings;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

plan skip_all => "the repository's history lacks release 1.0" unless $ENV{RELEASE_SERVER};

my $conf = "jit = off\nclient_min_messages = warning\n";
my $folder = PostgreSQL::Test::Utils::tempdir;
my $old = start_node('released', install_path => $ENV{RELEASE_SERVER}, conf => $conf);
my $new = start_node('current', conf => $conf);
my $has_postgis = has_extension($old, 'postgis') && has_extension($new, 'postgis');
my @extensions = ('spatiotemporal', $has_postgis ? 'spatiotemporal_postgis' : ());

# Release 1.0's answers after each round of writes.
my %expected;

# A place is a node and the name of a database.
sub sql
{
	my ($place, $statements) = @_;
	return $place->[0]->safe_psql($place->[1], $statements);
}

sub answers
{
	my ($place) = @_;
	return [ split /\n/, sql($place, 'SET enable_seqscan = off; SELECT * FROM answers(); SELECT digests()') ];
}

my %upkeep = (1 => 'VACUUM ANALYZE', 2 => '', 3 => 'VACUUM', 4 => 'SELECT compact_indexes(); VACUUM ANALYZE');

# The first round's things come earlier, for the indexes that are built.
sub write_round
{
	my ($place, $round) = @_;

	sql($place, <<"SQL");
SELECT advance($round) WHERE $round > 1;
SELECT write_more($round);
CALL change_indexed($round);
$upkeep{$round};
SELECT format('REFRESH MATERIALIZED VIEW asked.%I', matviewname) FROM pg_matviews \\gexec
SQL
	return;
}

sub check
{
	my ($place, $round, $when) = @_;
	my %wanted = map { $_ => 1 } @{ $expected{$round} };
	my @answers = @{ answers($place) };

	is(join("\n", scalar @answers, grep { !$wanted{$_} } @answers), scalar keys %wanted, "the answers are 1.0's $when");
	is( sql($place, "SELECT check_indexes();
			SELECT name, c FROM indexed_tables, agreement.compare(name::regclass) AS c
			WHERE disagreements > 0 OR NOT exercised AND name <> 'indexed.unlogged'"),
		'', 'every index is sound, and agrees with a scan');
	return;
}

sub update_extensions
{
	my ($place) = @_;

	is(sql($place, "SELECT DISTINCT extversion FROM pg_extension WHERE extname ~ '^spatio'"), '1.0', 'the catalog is still that of 1.0');
	sql($place, join '', map { "ALTER EXTENSION $_ UPDATE;" } @extensions);
	return;
}

sub dump_of
{
	my ($place, $name) = @_;

	system_or_bail('pg_dump', '-Fc', '--no-sync', '-f', "$folder/$name", $place->[0]->connstr($place->[1]));
	return $name;
}

sub restore
{
	my ($dump) = @_;

	$new->safe_psql('postgres', "CREATE DATABASE $dump");
	command_ok([ 'pg_restore', '-e', '-d', $new->connstr($dump), "$folder/$dump" ], "the dump $dump is restored");
	return [ $new, $dump ];
}

# The rows that the planner expects, from the statistics alone.
sub estimates
{
	my ($place) = @_;
	my $window = "stwindow(box '(0,0),(50,40)', '[2026-01-05 08:00Z,2026-01-05 09:00Z]')";
	my @sources = ("things WHERE track && $window", "things WHERE course && $window", "indexed.parted WHERE key && $window",
		'things a, things b WHERE a.track && b.question');

	return join ' ', sql($place, join '', map { "EXPLAIN (FORMAT JSON) SELECT FROM $_;" } @sources) =~ /"Plan": \{.*?"Plan Rows": (\d+)/sg;
}

sub fill
{
	my ($place) = @_;
	my @files = ('sql/include/index_agreement.sql', 't/everything.sql', 't/catalog.sql', 't/calls.sql');

	sql($place, join('', map { slurp_file($_) =~ s/^\\set.*//mgr } @files) . 'SELECT set_up(), advance(1)');
	sql($place, join '', map { slurp_file("t/upgrade/$_.sql") } 'indexes', 'views', $has_postgis ? 'postgis' : ());
	sql($place, <<'SQL');
SELECT format('CREATE MATERIALIZED VIEW asked.%I AS %s', viewname || '_kept', definition)
FROM pg_views WHERE schemaname = 'asked' \gexec
SQL
	is(sql($place, <<'SQL'), '', 'every function and operator of 1.0 is called');
SELECT object FROM catalog.members LEFT JOIN pg_proc AS p ON (p.tableoid, p.oid) = (classid, objid)
WHERE (classid = 'pg_operator'::regclass
	   OR 'internal'::regtype <> ALL (proargtypes::oid[] || prorettype) AND p.oid NOT IN (SELECT oprcode FROM pg_operator)
	   AND proname !~ '_(in|out)$' OR proname = 'objects_in')
  AND NOT EXISTS (
	SELECT FROM pg_depend AS d
	WHERE (refclassid, refobjid) = (members.classid, members.objid) AND deptype = 'n'
	  AND d.objid NOT IN (SELECT objid FROM catalog.members UNION SELECT oid FROM pg_rewrite WHERE ev_class = 'calls'::regclass));
DROP SCHEMA catalog CASCADE
SQL
	return;
}

# Leaves the original after two rounds. A copy goes on, to show what 1.0 makes of the later ones.
sub record_answers
{
	my ($original) = @_;
	my $ahead = [ $old, 'ahead' ];

	write_round($original, 1);
	$old->safe_psql('template1', 'CREATE DATABASE ahead TEMPLATE postgres STRATEGY file_copy');
	for my $round (2 .. 4)
	{
		write_round($ahead, $round);
		$expected{$round} = answers($ahead);
	}
	sql($original, 'DROP DATABASE ahead; CHECKPOINT');
	write_round($original, 2);
	is(join("\n", grep { / 0$/ } @{ $expected{4} }), '', 'every question has answers');
	return;
}

my $original = [ $old, 'postgres' ];
is(sql($original, "SELECT string_agg(version, ' ') FROM pg_available_extension_versions WHERE name = 'spatiotemporal'"),
	'1.0', 'one server has release 1.0 alone');
fill($original);
record_answers($original);

my $estimates = estimates($original);
my $index_rows = "SELECT * FROM index_rows WHERE index !~ 'unlogged' ORDER BY 1";
my $stored_rows = sql($original, $index_rows);
my $old_dump = dump_of($original, 'of_release');
$old->stop('immediate');

SKIP:
{
	skip 'the two servers are of different versions', 1 if $old->pg_version->major != $new->pg_version->major;
	my $node = PostgreSQL::Test::Cluster->new('in_place');
	my $place = [ $node, 'postgres' ];

	$old->backup_fs_cold('crashed');
	$node->init_from_backup($old, 'crashed');
	$node->start;
	like(slurp_file($node->logfile), qr/redo done/, "this release replays 1.0's log");
	is(sql($place, $index_rows), $stored_rows, 'the indexes are as 1.0 left them');
	is(estimates($place), $estimates, "1.0's statistics give its estimates");
	check($place, 2, 'after a crash');
	write_round($place, 3);
	check($place, 3, 'after writes with the old catalog');
	update_extensions($place);
	check($place, 3, 'after the update');
	write_round($place, 4);
	check($place, 4, 'after writes and merges with the new catalog');
	$node->stop;
}

my $restored = restore($old_dump);
check($restored, 2, "from 1.0's dump");
write_round($restored, 3);
check($restored, 3, 'after writes to that');

# Here the update comes first, while the indexes are still in 1.0's format.
my $node = PostgreSQL::Test::Cluster->new('upgraded');
my $upgraded = [ $node, 'postgres' ];

$old->start;
my @checksums = sql($original, 'SHOW data_checksums') eq 'on' ? '--data-checksums' : $node->pg_version->major >= 18 ? '--no-data-checksums' : ();
$old->stop;
$node->init(extra => [ '--encoding=UTF8', '--no-locale', @checksums ]);
$node->append_conf('postgresql.conf', "timezone = 'UTC'\nlog_statement = none\nautovacuum = off\n$conf");
chdir $folder or die;
command_ok(
	[   'pg_upgrade', '--no-sync', '-b', "$ENV{RELEASE_SERVER}/bin", '-d', $old->data_dir,
		'-D', $node->data_dir, '-s', $old->host, '-p', $old->port, '-P', $node->port
	],
	'pg_upgrade from ' . $old->pg_version->major . ' to ' . $node->pg_version->major);
chdir '/';
$node->start;
is(sql($upgraded, $index_rows), $stored_rows, 'the indexes are carried over as they were');
check($upgraded, 2, 'after pg_upgrade');
update_extensions($upgraded);
check($upgraded, 2, 'after pg_upgrade and the update');
write_round($upgraded, 3);
sql($upgraded, 'REINDEX SCHEMA public; REINDEX SCHEMA indexed');
check($upgraded, 3, 'after writes and REINDEX');
check(restore(dump_of($upgraded, 'after_update')), 3, 'from a dump after the update');

done_testing();
