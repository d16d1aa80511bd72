CREATE FUNCTION track_tile(source regclass, z integer, x integer, y integer,
						   during tstzrange DEFAULT NULL, value_name text DEFAULT NULL,
						   with_steps boolean DEFAULT false, density boolean DEFAULT false,
						   max_bytes integer DEFAULT 500000, bounds box DEFAULT NULL,
						   id_column text DEFAULT 'id', track_column text DEFAULT NULL)
	RETURNS bytea AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION track_tile(regclass, integer, integer, integer, tstzrange, text, boolean, boolean,
							   integer, box, text, text)
	IS 'a Mapbox vector tile of the tracks in a table or view, or of their density';
