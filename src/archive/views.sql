-- What an archive's views and triggers are made of.

CREATE FUNCTION archive_feed()
	RETURNS trigger
	AS 'MODULE_PATHNAME', 'archive_feed' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION archive_feed()
	IS 'support function of an archive: the trigger that takes its reports';

CREATE FUNCTION archive_drop_watermark()
	RETURNS trigger
	AS 'MODULE_PATHNAME', 'archive_drop_watermark' LANGUAGE C
	VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION archive_drop_watermark()
	IS 'support function of an archive: distrusts its log of steps when objects are copied in';

CREATE FUNCTION archive_tail_track(tail bytea)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'archive_tail_track' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION archive_tail_track(bytea)
	IS 'support function of an archive''s views: an object''s last fixes';

CREATE FUNCTION archive_tail_course(tail bytea)
	RETURNS motion
	AS 'MODULE_PATHNAME', 'archive_tail_course' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION archive_tail_course(bytea)
	IS 'support function of an archive''s views: an object''s course';

CREATE FUNCTION archive_tail_time(tail bytea)
	RETURNS timestamptz
	AS 'MODULE_PATHNAME', 'archive_tail_time' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 15;
COMMENT ON FUNCTION archive_tail_time(bytea)
	IS 'support function of an archive''s views: the time of an object''s last report';

CREATE FUNCTION archive_tail_location(tail bytea)
	RETURNS point
	AS 'MODULE_PATHNAME', 'archive_tail_location' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 15;
COMMENT ON FUNCTION archive_tail_location(bytea)
	IS 'support function of an archive''s views: the place of an object''s last report';

CREATE FUNCTION archive_tail_number(tail bytea, name text)
	RETURNS double precision
	AS 'MODULE_PATHNAME', 'archive_tail_number' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION archive_tail_number(bytea, text)
	IS 'support function of an archive''s views: a number of an object''s last report';

CREATE FUNCTION archive_tail_label(tail bytea, name text)
	RETURNS text
	AS 'MODULE_PATHNAME', 'archive_tail_label' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION archive_tail_label(bytea, text)
	IS 'support function of an archive''s views: a label of an object''s last report';

CREATE FUNCTION archive_piece_reports(piece trajectory, is_last boolean, names text[])
	RETURNS TABLE (at timestamptz, location point, numbers float8[], labels text[])
	AS 'MODULE_PATHNAME', 'archive_piece_reports' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 500 ROWS 100;
COMMENT ON FUNCTION archive_piece_reports(trajectory, boolean, text[])
	IS 'support function of an archive''s views: a piece''s reports, less the next piece''s first';
