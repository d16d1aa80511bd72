# A program written for release 1.0 finds everything that it names, and its calls mean the same.
use strict;
use warnings;
use IPC::Run 'run';
use JSON::PP 'decode_json';
use List::Util 'uniq';
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

my $node = start_node('compatibility', version => '1.0', conf => "jit = off\nclient_min_messages = warning");

sub sql { return $node->safe_psql('postgres', $_[0]); }

sub install
{
	my ($version, @extensions) = @_;
	sql(join '', 'DROP EXTENSION spatiotemporal CASCADE;', map { "CREATE EXTENSION $_ $version;" } @extensions);
	return;
}

# The objects, and what a program may rely on beyond their names.
sub inventory
{
	return split /\n/, sql(<<'SQL');
SELECT object FROM catalog.members
UNION ALL
SELECT format('%s in context %s', object, castcontext)
FROM catalog.members JOIN pg_cast ON (tableoid, oid) = (classid, objid)
UNION ALL
SELECT format('%s with %s for argument %s', object, value, number)
FROM catalog.members JOIN pg_proc ON (pg_proc.tableoid, oid) = (classid, objid),
	 generate_series(1, cardinality(proargnames)) AS number, pg_get_function_arg_default(oid, number) AS value
WHERE value IS NOT NULL
SQL
}

# Types that programs pass where the parser converts them, as 5 for a double precision.
my %converted = (
	'double precision' => [ 'integer', 'numeric' ],
	'bigint' => ['integer'],
	'text' => ['varchar'],
	'regclass' => ['text'],
	'timestamp with time zone' => ['timestamp']);

# Types that a new operator or implicit cast could draw away from the operators that they had.
my @operands = qw(point box circle polygon path lseg geometry geography text timestamptz tstzrange tstzmultirange
  trajectory motion stwindow);

