/*
 * Keeping objects in units that fit them: the update algorithm, for a batch of reports at once.
 */
#ifndef ROAD_TRACKER_GROUPING_H
#define ROAD_TRACKER_GROUPING_H

#include "analysis/road_tracker/unit_table.h"

/* An object whose row is locked, or that is new. */
typedef struct UnitMember
{
	RoadMotion motion;
	bool is_new;
	UnitKey old_unit;
	UnitRow *unit; /* set by group_members() */
	bool claims;   /* whether it depends on a claim on that unit */
} UnitMember;

typedef struct UnitGrouping
{
	int vacated_count;
	UnitKey *vacated; /* units that may be empty once the members' rows are written */
} UnitGrouping;

/* Gives each member a stored unit that fits it and cannot be dropped. Reorders the array. */
extern UnitGrouping group_members(const Tracker *tracker, UnitMember **members, int count);

#endif
