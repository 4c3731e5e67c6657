/* The full loop: arrivals from outside, capacities, blocking and patience. */
#ifndef SIM_NETWORK_EVENTS_VISITS_H
#define SIM_NETWORK_EVENTS_VISITS_H

#include "sim/network/events/state.h"

/* At time 0: sets the first arrivals, and puts each customer of a closed chain in its place. */
void visits_start_arrivals(struct network_sim *sim);
void visits_place(struct network_sim *sim, uint32_t customer, uint32_t stage);

struct network_sim_event visits_step(struct network_sim *sim);
void visits_run(struct network_sim *sim, uint64_t events);

#endif
