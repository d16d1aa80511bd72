/*
 * The best route from one start, with no stored plan.
 */
#ifndef ROUTES_QUESTION_H
#define ROUTES_QUESTION_H

#include "routes/plan.h"

#define MAX_ANY_ORDER_CATEGORIES 12

/* Removes from `errands` the places that are too far out of the way. */
extern Choice answer_question(Errands *errands, const Place *start, bool any_order);

#endif
