/*
 * Following two movers through a slab, and noting when they are near each other.
 */
#ifndef ENCOUNTERS_MEETING_H
#define ENCOUNTERS_MEETING_H

#include "analysis/encounters/contacts.h"
#include "geometry/period.h"

typedef struct PairSearch
{
	Movers *movers;
	double radius;
	Contacts *contacts;
	PeriodList times; /* only to be reused */
} PairSearch;

/*
 * Notes the contacts in every pair of their steps that reaches into the slab. `a` has the lesser
 * id; `still` promises that neither moves in the slab. False if they plainly stay apart.
 */
extern bool follow_pair(PairSearch *search, const EncounterMover *a, const EncounterMover *b,
						bool still);

#endif
