\set ECHO none
\i sql/include/refusal.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on

-- The paper's example: 7, 34 and 56, and back. Two extensions of one axis in a row are one slab.
SELECT grid_extend(grid_extend(grid_extend(grid_extend(grid_extend(grid_layout('{4,3,1}'::int[]),
	3, 1), 3, 1), 2, 1), 1, 2), 3, 1) AS paper \gset
SELECT :'paper', grid_shape(:'paper'::grid_layout);
SELECT address, grid_index(:'paper', address)
FROM (VALUES ('{2,1,0}'::int[]), ('{3,1,2}'), ('{4,2,2}')) _ (index), grid_address(:'paper', index) address;
SELECT grid_layout('{4,3,1}'), grid_layout(shape => '{5}');

-- Seeded growth with 1 to 16 axes. Every stage of it is kept.
SELECT FROM setseed(0.12);
CREATE TEMP TABLE stages AS
WITH RECURSIVE grown (run, stage, axis, layout) AS (
	SELECT run, 0, 1, grid_layout(ARRAY(SELECT 1 + (random() < 1.5 / rank)::int FROM generate_series(1, rank)))
	FROM unnest('{1,2,2,2,3,3,3,4,4,5,6,7,8,8,8,16}'::int[]) WITH ORDINALITY _ (rank, run)
	UNION ALL
	SELECT run, stage + 1, next, grid_extend(layout, next, 1 + (random() < 0.3)::int)
	FROM grown, LATERAL (SELECT 1 + floor(random() * cardinality(grid_shape(layout)))::int AS next) _
	WHERE stage < 30 AND (SELECT sum(ln(n)) FROM unnest(grid_shape(layout)) n) < ln(600))
SELECT * FROM grown;
CREATE TEMP TABLE cells AS
WITH RECURSIVE prefixes (run, stage, shape, index) AS (
	SELECT run, stage, grid_shape(layout), '{}'::int[] FROM stages
	UNION ALL
	SELECT run, stage, shape, index || i FROM prefixes, generate_series(0, shape[cardinality(index) + 1] - 1) i)
SELECT run, stage, axis, index, grid_address(layout, index) AS address,
	   grid_index(layout, grid_address(layout, index)) AS back
FROM prefixes JOIN stages USING (run, stage) WHERE cardinality(index) = cardinality(shape);

-- At every stage the addresses are exactly 0 to n - 1, and the inverse undoes the mapping.
SELECT bool_and(one_to_one), bool_and(inverse), count(*) > 150, sum(n) > 30000
FROM (SELECT count(*) AS n, bool_and(index = back) AS inverse,
			 (count(DISTINCT address), min(address), max(address)) = (count(*), 0, count(*) - 1) AS one_to_one
	  FROM cells GROUP BY run, stage) _;

-- No address ever changes, and each is the cell's place in line: by the stage that made it, then
-- along the extended axis, then in row-major order.
SELECT bool_and(addresses = 1), bool_and(address = place)
FROM (SELECT *, row_number() OVER (PARTITION BY run ORDER BY born, index[axis], index) - 1 AS place
	  FROM (SELECT run, index, min(stage) AS born, (array_agg(axis ORDER BY stage))[1] AS axis,
				   count(DISTINCT address) AS addresses, min(address) AS address
			FROM cells GROUP BY run, index) _) _;

-- Text reads back, and equality tells the stages apart.
SELECT bool_and(layout::text::grid_layout = layout) FROM stages;
SELECT count(*) FILTER (WHERE a.layout <> b.layout) = count(*) FROM stages a JOIN stages b ON a.run = b.run AND a.stage < b.stage;
SELECT DISTINCT layout FROM unnest(ARRAY['{6,3}', ' { 4, 3 } extend ( 1, 2 ) ']::grid_layout[]) layout;
SELECT grid_layout_send('{4,3} EXTEND(2,5)');

-- The most cells that there can be, 2^63 - 1, and the most slabs.
SELECT grid_address(layout, '{48,72,126,336,92736,649656}'), grid_index(layout, 9223372036854775806)
FROM grid_extend(grid_layout('{49,73,127,337,92737,1}'), 6, 649656) layout;
CREATE TEMP TABLE longest AS
SELECT ('{1,1} EXTEND(2,1)' || repeat(' EXTEND(1,1) EXTEND(2,1)', 49999))::grid_layout AS layout;
SELECT grid_shape(layout), grid_address(layout, '{49999,50000}'), layout::text::grid_layout = layout FROM longest;

SELECT call, pg_temp.refusal('SELECT ' || call) FROM unnest(ARRAY[
	$$grid_extend(layout, 1, 1) FROM longest$$,
	$$grid_layout('{}'::int[])$$,
	$$grid_layout('{3,0}')$$,
	$$grid_layout('{-1}')$$,
	$$grid_layout(ARRAY[3, NULL])$$,
	$$grid_layout('{{1,2},{3,4}}'::int[])$$,
	$$grid_layout(array_fill(1, '{17}'))$$,
	$$grid_layout(array_fill(256, '{8}'))$$,
	$$grid_extend('{49,73,127,337,92737,649657}', 6, 1)$$,
	$$grid_extend('{2147483647}', 1, 1)$$,
	$$grid_extend('{2,2}', 0, 1)$$,
	$$grid_extend('{2,2}', 3, 1)$$,
	$$grid_extend('{2,2}', -2147483648, 1)$$,
	$$grid_extend('{2,2}', 1, 0)$$,
	$$grid_address('{2,2}', '{1}')$$,
	$$grid_address('{2,2}', '{0,2}')$$,
	$$grid_address('{2,2}', '{-1,0}')$$,
	$$grid_index('{2,2}', 4)$$,
	$$grid_index('{2,2}', -1)$$,
	$$''::grid_layout$$,
	$$'{1.5}'::grid_layout$$,
	$$'{2} EXTEND(1'::grid_layout$$,
	$$'{2} EXTEND(2,1)'::grid_layout$$,
	$$('{1' || repeat(',1', 16) || '}')::grid_layout$$]) call;
