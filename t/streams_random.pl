# Seeded random formulas over random streams agree, at every instant, with an evaluator that keeps
# the whole history and follows the paper's definitions word for word.
use strict;
use warnings;
use List::Util qw(max shuffle sum0 uniq);
use Test::More;
use TestNode;

my @domain = qw(a b c);
my $instants = 7;
my $cases = $ENV{STREAMS_CASES} // 300;
my (@stream, %known, $names);

sub pick { return $_[ int rand @_ ] }
sub some { return grep { rand() < 0.6 } @_ }

# A formula is [kind, text, operands and details...]. A constant term keeps its quotes.
sub binary { return [ $_[0], "($_[1][1] $_[0] $_[2][1])", $_[1], $_[2] ] }
sub unary { return [ $_[0], "$_[0]($_[1][1])", $_[1] ] }
sub compare { return [ 'compare', "@_", @_ ] }
sub constant { return "'" . pick(@domain) . "'" }

sub quantify
{
	my ($body, @variables) = @_;
	my $text = 'exists ' . join(', ', @variables) . " ($body->[1])";
	$body = [ 'exists', $text, $body, $_ ] for @variables;
	return $body;
}

sub conjunction
{
	my $formula = shift;
	$formula = [ 'and', "$formula->[1] and $_->[1]", $formula, $_ ] for @_;
	$formula = [ @$formula ];
	$formula->[1] = "($formula->[1])";
	return $formula;
}

sub atom
{
	my ($time, @free) = @_;
	my @terms = @free;
	push @terms, pick(constant(), constant(), '_', @free) while @terms < 2;
	@terms = shuffle @terms;
	return [ 'atom', 'S' . ($time ? "\@$time" : '') . "($terms[0], $terms[1])", $time, @terms ];
}

