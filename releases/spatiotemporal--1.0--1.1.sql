\echo Use "ALTER EXTENSION spatiotemporal UPDATE" to load this file. \quit

CREATE FUNCTION srid_modifier_in(cstring[]) RETURNS integer
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION srid_modifier_in(cstring[]) IS 'input of an SRID as a type modifier';

CREATE FUNCTION srid_modifier_out(integer) RETURNS cstring
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION srid_modifier_out(integer) IS 'output of an SRID as a type modifier';


CREATE FUNCTION trajectory_agg_point(internal, point, timestamptz, integer, interval, VARIADIC "any")
	RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION trajectory_agg_point(internal, point, timestamptz, integer, interval, "any")
	IS 'support function of trajectory_agg';

CREATE AGGREGATE trajectory_agg(location point, at timestamptz, srid integer, max_gap interval,
								VARIADIC readings "any") (
	SFUNC = trajectory_agg_point, STYPE = internal, SSPACE = 16384, FINALFUNC = trajectory_agg_final,
	COMBINEFUNC = trajectory_agg_combine, SERIALFUNC = trajectory_agg_serialize,
	DESERIALFUNC = trajectory_agg_deserialize, PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(point, timestamptz, integer, interval, "any")
	IS 'a moving point with values: names and readings in turn, or one jsonb object';

CREATE FUNCTION append_fix(track trajectory, location point, at timestamptz, max_gap interval,
		VARIADIC readings "any")
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_append_point' LANGUAGE C
	IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION append_fix(trajectory, point, timestamptz, interval, "any")
	IS 'a trajectory with one more fix, and its readings, at its end';

CREATE FUNCTION trajectory_agg_box(internal, box, timestamptz, integer, interval, VARIADIC "any")
	RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION trajectory_agg_box(internal, box, timestamptz, integer, interval, "any")
	IS 'support function of trajectory_agg';

CREATE AGGREGATE trajectory_agg(area box, at timestamptz, srid integer, max_gap interval,
								VARIADIC readings "any") (
	SFUNC = trajectory_agg_box, STYPE = internal, SSPACE = 16384, FINALFUNC = trajectory_agg_final,
	COMBINEFUNC = trajectory_agg_combine, SERIALFUNC = trajectory_agg_serialize,
	DESERIALFUNC = trajectory_agg_deserialize, PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg(box, timestamptz, integer, interval, "any")
	IS 'a moving rectangle with values: names and readings in turn, or one jsonb object';

CREATE FUNCTION append_fix(track trajectory, area box, at timestamptz, max_gap interval,
		VARIADIC readings "any")
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_append_box' LANGUAGE C
	IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION append_fix(trajectory, box, timestamptz, interval, "any")
	IS 'a trajectory with one more fix, and its readings, at its end';

CREATE FUNCTION simplify(track trajectory, tolerance float8, VARIADIC value_tolerances "any")
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_simplify_with_values' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION simplify(trajectory, float8, "any")
	IS 'fewer fixes, with a tolerance also for each value that is named';

CREATE FUNCTION set_interpolation(track trajectory, name text, interpolation text)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_set_interpolation' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION set_interpolation(trajectory, text, text)
	IS 'the track with a number made linear, angle or hold';

CREATE FUNCTION drop_values(track trajectory)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_drop_values' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION drop_values(trajectory)
	IS 'the track without any values';

CREATE FUNCTION drop_values(track trajectory, names text[])
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_drop_values' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION drop_values(trajectory, text[])
	IS 'the track without some of its values';

CREATE FUNCTION value_at(track trajectory, name text, at timestamptz)
	RETURNS float8
	AS 'MODULE_PATHNAME', 'trajectory_value_at' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION value_at(trajectory, text, timestamptz)
	IS 'a number at a time, or NULL if it is unknown';

CREATE FUNCTION label_at(track trajectory, name text, at timestamptz)
	RETURNS text
	AS 'MODULE_PATHNAME', 'trajectory_label_at' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION label_at(trajectory, text, timestamptz)
	IS 'a label at a time, or NULL if it is unknown';

CREATE FUNCTION value_names(track trajectory)
	RETURNS TABLE (name text, interpolation text)
	AS 'MODULE_PATHNAME', 'trajectory_value_names' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 20 ROWS 4;
COMMENT ON FUNCTION value_names(trajectory)
	IS 'the values that a track has';

CREATE FUNCTION value_summary(track trajectory, name text, OUT min float8, OUT max float8,
		OUT mean float8)
	RETURNS record
	AS 'MODULE_PATHNAME', 'trajectory_value_summary' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION value_summary(trajectory, text)
	IS 'the least and greatest reading of a number, and its mean over time';

CREATE FUNCTION readings(track trajectory, name text)
	RETURNS TABLE (at timestamptz, value float8, label text)
	AS 'MODULE_PATHNAME', 'trajectory_readings' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 500 ROWS 500;
COMMENT ON FUNCTION readings(trajectory, text)
	IS 'the readings of one value';

CREATE FUNCTION fixes_with_values(track trajectory)
	RETURNS TABLE (at timestamptz, location point, leg integer, readings jsonb)
	AS 'MODULE_PATHNAME', 'trajectory_fixes_with_values' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 5000 ROWS 500;
COMMENT ON FUNCTION fixes_with_values(trajectory)
	IS 'the fixes with their readings';

CREATE FUNCTION split_at_changes(track trajectory, name text)
	RETURNS TABLE (label text, track trajectory)
	AS 'MODULE_PATHNAME', 'trajectory_split_at_changes' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 2000 ROWS 5;
COMMENT ON FUNCTION split_at_changes(trajectory, text)
	IS 'the parts in which a value stays the same';
ALTER TYPE trajectory SET (TYPMOD_IN = srid_modifier_in, TYPMOD_OUT = srid_modifier_out);
CREATE FUNCTION trajectory_require_srid(trajectory, integer) RETURNS trajectory
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION trajectory_require_srid(trajectory, integer)
	IS 'support function of trajectory(srid)';

CREATE CAST (trajectory AS trajectory)
	WITH FUNCTION trajectory_require_srid(trajectory, integer) AS IMPLICIT;
COMMENT ON CAST (trajectory AS trajectory) IS 'to trajectory(srid), which refuses any other SRID';

CREATE FUNCTION set_srid(track trajectory, srid integer) RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_set_srid' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION set_srid(trajectory, integer) IS 'the same numbers under another SRID';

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
CREATE FUNCTION trajectory_lt(trajectory, trajectory) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION trajectory_lt(trajectory, trajectory) IS 'implementation of < operator';

CREATE FUNCTION trajectory_le(trajectory, trajectory) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION trajectory_le(trajectory, trajectory) IS 'implementation of <= operator';

CREATE FUNCTION trajectory_ge(trajectory, trajectory) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION trajectory_ge(trajectory, trajectory) IS 'implementation of >= operator';

CREATE FUNCTION trajectory_gt(trajectory, trajectory) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION trajectory_gt(trajectory, trajectory) IS 'implementation of > operator';

CREATE FUNCTION trajectory_cmp(trajectory, trajectory) RETURNS integer
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION trajectory_cmp(trajectory, trajectory) IS 'B-tree support';

CREATE FUNCTION trajectory_sortsupport(internal) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION trajectory_sortsupport(internal) IS 'B-tree support';

CREATE FUNCTION trajectory_hash_extended(trajectory, bigint) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION trajectory_hash_extended(trajectory, bigint) IS 'hash support';

CREATE OPERATOR < (
	LEFTARG = trajectory, RIGHTARG = trajectory, FUNCTION = trajectory_lt,
	COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
CREATE OPERATOR <= (
	LEFTARG = trajectory, RIGHTARG = trajectory, FUNCTION = trajectory_le,
	COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
CREATE OPERATOR >= (
	LEFTARG = trajectory, RIGHTARG = trajectory, FUNCTION = trajectory_ge,
	COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
CREATE OPERATOR > (
	LEFTARG = trajectory, RIGHTARG = trajectory, FUNCTION = trajectory_gt,
	COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR < (trajectory, trajectory) IS 'sorts before, by time first';
COMMENT ON OPERATOR <= (trajectory, trajectory) IS 'sorts before or is equal, by time first';
COMMENT ON OPERATOR >= (trajectory, trajectory) IS 'sorts after or is equal, by time first';
COMMENT ON OPERATOR > (trajectory, trajectory) IS 'sorts after, by time first';

CREATE OPERATOR CLASS trajectory_ops DEFAULT FOR TYPE trajectory USING btree AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
	FUNCTION 1 trajectory_cmp(trajectory, trajectory),
	FUNCTION 2 trajectory_sortsupport(internal);
COMMENT ON OPERATOR CLASS trajectory_ops USING btree IS 'ORDER BY and count(DISTINCT) on trajectories';
COMMENT ON OPERATOR FAMILY trajectory_ops USING btree IS 'order of trajectories';

ALTER OPERATOR FAMILY trajectory_ops USING hash ADD FUNCTION 2 trajectory_hash_extended(trajectory, bigint);
CREATE FUNCTION along_great_circles(track trajectory, tolerance float8) RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_along_great_circles' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
	COST 2000;
COMMENT ON FUNCTION along_great_circles(trajectory, float8)
	IS 'with fixes added, so that each step stays within a tolerance of its great circle';

CREATE FUNCTION remove_outliers(track trajectory, max_speed float8, stray_legs boolean,
								stale_fixes boolean DEFAULT true)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_remove_outliers' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
	COST 2000;
COMMENT ON FUNCTION remove_outliers(trajectory, float8, boolean, boolean)
	IS 'remove_outliers, with a choice of whether stray legs and resent places go too';

CREATE FUNCTION trips(track trajectory, displacement float8, lookahead integer, run_out boolean)
	RETURNS SETOF trajectory
	AS 'MODULE_PATHNAME', 'trajectory_trips' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
	COST 2000 ROWS 5;
COMMENT ON FUNCTION trips(trajectory, float8, integer, boolean)
	IS 'trips, with a choice of whether each goes on to its last moving step';

-- With typed arguments this would make trajectory_agg(location, at, $1) ambiguous, where $1 is an
-- SRID. As it is, every other form is a closer match for the calls that suit it.
CREATE FUNCTION trajectory_agg_with_gap(internal, "any", timestamptz, "any") RETURNS internal
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION trajectory_agg_with_gap(internal, "any", timestamptz, "any")
	IS 'support function of trajectory_agg';
CREATE AGGREGATE trajectory_agg(location "any", at timestamptz, max_gap "any") (
	SFUNC = trajectory_agg_with_gap, STYPE = internal, SSPACE = 8192,
	FINALFUNC = trajectory_agg_final, COMBINEFUNC = trajectory_agg_combine,
	SERIALFUNC = trajectory_agg_serialize, DESERIALFUNC = trajectory_agg_deserialize,
	PARALLEL = SAFE
);
COMMENT ON AGGREGATE trajectory_agg("any", timestamptz, "any")
	IS 'from points or boxes with SRID 0, with a new leg after each pause longer than an interval';

CREATE FUNCTION merge_agg_add(internal, trajectory)
	RETURNS internal
	AS 'MODULE_PATHNAME', 'merge_agg_add' LANGUAGE C
	IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION merge_agg_add(internal, trajectory)
	IS 'support function of merge_agg';

CREATE FUNCTION merge_agg_final(internal)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'merge_agg_final' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION merge_agg_final(internal)
	IS 'support function of merge_agg';

CREATE AGGREGATE merge_agg(track trajectory) (
	SFUNC = merge_agg_add, STYPE = internal, SSPACE = 16384, FINALFUNC = merge_agg_final,
	PARALLEL = SAFE
);
COMMENT ON AGGREGATE merge_agg(trajectory) IS 'one trajectory from pieces in any order';

CREATE TYPE trajectory_extent AS (area box, during tstzrange);
COMMENT ON TYPE trajectory_extent IS 'bounds in space and in time';

CREATE FUNCTION extent_agg_add(internal, trajectory)
	RETURNS internal
	AS 'MODULE_PATHNAME', 'extent_agg_add' LANGUAGE C
	IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION extent_agg_add(internal, trajectory)
	IS 'support function of extent_agg';

CREATE FUNCTION extent_agg_combine(internal, internal)
	RETURNS internal
	AS 'MODULE_PATHNAME', 'extent_agg_combine' LANGUAGE C
	IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION extent_agg_combine(internal, internal)
	IS 'support function of extent_agg';

CREATE FUNCTION extent_agg_serialize(internal)
	RETURNS bytea
	AS 'MODULE_PATHNAME', 'extent_agg_copy' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION extent_agg_serialize(internal)
	IS 'support function of extent_agg';

CREATE FUNCTION extent_agg_deserialize(bytea, internal)
	RETURNS internal
	AS 'MODULE_PATHNAME', 'extent_agg_copy' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION extent_agg_deserialize(bytea, internal)
	IS 'support function of extent_agg';

CREATE FUNCTION extent_agg_final(internal)
	RETURNS trajectory_extent
	AS 'MODULE_PATHNAME', 'extent_agg_final' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION extent_agg_final(internal)
	IS 'support function of extent_agg';

CREATE AGGREGATE extent_agg(track trajectory) (
	SFUNC = extent_agg_add, STYPE = internal, SSPACE = 64, FINALFUNC = extent_agg_final,
	COMBINEFUNC = extent_agg_combine, SERIALFUNC = extent_agg_serialize,
	DESERIALFUNC = extent_agg_deserialize, PARALLEL = SAFE
);
COMMENT ON AGGREGATE extent_agg(trajectory) IS 'the rectangle and the period that hold all the rows';
CREATE FUNCTION clip_to(track trajectory, during tstzmultirange)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_clip_to' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION clip_to(trajectory, tstzmultirange)
	IS 'the part of a trajectory in some periods, or NULL';

CREATE FUNCTION clip_out(track trajectory, during tstzmultirange)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_clip_out' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION clip_out(trajectory, tstzmultirange)
	IS 'the part of a trajectory outside some periods, or NULL';

CREATE FUNCTION clip_out(track trajectory, during tstzrange) RETURNS trajectory
	IMMUTABLE STRICT PARALLEL SAFE RETURN clip_out(track, multirange(during));
COMMENT ON FUNCTION clip_out(trajectory, tstzrange)
	IS 'the part of a trajectory outside a period, or NULL';

CREATE FUNCTION insert_fix(track trajectory, location point, at timestamptz,
		max_gap interval DEFAULT NULL)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_insert_point' LANGUAGE C
	IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION insert_fix(trajectory, point, timestamptz, interval)
	IS 'a trajectory with one more fix, at any time';

CREATE FUNCTION insert_fix(track trajectory, location point, at timestamptz, max_gap interval,
		VARIADIC readings "any")
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_insert_point' LANGUAGE C
	IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION insert_fix(trajectory, point, timestamptz, interval, "any")
	IS 'a trajectory with one more fix and its readings, at any time';

CREATE FUNCTION insert_fix(track trajectory, area box, at timestamptz,
		max_gap interval DEFAULT NULL)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_insert_box' LANGUAGE C
	IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION insert_fix(trajectory, box, timestamptz, interval)
	IS 'a moving rectangle with one more fix, at any time';

CREATE FUNCTION insert_fix(track trajectory, area box, at timestamptz, max_gap interval,
		VARIADIC readings "any")
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_insert_box' LANGUAGE C
	IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION insert_fix(trajectory, box, timestamptz, interval, "any")
	IS 'a moving rectangle with one more fix and its readings, at any time';

CREATE FUNCTION shift_time(track trajectory, shift interval)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_shift_time' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION shift_time(trajectory, interval)
	IS 'the same movement, earlier or later';

CREATE FUNCTION thin(track trajectory, min_duration interval, min_distance float8 DEFAULT 0)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_thin' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION thin(trajectory, interval, float8)
	IS 'only the fixes that are far enough, in time and in space, from the last one kept';

CREATE FUNCTION smooth_track(track trajectory, noise float8)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_smooth' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION smooth_track(trajectory, float8)
	IS 'each fix moved to where a Kalman smoother puts it, given the receiver''s error';

CREATE FUNCTION trajectory_along(path path, stops point[], times timestamptz[],
		srid integer DEFAULT 0)
	RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_along' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION trajectory_along(path, point[], timestamptz[], integer)
	IS 'a trip that follows a line and passes its stops at their times';
ALTER TYPE motion SET (TYPMOD_IN = srid_modifier_in, TYPMOD_OUT = srid_modifier_out);
CREATE FUNCTION motion_require_srid(motion, integer) RETURNS motion
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION motion_require_srid(motion, integer)
	IS 'support function of motion(srid)';

CREATE CAST (motion AS motion)
	WITH FUNCTION motion_require_srid(motion, integer) AS IMPLICIT;
COMMENT ON CAST (motion AS motion) IS 'to motion(srid), which refuses any other SRID';

CREATE FUNCTION set_srid(motion motion, srid integer) RETURNS motion
	AS 'MODULE_PATHNAME', 'motion_set_srid' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION set_srid(motion, integer) IS 'the same numbers under another SRID';

CREATE FUNCTION motion_lt(motion, motion) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION motion_lt(motion, motion) IS 'implementation of < operator';

CREATE FUNCTION motion_le(motion, motion) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION motion_le(motion, motion) IS 'implementation of <= operator';

CREATE FUNCTION motion_ge(motion, motion) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION motion_ge(motion, motion) IS 'implementation of >= operator';

CREATE FUNCTION motion_gt(motion, motion) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION motion_gt(motion, motion) IS 'implementation of > operator';

CREATE FUNCTION motion_cmp(motion, motion) RETURNS integer
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION motion_cmp(motion, motion) IS 'B-tree support';

CREATE FUNCTION motion_sortsupport(internal) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION motion_sortsupport(internal) IS 'B-tree support';

CREATE FUNCTION motion_hash_extended(motion, bigint) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION motion_hash_extended(motion, bigint) IS 'hash support';

CREATE OPERATOR < (
	LEFTARG = motion, RIGHTARG = motion, FUNCTION = motion_lt,
	COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
CREATE OPERATOR <= (
	LEFTARG = motion, RIGHTARG = motion, FUNCTION = motion_le,
	COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
CREATE OPERATOR >= (
	LEFTARG = motion, RIGHTARG = motion, FUNCTION = motion_ge,
	COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
CREATE OPERATOR > (
	LEFTARG = motion, RIGHTARG = motion, FUNCTION = motion_gt,
	COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR < (motion, motion) IS 'sorts before, by time first';
COMMENT ON OPERATOR <= (motion, motion) IS 'sorts before or is equal, by time first';
COMMENT ON OPERATOR >= (motion, motion) IS 'sorts after or is equal, by time first';
COMMENT ON OPERATOR > (motion, motion) IS 'sorts after, by time first';

CREATE OPERATOR CLASS motion_ops DEFAULT FOR TYPE motion USING btree AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
	FUNCTION 1 motion_cmp(motion, motion),
	FUNCTION 2 motion_sortsupport(internal);
COMMENT ON OPERATOR CLASS motion_ops USING btree IS 'ORDER BY and count(DISTINCT) on motions';
COMMENT ON OPERATOR FAMILY motion_ops USING btree IS 'order of motions';

ALTER OPERATOR FAMILY motion_ops USING hash ADD FUNCTION 2 motion_hash_extended(motion, bigint);
CREATE FUNCTION stwindow_eq(stwindow, stwindow) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_eq(stwindow, stwindow) IS 'implementation of = operator';

CREATE FUNCTION stwindow_ne(stwindow, stwindow) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_ne(stwindow, stwindow) IS 'implementation of <> operator';

CREATE FUNCTION stwindow_hash(stwindow) RETURNS integer
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_hash(stwindow) IS 'hash support';

CREATE OPERATOR = (
	LEFTARG = stwindow, RIGHTARG = stwindow, FUNCTION = stwindow_eq,
	COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
CREATE OPERATOR <> (
	LEFTARG = stwindow, RIGHTARG = stwindow, FUNCTION = stwindow_ne,
	COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR = (stwindow, stwindow) IS 'the same definition, bit for bit';
COMMENT ON OPERATOR <> (stwindow, stwindow) IS 'different definitions';

CREATE OPERATOR CLASS stwindow_ops DEFAULT FOR TYPE stwindow USING hash AS
	OPERATOR 1 =,
	FUNCTION 1 stwindow_hash(stwindow);
COMMENT ON OPERATOR CLASS stwindow_ops USING hash IS 'DISTINCT, GROUP BY and joins on windows';
COMMENT ON OPERATOR FAMILY stwindow_ops USING hash IS 'equality of windows';
CREATE FUNCTION stwindow_lt(stwindow, stwindow) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_lt(stwindow, stwindow) IS 'implementation of < operator';

CREATE FUNCTION stwindow_le(stwindow, stwindow) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_le(stwindow, stwindow) IS 'implementation of <= operator';

CREATE FUNCTION stwindow_ge(stwindow, stwindow) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_ge(stwindow, stwindow) IS 'implementation of >= operator';

CREATE FUNCTION stwindow_gt(stwindow, stwindow) RETURNS boolean
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_gt(stwindow, stwindow) IS 'implementation of > operator';

CREATE FUNCTION stwindow_cmp(stwindow, stwindow) RETURNS integer
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_cmp(stwindow, stwindow) IS 'B-tree support';

CREATE FUNCTION stwindow_sortsupport(internal) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_sortsupport(internal) IS 'B-tree support';

CREATE FUNCTION stwindow_hash_extended(stwindow, bigint) RETURNS bigint
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_hash_extended(stwindow, bigint) IS 'hash support';

CREATE OPERATOR < (
	LEFTARG = stwindow, RIGHTARG = stwindow, FUNCTION = stwindow_lt,
	COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
CREATE OPERATOR <= (
	LEFTARG = stwindow, RIGHTARG = stwindow, FUNCTION = stwindow_le,
	COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
CREATE OPERATOR >= (
	LEFTARG = stwindow, RIGHTARG = stwindow, FUNCTION = stwindow_ge,
	COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
CREATE OPERATOR > (
	LEFTARG = stwindow, RIGHTARG = stwindow, FUNCTION = stwindow_gt,
	COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR < (stwindow, stwindow) IS 'sorts before, by time first';
COMMENT ON OPERATOR <= (stwindow, stwindow) IS 'sorts before or is equal, by time first';
COMMENT ON OPERATOR >= (stwindow, stwindow) IS 'sorts after or is equal, by time first';
COMMENT ON OPERATOR > (stwindow, stwindow) IS 'sorts after, by time first';

CREATE OPERATOR CLASS stwindow_ops DEFAULT FOR TYPE stwindow USING btree AS
	OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
	FUNCTION 1 stwindow_cmp(stwindow, stwindow),
	FUNCTION 2 stwindow_sortsupport(internal);
COMMENT ON OPERATOR CLASS stwindow_ops USING btree IS 'ORDER BY and count(DISTINCT) on windows';
COMMENT ON OPERATOR FAMILY stwindow_ops USING btree IS 'order of windows';

ALTER OPERATOR FAMILY stwindow_ops USING hash ADD FUNCTION 2 stwindow_hash_extended(stwindow, bigint);
CREATE FUNCTION where_value(w stwindow, name text, low float8, high float8)
	RETURNS stwindow
	AS 'MODULE_PATHNAME', 'stwindow_where_value' LANGUAGE C
	IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION where_value(stwindow, text, float8, float8)
	IS 'the window only while a value is in a range; NULL is no bound';

CREATE FUNCTION where_label(w stwindow, name text, VARIADIC labels text[])
	RETURNS stwindow
	AS 'MODULE_PATHNAME', 'stwindow_where_label' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION where_label(stwindow, text, text[])
	IS 'the window only while a label is one of these';

CREATE FUNCTION where_speed(w stwindow, low float8, high float8)
	RETURNS stwindow
	AS 'MODULE_PATHNAME', 'stwindow_where_speed' LANGUAGE C
	IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION where_speed(stwindow, float8, float8)
	IS 'the window only while the speed is in a range; NULL is no bound';

CREATE FUNCTION where_difference(w stwindow, name text, most float8)
	RETURNS stwindow
	AS 'MODULE_PATHNAME', 'stwindow_where_difference' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION where_difference(stwindow, text, float8)
	IS 'a window around a track only while the two tracks'' values differ by at most so much';

CREATE FUNCTION where_fresh(w stwindow, max_age interval)
	RETURNS stwindow
	AS 'MODULE_PATHNAME', 'stwindow_where_fresh' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION where_fresh(stwindow, interval)
	IS 'the window only from each report until it is so old';
-- stwindow('...', 500) and stwindow($1, 500) mean a trajectory. They still do beside other
-- functions with a radius, because PostgreSQL prefers double precision to a domain over it.
CREATE DOMAIN window_radius AS double precision;
COMMENT ON DOMAIN window_radius IS 'a distance around a shape: any number will do';

CREATE FUNCTION stwindow(motion motion, radius window_radius, during tstzrange DEFAULT '(,)')
	RETURNS stwindow
	AS 'MODULE_PATHNAME', 'stwindow_around_motion' LANGUAGE C
	IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow(motion, window_radius, tstzrange)
	IS 'a disc that travels with a motion';
-- A shape stands for its window. Casts, unlike more operators, leave track && $1
-- one meaning. The planner inlines these functions, and so sees the constructors.
CREATE FUNCTION stwindow_of_box(box) RETURNS stwindow
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow($1);
COMMENT ON FUNCTION stwindow_of_box(box) IS 'support function of a cast';
CREATE CAST (box AS stwindow) WITH FUNCTION stwindow_of_box(box) AS IMPLICIT;
COMMENT ON CAST (box AS stwindow) IS 'the shape, at any time';

CREATE FUNCTION stwindow_of_circle(circle) RETURNS stwindow
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow($1);
COMMENT ON FUNCTION stwindow_of_circle(circle) IS 'support function of a cast';
CREATE CAST (circle AS stwindow) WITH FUNCTION stwindow_of_circle(circle) AS IMPLICIT;
COMMENT ON CAST (circle AS stwindow) IS 'the shape, at any time';

CREATE FUNCTION stwindow_of_polygon(polygon) RETURNS stwindow
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow($1);
COMMENT ON FUNCTION stwindow_of_polygon(polygon) IS 'support function of a cast';
CREATE CAST (polygon AS stwindow) WITH FUNCTION stwindow_of_polygon(polygon) AS IMPLICIT;
COMMENT ON CAST (polygon AS stwindow) IS 'the shape, at any time';

CREATE FUNCTION stwindow_of_point(point) RETURNS stwindow
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow($1);
COMMENT ON FUNCTION stwindow_of_point(point) IS 'support function of a cast';
CREATE CAST (point AS stwindow) WITH FUNCTION stwindow_of_point(point) AS IMPLICIT;
COMMENT ON CAST (point AS stwindow) IS 'the shape, at any time';

-- A period gets operators instead: beside the = of windows, an implicit cast would make the = of
-- ranges ambiguous. Over domains they are never the closer match for track && $1 or $1 && period.
CREATE DOMAIN trajectory_operand AS trajectory;
COMMENT ON DOMAIN trajectory_operand IS 'any trajectory, beside a period';
CREATE DOMAIN motion_operand AS motion;
COMMENT ON DOMAIN motion_operand IS 'any motion, beside a period';
CREATE DOMAIN period_operand AS tstzrange;
COMMENT ON DOMAIN period_operand IS 'any tstzrange, as the window of everywhere during it';

CREATE FUNCTION intersects_period(trajectory_operand, period_operand) RETURNS boolean
	IMMUTABLE STRICT PARALLEL SAFE RETURN $1::trajectory && stwindow($2::tstzrange);
COMMENT ON FUNCTION intersects_period(trajectory_operand, period_operand)
	IS 'implementation of && operator';
CREATE OPERATOR && (
	LEFTARG = trajectory_operand, RIGHTARG = period_operand, FUNCTION = intersects_period,
	COMMUTATOR = &&,
	RESTRICT = areasel, JOIN = areajoinsel
);
COMMENT ON OPERATOR && (trajectory_operand, period_operand)
	IS 'whether it exists at some instant of the period';

CREATE FUNCTION intersects_period(period_operand, trajectory_operand) RETURNS boolean
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow($1::tstzrange) && $2::trajectory;
COMMENT ON FUNCTION intersects_period(period_operand, trajectory_operand)
	IS 'implementation of && operator';
CREATE OPERATOR && (
	LEFTARG = period_operand, RIGHTARG = trajectory_operand, FUNCTION = intersects_period,
	COMMUTATOR = &&,
	RESTRICT = areasel, JOIN = areajoinsel
);
COMMENT ON OPERATOR && (period_operand, trajectory_operand)
	IS 'whether it exists at some instant of the period';

CREATE FUNCTION distance_to_period(trajectory_operand, period_operand) RETURNS double precision
	IMMUTABLE STRICT PARALLEL SAFE RETURN $1::trajectory <-> stwindow($2::tstzrange);
COMMENT ON FUNCTION distance_to_period(trajectory_operand, period_operand)
	IS 'implementation of <-> operator';
CREATE OPERATOR <-> (
	LEFTARG = trajectory_operand, RIGHTARG = period_operand, FUNCTION = distance_to_period,
	COMMUTATOR = <->
);
COMMENT ON OPERATOR <-> (trajectory_operand, period_operand)
	IS '0 if it exists during the period, otherwise Infinity';

CREATE FUNCTION distance_to_period(period_operand, trajectory_operand) RETURNS double precision
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow($1::tstzrange) <-> $2::trajectory;
COMMENT ON FUNCTION distance_to_period(period_operand, trajectory_operand)
	IS 'implementation of <-> operator';
CREATE OPERATOR <-> (
	LEFTARG = period_operand, RIGHTARG = trajectory_operand, FUNCTION = distance_to_period,
	COMMUTATOR = <->
);
COMMENT ON OPERATOR <-> (period_operand, trajectory_operand)
	IS '0 if it exists during the period, otherwise Infinity';

CREATE FUNCTION intersects_period(motion_operand, period_operand) RETURNS boolean
	IMMUTABLE STRICT PARALLEL SAFE RETURN $1::motion && stwindow($2::tstzrange);
COMMENT ON FUNCTION intersects_period(motion_operand, period_operand)
	IS 'implementation of && operator';
CREATE OPERATOR && (
	LEFTARG = motion_operand, RIGHTARG = period_operand, FUNCTION = intersects_period,
	COMMUTATOR = &&,
	RESTRICT = areasel, JOIN = areajoinsel
);
COMMENT ON OPERATOR && (motion_operand, period_operand)
	IS 'whether it exists at some instant of the period';

CREATE FUNCTION intersects_period(period_operand, motion_operand) RETURNS boolean
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow($1::tstzrange) && $2::motion;
COMMENT ON FUNCTION intersects_period(period_operand, motion_operand)
	IS 'implementation of && operator';
CREATE OPERATOR && (
	LEFTARG = period_operand, RIGHTARG = motion_operand, FUNCTION = intersects_period,
	COMMUTATOR = &&,
	RESTRICT = areasel, JOIN = areajoinsel
);
COMMENT ON OPERATOR && (period_operand, motion_operand)
	IS 'whether it exists at some instant of the period';

CREATE FUNCTION distance_to_period(motion_operand, period_operand) RETURNS double precision
	IMMUTABLE STRICT PARALLEL SAFE RETURN $1::motion <-> stwindow($2::tstzrange);
COMMENT ON FUNCTION distance_to_period(motion_operand, period_operand)
	IS 'implementation of <-> operator';
CREATE OPERATOR <-> (
	LEFTARG = motion_operand, RIGHTARG = period_operand, FUNCTION = distance_to_period,
	COMMUTATOR = <->
);
COMMENT ON OPERATOR <-> (motion_operand, period_operand)
	IS '0 if it exists during the period, otherwise Infinity';

CREATE FUNCTION distance_to_period(period_operand, motion_operand) RETURNS double precision
	IMMUTABLE STRICT PARALLEL SAFE RETURN stwindow($1::tstzrange) <-> $2::motion;
COMMENT ON FUNCTION distance_to_period(period_operand, motion_operand)
	IS 'implementation of <-> operator';
CREATE OPERATOR <-> (
	LEFTARG = period_operand, RIGHTARG = motion_operand, FUNCTION = distance_to_period,
	COMMUTATOR = <->
);
COMMENT ON OPERATOR <-> (period_operand, motion_operand)
	IS '0 if it exists during the period, otherwise Infinity';

CREATE FUNCTION clip_out(track trajectory, stwindow stwindow) RETURNS trajectory
	AS 'MODULE_PATHNAME', 'trajectory_clip_out_window' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
	COST 2000;
COMMENT ON FUNCTION clip_out(trajectory, stwindow)
	IS 'the part of the track outside the window, or NULL';

-- A bare literal would fit several forms. PostgreSQL prefers text, which this takes.
CREATE FUNCTION clip_out(track trajectory, period text) RETURNS trajectory
	STABLE STRICT PARALLEL SAFE
	RETURN clip_out(track, CASE WHEN starts_with(ltrim(period), '{') THEN period::tstzmultirange
								ELSE multirange(stwindow_period(period)) END);
COMMENT ON FUNCTION clip_out(trajectory, text)
	IS 'takes a multirange, a range or a time written without a cast';
CREATE FUNCTION stwindow_widened(stwindow, double precision) RETURNS stwindow
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_widened(stwindow, double precision)
	IS 'planner support for a bound on the <-> operator';

CREATE FUNCTION stwindow_since_start(tstzrange) RETURNS stwindow
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_since_start(tstzrange) IS 'planner support for lifetime';

CREATE FUNCTION stwindow_until_end(tstzrange) RETURNS stwindow
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stwindow_until_end(tstzrange) IS 'planner support for lifetime';
COMMENT ON ACCESS METHOD mvrtree IS 'R-trees over the pieces of trajectories, packed or multi-version';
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
CREATE FUNCTION trajectory_from_mfjson(document jsonb, srid integer, keep_values boolean)
	RETURNS trajectory
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION trajectory_from_mfjson(jsonb, integer, boolean)
	IS 'a track from OGC Moving Features JSON, with its temporal properties as values; srid may be NULL';
CREATE FUNCTION read_tracks(
		file bytea, id_column text DEFAULT NULL, time_column text DEFAULT NULL,
		x_column text DEFAULT NULL, y_column text DEFAULT NULL, time_format text DEFAULT NULL,
		time_zone text DEFAULT NULL, encoding text DEFAULT NULL, delimiter text DEFAULT NULL,
		decimal_mark text DEFAULT NULL, skip_bad_rows boolean DEFAULT false,
		srid integer DEFAULT NULL, max_gap interval DEFAULT NULL, value_columns text[] DEFAULT NULL)
	RETURNS TABLE (id text, track trajectory)
	AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10000 ROWS 100;
COMMENT ON FUNCTION read_tracks(bytea, text, text, text, text, text, text, text, text, text,
								boolean, integer, interval, text[])
	IS 'the tracks in a file, with their SRID and their values';

CREATE FUNCTION pack_fixes(
		pieces_sql text, id_column text DEFAULT NULL, time_column text DEFAULT NULL,
		x_column text DEFAULT NULL, y_column text DEFAULT NULL, time_format text DEFAULT NULL,
		time_zone text DEFAULT NULL, encoding text DEFAULT NULL, delimiter text DEFAULT NULL,
		decimal_mark text DEFAULT NULL, skip_bad_rows boolean DEFAULT false,
		srid integer DEFAULT NULL, per text DEFAULT NULL, value_columns text[] DEFAULT NULL,
		fact_columns text[] DEFAULT NULL)
	RETURNS TABLE (id text, period timestamptz, batch bytea, report jsonb)
	AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE COST 10000 ROWS 1000;
COMMENT ON FUNCTION pack_fixes(text, text, text, text, text, text, text, text, text, text, boolean,
							   integer, text, text[], text[])
	IS 'the fixes in a file of any size, in compact batches of one id, and then a row with a report';

CREATE FUNCTION unpack_tracks(
		batches_sql text, srid integer, max_gap interval DEFAULT NULL,
		max_speed double precision DEFAULT NULL, rectangles boolean DEFAULT false)
	RETURNS TABLE (id text, track trajectory, facts jsonb, report jsonb)
	AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE COST 10000 ROWS 1000;
COMMENT ON FUNCTION unpack_tracks(text, integer, interval, double precision, boolean)
	IS 'a track for each run of batches with one id and period, and then a row with a report';

CREATE FUNCTION unpack_fixes(batch bytea)
	RETURNS TABLE (at timestamptz, location point, readings jsonb)
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION unpack_fixes(bytea) IS 'the fixes in a batch from pack_fixes';

COMMENT ON FUNCTION read_fixes(bytea, text, text, text, text, text, text, text, text, text,
							   boolean, integer)
	IS 'the fixes in a file of delimited text, JSON, GPX, KML, NMEA or another format';
CREATE FUNCTION as_trip(track trajectory, properties jsonb DEFAULT '{}') RETURNS jsonb
	AS 'MODULE_PATHNAME', 'trajectory_as_trip' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION as_trip(trajectory, jsonb)
	IS 'a GeoJSON Feature whose coordinates are x, y, altitude and seconds since 1970';

CREATE FUNCTION as_mfjson_feature(track trajectory, properties jsonb DEFAULT '{}') RETURNS jsonb
	AS 'MODULE_PATHNAME', 'trajectory_as_mfjson_feature'
	LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION as_mfjson_feature(trajectory, jsonb)
	IS 'an MF-JSON Feature with one MovingPoint, as MovingPandas reads it';
CREATE FUNCTION track_tile(source regclass, z integer, x integer, y integer,
						   during tstzrange DEFAULT NULL, value_name text DEFAULT NULL,
						   with_steps boolean DEFAULT false, density boolean DEFAULT false,
						   max_bytes integer DEFAULT 500000, bounds box DEFAULT NULL,
						   id_column text DEFAULT 'id', track_column text DEFAULT NULL)
	RETURNS bytea AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION track_tile(regclass, integer, integer, integer, tstzrange, text, boolean, boolean,
							   integer, box, text, text)
	IS 'a Mapbox vector tile of the tracks in a table or view, or of their density';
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
-- Each of these has a required number where the plain form has its metric. So no call fits two
-- forms, except by an untyped literal in that place, which is taken for text.
CREATE FUNCTION route_plan(places_sql text, categories text[], srid integer,
						   destination point DEFAULT NULL, roads_sql text DEFAULT NULL,
						   max_distance double precision DEFAULT NULL, metric text DEFAULT NULL)
	RETURNS route_plan
	AS 'MODULE_PATHNAME', 'route_plan_with_srid' LANGUAGE C VOLATILE PARALLEL UNSAFE COST 100000;
COMMENT ON FUNCTION route_plan(text, text[], integer, point, text, double precision, text)
	IS 'precomputes the shortest routes, measured as the SRID implies';

CREATE FUNCTION route_plan(places_sql text, categories text[], max_distance double precision,
						   destination point DEFAULT NULL, roads_sql text DEFAULT NULL,
						   metric text DEFAULT 'euclidean')
	RETURNS route_plan
	AS 'MODULE_PATHNAME', 'route_plan_with_max_distance'
	LANGUAGE C VOLATILE PARALLEL UNSAFE COST 100000;
COMMENT ON FUNCTION route_plan(text, text[], double precision, point, text, text)
	IS 'precomputes the shortest routes through places within max_distance of a road';

CREATE FUNCTION optimal_route(places_sql text, categories text[], start point, srid integer,
							  destination point DEFAULT NULL, round_trip boolean DEFAULT false,
							  any_order boolean DEFAULT false, roads_sql text DEFAULT NULL,
							  max_distance double precision DEFAULT NULL, metric text DEFAULT NULL)
	RETURNS TABLE (seq integer, category text, id bigint, location point, distance double precision)
	AS 'MODULE_PATHNAME', 'optimal_route_with_srid'
	LANGUAGE C VOLATILE PARALLEL UNSAFE COST 100000 ROWS 5;
COMMENT ON FUNCTION optimal_route(text, text[], point, integer, point, boolean, boolean, text,
								  double precision, text)
	IS 'the shortest route with no stored plan, measured as the SRID implies';

CREATE FUNCTION optimal_route(places_sql text, categories text[], start point,
							  max_distance double precision, destination point DEFAULT NULL,
							  round_trip boolean DEFAULT false, any_order boolean DEFAULT false,
							  roads_sql text DEFAULT NULL, metric text DEFAULT 'euclidean')
	RETURNS TABLE (seq integer, category text, id bigint, location point, distance double precision)
	AS 'MODULE_PATHNAME', 'optimal_route_with_max_distance'
	LANGUAGE C VOLATILE PARALLEL UNSAFE COST 100000 ROWS 5;
COMMENT ON FUNCTION optimal_route(text, text[], point, double precision, point, boolean, boolean,
								  text, text)
	IS 'the shortest route with no stored plan, through places within max_distance of a road';
CREATE TYPE road_network;

CREATE FUNCTION road_network_in(cstring) RETURNS road_network
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION road_network_out(road_network) RETURNS cstring
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION road_network_recv(internal) RETURNS road_network
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION road_network_send(road_network) RETURNS bytea
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

-- Uncompressed, so that a network's header can be read without the rest.
CREATE TYPE road_network (
	INPUT = road_network_in, OUTPUT = road_network_out,
	RECEIVE = road_network_recv, SEND = road_network_send,
	INTERNALLENGTH = VARIABLE, ALIGNMENT = int4, STORAGE = external
);

COMMENT ON TYPE road_network IS 'roads and their junctions, prepared for snapping tracks to them';
COMMENT ON FUNCTION road_network_in(cstring) IS 'text input';
COMMENT ON FUNCTION road_network_out(road_network) IS 'text output';
COMMENT ON FUNCTION road_network_recv(internal) IS 'binary input';
COMMENT ON FUNCTION road_network_send(road_network) IS 'binary output';

CREATE FUNCTION road_network(roads_sql text, srid integer DEFAULT 0) RETURNS road_network
	AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE COST 100000;
COMMENT ON FUNCTION road_network(text, integer)
	IS 'prepares roads (id, source, target, cost, reverse_cost, path) for snapping tracks to them';

-- The parser takes a type's name with one untyped literal for a cast, unless a function fits exactly.
CREATE FUNCTION road_network(unknown) RETURNS road_network
	AS 'MODULE_PATHNAME', 'road_network_of_literal'
	LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE COST 100000;
COMMENT ON FUNCTION road_network(unknown) IS 'the same, for a roads_sql whose type is not stated';

CREATE FUNCTION roads_travelled(track trajectory, network road_network,
								noise double precision DEFAULT 10)
	RETURNS TABLE (seq integer, part integer, road_id bigint, forward boolean, during tstzrange)
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20000 ROWS 100;
COMMENT ON FUNCTION roads_travelled(trajectory, road_network, double precision)
	IS 'the roads that a track most likely followed, in order, and when';

CREATE FUNCTION snap_to_roads(track trajectory, network road_network,
							  noise double precision DEFAULT 10)
	RETURNS trajectory
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION snap_to_roads(trajectory, road_network, double precision)
	IS 'the track along the roads that it most likely followed, with the label road_id';
CREATE FUNCTION alter_road_tracker(tracker text, through_junctions boolean) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE COST 10000;
COMMENT ON FUNCTION alter_road_tracker(text, boolean)
	IS 'sets whether the objects of a road tracker carry straight on through junctions, or wait';

COMMENT ON FUNCTION report_position(text, bigint, point, point, timestamptz, boolean)
	IS 'snaps a report to a road by its place and heading, and records it; false if a newer one is known';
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
CREATE FUNCTION frechet_distance(a trajectory, b trajectory) RETURNS double precision
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION frechet_distance(trajectory, trajectory)
	IS 'discrete Frechet distance: the widest pair when the fixes are paired in order as closely as can be';

CREATE OPERATOR <~> (
	LEFTARG = trajectory, RIGHTARG = trajectory, FUNCTION = frechet_distance, COMMUTATOR = <~>
);
COMMENT ON OPERATOR <~> (trajectory, trajectory) IS 'discrete Frechet distance between two tracks';
ALTER OPERATOR FAMILY trajectory_ops USING mvrtree ADD
	OPERATOR 16 <~> (trajectory, trajectory) FOR ORDER BY pg_catalog.float_ops;

CREATE FUNCTION hausdorff_distance(a trajectory, b trajectory) RETURNS double precision
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION hausdorff_distance(trajectory, trajectory)
	IS 'the furthest that a fix of either track is from the nearest fix of the other';

CREATE FUNCTION dtw_distance(a trajectory, b trajectory) RETURNS double precision
	AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION dtw_distance(trajectory, trajectory)
	IS 'dynamic time warping: the least sum of distances when the fixes are paired in order';
-- This is sharable_routes() with one more argument. A call that leaves it out fits both, and goes to
-- the other, because text is the preferred type of strings and bpchar is not.
CREATE FUNCTION sharable_routes(trips_sql bpchar, cell_size float8, time_slot interval,
								min_length integer, min_support integer, min_objects integer,
								repeats text DEFAULT 'day', time_zone text DEFAULT 'UTC',
								maximal_only boolean DEFAULT false,
								max_patterns bigint DEFAULT 100000, directed boolean DEFAULT true)
	RETURNS TABLE (route trajectory, support integer, objects bigint[], trips bigint[],
				   trip_objects bigint[], cells integer)
	AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE COST 100000;
COMMENT ON FUNCTION sharable_routes(bpchar, float8, interval, integer, integer, integer, text, text,
									boolean, bigint, boolean)
	IS 'the same, with a choice of whether trips must go in one direction to share a route';

CREATE FUNCTION shared_corridors(trips_sql text, width float8, time_slot interval,
								 min_length float8, min_support integer, min_objects integer,
								 repeats text DEFAULT 'day', time_zone text DEFAULT 'UTC')
	RETURNS TABLE (route trajectory, support integer, objects bigint[], trips bigint[],
				   trip_objects bigint[])
	AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE COST 100000 ROWS 20;
COMMENT ON FUNCTION shared_corridors(text, float8, interval, float8, integer, integer, text, text)
	IS 'a few distinct routes that many trips follow, in one direction and at one time of day';
-- No argument has a default, so that no call fits both this and the function without a grain.
CREATE FUNCTION cluster_fusion(location point, attributes float8[], srid integer, grain float8)
	RETURNS fusion_membership
	AS 'MODULE_PATHNAME' LANGUAGE C WINDOW IMMUTABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION cluster_fusion(point, float8[], integer, float8)
	IS 'the same, with fewer clusters for a grain above 1 and more for one below';
ALTER FUNCTION grid_cells(text) VOLATILE;
ALTER FUNCTION grid_cells(text, integer[], integer[]) VOLATILE;

CREATE FUNCTION add_to_density(grid text, tracks_sql text, grow boolean DEFAULT true)
	RETURNS float8
	AS 'MODULE_PATHNAME', 'add_to_framed_density' LANGUAGE C VOLATILE PARALLEL UNSAFE COST 100000;
COMMENT ON FUNCTION add_to_density(text, text, boolean)
	IS 'adds tracks to a density grid in the frame that it remembers';

CREATE FUNCTION density_frame(grid text, OUT origin point, OUT start timestamptz,
							  OUT cell_size float8, OUT time_slot interval,
							  OUT square_latitude float8, OUT srid integer)
	AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL RESTRICTED COST 500;
COMMENT ON FUNCTION density_frame(text)
	IS 'where a density grid lies in space and time; NULL before the first add_to_density';

-- Not strict, because a NULL area or period sets no bound.
CREATE FUNCTION density_cells(grid text, area box DEFAULT NULL, during tstzrange DEFAULT NULL)
	RETURNS TABLE (index integer[], area box, during tstzrange, seconds float8)
	AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL RESTRICTED COST 10000 ROWS 10000;
COMMENT ON FUNCTION density_cells(text, box, tstzrange)
	IS 'the cells of a density grid that hold a value, as boxes and periods';
