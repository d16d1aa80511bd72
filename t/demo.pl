# The demo's questions and map, on tracks that cross the antimeridian and have markup in their ids.
use strict;
use warnings;
use IPC::Run 'run';
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

my $node = start_node('demo', conf => 'jit = off');
my $map = PostgreSQL::Test::Utils::tempdir . '/map.svg';
$node->safe_psql('postgres', q{
	CREATE TABLE tracks AS
	SELECT '<b>&"' || chr(1) || ship AS id,
	       trajectory_agg(point((3590 + step) % 3600 / 10.0 - 180, ship / 100.0),
	                      timestamptz '2024-01-15' + step * interval '1 minute', 4326) AS track
	FROM generate_series(1, 5) AS ship, generate_series(0, 20) AS step GROUP BY ship});

my $output;
local @ENV{qw(PGHOST PGPORT PGDATABASE)} = ($node->host, $node->port, 'postgres');
ok(run([ 'python3', '-B', 'demo/tour.py', 'a <file>', $map ], '>&', \$output), 'runs') or diag $output;
is(scalar(() = $output =~ /^    [1-9]\d* found.*\n.* ms with it$/mg), 5,
	'five questions have answers, from an index');

my $text;
run [ 'python3', '-c', <<'END', $map ], '>&', \$text;
import sys, xml.etree.ElementTree as tree
for element in tree.parse(sys.argv[1]).iter():
    print(element.tag.split("}")[1], element.get("class"), element.text)
END
like($text, qr/^text title a <file>$/m, 'the title stays text');
like($text, qr/^title None <b>&" 1$/m, 'an id stays text');
like($text, qr/^$_ /m, "the map has a $_") for 'rect window', 'rect box', 'path hit', 'path inside';

done_testing();
