/* How a station serves its customers, and how they pick their way on. Inline, for the event loops.
 */
#ifndef SIM_NETWORK_EVENTS_SERVICE_H
#define SIM_NETWORK_EVENTS_SERVICE_H

#include "sim/network/events/waiting.h"

/* After one customer has come, gone or been blocked: starts and pre-empts services, and sets the
 * next end. */
void station_review_shared(struct network_sim *sim, struct station_state *station);

void stage_refill_routes(struct network_sim *sim, struct stage_state *stage);

HOT double draw_work(struct network_sim *sim, struct stage_state *stage, uint32_t customer) {
    const double work = sampler_draw(&stage->times, &sim->stream);
    sim->customers[customer].drawn = sim->now;
    stage->sums[STAGE_DRAWS]++;
    stage->sums[STAGE_WORK] += work;
    return work;
}

HOT void begin_single(struct network_sim *sim, struct station_state *station,
                      struct stage_state *stage, uint32_t customer, enum loop loop) {
    if (loop == LOOP_FULL) {
        waiting_ends_in_service(sim, stage, customer);
    }
    station->serving = customer;
    calendar_set(&sim->calendar, station->slot, sim->now + draw_work(sim, stage, customer), 0);
}

HOT void join_station(struct network_sim *sim, struct stage_state *stage, uint32_t customer,
                      enum loop loop) {
    struct station_state *station = stage->station;
    station_pass_time(station, sim->now, loop);
    if (station->present++ == 0 && station->kind == SERVICE_SINGLE) {
        begin_single(sim, station, stage, customer, loop);
        return;
    }
    line_add(sim, stage->line, customer, loop);
    switch (station->kind) {
    case SERVICE_SINGLE:
        break;
    case SERVICE_POOLED: {
        const double own = sim->now + sampler_draw(&stage->times, &sim->stream);
        const double others = calendar_time(&sim->calendar, station->slot);
        calendar_set(&sim->calendar, station->slot, own < others ? own : others, 0);
        break;
    }
    case SERVICE_SHARED:
        if (loop != LOOP_PLAIN) {
            station_review_shared(sim, station);
        }
        break;
    }
}

HOT uint32_t leave_single(struct network_sim *sim, struct station_state *station, enum loop loop) {
    const uint32_t customer = station->serving;
    if (station->present > 0) {
        const uint32_t next = line_take(sim, station_first_line(station));
        begin_single(sim, station, &sim->stages[sim->customers[next].stage], next, loop);
    } else {
        calendar_cancel(&sim->calendar, station->slot);
    }
    return customer;
}

/* No metric depends on which customer leaves a pooled station, so it is the one that came first. */
HOT uint32_t leave_pooled(struct network_sim *sim, struct station_state *station) {
    const uint32_t customer = line_take(sim, station->lines);
    struct sampler *times = &sim->stages[sim->customers[customer].stage].times;
    const double time_to_next = sampler_draw(times, &sim->stream) / station->present;
    calendar_set(&sim->calendar, station->slot,
                 station->present > 0 ? sim->now + time_to_next : INFINITY, 0);
    return customer;
}

HOT uint32_t leave_shared(struct network_sim *sim, struct station_state *station) {
    const uint32_t customer = station->tasks[0].customer;
    tasks_remove(sim, station, customer);
    station_review_shared(sim, station);
    return customer;
}

HOT uint32_t leave_station(struct network_sim *sim, struct station_state *station, enum loop loop) {
    station_pass_time(station, sim->now, loop);
    station->present--;
    switch (station->kind) {
    case SERVICE_SINGLE:
        return leave_single(sim, station, loop);
    case SERVICE_POOLED:
        return leave_pooled(sim, station);
    case SERVICE_SHARED:
        if (loop != LOOP_PLAIN) {
            return leave_shared(sim, station);
        }
        break;
    }
    UNREACHABLE();
}

/* Rounding may part events that fixed times make simultaneous, as 0.1 + 0.2 from 0.3. So the clock
 * stands still for all that are due within `tie`, and the first slot among them goes first. */
HOT uint32_t advance_clock(struct network_sim *sim, enum loop loop) {
    const struct calendar *calendar = &sim->calendar;
    const double first = calendar_first_time(calendar);
    if (loop == LOOP_PLAIN || sim->tie == 0) {
        sim->now = first;
        return calendar_first_slot(calendar);
    }
    sim->now = first > sim->now + sim->tie ? first : sim->now;
    return calendar_first_slot_by(calendar, sim->now + sim->tie);
}

/* Returns the choice. */
HOT size_t choose_route(struct network_sim *sim, struct stage_state *stage) {
    if (__builtin_expect(stage->routes_left == 0, 0)) {
        stage_refill_routes(sim, stage);
    }
    const size_t route = stage->routes[--stage->routes_left];
    stage->sums[STAGE_DEPARTURES]++;
    stage->moves[route]++;
    return route;
}

#endif
