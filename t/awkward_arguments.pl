# Every function and operator in the catalog is called with NULLs, empty values, zero, negative,
# huge, NaN and infinite arguments. Each gives a result or a clean error, promptly, under a memory cap.
use strict;
use warnings;
use Test::More;
use Strain;

my $node = start_capped_node('awkward_arguments');
note 'PostGIS is not installed' unless add_postgis($node);
run_fuzz_file($node, 'calls.sql');

my $mixed = $ENV{MIXED_CALLS} // 20;
my $seed = $ENV{SEED} // 1;
my $patience = $ENV{SANITIZE} ? '60s' : '20s';

# Runs each call as a statement of its own, so that each has the whole time limit.
sub faults
{
	my ($calls, $may_fail) = @_;
	return $node->safe_psql(
		'postgres', qq{
		SET statement_timeout = '$patience';
		SELECT format('SELECT f FROM fault_of(%L, $may_fail) AS f WHERE f IS NOT NULL', call)
		FROM $calls AS calls (call) \\gexec});
}

is( $node->safe_psql(
		'postgres', q{
		SELECT signature FROM ordinary_calls JOIN pg_proc ON oid = signature
		WHERE pronargs <> coalesce(cardinality(arguments), 0)}),
	'',
	'every argument of every function has samples');
is(faults('(SELECT call FROM ordinary_calls)', 'false'), '', 'the ordinary arguments are taken');

# A strict function that gets a NULL, or one that finds nothing to do, would be tested in name only.
# Matching two maps needs more junctions than the samples have.
is( $node->safe_psql(
		'postgres', q{
		SELECT signature FROM ordinary_calls, outcome_of(results_of(call))
		WHERE coalesce(answer, '\x') = '\x' AND call !~ 'match_road_networks|matched_junctions'}),
	'',
	'and give a result');
is( $node->safe_psql(
		'postgres', q{
		SELECT oid::regprocedure FROM members WHERE prorettype <> 'trigger'::regtype
		EXCEPT SELECT signature FROM routines
		EXCEPT SELECT refobjid FROM pg_depend WHERE refclassid = 'pg_proc'::regclass}),
	'create_sharded_archive(text,text[])',
	'but for one that needs other servers, what is not called serves a type, an aggregate, an index or the planner');
like(faults(q{(VALUES ('DO $$BEGIN RAISE internal_error; END$$'))}, 'true'),
	qr/^XX000/, 'an internal error is noticed');

note $node->safe_psql('postgres',
	"SELECT format('%s routines, %s single and %s mixed calls', (SELECT count(*) FROM routines),
	 (SELECT count(*) FROM single_calls), count(*)) FROM mixed_calls($mixed, $seed)");
is(faults('single_calls', 'true'), '', 'one awkward argument at a time');
is(faults("mixed_calls($mixed, $seed)", 'true'), '', 'several at once');

# Triggers on the wrong relations and events, with the wrong arguments.
is( faults(
		q{(SELECT format('CREATE TRIGGER t %s %s ON %s FOR EACH %s EXECUTE FUNCTION %I(%s); %s',
		                 timing, event, relation, level, proname, arguments, format(statement, relation))
		   FROM members, unnest('{BEFORE,AFTER,INSTEAD OF}'::text[]) AS timing, unnest('{ROW,STATEMENT}'::text[]) AS level,
		        unnest('{fed_from,feed_objects,feed_reports}'::text[]) AS relation,
		        unnest(ARRAY['', 'a', 'public, feed, ''''', 'public, feed, ''id, at, location, 1::float8, NULL::text''']) AS arguments,
		        (VALUES ('INSERT', 'INSERT INTO %1$s TABLE %1$s ON CONFLICT DO NOTHING'), ('UPDATE', 'UPDATE %s SET id = id'),
		                ('DELETE', 'DELETE FROM %s')) AS events (event, statement)
		   WHERE prorettype = 'trigger'::regtype
		   UNION ALL SELECT format('SELECT %I()', proname) FROM members WHERE prorettype = 'trigger'::regtype)},
		'true'),
	'',
	'misplaced triggers');

