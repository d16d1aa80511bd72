\echo Use "ALTER EXTENSION spatiotemporal_postgis UPDATE" to load this file. \quit
CREATE FUNCTION transform_track_vertices(trajectory) RETURNS geometry
	AS 'MODULE_PATHNAME', 'postgis_track_vertices' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION transform_track_vertices(trajectory) IS 'support function of transform_track';

CREATE FUNCTION transform_track_result(trajectory, geometry) RETURNS trajectory
	AS 'MODULE_PATHNAME', 'postgis_track_with_vertices'
	LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION transform_track_result(trajectory, geometry)
	IS 'support function of transform_track';

CREATE FUNCTION transform_track(track trajectory, srid integer) RETURNS trajectory
	IMMUTABLE STRICT PARALLEL SAFE COST 10000
	RETURN transform_track_result(track, ST_Transform(transform_track_vertices(track), srid));
COMMENT ON FUNCTION transform_track(trajectory, integer)
	IS 'the track reprojected, with its times, legs and values';

CREATE FUNCTION trajectory_agg_geometry(internal, geometry, timestamptz, integer, interval,
										VARIADIC "any")
	RETURNS internal
	AS 'MODULE_PATHNAME', 'postgis_trajectory_agg_in_srid' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION trajectory_agg_geometry(internal, geometry, timestamptz, integer, interval, "any")
	IS 'support function of trajectory_agg';
CREATE AGGREGATE trajectory_agg(location geometry, at timestamptz, srid integer, max_gap interval,
								VARIADIC readings "any") (
	SFUNC = trajectory_agg_geometry, STYPE = internal, SSPACE = 16384,
	FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
	SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
	PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(geometry, timestamptz, integer, interval, "any")
	IS 'a moving point from PostGIS points, with values';

-- Under the name "location", append_fix(track, location => '(1,2)', ...) would be ambiguous.
CREATE FUNCTION append_fix(track trajectory, geom geometry, at timestamptz,
						   max_gap interval DEFAULT NULL)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'postgis_append_fix' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION append_fix(trajectory, geometry, timestamptz, interval)
	IS 'a trajectory with a PostGIS point at its end';

CREATE FUNCTION append_fix(track trajectory, geom geometry, at timestamptz, max_gap interval,
						   VARIADIC readings "any")
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'postgis_append_fix' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION append_fix(trajectory, geometry, timestamptz, interval, "any")
	IS 'a trajectory with a PostGIS point, and its readings, at its end';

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

CREATE FUNCTION as_multiline(track trajectory) RETURNS geometry
	AS 'MODULE_PATHNAME', 'postgis_as_multiline' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION as_multiline(trajectory)
	IS 'a valid MULTILINESTRING M whatever the track, cut at the antimeridian';

CREATE FUNCTION create_gis_view(source regclass, srid integer DEFAULT NULL,
								track_column text DEFAULT NULL)
	RETURNS regclass AS 'MODULE_PATHNAME', 'postgis_create_gis_view' LANGUAGE C;
COMMENT ON FUNCTION create_gis_view(regclass, integer, text)
	IS 'creates the view NAME_gis, a layer for GDAL and QGIS, and an index for its bounding boxes';

CREATE FUNCTION insert_fix(track trajectory, geom geometry, at timestamptz,
		max_gap interval DEFAULT NULL)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'postgis_insert_fix' LANGUAGE C
	IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION insert_fix(trajectory, geometry, timestamptz, interval)
	IS 'a trajectory with one more PostGIS point, at any time';

CREATE FUNCTION insert_fix(track trajectory, geom geometry, at timestamptz, max_gap interval,
		VARIADIC readings "any")
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'postgis_insert_fix' LANGUAGE C
	IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION insert_fix(trajectory, geometry, timestamptz, interval, "any")
	IS 'a trajectory with one more PostGIS point and its readings, at any time';

CREATE FUNCTION trajectory_along(path geometry, stops geometry[], times timestamptz[])
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'postgis_trajectory_along' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION trajectory_along(geometry, geometry[], timestamptz[])
	IS 'a trip that follows a LINESTRING and passes its stops at their times';
-- The names above were looked up in up to three schemas, where anybody with CREATE on one could
-- have hidden the object that was meant. None has been run yet, so this check comes in time.
SET LOCAL search_path = pg_catalog, pg_temp;
DO $$
DECLARE
	stranger text;
BEGIN
	WITH members AS (
		SELECT classid, objid, extname
		FROM pg_depend JOIN pg_extension e ON (refclassid, refobjid) = (e.tableoid, e.oid)
		WHERE deptype = 'e' AND extname IN ('spatiotemporal', 'postgis', 'spatiotemporal_postgis'))
	SELECT min(pg_describe_object(refclassid, refobjid, 0)) INTO stranger
	FROM members JOIN pg_depend USING (classid, objid)
	WHERE extname = 'spatiotemporal_postgis'
	  AND refclassid NOT IN ('pg_extension'::regclass, 'pg_namespace'::regclass)
	  AND (refclassid, refobjid) NOT IN (SELECT classid, objid FROM members)
	  AND (refclassid, refobjid) NOT IN (SELECT classid, typarray FROM members
										 JOIN pg_type t ON (classid, objid) = (t.tableoid, t.oid));

	IF stranger IS NOT NULL THEN
		RAISE '% hides an object of spatiotemporal or postgis', stranger
			USING ERRCODE = 'duplicate_object', HINT = 'Rename it, or install into another schema.';
	END IF;
END $$;
