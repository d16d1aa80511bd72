-- A small table is kept whole in its statistics, so that estimates are close to the true counts,
-- for every shape of window, for points and rectangles, in the plane and all over the sphere.
\i sql/include/random_data.sql
\pset format unaligned
SELECT setseed(0.75);

CREATE FUNCTION counts(site text, rectangles boolean)
RETURNS TABLE (kind text, shape text, estimate float8, truth bigint) LANGUAGE plpgsql AS $$
DECLARE
    w stwindow;
    plan jsonb;
BEGIN
    CREATE TEMP TABLE things AS SELECT track, last_motion(track) AS motion FROM random_data.tracks(site, 100, rectangles);
    ANALYZE things;
    FOR shape, w IN SELECT v.shape, v.w FROM random_data.windows(site, 45) v LOOP
        -- A motion on the sphere would go round too often in all time.
        FOREACH kind IN ARRAY CASE WHEN site IN ('plane', 'projected') OR w::text ~ 'DURING .[^,]+,[^)]'
                                   THEN '{track,motion}'::text[] ELSE '{track}' END LOOP
            EXECUTE format('EXPLAIN (FORMAT JSON) SELECT FROM things WHERE %I && %L::stwindow', kind, w) INTO plan;
            EXECUTE format('SELECT count(*) FROM things WHERE %I && $1', kind) INTO truth USING w;
            estimate := plan -> 0 -> 'Plan' -> 'Plan Rows';
            RETURN NEXT;
        END LOOP;
    END LOOP;
    DROP TABLE things;
END $$;

SELECT kind, shape, sum(truth) > 20 AS exercised,
       sum(abs(estimate - greatest(truth, 1))) / sum(greatest(truth, 1)) < 0.1 AS close
FROM random_data.sites, unnest('{f,t}'::boolean[]) rectangles, counts(name, rectangles)
GROUP BY 1, 2 ORDER BY 1, 2;

DROP FUNCTION counts;
CALL random_data.remove();
