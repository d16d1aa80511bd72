# The types, operators, indexes and aggregates work on Citus's distributed tables, values included.
# What cannot work there is refused.
use strict;
use warnings;
use Fleet;
use Test::More;
use TestNode;

my $main = start_node('coordinator', conf => 'spatiotemporal.notice_mistakes = off');
plan skip_all => 'Citus is not installed' unless has_extension($main, 'citus');

my $with_values = q{trajectory_agg(location, at, 0, NULL, 'load', load, 'state', state)};
my @workers = map { start_node("worker$_") } 1 .. 2;
foreach my $node ($main, @workers)
{
	$node->append_conf('postgresql.conf',
		"shared_preload_libraries = citus\nmax_prepared_transactions = 50\ncitus.shard_count = 4\n"
		  . "citus.local_hostname = '" . $node->host . "'\ncitus.enable_statistics_collection = off");
	$node->restart;
	$node->safe_psql('postgres', 'CREATE EXTENSION citus');
}
$main->safe_psql('postgres', sprintf(q{SELECT citus_set_coordinator_host('%s', %d)}, $main->host, $main->port));
$main->safe_psql('postgres', sprintf(q{SELECT citus_add_node('%s', %d)}, $_->host, $_->port)) foreach @workers;
$main->safe_psql(
	'postgres', qq{$FLEET_SQL
	ALTER TABLE all_fixes ADD load float8, ADD state text;
	UPDATE all_fixes SET load = nullif((vehicle + location[0])::int % 11, 0), state = 's' || location[0]::int / 20 % 3;
	UPDATE all_tracks SET track = f.track
	FROM (SELECT vehicle, $with_values AS track FROM all_fixes GROUP BY 1) f WHERE f.vehicle = all_tracks.vehicle;
	CREATE TABLE fixes (LIKE all_fixes);
	CREATE TABLE tracks (LIKE all_tracks);
	SELECT create_distributed_table('fixes', 'vehicle'), create_distributed_table('tracks', 'vehicle');
	CREATE INDEX past ON tracks USING mvrtree (track);
	CREATE INDEX future ON tracks USING pratree (course);
	INSERT INTO fixes SELECT * FROM all_fixes;
	INSERT INTO tracks
	SELECT depot, vehicle, $with_values, last_motion(trajectory_agg(location, at))
	FROM fixes GROUP BY depot, vehicle;
	VACUUM ANALYZE tracks;});

my %plans = (
	"SELECT vehicle, track FROM tracks WHERE track && $WINDOW ORDER BY 1" => qr/Scan (using|on) past_/,
	"SELECT count(*) FROM tracks WHERE track && $WINDOW" => qr/Scan (using|on) past_/,
	"SELECT vehicle, course FROM tracks WHERE course && $WINDOW ORDER BY 1" => qr/Scan (using|on) future_/,
	"SELECT count(*) FROM tracks WHERE course && $WINDOW" => qr/PratreeCount/,
	"SELECT vehicle FROM tracks ORDER BY track <-> stwindow(point '(5,5)') LIMIT 5" => qr/Scan using past_/,
	'SELECT vehicle, trajectory_agg(location, at) FROM fixes GROUP BY 1 ORDER BY 1' => qr/Task.*Aggregate/s,
	'SELECT trajectory_agg(location, at) FROM fixes WHERE depot = 1' => qr/Task/,
	"SELECT vehicle, $with_values FROM fixes WHERE vehicle < 200 GROUP BY 1 ORDER BY 1" => qr/Task.*Aggregate/s,
	"SELECT depot, $with_values FROM fixes WHERE vehicle < 200 GROUP BY 1 ORDER BY 1" => qr/Aggregate.*Task/s,
	q{SELECT vehicle, trajectory_agg(location, at, 0, NULL, jsonb_build_object('load', load))
	  FROM fixes WHERE vehicle < 200 GROUP BY 1 ORDER BY 1} => qr/Task.*Aggregate/s,
	"SELECT vehicle FROM tracks WHERE track && where_value($WINDOW, 'load', 8, NULL) ORDER BY 1" => qr/Scan (using|on) past_/,
	"SELECT vehicle FROM tracks WHERE track && where_label($WINDOW, 'state', 's1') ORDER BY 1" => qr/Scan (using|on) past_/,
	"SELECT vehicle FROM tracks WHERE track && where_speed($WINDOW, 0.2, NULL) ORDER BY 1" => qr/Scan (using|on) past_/,
	"SELECT vehicle FROM tracks WHERE course && where_fresh($WINDOW, '1 hour') OR vehicle = 1 ORDER BY 1" => qr/Task/,
	q{SELECT vehicle FROM tracks WHERE track && stwindow(circle '<(500,500),20>', tstzrange(NULL, now() + '100 years')) ORDER BY 1} =>
	  qr/Scan (using|on) past_/,
	"SELECT vehicle, value_at(track, 'load', '2026-01-05 08:03:10Z'), label_at(track, 'state', '2026-01-05 08:03:10Z'),
		value_summary(track, 'load'), clip(track, where_value($WINDOW, 'load', 3, 9)), when_inside(track, $WINDOW)
	 FROM tracks WHERE track && $WINDOW ORDER BY 1" => qr/Scan (using|on) past_/,
	"SELECT vehicle, r.* FROM tracks, readings(track, 'load') r WHERE track && $WINDOW ORDER BY 1, 2" => qr/Task.*Function Scan/s,
	q{SELECT vehicle FROM tracks, (SELECT track AS model FROM tracks WHERE vehicle = 7 LIMIT 1) m
	  ORDER BY track <~> model, 1 LIMIT 5} => qr/Task.*Limit.*Sort Key: [^\n]*<~>/s,
	'SELECT vehicle, merge_agg(track) FROM tracks WHERE vehicle < 200 GROUP BY 1 ORDER BY 1' => qr/Task.*Aggregate/s,
	q{SELECT merge_agg(clip(track, tstzrange(lower(lifetime(track)) + vehicle * interval '30 s',
		lower(lifetime(track)) + (vehicle + 0.8) * interval '30 s'))) FROM tracks WHERE vehicle < 9} => qr/Aggregate.*Task/s);
