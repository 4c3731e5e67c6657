/* The general fleet simulator's sums over a stretch of events. */
#ifndef SIM_FLEET_EVENTS_SUMS_H
#define SIM_FLEET_EVENTS_SUMS_H

#include "sim/fleet/events/state.h"

/* These enclose a measured stretch. `sums` is laid out as sim/fleet/sums.h says. */
void fleet_sim_begin_sums(struct fleet_sim *sim);
void fleet_sim_end_sums(struct fleet_sim *sim, double *sums);

#endif
