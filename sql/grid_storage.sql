\set ECHO none
\i sql/include/refusal.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on

-- A block across four chunks; cells that were never written are NULL.
SELECT create_grid('g', '{3,5}', '{2,2}');
SELECT grid_write('g', '{1,1}', '{{1,2},{3,4}}');
SELECT grid_read('g', '{0,0}', '{2,3}');
SELECT grid_read('g', '{1,1}', '{2,2}') = '{{1,2},{3,4}}', grid_read('g', '{0,4}', '{0,4}');
SELECT address, grid_index(grid_chunk_layout('g'), address) FROM g_chunks ORDER BY address;

-- Growth touches no chunk, and the first of these steps fits the chunks that there are.
CREATE TEMP TABLE before AS SELECT ctid::text AS place, xmin::text AS made, xmax::text AS locked, * FROM g_chunks;
SELECT extend_grid('g', 2, 1), extend_grid('g', 2, 3), extend_grid('g', 1, 1000000);
SELECT grid_shape('g'), grid_chunk_layout('g');
SELECT count(*) FROM (TABLE before INTERSECT SELECT ctid::text, xmin::text, xmax::text, * FROM g_chunks) _;

-- Every float8 is kept. A NULL empties its cell, and an empty chunk is not stored.
SELECT grid_write('g', '{1000002,5}', '[7:7][0:3]={{NaN,-Infinity,-0,5e-324}}');
SELECT grid_write('g', '{1,1}', '{NULL,0,NULL,NULL}', shape => '{2,2}'), grid_write('g', '{0,0}', '{}');
SELECT grid_write('g', '{50,0}', '{{NULL}}');
SELECT * FROM grid_cells('g');
SELECT * FROM grid_cells('g', '{1000000,6}', '{1000002,7}');
SELECT count(*) FROM g_chunks;

-- A block of 10,000 cells in 121 chunks fetches 121 rows.
SELECT create_grid('wide', '{200,200}', '{10,10}');
SELECT grid_write('wide', '{0,0}', array_fill(1, '{200,200}'));
BEGIN;
SELECT pg_stat_get_xact_tuples_fetched('wide_chunks'::regclass) + pg_stat_get_xact_tuples_fetched('wide_chunks_pkey'::regclass)
	 + pg_stat_get_xact_tuples_returned('wide_chunks'::regclass) AS fetched \gset
SELECT grid_read('wide', '{5,5}', '{104,104}') = array_fill(1::float8, '{100,100}');
SELECT pg_stat_get_xact_tuples_fetched('wide_chunks'::regclass) + pg_stat_get_xact_tuples_fetched('wide_chunks_pkey'::regclass)
	 + pg_stat_get_xact_tuples_returned('wide_chunks'::regclass) - :fetched;
SELECT extend_grid('wide', 1, 5), grid_write('wide', '{0,0}', '{{2}}');
ROLLBACK;
SELECT grid_shape('wide'), grid_read('wide', '{0,0}', '{0,0}'), drop_grid('wide');

-- Seeded growth, writes and reads agree with a table that has a row for each cell.
CREATE TEMP TABLE model (index int[] PRIMARY KEY, value float8);
CREATE FUNCTION pg_temp.indexes(low int[], high int[]) RETURNS SETOF int[] LANGUAGE sql AS $$
	WITH RECURSIVE prefixes (index) AS (
		SELECT '{}'::int[]
		UNION ALL
		SELECT index || i FROM prefixes, generate_series(low[cardinality(index) + 1], high[cardinality(index) + 1]) i)
	SELECT index FROM prefixes WHERE cardinality(index) = cardinality(low)
$$;
CREATE FUNCTION pg_temp.any_block(OUT low int[], OUT high int[], OUT shape int[]) LANGUAGE sql AS $$
	SELECT array_agg(least(a, b)), array_agg(greatest(a, b)), array_agg(abs(a - b) + 1)
	FROM (SELECT floor(random() * n)::int AS a, floor(random() * n)::int AS b FROM unnest(grid_shape('r')) n) _
