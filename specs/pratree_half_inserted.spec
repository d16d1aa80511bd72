# A count that runs while another transaction's row is in the table but not yet in the pratree
# cannot find that row. The two must conflict all the same, as they do with a plain scan.
#
# The row waits at an older index, whose expression takes a lock.

setup
{
  CREATE TABLE cars (id int, course motion) WITH (autovacuum_enabled = off);
  CREATE FUNCTION car(id int) RETURNS motion IMMUTABLE
  RETURN motion(point(id, 0), point(1, 0), timestamptz '2026-01-05 08:00Z');
  CREATE FUNCTION up_to(id int) RETURNS stwindow IMMUTABLE
  RETURN stwindow(box(point(0, -1), point(id, 1)), timestamptz '2026-01-05 08:00Z');
  CREATE FUNCTION gate(id int) RETURNS int IMMUTABLE LANGUAGE plpgsql AS
  'BEGIN IF id = -1 THEN PERFORM pg_advisory_xact_lock(1); END IF; RETURN id; END';
  INSERT INTO cars SELECT i, car(i) FROM generate_series(1, 2000) i;
  CREATE INDEX cars_gate ON cars (gate(id));
  CREATE INDEX cars_course ON cars USING pratree (course);
}
setup { VACUUM cars; }
teardown { DROP TABLE cars; DROP FUNCTION car, up_to, gate; }

session a
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_count { SELECT count(*) FROM cars WHERE course && up_to(1000); }
step a_insert { INSERT INTO cars VALUES (-1, car(1)); }
step a_commit { COMMIT; }

session b
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step b_close { DO 'BEGIN PERFORM pg_advisory_lock(1); END'; }
step b_count { SELECT count(*) FROM cars WHERE course && up_to(1000); }
step b_open { DO 'BEGIN PERFORM pg_advisory_unlock(1); END'; }
step b_insert { INSERT INTO cars VALUES (-2, car(2)); }
step b_commit { COMMIT; }

permutation b_close a_count a_insert b_count b_open b_insert a_commit b_commit
