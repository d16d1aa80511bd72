# Scenes and events on an hour of real ship reports from New York harbour.
use strict;
use warnings;
use Test::More;
use TestNode;

my $file = ($ENV{SPATIOTEMPORAL_DATA} // '') . '/ais-nyharbor/NYHarbor_2020_06_30_first_hour.csv';
plan skip_all => 'SPATIOTEMPORAL_DATA does not hold ais-nyharbor' unless -f $file;

my $node = start_node('scenes_ships');
sub query { return $node->safe_psql('postgres', shift); }

query(qq{
	CREATE TABLE ships AS
	SELECT id::bigint, trajectory_agg(location, at, 4326) AS track
	FROM read_fixes(pg_read_binary_file('$file')) GROUP BY id});

is( query(q{
	SELECT count(*) > 100, count(*) FILTER (WHERE NOT isempty(
		speeding(track, 0) + u_turns(track, '1 h') + wrong_way(track, '{}')))
	FROM ships
	WHERE 111195 * sqrt(height(box(track)) ^ 2 + (0.76 * width(box(track))) ^ 2) < 15}),
	't|0', 'ships that stay within 15 m raise no events');

is( query(q{
	SELECT count(*) > 50, bool_and(NOT isempty(wrong_way(track, '{}')))
	FROM ships WHERE 111195 * height(box(track)) > 500}),
	't|t', 'ships that travel are seen to move');

is( query(q{
	SELECT count(*) > 20, bool_and((closest_approach(clip(a.track, m), clip(b.track, m))).distance
								   <= 300 + 2 * (estimate_jitter(a.track) + estimate_jitter(b.track))),
		   bool_and(meetings(b.track, a.track, 300) && m)
	FROM ships a JOIN ships b ON a.id < b.id, unnest(meetings(a.track, b.track, 300)) m}),
	't|t|t', 'ships that meet are near, and each meets the other');

is( query(q{
	WITH bay AS (SELECT stwindow(box '(-74.1,40.6),(-74,40.7)') AS area),
	seen AS (
		SELECT unnest(objects) AS id, during
		FROM appearance_intervals('TABLE ships', '(-74.1,40.6),(-74,40.7)', jitter => 0)),
	ours AS (SELECT id, range_agg(during) AS times FROM seen GROUP BY id)
	SELECT count(*) > 50, max(coalesce(extract(epoch FROM upper(off) - lower(off)), 0)) < 1e-5
	FROM bay, ships LEFT JOIN ours USING (id), coalesce(times, '{}') a, when_inside(track, area) b
		 LEFT JOIN LATERAL unnest((a - b) + (b - a)) off ON true}),
	't|t', 'ships are in view while when_inside has them in the frame');

done_testing();
