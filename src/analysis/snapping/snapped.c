/*
 * Snaps each leg of a track, and draws the result.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/snapping/placing.h"
#include "analysis/snapping/snapped.h"
#include "analysis/snapping/viterbi.h"
#include "base/array.h"

typedef struct Drawing
{
	SnappedTrack *result;
	const DrivePart *part;
	int next_fix;
} Drawing;

static List *
snap_leg(const RoadNetwork *network, const Track *leg, const double *headings, double noise)
{
	Observations seen = observe_leg(leg, headings, noise);
	List *parts = viterbi_decode(network, &seen);
	ListCell *cell;

	foreach (cell, parts)
		place_fixes(lfirst(cell), &seen);
	pfree(seen.items);
	pfree(seen.is_spike);
	return parts;
}

List *
snap_track(const RoadNetwork *network, const Track *track, const double *headings, double noise)
{
	List *parts = NIL;
	int first = 0;

	for (int last = 0; last < track->count; last++)
		if (track_ends_leg(track, last))
		{
			Track leg = track_slice(track, first, last - first + 1);

			parts = list_concat(parts,
								snap_leg(network, &leg, headings ? headings + first : NULL, noise));
			first = last + 1;
		}
	return parts;
}

/* A fix at the time of the one before only hands that its road. */
static void
draw_fix(Drawing *drawing, const Pass *pass, TimestampTz at, Point location)
{
	SnappedTrack *result = drawing->result;
	Track *track = result->track;

	CHECK_FOR_INTERRUPTS();
	if (track->count == 0 || at > track->at[track->count - 1])
		track_add(track, at, rect_of_point(location.x, location.y), at == drawing->part->at[0]);
	array_reserve(result->road_ids, result->capacity, track->count);
	result->road_ids[track->count - 1] = arc_road(drawing->part->network, pass->arc)->id;
}

/* Draws the original fixes that are not beyond a distance. */
static void
draw_fixes_up_to(Drawing *drawing, const Pass *pass, double distance)
{
	const DrivePart *part = drawing->part;

	for (; drawing->next_fix < part->fix_count && part->distances[drawing->next_fix] <= distance;
		 drawing->next_fix++)
		draw_fix(drawing, pass, part->at[drawing->next_fix],
				 arc_location(part->network, pass->arc,
							  part->distances[drawing->next_fix] - pass->origin));
}

/* Leaves out one that lies before the first fix or after the last. */
static void
draw_corner(Drawing *drawing, const Pass *pass, double distance, Point location)
{
	draw_fixes_up_to(drawing, pass, distance);
	if (drawing->next_fix > 0 && drawing->next_fix < drawing->part->fix_count)
		draw_fix(drawing, pass, time_of_passing(drawing->part, drawing->next_fix - 1, distance),
				 location);
}

static void
draw_pass(Drawing *drawing, const Pass *pass)
{
	const RoadNetwork *network = drawing->part->network;
	bool is_last = pass == &drawing->part->passes[drawing->part->pass_count - 1];
	double offset = pass->start - pass->origin;

	draw_corner(drawing, pass, pass->start, arc_location(network, pass->arc, offset));
	for (int i = 1; i < arc_road(network, pass->arc)->count - 1; i++)
	{
		int vertex = arc_vertex(network, pass->arc, i);
		double distance =
			pass->origin + arc_offset(network, pass->arc, network->graph->along[vertex]);

		if (distance > pass->start && distance < pass->end)
			draw_corner(drawing, pass, distance, network->graph->vertices[vertex]);
	}
	draw_fixes_up_to(drawing, pass, is_last ? INFINITY : pass->end);
}

SnappedTrack
track_of_parts(const RoadNetwork *network, const List *parts)
{
	SnappedTrack result = {track_create(network->graph->srid, false, 64)};
	ListCell *cell;

	foreach (cell, parts)
	{
		Drawing drawing = {&result, lfirst(cell), 0};

		for (int i = 0; i < drawing.part->pass_count; i++)
			draw_pass(&drawing, &drawing.part->passes[i]);
	}
	return result;
}
