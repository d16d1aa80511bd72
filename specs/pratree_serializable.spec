# Two transactions each count the cars in a zone and then change that count. No order of the two
# explains both having counted 1000, so one must fail, although neither has read a heap page.

setup
{
  CREATE TABLE cars (id int, course motion, load int) WITH (autovacuum_enabled = off);
  CREATE FUNCTION car(id int) RETURNS motion IMMUTABLE
  RETURN motion(point(id, 0), point(1, 0), timestamptz '2026-01-05 08:00Z');
  CREATE FUNCTION up_to(id int) RETURNS stwindow IMMUTABLE
  RETURN stwindow(box(point(0, -1), point(id, 1)), timestamptz '2026-01-05 08:00Z');
  INSERT INTO cars SELECT i, car(i), 1 FROM generate_series(1, 2000) i;
  CREATE INDEX cars_course ON cars USING pratree (course) INCLUDE (load);
}
setup { VACUUM cars; }
teardown { DROP TABLE cars; DROP FUNCTION car, up_to; }

session a
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_count { SELECT count(*) FROM cars WHERE course && up_to(1000); }
step a_insert { INSERT INTO cars VALUES (-1, car(1), 1); }
step a_delete { DELETE FROM cars WHERE ctid = '(0,1)'; }
step a_commit { COMMIT; }

session b
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step b_count { SELECT count(*) FROM cars WHERE course && up_to(1000); }
step b_insert { INSERT INTO cars VALUES (-2, car(2), 1); }
step b_delete { DELETE FROM cars WHERE ctid = '(5,1)'; }
step b_commit { COMMIT; }

permutation a_count b_count a_insert b_insert a_commit b_commit
permutation a_count b_count a_delete b_delete a_commit b_commit

# The same when a write comes before the other's count.
permutation a_count a_insert b_count b_insert a_commit b_commit
permutation a_count a_delete b_count b_delete a_commit b_commit

# One after the other, both succeed.
permutation a_count a_insert a_commit b_count b_insert b_commit
