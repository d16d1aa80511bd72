/*
 * Building a part from the moves that decoding found.
 */
#include "postgres.h"

#include "analysis/snapping/part.h"
#include "base/array.h"

static inline Pass *
last_pass(DrivePart *part)
{
	return &part->passes[part->pass_count - 1];
}

static void
add_pass(DrivePart *part, int arc, double distance, double offset)
{
	*array_append(part->passes, part->pass_count, part->pass_capacity) =
		(Pass){arc, distance - offset, distance, distance};
}

DrivePart *
part_begin(const RoadNetwork *network, int arc, double offset)
{
	DrivePart *part = palloc0(sizeof(DrivePart));

	part->network = network;
	add_pass(part, arc, offset, offset);
	return part;
}

/* Whether the last two passes turn round in the very mouth of a road, and so never enter it. */
static bool
ends_in_empty_spur(DrivePart *part)
{
	const Pass *back = last_pass(part);

	return part->pass_count > 2 && back[-1].arc == arc_reverse(back->arc) &&
		   back[-1].origin == back[-1].start && back[-1].start == back->start;
}

void
part_enter(DrivePart *part, int arc)
{
	Pass *pass = last_pass(part);

	if (ends_in_empty_spur(part))
		part->pass_count -= 2;
	else
		pass->end = Max(pass->end, pass->origin + part->network->arcs[pass->arc].length);
	add_pass(part, arc, last_pass(part)->end, 0);
}

void
part_turn_round(DrivePart *part, double offset)
{
	Pass *pass = last_pass(part);
	double arc_end = pass->origin + part->network->arcs[pass->arc].length;

	pass->end = Max(pass->end, arc_end - offset);
	add_pass(part, arc_reverse(pass->arc), pass->end, arc_end - pass->end);
}

void
part_observe(DrivePart *part, int observation, double offset)
{
	Pass *pass = last_pass(part);

	pass->end = Max(pass->end, pass->origin + offset);
	*array_append(part->anchors, part->anchor_count, part->anchor_capacity) =
		(Anchor){observation, pass->end};
}
