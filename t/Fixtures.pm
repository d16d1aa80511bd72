# Loads what a release stored into a server, and checks that it gives the right answers there.
# t/fixtures/write.sql made the files. Every check can be repeated; `when` ends its tests' names.
package Fixtures;

use strict;
use warnings;
use Exporter 'import';
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

our @EXPORT = qw(start_fixture_node load_fixtures has_fixture_layout sql messages
  check_wire_forms check_tables check_disk_forms check_statistics check_agreement
  plant_indexes change_things);
our @EXPORT_OK = qw(%types stored_types %columns $window $objects $cells
  receive ask plant_statistics explain_decoys estimates);

my ($node, $folder, $release, $fixtures);

# start_fixture_node(name, release => "whose fixtures to use", any option of start_node)
sub start_fixture_node
{
	my ($name, %options) = @_;

	$release = delete $options{release} // '1.0';
	$fixtures = "t/fixtures/$release";
	$node = start_node($name, no_data_checksums => 1, conf => "jit = off\nautovacuum = off", %options);
	$folder = PostgreSQL::Test::Utils::tempdir;
	return $node;
}

sub sql { return $node->safe_psql('postgres', $_[0]); }

sub messages
{
	my (undef, undef, $messages) = $node->psql('postgres', "\\set VERBOSITY verbose\n$_[0]", on_error_stop => 0);
	return $messages;
}

sub write_file
{
	my ($path, $bytes) = @_;
	open my $file, '>:raw', $path or die "$path: $!";
	print $file $bytes;
	close $file or die "$path: $!";
	return;
}

# The forms on disk are little-endian, aligned to 8 bytes, in blocks of 8 kB.
sub has_fixture_layout
{
	return pack('S', 1) eq "\1\0"
	  && sql('SELECT max_data_alignment, database_block_size FROM pg_control_init()') eq '8|8192';
}

# For each type: where its version lies on the wire and on disk, and a question that uses the
# parts of a value v that its text leaves out.
our $window = q{stwindow(box '(5,0),(30,50)', tstzrange(minute(5), minute(135)))};
our %types = (
	trajectory => [ 0, 0, "(box(v), lifetime(v), position_at(v, minute(130)), when_inside(v, $window))" ],
	motion => [ 0, 3, "(box_at(v, minute(9)), v <-> $window)" ],
	stwindow => [ 0, 0, 'ARRAY(SELECT track <-> v FROM things WHERE id < 40 ORDER BY id)' ],
	csth => [ 1, 0, "(csth_estimate(v, $window), ARRAY(SELECT csth_buckets(v)))" ],
	route_plan => [ 3, 3, 'ARRAY(SELECT optimal_route(v, point(90, 3)))' ],
	road_network => [ 3, 3, "snap_to_roads(trajectory('{\"(5,1)\",\"(199,50)\"}', ARRAY[minute(0), minute(1)]), v)" ],
	synopsis => [ 0, 0, "ARRAY(SELECT synopsis_answer(synopsis_step(v, '{{a,1}}')))" ],
	grid_layout => [ 0, 0, "(grid_address(v, '{4,1,2}'), grid_index(v, 20))" ]);

sub stored_types
{
	return grep { $_ ne 'road_network' || $release ne '1.0' } sort keys %types;
}

our %columns = (mvrtree => 'track', mvrtree_unclustered => 'voyage', pratree => 'course');
our $objects = "SELECT object_id, road_id, location FROM objects_at('stored.fleet', minute(0) + '30 s')";
our $cells = "SELECT string_agg(format('%s=%s', index, value), ' ' ORDER BY index) FROM grid_cells('stored.rain')";

