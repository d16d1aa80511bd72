# Finds noisy, turned parts of real street maps in the whole maps.
use strict;
use warnings;
use Test::More;
use TestNode;

my $data = $ENV{SPATIOTEMPORAL_DATA} // '';
plan skip_all => 'SPATIOTEMPORAL_DATA does not hold the street maps'
  unless -d "$data/road-oldenburg" && -d "$data/fleet-chicago";

my $node = start_node('road_matching');
for my $map (
	[ 'Oldenburg', 'road-oldenburg/OL.cnode.txt', 'road-oldenburg/OL.cedge.txt', ' ' ],
	[ 'Chicago', 'fleet-chicago/chicago_vertices_osm.txt', 'fleet-chicago/chicago_edges_osm.txt', ',' ])
{
	my ($name, $nodes, $edges, $delimiter) = @$map;
	my ($pairs, $right, $true) = split /\|/, $node->safe_psql(
		'postgres', qq{
		CREATE TEMP TABLE nodes (id int, x float8, y float8);
		CREATE TEMP TABLE edges (id int, a int, b int, rest float8);
		COPY nodes FROM '$data/$nodes' (FORMAT csv, DELIMITER '$delimiter');
		COPY edges FROM '$data/$edges' (FORMAT csv, DELIMITER '$delimiter');
		SET seed = 0.9;
		CREATE TEMP TABLE places AS
		SELECT id, point(x, y) AS known, point(0.3 * turned[0], -0.7 * turned[1]) AS pixel,
			   percent_rank() OVER (ORDER BY x) < 0.5 AND percent_rank() OVER (ORDER BY y) < 0.5 AS traced
		FROM nodes, LATERAL (SELECT point(x + 4 * random(), y + 4 * random()) * point(0.6, 0.8) OFFSET 0) _ (turned);
		CREATE TEMP TABLE roads AS
		SELECT e.id, e.a, e.b, lseg(a.known, b.known) AS known, lseg(a.pixel, b.pixel) AS pixels,
			   a.traced AND b.traced AND random() > 0.1 AS traced
		FROM edges e JOIN places a ON a.id = e.a JOIN places b ON b.id = e.b;
		WITH truth AS (
			SELECT pixel::text || known FROM places WHERE id IN (
				SELECT node FROM roads, LATERAL (VALUES (a, b), (b, a)) _ (node, other)
				WHERE traced GROUP BY node HAVING count(DISTINCT other) > 2))
		SELECT count(*), count(*) FILTER (WHERE unknown::text || known IN (TABLE truth)), (SELECT count(*) FROM truth)
		FROM matched_junctions('SELECT id, pixels AS path FROM roads WHERE traced',
							   'SELECT id, known AS path FROM roads', 5)});

	cmp_ok($true, '>', 200, "$name: the part has some hundred junctions");
	cmp_ok($right, '>=', 0.97 * $pairs, "$name: precision");
	cmp_ok($right, '>=', 0.97 * $true, "$name: recall");
}

done_testing();
