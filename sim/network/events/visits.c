#include "sim/network/events/visits.h"

#include "sim/network/events/room.h"
#include "sim/network/events/service.h"
#include "sim/network/events/sums.h"

HOT bool is_full(const struct station_state *station) {
    return station->present >= station->capacity;
}

HOT void enter(struct network_sim *sim, uint32_t customer, uint32_t stage_index) {
    struct stage_state *stage = &sim->stages[stage_index];
    struct visit *visit = &sim->visits[customer];
    stage_pass_time(stage, sim->now, LOOP_FULL);
    stage->number++;
    stage->waiting++;
    sim->customers[customer].stage = stage_index;
    sim->customers[customer].arrived = visit->entered = visit->since = sim->now;
    visit->stamps.arrival = network_sim_stamp(sim);
    visit->instant = sim->instant;
    visit->activity = ACTIVITY_WAITING;
    visit->started = visit->impatient = false;
    join_station(sim, stage, customer, LOOP_FULL);
    if (stage->patience && !visit->started) {
        patience_begins(sim, stage, customer);
    }
}

HOT void leave_stage(struct network_sim *sim, uint32_t customer, enum visit_outcome outcome) {
    struct stage_state *stage = &sim->stages[sim->customers[customer].stage];
    if (sim->hear) {
        visit_report(sim, customer, outcome, true);
    }
    stage_pass_time(stage, sim->now, LOOP_FULL);
    stage->number--;
    stage->sums[STAGE_STAYS] += sim->now - sim->customers[customer].arrived;
}

HOT void leave_network(struct network_sim *sim, uint32_t customer) {
    sim->customers[customer].stage = NETWORK_NONE;
    sim->customers[customer].next = sim->unused;
    sim->unused = customer;
}

/* A customer whose service is over gives up its place, and the server chooses. */
HOT void free_server(struct network_sim *sim, struct station_state *station) {
    station->present--;
    if (station->kind == SERVICE_SINGLE) {
        leave_single(sim, station, LOOP_FULL);
    } else {
        station_review_shared(sim, station);
    }
}

/* Each blocked customer that comes in frees a place at its own station in turn. */
static void admit_blocked(struct network_sim *sim, struct station_state *station) {
    while (station->blocked.first != NETWORK_NONE && !is_full(station)) {
        const uint32_t customer = line_take(sim, &station->blocked);
        struct stage_state *stage = &sim->stages[sim->customers[customer].stage];
        station = stage->station;
        stage->sums[STAGE_HOLDS] += sim->now - sim->visits[customer].since;
        stage->held--;
        sim->admitted++;
        leave_stage(sim, customer, VISIT_SERVED);
        station_pass_time(station, sim->now, LOOP_FULL);
        station->held--;
        free_server(sim, station);
        enter(sim, customer, sim->visits[customer].bound_for);
    }
}

static void block(struct network_sim *sim, uint32_t customer, uint32_t to) {
    struct stage_state *stage = &sim->stages[sim->customers[customer].stage];
    struct visit *visit = &sim->visits[customer];
    visit->activity = ACTIVITY_BLOCKED;
    visit->since = sim->now;
    visit->stamps.end = network_sim_stamp(sim);
    visit->bound_for = to;
    line_add(sim, &sim->stages[to].station->blocked, customer, LOOP_FULL);
    stage->held++;
    stage->station->held++;
    if (stage->station->kind == SERVICE_SINGLE) {
        calendar_cancel(&sim->calendar, stage->station->slot);
    } else {
        station_review_shared(sim, stage->station);
    }
}

/* One move. Returns the next stage, or NETWORK_NONE for the exit. */
HOT uint32_t move_on(struct network_sim *sim, struct stage_state *stage, double **refused) {
    const size_t choice = choose_route(sim, stage);
    *refused = &stage->refused[choice];
    return choice < stage->spec->route_count ? (uint32_t)stage->spec->routes[choice].to
                                             : NETWORK_NONE;
}

HOT bool is_passed(const struct network_sim *sim, uint32_t stage) {
    return stage != NETWORK_NONE && !sim->stages[stage].station;
}

/* Returns the next stage that takes time, or NETWORK_NONE, and sets `refused` for the last move. */
HOT uint32_t pass_on(struct network_sim *sim, uint64_t identity, uint32_t stage, double **refused) {
    while (is_passed(sim, stage)) {
        visit_report_instant(sim, identity, stage, VISIT_SERVED);
        stage = move_on(sim, &sim->stages[stage], refused);
    }
    return stage;
}

HOT void turn_away(struct network_sim *sim, uint64_t identity, uint32_t stage) {
    sim->stages[stage].sums[STAGE_LOST]++;
    if (sim->hear) {
        visit_report_instant(sim, identity, stage, VISIT_LOST);
    }
}

HOT enum event_kind find_outcome(const struct network_sim *sim, const struct station_state *from,
                                 uint32_t to) {
    if (to == NETWORK_NONE || sim->stages[to].station == from ||
        !is_full(sim->stages[to].station)) {
        return EVENT_MOVE;
    }
    switch (sim->stages[to].station->spec->when_full) {
    case FULL_BLOCK:
        return EVENT_BLOCK;
    case FULL_DROP:
        return EVENT_DROP;
    }
    UNREACHABLE();
}

