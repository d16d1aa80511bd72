# Every function and operator in the catalog is called with NULLs, empty values, zero, negative,
# huge, NaN and infinite arguments. Each gives a result or a clean error, promptly, under a memory cap.
use strict;
use warnings;
use Test::More;
use Strain;

my $node = start_capped_node('awkward_arguments', 'calls.sql');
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
like(faults(q{(VALUES ('DO $$BEGIN RAISE internal_error; END$$'))}, 'true'),
	qr/^XX000/, 'an internal error is noticed');

note $node->safe_psql('postgres',
	"SELECT format('%s routines, %s single and %s mixed calls', (SELECT count(*) FROM routines),
	 (SELECT count(*) FROM single_calls), count(*)) FROM mixed_calls($mixed, $seed)");
is(faults('single_calls', 'true'), '', 'one awkward argument at a time');
is(faults("mixed_calls($mixed, $seed)", 'true'), '', 'several at once');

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
