/* The event loop of the network simulator. */
#ifndef SIM_NETWORK_EVENTS_EVENTS_H
#define SIM_NETWORK_EVENTS_EVENTS_H

#include "sim/network/events/state.h"

struct network_sim_event {
    uint32_t customer;
    uint32_t from;
};

/* Brings a customer to a stage, and on through any that take no time. */
void network_sim_send(struct network_sim *sim, uint32_t customer, uint32_t stage);

/* Services that end at the same instant do so in the order of their stations in the file. */
void network_sim_run(struct network_sim *sim, uint64_t events);
struct network_sim_event network_sim_step(struct network_sim *sim);

#endif
