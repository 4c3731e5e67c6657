/* The event loop of the network simulator. */
#ifndef SIM_NETWORK_EVENTS_EVENTS_H
#define SIM_NETWORK_EVENTS_EVENTS_H

#include "sim/network/events/state.h"

/* Brings a customer of a closed chain to its first stage, and on through any that take no time. */
void network_sim_send(struct network_sim *sim, uint32_t customer, uint32_t stage);

/* Events of one instant come in the order of their slots on the calendar. Once the replication has
 * halted, these do nothing. */
void network_sim_run(struct network_sim *sim, uint64_t events);
struct network_sim_event network_sim_step(struct network_sim *sim);

#endif
