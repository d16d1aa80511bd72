-- The method of Gidofalvi and Pedersen (their Figure 6), step by step, in PL/pgSQL. The filtered
-- database is an indexed table. The projections are arrays, which spares them the planning, the
-- catalog work and the dead rows that a table for each would cost.
CREATE TYPE entry AS (object_id int, trip_id int, item bigint);
CREATE TYPE item_count AS (item bigint, support bigint);
CREATE TEMPORARY TABLE filtered OF entry;
CREATE TEMPORARY TABLE discovered (items bigint[], objects bigint[], trips bigint[]);

-- Mines one projection. Returns the supports in it, by which the caller deletes items (step 5).
-- The planner cannot know how long an array is, so it is kept from nested loops.
CREATE FUNCTION find_lsp(projection entry[], min_length int, min_support int, min_objects int)
RETURNS item_count[] LANGUAGE plpgsql
SET enable_nestloop = off SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    frequent item_count[];
    counts item_count[];
    inner_counts item_count[];
    candidate item_count;
    most bigint;
    pattern bigint[];
    deleted bigint[] := '{}';
BEGIN
    -- Steps 1 and 2, with the paper's shortcut.
    frequent := ARRAY(SELECT (item, count(*))::item_count FROM unnest(projection) GROUP BY item
                      HAVING count(*) >= min_support AND count(DISTINCT object_id) >= min_objects);
    IF cardinality(frequent) < min_length THEN
        RETURN frequent;
    END IF;
    projection := ARRAY(
        SELECT (object_id, trip_id, item)::entry
        FROM (SELECT *, count(*) OVER (PARTITION BY trip_id) AS length FROM unnest(projection)
              WHERE item IN (SELECT item FROM unnest(frequent))) AS measured
        WHERE length >= min_length);

    -- Step 4: the single most frequent closed itemset.
    counts := ARRAY(SELECT (item, count(*))::item_count FROM unnest(projection) GROUP BY item
                    HAVING count(*) >= min_support AND count(DISTINCT object_id) >= min_objects
                    ORDER BY count(*), item);
    IF cardinality(counts) < min_length THEN
        RETURN frequent;
    END IF;
    most := (counts[cardinality(counts)]).support;
    pattern := ARRAY(SELECT item FROM unnest(counts) WHERE support = most ORDER BY item);
    IF cardinality(pattern) >= min_length THEN
        INSERT INTO discovered
        SELECT pattern, array_agg(DISTINCT object_id), array_agg(trip_id ORDER BY trip_id)
        FROM unnest(projection) WHERE item = pattern[1];
    END IF;

    -- Steps 3 and 5, in ascending order of support.
    FOREACH candidate IN ARRAY counts LOOP
        EXIT WHEN candidate.support = most;
        CONTINUE WHEN candidate.item = ANY (deleted);
        inner_counts := find_lsp(
            ARRAY(SELECT e FROM unnest(projection) AS e
                  WHERE trip_id IN (SELECT trip_id FROM unnest(projection) WHERE item = candidate.item)
                    AND item NOT IN (SELECT unnest(deleted))),
            min_length, min_support, min_objects);
        deleted := deleted || ARRAY(SELECT item FROM (SELECT * FROM unnest(counts) INTERSECT
                                                      SELECT * FROM unnest(inner_counts)) AS same);
    END LOOP;
    RETURN frequent;
END $$;

CREATE FUNCTION mine_lsp(min_length int, min_support int, min_objects int)
RETURNS SETOF discovered LANGUAGE plpgsql AS $$
DECLARE
    candidate bigint;
    projection entry[];
    inner_counts item_count[];
BEGIN
    TRUNCATE filtered, discovered;
    WITH frequent AS (
        SELECT * FROM items
        WHERE item IN (SELECT item FROM items GROUP BY item
                       HAVING count(*) >= min_support AND count(DISTINCT object_id) >= min_objects))
    INSERT INTO filtered SELECT * FROM frequent
    WHERE trip_id IN (SELECT trip_id FROM frequent GROUP BY trip_id HAVING count(*) >= min_length)
    ORDER BY trip_id;
    CREATE INDEX by_item ON filtered (item);
    CREATE INDEX by_trip ON filtered (trip_id);
    CREATE TEMPORARY TABLE supports AS
    SELECT item, count(*) AS support FROM filtered GROUP BY item
    HAVING count(*) >= min_support AND count(DISTINCT object_id) >= min_objects;
    CREATE INDEX ON supports (item);
    ANALYZE filtered, supports;

    FOR candidate IN SELECT item FROM supports ORDER BY support, item LOOP
        projection := ARRAY(SELECT (others.object_id, others.trip_id, others.item)::entry
                            FROM filtered AS others JOIN filtered AS own USING (trip_id)
                            WHERE own.item = candidate);
        CONTINUE WHEN cardinality(projection) = 0;
        inner_counts := find_lsp(projection, min_length, min_support, min_objects);
        DELETE FROM filtered
        WHERE item = ANY (ARRAY(
            SELECT item FROM unnest(inner_counts) AS projected
            WHERE support = (SELECT support FROM supports WHERE item = projected.item)));
    END LOOP;
    DROP TABLE supports;
    DROP INDEX by_item, by_trip;

    -- An itemset can look closed only because an item was deleted. A longer one has its trips.
    RETURN QUERY SELECT DISTINCT ON (trips) * FROM discovered ORDER BY trips, cardinality(items) DESC;
END $$;
