CREATE FUNCTION lies_within(track trajectory, start timestamptz, span interval,
		slack interval DEFAULT '0')
	RETURNS boolean
	AS 'MODULE_PATHNAME', 'lies_within_of_time' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION lies_within(trajectory, timestamptz, interval, interval)
	IS 'whether all of a track is in the span from a start; as a CHECK, lets windows skip partitions';

CREATE FUNCTION lies_within(track trajectory, start timestamp, span interval,
		slack interval DEFAULT '0')
	RETURNS boolean
	AS 'MODULE_PATHNAME', 'lies_within_of_time' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION lies_within(trajectory, timestamp, interval, interval)
	IS 'whether all of a track is in the span from a time in UTC';

CREATE FUNCTION lies_within(track trajectory, start date, span interval, slack interval DEFAULT '0')
	RETURNS boolean
	AS 'MODULE_PATHNAME', 'lies_within_of_date' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION lies_within(trajectory, date, interval, interval)
	IS 'whether all of a track is in the span from midnight in UTC';

CREATE FUNCTION ring_partition(track trajectory, time_slot interval, partitions integer)
	RETURNS integer
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION ring_partition(trajectory, interval, integer)
	IS 'a partition key that windows prune: the time slot in which a track starts, counted round a ring; -1 if it lasts longer than one';

CREATE FUNCTION stwindow_start_bound(stwindow, interval, boolean, anyelement) RETURNS anyelement
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_start_bound(stwindow, interval, boolean, anyelement)
	IS 'planner support for lies_within';

CREATE FUNCTION stwindow_slot_bound(stwindow, interval, integer, integer) RETURNS integer
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_slot_bound(stwindow, interval, integer, integer)
	IS 'planner support for ring_partition';
