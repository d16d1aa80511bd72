/*
 * The times in which two objects were near each other. They are found a little at a time, and
 * joined in memory while they last; what has ended, or finds no room, waits in a sort.
 */
#ifndef ENCOUNTERS_CONTACTS_H
#define ENCOUNTERS_CONTACTS_H

#include "analysis/encounters/movers.h"

typedef struct Contact
{
	int64 a; /* the lesser id */
	int64 b;
	Period period;
	double distance; /* the least in that period */
} Contact;

/* What is known of two legs. */
typedef struct Acquaintance
{
	uint64 legs;
	Contact latest; /* its period may be empty */
	TimestampTz examined_until;
	char status; /* private */
} Acquaintance;

typedef struct Contacts Contacts;

extern Contacts *contacts_create(void);

/* `a` has the lesser id. The result is valid until the next call. */
extern Acquaintance *contacts_of(Contacts *contacts, const EncounterMover *a,
								 const EncounterMover *b);
extern void contacts_prefetch(const Contacts *contacts, const EncounterMover *a,
							  const EncounterMover *b);
extern void contacts_add(Contacts *contacts, Acquaintance *pair, Period period, double distance);

/* Call before each slab: makes room, in proportion to the movers if work_mem is too little. */
extern void contacts_begin_slab(Contacts *contacts, const Movers *movers);

/* Whether the room is used up, so that further pairs go to the sort again with each slab. */
extern bool contacts_overflow(const Contacts *contacts);

/* After this none can be added. */
extern void contacts_sort(Contacts *contacts);

/* In the order of a, b and time. Those of one pair are disjoint. */
extern bool contacts_next(Contacts *contacts, Contact *contact);
extern void contacts_close(Contacts *contacts);

#endif
