# Every type in the catalog reports bad text softly, with the error that it would otherwise raise.
use strict;
use warnings;
use Test::More;
use Strain;

my $node = start_capped_node('soft_input');

sub sql { return $node->safe_psql('postgres', $_[0]); }
sub errors { return ($node->psql('postgres', $_[0]))[2]; }

my $version = sql('SHOW server_version_num');
plan skip_all => 'soft errors need PostgreSQL 16' if $version < 160000;
run_fuzz_file($node, 'samples.sql');

# Each type's samples: whole, cut short, and with something put in at up to 40 places.
sql(<<'SQL');
CREATE TABLE types AS
SELECT t.oid::regtype AS type, typlen FROM pg_type AS t
JOIN pg_depend ON (classid, objid, deptype) = (t.tableoid, t.oid, 'e')
WHERE typtype = 'b' AND typelem = 0;

CREATE TABLE texts AS
SELECT DISTINCT type, text
FROM types JOIN samples USING (type), generate_series(0, length(value), length(value) / 40 + 1) AS cut,
	 LATERAL (SELECT value UNION ALL SELECT left(value, cut)
			  UNION ALL SELECT overlay(value PLACING damage FROM cut + 1 FOR 1)
						FROM unnest('{0,9,-,x,(,1e999,99999999999}'::text[]) AS damage) AS variants (text);

CREATE FUNCTION hard_error(text text, type text, OUT message text, OUT detail text, OUT hint text, OUT code text)
LANGUAGE plpgsql AS $$
BEGIN
	EXECUTE format('SELECT %L::%s', text, type);
EXCEPTION WHEN OTHERS THEN
	GET STACKED DIAGNOSTICS message = MESSAGE_TEXT, detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT,
		code = RETURNED_SQLSTATE;
	detail := nullif(detail, '');
	hint := nullif(hint, '');
END $$;

CREATE TABLE outcomes AS
SELECT type, text, pg_input_is_valid(text, type::text) AS valid, soft::text, hard::text, hard.code
FROM texts, pg_input_error_info(text, type::text) AS soft, hard_error(text, type::text) AS hard;
SQL
note sql('SELECT type, count(*), array_agg(DISTINCT code) FROM outcomes GROUP BY 1');

cmp_ok(sql('SELECT count(*) FROM types'), '>=', 8, 'the types are found');
is(sql('SELECT type FROM types WHERE typlen <> -1 OR (SELECT count(DISTINCT valid) FROM outcomes WHERE type = types.type) < 2'),
	'', 'each is a varlena, and has good and bad text');
is(sql('SELECT * FROM outcomes WHERE soft <> hard OR valid <> (code IS NULL) LIMIT 5'),
	'', 'soft and hard errors have the same message, detail, hint and SQLSTATE');

is( sql(q{SELECT pg_input_is_valid('POINT(1 2)@2026-01-05', 'trajectory(4326)'),
				 pg_input_is_valid('SRID=4326;POINT(1 2)@2026-01-05', 'trajectory(4326)'),
				 pg_input_is_valid('{EVERYWHERE,nowhere}', 'stwindow[]'),
				 pg_input_is_valid('{EVERYWHERE}', 'stwindow[]')}),
	'f|t|f|t', 'also with an SRID for the column, and in arrays');

my $memory = 'SELECT sum(used_bytes) FROM pg_backend_memory_contexts';
my $refusals = q{SELECT count(*) FROM outcomes, pg_input_error_info(text, type::text) WHERE NOT valid};
my @used = (split /\n/, sql("BEGIN; $refusals; $memory; $refusals; $memory; $refusals; $memory; COMMIT"))[ 3, 5 ];
cmp_ok($used[1] - $used[0], '<', 1000, 'refusals leave no memory behind');
is(errors("SET client_min_messages = warning; $refusals"), '', 'nor anything that a commit warns of');

# A statement that parses for ever can only end by its timeout, nearly always inside the parser.
sql(q{CREATE TABLE long AS SELECT trajectory_agg(point(i, i), to_timestamp(i))::text || 'x' AS text FROM generate_series(1, 50000) AS i});
like(errors(q{SET statement_timeout = 300; DO $$ BEGIN LOOP PERFORM pg_input_is_valid(text, 'trajectory') FROM long; END LOOP; END $$}),
	qr/statement timeout/, 'a cancel is not taken for bad text');
like(errors(q{SET max_stack_depth = 100; SELECT pg_input_is_valid(repeat('GEOMETRYCOLLECTION(', 100000), 'stwindow')}),
	qr/stack depth/, 'nor is a lack of stack');
SKIP:
{
	skip 'memory is not capped', 1 if $ENV{SANITIZE} || $^O ne 'linux';

	# There is room for a few copies of 12 MB of text, but not for its 3,000,000 points as well.
	my (undef, $output, $error) = $node->psql('postgres', <<'SQL');
SELECT pg_backend_pid() AS pid, 'EVERYWHERE'::stwindow AS loads_library \gset
\setenv BACKEND :pid
\! prlimit --pid=$BACKEND --data=64000000
SELECT pg_input_is_valid('NONSENSE(' || repeat('1 1,', 3000000), 'stwindow');
SELECT pg_input_is_valid('LINESTRING(' || repeat('1 1,', 3000000), 'stwindow');
SQL
	like("$output $error", qr/^f .*out of memory/, 'nor a lack of memory');
}

# The leader parses until it hears of a worker's error, whose SQLSTATE is one that bad text could have.
sql(<<'SQL');
CREATE FUNCTION parse_or_fail(leader integer) RETURNS boolean PARALLEL SAFE LANGUAGE plpgsql AS $$
DECLARE
	input text := (SELECT rtrim(text, 'x') FROM long);
BEGIN
	IF pg_backend_pid() <> leader THEN
		PERFORM pg_sleep(0.2);
		RAISE division_by_zero;
	END IF;
	WHILE pg_input_is_valid(input, 'trajectory') LOOP END LOOP;
	RAISE 'good text was refused';
END $$;
ALTER TABLE outcomes SET (parallel_workers = 1);
SQL
like( errors(q{SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET statement_timeout = '60s';
			   SELECT pg_backend_pid() AS leader \gset
			   SELECT count(*) FROM outcomes WHERE parse_or_fail(:leader + 0 * length(code))}),
	qr/division_by_zero/, "nor is a parallel worker's error");

SKIP:
{
	skip 'ON_ERROR needs PostgreSQL 17', 1 if $version < 170000;
	for my $type (split /\n/, sql('SELECT type FROM types ORDER BY type::text'))
	{
		my $lines = sql("COPY (SELECT text FROM outcomes WHERE type = '$type'::regtype ORDER BY md5(text)) TO STDOUT");

		is( sql("CREATE TEMP TABLE loaded (value $type); COPY loaded FROM STDIN (ON_ERROR ignore);\n$lines\n\\.\n"
				  . "SELECT array_agg(value::text ORDER BY value::text) = ARRAY(
						SELECT text::${type}::text FROM outcomes WHERE type = '$type'::regtype AND valid ORDER BY 1) FROM loaded"),
			't', "COPY keeps just the good lines of $type");
	}
}

done_testing();
