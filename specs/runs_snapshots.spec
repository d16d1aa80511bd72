# Old snapshots and open cursors across merges, VACUUM and the reuse of row ids and pages.
# Row n is at x = n. Each line of answers must repeat the plain scan's count and sum.

setup
{
	CREATE TABLE things (n int, track trajectory, course motion) WITH (autovacuum_enabled = off);
	CREATE INDEX past ON things USING mvrtree (track) WITH (intake_size = 8);
	CREATE INDEX future ON things USING pratree (course) WITH (intake_size = 8);
	CREATE PROCEDURE add(first int, last int) LANGUAGE sql AS $$
		INSERT INTO things
		SELECT n, trajectory(ARRAY[point(n, 0)], ARRAY[timestamptz '2026-01-05']), motion(point(n, 0), '(0,0)', '2026-01-05')
		FROM generate_series(first, last) n $$;
	CREATE FUNCTION low() RETURNS stwindow IMMUTABLE
	RETURN stwindow(box '(1,0),(1000,0)', timestamptz '2026-01-05');
	CREATE FUNCTION origin() RETURNS stwindow IMMUTABLE
	RETURN stwindow(point '(0,0)', timestamptz '2026-01-05');
	CREATE VIEW answers AS
	SELECT (SELECT (count(*), sum(n))::text FROM things WHERE (track && low()) IS TRUE) AS plain,
		   (SELECT (count(*), sum(n))::text FROM things WHERE track && low()) AS past,
		   (SELECT (count(*), sum(n))::text FROM things WHERE course && low()) AS future,
		   (SELECT count(*) FROM things WHERE course && low()) AS counted;
	CREATE FUNCTION drain(c refcursor, OUT count int, OUT lowest int, OUT highest int, OUT ascending boolean)
	LANGUAGE plpgsql AS $$
	DECLARE n int;
	BEGIN
		count := 0; ascending := true;
		LOOP
			FETCH c INTO n;
			EXIT WHEN NOT FOUND;
			ascending := ascending AND n > coalesce(highest, 0);
			count := count + 1; lowest := least(lowest, n); highest := greatest(highest, n);
		END LOOP;
	END $$;
	CALL add(1, 2000);
}

teardown
{
	DROP TABLE things CASCADE;
	DROP ROUTINE add, low, origin, drain;
}

session reader
setup { SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_sort = off; }
step begin { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step ask { SELECT * FROM answers; }
step open
{
	DECLARE a CURSOR FOR SELECT n FROM things WHERE track && low();
	DECLARE b CURSOR FOR SELECT n FROM things ORDER BY track <-> origin();
	DECLARE c CURSOR FOR SELECT n FROM things ORDER BY course <-> origin();
	MOVE 10 IN a; MOVE 10 IN b; MOVE 10 IN c;
}
step drain { SELECT c, d.* FROM unnest(ARRAY['a', 'b', 'c']::refcursor[]) c, drain(c) d; }
step commit { COMMIT; }
step check { SELECT mvrtree_check('past'), pratree_check('future'); }

session writer
step delete_half { DELETE FROM things WHERE n > 500 AND n <= 1500; }
step delete_all { DELETE FROM things; }
step vacuum { VACUUM (INDEX_CLEANUP on, TRUNCATE off) things; }
step refill_far { CALL add(5001, 7000); }
step refill_near { CALL add(901, 1100); }
step compact { SELECT mvrtree_compact('past'), pratree_compact('future'); }
step runs { SELECT m.live_rows, m.runs, p.live_rows, p.runs FROM mvrtree_stats('past') m, pratree_stats('future') p; }

session slow
step slow_insert { BEGIN; CALL add(1, 300); }
step slow_commit { COMMIT; }
step slow_rollback { ROLLBACK; }

# The cursors start with dead rows in the index, whose ids are then given to other rows.
# They have 490 and 990 rows left.
permutation delete_half begin open vacuum refill_far compact compact drain ask commit check

# A long transaction keeps seeing its 1000 rows.
permutation begin ask delete_all vacuum refill_near compact vacuum ask commit ask check

# Everything deleted leaves no run; reused row ids are not found where their old rows were.
permutation delete_all vacuum runs refill_far ask refill_near ask check

# Rows that are merged before their transaction ends.
permutation slow_insert refill_far vacuum compact ask slow_commit ask check
permutation slow_insert refill_far compact slow_rollback vacuum refill_far ask check
