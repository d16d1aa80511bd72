CREATE FUNCTION create_archive(name text, id_type regtype DEFAULT 'bigint', srid integer DEFAULT 0,
		max_gap interval DEFAULT NULL, columns jsonb DEFAULT '{}', on_error text DEFAULT 'stop',
		max_future interval DEFAULT NULL,
		speed_column text DEFAULT NULL, heading_column text DEFAULT NULL,
		speed_unit float8 DEFAULT 1, location_type regtype DEFAULT 'point',
		time_slot interval DEFAULT NULL, partitions integer DEFAULT NULL)
	RETURNS void
	AS 'MODULE_PATHNAME', 'create_archive' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION create_archive(text, regtype, integer, interval, jsonb, text, interval, text, text, float8, regtype, interval, integer)
	IS 'makes NAME_reports, which takes a live feed, and NAME_tracks and NAME_latest, which answer about it';

CREATE FUNCTION alter_archive(archive text, on_error text DEFAULT NULL,
		max_future interval DEFAULT NULL)
	RETURNS void
	AS 'MODULE_PATHNAME', 'alter_archive' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION alter_archive(text, text, interval)
	IS 'changes which reports are bad, and what becomes of them';

CREATE FUNCTION drop_archive(name text)
	RETURNS void
	AS 'MODULE_PATHNAME', 'drop_archive' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION drop_archive(text)
	IS 'removes an archive, with its watches and the triggers of the tables that it follows';

CREATE FUNCTION archive_track(archive text, id bigint, during tstzrange DEFAULT '(,)')
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'archive_track' LANGUAGE C
	STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION archive_track(text, bigint, tstzrange)
	IS 'one object''s track';

CREATE FUNCTION archive_track(archive text, id text, during tstzrange DEFAULT '(,)')
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'archive_track' LANGUAGE C
	STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION archive_track(text, text, tstzrange)
	IS 'one object''s track';

CREATE FUNCTION archive_track(archive text, id uuid, during tstzrange DEFAULT '(,)')
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'archive_track' LANGUAGE C
	STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION archive_track(text, uuid, tstzrange)
	IS 'one object''s track';

CREATE FUNCTION follow_table(archive text, source regclass, id_column text, time_column text,
		location text)
	RETURNS bigint
	AS 'MODULE_PATHNAME', 'follow_table' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION follow_table(text, regclass, text, text, text)
	IS 'takes in a table''s rows, and those inserted later; returns how many there were';

CREATE FUNCTION unfollow_table(archive text, source regclass)
	RETURNS void
	AS 'MODULE_PATHNAME', 'unfollow_table' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION unfollow_table(text, regclass)
	IS 'stops following a table; the reports stay';

CREATE FUNCTION pack_archive(archive text)
	RETURNS void
	AS 'MODULE_PATHNAME', 'pack_archive' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION pack_archive(text)
	IS 'packs now all that writers would pack in time';

CREATE FUNCTION forget_before(archive text, at timestamptz)
	RETURNS bigint
	AS 'MODULE_PATHNAME', 'forget_before' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION forget_before(text, timestamptz)
	IS 'deletes the reports before a time, and returns their number';

CREATE FUNCTION forget_id(archive text, id bigint)
	RETURNS bigint
	AS 'MODULE_PATHNAME', 'forget_id' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION forget_id(text, bigint)
	IS 'deletes an object and its visits, and returns the number of its reports';

CREATE FUNCTION forget_id(archive text, id text)
	RETURNS bigint
	AS 'MODULE_PATHNAME', 'forget_id' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION forget_id(text, text)
	IS 'deletes an object and its visits, and returns the number of its reports';

CREATE FUNCTION forget_id(archive text, id uuid)
	RETURNS bigint
	AS 'MODULE_PATHNAME', 'forget_id' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION forget_id(text, uuid)
	IS 'deletes an object and its visits, and returns the number of its reports';

CREATE FUNCTION watch_zones(archive text, name text, zones_sql text)
	RETURNS void
	AS 'MODULE_PATHNAME', 'watch_zones' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION watch_zones(text, text, text)
	IS 'keeps a table of the visits to some zones, and notifies entries and exits';

CREATE FUNCTION unwatch_zones(archive text, name text)
	RETURNS void
	AS 'MODULE_PATHNAME', 'unwatch_zones' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION unwatch_zones(text, text)
	IS 'ends a watch and drops its tables';

CREATE FUNCTION archive_stats(archive text, OUT objects bigint, OUT reports bigint,
		OUT pieces bigint, OUT backlog bigint, OUT loose_pieces bigint, OUT skipped bigint,
		OUT bytes bigint)
	RETURNS record
	AS 'MODULE_PATHNAME', 'archive_stats' LANGUAGE C
	STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION archive_stats(text)
	IS 'sizes, and what is yet to be packed';

CREATE FUNCTION archive_check(archive text)
	RETURNS void
	AS 'MODULE_PATHNAME', 'archive_check' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION archive_check(text)
	IS 'raises an error if an archive, its indexes or its watches are damaged';