# Lists of arguments: typed; each, and all from each on, as untyped literals and as parameters; each converted.
# NULL is the untyped literal that every type accepts.
sub spellings
{
	my @types = @_;
	my @typed = map { "NULL::$_" } @types;
	my @lists = (\@typed);

	for my $i (0 .. $#types)
	{
		my @rest = 1 .. @types - $i;

		push @lists, map { [ @typed[ 0 .. $i - 1 ], @$_ ] } [ ('NULL') x @rest ], [ map { "\$$_" } @rest ];
		push @lists, [ @typed[ 0 .. $i - 1 ], $_, @typed[ $i + 1 .. $#types ] ]
		  for 'NULL', '$1', map { "NULL::$_" } @{ $converted{ $types[$i] } // [] };
	}
	return @lists;
}

# By position, with any number of defaults left out; and by name, with none, each or all of them given.
sub function_calls
{
	my ($name, $types, $names, $defaults, $is_window) = @{ $_[0] };
	my @required = 0 .. $#$types - $defaults;
	my @optional = @required .. $#$types;
	my @lists = map { spellings(@$types[ 0 .. $_ - 1 ]) } @required .. @$types;

	for my $given ([@required], (map { [ @required, $_ ] } @optional), [ @required, @optional ])
	{
		next if grep { !$names->[$_] } @$given;
		for my $values (spellings(@$types[@$given]))
		{
			push @lists, [ map { "\"$names->[$given->[$_]]\" => $values->[$_]" } 0 .. $#$given ];
		}
	}
	return map { "$name(" . join(', ', @$_) . ($is_window ? ') OVER ()' : ')') } @lists;
}

sub operator_calls
{
	my ($name, @types) = @{ $_[0] };
	return map { "$_->[0] $name $_->[1]" } spellings(@types);
}

# Every pair of operands, whoever owns the operator that takes it.
sub mixed_operator_calls
{
	my ($name) = @_;
	my @values = ('NULL', '$1', map { "NULL::$_" } @operands);

	return map { my $left = $_; map { "$left $name $_" } @values } @values;
}

sub rows_of
{
	my ($columns, $source) = @_;
	return @{ decode_json(sql("SELECT coalesce(json_agg(json_build_array($columns)), '[]') FROM $source")) };
}

sub members_of
{
	my ($catalog, $columns, $condition) = @_;
	return rows_of($columns, "catalog.members JOIN $catalog ON (tableoid, oid) = (classid, objid) WHERE $condition");
}

# Records the outcome of every call that the installed catalog suggests, also of other owners' functions
# and operators whose names are among those given. Aggregates take no names.
sub record_calls
{
	my ($function_names, $operator_names) = @_;
	my $callable = "'internal'::regtype <> ALL (proargtypes::oid[] || prorettype)";
	my $signature = <<'SQL';
quote_ident(proname), proargtypes::oid[]::regtype[],
ARRAY(SELECT name FROM unnest(proargnames, proargmodes) AS arguments(name, mode)
	  WHERE prokind <> 'a' AND coalesce(mode, 'i') IN ('i', 'b', 'v')),
pronargdefaults, prokind = 'w'
SQL
	my @functions = members_of('pg_proc', $signature, $callable);
	my @namesakes = rows_of($signature, "pg_proc WHERE $callable AND proname = ANY (string_to_array('@$function_names', ' '))");
	my @operators = members_of('pg_operator', 'oprname, oprleft::regtype, oprright::regtype', 'true');
	my @casts = members_of('pg_cast', 'castsource::regtype, casttarget::regtype', 'true');
	my $plain = join ';', (map { (function_calls($_))[0] } @functions), map { (operator_calls($_))[0] } @operators;
	my $calls = join "\n", uniq((map { function_calls($_) } @functions, @namesakes),
		(map { operator_calls($_) } @operators), (map { mixed_operator_calls($_) } @$operator_names),
		map { "CAST(NULL::$_->[0] AS $_->[1])" } @casts);

	sql("TRUNCATE resolution.calls; COPY resolution.calls (call) FROM STDIN;\n$calls\n\\.\n"
		  . 'UPDATE resolution.calls SET outcome = resolution.outcome(call)');
	is(sql("SELECT * FROM resolution.calls WHERE call = ANY (string_to_array('$plain', ';')) AND outcome !~ ' returns '"),
		'', 'the plainest call of everything resolves under 1.0');
	cmp_ok(sql("SELECT count(*) FROM resolution.calls WHERE outcome ~ ' returns '"), '>', 2000, 'and so do thousands more');
	return;
}

sub check_calls
{
	my @extensions = @_;

	install('', @extensions);
	my @function_names = uniq map { @$_ } members_of('pg_proc', 'proname', 'true');
	my @operator_names = uniq map { @$_ } members_of('pg_operator', 'oprname', 'true');

	install("VERSION '1.0'", @extensions);
	my @released = inventory();
	record_calls(\@function_names, \@operator_names);

	install('', @extensions);
	my %current = map { $_ => 1 } inventory();
	is(join("\n", grep { !$current{$_} } @released), '', "@extensions: every object of 1.0 exists");

	my $changes = sql('SELECT resolution.changes()');
	ok($changes eq '', "@extensions: every call resolves as under 1.0") or diag($changes);
	return;
}

sub check_planted_overloads
{
	my %overloads = (
		'CREATE FUNCTION num_legs(csth) RETURNS int RETURN 1' => qr/^num_legs\(\$1\)\n.*\n.*is not unique/m,
		'CREATE FUNCTION num_legs(text) RETURNS int RETURN 1' => qr/^num_legs\(NULL\)\n.*\n.*now: num_legs\(text\)/m,
		'CREATE FUNCTION num_legs(trajectory, int = 0) RETURNS int RETURN 1' =>
		  qr/^num_legs\(NULL::trajectory\)\n.*\n.*is not unique/m,
		'CREATE FUNCTION meets(trajectory, csth) RETURNS bool RETURN true;'
		  . 'CREATE OPERATOR && (FUNCTION = meets, LEFTARG = trajectory, RIGHTARG = csth)' =>
		  qr/^NULL::trajectory && NULL\n.*\n.*is not unique/m);

	like(sql("BEGIN; $_; SELECT resolution.changes('num_legs|&&'); ROLLBACK"), $overloads{$_}, "noticed: $_")
	  for sort keys %overloads;
	return;
}

# The library defines options and settings, so no catalog lists those of 1.0. Numbers are at their limits.
sub check_options
{
	my %options = (
		'mvrtree (track)' => [qw(intake_size=8 intake_size=1048576 boxes_per_row=0 boxes_per_row=20000000
			split=greedy split=optimal assign=greedy assign=lookahead assign=optimal tiles=0 tiles=4096
			clustered=on clustered=off)],
		'pratree (course)' => [qw(intake_size=8 intake_size=1048576 velocity_buckets=1 velocity_buckets=10000
			horizon=0 horizon=1e9)]);
	my %settings = (
		enable_count_scan => [qw(on off)],
		route_cache_size => [qw(0 1GB)],
		vector_instructions => [qw(portable avx2 avx512)]);

	sql('CREATE TABLE indexed (track trajectory, course motion)');
	for my $index (sort keys %options)
	{
		my (undef, undef, $errors) = $node->psql('postgres',
			join('', map { "CREATE INDEX ON indexed USING $index WITH ($_);\n" } @{ $options{$index} }), on_error_stop => 0);
		is($errors, '', "$index takes the options of 1.0");
	}
	for my $name (sort keys %settings)
	{
		my @values = @{ $settings{$name} };
		my $shown = "SELECT current_setting(name) FROM pg_settings WHERE name = 'spatiotemporal.$name' AND context = 'user';";

		is(sql(join '', "CREATE TEMP TABLE loads_library AS SELECT motion(point(0, 0), point(0, 0), 'epoch');", map { "SET spatiotemporal.$name = '$_'; $shown" } @values),
			join("\n", @values), "$name takes the values of 1.0");
	}
	return;
}

sub load
{
	my $output;
	run [ 'spatiotemporal-load', @_ ], '<', \undef, '>&', \$output or return "failed: $output";
	return $output;
}

sub check_loader
{
	my ($when) = @_;
	my $file = PostgreSQL::Test::Utils::tempdir . '/fixes.csv';
	my $user = sql('SELECT current_user');
	my @reading = (qw(--id-column a --time-column b --x-column c --y-column d --time-format day_first --time-zone +02
		--encoding WIN1252 --delimiter ; --decimal-mark), ',', qw(--srid 0 --skip-bad-rows --max-gap 1h), $file);
	my @long = ('--host', $node->host, '--port', $node->port, '--username', $user, qw(--dbname postgres --no-password --quiet));
	my @short = ('-h', $node->host, '-p', $node->port, '-U', $user, qw(-d postgres -w -q));
	my @periods = qw(hour day week month year);

	append_to_file($file, "a;b;c;d\n\xe9;01/02/2026 08:00;1,5;2\n\xe9;01/02/2026 08:01;x;2\n\xe9;01/02/2026 08:02;3,5;2\n");
	unlike(load(@long, @reading, qw(--table loaded --replace --no-index)), qr/^failed/, "the loader takes its long flags $when");
	unlike(load(@short, @reading, qw(-t loaded --append --per day)), qr/^failed/, 'and its short ones');
	is(sql("SELECT DISTINCT ascii(id), position_at(track, '2026-02-01 06:01Z')::text FROM loaded; DROP TABLE loaded"),
		'233|(2.5,2)', 'with their meanings');

	# The shortest abbreviations that 1.0 took, which a new flag could make ambiguous.
	my @abbreviated = ('--ho', $node->host, '--po', $node->port, '--u', $user, qw(--db postgres --no-p --q --ta loaded
		--i a --time-c b --x c --y d --time-f day_first --time-z +02 --e WIN1252 --del ; --dec), ',',
		qw(--sr 0 --sk --m 1h --pe day --no-i), $file);
	unlike(load(@abbreviated, $_), qr/^failed/, "and abbreviated ones, with $_") for qw(--r --a);
	is(sql("SELECT count(*), (SELECT count(*) FROM pg_index WHERE indrelid = 'loaded'::regclass) FROM loaded; DROP TABLE loaded"),
		'2|0', 'with their meanings');

	# Flags are checked in order, until the one for help ends the run.
	like(load((map { ('--per', $_) } @periods), $_), qr/\Ausage.* -W\b.* --password\b/s, "$_ lists the flags that ask for a password")
	  for '-?', '--help';
	return;
}

sql(slurp_file('t/catalog.sql') . slurp_file('t/resolution.sql'));
check_loader('before an update');
check_calls('spatiotemporal');
check_planted_overloads();
check_options();
check_loader('in a new installation');
SKIP:
{
	skip 'PostGIS is not installed', 1 unless has_extension($node, 'postgis');
	sql('CREATE EXTENSION postgis');
	check_calls('spatiotemporal', 'spatiotemporal_postgis');
}

done_testing();
