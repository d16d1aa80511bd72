\set ECHO none
-- Compares an index's answers with a plain scan's, on a table with columns id and key, for the
-- windows in agreement.windows.
CREATE SCHEMA agreement;
CREATE TABLE agreement.windows (id int, w stwindow);

-- Asks about each window, and its successor, after making sure that the plan is the one meant.
CREATE FUNCTION agreement.answers(question text, node text) RETURNS text[]
LANGUAGE plpgsql SET jit = off SET enable_seqscan = on SET enable_indexscan = on SET enable_bitmapscan = on
SET enable_sort = on AS $$
DECLARE
	query text := format('SELECT array_agg(ARRAY(%s)::text)
						  FROM (SELECT w, lead(w) OVER () FROM agreement.windows) pairs(w, next)', question);
	plan json;
	answers text[];
BEGIN
	PERFORM set_config('enable_seqscan', (node = 'Seq Scan')::text, true),
			set_config('enable_indexscan', (node = 'Index Scan')::text, true),
			set_config('enable_bitmapscan', (node = 'Bitmap Index Scan')::text, true),
			set_config('enable_sort', (node = 'Seq Scan' OR question NOT LIKE '%<->%')::text, true);
	EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
	IF node <> 'Seq Scan' AND strpos(plan::text, format('"Node Type": "%s"', node)) = 0 THEN
		RAISE 'no % in the plan of %', node, question;
	END IF;
	EXECUTE query INTO answers;
	RETURN answers;
END $$;

CREATE FUNCTION agreement.compare(t regclass, OUT disagreements bigint, OUT exercised boolean)
LANGUAGE sql AS $$
	WITH questions(question, nodes) AS (VALUES
		('SELECT id FROM %s WHERE key && w ORDER BY id', '{Index Scan,Bitmap Index Scan}'::text[]),
		('SELECT id FROM %s WHERE w && key AND key && next ORDER BY id', '{Index Scan,Bitmap Index Scan}'),
		('SELECT key <-> w FROM %s ORDER BY key <-> w', '{Index Scan}'),
		('SELECT key <-> w FROM %s WHERE key && next ORDER BY key <-> w LIMIT 5', '{Index Scan}'))
	SELECT count(*) FILTER (WHERE by_index IS DISTINCT FROM by_scan),
		   count(*) FILTER (WHERE by_scan <> '{}' AND question NOT LIKE '%<->%') >= 10
	FROM questions,
		 LATERAL (SELECT agreement.answers(format(question, t), 'Seq Scan') OFFSET 0) s(truth),
		 unnest(nodes) node,
		 unnest(truth, agreement.answers(format(question, t), node)) pair(by_scan, by_index)
$$;

CREATE PROCEDURE agreement.remove() LANGUAGE sql SET client_min_messages = warning
AS 'DROP SCHEMA agreement CASCADE';
\set ECHO all
