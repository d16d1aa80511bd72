# What each release stored still opens, with the right answers, and unknown versions are refused.
use strict;
use warnings;
use Fixtures qw(:DEFAULT %types stored_types %columns $window $objects $cells
  receive ask plant_statistics explain_decoys estimates);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

sub check_later_values
{
	for my $type (stored_types())
	{
		my $later = "stored_$type(set_byte(disk, $types{$type}[1], 9))";
		my @uses = map { "SELECT $_ FROM examples WHERE type = '$type';" } $later, "${type}_send($later)", ask($type, $later);
		my @refusals = messages(join '', @uses) =~ /0A000: unknown $type format version 9\b/g;

		is(scalar @refusals, 3, "$type: version 9 on disk is refused");
	}
	return;
}

sub check_altered_statistics
{
	is( estimates(plant_statistics(q{overlay(summary[1] PLACING '8 bytes.' FROM 9)}))->[1],
		estimates(plant_statistics('summary[1]'))->[1],
		'histograms of tracks and of motions with one hash are kept apart');

	my $messages = messages(plant_statistics("set_byte(summary[1], 0, 9) || 'longer'")
		  . 'SET client_min_messages = debug1;' . explain_decoys());
	like($messages, qr/ignoring statistics of unknown format version 9/, 'statistics of version 9 are ignored');
	unlike($messages, qr/ERROR/, 'and stop no query');
	return;
}

# The rows of the table are in a run without a tree, until VACUUM.
sub check_foreign_run
{
	my $found = "SET enable_seqscan = off; SELECT mvrtree_check('mvrtree_foreign');
		SELECT string_agg(id::text, ' ' ORDER BY id) FROM strays WHERE track && stwindow(box '(2,0),(9,0)');
		SELECT boxes FROM mvrtree_stats('mvrtree_foreign');";

	is(sql("$found VACUUM strays; $found"), "\n2 3\n0\n\n2 3\n3", 'a foreign run gives its rows, and becomes a tree');
	return;
}

sub check_indexes
{
	my ($release) = @_;

	sql('CALL change_srid()');
	plant_indexes(9);
	like(messages("SET enable_seqscan = off; SELECT FROM things WHERE $columns{$_} && $window"),
		qr/0A000: index "$_" has unknown format version 9/, "$_: version 9 is refused")
	  for sort keys %columns;

	plant_indexes();
	is(sql("SELECT runs, live_rows, dead_rows, intake_rows FROM ${\ s/_.*//r}_stats('$_')"),
		'1|483|32|15', "$_ has a run, dead rows and an intake")
	  for sort keys %columns;
	check_foreign_run() if $release ne '1.0';
	check_agreement('as it was stored');
	change_things();
	check_agreement('after changes and a merge');
	return;
}

# When a track is in a window v, in seconds. It goes east at 1 and then 2 units a second, and climbs
# by 10 and then 20 a minute.
my $seconds_inside = q{ARRAY(
	SELECT format('%s-%s', round(extract(epoch FROM lower(r) - minute(0))), round(extract(epoch FROM upper(r) - minute(0))))
	FROM (SELECT trajectory_agg(point(x, 0), minute(n), 0, NULL, 'altitude', z, 'status', status)
		  FROM (VALUES (0, 0, 0, 'a'), (10, 600, 100, 'b'), (20, 1800, 300, 'b')) AS fixes(n, x, z, status)) AS probe(track),
		 unnest(when_inside(track, v)) AS r)};

# Of the named examples: the type, a question about the value v, and its answer, worked out by hand.
my %known = (
	readings => [
		'trajectory', q{(SELECT count(*) FROM fixes_with_values(v) AS f JOIN reports AS r USING (at)
			WHERE id = 1 AND f.location ~= r.location AND readings = jsonb_strip_nulls(to_jsonb(r) - '{id,n,at,location}'::text[])),
		num_fixes(v), num_legs(v), round(14 * value_at(v, 'sog', minute(1) + '30 s')), value_at(v, 'cog', minute(0) + '45 s'),
		value_at(v, 'gear', minute(49) + '59 s'), label_at(v, 'status', minute(39) + '59 s')}, '161|161|2|3|5|0|moored'
	],
	altitude => [ 'trajectory', "position_at(v, minute(1)), value_at(v, 'altitude', minute(1))", '(1.5,2.5)|10' ],
	rectangles => [ 'trajectory', "box_at(v, minute(1)), value_at(v, 'score', minute(1) + '30 s')", '(3,1),(1,0)|0.375' ],
	value => [ 'stwindow', $seconds_inside, '{300-900}' ],
	label => [ 'stwindow', $seconds_inside, '{600-720}' ],
	speed => [ 'stwindow', $seconds_inside, '{600-900}' ],
	fresh => [ 'stwindow', $seconds_inside, '{60-120,600-720}' ],
	difference => [ 'stwindow', $seconds_inside, '{480-660}' ],
	disc => [ 'stwindow', $seconds_inside, '{220-380}' ],
	corridor => [ 'stwindow', $seconds_inside, '{60-240}' ],
	strict => [ 'route_plan', "(SELECT (id, round(distance)) FROM optimal_route(v, point(90, 3))), (SELECT count(*) FROM optimal_route(v, point(50, 6)))", '(4,2)|0' ],
	roads => [
		'road_network', q{ARRAY(SELECT (road_id, forward) FROM roads_travelled(
			trajectory('{"(5,1)","(150,-1)","(199,50)","(201,150)"}', ARRAY(SELECT minute(generate_series(0, 3)))), v))},
		'{"(1,t)","(2,t)","(4,f)"}'
	]);

