# A database of release 1.0 works under the new library, before and after ALTER EXTENSION UPDATE,
# and the update leaves the catalog that a new installation has.
use strict;
use warnings;
use Fixtures;
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

my $node = start_fixture_node('update', version => '1.0');
my $has_postgis = has_extension($node, 'postgis');
my @extensions = ('spatiotemporal', $has_postgis ? 'spatiotemporal_postgis' : ());

# A user's views: one that depends on everything, and some to read.
sub create_views
{
	sql(slurp_file('t/calls.sql') . <<'SQL');
CREATE VIEW report AS
SELECT num_fixes(track), position_at(track, minute(1)), track && stwindow(box '(9,9),(11,11)', minute(1)) AS passes
FROM (SELECT trajectory_agg(point(i * 20, i * 20), minute(i * 2)) FROM generate_series(0, 1) AS i) AS tracks(track);
CREATE TABLE old_members AS TABLE catalog.members;
SQL
	sql(<<'SQL') if $has_postgis;
CREATE VIEW shapes AS
SELECT ST_AsText(track::geometry), track && stwindow(ST_MakeEnvelope(1, 1, 2, 2), tstzrange(NULL, NULL)) AS passes
FROM CAST(geometry 'LINESTRING M (0 0 0, 4 4 60)' AS trajectory) AS track;
SQL
	return;
}

sub check_use
{
	my ($when) = @_;

	is(sql('TABLE calls; TABLE report'), '2|(10,10)|t', "a user's views answer $when");
	is(sql('TABLE shapes'), 'LINESTRING M (0 0 0,4 4 60)|t', 'also through PostGIS') if $has_postgis;
	check_wire_forms($when);
	check_tables($when);
	if (has_fixture_layout())
	{
		check_disk_forms($when);
		check_statistics($when);
	}
	check_agreement($when);
	return;
}

# The indexes are still those that 1.0 built.
sub check_similarity
{
	for my $column ('track', 'voyage')
	{
		my $query = "SELECT ARRAY(SELECT $column <~> model FROM things ORDER BY 1 LIMIT 40)
			FROM (SELECT $column FROM things WHERE id % 40 = 1 ORDER BY id) AS models(model)";

		like(sql("SET enable_seqscan = off; EXPLAIN $query"), qr/Order By: .*<~>/, "the index on $column serves <~>");
		is(sql("SET enable_seqscan = off; $query"), sql("SET enable_indexscan = off; $query"), 'and agrees with a scan');
	}
	return;
}

# How the catalog after the first statements differs from that after the second. Both are undone.
sub differences
{
	my ($updated, $new) = map { "BEGIN; $_; SELECT jsonb_agg(p) AS properties FROM catalog.properties() AS p" } @_;

	return sql(<<"SQL");
SET client_min_messages = warning;
$updated \\gset updated_
ROLLBACK;
$new \\gset new_
ROLLBACK;
SELECT catalog.differences(:'updated_properties', :'new_properties');
SQL
}

# Objects of kinds that the extensions may come to have, with details to fill in.
sub more_members
{
	my ($number, $word) = @_;

	return <<"SQL";
CREATE TYPE planted_kind AS ENUM ('$word');
CREATE TABLE planted (id int DEFAULT $number CHECK (id > $number), name varchar($number));
CREATE VIEW planted_view AS SELECT $number AS id;
CREATE TRIGGER planted BEFORE UPDATE ON planted FOR EACH ROW WHEN (new.id > $number)
	EXECUTE FUNCTION suppress_redundant_updates_trigger();
CREATE FUNCTION planted_name($word int) RETURNS int RETURN 1;
CREATE FUNCTION planted_default(a int DEFAULT $number) RETURNS int RETURN 1;
CREATE AGGREGATE planted_sum(int) (SFUNC = int4pl, STYPE = int, INITCOND = '$number');
SQL
}