# The indexes are new until plant_indexes(), and so are the statistics until check_statistics().
sub load_fixtures
{
	my $ids = slurp_file("$fixtures/rows.txt");
	my @copied = $release eq '1.0' ? ('(type, text, wire, disk)', '(name, nulls, kind1, kind2, summary, contents)') : ('', '');

	sql(slurp_file('t/fixtures/common.sql') . slurp_file('sql/include/index_agreement.sql') =~ s/^\\set.*//mgr . <<"SQL");
SELECT add_things('$ids');
DELETE FROM things WHERE id = 0;
VACUUM things;
CALL create_indexes();
INSERT INTO agreement.windows
SELECT i, stwindow(box(point(x, -10), point(x + 45, 25)), tstzrange(minute(i * 5), minute(i * 5 + 20)))
FROM generate_series(0, 9) AS i, CAST(CASE WHEN i < 5 THEN i * 12 ELSE 100 + i * 8 END AS int) AS x;

CREATE TABLE examples (type text, text text, wire bytea, disk bytea, name text, keys text);
\\copy examples $copied[0] FROM $fixtures/values.tsv

-- As many rows as the statistics describe, but far from every window.
CREATE TABLE decoys AS
SELECT trajectory 'POINT(900 900)\@2020-01-01' AS track, motion(point(900, 900), '(0,0)', minute(0)) AS course,
	   stwindow(point(-900, 0), minute(0)) AS question FROM things;
CREATE TABLE statistics (name name, nulls real, kind1 int2, kind2 int2, summary bytea[], contents bytea[],
						 spare boolean DEFAULT false);
\\copy statistics $copied[1] FROM $fixtures/statistics.tsv
CREATE TABLE parent ();
SELECT 'ALTER TABLE decoys INHERIT parent' FROM statistics WHERE spare LIMIT 1 \\gexec
SQL
	sql(join '', map { "CREATE VIEW by_$_ AS SELECT id, $columns{$_} AS key FROM things;" } keys %columns);
	sql(slurp_file("$fixtures/tables.sql"));
	return;
}

# Statements that put bytes through a type's binary input, into the table "received".
sub receive
{
	my ($type, $bytes) = @_;
	return "COPY (SELECT text, $bytes FROM examples WHERE type = '$type') TO '$folder/wire' (FORMAT binary);
		CREATE TEMP TABLE received (text text, v $type); COPY received FROM '$folder/wire' (FORMAT binary);";
}

sub check_wire_forms
{
	my ($when) = @_;

	is(sql('SELECT string_agg(DISTINCT type, $$ $$) FROM examples'), join(' ', stored_types()), 'every type has examples');
	for my $type (stored_types())
	{
		is( sql("SELECT bool_and(text::${type}::text = text), bool_and(${type}_send(text::$type) = wire)
				 FROM examples WHERE type = '$type';"
				  . receive($type, 'wire') . 'SELECT bool_and(v::text = text) FROM received'),
			"t|t\nt", "$type: text and binary forms are read and written byte for byte $when");
	}
	return;
}

sub check_tables
{
	my ($when) = @_;
	my $found = "SELECT object_id FROM objects_in('stored.fleet', stwindow(box '(150,10),(250,300)', minute(1))) ORDER BY 1";

	is(sql($objects), "1|1|(40,0)\n2|2|(200,20)\n3|3|(100,-70)\n4|4|(200,160)", "a tracker has its objects $when");
	is(sql($found), "2\n4", 'and finds them');
	is(sql("BEGIN; SELECT report_position('stored.fleet', 1, '(200,50)', '(0,0)', minute(1)); $found; ROLLBACK"),
		"t\n1\n2\n4", 'and takes a report');
	is( sql($cells),
		'{0,0}=1 {0,1}=2 {0,2}=3 {0,3}=4 {1,0}=5 {1,1}=6 {1,2}=7 {1,3}=8 {2,1}=0.1 {4,0}=9 {4,2}=10 {4,5}=-1 {4,6}=NaN',
		"a grid has its cells $when");
	return;
}

# An expression that asks a type's question of a value.
sub ask
{
	my ($type, $value) = @_;
	return "(SELECT ($types{$type}[2])::text FROM (SELECT $value OFFSET 0) AS value(v))";
}

sub check_disk_forms
{
	my ($when) = @_;

	for my $type (stored_types())
	{
		my ($stored, $parsed) = map { ask($type, $_) } "stored_$type(disk)", "text::$type";

		is( sql("SELECT bool_and(stored_$type(disk)::text = text), bool_and($stored IS NOT DISTINCT FROM $parsed)
				 FROM examples WHERE type = '$type'"),
			't|t', "$type: the form on disk opens $when");
	}
	is(sql("SELECT bool_and(bytes_of(text::$_) = disk) FROM examples WHERE type = '$_'"), 't', "$_: equal values still have those bytes")
	  for qw(trajectory motion stwindow);
	return;
}

# Puts the stored statistics in place of a table's own, with an expression for the summary.
sub plant_statistics
{
	my ($summary) = @_;
	return "UPDATE pg_statistic
		SET stanullfrac = nulls, stakind1 = kind1, stakind2 = kind2,
			stavalues1 = array_in(ARRAY[$summary]::text::cstring, 'bytea'::regtype, -1),
			stavalues2 = array_in(contents::text::cstring, 'bytea'::regtype, -1)
		FROM statistics JOIN pg_attribute ON attname = name
		WHERE (starelid, staattnum, stainherit) = (attrelid, attnum, spare) AND attrelid = 'decoys'::regclass;";
}

my $place = q{stwindow(box '(0,0),(50,60)', tstzrange(minute(0), minute(30)))};
my @questions = ("%s WHERE track && $place", "%s WHERE course && $place", '%s a, %1$s b WHERE a.track && b.question');

sub explain_decoys
{
	return join '', map { 'EXPLAIN (FORMAT JSON) SELECT FROM ' . sprintf($_, 'decoys') . ';' } @questions;
}

# The rows that the planner expects of tracks, of motions and of a join, after some statements.
sub estimates
{
	my ($statements) = @_;
	return [ sql($statements . explain_decoys()) =~ /"Plan": \{.*?"Plan Rows": (\d+)/sg ];
}

sub check_statistics
{
	my ($when) = @_;
	my $own = estimates('ANALYZE decoys;');
	my $stored = estimates(plant_statistics('summary[1]'));

	for my $i (0 .. $#questions)
	{
		my $truth = sql('SELECT count(*) FROM ' . sprintf($questions[$i], 'things'));
		ok($own->[$i] < $truth / 10 && abs(log($stored->[$i] / $truth)) < log(1.5),
			"stored statistics estimate $stored->[$i] rows of $truth, in place of $own->[$i], $when");
	}
	return;
}

# Replaces each index's file. The pages' log positions and checksums belong to another cluster.
sub plant_indexes
{
	my ($version) = @_;
	my %paths = map { $_ => $node->data_dir . '/' . sql("SELECT pg_relation_filepath('$_')") }
	  map { m{(\w+)\.index$} } glob "$fixtures/*.index";

	$node->stop;
	while (my ($index, $path) = each %paths)
	{
		my $bytes = slurp_file("$fixtures/$index.index");

		substr($bytes, 8192 * $_, 10) = "\0" x 10 for 0 .. length($bytes) / 8192 - 1;
		substr($bytes, 40, 1) = chr($version) if defined $version;
		write_file($path, $bytes);
		unlink "${path}_fsm";
	}
	$node->start;
	return;
}

sub check_agreement
{
	my ($when) = @_;

	for my $index (sort keys %columns)
	{
		my $method = $index =~ s/_.*//r;
		is(sql("SELECT ${method}_check('$index'); SELECT * FROM agreement.compare('by_$index')"),
			"\n0|t", "$index is sound and agrees with a scan $when");
	}
	my $totals = 'SELECT totals.* FROM agreement.windows, LATERAL (SELECT count(*), sum(id) FROM things WHERE course && w) AS totals';
	like(sql("SET enable_seqscan = off; EXPLAIN $totals"), qr/Custom Scan/, 'totals come from the pratree');
	is(sql("SET enable_seqscan = off; $totals"), sql("SET enable_indexscan = off; SET enable_bitmapscan = off; $totals"),
		"and agree with a scan $when");
	return;
}

# Adds and removes rows, and merges the indexes' runs.
sub change_things
{
	sql(<<'SQL');
SELECT add_things(ARRAY(SELECT generate_series(601, 620)));
DELETE FROM things WHERE id % 16 = 5;
VACUUM things;
SELECT mvrtree_compact('mvrtree'), mvrtree_compact('mvrtree_unclustered'), pratree_compact('pratree');
SQL
	return;
}

1;
