-- An mvrtree gives exactly a plain scan's answers, for every shape of window, on the plane and on
-- the sphere, whatever its options, and whether its rows are in one run, many, or the intake.
\i sql/include/random_data.sql
\i sql/include/index_agreement.sql
SELECT setseed(0.21);

CREATE TABLE things (id serial, key trajectory) WITH (autovacuum_enabled = off);

CREATE PROCEDURE add_rows(site text, rectangles boolean, count int) LANGUAGE sql AS $$
	INSERT INTO things (key)
	SELECT track FROM random_data.tracks(site, count, rectangles, 25) UNION ALL
	SELECT track FROM random_data.tracks(site, 2, rectangles, 600) UNION ALL
	SELECT track FROM random_data.tracks(site, 1, rectangles, 5), generate_series(1, 40) UNION ALL
	SELECT NULL FROM generate_series(1, 3)
$$;

-- A third of the rows are built, a third merged or dead, and a third freshly inserted.
CREATE FUNCTION trial(site text, rectangles boolean, options text, vectors text,
					  OUT disagreements bigint, OUT exercised boolean) LANGUAGE plpgsql AS $$
BEGIN
	PERFORM set_config('spatiotemporal.vector_instructions', vectors, true);
	TRUNCATE things, agreement.windows;
	INSERT INTO agreement.windows SELECT id, w FROM random_data.windows(site, 27);
	CALL add_rows(site, rectangles, 60);
	EXECUTE format('CREATE INDEX things_index ON things USING mvrtree (key) WITH (intake_size = 8, %s)',
				   options);
	CALL add_rows(site, rectangles, 60);
	UPDATE things SET key = clip(key, tstzrange(NULL, '2026-01-05 08:30Z')) WHERE id % 7 = 0;
	CALL add_rows(site, false, 30);
	SELECT * INTO disagreements, exercised FROM agreement.compare('things');
	PERFORM mvrtree_check('things_index');
	DROP INDEX things_index;
END $$;

SELECT site, rectangles, options, vectors, t.*
FROM (VALUES
	('plane', false, 'tiles = 0', 'avx512'),
	('plane', false, 'tiles = 1, boxes_per_row = 100', 'portable'),
	('plane', true, 'tiles = 40, boxes_per_row = 4', 'avx2'),
	('plane', false, 'clustered = off, boxes_per_row = 1', 'avx512'),
	('projected', false, 'split = optimal, assign = optimal', 'avx2'),
	('projected', true, 'clustered = off, assign = greedy', 'portable'),
	('harbour', false, 'boxes_per_row = 8', 'avx512'),
	('antimeridian', false, 'tiles = 3, boxes_per_row = 8', 'avx2'),
	('antimeridian', true, 'tiles = 0', 'avx512'),
	('pole', false, 'boxes_per_row = 8', 'portable'),
	('globe', false, 'clustered = off, boxes_per_row = 8', 'avx512')
) v(site, rectangles, options, vectors), trial(site, rectangles, options, vectors) t;

-- A tall tree with many eras: traffic that swells to thousands at once, dies out, and returns.
TRUNCATE things, agreement.windows;
INSERT INTO things (key)
SELECT trajectory(ARRAY[p, p + point(3, 4)], ARRAY[t, t + interval '10 min' * random() + '1 s'])
FROM (SELECT point(200 * random() - 100, 200 * random() - 100),
			 timestamptz '2026-01-05 08:00Z' + interval '35 min' * (n % 2)
			 + interval '1 s' * floor(300 * (random() + random() + random()))
	  FROM generate_series(1, 6000) n) starts(p, t);
INSERT INTO agreement.windows SELECT id, w FROM random_data.windows('plane', 18);
CREATE INDEX things_index ON things USING mvrtree (key) WITH (tiles = 1);
SELECT height >= 3 AS tall, eras > 4 AS several_eras, leaf_entries > boxes AS version_splits
FROM mvrtree_stats('things_index');
SELECT mvrtree_check('things_index');
SELECT * FROM agreement.compare('things');

-- Extremes of time and place in one run, which make its ticks and float4 boxes coarse.
INSERT INTO things (key) VALUES
	('[POINT(-1e100 0)@4713-01-01 00:00:00+00 BC, POINT(1e100 1)@294276-01-01 00:00:00+00]'),
	('POINT(1e-300 -1e60)@1901-01-01 00:00:00+00'),
	('POINT(1e39 1e39)@2026-01-05 08:30:00+00');
REINDEX INDEX things_index;
SELECT mvrtree_check('things_index');
SELECT * FROM agreement.compare('things');

-- An empty table, and one of NULLs alone.
TRUNCATE things;
SELECT disagreements FROM agreement.compare('things');
INSERT INTO things (key) SELECT NULL FROM generate_series(1, 3000);
SELECT disagreements FROM agreement.compare('things');
SELECT mvrtree_check('things_index');

DROP TABLE things;
DROP ROUTINE trial, add_rows;
CALL agreement.remove();
CALL random_data.remove();
