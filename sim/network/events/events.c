/* The loops for closed networks without capacities, whose one event is the end of a service. */
#include "sim/network/events/events.h"

#include "sim/network/events/service.h"
#include "sim/network/events/sums.h"
#include "sim/network/events/visits.h"

HOT uint32_t move_on(struct network_sim *sim, struct stage_state *stage) {
    return (uint32_t)stage->spec->routes[choose_route(sim, stage)].to;
}

HOT void send(struct network_sim *sim, uint32_t customer, uint32_t stage_index, enum loop loop) {
    while (!sim->stages[stage_index].station) {
        stage_index = move_on(sim, &sim->stages[stage_index]);
    }
    struct stage_state *stage = &sim->stages[stage_index];
    stage_pass_time(stage, sim->now, loop);
    stage->number++;
    sim->customers[customer].stage = stage_index;
    sim->customers[customer].arrived = sim->now;
    join_station(sim, stage, customer, loop);
}

void network_sim_send(struct network_sim *sim, uint32_t customer, uint32_t stage) {
    if (sim->loop == LOOP_FULL) {
        visits_place(sim, customer, stage);
    } else {
        send(sim, customer, stage, LOOP_CLOSED);
    }
}

HOT struct network_sim_event step(struct network_sim *sim, enum loop loop) {
    struct station_state *station = &sim->stations[advance_clock(sim, loop)];
    if (__builtin_expect(sim->now > sim->clock_limit, 0)) {
        network_sim_settle(sim);
    }
    const uint32_t customer = leave_station(sim, station, loop);
    const uint32_t from = sim->customers[customer].stage;
    struct stage_state *stage = &sim->stages[from];
    stage_pass_time(stage, sim->now, loop);
    stage->number--;
    stage->sums[STAGE_STAYS] += sim->now - sim->customers[customer].arrived;
    send(sim, customer, move_on(sim, stage), loop);
    return (struct network_sim_event){EVENT_MOVE, customer, from, sim->customers[customer].stage};
}

struct network_sim_event network_sim_step(struct network_sim *sim) {
    if (sim->loop == LOOP_FULL) {
        return visits_step(sim);
    }
    sim->events++;
    return step(sim, LOOP_CLOSED);
}

void network_sim_run(struct network_sim *sim, uint64_t events) {
    switch (sim->loop) {
    case LOOP_PLAIN:
        sim->events += events;
        for (uint64_t i = 0; i < events; i++) {
            step(sim, LOOP_PLAIN);
        }
        break;
    case LOOP_CLOSED:
        for (uint64_t i = 0; i < events; i++) {
            network_sim_step(sim);
        }
        break;
    case LOOP_FULL:
        visits_run(sim, events);
        break;
    }
}
