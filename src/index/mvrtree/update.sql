COMMENT ON ACCESS METHOD mvrtree IS 'R-trees over the pieces of trajectories, packed or multi-version';
