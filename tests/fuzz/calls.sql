-- Writes calls of every function, aggregate and operator of the extension, from the samples.

\ir samples.sql

-- Those that take or return "internal", "cstring" or "trigger" are for the server to call.
CREATE TABLE routines AS
WITH members AS (
    SELECT classid, objid FROM pg_depend JOIN pg_extension AS e ON e.oid = refobjid
    WHERE refclassid = 'pg_extension'::regclass AND deptype = 'e' AND extname = 'spatiotemporal')
SELECT row_number() OVER (ORDER BY p.oid, template) AS routine, p.oid::regprocedure AS signature, template
FROM pg_proc AS p JOIN members ON (classid, objid) = ('pg_proc'::regclass, p.oid), LATERAL (
    SELECT format('%I(%s)%s', proname,
                  (SELECT string_agg(CASE WHEN n = pronargs AND provariadic NOT IN (0, '"any"'::regtype)
                                          THEN 'VARIADIC %s' ELSE '%s' END, ', ' ORDER BY n)
                   FROM generate_series(1, pronargs) AS n),
                  CASE prokind WHEN 'w' THEN ' OVER ()' END)
    UNION ALL SELECT '%s ' || oprname || ' %s' FROM pg_operator WHERE oprcode = p.oid) AS forms (template)
WHERE NOT (proargtypes::oid[] || prorettype) && '{internal,cstring,cstring[],trigger}'::regtype[]::oid[]
  AND proname <> 'create_sharded_archive'; -- It needs other servers: see t/sharded_archive.pl.

-- A domain takes the samples of its base type, and "any" those of a type that its name suggests.
CREATE TABLE choices AS
SELECT routine, position, s.id, is_ordinary, length(place) AS fit, format('%L::%s', value, format_type(s.type, -1)) AS literal
FROM routines JOIN pg_proc AS p ON p.oid = signature CROSS JOIN unnest(proargtypes) WITH ORDINALITY AS a (type, position)
JOIN pg_type AS t ON t.oid = a.type
JOIN samples AS s ON s.type = CASE
    WHEN typname = 'any' THEN CASE proargnames[position] WHEN 'location' THEN 'point' WHEN 'max_gap' THEN 'interval' ELSE 'jsonb' END::regtype
    WHEN typtype = 'd' THEN typbasetype ELSE a.type END
WHERE format('%s.%s%s', proname, proargnames[position], substring(signature::text, '\(.*')) ~ place;

CREATE TABLE ordinary_arguments AS
SELECT routine, array_agg(literal ORDER BY position) AS arguments
FROM (SELECT DISTINCT ON (routine, position) * FROM choices WHERE is_ordinary ORDER BY routine, position, fit DESC) AS best
GROUP BY routine;

CREATE FUNCTION call_of(template text, arguments text[]) RETURNS text
RETURN 'SELECT ' || format(template, VARIADIC arguments);

CREATE VIEW ordinary_calls AS
SELECT signature, template, arguments, call_of(template, arguments) AS call
FROM routines LEFT JOIN ordinary_arguments USING (routine);

-- Each awkward value in each place, among ordinary ones.
CREATE VIEW single_calls AS
SELECT call_of(template, arguments[:position - 1] || literal || arguments[position + 1:]) AS call
FROM routines JOIN ordinary_arguments USING (routine) JOIN choices USING (routine) WHERE NOT is_ordinary;

-- Several awkward values at once, two in the average call, chosen by a hash of the seed.
CREATE FUNCTION mixed_calls(count integer, seed integer) RETURNS SETOF text LANGUAGE sql AS $$
    WITH lists AS (
        SELECT routine, position, array_agg(literal ORDER BY id) AS literals
        FROM choices WHERE NOT is_ordinary GROUP BY routine, position)
    SELECT DISTINCT call_of(template, array_agg(
        CASE WHEN draw % cardinality(arguments) < 2 THEN literals[1 + draw / 64 % cardinality(literals)]
             ELSE arguments[position] END ORDER BY position))
    FROM routines JOIN ordinary_arguments USING (routine) JOIN lists USING (routine),
         generate_series(1, count) AS n, abs(hashtext(concat_ws(' ', seed, routine, position, n)) / 2) AS draw
    GROUP BY routine, template, n
$$;

-- Runs a statement and undoes it. NULL if it gives a result, or an error that is the caller's fault.
CREATE FUNCTION fault_of(statement text, may_fail boolean DEFAULT true) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE statement;
    RAISE SQLSTATE 'UNDO0';
EXCEPTION
    WHEN SQLSTATE 'UNDO0' THEN RETURN NULL;
    WHEN OTHERS OR query_canceled THEN
        RETURN CASE WHEN NOT may_fail OR SQLSTATE ~ '^(XX|53|57)'
                    THEN format('%s %s: %s', SQLSTATE, SQLERRM, left(statement, 700)) END;
END $$;
