# Calls that would run for long stop at statement_timeout. What is bounded is the processor time
# that the backend has used, which other work on the machine does not change.
use strict;
use warnings;
use POSIX ();
use Test::More;
use Strain;

plan skip_all => 'needs /proc' unless -e '/proc/self/stat';

my $node = start_capped_node('interrupts');
my $has_postgis = add_postgis($node);

# The inputs are made beforehand, so that the time runs out inside the extension.
$node->safe_psql(
	'postgres', q{
	CREATE FUNCTION ticks() RETURNS bigint
	RETURN (SELECT f[12]::bigint + f[13]::bigint FROM string_to_array(split_part(pg_read_file('/proc/self/stat'), ') ', 2), ' ') AS f);
	SELECT setseed(0);
	CREATE TABLE dots AS
	SELECT i AS id, point(random() * 1000, random() * 1000) AS location, 'c' || i % 12 AS category,
	       timestamptz '2026-01-05' + i * interval '1 s' AS at FROM generate_series(1, 100000) AS i;
	CREATE TABLE given AS
	SELECT trajectory_agg(location, at) AS walk,
	       trajectory_agg(location, at) FILTER (WHERE id <= 20000) AS short_walk,
	       trajectory_agg(point(id, id % 2 * id), at) AS zigzag,
	       stwindow(('(' || string_agg(location::text, ',') || ')')::polygon) AS scribble,
	       trajectory '[POINT(0 0)@2026-01-05 00:00Z, POINT(9000 9000)@2026-01-05 04:00Z]' AS step,
	       convert_to(E'id,time,x,y\n' || repeat(E'1,5 Jan 2026 8:00 PM,1,2\n', 1000000), 'UTF8') AS file
	FROM dots;
	CREATE VIEW streets AS
	SELECT id, lseg(point(id / 2 % 200, id / 400), point(id / 2 % 200 + id % 2, id / 400 + 1 - id % 2)) AS path
	FROM dots WHERE id < 8000;
	CREATE TABLE walks AS SELECT id, id AS object_id, id AS trip_id, short_walk AS track
	FROM given, generate_series(1, 20) AS id;
	SELECT create_grid('grid', '{1,1,1}', '{16,16,16}');
	SELECT create_grid('heat', '{1,1,1}', '{16,16,16}'), add_to_density('heat', 'TABLE walks LIMIT 0', point(0, 0), '2026-01-05', 1, '1 day');
	CREATE VIEW spokes AS
	SELECT id, id % 2000 AS source, id * 7 % 2000 AS target, 1 AS cost, lseg(location, point(500, 500)) AS path FROM dots;
	CREATE TABLE more AS
	SELECT (SELECT road_network('TABLE spokes LIMIT 8000')) AS network,
	       (SELECT resample(step, '15 ms') FROM given) AS long_line, (SELECT as_mfjson(walk) FROM given) AS document,
	       trajectory_agg(location, at, 0, NULL, 'sog', id % 7, 'kind', category) AS valued,
	       trajectory_agg(point(id % 2 * 170, 60), at, 4326) FILTER (WHERE id < 100) AS flights,
	       (SELECT batch FROM pack_fixes($$SELECT convert_to(E'id,time,x,y\n' || string_agg('1,' || 1700000000 + n || ',1,2', E'\n'), 'UTF8') AS piece
	                                       FROM generate_series(1, 1000) AS n$$) LIMIT 1),
	       ('[' || string_agg(location::text, ',') || ']')::path AS line,
	       array_agg(location) FILTER (WHERE id <= 5000) AS stops, array_agg(at) FILTER (WHERE id <= 5000) AS times
	FROM dots;
	SELECT create_archive('fleet'), create_archive('empty');
	INSERT INTO fleet_reports SELECT id % 10000, at, location FROM dots;
	CREATE TABLE many_dots AS SELECT id, at, location FROM dots;
	});

