CREATE FUNCTION create_sharded_archive(name text, servers text[])
	RETURNS void
	AS 'MODULE_PATHNAME', 'create_sharded_archive' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION create_sharded_archive(text, text[])
	IS 'makes one archive of those that have this name on some postgres_fdw servers';

CREATE FUNCTION archive_take_call()
	RETURNS trigger
	AS 'MODULE_PATHNAME', 'archive_take_call' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION archive_take_call()
	IS 'support function of a shard: the trigger that does what its coordinator asks';

-- The trigger has only its caller's rights, so anyone may use it.
CREATE VIEW archive_calls AS
	SELECT NULL::text AS archive, NULL::text AS action, NULL::text AS word, NULL::timestamptz AS at,
		NULL::interval AS span, NULL::bigint[] AS results
	WHERE false;
CREATE TRIGGER take_call INSTEAD OF INSERT ON archive_calls
	FOR EACH ROW EXECUTE FUNCTION archive_take_call();
GRANT SELECT, INSERT ON archive_calls TO PUBLIC;
COMMENT ON VIEW archive_calls
	IS 'support view of a shard: takes its coordinator''s calls, and is always empty';
