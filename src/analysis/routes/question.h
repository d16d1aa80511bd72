/*
 * The best route from one start, with no stored plan.
 */
#ifndef ROUTES_QUESTION_H
#define ROUTES_QUESTION_H

#include "analysis/routes/plan.h"

extern Choice answer_question(const Errands *errands, const RoutePlace *start, bool any_order);

#endif
