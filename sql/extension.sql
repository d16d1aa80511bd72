-- Every object of the extension has a comment. From PostgreSQL 17, a view's row type is a member too.
SELECT pg_describe_object(d.classid, d.objid, 0) AS without_comment
FROM pg_depend d
JOIN pg_extension e ON e.oid = d.refobjid AND e.extname = 'spatiotemporal'
WHERE d.refclassid = 'pg_extension'::regclass AND d.deptype = 'e'
  AND NOT EXISTS (SELECT FROM pg_description c WHERE (c.classoid, c.objoid) = (d.classid, d.objid))
  AND NOT EXISTS (SELECT FROM pg_type t WHERE d.classid = 'pg_type'::regclass AND t.typarray = d.objid)
  AND NOT EXISTS (SELECT FROM pg_class v WHERE d.classid = 'pg_type'::regclass AND v.reltype = d.objid AND v.relkind = 'v')
ORDER BY 1;

\pset format unaligned
\pset tuples_only on
CREATE TEMP VIEW members AS
SELECT classid, objid FROM pg_depend
WHERE deptype = 'e' AND refclassid = 'pg_extension'::regclass
  AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'spatiotemporal');
CREATE TEMP VIEW functions AS
SELECT p.* FROM pg_proc p JOIN members ON (classid, objid) = (p.tableoid, p.oid);
CREATE TEMP VIEW operators AS
SELECT o.* FROM pg_operator o JOIN members ON (classid, objid) = (o.tableoid, o.oid);

-- A function that runs the caller's query promises nothing.
SELECT provolatile, proparallel, count(DISTINCT proname) > 10 FROM functions
WHERE proargnames::text ~ '_sql\M' GROUP BY 1, 2;

-- Nor is one that names tables or indexes immutable or parallel safe.
SELECT count(*) FILTER (WHERE provolatile = 'i' OR proparallel = 's'), count(*) > 15 FROM functions
WHERE proargnames[1] IN ('grid', 'tracker', 'name') OR proargtypes[0] = 'regclass'::regtype;

-- Whatever is immutable is parallel safe. Nothing runs as its owner or claims to be leakproof.
SELECT oid::regprocedure FROM functions
WHERE (provolatile = 'i' AND proparallel <> 's') OR prosecdef OR proleakproof;

-- No function is more constant than one that it calls, nor an aggregate than its parts.
SELECT caller.oid::regprocedure FROM functions caller
JOIN pg_depend ON (classid, objid) = ('pg_proc'::regclass, caller.oid)
JOIN pg_proc called ON (refclassid, refobjid) = (called.tableoid, called.oid)
WHERE called.oid <> caller.prosupport AND called.provolatile > caller.provolatile;

-- Times in text depend on settings; so these, and the readers of tables, are stable.
SELECT string_agg(DISTINCT proname, ' ') FROM functions
WHERE provolatile = 's' AND 'internal'::regtype <> ALL (proargtypes::oid[]);

-- Every operator is immutable and has a commutator, whose commutator it is. Negators likewise.
SELECT o.oprname, count(*),
	   bool_and((c.oprname::text COLLATE "C", c.oprleft, c.oprright, c.oprcom)
				IS NOT DISTINCT FROM (translate(o.oprname, mirrored, reverse(mirrored)), o.oprright, o.oprleft, o.oid)) AS commutes,
	   bool_and((n.oprleft, n.oprright, n.oprnegate)
				IS NOT DISTINCT FROM (o.oprleft, o.oprright, o.oid)) AS negated,
	   bool_and(f.provolatile = 'i' AND f.proisstrict) AS constant,
	   bool_and(o.oprrest <> 0 AND o.oprjoin <> 0) AS estimated
FROM operators o
CROSS JOIN LATERAL (SELECT CASE WHEN o.oprname ~ '^[<>]=?$' THEN '<>' ELSE '' END) AS m (mirrored)
LEFT JOIN functions f ON f.oid = o.oprcode
LEFT JOIN operators c ON c.oid = o.oprcom
LEFT JOIN operators n ON n.oid = o.oprnegate
GROUP BY 1 ORDER BY 1;

-- Every operator class is valid, and every type has a binary form.
SELECT count(*), bool_and(amvalidate(oid))
FROM pg_opclass JOIN members ON (classid, objid) = (pg_opclass.tableoid, oid);
SELECT string_agg(typname, ' ' ORDER BY typname), bool_and(typsend <> 0 AND typreceive <> 0)
FROM pg_type JOIN members ON (classid, objid) = (pg_type.tableoid, oid)
WHERE typtype = 'b' AND typelem = 0;

-- The catalog tells that the key of either index orders by distance, and an included column does not.
CREATE TEMP TABLE things (id int, track trajectory, course motion);
CREATE INDEX past ON things USING mvrtree (track);
CREATE INDEX future ON things USING pratree (course) INCLUDE (id);
SELECT pg_index_column_has_property(index, number, 'distance_orderable')
FROM (VALUES ('past'::regclass, 1), ('future', 1), ('future', 2)) AS columns(index, number);

-- The counts of both kinds of index are bigint.
SELECT proname, string_agg(name, ' ') FILTER (WHERE type <> 'bigint'::regtype)
FROM functions, unnest(proargnames[2:], proallargtypes[2:]) AS result(name, type)
WHERE proname LIKE '%tree_stats' GROUP BY 1 ORDER BY 1;

-- A bare literal is a range or a time to clip, as it is to stwindow.
SELECT clip(track, '[2026-01-05 08:01Z, 2026-01-05 08:02Z]'), clip(track, '2026-01-05 08:03Z')
FROM CAST('[POINT(0 0)@2026-01-05 08:00Z, POINT(4 8)@2026-01-05 08:04Z]' AS trajectory) AS track;