HOT struct network_sim_event end_service(struct network_sim *sim, struct station_state *station) {
    const bool single = station->kind == SERVICE_SINGLE;
    const uint32_t customer = single ? station->serving : station->tasks[0].customer;
    const uint32_t from = sim->customers[customer].stage;
    const uint64_t identity = sim->visits[customer].identity;
    sim->instant += sim->stages[from].spec->time.kind != DIST_DETERMINISTIC;
    station_pass_time(station, sim->now, LOOP_FULL);
    if (!single) {
        tasks_remove(sim, station, customer);
    }
    double *refused = NULL;
    const uint32_t next = move_on(sim, &sim->stages[from], &refused);
    const uint32_t to = pass_on(sim, identity, next, &refused);
    const struct network_sim_event event = {find_outcome(sim, station, to), customer, from, to};
    if (event.kind == EVENT_BLOCK) {
        block(sim, customer, to);
        return event;
    }
    leave_stage(sim, customer, VISIT_SERVED);
    free_server(sim, station);
    if (event.kind == EVENT_DROP) {
        ++*refused;
        sim->dropped++;
        turn_away(sim, identity, to);
        leave_network(sim, customer);
    } else if (to == NETWORK_NONE) {
        sim->exits++;
        leave_network(sim, customer);
    } else {
        enter(sim, customer, to);
    }
    if (station->blocked.first != NETWORK_NONE) {
        admit_blocked(sim, station);
    }
    return event;
}

static struct network_sim_event abandon(struct network_sim *sim, const struct timer *timer) {
    struct stage_state *stage = &sim->stages[timer->stage];
    struct station_state *station = stage->station;
    const uint32_t customer = timer->deadlines[0].customer;
    waiting_ends(sim, stage, customer);
    stage->sums[STAGE_ABANDONED]++;
    stage->sums[STAGE_FIRST_WAITS]++;
    stage->sums[STAGE_DELAYED]++;
    line_remove(sim, stage->line, customer);
    leave_stage(sim, customer, VISIT_ABANDONED);
    leave_network(sim, customer);
    station_pass_time(station, sim->now, LOOP_FULL);
    station->present--;
    if (station->kind == SERVICE_SHARED) {
        station_review_shared(sim, station);
    }
    admit_blocked(sim, station);
    return (struct network_sim_event){EVENT_ABANDON, customer, timer->stage, NETWORK_NONE};
}

HOT void set_next_arrival(struct network_sim *sim, struct timer *timer) {
    sim->stages[timer->stage].sums[STAGE_GAPS]++;
    timer->drawn = sim->now;
    calendar_set(&sim->calendar, timer->slot, sim->now + sampler_draw(&timer->times, &sim->stream),
                 0);
}

/* An arrival that is lost beyond stages that take no time never got in, so its moves are kept until
 * that is known. */
static uint32_t pass_from_outside(struct network_sim *sim, uint32_t stage) {
    while (is_passed(sim, stage) && room_for_move(sim)) {
        visit_report_instant(sim, sim->identities, stage, VISIT_SERVED);
        stage = move_on(sim, &sim->stages[stage], &sim->path[sim->path_length++]);
    }
    return sim->halt == HALT_NONE ? stage : NETWORK_NONE;
}

HOT struct network_sim_event arrive(struct network_sim *sim, struct timer *timer) {
    struct stage_state *first = &sim->stages[timer->stage];
    struct network_sim_event event = {EVENT_ARRIVAL, NETWORK_NONE, NETWORK_NONE, timer->stage};
    if (sim->unused == NETWORK_NONE && !room_for_customer(sim)) {
        return (struct network_sim_event){.kind = EVENT_NONE};
    }
    set_next_arrival(sim, timer);
    sim->identities++;
    sim->path_length = 0;
    first->sums[STAGE_FROM_OUTSIDE]++;
    event.to = first->station ? event.to : pass_from_outside(sim, event.to);
    if (event.to == NETWORK_NONE) {
        sim->got_in++;
        sim->exits++;
    } else if (is_full(sim->stages[event.to].station)) {
        event.kind = EVENT_LOSS;
        first->refused[first->choices]++;
        for (size_t i = 0; i < sim->path_length; i++) {
            ++*sim->path[i];
        }
        turn_away(sim, sim->identities, event.to);
    } else {
        event.customer = sim->unused;
        sim->unused = sim->customers[event.customer].next;
        sim->customers[event.customer].work = 0;
        sim->visits[event.customer].identity = sim->identities;
        sim->got_in++;
        enter(sim, event.customer, event.to);
    }
    return event;
}

HOT struct network_sim_event step(struct network_sim *sim) {
    if (sim->halt == HALT_NONE && calendar_first_time(&sim->calendar) == INFINITY) {
        sim->halt = HALT_DEADLOCK;
    }
    if (sim->halt != HALT_NONE) {
        return (struct network_sim_event){.kind = EVENT_NONE};
    }
    const uint32_t slot = advance_clock(sim, LOOP_FULL);
    if (__builtin_expect(sim->now > sim->clock_limit, 0)) {
        network_sim_settle(sim);
    }
    sim->events++;
    if (slot < sim->station_count) {
        return end_service(sim, &sim->stations[slot]);
    }
    struct timer *timer = &sim->timers[slot - sim->station_count];
    return sim->stages[timer->stage].arrivals == timer ? arrive(sim, timer) : abandon(sim, timer);
}

struct network_sim_event visits_step(struct network_sim *sim) {
    return step(sim);
}

void visits_run(struct network_sim *sim, uint64_t events) {
    for (uint64_t i = 0; i < events && sim->halt == HALT_NONE; i++) {
        step(sim);
    }
}

void visits_start_arrivals(struct network_sim *sim) {
    for (struct timer *timer = sim->timers; timer < sim->timers + sim->timer_count; timer++) {
        if (sim->stages[timer->stage].arrivals == timer) {
            set_next_arrival(sim, timer);
        }
    }
}

void visits_place(struct network_sim *sim, uint32_t customer, uint32_t stage) {
    double *refused = NULL;
    sim->visits[customer].identity = ++sim->identities;
    enter(sim, customer, pass_on(sim, sim->identities, stage, &refused));
}