sub check_planted_differences
{
	my $adopt = join '', map { "ALTER EXTENSION spatiotemporal ADD $_;" } 'TYPE planted_kind', 'TABLE planted',
	  'VIEW planted_view', 'FUNCTION planted_name', 'FUNCTION planted_default', 'AGGREGATE planted_sum(int)';
	my $found = differences(more_members(1, 'one') . $adopt, more_members(2, 'two') . $adopt . <<'SQL');
ALTER FUNCTION num_fixes(trajectory) COST 12345 PARALLEL RESTRICTED SUPPORT textlike_support;
REVOKE EXECUTE ON FUNCTION num_legs(trajectory) FROM PUBLIC;
COMMENT ON ACCESS METHOD mvrtree IS 'planted';
ALTER TYPE csth SET (TYPMOD_IN = varchartypmodin);
ALTER OPERATOR && (trajectory, stwindow) SET (RESTRICT = eqsel);
ALTER OPERATOR FAMILY motion_ops USING hash ADD OPERATOR 1 = (int, int);
CREATE CAST (csth AS synopsis) WITH INOUT;
ALTER EXTENSION spatiotemporal ADD CAST (csth AS synopsis)
SQL

	like($found, qr/^\Q$_\E/m, "a planted difference is noticed: $_")
	  for (map { "function public.num_fixes(public.trajectory): $_" } qw(procost proparallel prosupport)),
	  'function public.num_legs(public.trajectory): proacl', 'access method mvrtree: description',
	  'type public.csth: typmodin', 'operator public.&&(public.trajectory,public.stwindow): oprrest',
	  'operator of access method operator 1 (integer, integer) of public.motion_ops USING hash: only',
	  'cast (public.csth AS public.synopsis): only', 'type public.planted_kind: definition',
	  'table public.planted: column name: atttypmod', 'default value for public.planted.id: definition',
	  'table constraint planted_id_check on public.planted: definition', 'trigger planted on public.planted: definition',
	  'rule "_RETURN" on public.planted_view: definition', 'function public.planted_name(integer): proargnames',
	  'function public.planted_default(integer): definition', 'aggregate public.planted_sum(integer): agginitval';
	return;
}

# Trackers, grids, plans and triggers can also be made and written with the old catalog, here in a
# schema that the update has to find by itself.
sub check_everything
{
	my $run = sub { $node->safe_psql('everything', "SET client_min_messages = warning; $_[0]") };

	sql('CREATE DATABASE everything; ALTER DATABASE everything SET search_path = public, elsewhere');
	$run->("CREATE SCHEMA elsewhere; CREATE EXTENSION spatiotemporal VERSION '1.0' SCHEMA elsewhere;"
		  . slurp_file('t/everything.sql') . 'SELECT set_up(); SELECT advance(1); VACUUM ANALYZE; SELECT advance(2)');
	my $before = $run->('SELECT * FROM answers()');

	is(scalar(() = $before =~ /\|[1-9]/g), 13, 'every kind of object is made and answers with the old catalog');
	$run->("SET search_path = ''; ALTER EXTENSION spatiotemporal UPDATE");
	is($run->('SELECT * FROM answers()'), $before, 'the update changes no answer');
	isnt($run->('SELECT advance(3); SELECT * FROM answers()') =~ s/^\n//r, $before, 'and they go on taking writes');
	return;
}

SKIP:
{
	skip 'PostGIS is not installed', 1 unless $has_postgis;
	sql("CREATE EXTENSION postgis; CREATE EXTENSION spatiotemporal_postgis VERSION '1.0'");
}
sql(slurp_file('t/catalog.sql'));
load_fixtures();
plant_indexes() if has_fixture_layout();
create_views();
check_use('before the update');

sql("ALTER EXTENSION $_ UPDATE") for @extensions;
is(sql('SELECT object FROM old_members WHERE (classid, objid) NOT IN (SELECT classid, objid FROM catalog.members)'),
	'', 'the update drops nothing');
check_use('after the update');
check_similarity();
change_things();
check_agreement('after changes and a merge');

my $differences = differences('', join ';', 'DROP EXTENSION spatiotemporal CASCADE', map { "CREATE EXTENSION $_" } @extensions);
ok($differences eq '', 'an update leaves the catalog of a new installation')
  or diag("Each change of a folder's SQL also belongs in its update.sql.\n$differences");
check_planted_differences();
check_everything();

done_testing();
