-- A user's view that depends on every function and operator that SQL can name. It needs catalog.sql.
SELECT format('CREATE VIEW calls AS SELECT WHERE false AND ARRAY[%s] IS NULL', string_agg(call, ', '))
FROM catalog.members, LATERAL (
	SELECT format('EXISTS (SELECT %I(%s))', proname,
				  (SELECT string_agg('NULL::' || type::regtype, ', ') FROM unnest(proargtypes) AS type))
	FROM pg_proc
	WHERE (tableoid, oid) = (classid, objid) AND prokind IN ('f', 'a')
	  AND 'internal'::regtype <> ALL (proargtypes::oid[] || prorettype)
	UNION ALL
	SELECT format('EXISTS (SELECT NULL::%s %s NULL::%s)', oprleft::regtype, oprname, oprright::regtype)
	FROM pg_operator WHERE (tableoid, oid) = (classid, objid)) AS calls(call) \gexec
