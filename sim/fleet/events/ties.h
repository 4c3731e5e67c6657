/* Rounding parts events that fixed times make simultaneous, as 0.7 + 0.7 + 0.7 from 2.1. These give
 * them one time again, so that the rules for ties decide their order, in any unit of time. */
#ifndef SIM_FLEET_EVENTS_TIES_H
#define SIM_FLEET_EVENTS_TIES_H

#include "sim/fleet/events/state.h"

/* Of the machine's units that are due after its `time_to_failure`, each is the `due` one with the
 * same probability. The others are left with no life when it fails. Returns the time
 * until then, which is 0 if only rounding is left of it. */
double ties_pick_due(struct fleet_sim *sim, uint32_t machine);

/* Where `gathered` is not NULL: the time for an event that is about to be put on the list. Each
 * stop of a machine adds to its lives the rounding of two other times, so errors can grow
 * exponentially. A whole number of steps from the start is therefore computed afresh. */
double ties_round(const struct fleet_sim *sim, const struct event_list *list, uint32_t slot,
                  double time);

/* Before an event, where `gathered` is not NULL: moves all that are due with it to its time. */
void ties_gather(struct fleet_sim *sim);

#endif