sub conjunctive_query
{
	my @free = @_;
	my @times = map { 't' . $names++ } 0 .. int rand 3;
	my @hidden = rand() < 0.4 ? ('v' . $names++) : ();
	my @factors = map { atom($_, some(pick(@free, @hidden) // ())) } @times;

	for my $variable (@free, @hidden)
	{
		my $atom = atom(pick(@times), $variable);
		push @factors, rand() < 0.3 ? binary('or', $atom, atom(pick(@times), $variable)) : $atom;
	}
	my $order = sub { compare(pick(@times), pick(qw(< < <= = > >= <>)), pick(@times)) };
	push @factors, rand() < 0.2 ? binary('or', $order->(), $order->()) : $order->() for 1 .. rand @times;
	push @factors, compare($hidden[0], pick('=', '<>'), pick(@free, constant()))
	  if @hidden && rand() < 0.5;
	return quantify(conjunction(shuffle @factors), shuffle(@times, @hidden));
}

# A formula that is range-restricted once the given variables have values.
sub condition
{
	my ($depth, @bound) = @_;
	my $choice = rand;
	return [ 'true', 'true' ] if $choice < 0.1;
	return compare(pick(@bound), pick('=', '<>'), pick(@bound, constant())) if $choice < 0.25 && @bound;
	return binary('and not', [ 'true', 'true' ], formula($depth, some(@bound))) if $choice < 0.5;
	return binary('or', formula($depth, some(@bound)), condition($depth - 1, @bound))
	  if $choice < 0.65;
	return formula($depth, some(@bound));
}

# A range-restricted formula with exactly these free variables.
sub formula
{
	my ($depth, @free) = @_;
	return atom('', @free) if $depth <= 0;
	my $kind = pick('and', 'and not', qw(or exists equal distinct previous once once since since_max times));
	my @part = some(@free);
	my @rest = grep { my $v = $_; rand() < 0.5 || !grep { $_ eq $v } @part } @free;

	$depth--;
	return binary($kind, formula($depth, @part), formula($depth, @rest)) if $kind eq 'and';
	return binary($kind, formula($depth, @free), formula($depth, @free)) if $kind eq 'or';
	return binary($kind, formula($depth, @free), condition($depth, @free)) if $kind eq 'and not';
	return binary($kind, rand() < 0.7
		? (condition($depth, @free), formula($depth, @free))
		: (formula($depth, @rest), formula($depth, @part))) if $kind =~ /since/;
	return conjunctive_query(@free) if $kind eq 'times' && $names < 40;
	if ($kind eq 'exists' && @free < 2 && $names < 40)
	{
		my $variable = 'v' . $names++;
		return quantify(formula($depth, @free, $variable), $variable);
	}
	if ($kind eq 'equal' && @free)
	{
		my ($copy, @others) = shuffle @free;
		return conjunction(shuffle(compare($copy, '=', pick(@others, constant())), formula($depth, @others)));
	}
	return unary($kind =~ /distinct|previous/ ? $kind : 'once', formula($depth, @free));
}

sub value_of { return $_[0] =~ /^'(.*)'$/ ? $1 : $_[1]{ $_[0] } }

sub since
{
	my ($kind, $left, $right, $values, $now) = @_;
	my @counts;
	for my $start (0 .. $now - 1)
	{
		my $began = count($right, $values, $start) or next;
		my @held = map { count($left, $values, $_) } $start + 1 .. $now;
		push @counts, $kind eq 'since' ? $began : sum0(@held) unless grep { !$_ } @held;
	}
	return $kind eq 'since' ? sum0(@counts) : max(0, @counts);
}

sub definition
{
	my ($formula, $values, $now) = @_;
	my ($kind, undef, $p, $q, $r) = @$formula;
	my $here = sub { count($_[0], $values, $now) };

	return 1 if $kind eq 'true';
	return scalar grep {
		($q eq '_' || $_->[0] eq value_of($q, $values)) && ($r eq '_' || $_->[1] eq value_of($r, $values))
	} @{ $stream[ $p ? $values->{$p} : $now ] } if $kind eq 'atom';
	if ($kind eq 'compare')
	{
		my $order = value_of($p, $values) cmp value_of($r, $values);
		return index($q, substr('<=>', $order + 1, 1)) >= 0 ? 1 : 0;
	}
	return $here->($p) && $here->($p) * $here->($q) if $kind eq 'and';
	return $here->($p) + $here->($q) if $kind eq 'or';
	return max(0, $here->($p) - $here->($q)) if $kind eq 'and not';
	return $here->($p) ? 1 : 0 if $kind eq 'distinct';
	return sum0 map { count($p, { %$values, $q => $_ }, $now) } $q =~ /^t/ ? 0 .. $now : @domain
	  if $kind eq 'exists';
	return $now > 0 ? count($p, $values, $now - 1) : 0 if $kind eq 'previous';
	return sum0 map { count($p, $values, $_) } 0 .. $now if $kind eq 'once';
	return since($kind, $p, $q, $values, $now);
}

sub count
{
	my ($formula, $values, $now) = @_;
	my $mentioned = $known{$formula} //= [ uniq $formula->[1] =~ /\b([xy]|[tv]\d+)\b/g ];
	my $key = join ' ', $formula, $now, map { $values->{$_} // '' } @$mentioned;
	return $known{$key} //= definition($formula, $values, $now);
}

sub answer
{
	my ($formula, $free, $now) = @_;
	my @rows = ({});
	for my $variable (@$free)
	{
		@rows = map { my $row = $_; map { +{ %$row, $variable => $_ } } @domain } @rows;
	}
	return join ' ', map { join('', @$_{@$free}) . ':' . count($formula, $_, $now) }
	  grep { count($formula, $_, $now) } @rows;
}

srand($ENV{STREAMS_SEED} // 11);
my ($formulas, $states) = ('', '');
for my $case (1 .. $cases)
{
	my @free = @{ pick([], ['x'], ['x'], [ 'x', 'y' ]) };
	($names, %known) = (0);
	@stream = map { [ map { [ pick(@domain), pick(@domain) ] } 1 .. pick(0, 0, 2, 4, 6, 9) ] } 1 .. $instants;
	my $formula = $case % 5 ? formula(1 + $case % 4, @free) : conjunctive_query(@free);

	$formulas .= "$case\t$formula->[1]\n";
	for my $now (0 .. $#stream)
	{
		my $tuples = join ',', map { "{$_->[0],$_->[1]}" } @{ $stream[$now] };
		$states .= "$case\t$now\t{$tuples}\t" . answer($formula, \@free, $now) . "\n";
	}
}

my $node = start_node('streams_random');
$node->safe_psql('postgres', <<"SQL");
CREATE TABLE formulas (id int, formula text);
CREATE TABLE states (id int, step int, tuples text[], expected text);
COPY formulas FROM STDIN;
$formulas\\.
COPY states FROM STDIN;
$states\\.
CREATE TABLE runs AS
WITH RECURSIVE run AS (
	SELECT id, -1 AS step, synopsis(formula) AS state FROM formulas
	UNION ALL
	SELECT id, s.step, synopsis_step(state::text::synopsis, tuples)
	FROM run JOIN states s USING (id) WHERE s.step = run.step + 1)
SELECT *, (SELECT coalesce(string_agg(concat(bindings->>'x', bindings->>'y', ':', count), ' '
									  ORDER BY bindings->>'x', bindings->>'y'), '')
		   FROM synopsis_answer(state)) AS answer
FROM run JOIN states USING (id, step) JOIN formulas USING (id);
CREATE VIEW events AS
SELECT id, formula, step, CASE WHEN i IS NOT NULL THEN ARRAY[tuples[i][1], tuples[i][2]] END AS tuple
FROM runs LEFT JOIN generate_subscripts(tuples, 1) i ON true;
SQL
sub query { return $node->safe_psql('postgres', $_[0]) }

is(query('SELECT count(*) FROM runs'), $cases * $instants, 'every instant was run');
is(query('SELECT formula, step, answer, expected FROM runs WHERE answer <> expected LIMIT 3'),
	'', 'each step gives the answer that the whole history gives');
is( query(
		q{SELECT word FROM unnest(ARRAY[' and not ', ' or ', 'exists v', 'distinct', 'previous',
										'once', ' since ', 'since_max', '@', ' = ', ' < ']) word
		  WHERE (SELECT count(*) FROM runs WHERE strpos(formula, word) > 0 AND answer <> '') < 30}),
	'', 'every operator took part in many answers that are not empty');
is( query(
		q{SELECT count(*) FROM runs JOIN (
			SELECT id, step, synopsis_agg(formula, step, tuple) OVER (PARTITION BY id ORDER BY step)
			FROM events) a USING (id, step)
		  WHERE synopsis_agg::text <> state::text}),
	0, 'a running aggregate makes the same synopses');
is( query(
		qq{SELECT count(*) FROM runs JOIN (
			SELECT id, max(step) AS step, synopsis_agg(formula, step, tuple ORDER BY step) FROM events
			WHERE tuple IS NOT NULL OR step IN (0, $instants - 1) GROUP BY id) a USING (id, step)
		  WHERE synopsis_agg::text <> state::text}),
	0, 'missing step numbers are empty instants');
is( query(
		q{SELECT count(*) FROM (
			SELECT id, min(step) AS first, max(step) AS last, array_agg(step ORDER BY step) AS steps,
				   array_agg(tuple ORDER BY step) AS batch
			FROM events WHERE step > 2 AND tuple IS NOT NULL GROUP BY id) b
		  JOIN runs before ON (before.id, before.step) = (b.id, first - 1)
		  JOIN runs after ON (after.id, after.step) = (b.id, last)
		  WHERE synopsis_extend(before.state, steps, batch)::text <> after.state::text}),
	0, 'a batch makes the same synopsis as its steps');

done_testing();
