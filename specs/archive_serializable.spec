# Each of two transactions finds a place empty and moves an object there. Both updates are HOT, so
# no index of the objects is written, and still one transaction must fail.

setup
{
	SET spatiotemporal.notice_mistakes = off;
	SELECT create_archive('cabs'), pack_archive('cabs');
}
setup
{
	INSERT INTO cabs_reports SELECT id, to_timestamp(n * 60), point(id * 10 + n % 2 * 5, n % 3)
	FROM generate_series(1, 200) id, generate_series(1, 20) n;
	CREATE VIEW at_first AS SELECT count(*) FROM cabs_tracks WHERE track && stwindow(point(12, 1), to_timestamp(1260));
	CREATE VIEW at_last AS SELECT count(*) FROM cabs_tracks WHERE track && stwindow(point(2002, 1), to_timestamp(1260));
}

teardown { DROP VIEW at_first, at_last; SELECT drop_archive('cabs'); }

session a
setup { SET spatiotemporal.notice_mistakes = off; SET enable_seqscan = off; BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_read { TABLE at_last; }
step a_write { INSERT INTO cabs_reports VALUES (1, to_timestamp(1260), '(12,1)'); }
step a_is_hot { SELECT pg_stat_get_xact_tuples_hot_updated('cabs_objects'::regclass) > 0 AS hot; }
step a_commit { COMMIT; }

session b
setup { SET spatiotemporal.notice_mistakes = off; SET enable_seqscan = off; BEGIN ISOLATION LEVEL SERIALIZABLE; }
step b_read { TABLE at_first; }
step b_write { INSERT INTO cabs_reports VALUES (200, to_timestamp(1260), '(2002,1)'); }
step b_commit { COMMIT; }

permutation a_read b_read a_write a_is_hot b_write a_commit b_commit
permutation a_write b_write a_read b_read a_commit b_commit
