/*
 * Choosing for each report whether its object stays in its unit, revises it, joins another or
 * founds a new one.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/road_tracker/grouping.h"
#include "base/array.h"

typedef struct Grouper
{
	const Tracker *tracker;
	UnitRows stored;
	List *created;
	List *nearby; /* the units that may be joined on the stretch at hand */
} Grouper;

/* Units are founded from the front of the traffic backward, so that each knows the one ahead. */
static inline int
compare_members(UnitMember *const *first, UnitMember *const *second)
{
	const RoadMotion *a = &(*first)->motion;
	const RoadMotion *b = &(*second)->motion;
	double a_lead = a->speed < 0 ? -a->along : a->along;
	double b_lead = b->speed < 0 ? -b->along : b->along;

	if (a->stretch != b->stretch)
		return COMPARE(a->stretch, b->stretch);
	return a_lead != b_lead ? COMPARE(b_lead, a_lead) : COMPARE(*first, *second);
}

typedef UnitMember *MemberPointer;

#define ST_SORT sort_members
#define ST_ELEMENT_TYPE MemberPointer
#define ST_COMPARE(a, b) compare_members(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static bool
stay_in_unit(Grouper *grouper, UnitMember *member)
{
	UnitRow *own = member->is_new || member->old_unit.stretch != member->motion.stretch
					   ? NULL
					   : units_find(&grouper->stored, member->old_unit);

	if (own == NULL)
		return false;
	if (!unit_fits(&own->unit, &member->motion))
	{
		if (!unit_revise(&grouper->tracker->options.units, &own->unit, &member->motion))
			return false;
		own->claim = UNIT_REVISED;
	}
	member->unit = own;
	member->claims = own->claim == UNIT_REVISED;
	return true;
}

static UnitRow *
nearest_fitting_unit(const Grouper *grouper, const RoadMotion *motion)
{
	UnitRow *nearest = NULL;
	double least = INFINITY;
	ListCell *cell;

	foreach (cell, grouper->nearby)
	{
		UnitRow *row = lfirst(cell);
		double distance;

		if (!unit_fits(&row->unit, motion))
			continue;
		distance = fabs(unit_middle(&row->unit, motion->at) - motion->along);
		if (distance < least)
		{
			least = distance;
			nearest = row;
		}
	}
	return nearest;
}

static const Unit *
unit_ahead(const Grouper *grouper, const RoadMotion *motion)
{
	const Unit *ahead = NULL;
	double least = INFINITY;
	ListCell *cell;

	foreach (cell, grouper->nearby)
	{
		const Unit *unit = &((UnitRow *) lfirst(cell))->unit;
		double gap = (unit_middle(unit, motion->at) - motion->along) * (motion->speed < 0 ? -1 : 1);

		if ((unit->speeds.low < 0) == (motion->speed < 0) && motion->at <= unit->lifetime.last &&
			gap > 0 && gap < least)
		{
			least = gap;
			ahead = unit;
		}
	}
	return ahead;
}

static void
join_or_found_unit(Grouper *grouper, UnitMember *member)
{
	const Tracker *tracker = grouper->tracker;
	const RoadMotion *motion = &member->motion;
	UnitRow *row = nearest_fitting_unit(grouper, motion);

	if (row == NULL)
	{
		row = palloc0(sizeof(UnitRow));
		row->unit = unit_predict(&tracker->options.units, motion,
								 stretch_length(tracker->network, motion->stretch),
								 unit_ahead(grouper, motion));
		row->claim = UNIT_CREATED;
		grouper->created = lappend(grouper->created, row);
		grouper->nearby = lappend(grouper->nearby, row);
	}
	else if (row->claim == UNIT_UNCLAIMED)
		row->claim = UNIT_JOINED;
	member->unit = row;
	member->claims = true;
}

/* Once the claims are settled, only units that are held may be joined. */
static void
look_at_stretch(Grouper *grouper, int stretch, bool settled)
{
	const UnitRows *stored = &grouper->stored;

	list_free(grouper->nearby);
	grouper->nearby = NIL;
	for (int i = units_seek(stored, (UnitKey){stretch, PG_INT64_MIN});
		 i < stored->count && stored->rows[i].unit.stretch == stretch; i++)
		if (!settled || stored->rows[i].claim == UNIT_HELD)
			grouper->nearby = lappend(grouper->nearby, &stored->rows[i]);
}

static void
place_members(Grouper *grouper, UnitMember **members, int count, bool settled)
{
	int stretch = -1;

	for (int i = 0; i < count; i++)
	{
		UnitMember *member = members[i];

		CHECK_FOR_INTERRUPTS();
		if (settled ? !member->claims || member->unit->claim != UNIT_BUSY
					: stay_in_unit(grouper, member))
			continue;
		if (member->motion.stretch != stretch)
		{
			stretch = member->motion.stretch;
			look_at_stretch(grouper, stretch, settled);
		}
		join_or_found_unit(grouper, member);
	}
}

/*
 * The units that members have left. Two transactions that empty a unit together each see the
 * other's member still in it, so expired units are suspects too when their stretch gets a new one.
 */
static UnitGrouping
find_vacated(const Grouper *grouper, UnitMember **members, int count)
{
	const UnitRows *stored = &grouper->stored;
	UnitGrouping grouping = {0, palloc((count + stored->count) * sizeof(UnitKey))};
	int next = 0;

	for (int i = 0; i < count; i++)
		members[i]->unit->occupied = true;
	for (int i = 0; i < count; i++)
	{
		const UnitMember *member = members[i];

		if (!member->is_new && member->unit->unit.id != member->old_unit.id)
		{
			const UnitRow *left = units_find(stored, member->old_unit);

			if (left == NULL || !left->occupied)
				grouping.vacated[grouping.vacated_count++] = member->old_unit;
		}
		if (member->unit->claim != UNIT_CREATED)
			continue;
		for (; next < stored->count && stored->rows[next].unit.stretch <= member->motion.stretch;
			 next++)
		{
			const Unit *unit = &stored->rows[next].unit;

			if (!stored->rows[next].occupied && unit->lifetime.last < member->motion.at)
				grouping.vacated[grouping.vacated_count++] = (UnitKey){unit->stretch, unit->id};
		}
	}
	return grouping;
}

UnitGrouping
group_members(const Tracker *tracker, UnitMember **members, int count)
{
	Grouper grouper = {tracker};
	ItemList stretches = {0};

	sort_members(members, count);
	for (int i = 0; i < count; i++)
		if (i == 0 || members[i]->motion.stretch != members[i - 1]->motion.stretch)
			item_list_add(&stretches, members[i]->motion.stretch);
	grouper.stored = units_on_stretches(tracker, &stretches);

	place_members(&grouper, members, count, false);
	units_claim(tracker, &grouper.stored);
	place_members(&grouper, members, count, true);
	units_insert(tracker, grouper.created);
	return find_vacated(&grouper, members, count);
}
