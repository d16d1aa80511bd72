-- Prints a JSON array [folder, rank, signature, result, comment] for each object that a user can
-- name. In place of ":labels", reference.py puts statements that change each comment to its folder.
BEGIN;
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS spatiotemporal_postgis CASCADE;

-- Any call loads the library, which defines the settings.
SELECT stwindow(point '(0,0)') AS loaded \gset

CREATE TEMP TABLE members AS
SELECT d.classid, d.objid, c.description
FROM pg_depend d
JOIN pg_extension e ON (d.refclassid, d.refobjid) = (e.tableoid, e.oid)
JOIN pg_description c ON (c.classoid, c.objoid, c.objsubid) = (d.classid, d.objid, 0)
WHERE d.deptype = 'e' AND e.extname IN ('spatiotemporal', 'spatiotemporal_postgis');

:labels

CREATE TEMP VIEW support_functions (oid) AS
SELECT oid FROM pg_proc WHERE proargtypes::oid[]::regtype[] && '{internal,cstring}'
UNION SELECT unnest(ARRAY[typoutput, typsend, typmodin, typmodout]) FROM pg_type
UNION SELECT unnest(ARRAY[aggtransfn, aggfinalfn, aggcombinefn]) FROM pg_aggregate
UNION SELECT objid FROM members WHERE description ~ '^(support function|planner support|implementation) '
UNION SELECT amproc FROM pg_amproc;

CREATE TEMP VIEW arguments AS
SELECT p.oid, place, coalesce(mode, 'i') IN ('i', 'b', 'v') AS is_input,
	   mode IN ('o', 'b', 't') AS is_output,
	   concat_ws(' ', CASE mode WHEN 'v' THEN 'VARIADIC' END, nullif(name, ''), type::regtype,
				 '= ' || regexp_replace(pg_get_function_arg_default(p.oid, place::int),
										'::[a-z_ ]+(\[\])?$', '')) AS declaration
FROM pg_proc p JOIN members ON (classid, objid) = (p.tableoid, p.oid),
	 unnest(coalesce(proallargtypes, proargtypes::oid[]), proargnames, proargmodes)
		 WITH ORDINALITY a (type, name, mode, place);

CREATE TEMP VIEW signatures (classid, objid, rank, signature, result) AS
SELECT tableoid, oid, 1, 'TYPE ' || typname,
	   (SELECT '(' || string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum) || ')'
		FROM pg_attribute WHERE attrelid = typrelid AND attnum > 0)
FROM pg_type
UNION ALL
SELECT tableoid, oid, 2, 'USING ' || amname, NULL FROM pg_am
UNION ALL
SELECT tableoid, oid, 3, format('CAST (%s AS %s)', castsource::regtype, casttarget::regtype),
	   casttarget::regtype::text
FROM pg_cast
UNION ALL
SELECT tableoid, oid, 4, concat_ws(' ', nullif(oprleft, 0)::regtype, oprname, oprright::regtype),
	   oprresult::regtype::text
FROM pg_operator
UNION ALL
SELECT p.tableoid, p.oid, 5,
	   format('%s(%s)%s', proname, inputs, CASE prokind WHEN 'w' THEN ' OVER (...)' END),
	   CASE WHEN proretset THEN 'SETOF ' WHEN prokind = 'a' THEN 'aggregate ' ELSE '' END ||
	   CASE WHEN prokind = 'p' THEN 'procedure'
			ELSE coalesce('(' || outputs || ')', prorettype::regtype::text) END
FROM pg_proc p LEFT JOIN (
	SELECT oid, string_agg(declaration, ', ' ORDER BY place) FILTER (WHERE is_input) AS inputs,
		   string_agg(declaration, ', ' ORDER BY place) FILTER (WHERE is_output) AS outputs
	FROM arguments GROUP BY oid) a USING (oid)
WHERE p.oid NOT IN (TABLE support_functions)
UNION ALL
SELECT tableoid, oid, 6, relname::text, CASE relkind WHEN 'v' THEN 'view' ELSE 'table' END
FROM pg_class WHERE relkind IN ('r', 'v')
	AND oid NOT IN (SELECT objid FROM members WHERE description LIKE 'support view %')
UNION ALL
-- Only a class that is not the default has to be named.
SELECT c.tableoid, c.oid, 2, format('USING %s (%s %s)', amname, opcintype::regtype, opcname), NULL
FROM pg_opclass c JOIN pg_am a ON a.oid = opcmethod WHERE NOT opcdefault;

SELECT json_build_array(label.description, rank, signature, result, members.description)
FROM members JOIN signatures USING (classid, objid)
JOIN pg_description label ON (classoid, objoid, objsubid) = (classid, objid, 0)
UNION ALL
SELECT json_build_array('settings', 0, name, vartype,
						format('%s Default: %s.', short_desc, current_setting(name)))
FROM pg_settings WHERE name LIKE 'spatiotemporal.%';
ROLLBACK;