sub check_known_answers
{
	my ($from_disk) = @_;

	for my $name (sort keys %known)
	{
		my ($type, $question, $answer) = @{ $known{$name} };
		my $value = $from_disk ? "stored_$type(disk)" : "text::$type";

		is(sql("SET client_min_messages = warning; SELECT $question FROM (SELECT $value FROM examples WHERE name = '$name' OFFSET 0) AS value(v)"),
			$answer, "$type '$name' gives the known answer as $value");
	}
	return;
}

sub check_keys
{
	is( sql("SELECT bool_and(keys = now) FROM (
				SELECT keys, (rank() OVER (ORDER BY v), ${_}_hash(v), ${_}_hash_extended(v, 7))::text AS now
				FROM (SELECT keys, stored_$_(disk) AS v FROM examples WHERE type = '$_' OFFSET 0) AS typed) AS ranked"),
		't', "$_: values sort and hash as they did")
	  for qw(trajectory motion stwindow);
	return;
}

sub check_tracker_and_frame
{
	my $cells = "SELECT area, lower(during) - minute(0), round(seconds) FROM density_cells('stored.density') ORDER BY index";

	is(sql("SELECT road_id, location FROM objects_at('stored.through', minute(1))"), '2|(150,0)', 'a tracker keeps its setting');
	is(sql("SELECT origin, start = minute(0), cell_size, time_slot, srid FROM density_frame('stored.density'); $cells"),
		"(100,200)|t|10|00:01:00|3857\n(110,210),(100,200)|00:00:00|60\n(120,210),(110,200)|00:01:00|60", 'a grid keeps its frame');
	like(messages("BEGIN; UPDATE stored.density_chunks SET cells = set_byte(cells, 0, 9) WHERE address = -1; $cells"),
		qr/0A000: unknown density frame format version 9/, 'a frame of version 9 is refused');
	return;
}

# The first 150 reports of each ship are stored. Each enters the zone at its 110th, in minute 140.
my $near_tails = "SET enable_seqscan = off; SELECT string_agg(DISTINCT id::text, ' ') FROM stored.ships_tracks
	WHERE track && stwindow(box '(-179.7,1.5),(-179,2.5)', minute(175));";