$$;
CREATE FUNCTION pg_temp.disagreements(shape int[], chunk int[], OUT wrong int, OUT exercised boolean)
LANGUAGE plpgsql AS $$
DECLARE
	block record;
	cells float8[];
	fill float8;
BEGIN
	wrong := 0;
	TRUNCATE model;
	PERFORM create_grid('r', shape, chunk);
	FOR round IN 1..40 LOOP
		IF round % 5 = 0 THEN
			PERFORM extend_grid('r', 1 + floor(random() * cardinality(shape))::int, 1 + (random() < 0.5)::int);
		END IF;
		block := pg_temp.any_block();
		fill := (ARRAY[1, 0.5, 0, 0.05, 0.95])[1 + round % 5];
		WITH written AS (
			INSERT INTO model SELECT index, CASE WHEN random() < fill THEN random() END
			FROM pg_temp.indexes(block.low, block.high) index
			ON CONFLICT (index) DO UPDATE SET value = excluded.value RETURNING *)
		SELECT array_agg(value ORDER BY index) INTO cells FROM written;
		PERFORM grid_write('r', block.low, cells, block.shape);

		block := pg_temp.any_block();
		SELECT wrong + (array_agg(m.value ORDER BY index) <> ARRAY(SELECT unnest(grid_read('r', block.low, block.high))))::int
					 + count(*) FILTER (WHERE m.value IS DISTINCT FROM c.value) INTO wrong
		FROM pg_temp.indexes(block.low, block.high) index LEFT JOIN model m USING (index)
		FULL JOIN grid_cells('r', block.low, block.high) c USING (index);
	END LOOP;
	SELECT wrong + count(*) FILTER (WHERE m.value IS DISTINCT FROM c.value), count(c.value) > 20 INTO wrong, exercised
	FROM model m FULL JOIN grid_cells('r') c USING (index);
	SELECT wrong + (count(DISTINCT ARRAY(SELECT i / n FROM unnest(index, chunk) _ (i, n))) <> (SELECT count(*) FROM r_chunks))::int
	INTO wrong FROM model WHERE value IS NOT NULL;
	PERFORM drop_grid('r');
END $$;
SELECT FROM setseed(0.34);
SELECT shape, chunk, d.*
FROM (VALUES ('{300}'::int[], '{70}'::int[]), ('{2000}', '{1}'), ('{20,20}', '{3,4}'), ('{40,40}', '{50,50}'),
			 ('{9,9,4}', '{4,4,1}'), ('{4,6,6}', '{1,2,3}'), ('{3,3,3,3,3}', '{2,2,2,2,2}'),
			 ('{2,2,2,2,2,2,2,2}', '{1,2,1,2,3,1,2,2}'), ('{9,12,9}', '{6,8,4}')) _ (shape, chunk), pg_temp.disagreements(shape, chunk) d;

-- An array has at most six dimensions. The last chunk of the longest axis reaches beyond 2^31.
SELECT create_grid('six', '{1,1,1,1,1,2147483647}', '{1,1,1,1,1,1000}'), create_grid('seven', '{1,1,1,1,1,2,2}', '{1,1,1,1,1,1,1}');
SELECT grid_write('six', '{0,0,0,0,0,2147483645}', '{{{{{{1,2}}}}}}'), grid_write('seven', '{0,0,0,0,0,1,0}', '{1,2}', '{1,1,1,1,1,1,2}');
SELECT grid_read('six', '{0,0,0,0,0,2147483644}', '{0,0,0,0,0,2147483646}'), grid_read('seven', '{0,0,0,0,0,0,0}', '{0,0,0,0,0,1,1}');

