-- Mining against exhaustive enumeration. A trip is a bit mask of 9 items: one of three
-- templates with some bits flipped, so that there are twins, nested trips and common items.
SELECT FROM setseed(0.8);
CREATE TABLE rounds AS
SELECT round, 1 + floor(random() * 6)::int AS min_length, 1 + floor(random() * 4)::int AS min_support,
       1 + floor(random() * 3)::int AS min_objects, 1 + floor(random() * 20)::int AS trip_count,
       random() * 0.35 AS noise,
       ARRAY(SELECT floor(random() * 512)::int | floor(random() * 512)::int
             FROM generate_series(1, 3) WHERE round > 0) AS templates
FROM generate_series(1, 300) AS round;
CREATE TABLE masks AS
SELECT round, trip_id::bigint, floor(random() * 5)::bigint AS object_id,
       templates[1 + trip_id % 3] # (SELECT coalesce(bit_or(1 << item), 0) FROM generate_series(0, 8) AS item
                                     WHERE random() < noise AND trip_id > 0) AS mask
FROM rounds, generate_series(1, trip_count) AS trip_id;
CREATE INDEX ON masks (round);
CREATE VIEW items AS SELECT * FROM masks, generate_series(0, 8) AS item WHERE mask & (1 << item) <> 0;

-- An itemset is closed if it is all that its trips have in common.
CREATE TABLE exhaustive AS
SELECT round, itemset,
       ARRAY(SELECT item::bigint FROM generate_series(0, 8) AS item WHERE itemset & (1 << item) <> 0) AS items,
       count(*)::int AS support, array_agg(DISTINCT object_id) AS objects,
       array_agg(trip_id ORDER BY trip_id) AS trips, array_agg(object_id ORDER BY trip_id) AS trip_objects
FROM rounds JOIN masks USING (round) JOIN generate_series(1, 511) AS itemset ON mask & itemset = itemset
GROUP BY round, itemset, min_length, min_support, min_objects
HAVING bit_and(mask) = itemset AND bit_count(itemset::bit(9)) >= min_length
   AND count(*) >= min_support AND count(DISTINCT object_id) >= min_objects;
CREATE TABLE wanted AS
SELECT round, maximal_only, items, support, objects, trips, trip_objects
FROM exhaustive AS part, (VALUES (false), (true)) AS options (maximal_only)
WHERE NOT (maximal_only AND (round, itemset) IN (
    SELECT round, a.itemset FROM exhaustive AS a JOIN exhaustive AS b USING (round)
    WHERE a.itemset <> b.itemset AND a.itemset & b.itemset = a.itemset));

CREATE TABLE mined AS
SELECT round, maximal_only, sorting, found.*
FROM rounds, (VALUES (false), (true)) AS options (maximal_only),
     unnest('{trip_id,random()}'::text[]) AS sorting,
     sharable_patterns(format('SELECT * FROM items WHERE round = %s ORDER BY %s', round, sorting),
                       min_length, min_support, min_objects, maximal_only) WITH ORDINALITY AS found;
CREATE VIEW got AS
SELECT round, maximal_only, items, support, objects, trips, trip_objects FROM mined WHERE sorting = 'random()';

SELECT (SELECT count(*) FROM (TABLE wanted EXCEPT ALL TABLE got) AS difference) AS missing,
       (SELECT count(*) FROM (TABLE got EXCEPT ALL TABLE wanted) AS difference) AS wrong_or_repeated,
       count(*) FILTER (WHERE NOT maximal_only) > 2000 AND count(*) FILTER (WHERE maximal_only) > 500 AS exercised
FROM wanted;

-- The order of the input does not change that of the output.
SELECT count(*) AS out_of_order
FROM (SELECT FROM mined GROUP BY round, maximal_only, ordinality, items HAVING count(*) <> 2) AS unpaired;

-- Long trips that differ in few items fill work_mem, so the search sets projections aside and lists
-- them again. That changes nothing. Some items have twins, and one or two trips lack each.
CREATE TABLE dense AS
SELECT trip_id / 2 AS object_id, trip_id, item
FROM generate_series(0, 39) AS trip_id, generate_series(0, 49) AS item
WHERE trip_id <> item % 40 AND (item < 45 OR trip_id <> item - 30);
CREATE VIEW deep AS
SELECT maximal_only, found.*
FROM (VALUES (false), (true)) AS options (maximal_only),
     sharable_patterns('TABLE dense', 47, 2, 2, maximal_only) WITH ORDINALITY AS found;
SET work_mem = '64MB';
CREATE TABLE with_room AS TABLE deep;
SET work_mem = '64kB';
CREATE TABLE without_room AS TABLE deep;
RESET work_mem;
SELECT (SELECT count(*) FROM (TABLE with_room EXCEPT ALL TABLE without_room) AS difference) AS missing,
       count(*) = (SELECT count(*) FROM with_room) AS as_many, count(*) > 2000 AS exercised
FROM without_room;

DROP VIEW items, got, deep;
DROP TABLE rounds, masks, exhaustive, wanted, mined, dense, with_room, without_room;
