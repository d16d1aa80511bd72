CREATE FUNCTION stwindow(area geography, during tstzrange DEFAULT '(,)') RETURNS stwindow
	AS 'MODULE_PATHNAME', 'postgis_geography_window_during'
	LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION stwindow(geography, tstzrange)
	IS 'shapes whose edges follow great circles, during a period';

CREATE FUNCTION stwindow(area geography, at timestamptz) RETURNS stwindow
	AS 'MODULE_PATHNAME', 'postgis_geography_window_at'
	LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION stwindow(geography, timestamptz)
	IS 'shapes whose edges follow great circles, at an instant';

CREATE FUNCTION stwindow(area geography, period text) RETURNS stwindow
	STABLE STRICT PARALLEL SAFE RETURN stwindow(area, stwindow_period(period));
COMMENT ON FUNCTION stwindow(geography, text) IS 'takes a range or a time written without a cast';

CREATE FUNCTION stwindow(area geometry, radius window_radius, during tstzrange DEFAULT '(,)')
	RETURNS stwindow
	AS 'MODULE_PATHNAME', 'postgis_window_during'
	LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION stwindow(geometry, window_radius, tstzrange)
	IS 'everything within a distance of a geometry, during a period';

CREATE FUNCTION stwindow(area geography, radius window_radius, during tstzrange DEFAULT '(,)')
	RETURNS stwindow
	AS 'MODULE_PATHNAME', 'postgis_geography_window_during'
	LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION stwindow(geography, window_radius, tstzrange)
	IS 'everything within a distance of a geography, during a period';

-- Well-known binary converts to both geometry and geography, so PostgreSQL could not choose.
CREATE FUNCTION stwindow(area bytea, during tstzrange DEFAULT '(,)') RETURNS stwindow
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow(area::geometry, during);
COMMENT ON FUNCTION stwindow(bytea, tstzrange) IS 'takes well-known binary as a geometry';

CREATE FUNCTION stwindow(area bytea, at timestamptz) RETURNS stwindow
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow(area::geometry, at);
COMMENT ON FUNCTION stwindow(bytea, timestamptz) IS 'takes well-known binary as a geometry';

CREATE FUNCTION stwindow(area bytea, period text) RETURNS stwindow
	STABLE STRICT PARALLEL SAFE RETURN stwindow(area::geometry, period);
COMMENT ON FUNCTION stwindow(bytea, text) IS 'takes well-known binary as a geometry';

CREATE FUNCTION stwindow_of_geometry(geometry) RETURNS stwindow
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow($1);
COMMENT ON FUNCTION stwindow_of_geometry(geometry) IS 'support function of a cast';
CREATE CAST (geometry AS stwindow) WITH FUNCTION stwindow_of_geometry(geometry) AS IMPLICIT;
COMMENT ON CAST (geometry AS stwindow) IS 'the shape, at any time';

-- PostGIS has no <> for geography, and gets bytea's by an implicit cast. A second such cast would
-- make that ambiguous with the <> of windows.
CREATE FUNCTION stwindow_of_geography(geography) RETURNS stwindow
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow($1);
COMMENT ON FUNCTION stwindow_of_geography(geography) IS 'support function of a cast';
CREATE CAST (geography AS stwindow) WITH FUNCTION stwindow_of_geography(geography) AS ASSIGNMENT;
COMMENT ON CAST (geography AS stwindow) IS 'the shape, at any time';

