-- Writes calls of every function, aggregate and operator of the extensions, from the samples.

\ir samples.sql
SELECT count(*) > 0 AS has_postgis FROM pg_extension WHERE extname = 'spatiotemporal_postgis' \gset
\if :has_postgis
\ir samples_postgis.sql
\endif

CREATE VIEW members AS
SELECT p.* FROM pg_proc AS p JOIN pg_depend ON (classid, objid) = (p.tableoid, p.oid)
JOIN pg_extension AS e ON (refclassid, refobjid) = (e.tableoid, e.oid)
WHERE deptype = 'e' AND extname ~ '^spatiotemporal';

-- Those that take "internal" or "cstring", and triggers, are for the server to call. Readings come
-- as one object or in pairs, so there are three forms, each with one argument that varies.
CREATE TABLE routines AS
SELECT row_number() OVER (ORDER BY p.oid, template) AS routine, p.oid::regprocedure AS signature, template, reading_type
FROM members AS p JOIN (VALUES ('%s', 'jsonb'::regtype), ('''sog'', %s', 'float8'), ('%s, 1', 'text')) AS readings (reading, reading_type)
    ON provariadic = '"any"'::regtype OR reading = '%s', LATERAL (
    SELECT format('%I(%s)%s', proname,
                  (SELECT string_agg(CASE WHEN n < pronargs OR provariadic = 0 THEN '%s'
                                          WHEN provariadic = '"any"'::regtype THEN reading
                                          ELSE 'VARIADIC %s' END, ', ' ORDER BY n)
                   FROM generate_series(1, pronargs) AS n),
                  CASE prokind WHEN 'w' THEN ' OVER ()' END)
    UNION ALL SELECT '%s ' || oprname || ' %s' FROM pg_operator WHERE oprcode = p.oid) AS forms (template)
WHERE NOT proargtypes::oid[] && '{internal,cstring}'::regtype[]::oid[] AND prorettype <> 'trigger'::regtype
  AND proname <> 'create_sharded_archive'; -- It needs other servers: see t/sharded_archive.pl.

-- A domain takes the samples of its base type, and "any" those of a type that its name suggests.
CREATE TABLE choices AS
SELECT routine, position, s.id, is_ordinary, length(place) AS fit, format('%L::%s', value, format_type(s.type, -1)) AS literal
FROM routines JOIN pg_proc AS p ON p.oid = signature CROSS JOIN unnest(proargtypes) WITH ORDINALITY AS a (type, position)
JOIN pg_type AS t ON t.oid = a.type
JOIN samples AS s ON s.type = CASE
    WHEN typname = 'any' THEN CASE proargnames[position] WHEN 'location' THEN 'point' WHEN 'max_gap' THEN 'interval' ELSE reading_type END
    WHEN typname = 'anyelement' THEN 'date'::regtype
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
-- PostGIS gives its errors no code, so those of its reprojection and its reader are known by their words.
CREATE FUNCTION fault_of(statement text, may_fail boolean DEFAULT true) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE statement;
    RAISE SQLSTATE 'UNDO0';
EXCEPTION
    WHEN SQLSTATE 'UNDO0' THEN RETURN NULL;
    WHEN OTHERS OR query_canceled THEN
        RETURN CASE WHEN NOT may_fail OR SQLSTATE ~ '^(XX|53|57)' AND SQLERRM !~ '^(ST_Transform|transform):|SRID \(|WKB|endian flag'
                    THEN format('%s %s: %s', SQLSTATE, SQLERRM, left(statement, 700)) END;
END $$;

-- Runs a query and undoes it. Gives its first value, or its error. It needs no search path.
CREATE FUNCTION outcome_of(query text, OUT answer text, OUT code text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE query INTO answer;
    RAISE SQLSTATE 'UNDO0';
EXCEPTION
    WHEN SQLSTATE 'UNDO0' THEN NULL;
    WHEN OTHERS THEN answer := SQLERRM; code := SQLSTATE;
END $$;

-- A query for all of a call's results as one text, which is NULL if there are none.
CREATE FUNCTION results_of(call text) RETURNS text
RETURN format('SELECT string_agg(r::text, %L) AS results FROM (%s) AS s (r)', ' ', call);