sub check_archive_answers
{
	my ($count, $when) = @_;
	my $columns = 'id, at, location::text, sog, cog, gear, status';
	my $last = $count - 1;

	is(sql("SELECT archive_check('stored.ships'); SELECT $columns FROM stored.ships_reports ORDER BY 1, 2"),
		sql("SELECT ''; SELECT $columns FROM reports WHERE n < $count ORDER BY 1, 2"), "an archive is sound and has its reports $when");
	is( sql("SELECT id, motion_from_course(location, sog / 2, cog, at, 4326) = course FROM stored.ships_latest ORDER BY 1; $near_tails
			 SELECT id, zone, (lower(during) + '0.5 s') - minute(140) < '1 s' AND lower(during) + '0.5 s' > minute(140),
					upper(during) = minute($last + 30) FROM stored.visits ORDER BY 1"),
		"1|t\n2|t\n2\n1|east|t|t\n2|east|t|t", 'and their courses, tracks and visits');
	return;
}

# A restored archive ignores its sheets, since their watermark has another cluster's tag. This puts
# the stored rows back, with the tag that a writer gives here.
sub adopt_sheets
{
	my @tables = map { "ships_$_" } qw(objects pieces steps);

	sql(join '', (map { "CREATE TEMP TABLE $_ AS TABLE stored.$_;" } @tables), <<'SQL', map { "TRUNCATE stored.$_; INSERT INTO stored.$_ TABLE $_;" } @tables);
SELECT pack_archive('stored.ships');
UPDATE ships_steps SET tag = (SELECT tag FROM stored.ships_steps WHERE last_at = 'infinity' EXCEPT SELECT tag FROM ships_steps)
WHERE last_at = 'infinity';
SQL
	return;
}

sub check_archive
{
	my %later = (
		'an archive' => 'ships_archive SET format = 9',
		'a tail' => 'ships_objects SET tail = set_byte(tail, length(tail) - 1, 9)',
		'a sheet' => "ships_steps SET sheet = set_byte(sheet, 0, 9) WHERE last_at < 'infinity'");

	is(sql("SELECT pieces > 0, backlog > 2 * 17, skipped FROM archive_stats('stored.ships')"), 't|t|1', 'an archive has pieces and tails');
	check_archive_answers(150, 'as it was restored');
	adopt_sheets();
	check_archive_answers(150, 'with its sheets in use');
	like(messages("BEGIN; UPDATE stored.$later{$_}; $near_tails SELECT archive_track('stored.ships', 1)"),
		qr/0A000: .*unknown.* format version/, "$_ of version 9 is refused")
	  for sort keys %later;
	sql('INSERT INTO stored.positions SELECT id, at, location[0], location[1], sog, cog, gear, status FROM reports WHERE n >= 150');
	check_archive_answers(161, 'after more from the table that it follows');
	return;
}

sub check_partitioned_archive
{
	my $found = "SELECT count(DISTINCT id) FROM stored.ring_tracks WHERE track && stwindow(minute(n))";

	is( sql("SELECT archive_check('stored.ring');
			 SELECT count(DISTINCT tableoid) > 2 FROM stored.ring_pieces;
			 SELECT archive_track('stored.ring', 1) = trajectory_agg(location, at, 4326) FROM reports WHERE id = 1 AND n BETWEEN 60 AND 130;
			 SELECT min(n), max(n), count(*) FROM generate_series(0, 200) AS n WHERE ($found) = 1"),
		"\nt\nt\n60|160|101", 'a partitioned archive has its track, and finds it at every minute');
	return;
}

sub check_declared_table
{
	my $found = 'SELECT count(*) FROM stored.spells WHERE track && stwindow(minute(%d));';

	is(sql(join '', map { sprintf $found, $_ } -11, -10, 70, 71, 109, 110),
		"0\n1\n1\n0\n0\n1", 'a declared table has its rows, to the ends of their slack');
	unlike(sql('EXPLAIN ' . sprintf($found, 70)), qr/spells_late/, 'and skips a partition');
	return;
}

# Ships 1 and 3 are on different shards.
sub check_sharded_archive
{
	my ($node, $fixtures) = @_;
	my $columns = 'at, location::text, sog';

	sql('CREATE EXTENSION postgres_fdw');
	for my $shard (qw(shard_0 shard_1))
	{
		sql(sprintf q{CREATE DATABASE %s; CREATE SERVER %1$s FOREIGN DATA WRAPPER postgres_fdw
			OPTIONS (host '%s', port '%d', dbname '%1$s', extensions 'spatiotemporal');
			CREATE USER MAPPING FOR CURRENT_USER SERVER %1$s}, $shard, $node->host, $node->port);
		$node->safe_psql($shard, 'CREATE EXTENSION spatiotemporal;' . slurp_file("$fixtures/$shard.sql"));
	}
	sql(slurp_file("$fixtures/coordinator.sql"));
	sql('INSERT INTO sharded.ships_reports SELECT id * 2 - 1, at, location, sog FROM reports WHERE n >= 20');
	is( sql("SELECT archive_check('sharded.ships'); SELECT count(DISTINCT tableoid) FROM sharded.ships_latest_all;
			 SELECT id, $columns FROM sharded.ships_reports ORDER BY 1, 2"),
		sql("SELECT ''; SELECT 2; SELECT id * 2 - 1, $columns FROM reports ORDER BY 1, 2"),
		'a sharded archive has its reports, and takes more');
	return;
}

sub check_release
{
	my ($release) = @_;
	my $node = start_fixture_node("formats_$release" =~ tr/./_/r, release => $release);
	my $when = "from $release";

	load_fixtures();
	check_wire_forms($when);
	like(messages(receive($_, "set_byte(wire, $types{$_}[0], 9)")),
		qr/0A000: unknown $_ format version 9\b/, "$_: binary input refuses version 9")
	  for stored_types();

	check_tables($when);
	like(messages("UPDATE stored.fleet_tracker SET format = 9; $objects"),
		qr/0A000: unknown road tracker format version 9/, 'a tracker of version 9 is refused');
	like(messages("UPDATE stored.rain_grid SET format = 9; $cells"),
		qr/0A000: unknown grid format version 9/, 'a grid of version 9 is refused');
	if ($release ne '1.0')
	{
		check_known_answers(0);
		check_tracker_and_frame();
		check_archive();
		check_partitioned_archive();
		check_declared_table();
		check_sharded_archive($node, "t/fixtures/$release") if has_extension($node, 'postgres_fdw');
	}

  SKIP:
	{
		skip 'the fixtures on disk are of another kind of machine', 1 unless has_fixture_layout();
		check_disk_forms($when);
		check_later_values();
		check_statistics($when);
		check_altered_statistics() if $release eq '1.0';
		check_known_answers(1), check_keys() if $release ne '1.0';
		check_indexes($release);
	}
	is( sql("SELECT string_agg(typname, ' ' ORDER BY typname) FROM pg_type
			 WHERE typnamespace = 'public'::regnamespace AND typtype = 'b' AND typelem = 0"),
		join(' ', sort keys %types), 'the test knows every type');
	$node->stop;
	return;
}

check_release($_) for map { m{([\d.]+)/$} } glob 't/fixtures/*/';

done_testing();
