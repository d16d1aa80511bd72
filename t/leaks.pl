# No function leaves memory behind when one query calls it over and over. Those that scans call for
# each row get a million calls. The others get 200, or as many as fit in LEAK_SECONDS if that is
# set: memory is counted to the byte, so fewer calls tell too.
use strict;
use warnings;
use Test::More;
use Strain;

plan skip_all => 'the sanitizer build pads its allocations' if $ENV{SANITIZE};

my $node = start_capped_node('leaks');
add_postgis($node);
run_fuzz_file($node, 'leaks.sql');

my $seconds = $ENV{LEAK_SECONDS} // 0;

# The smallest chunk has 16 bytes, and half of the calls are measured.
my $leaks = 'bytes > 4 * calls';

# These cannot be repeated, or change the catalog, of which the server keeps notes until the commit.
my $unrepeatable = join '|', qw(create_archive create_gis_view create_grid create_road_tracker
  drop_archive drop_grid drop_road_tracker follow_table unwatch_zones);

# An operator is measured as its function.
$node->safe_psql(
	'postgres', qq{
	CREATE TABLE measured (signature regprocedure, calls integer, bytes bigint);
	SELECT format('INSERT INTO measured SELECT %L, * FROM leak_of(%L, %s)', signature,
	              repetition(template, arguments, other_arguments(routine, template, arguments)),
	              CASE WHEN signature::text ~ '^(intersects_window|position_at).(traj|motion)' THEN 600 ELSE $seconds END)
	FROM routines JOIN ordinary_arguments USING (routine)
	WHERE template !~ '^(($unrepeatable)[(]|%s)' ORDER BY routine \\gexec});
note $node->safe_psql('postgres', 'SELECT count(*), count(*) FILTER (WHERE calls = 1000000), min(calls), sum(calls) FROM measured');

cmp_ok($node->safe_psql('postgres', 'SELECT count(bytes) FROM measured'), '>', 100, 'the functions were measured');
is($node->safe_psql('postgres', "SELECT * FROM measured WHERE $leaks"), '', 'none leaks');

is( $node->safe_psql(
		'postgres', qq{
		SELECT $leaks FROM leak_of(repetition('pg_notify(''c'', random() || %s)', '{1::text}', '{2::text}'), 0)}),
	't',
	'memory that is kept, as for a notification, is noticed');

done_testing();