my @calls = (
	q{when_inside(walk, scribble)},
	q{clip(walk, scribble)},
	q{when_inside(valued, where_label(where_value(scribble, 'sog', 1, 5), 'kind', 'c1', 'c2'))},
	q{clip_out(walk, scribble)},
	q{split_every(step, '15 ms', 'Europe/Berlin')},
	q{split_by_length(step, 0.013)},
	q{split_at_stops(long_line, 0.02, '30 ms')},
	q{along_great_circles(flights, 0.001)},
	q{trajectory_along(line, stops, times)},
	q{merge_agg(shift_time(short_walk, n * interval '1 day')) FROM given, generate_series(1, 500) AS n},
	q{smooth_track(long_line, 5)},
	q{remove_outliers(long_line, 1e-9, true)},
	q{steps(long_line)},
	q{fixes_with_values(long_line)},
	q{trajectory_from_mfjson(document, NULL, true)},
	q{resample(step, '1 ms')},
	q{simplify(zigzag, 0.1), simplify(walk, 0)},
	q{split_boxes(short_walk, 16, 'optimal')},
	q{split_boxes(step, 100, granularity => '3 ms')},
	q{assign_boxes('TABLE walks', 100000, granularity => '100 ms')},
	q{box_budget_curve('TABLE walks', granularity => '100 ms')},
	q{read_fixes(file)},
	q{read_tracks(file)},
	q{pack_fixes('SELECT file AS piece FROM given')},
	q{unpack_tracks('SELECT n AS id, batch FROM more, generate_series(1, 50000) AS n', 0)},
	q{track_tile('walks', 0, 0, 0, density => true, bounds => '(0,0),(1000,1000)')},
	q{encounters('TABLE walks', 5)},
	q{hausdorff_distance(walk, zigzag)},
	q{dtw_distance(walk, zigzag)},
	q{frechet_distance(walk, short_walk)},
	q{optimal_route('TABLE dots', ARRAY(SELECT 'c' || generate_series(0, 11)), point(0, 0), 'manhattan', point(1000, 1000), any_order => true)},
	q{route_plan('TABLE dots', array_fill('c1'::text, '{1000}'))},
	q{route_cells(route_plan('TABLE dots LIMIT 20000', '{c1,c2}'), '(0,0),(1000,1000)')},
	q{road_network('SELECT id + n * 100000 AS id, source, target, cost, path FROM spokes, generate_series(1, 9) AS n')},
	q{snap_to_roads(walk, network)},
	q{roads_travelled(walk, network)},
	q{sharable_patterns('SELECT t AS object_id, t AS trip_id, item FROM generate_series(1, 40) AS t, generate_series(1, 40) AS item WHERE t <> item', 20, 20, 20, max_patterns => 1000000000)},
	q{sharable_routes('TABLE walks', 5, '1 min', 2, 2, 2)},
	q{shared_corridors('TABLE walks', 50, '1 day', 20, 2, 2)},
	q{match_road_networks('TABLE streets', 'SELECT id, lseg(location, point(id % 50, id % 51)) AS path FROM dots WHERE id < 8000', 0.01)},
	q{create_road_tracker('tracker', 'SELECT row_number() OVER () AS id, lseg(location, point(0, 0)) AS path FROM dots, generate_series(1, 5)', unit_length => 1)},
	q{appearance_intervals('TABLE walks', box '(0,0),(1000,1000)', jitter => 0)},
	q{u_turns(walk, '1 year', 0)},
	q{synopsis_step(synopsis('S(x) and S(y) and S(z)'), ARRAY(SELECT ARRAY[i::text] FROM generate_series(1, 150) AS i))},
	q{synopsis_extend(synopsis('once(once(once(once(true))))'), '{1,1000000}', '{{a},{a}}')},
	q{add_to_density('grid', 'TABLE walks', point(0, 0), '2026-01-05', 1, '1 day')},
	q{add_to_density('heat', 'TABLE walks')},
	q{follow_table('empty', 'many_dots', 'id', 'at', 'location')},
	q{pack_archive('fleet')},
	q{forget_before('fleet', '2026-01-05 12:00Z')},
	q{archive_check('fleet')},
	q{watch_zones('fleet', 'visits', 'SELECT 1 AS zone, scribble AS area FROM given')},
	q{csth_agg(motion(location, location, at), 10000, 100) FROM dots},
	q{cluster_fusion(location, ARRAY[id % 7, id % 11]) OVER () FROM dots},
	q{INSERT INTO empty_reports TABLE many_dots});

push @calls, q{create_gis_view('walks')} if $has_postgis;

