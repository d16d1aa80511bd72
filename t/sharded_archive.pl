# An archive on three shards answers as one on a single server does, and the shards do the work.
use strict;
use warnings;
use IPC::Run;
use Loader;
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

my $quiet = "client_min_messages = warning\njit = off\n";
my ($main, $folder) = start_loader('coordinator', conf => $quiet);
plan skip_all => 'postgres_fdw is not installed' unless has_extension($main, 'postgres_fdw');

my @shards = map { start_node("shard$_", conf => "${quiet}session_preload_libraries = auto_explain") } 0 .. 2;

sub query { return $main->safe_psql('postgres', $_[0]) }
sub on_shards { my ($sql) = @_; return map { $_->safe_psql('postgres', $sql) } @shards }

sub fails
{
	my ($sql, $error, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return like(($main->psql('postgres', "\\set VERBOSITY verbose\n$sql"))[2], $error, $name);
}

sub create_server
{
	my ($name, $shard, $options) = @_;
	return query(
		sprintf q{CREATE SERVER %s FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '%s', port '%d', dbname 'postgres'%s);
		CREATE USER MAPPING FOR CURRENT_USER SERVER %1$s},
		$name, $shard->host, $shard->port, $options // ", extensions 'spatiotemporal'");
}

# Makes NAME on the shards, and beside the coordinator's views a plain archive, one.NAME.
sub create_both
{
	my ($name, $arguments) = @_;
	on_shards("SELECT create_archive('$name', $arguments)");
	return query("SELECT create_sharded_archive('$name', '{s0,s1,s2}'), create_archive('one.$name', $arguments)");
}

# In the SQL, "public." is the sharded archive.
sub both
{
	my ($sql) = @_;
	return query($sql), query($sql =~ s/public\./one./gr);
}

sub same
{
	my ($name, $sql) = @_;
	my ($sharded, $single) = both($sql);
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return ok($single =~ /[1-9]/ && $sharded eq $single, $name) || diag "sharded: $sharded\nsingle: $single";
}

sub same_content
{
	my ($name, $archive) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return same(
		$name, qq{
		SELECT count(*), md5(string_agg(r::text, ',' ORDER BY id, at)) FROM public."${archive}_reports" r;
		SELECT md5(string_agg(l::text || archive_track('public.$archive', id), ',' ORDER BY id)) FROM public."${archive}_latest" l;
		SELECT archive_check('public.$archive')});
}

sub log_plans { return on_shards("ALTER DATABASE postgres SET auto_explain.log_min_duration = " . ($_[0] ? 0 : -1)) }

# What each shard logs while some code runs.
sub logs_of
{
	my @offsets = map { -s $_->logfile } @shards;

	$_[0]->();
	return map { slurp_file($shards[$_]->logfile, $offsets[$_]) } 0 .. 2;
}

query('CREATE EXTENSION postgres_fdw; CREATE SCHEMA one');
create_server("s$_", $shards[$_]) foreach 0 .. 2;
create_both('ships', q{srid => 4326, max_gap => '20 min', columns => '{"sog": "linear", "status": "label"}', on_error => 'skip'});

# Reports come in ten portions. A tenth are late, some are repeated or contradict, some are bad.
query(
	q{SELECT setseed(0.28);
	CREATE TABLE raw AS
	SELECT CASE WHEN random() < 0.1 THEN floor(10 * random()) ELSE minute / 24 END AS portion,
		   nullif(id, minute) AS id, timestamptz '2026-01-05Z' + minute * interval '1 min' AS at,
		   CASE WHEN random() < 0.002 THEN point(0, 91)
				ELSE point(id % 12 / 20.0 + sin(id + minute / 40.0) / 20 + variant / 1e4, id / 12 / 20.0 + cos(minute / 30.0) / 20) END AS location,
		   nullif((id + minute / 9) % 17, 0) / 3::float8 AS sog, E'it''s\t' || nullif((id + minute / 50) % 3, 0) AS status
	FROM generate_series(1, 120) id, generate_series(0, 239) minute, generate_series(0, 2) copy,
		 LATERAL (SELECT copy % 2) v (variant)
	WHERE (copy = 0 OR (id * 7 + minute + copy) % 23 = 0) AND (id % 5 > 0 OR minute NOT BETWEEN 100 AND 130)});
my $portion = 'SELECT id, at, location, sog, status FROM raw WHERE portion';
both(join '', map { "INSERT INTO public.ships_reports $portion = $_;" } 0 .. 8);
query("COPY ($portion = 9) TO '$folder/portion'");
log_plans(1);
my @fed = logs_of(sub { query("COPY ships_reports FROM '$folder/portion'") });
log_plans(0);
like(scalar(() = /Insert on ships_reports/g), qr/^[1-3]$/, 'a COPY reaches a shard in batches') foreach @fed;
query("COPY one.ships_reports FROM '$folder/portion'");
same_content('reports, courses and whole tracks', 'ships');
cmp_ok($_, '>', 20, 'each shard has a share') foreach on_shards('SELECT count(*) FROM ships_latest');
same('archive_stats', q{SELECT objects, reports, skipped FROM archive_stats('public.ships') WHERE skipped > 100});

my $area = q{circle '<(0.3,0.25),6000>'};
my $past = qq{stwindow($area, tstzrange('2026-01-05 01:00Z', '2026-01-05 01:30Z'))};
my $future = qq{stwindow($area, tstzrange('2026-01-05 04:00Z', '2026-01-05 04:20Z'))};
my $soon = q{tstzrange('2026-01-05 04:00Z', '2026-01-05 04:10Z')};
on_shards('VACUUM ANALYZE; ALTER DATABASE postgres SET enable_seqscan = off');
log_plans(1);
foreach my $question (
	[ 'a window', "DISTINCT id FROM public.ships_tracks WHERE track && $past ORDER BY 1", qr/ships_pieces_track_idx/ ],
	[
		'values and labels',
		"DISTINCT id FROM public.ships_tracks WHERE track && where_label(where_value($past, 'sog', 1, 4), 'status', E'it''s\\t1', E'it''s\\t2') ORDER BY 1",
		qr/ships_pieces_track_idx/
	],
	[
		'a window made with now()',
		"DISTINCT id FROM public.ships_tracks WHERE track && (SELECT stwindow($area, tstzrange(NULL, now() + '100 years'))) ORDER BY 1",
		qr/ships_pieces_track_idx/
	],
	[ 'a prediction', "id, course FROM public.ships_latest WHERE course && where_fresh($future, '15 min') ORDER BY 1", qr/ships_objects_bound_idx/ ],
	[
		'the nearest track',
		"id, track <-> w FROM public.ships_tracks, stwindow(point(0.21, -0.2), timestamptz '2026-01-05 01:00:30Z') w ORDER BY 2 LIMIT 5",
		qr/ships_pieces_track_idx.*\n\s*Order By/
	],
	[
		'the nearest course',
		"id, course <-> w FROM public.ships_latest, stwindow(point(0.21, 0.2), timestamptz '2026-01-05 04:05Z') w ORDER BY 2 LIMIT 5",
		qr/ships_objects_bound_idx.*\n\s*Order By/
	],
	[ 'a clipped track', "archive_track('public.ships', id, '[2026-01-05 01:10:30Z, 2026-01-05 02:30Z)') FROM generate_series(1, 10) id", qr/Filter:.*lifetime/ ],
	[ 'a tile', "md5(track_tile('public.ships_tracks', 12, 2051, 2045, '[2026-01-05 01:10Z, 2026-01-05 01:10Z]', density => true))", qr/ships_pieces_track_idx/ ])
{
	my ($name, $sql, $evidence) = @$question;

	like($_, $evidence, "$name: on a shard") foreach logs_of(sub { same($name, "SELECT $sql") });
}
log_plans(0);
same('an UPDATE that joins a view', q{CREATE TABLE public.fleet AS SELECT id, NULL::timestamptz AS seen FROM generate_series(1, 9) id;
	UPDATE public.fleet f SET seen = at FROM public.ships_latest l WHERE l.id = f.id; SELECT max(seen), count(seen) FROM public.fleet});
same('courses that meet, across shards',
	"SELECT a.id, b.id FROM public.ships_latest a JOIN public.ships_latest b ON a.id < b.id AND b.course && stwindow(a.course, 1500, $soon) ORDER BY 1, 2");
same('encounters', q{SELECT a, b FROM encounters('TABLE public.ships_tracks', 300) ORDER BY 1, 2});

same('DELETE, by conditions that cannot be sent',
	q{WITH gone AS (DELETE FROM public.ships_reports r USING raw WHERE (r.id, r.at) = (raw.id, raw.at) AND raw.id < 9
		AND portion = 3 AND r.at < now() + '100 years' RETURNING 1) SELECT count(*) FROM gone});
same('forget_id', q{SELECT forget_id('public.ships', 17)});
same('forget_before', q{SET datestyle = 'SQL, DMY'; SELECT forget_before('public.ships', '2026-01-05 00:45Z')});
same('pack_archive', q{SELECT pack_archive('public.ships'); SELECT objects, backlog, loose_pieces FROM archive_stats('public.ships')});
both(q{BEGIN; INSERT INTO public.ships_reports VALUES (500, '2026-01-05Z', '(0,0)'); SAVEPOINT s;
	INSERT INTO public.ships_reports VALUES (501, '2026-01-05Z', '(0,0)'); ROLLBACK TO s;
	INSERT INTO public.ships_reports SELECT 502, at, location FROM public.ships_latest WHERE id = 500; COMMIT});
same('follow_table', q{CREATE TABLE public.positions AS SELECT id + 600 AS id, at, location, sog, status FROM raw WHERE id < 5;
	SELECT follow_table('public.ships', 'public.positions', 'id', 'at', 'location');
	INSERT INTO public.positions VALUES (700, '2026-01-05Z', '(1,1)')});
same_content('all of those change the same', 'ships');

both(q{SELECT alter_archive('public.ships', 'stop', '1 day')});
is_deeply([ on_shards('SELECT skips_bad_reports, max_future FROM ships_archive') ], [ ('f|1 day') x 3 ], 'alter_archive');
fails(q{INSERT INTO ships_reports VALUES (1, '2026-01-06Z', '(0,0)'), (2, '2026-01-06Z', '(0,91)')}, qr/22023: invalid report.*id 2/, 'a bad report');
fails(q{SELECT watch_zones('ships', 'visits', 'TABLE zones')}, qr/0A000: the watches .* are on its shards/, 'watch_zones');
fails('DELETE FROM ships_latest', qr/cannot delete from view/, 'only the reports are written');
my $watch = qq{SELECT watch_zones('ships', 'visits', \$\$SELECT 1 AS zone, stwindow($area) AS area\$\$)};
on_shards($watch);
query($watch =~ s/'ships'/'one.ships'/r);

# The shards' snapshots are older than another's reports, and than its packing.
my $session = $main->background_psql('postgres', on_error_stop => 0);
my $all_report = q{INSERT INTO %s.ships_reports SELECT id, '2026-01-05 %sZ', point(id / 100.0, 0.25) FROM generate_series(20, 40) id};
$session->query_safe('BEGIN; SELECT count(*) FROM ships_latest');
query(sprintf($all_report, 'public', '04:01') . q{; SELECT pack_archive('ships')});
is( $session->query_safe(sprintf($all_report, 'public', '04:02') . q{; SELECT count(*) FROM ships_reports WHERE at > '2026-01-05 04:00Z'; COMMIT}),
	42, 'a writer carries on from what others have committed');
$session->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM ships_latest');
query(sprintf $all_report, 'public', '04:03');
$session->query(sprintf($all_report, 'public', '04:04') . '; ROLLBACK');
like($session->{stderr}, qr/could not serialize/, 'unless it has asked for REPEATABLE READ');
$session->quit;
query(sprintf $all_report, 'one', $_) foreach '04:01', '04:02', '04:03';

query('CREATE TABLE sent (LIKE ships_reports)');
append_to_file(
	"$folder/feed.sql", q{
	\set seed random(0, 1000000)
	SELECT setseed(:seed / 1e6);
	WITH made AS (INSERT INTO sent SELECT 20 + 15 * random(), timestamptz '2026-01-05 04:00Z' + floor(300 * random()) * interval '1 min',
		point(random() / 2, random() / 2) FROM generate_series(1, 40) RETURNING *)
	INSERT INTO ships_reports TABLE made;});
my $output;
ok( IPC::Run::run([ 'pgbench', '-n', '--random-seed=9', '--client=4', '--transactions=15', "--file=$folder/feed.sql", $main->connstr('postgres') ], '>&', \$output)
	  && $output =~ m{processed: 60/60},
	'four feeders of the same objects neither fail nor deadlock') or diag $output;
query('INSERT INTO one.ships_reports TABLE sent');
same_content('and lose nothing', 'ships');
is(join("\n", sort map { split /\n/ } on_shards('TABLE visits')), join("\n", sort split /\n/, query('TABLE one.visits')), "the shards' watches");

query('GRANT SELECT ON ships_tracks TO clerk; GRANT INSERT ON ships_reports TO clerk');
like(query(q{SET ROLE clerk; SELECT num_fixes(archive_track('ships', 500))}), qr/^1$/, 'a reader needs no user mapping');
fails(q{SET ROLE clerk; SELECT forget_id('ships', 1)}, qr/42501/, 'nor gets more than it was granted');
$shards[0]->safe_psql('postgres', 'CREATE ROLE stranger');
like(($shards[0]->psql('postgres', q{SET ROLE stranger; INSERT INTO archive_calls VALUES ('public.ships', 'forget_id', '1')}))[2],
	qr/permission denied for archive/, "a shard takes calls with the caller's rights");

query('GRANT SELECT ON ships_archive, ships_reports TO clerk');
like(load('--archive', 'ships', file('ships.csv', "id,time,lat,lon,sog\n" . join '', map { "90$_,2026-01-05 08:00,1,2,3\n" } 0 .. 9)),
	qr/^status 0\n.*Added 10 reports/s, 'the loader');
is(query('SELECT sum(sog) FROM ships_latest WHERE id >= 900'), 30, 'feeds the shards');

foreach my $kind ([ 'text', q{'é''' || id} ], [ 'uuid', 'md5(id::text)::uuid' ], [ 'smallint', 'id' ])
{
	my ($type, $id) = @$kind;

	create_both("Of $type", "'$type'");
	both(qq{INSERT INTO public."Of ${type}_reports" SELECT $id, at, location FROM raw WHERE id < 12 AND portion = 1;
		SELECT forget_id('public.Of $type', $id) FROM (VALUES (3)) v (id);
		DELETE FROM public."Of ${type}_reports" WHERE extract(minute FROM at) = 30});
	same_content("ids of $type", "Of $type");
}

create_both('slots', q{srid => 4326, on_error => 'skip', time_slot => '1 hour', partitions => 3});
both(q{INSERT INTO public.slots_reports SELECT id, at, location FROM raw WHERE id BETWEEN 50 AND 80;
	SELECT forget_before('public.slots', '2026-01-05 00:30Z')});
same_content('shards that are partitioned by time', 'slots');
same('and a window on them', "SELECT DISTINCT id FROM public.slots_tracks WHERE track && (SELECT $past) ORDER BY 1");

SKIP:
{
	skip 'PostGIS is not installed', 1 unless has_extension($main, 'postgis');
	$_->safe_psql('postgres', 'CREATE EXTENSION postgis') foreach $main, @shards;
	create_both('places', q{srid => 4326, location_type => 'geography'});
	both(q{INSERT INTO public.places_reports SELECT id, at, location::geometry FROM raw WHERE id < 12 AND portion = 1 AND location[1] < 90});
	same_content('locations of geography', 'places');
}

# The coordinator holds no reports, so it can be made again.
my $before = query('SELECT count(*) FROM ships_reports');
query(q{SELECT drop_archive('ships')});
is(query(q{SELECT count(*) FROM pg_class WHERE relname ~ '^ships' AND relnamespace = 'public'::regnamespace}), 0, 'drop_archive');
create_server('again', $shards[0]);
create_server('plain', $shards[0], '');
$shards[$_]->safe_psql('postgres', "SELECT create_archive('uneven', srid => 4326 * ($_ % 2)), create_archive('mixed', '" . ('int', 'text')[ $_ % 2 ] . "')")
  foreach 0 .. 1;
foreach my $case (
	[ q{'ships', '{s1,s0,s2}'}, qr/55000: shard 0 .* belongs on another/ ],
	[ q{'ships', '{s0,again}'}, qr/55000: shards 0 and 1 .* are the same database/ ],
	[ q{'ships', '{plain}'}, qr/55000: .* option "extensions"/ ],
	[ q{'ships', '{nowhere}'}, qr/42704: server "nowhere" does not exist/ ],
	[ q{'ships', '{}'}, qr/22023: the number of servers/ ],
	[ q{'ships', '{s0,NULL}'}, qr/22004/ ],
	[ q{'ships', '{{s0},{s1}}'}, qr/ERROR:  2202/ ],
	[ q{NULL, '{s0}'}, qr/22004/ ],
	[ q{'pg_temp.ships', '{s0}'}, qr/cannot be temporary/ ],
	[ q{'one.ships', '{s0}'}, qr/already exists/ ],
	[ q{'absent', '{s0}'}, qr/42P01: server "s0" has no archive "absent"/ ],
	[ q{'uneven', '{s0,s1}'}, qr/other settings on server "s1".*"srid"/s ],
	[ q{'mixed', '{s0,s1}'}, qr/different type for column "id"/ ])
{
	fails("SELECT create_sharded_archive($case->[0])", $case->[1], "refuses $case->[0]");
}
query('GRANT CREATE ON SCHEMA public TO clerk');
fails(q{SET ROLE clerk; SELECT create_sharded_archive('ships', '{s0,s1,s2}')},
	qr/42501: permission denied for foreign server s0/, 'refuses a user who may not use the servers');
query(q{SELECT create_sharded_archive('ships', '{s0,s1,s2}')});
is(query('SELECT count(*) FROM ships_reports'), $before, 'the shards have kept everything');

$main->command_ok([ 'pg_dump', '--exclude-schema=one', '--exclude-table=raw', '--file', "$folder/dump", 'postgres' ], 'the coordinator is dumped');
query('CREATE DATABASE restored');
is($main->safe_psql('restored', "\\o $folder/ignored\n\\i $folder/dump\n\\o\nSELECT reports FROM public.archive_stats('public.ships')"),
	$before, 'and restored');

my $near = query('SELECT min(id) FROM ships_latest_0');
my $late = q{INSERT INTO ships_reports SELECT id, '2026-01-05 00:50:30Z', '(0,0)' FROM generate_series(41, 60) id};
$shards[2]->stop;
fails('SELECT count(*) FROM ships_tracks', qr/could not connect to server "s2"/, 'no answer without a shard');
fails($late, qr/could not connect to server "s2"/, 'and no reports');
is(query(qq{INSERT INTO ships_reports VALUES ($near, '2026-01-05 12:00Z', '(0,0)'); SELECT upper(lifetime(archive_track('ships', $near)))}),
	'2026-01-05 12:00:00+00', 'but for the objects of the others');
$shards[2]->start;
is(query('SELECT count(*) FROM ships_reports'), $before + 1, 'the failed statement has left nothing');

$session = $main->background_psql('postgres', on_error_stop => 0);
$session->query_safe("BEGIN; $late");
$shards[1]->restart;
$session->query('COMMIT');
like($session->{stderr}, qr/ERROR/, 'a commit fails if a shard was lost');
$session->quit;
query($late) foreach 1 .. 2;
is(query('SELECT count(*) FROM ships_reports'), $before + 21, 'whatever it left, its reports can be sent again');

done_testing();
