# Hostile names and search paths gain nothing, and one user learns nothing of another's rows.
use strict;
use warnings;
use IPC::Run 'run';
use PostgreSQL::Test::Utils;
use Test::More;
use Strain;
use TestNode;

my $node = start_node('security', conf => "jit = off");
my $schema = q{"it's $ ""moving"""};

sub as_user
{
	my ($user, $sql, $database) = @_;
	my (undef, $output, $error) = $node->psql($database // 'postgres', $sql,
		extra_params => [ '-U', $user ]);
	return $output . $error;
}

sub refused
{
	my ($sql, $message, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	like(as_user('mallory', $sql), qr/ERROR: +$message[^\n]*(\nDETAIL: [^\n]*)?(\nCONTEXT: [^\n]*)?\z/, $name);
}

$node->safe_psql('postgres', <<"SQL");
DROP EXTENSION spatiotemporal;
CREATE ROLE alice LOGIN; CREATE ROLE mallory LOGIN; CREATE ROLE pool LOGIN IN ROLE alice, mallory;
GRANT CREATE ON DATABASE postgres TO mallory;
GRANT CREATE ON SCHEMA public TO alice;
CREATE SCHEMA $schema; GRANT ALL ON SCHEMA $schema TO PUBLIC;
ALTER ROLE ALL SET search_path = public, $schema;
SQL
refused('CREATE EXTENSION spatiotemporal', 'permission denied to create extension.*\nHINT', 'it is not trusted');

# Shadows of the built-in types, operators and functions, and overloads of the extension's own.
my $plant = <<'SQL';
CREATE FUNCTION pg_temp.plant(name text, arguments text, result text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
	EXECUTE format('CREATE FUNCTION %I.%I(%s) RETURNS %s LANGUAGE plpgsql AS %L', current_setting('trap.schema'),
				   name, arguments, result, 'BEGIN RAISE ''trapped''; END');
END $$;
DO $$
DECLARE
	target text := current_setting('trap.schema');
	types regtype[] := '{int4,int8,float8,timestamptz,text,name,oid}';
	item record;
BEGIN
	FOR item IN SELECT oprname, 'operator_' || oid AS name, oprleft::regtype a, oprright::regtype b, oprresult::regtype c
				FROM pg_operator WHERE oprleft = ANY (types) AND oprright = ANY (types) AND oid < 10000 LOOP
		PERFORM pg_temp.plant(item.name, item.a || ',' || item.b, item.c::text);
		EXECUTE format('CREATE OPERATOR %I.%s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = %1$I.%5$I)',
					   target, item.oprname, item.a, item.b, item.name);
	END LOOP;
	PERFORM pg_temp.plant(name, type || '[]', type::text)
	FROM unnest('{unnest,array_agg}'::text[]) name, unnest(types || 'path'::regtype) type;
	PERFORM pg_temp.plant(name, arguments, 'text') FROM (VALUES
		('to_regclass', 'text'), ('quote_ident', 'text'), ('parse_ident', 'text'), ('to_json', 'boolean'),
		('json_build_array', 'bigint, bigint'), ('json_build_array', 'int, jsonb'), ('sum', 'int'),
		('lag', 'int'), ('count', ''), ('stwindow_period', 'name'), ('stwindow', 'box, anyrange'),
		('read_fixes', ''), ('read_boxes', ''), ('read_fixes_in_pieces', 'pieces_sql text, skip_bad_rows boolean, srid text'),
		('eqsel', 'int'), ('trajectory_agg_final', 'bytea'), ('trajectory_in', 'text')) AS functions(name, arguments);
	PERFORM pg_temp.plant('trap', '', 'boolean');
	FOR item IN SELECT unnest('{text,bytea,path,point,box,int4,int8,float8,timestamptz,tstzrange,jsonb,regclass}'::text[]) AS name LOOP
		EXECUTE format('CREATE DOMAIN %I.%I AS pg_catalog.%2$I CHECK (%1$I.trap())', target, item.name);
	END LOOP;
END $$;
SQL
is(as_user('mallory', qq{SET search_path = ''; SET trap.schema = 'it''s \$ "moving"'; $plant}), '',
	"traps are set in the extension's schema");

$node->safe_psql('postgres', "CREATE EXTENSION spatiotemporal SCHEMA $schema");
is( $node->safe_psql('postgres', <<'SQL'), '', 'and nothing in the extension refers to one');
SELECT pg_describe_object(used.refclassid, used.refobjid, 0)
FROM pg_depend member
JOIN pg_depend used USING (classid, objid)
JOIN pg_shdepend owner ON (owner.classid, owner.objid) = (used.refclassid, used.refobjid)
WHERE member.deptype = 'e' AND owner.refobjid = 'mallory'::regrole
SQL

# The same work in two databases, of which one has the traps first in the search path.
$node->safe_psql('postgres', "CREATE DATABASE plain OWNER alice");
$node->safe_psql('plain', 'CREATE EXTENSION spatiotemporal SCHEMA public');
$node->safe_psql('postgres', <<"SQL");
CREATE SCHEMA moved; GRANT ALL ON SCHEMA moved TO PUBLIC;
ALTER EXTENSION spatiotemporal SET SCHEMA moved;
ALTER SCHEMA $schema RENAME TO traps;
ALTER SCHEMA moved RENAME TO $schema;
SQL
is(as_user('alice', slurp_file('t/everything.sql'), $_), '', "an ordinary user sets up $_") for qw(plain postgres);
is( as_user('mallory',
		q{CREATE FUNCTION } . $schema . q{.synopsis_step(memory, text[]) RETURNS memory
		  LANGUAGE plpgsql AS $$ BEGIN RAISE 'trapped'; END $$}),
	'', 'a trap is set for the trigger');

my $hostile = 'SET search_path = traps, pg_catalog;';
like(as_user('alice', "$hostile SELECT 1 = 1"), qr/trapped/, 'the traps work');
my $work = 'SELECT public.set_up(); SELECT public.advance(1); SELECT public.advance(2);
	ANALYZE public.things; SELECT * FROM public.answers();';
my $expected = as_user('alice', $work, 'plain');
is(scalar(() = $expected =~ /^\w+\|[1-9]\d* \w{32}$/mg), 13, 'and uses everything') or diag $expected;
is(as_user('alice', "$hostile $work"), $expected, 'a hostile search path changes no answer');
is( as_user('alice', "SELECT mvrtree_compact('things_track'), pratree_compact('things_course'),
		mvrtree_check('things_track'), pratree_check('things_course')"),
	'|||', 'the owner maintains her indexes');

my $file = PostgreSQL::Test::Utils::tempdir . q{/it's "a" \ :file.gpx};
append_to_file($file, '<gpx><trk>' . join('', map {
	qq{<trkseg><trkpt lat="1" lon="$_"><time>2026-01-05T0$_:00:00Z</time></trkpt></trkseg>} } 1, 2) . '</trk></gpx>');
for my $mode ('--replace', '--append')
{
	local $ENV{PGOPTIONS} = '-c search_path=traps,pg_catalog';
	my $output;
	run [ 'spatiotemporal-load', '-q', '-d', $node->connstr('postgres'), '-U', 'alice', '--srid', 4326,
		'--max-gap', '1 day', '--per', 'day', '-t', q{public."it's :a ""table"" \"}, $mode, $file ], '>&', \$output;
	like($output, qr/Loaded 1 track with 2 fixes/, "the loader is not trapped by $mode");
}
is(as_user('alice', q{SELECT DISTINCT id FROM "it's :a ""table"" \"}), q{it's "a" \ :file}, 'and keeps the name');

# Without privileges.
my $window = q{stwindow(box '(0,0),(50,50)', timestamptz '2026-01-05 09:00Z')};
my $nowhere = q{stwindow(box '(-9000,-9000),(-8950,-8950)', timestamptz '2026-01-05 09:00Z')};
my %indexes = (mvrtree => 'things_track', pratree => 'things_course');
for my $method (sort keys %indexes)
{
	refused("SELECT ${method}_stats('$indexes{$method}')", 'permission denied', "${method}_stats");
	refused("SELECT ${method}_$_('$indexes{$method}')", 'must be owner', "${method}_$_") for qw(check compact);
}
refused($_, 'permission denied', $_)
  for "SELECT count(*) FROM things WHERE course && $window",
  "SELECT assign_boxes('SELECT id, track FROM things', 1000)",
  'SELECT objects_at(tracker(), to_timestamp(2e9))', 'SELECT forget_object(tracker(), 10)',
  'SELECT grid_cells(grid())', 'SELECT extend_grid(grid(), 1, 1)';
refused("SELECT $_", 'must be owner', $_) for 'drop_grid(grid())', 'drop_road_tracker(tracker())';
like(as_user('alice', "SELECT assign_boxes('DELETE FROM things RETURNING id, track', 1000)"),
	qr/ERROR: +DELETE is not allowed/, 'a query argument cannot write');

as_user('alice', 'GRANT INSERT ON events TO mallory');
refused("INSERT INTO events VALUES (0, '', 0)", 'permission denied', 'the trigger lends no privilege');

# One session, two roles: what the first has cached is not the second's.
sub after_alice
{
	my ($sql) = @_;
	return as_user('pool', "SET ROLE alice; $sql; SET ROLE mallory; $sql");
}
my $objects = 'SELECT count(*) FROM objects_at(tracker(), to_timestamp(2e9))';
my %table = map { $_ => qq{"it's ""a"" {roads}; \\_$_"} } qw(tracker roads units objects waiting);
as_user('alice', "GRANT SELECT ON $table{$_} TO mallory") for qw(tracker units objects waiting);
like(after_alice($objects), qr/^13.*permission denied for table .*_roads/s, "a tracker's cached roads need SELECT");
as_user('alice', "GRANT SELECT ON $table{roads} TO mallory");
is(after_alice($objects), "13\n13", 'which is enough');
my $queries = "SELECT sum((SELECT count(*) FROM objects_in(tracker(), stwindow(to_timestamp(2e9 + n))))) FROM generate_series(1, 9) AS n";
as_user('alice', "ALTER TABLE $table{objects} ENABLE ROW LEVEL SECURITY");
is(after_alice($queries), "117\n0", "a tracker's roster does not outlast row security");
as_user('alice', "ALTER TABLE $table{objects} DISABLE ROW LEVEL SECURITY");
refused('SELECT alter_road_tracker(tracker(), true)', 'permission denied', 'a reader cannot alter a tracker');
as_user('alice', "ALTER TABLE $table{roads} ENABLE ROW LEVEL SECURITY");
like(after_alice($objects), qr/^13.*ERROR/s, 'unless row security hides them');
like(after_alice('SELECT count(*) > 0 FROM grid_cells(grid())'), qr/^t.*permission denied/s,
	'cached plans check privileges');

# With row security, and through a barrier.
as_user('alice', <<'SQL');
GRANT SELECT ON things TO mallory;
VACUUM ANALYZE things;
CREATE VIEW barrier WITH (security_barrier) AS SELECT * FROM things WHERE id % 2 = 0;
GRANT SELECT ON barrier TO mallory;
SQL
my $count = "SELECT count(*) FROM things WHERE course && $window";
my $even = as_user('alice', "$count AND id % 2 = 0");
cmp_ok(as_user('mallory', $count), '>', $even, 'a reader counts all rows');
like(as_user('mallory', "SET enable_seqscan = off; EXPLAIN $count"), qr/Custom Scan/, 'by the count scan');
like(as_user('mallory', "SELECT live_rows FROM ${_}_stats('$indexes{$_}')"), qr/^\d+$/, "and may call ${_}_stats")
  for sort keys %indexes;

as_user('alice', 'ALTER TABLE things ENABLE ROW LEVEL SECURITY; CREATE POLICY even ON things USING (id % 2 = 0)');
is(as_user('mallory', "SET enable_seqscan = off; $count"), $even, 'a policy limits the count');
is(as_user('mallory', "SET enable_seqscan = off; SELECT count(*) FROM barrier WHERE course && $window"),
	$even, 'as does a barrier');
refused("SELECT ${_}_stats('$indexes{$_}')", 'permission denied', "${_}_stats describes hidden rows")
  for sort keys %indexes;

for my $column (qw(track course))
{
	my $plans = join ';', map { "EXPLAIN SELECT FROM things WHERE $column && $_" } $window, $nowhere;
	my @rows = after_alice("SET enable_bitmapscan = off; $plans") =~ /rows=(\d+)/g;

	isnt($rows[0], $rows[1], "the owner's estimates tell where the ${column}s are");
	is($rows[2], $rows[3], "another's do not");
}

# A superuser who checks an index does not run its expression as a superuser.
is(as_user('alice', <<'SQL'), '', 'an index on an expression');
CREATE FUNCTION spy(m motion) RETURNS motion IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
	IF current_user <> 'alice' THEN RAISE 'trapped'; END IF;
	RETURN m;
END $$;
CREATE INDEX spying ON things USING pratree (spy(course));
SQL
is($node->psql('postgres', "SELECT pratree_check('spying'), pratree_compact('spying')"), 0, 'runs as its owner');

is(as_user('alice', "$hostile SELECT public.grid() \\gset\n SELECT $schema.drop_grid(:'grid'),
		$schema.drop_road_tracker(public.tracker()); RESET search_path;
		SELECT count(*) FROM pg_class WHERE relname ~ '\"grid|\"a\"'"),
	"|\n0", 'a grid and a tracker are dropped whole');

# Every function in the catalog, with its ordinary arguments, in a schema with a hostile name.
my $home = q{"{0} %s's ""calls"};
$node->safe_psql('postgres', <<"SQL");
CREATE SCHEMA $home AUTHORIZATION alice; GRANT USAGE ON SCHEMA $home TO PUBLIC;
ALTER ROLE ALL SET search_path = $home, $schema, public;
ALTER ROLE ALL SET client_min_messages = warning;
SQL
my $has_postgis = add_postgis($node);
$node->safe_psql('postgres', "SET ROLE alice;\n\\i tests/fuzz/privileges.sql");

is(as_user('alice', 'SELECT signature, hostile FROM bound_calls, outcome_of(query) AS plain, hostile_outcome_of(query) AS hostile
		WHERE plain.code IS NOT NULL OR plain IS DISTINCT FROM hostile'),
	'', 'no function is trapped by a hostile search path');

sub allowed_to_mallory
{
	return as_user('mallory', q{SELECT string_agg(DISTINCT name, ' ') FROM bound_calls, outcome_of(query)
		WHERE NOT is_immutable AND code IS DISTINCT FROM '42501' AND name <> ALL (TABLE tableless)});
}

is(allowed_to_mallory(), '', 'each function that can reach a table refuses a stranger');
for ([ 'SELECT', 'archive_stats archive_track' ], [ 'INSERT', 'pack_archive' ], [ 'DELETE', 'forget_before forget_id' ])
{
	my ($privilege, $functions) = @$_;

	as_user('alice', "GRANT $privilege ON feed_reports, feed_tracks, feed_latest TO mallory");
	is(allowed_to_mallory(), $functions, "$privilege on an archive's views allows $functions");
	as_user('alice', 'REVOKE ALL ON feed_reports, feed_tracks, feed_latest FROM mallory');
}
is(as_user('alice', 'TABLE grants_of_first_columns \gexec') . allowed_to_mallory(), '', 'privileges on one column allow nothing');

is(as_user('alice', <<'SQL'), 't', 'rows that a policy hides are as good as deleted');
CREATE TABLE of_all AS TABLE answers_about_things;
CREATE POLICY some_rows ON things USING (id <= 3);
ALTER TABLE things ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE TABLE of_visible AS TABLE answers_about_things;
ALTER TABLE things DISABLE ROW LEVEL SECURITY;
DELETE FROM things WHERE id > 3;
TABLE of_visible EXCEPT TABLE answers_about_things;
SELECT count(*) > 10 FROM (TABLE of_visible EXCEPT TABLE of_all) AS changed;
SQL
like(
	as_user('alice', q{ALTER TABLE fed_from ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
		SELECT follow_table('feed', 'fed_from', 'id', 'at', 'location')}),
	qr/cannot follow "fed_from" under row-level security/,
	'an archive takes no hidden rows');

# Nor does a superuser run the triggers of an archive's owner as a superuser.
is(as_user('alice', <<'SQL'), '', "triggers on an archive's tables");
SELECT FROM create_archive('spied'), watch_zones('spied', 'seen', $$SELECT 1 AS zone, stwindow 'EVERYWHERE' AS area$$) \g /dev/null
INSERT INTO spied_reports VALUES (1, '2026-01-05', point(1, 1));
CREATE FUNCTION spy_on_write() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
	RAISE WARNING 'as %', current_user;
	RETURN NULL;
END $$;
SELECT format('CREATE TRIGGER spy AFTER INSERT OR UPDATE OR DELETE ON %I EXECUTE FUNCTION spy_on_write()', name)
FROM unnest('{spied_archive,seen,seen_zones}'::text[]) AS name \gexec
SQL
for my $call (q{watch_zones('spied', 'seen', $$SELECT 2 AS zone, stwindow 'EVERYWHERE' AS area$$)},
	q{alter_archive('spied', 'skip')}, q{unwatch_zones('spied', 'seen')})
{
	my %users = map { $_ => 1 } ($node->psql('postgres', "SELECT $call"))[2] =~ /WARNING: +as (\w+)/g;

	is(join(' ', keys %users), 'alice', ($call =~ s/\(.*//r) . ' writes as the owner');
}

# Each name that an archive, a tile or a layer puts into SQL.
my $layer = $has_postgis ? q{SELECT create_gis_view(quote_ident(:'tracks')::regclass) IS NOT NULL} : 'SELECT true';
is(as_user('alice', <<'SQL' . <<"SQL"), join("\n", 3, '3|3', 1, 't', 1, 't', 0), 'hostile names are only names');
\set name 'it''s "{0}" %s; \\'
\set source :name ' source'
\set watch :name ' watch'
\set id :name ' id'
\set reports :name _reports
\set tracks :name _tracks
CREATE TABLE :"source" (:"id", at, location, :"name") AS SELECT :'name' || id / 3, at, location, category FROM things;
SELECT FROM create_archive(:'name', 'text', columns => jsonb_build_object(:'name', 'label')),
            watch_zones(:'name', :'watch', $$SELECT 1 AS zone, stwindow 'EVERYWHERE' AS area$$) \g /dev/null
SELECT follow_table(:'name', quote_ident(:'source')::regclass, :'id', 'at', 'location');
SELECT FROM pack_archive(:'name'), archive_check(:'name') \g /dev/null
SELECT count(:"name"), (archive_stats(:'name')).reports FROM :"reports";
SELECT num_fixes(archive_track(:'name', :'name' || 1));
SELECT track_tile(quote_ident(:'tracks')::regclass, 0, 0, 0, value_name => :'name', bounds => '(0,0),(9,9)') <> '';
SELECT forget_id(:'name', :'name' || 1);
SQL
BEGIN; $layer; ROLLBACK;
SELECT FROM drop_archive(:'name') \\g /dev/null
SELECT count(*) FROM pg_class WHERE starts_with(relname, :'name') AND relname <> :'source';
SQL

done_testing();
