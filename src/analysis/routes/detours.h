/*
 * Lower bounds on the length of a route through each place, which rule most places out.
 */
#ifndef ROUTES_DETOURS_H
#define ROUTES_DETOURS_H

#include "analysis/routes/plan.h"

/* Errands with a start. The arrays are parallel to the places. */
typedef struct Question
{
	Errands errands;
	bool any_order;
	const RoutePlace *start;
	const Diagram *beginning; /* gives the distance from the start */
	const Diagram *ending;	  /* gives the distance to the destination; NULL without one */
	double *from_start;
	double *to_end;
	double *through; /* no route through the place is shorter */
} Question;

extern Question pose_question(const Errands *errands, const RoutePlace *start, bool any_order);
extern double longest_detour(const Question *question);
extern double drop_far_places(Question *question);

#endif