SELECT create_grid('huge', '{2000000000,2000000000,2}', '{1,1,1}');
SELECT call, pg_temp.refusal('SELECT ' || call) FROM unnest(ARRAY[
	$$create_grid('g', '{1}', '{1}')$$,
	$$create_grid('', '{1}', '{1}')$$,
	$$create_grid(NULL, '{1}', '{1}')$$,
	$$create_grid('h', '{0}', '{1}')$$,
	$$create_grid('h', '{1}', '{0}')$$,
	$$create_grid('h', '{1,1}', '{1}')$$,
	$$create_grid('h', '{1,1}', '{2147483647,2147483647}')$$,
	$$create_grid('h', array_fill(256, '{8}'), array_fill(1, '{8}'))$$,
	$$drop_grid('h')$$,
	$$extend_grid('g', 3, 1)$$,
	$$extend_grid('g', 1, -1)$$,
	$$extend_grid('six', 6, 1)$$,
	$$extend_grid('huge', 3, 1)$$,
	$$grid_write('g', NULL, '{{1}}')$$,
	$$grid_write('g', '{0,-1}', '{{1}}')$$,
	$$grid_write('g', '{0,8}', '{{1,2}}')$$,
	$$grid_write('g', '{0,0}', '{1,2}')$$,
	$$grid_write('g', '{0,0}', '{1,2}', '{2,2}')$$,
	$$grid_write('g', '{0,0}', '{1,2}', '{-1,-2}')$$,
	$$grid_read('g', '{0,0}', '{0,9}')$$,
	$$grid_read('g', '{1,0}', '{0,0}')$$,
	$$grid_read('g', '{0}', '{0}')$$,
	$$grid_read('huge', '{0,0,0}', '{1999999999,1999999999,1}')$$,
	$$grid_cells('huge', '{0,0,0}', '{1999999999,1999999999,1}')$$]) call;

-- Tables that were changed by hand are refused, not misread.
SELECT change, pg_temp.refusal(change || $$; SELECT grid_cells('g')$$) FROM unnest(ARRAY[
	$$UPDATE g_grid SET format = 2$$,
	$$UPDATE g_grid SET layout = set_byte(layout, 0, 9)$$,
	$$UPDATE g_grid SET layout = substr(layout, 1, 12)$$,
	$$UPDATE g_grid SET shape = '{1,1}'$$,
	$$UPDATE g_grid SET chunk = '{0,0}'$$,
	$$DELETE FROM g_grid$$,
	$$UPDATE g_chunks SET address = address + 1e9$$,
	$$UPDATE g_chunks SET cells = ''$$,
	$$UPDATE g_chunks SET cells = cells || '\x00'$$,
	$$UPDATE g_chunks SET cells = set_byte(cells, 3, 255)$$,
	$$UPDATE g_chunks SET cells = set_byte(cells, 4, 4)$$,
	$$ALTER TABLE g_chunks ALTER cells TYPE text$$]) change;

-- Scattered cells are listed in a bitmap: 4 bytes, a word and three values. Its damage is refused too.
SELECT create_grid('scattered', '{10}', '{10}'), grid_write('scattered', '{0}', '{1,NULL,2,NULL,3}');
SELECT length(cells), substr(cells, 1, 12) FROM scattered_chunks;
SELECT pg_temp.refusal(format($$UPDATE scattered_chunks SET cells = %s; SELECT grid_cells('scattered')$$, damage))
FROM unnest(ARRAY['substr(cells, 1, 11)', 'set_byte(cells, 4, 23)', 'set_byte(set_byte(cells, 4, 5), 5, 4)']) damage;
SELECT drop_grid('scattered');

SELECT drop_grid('g'), drop_grid('six'), drop_grid('seven'), drop_grid('huge');
SELECT to_regclass('g_grid'), to_regclass('g_chunks');

-- A table that only has the name of a grid's is left alone.
CREATE TABLE hex_grid (id int);
SELECT pg_temp.refusal($$SELECT drop_grid('hex')$$), pg_temp.refusal($$SELECT grid_shape('hex')$$);
DROP TABLE hex_grid;