# Reports reach an archive through its triggers. Each is tried as an object's first, and as a later one.
is( faults(
		q{(SELECT format($$INSERT INTO feed_reports (id, %I, %s) VALUES (1, %3$L, %4$s), (9, %3$L, %4$s);
		                   SELECT count(r) FROM feed_latest AS r; SELECT archive_check('feed'), pack_archive('feed'), archive_check('feed')$$,
		                 name, others, value, ordinary)
		   FROM samples JOIN (VALUES
		       ('timestamptz'::regtype, 'at', 'location', 'point(1, 1)'), ('point', 'location', 'at', '''2026-01-06'''),
		       ('float8', 'sog', 'at, location', '''2026-01-06'', point(1, 1)'),
		       ('text', 'kind', 'at, location', '''2026-01-06'', point(1, 1)')) AS columns (type, name, others, ordinary) USING (type)
		   WHERE place = '')},
		'true'),
	'',
	'awkward reports');

# What a coordinator may ask of a shard.
is( faults(
		q{(SELECT format('INSERT INTO archive_calls VALUES (%L, %L, %L, %L, %L) RETURNING results', archive, action, word, at, span)
		   FROM unnest('{feed,things,"",NULL}'::text[]) AS archive,
		        unnest('{alter_archive,archive_check,archive_stats,forget_before,forget_id,pack_archive,"",NULL}'::text[]) AS action,
		        (VALUES (NULL, NULL, NULL), ('', 'infinity', '-1 s'), ('1', '-infinity', '178000000 years')) AS rest (word, at, span))},
		'true'),
	'',
	'awkward calls of a shard');

# Sorts and hashes compare the awkward values with each other.
is( faults(
		q{(SELECT format('SET LOCAL enable_sort = %s; SELECT DISTINCT value::%s FROM samples WHERE type = %s ORDER BY 1', sorts, type, type::oid)
		   FROM unnest('{trajectory,motion,stwindow}'::regtype[]) AS type, unnest('{on,off}'::text[]) AS sorts)},
		'false'),
	'',
	'sorting and grouping');

# The same values meet the statistics, the planner and the indexes.
for ([ 'trajectory', 'mvrtree' ], [ 'motion', 'pratree' ])
{
	my ($type, $method) = @$_;
	for my $srid (0, 4326)
	{
		my $table = "${type}_$srid";
		$node->safe_psql(
			'postgres', qq{
			CREATE TABLE $table AS SELECT id, value::$type AS v FROM samples
			WHERE type = '$type'::regtype AND coalesce((value ~ 'SRID') = ($srid > 0), true);
			CREATE INDEX ${table}_index ON $table USING $method (v);
			INSERT INTO $table TABLE $table;
			ANALYZE $table;
			SELECT ${method}_check('${table}_index');
			CREATE FUNCTION compare_$table(w stwindow) RETURNS void LANGUAGE plpgsql
			SET enable_seqscan = off SET plan_cache_mode = force_custom_plan AS \$\$
			BEGIN
				IF (SELECT count(*) FROM $table WHERE v && w) <> (SELECT count(*) FILTER (WHERE v && w) FROM $table)
				   OR (SELECT v <-> w FROM $table ORDER BY 1 LIMIT 1) <> (SELECT min((v <-> w) + 0) FROM $table)
				THEN
					RAISE internal_error USING MESSAGE = 'the index and the scan disagree';
				END IF;
			END \$\$});
		is(faults("(SELECT format('SELECT compare_$table(%L)', value) FROM samples WHERE type = 'stwindow'::regtype)", 'true'),
			'', "$method answers awkward windows on awkward rows of SRID $srid");
	}
}

done_testing();
