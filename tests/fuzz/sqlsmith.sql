-- A database in which sqlsmith, as an ordinary user, finds only the extension's functions to call.

CREATE ROLE smith LOGIN;
GRANT CREATE ON SCHEMA public TO smith;
CREATE SCHEMA shadow AUTHORIZATION smith;
SET ROLE smith;
\ir samples.sql

-- Tables with a column for each type. In half of them the ordinary values come first.
SELECT format('CREATE TABLE mixed_%s AS SELECT %s FROM generate_series(0, 5) AS i', n,
              string_agg(format('CASE i %% %s %s END AS %I', cardinality(list), (
                  SELECT string_agg(format('WHEN %s THEN %L::%s', k - 1, list[k], type), ' ')
                  FROM generate_subscripts(list, 1) AS k), 'a_' || typname), ', '))
FROM (SELECT n, type, (array_agg(value ORDER BY is_ordinary = (n % 2 = 0), md5(n || ' ' || id)))[:6] AS list
      FROM samples, generate_series(1, 12) AS n
      WHERE (place !~ '_sql' OR is_ordinary) AND type <> 'cstring[]'::regtype GROUP BY n, type) AS lists
JOIN pg_type ON oid = type GROUP BY n \gexec

DROP FUNCTION ordinary, awkward;
DROP TABLE samples;

-- sqlsmith reads pg_proc without naming its schema. Its casts to unknown give internal errors in the
-- server's own parser.
CREATE VIEW shadow.pg_proc AS SELECT * FROM pg_catalog.pg_proc WHERE 'unknown'::regtype <> ALL (proargtypes) AND oid IN (
    SELECT objid FROM pg_depend WHERE classid = 'pg_catalog.pg_proc'::regclass
      AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'spatiotemporal'));
ALTER ROLE smith SET search_path = shadow, pg_catalog, public;
