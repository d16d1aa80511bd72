# The count scan sees what its snapshot sees, whatever happens to the table and the index meanwhile.
# The window holds cars 1 to 1000, each with a load of 1. FILTER makes a plain scan of `plain`.

setup
{
  CREATE TABLE cars (id int, course motion, load int) WITH (autovacuum_enabled = off);
  CREATE FUNCTION car(id int) RETURNS motion IMMUTABLE
  RETURN motion(point(id, 0), point(1, 0), timestamptz '2026-01-05 08:00Z');
  CREATE FUNCTION up_to(id int) RETURNS stwindow IMMUTABLE
  RETURN stwindow(box(point(0, -1), point(id, 1)), timestamptz '2026-01-05 08:00Z');
  INSERT INTO cars SELECT i, car(i), 1 FROM generate_series(1, 2000) i;
  CREATE INDEX cars_course ON cars USING pratree (course) INCLUDE (load);
  CREATE VIEW counts AS
  SELECT * FROM (SELECT count(*) AS counted FROM cars WHERE course && up_to(1000)) a,
                (SELECT sum(load) AS summed FROM cars WHERE course && up_to(1000)) b,
                (SELECT count(*) FILTER (WHERE course && up_to(1000)) AS plain FROM cars) c;
  CREATE FUNCTION count_scans(query text) RETURNS int LANGUAGE plpgsql AS $$
  DECLARE
    plan text;
  BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
    RETURN regexp_count(plan, 'PratreeCount');
  END $$;
}
setup { VACUUM cars; }
teardown { DROP TABLE cars CASCADE; DROP FUNCTION car, up_to, count_scans; }

session reader
step explain { SELECT count_scans('TABLE counts'); }
step snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE counts; }
step count { TABLE counts; }

# One scan that is run again for each row, and keeps its copy of the visibility map in between.
step open
{
  BEGIN;
  DECLARE again CURSOR FOR
  SELECT (SELECT count(*) FROM cars WHERE course && up_to(n)) AS counted,
         (SELECT sum(load) FROM cars WHERE course && up_to(n)) AS summed
  FROM unnest(ARRAY[1000, 1000, 1000, 1000]) n;
}
step fetch { FETCH again; }
step finish { COMMIT; }

session writer
step begin { BEGIN; }
step insert { INSERT INTO cars SELECT -i, car(i), 1 FROM generate_series(1, 30) i; }
step delete { DELETE FROM cars WHERE id BETWEEN 1 AND 200; }
step move_out { UPDATE cars SET course = car(5000) WHERE id BETWEEN 301 AND 304; }
step commit { COMMIT; }
step rollback { ROLLBACK; }

session cleaner
step vacuum { VACUUM cars; }
step vacuum_heap { VACUUM (INDEX_CLEANUP off) cars; }
step compact { SELECT FROM pratree_compact('cars_course'); }
step check { SELECT FROM pratree_check('cars_course'); }

# Uncommitted changes, even once they are in a run: 1000, and 1000 - 200 - 4 + 30 = 826 after commit.
permutation explain begin insert delete move_out count vacuum compact count commit count vacuum count

# Rolled-back changes, before and after the heap and then the index are rid of them: always 1000.
permutation begin insert delete compact rollback count vacuum_heap count vacuum count check

# An old snapshot keeps its 1000.
permutation snapshot insert delete move_out count vacuum compact count finish count

# The copy says "all visible" while rows come, enter the runs and are vacuumed away: always 1000.
permutation open fetch begin insert delete rollback fetch compact fetch vacuum fetch finish

# The scan's run has 200 dead rows. It is merged away, VACUUM cleans only its successor and marks
# their pages all-visible, and new rows take their places: always 800, and 830 afterwards.
permutation delete open fetch compact vacuum fetch insert fetch compact vacuum fetch finish count
