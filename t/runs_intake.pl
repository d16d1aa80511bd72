# The intake with rows that are larger than a page, and with more writers than the metapage has
# room for parts.
use strict;
use warnings;
use IndexLoad;
use IPC::Run;
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode;

my $node = start_node('main', conf => "max_connections = 140\nautovacuum = off");
$node->safe_psql(
	'postgres', q{
	CREATE FUNCTION wander(fixes int, start timestamptz) RETURNS trajectory IMMUTABLE
	RETURN (SELECT trajectory_agg(point(sin(n) / 1e4, cos(n) / 1e4), start + n * interval '1 s', 4326)
			FROM generate_series(1, fixes) n);
	CREATE TABLE long (id int, track trajectory) WITH (vacuum_truncate = off);
	CREATE INDEX long_past ON long USING mvrtree (track) WITH (intake_size = 1024);
	INSERT INTO long VALUES (1, wander(100, '2026-01-05')), (2, wander(5000, '2025-01-05'))});

# Every part of this ring is about as near to row 1, which keeps a scan busy with that row. Meanwhile
# the intake is merged away, and row 3 is given the pages that held the end of row 2.
my $ring = $node->safe_psql(
	'postgres', q{
	SELECT format('LINESTRING(%s) DURING [2026-01-05,)', string_agg(sin(n) || ' ' || cos(n), ','))
	FROM generate_series(0, 6.28, 0.01) n});
my $writer = $node->background_psql('postgres');
my ($found, $errors) = ('', '');
my $reader = IPC::Run::start(
	[
		'psql', '-XAtq', '-d', $node->connstr('postgres'),
		'-c', 'SET enable_seqscan = off',
		'-c', "SELECT id FROM long ORDER BY track <-> '$ring'::stwindow"
	],
	'<', \undef, '>', \$found, '2>', \$errors);
$writer->query_safe(
	q{DO $$ BEGIN
		FOR attempt IN 1..5000 LOOP
			EXIT WHEN EXISTS (SELECT FROM pg_locks WHERE relation = 'long_past'::regclass);
			PERFORM pg_sleep(0.002);
		END LOOP;
		PERFORM pg_sleep(0.05);
	END $$;
	SELECT mvrtree_compact('long_past');
	INSERT INTO long VALUES (3, wander(1500, '2025-01-05'))});
$reader->finish;
is($errors . $found, "1\n2\n", 'a scan survives the reuse of pages in the middle of a row');
$writer->quit;

log_is_clean($node, 'the server logged no error');
done_testing();