# The other functions that are declared costly or volatile, and why they have no long call.
my %without_call = (
	'makes a quick pass over its arguments' => [
		qw(append_fix clip_to closest_approach csth_buckets csth_delete csth_estimate csth_insert drop_values
		  extent_agg insert_fix legs meetings merge overtakes set_interpolation set_srid shift_time speeding split_at_changes
		  split_at_gaps thin trajectory_agg transform_track transform_track_result trips unpack_fixes wrong_way)
	],
	'has the loops of a function that has a long call' => [
		qw(encounters_text matched_junctions read_boxes read_fixes_in_pieces stops synopsis_agg)
	],
	'spends its time in the server, which cannot stop making a jsonb' => [qw(as_geojson as_mfjson as_mfjson_feature as_trip)],
	'waits for other servers' => [qw(create_sharded_archive)],
	'works a row or a page at a time' => [
		qw(archive_stats archive_track density_cells forget_id grid_cells grid_read grid_write mvrtree_check
		  mvrtree_compact mvrtree_stats objects_at objects_in pratree_check pratree_compact pratree_stats report_positions)
	],
	'touches a few rows' => [
		qw(alter_archive alter_road_tracker archive_drop_watermark create_archive create_grid density_frame drop_archive
		  drop_grid drop_road_tracker extend_grid forget_object grid_chunk_layout grid_shape report_position
		  unfollow_table unwatch_zones)
	],
	'is a trigger, which runs the INSERT or a function above' => [qw(archive_feed archive_take_call synopsis_trigger)]);

my %covered = map { $_ => 1 } (map { /^(\w+)/ } @calls), map { @$_ } values %without_call;
my @costly = split /\n/, $node->safe_psql(
	'postgres', q{
	SELECT DISTINCT proname FROM pg_proc AS p JOIN pg_depend ON (classid, objid) = (p.tableoid, p.oid)
	JOIN pg_extension AS e ON (refclassid, refobjid) = (e.tableoid, e.oid)
	WHERE extname ~ '^spatiotemporal' AND (procost >= 1000 OR provolatile = 'v' OR prokind <> 'f')
	  AND 'internal'::regtype <> ALL (proargtypes) ORDER BY 1});
is(join(' ', grep { !$covered{$_} } @costly), '', 'every costly function has a long call, or a reason');

sub check_cancellation
{
	my ($call, $timeout) = @_;
	my $allowed = $timeout / 1000 + ($ENV{SANITIZE} ? 3 : 0.5);
	my $from = $call =~ / FROM (dots|given, [^']*)$/ ? '' : 'FROM given, more';
	my $statement = $call =~ /^INSERT/ ? $call : "SELECT $call $from";
	my (undef, $ticks, $error) = $node->psql(
		'postgres', qq{
		SELECT ticks() AS before \\gset
		SET statement_timeout = $timeout;
		$statement \\g /dev/null
		RESET statement_timeout;
		SELECT ticks() - :before},
		on_error_stop => 0,
		timeout => 180);
	my ($name) = $call =~ /^(\w+)/;

	like($error, qr/due to statement timeout/, "$name is cancelled");
	cmp_ok($ticks / POSIX::sysconf(POSIX::_SC_CLK_TCK), '<', $allowed, "$name stops soon");
}

check_cancellation($_, $ENV{INTERRUPT_MS} // 20) for @calls;

# Later on, this is in the loops that prepare its millions of steps.
check_cancellation(q{split_boxes(step, 100, granularity => '3 ms')}, 200);

# PostGIS's handler of a cancellation must not have to call malloc(): see src/io/postgis/library.c.
if ($has_postgis)
{
	$node->safe_psql(
		'postgres', qq{
		CREATE FUNCTION lacks_thread_storage(library text) RETURNS boolean AS '$ENV{FUZZER}' LANGUAGE c STRICT;
		CREATE TABLE shapes AS SELECT step, ST_Point(1, 2) AS place FROM given});
	my $probe = "SELECT %s IS NULL, lacks_thread_storage('postgis-') FROM shapes";

  SKIP:
	{
		skip 'this PostGIS prepares no thread-local storage when a query starts', 2
		  unless $node->safe_psql('postgres', sprintf("$probe;", 'ST_X(place)') x 2) eq "f|t\nf|f";
		is($node->safe_psql('postgres', sprintf $probe, $_), 'f|f', "$_ loads PostGIS ready for a cancellation")
		  for 'step::geometry', 'stwindow(place)';
	}
}

done_testing();
