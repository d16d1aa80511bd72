# Clients insert, update, delete, roll back, vacuum, compact and query at once; meanwhile the
# indexes are rebuilt concurrently. Then statements are cancelled at every stage.
use strict;
use warnings;
use IndexLoad;
use Test::More;

my $node = start_things_node('main');

my $plans = $node->safe_psql(
	'postgres', q{
	SET enable_seqscan = off; SET enable_bitmapscan = off;
	EXPLAIN SELECT * FROM answers('BOX(0 0,500 500)')});
like($plans, qr/Index Scan using things_past.*\n\s*Index Cond/, 'the comparison searches the mvrtree');
like($plans, qr/Index Scan using things_future.*\n\s*Order By/, 'it orders by the pratree');
is(scalar(() = $plans =~ /Custom Scan/g), 2, 'it takes aggregates from the pratree');
is(scalar(() = $plans =~ /Seq Scan/g), 7, 'and each has a plain scan beside it');

finish_load(start_load($node, seconds => 8, clients => 6), 'every query under load is right');
indexes_ok($node, 'the indexes are sound after the load');

# Named apart from the indexes that the load names, which must not vanish under it.
my $load = start_load($node, seconds => 4, seed => 2);
foreach my $method ([ 'mvrtree', 'track' ], [ 'pratree', 'course' ])
{
	my ($name, $column) = @$method;
	$node->safe_psql('postgres',
		"CREATE INDEX CONCURRENTLY second_$name ON things USING $name ($column) WITH (intake_size = 8)");
	$node->safe_psql('postgres', "REINDEX INDEX CONCURRENTLY second_$name");
}
finish_load($load, 'queries are right during concurrent builds');
is( $node->psql('postgres', q{SELECT mvrtree_check('second_mvrtree'), pratree_check('second_pratree')}),
	0, 'concurrently built indexes have each row once');
$node->safe_psql('postgres', 'DROP INDEX second_mvrtree, second_pratree');

# Each statement gets a little more time than the one before, until it gets through.
$node->safe_psql('postgres', 'CALL add_things(3000)');
foreach my $statement (
	'CALL add_things(300)',
	q{SELECT mvrtree_compact('things_past'), pratree_compact('things_future')},
	'DELETE FROM things WHERE id % 2 = 0',
	'VACUUM things',
	'REINDEX TABLE things',
	'CALL compare(3)',
	'CALL check_indexes()')
{
	my ($cancels, $errors) = (0, '');
	for (my $timeout = 1;; $timeout = 1 + int($timeout * 1.4), $cancels++)
	{
		$node->psql('postgres', "SET statement_timeout = $timeout;\n$statement", stderr => \$errors);
		last unless $errors =~ /canceling statement/;
	}
	is($errors, '', "$statement gets through after $cancels cancels");
	indexes_ok($node, 'and the indexes are sound');
}

log_is_clean($node, 'the server logged no error');
done_testing();
