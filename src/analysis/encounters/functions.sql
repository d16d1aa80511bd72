CREATE FUNCTION encounters(tracks_sql text, radius float8, min_duration interval DEFAULT '0')
	RETURNS TABLE (a bigint, b bigint, during tstzmultirange, distance float8)
	AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE COST 100000;
COMMENT ON FUNCTION encounters(text, float8, interval)
	IS 'every pair of objects that came within a radius of each other, when, and how close';

-- A function's result types cannot follow those of a query that it is given.
CREATE FUNCTION encounters_text(tracks_sql text, radius float8, min_duration interval DEFAULT '0')
	RETURNS TABLE (a text, b text, during tstzmultirange, distance float8)
	AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE COST 100000;
COMMENT ON FUNCTION encounters_text(text, float8, interval)
	IS 'encounters, for ids of any type, which it returns as text';
