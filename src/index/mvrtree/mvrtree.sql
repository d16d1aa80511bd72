CREATE FUNCTION mvrtree_handler(internal) RETURNS index_am_handler
	AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION mvrtree_handler(internal) IS 'handler of the mvrtree access method';

CREATE ACCESS METHOD mvrtree TYPE INDEX HANDLER mvrtree_handler;
COMMENT ON ACCESS METHOD mvrtree IS 'R-trees over the pieces of trajectories, packed or multi-version';

CREATE OPERATOR CLASS trajectory_ops DEFAULT FOR TYPE trajectory USING mvrtree AS
	OPERATOR 3 && (trajectory, stwindow),
	OPERATOR 15 <-> (trajectory, stwindow) FOR ORDER BY pg_catalog.float_ops;
COMMENT ON OPERATOR CLASS trajectory_ops USING mvrtree IS 'window and nearest-neighbour searches';
COMMENT ON OPERATOR FAMILY trajectory_ops USING mvrtree IS 'window and nearest-neighbour searches';

CREATE FUNCTION mvrtree_stats(index regclass,
	OUT live_rows bigint, OUT dead_rows bigint, OUT intake_rows bigint, OUT runs bigint,
	OUT pages bigint, OUT free_pages bigint, OUT intake_pages bigint,
	OUT boxes bigint, OUT leaf_entries bigint, OUT nodes bigint, OUT eras bigint, OUT tiles bigint,
	OUT height bigint)
	AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION mvrtree_stats(regclass) IS 'sizes and counts of an mvrtree index';

CREATE FUNCTION mvrtree_check(index regclass) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE PARALLEL UNSAFE COST 10000;
COMMENT ON FUNCTION mvrtree_check(regclass) IS 'raise an error if an mvrtree index is damaged or lacks a row';

CREATE FUNCTION mvrtree_compact(index regclass) RETURNS void
	AS 'MODULE_PATHNAME' LANGUAGE c STRICT VOLATILE PARALLEL UNSAFE COST 10000;
COMMENT ON FUNCTION mvrtree_compact(regclass) IS 'merge an mvrtree index into one run and give back its free pages';

