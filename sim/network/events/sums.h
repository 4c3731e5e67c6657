/* The network simulator's sums over a stretch of events. */
#ifndef SIM_NETWORK_EVENTS_SUMS_H
#define SIM_NETWORK_EVENTS_SUMS_H

#include "sim/network/events/state.h"

/* Brings every sum up to now, and sets the clock back to 0. Visits every customer. */
void network_sim_settle(struct network_sim *sim);

/* These enclose a measured stretch. `sums` is laid out as sim/network/sums.h says. */
void network_sim_begin_sums(struct network_sim *sim);
void network_sim_end_sums(struct network_sim *sim, double *sums);

#endif
