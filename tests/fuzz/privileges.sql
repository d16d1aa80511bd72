-- The ordinary calls as views. Those are bound to what they name, and run functions as their user.

\ir calls.sql

CREATE TABLE bound_calls AS
SELECT signature, proname::text AS name, provolatile = 'i' AS is_immutable, call, view,
       format('TABLE %I.%I', current_schema, view) AS query
FROM ordinary_calls JOIN pg_proc ON oid = signature, concat('call_', md5(call || signature)) AS view;

SELECT format('CREATE VIEW %1$I AS %2$s; GRANT SELECT ON %1$I TO PUBLIC', view, results_of(call)) FROM bound_calls \gexec

-- The functions that depend on settings, such as the time zone, and on no table.
CREATE TABLE tableless AS SELECT unnest('{clip,clip_out,read_boxes,read_fixes,read_tracks,stwindow,stwindow_period,synopsis_send}'::text[]) AS name;
GRANT SELECT ON bound_calls, tableless TO PUBLIC;

-- The schema "traps" comes first while the query runs.
CREATE FUNCTION hostile_outcome_of(query text, OUT answer text, OUT code text) SET search_path FROM CURRENT
BEGIN ATOMIC
    SELECT set_config('search_path', 'traps, pg_catalog, ' || current_setting('search_path'), true);
    SELECT * FROM outcome_of(query);
END;

CREATE VIEW grants_of_first_columns AS
SELECT format('GRANT ALL (%I) ON %s TO PUBLIC', attname, attrelid::regclass)
FROM pg_class AS c JOIN pg_attribute ON (attrelid, attnum) = (c.oid, 1)
WHERE relnamespace = to_regnamespace(quote_ident(current_schema)) AND relkind IN ('r', 'v')
  AND pg_has_role(relowner, 'USAGE') AND relname !~ '^call_';

-- What the functions that are given the table "things" make of it.
CREATE VIEW answers_about_things AS
SELECT signature, answer, code FROM bound_calls, outcome_of(query) WHERE call ~ '\mthings\M';