foreach my $question (sort keys %plans)
{
	my $expected = $main->safe_psql('postgres', $question =~ s/FROM (tracks|fixes)/FROM all_$1/gr);

	like($expected, qr/[1-9]/, 'there is something to find');
	is(join('', ($main->psql('postgres', $question))[ 1, 2 ]), $expected, "one server's answer to $question");
	like(($main->psql('postgres', "EXPLAIN $question"))[1], $plans{$question}, 'from the workers');
}

sub query { return $main->safe_psql('postgres', $_[0]) }
sub error_of { return ($main->psql('postgres', $_[0]))[2] }

# These fetch the rows that they need, and work on the coordinator.
foreach my $question (
	q{SELECT * FROM encounters('SELECT vehicle AS id, track FROM %s WHERE depot = 1', 2) ORDER BY 1, 2},
	q{SELECT track_tile('%s', 3, 4, 4, value_name => 'load', bounds => '(0,0),(1000,1000)', id_column => 'vehicle')})
{
	my $expected = query(sprintf $question, 'all_tracks');

	cmp_ok(length $expected, '>', 1000, 'there is something to find');
	is(query(sprintf $question, 'tracks'), $expected, "one server's answer to $question");
}
my $crowded = q{SELECT length(track_tile('%s', 0, 0, 0, max_bytes => 20000, bounds => '(0,0),(1000,1000)', id_column => 'vehicle'))};
cmp_ok(query(sprintf $crowded, 'tracks') / query(sprintf $crowded, 'all_tracks'), '>', 0.9, 'a crowded tile is as full');

query(q{SELECT create_archive('fleet', 'integer', columns => '{"load": "linear", "state": "label"}');
	INSERT INTO fleet_reports SELECT vehicle, at, location, load, state FROM fixes WHERE vehicle <= 100});
is(query(q{SELECT count(*) FROM all_tracks WHERE vehicle <= 100 AND track = archive_track('fleet', vehicle)}),
	100, "an archive on the coordinator takes a distributed table's rows");
like(error_of(q{SELECT follow_table('fleet', 'fixes', 'vehicle', 'at', 'location')}), qr/cannot follow .* Citus/, 'but does not follow it');
query(q{CREATE TABLE followed (LIKE all_fixes); SELECT follow_table('fleet', 'followed', 'vehicle', 'at', 'location')});
like(error_of(q{SELECT create_distributed_table('followed', 'vehicle')}), qr/has triggers/, 'nor is a followed table distributed');

# Citus may also make the views anew, without their triggers.
my $feed = q{INSERT INTO %s_reports SELECT 1, timestamptz '2026-01-06Z' + n * interval '1 min', point(n, n) FROM generate_series(1, 500) n};
foreach my $case ([ 'a', "create_distributed_table('a_pieces', 'id')" ], [ 'b', "create_reference_table('b_steps')" ],
	[ 'c', "citus_add_local_table_to_metadata('c_objects')" ])
{
	my ($name, $call) = @$case;
	my $content = qq{SELECT count(*), md5(string_agg(r::text, '' ORDER BY id, at)) FROM ${name}_reports r;
		SELECT count(DISTINCT id) FROM ${name}_tracks WHERE track && stwindow(box '(0,0),(500,500)')};

	query("SELECT create_archive('$name'); INSERT INTO ${name}_reports SELECT vehicle % 50, at + vehicle * interval '5 min', location FROM all_fixes WHERE vehicle <= 500");
	my $before = query($content);
	query("SELECT $call");
	like(error_of(sprintf $feed, $name), qr/has been given to Citus|cannot insert into view/, "after $call writing is an error");
	is(query($content), $before, 'and reading gives the same');
}
done_testing();
