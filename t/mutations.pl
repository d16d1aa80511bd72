# Each parser takes its seeds, and gives a value that works or a clean error for mutants of them.
use strict;
use warnings;
use Test::More;
use Strain;

my $node = start_capped_node('mutations');
run_fuzz_file($node, 'fuzzer.sql');

for my $target (split /\n/, $node->safe_psql('postgres', 'SELECT name FROM targets ORDER BY 1'))
{
	is( $node->safe_psql(
			'postgres', qq{
			SELECT accepted > cardinality(seeds), accepted < executions, findings
			FROM targets, fuzz(type, is_text, uses, seeds, seconds => 600, mutants => 1000, seed => 1)
			WHERE name = '$target'}),
		't|t|{}',
		"$target: some mutants are accepted, some are refused, and none is a finding");
}

is( $node->safe_psql(
		'postgres', q{
		SELECT oid::regtype FROM pg_type
		WHERE typinput IN (SELECT oid FROM pg_proc WHERE probin ~ '(^|/)spatiotemporal$')
		  AND (SELECT count(DISTINCT is_text) FROM targets WHERE type = pg_type.oid) < 2}),
	'',
	'every type has a target for each of its forms');

like(
	$node->safe_psql(
		'postgres', q{
		SELECT findings[1] FROM fuzz('text', true, ARRAY['SELECT length($1) = 3'], '{abc}', 600, 100, 1)}),
	qr/^use 1: the statement is false/,
	'the fuzzer notices a fault');

done_testing();
