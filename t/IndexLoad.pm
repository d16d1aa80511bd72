# The concurrent load under which both access methods are tested, on the table of things.sql.
package IndexLoad;

use strict;
use warnings;
use Exporter 'import';
use IPC::Run;
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

our @EXPORT = qw(start_things_node start_load finish_load indexes_ok log_is_clean);

# Each script with its weight.
my %reads = (compare => [ 12, 'CALL compare(1);' ], check => [ 1, 'CALL check_indexes();' ]);
my %writes = (
	insert => [ 10, 'CALL add_things(1);' ],
	batch => [ 6, 'CALL add_things(40);' ],
	move => [
		12, 'UPDATE things SET track = DEFAULT, course = DEFAULT, weight = DEFAULT
			 WHERE id = ANY (ARRAY(SELECT unnest(some_things(25))));'
	],
	hot => [ 4, 'UPDATE things SET note = note + 1 WHERE id = ANY (ARRAY(SELECT unnest(some_things(20))));' ],
	delete => [
		6, 'DELETE FROM things WHERE id = ANY (ARRAY(
				SELECT unnest(some_things((SELECT count(*)::int / 20 FROM things)))));'
	],
	rollback => [
		3, 'BEGIN; CALL add_things(30); SAVEPOINT s;
			DELETE FROM things WHERE id = ANY (ARRAY(SELECT unnest(some_things(20))));
			CALL compare(1); ROLLBACK TO s; CALL add_things(5); ROLLBACK;'
	],
	vacuum => [ 5, 'VACUUM (INDEX_CLEANUP on, SKIP_LOCKED, TRUNCATE off) things;' ],
	hurried => [
		4, q{SET statement_timeout = :timeout;
			DO 'BEGIN CALL add_things(200); EXCEPTION WHEN query_canceled THEN NULL; END';
			RESET statement_timeout;}
	],
	cramped => [
		2, q{SET maintenance_work_mem = '1MB'; SET temp_file_limit = 0;
			VACUUM (SKIP_LOCKED) things; RESET temp_file_limit; RESET maintenance_work_mem;}
	],
	compact => [ 1, "SELECT mvrtree_compact('things_past'), pratree_compact('things_future');" ]);

sub start_things_node
{
	my ($name, %options) = @_;

	$options{conf} =
	  "autovacuum = on\nautovacuum_naptime = 1s\ndeadlock_timeout = 100ms\nclient_min_messages = error\n"
	  . ($options{conf} // '');
	my $node = start_node($name, %options);
	$node->safe_psql('postgres', 'SELECT setseed(0.5);' . slurp_file('t/things.sql'));
	return $node;
}

# start_load(node, seconds => 5, clients => 4, read_only => 0, timeouts => 0, seed => 1)
sub start_load
{
	my ($node, %options) = @_;
	my %scripts = $options{read_only} ? %reads : (%reads, %writes);

	# A timeout can strike outside its handler and end a client, which only a crash test can bear.
	delete $scripts{hurried} unless $options{timeouts};
	my @command = (
		'pgbench', '--no-vacuum', '--client=' . ($options{clients} // 4),
		"--time=$options{seconds}", '--random-seed=' . ($options{seed} // 1));
	my $load = { output => '' };

	foreach my $name (sort keys %scripts)
	{
		my ($weight, $sql) = @{ $scripts{$name} };
		my $file = $node->basedir . "/$name.sql";

		append_to_file($file, "\\set seed random(0, 1000000)\n\\set timeout 20 + :seed % 80\nSELECT setseed(:seed / 1e6);\n$sql\n")
		  unless -e $file;
		push @command, "--file=$file\@$weight";
	}
	$load->{process} = IPC::Run::start([ @command, $node->connstr('postgres') ],
		'<', \undef, '>&', \$load->{output});
	return $load;
}

# Waits for the load to end. Given a name, tests that every client got through.
sub finish_load
{
	my ($load, $name) = @_;
	my $clean = $load->{process}->finish;

	return unless defined $name;
	ok($clean && $load->{output} =~ /actually processed: [1-9]/, $name) or diag $load->{output};
	return;
}

sub indexes_ok
{
	my ($node, $name) = @_;
	my (undef, undef, $errors) =
	  $node->psql('postgres', 'CALL compare(4, false); CALL compare(2, true); CALL check_indexes();');

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return is($errors, '', $name);
}

# What a client cannot report, such as an error in autovacuum or just before a crash.
# A timeout that fires between two statements is reported as a request of the user.
sub log_is_clean
{
	my ($node, $name) = @_;
	my @problems = grep { /\b(ERROR|PANIC|TRAP):|inconsistent page|terminated by signal/ }
	  grep { !/canceling (autovacuum task|statement due to (statement timeout|user request|conflict with recovery))/ }
	  split /\n/, slurp_file($node->logfile);

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return is(join("\n", @problems), '', $name);
}

1;
