CREATE FUNCTION steps(track trajectory)
	RETURNS TABLE (during tstzrange, path lseg, length float8, speed float8, heading float8,
		leg integer)
	AS 'MODULE_PATHNAME', 'trajectory_steps' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
	COST 2000 ROWS 500;
COMMENT ON FUNCTION steps(trajectory) IS 'the moves from each fix to the next of its leg';

CREATE FUNCTION legs(track trajectory) RETURNS SETOF trajectory
	AS 'MODULE_PATHNAME', 'trajectory_legs' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
	COST 1000 ROWS 5;
COMMENT ON FUNCTION legs(trajectory) IS 'each leg as a trajectory of its own';

CREATE FUNCTION split_every(track trajectory, time_slot interval) RETURNS SETOF trajectory
	AS 'MODULE_PATHNAME', 'trajectory_split_every' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
	COST 2000 ROWS 10;
COMMENT ON FUNCTION split_every(trajectory, interval)
	IS 'a part for each hour, day, month or other period, in UTC';

CREATE FUNCTION split_every(track trajectory, time_slot interval, time_zone text)
	RETURNS SETOF trajectory
	AS 'MODULE_PATHNAME', 'trajectory_split_every' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
	COST 2000 ROWS 10;
COMMENT ON FUNCTION split_every(trajectory, interval, text)
	IS 'a part for each hour, day, month or other period, by the clock of a time zone';

CREATE FUNCTION split_by_length(track trajectory, length float8) RETURNS SETOF trajectory
	AS 'MODULE_PATHNAME', 'trajectory_split_by_length' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
	COST 5000 ROWS 10;
COMMENT ON FUNCTION split_by_length(trajectory, float8)
	IS 'parts of one length, and the rest (SRID 4326: in metres)';

CREATE FUNCTION split_at_stops(track trajectory, radius float8, min_duration interval)
	RETURNS SETOF trajectory
	AS 'MODULE_PATHNAME', 'trajectory_split_at_stops' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
	COST 5000 ROWS 5;
COMMENT ON FUNCTION split_at_stops(trajectory, float8, interval)
	IS 'the journeys before, between and after the stops';
