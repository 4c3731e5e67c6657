/* The one event of a network, the end of a service, and all that follows from it.
 *
 * At a shared station every service under way advances at the same rate, so the order of their ends
 * is fixed when they begin: a change of rate moves one calendar entry and no task (virtual time).
 *
 * `plain` is a constant wherever these functions are inlined, so the compiler makes a second,
 * shorter loop for networks that need none of what it guards. */
#include "sim/network/events/events.h"

#include "sim/network/events/queue.h"
#include "sim/network/events/sums.h"

#define HOT __attribute__((always_inline)) static inline

HOT double draw_work(struct network_sim *sim, struct stage_state *stage, uint32_t customer) {
    const double work = sampler_draw(&stage->times, &sim->stream);
    sim->customers[customer].drawn = sim->now;
    stage->sums[STAGE_DRAWS]++;
    stage->sums[STAGE_WORK] += work;
    return work;
}

static double shared_rate(const struct station_state *station) {
    const struct station *station_spec = station->spec;
    const size_t step =
        station->present < station_spec->speed_count ? station->present : station_spec->speed_count;
    const double speed = step > 0 ? station_spec->speeds[step - 1] : 1;
    return station->serving > station->servers ? speed * station->servers / station->serving
                                               : speed;
}

static void begin_task(struct network_sim *sim, struct station_state *station, uint32_t index) {
    struct customer *customer = &sim->customers[index];
    struct stage_state *stage = &sim->stages[customer->stage];
    const double work = customer->work > 0 ? customer->work : draw_work(sim, stage, index);
    customer->work = 0;
    tasks_add(sim, station, (struct task){station->served + work, index});
}

static void interrupt(struct network_sim *sim, struct station_state *station, struct line *line) {
    const uint32_t index = line->latest;
    struct customer *customer = &sim->customers[index];
    const double left = station->tasks[customer->place_in_tasks].end - station->served;
    tasks_remove(sim, station, index);
    line_add_in_front(sim, line, index);
    switch (station->spec->preempt) {
    case PREEMPT_RESUME:
        customer->work = left;
        break;
    case PREEMPT_RESTART:
        sim->stages[customer->stage].sums[STAGE_WORK_UNDONE] += left;
        break;
    case PREEMPT_NONE:
        UNREACHABLE();
    }
}

/* A service that ends at this very instant frees its server first, and loses nothing. */
static void preempt(struct network_sim *sim, struct station_state *station) {
    struct line *lowest = &station->lines[station->line_count - 1];
    while (station->present > station->serving && station->tasks[0].end > station->served) {
        struct line *highest = station_first_line(station);
        while (lowest->latest == NETWORK_NONE) {
            lowest--;
        }
        if (lowest <= highest) {
            return;
        }
        interrupt(sim, station, lowest);
        begin_task(sim, station, line_take(sim, highest));
    }
}

/* After one customer has come or gone. */
static void review_shared(struct network_sim *sim, struct station_state *station) {
    if (station->present > station->serving && station->serving < station->most_in_service) {
        begin_task(sim, station, line_take(sim, station_first_line(station)));
    }
    if (station->spec->preempt != PREEMPT_NONE) {
        preempt(sim, station);
    }
    station->rate = shared_rate(station);
    const double left = station->serving > 0 ? station->tasks[0].end - station->served : INFINITY;
    calendar_set(&sim->calendar, station->slot, sim->now + (left > 0 ? left / station->rate : 0),
                 0);
}

HOT void begin_single(struct network_sim *sim, struct station_state *station,
                      struct stage_state *stage, uint32_t customer) {
    station->serving = customer;
    calendar_set(&sim->calendar, station->slot, sim->now + draw_work(sim, stage, customer), 0);
}

HOT void join_station(struct network_sim *sim, struct stage_state *stage, uint32_t customer,
                      bool plain) {
    struct station_state *station = stage->station;
    station_pass_time(station, sim->now, plain);
    if (station->present++ == 0 && station->kind == SERVICE_SINGLE) {
        begin_single(sim, station, stage, customer);
        return;
    }
    line_add(sim, stage->line, customer);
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
        if (!plain) {
            review_shared(sim, station);
        }
        break;
    }
}

HOT uint32_t leave_single(struct network_sim *sim, struct station_state *station) {
    const uint32_t customer = station->serving;
    if (station->present > 0) {
        const uint32_t next = line_take(sim, station_first_line(station));
        begin_single(sim, station, &sim->stages[sim->customers[next].stage], next);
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
    review_shared(sim, station);
    return customer;
}

HOT uint32_t leave_station(struct network_sim *sim, struct station_state *station, bool plain) {
    station_pass_time(station, sim->now, plain);
    station->present--;
    switch (station->kind) {
    case SERVICE_SINGLE:
        return leave_single(sim, station);
    case SERVICE_POOLED:
        return leave_pooled(sim, station);
    case SERVICE_SHARED:
        if (!plain) {
            return leave_shared(sim, station);
        }
        break;
    }
    UNREACHABLE();
}

/* A binary search for each of a batch of uniform numbers, all in step. */
static void refill_routes(struct network_sim *sim, struct stage_state *stage) {
    double uniforms[NETWORK_ROUTE_BATCH];
    stage->routes_left = NETWORK_ROUTE_BATCH;
    if (stage->spec->route_count == 1) {
        return;
    }
    sim->isa->uniforms(&sim->stream.generators, uniforms, NETWORK_ROUTE_BATCH);
    memset(stage->routes, 0, sizeof stage->routes);
    for (size_t size = stage->spec->route_count; size > 1; size -= size / 2) {
        for (size_t i = 0; i < NETWORK_ROUTE_BATCH; i++) {
            const size_t beyond = uniforms[i] >= stage->below[stage->routes[i] + size / 2];
            stage->routes[i] = (uint16_t)(stage->routes[i] + (size / 2 & -beyond));
        }
    }
}

HOT uint32_t move_on(struct network_sim *sim, struct stage_state *stage) {
    if (__builtin_expect(stage->routes_left == 0, 0)) {
        refill_routes(sim, stage);
    }
    const size_t route = stage->routes[--stage->routes_left];
    stage->sums[STAGE_DEPARTURES]++;
    stage->moves[route]++;
    return (uint32_t)stage->spec->routes[route].to;
}

HOT void send(struct network_sim *sim, uint32_t customer, uint32_t stage_index, bool plain) {
    while (!sim->stages[stage_index].station) {
        stage_index = move_on(sim, &sim->stages[stage_index]);
    }
    struct stage_state *stage = &sim->stages[stage_index];
    stage_pass_time(stage, sim->now, plain);
    stage->number++;
    sim->customers[customer].stage = stage_index;
    sim->customers[customer].arrived = sim->now;
    join_station(sim, stage, customer, plain);
}

void network_sim_send(struct network_sim *sim, uint32_t customer, uint32_t stage) {
    send(sim, customer, stage, false);
}

HOT struct network_sim_event step(struct network_sim *sim, bool plain) {
    struct station_state *station = &sim->stations[calendar_first_slot(&sim->calendar)];
    sim->now = calendar_first_time(&sim->calendar);
    if (__builtin_expect(sim->now > sim->clock_limit, 0)) {
        network_sim_settle(sim);
    }
    const uint32_t customer = leave_station(sim, station, plain);
    const uint32_t from = sim->customers[customer].stage;
    struct stage_state *stage = &sim->stages[from];
    stage_pass_time(stage, sim->now, plain);
    stage->number--;
    stage->sums[STAGE_STAYS] += sim->now - sim->customers[customer].arrived;
    send(sim, customer, move_on(sim, stage), plain);
    return (struct network_sim_event){customer, from};
}

struct network_sim_event network_sim_step(struct network_sim *sim) {
    sim->events++;
    return step(sim, false);
}

void network_sim_run(struct network_sim *sim, uint64_t events) {
    if (sim->plain) {
        sim->events += events;
        for (uint64_t i = 0; i < events; i++) {
            step(sim, true);
        }
        return;
    }
    for (uint64_t i = 0; i < events; i++) {
        network_sim_step(sim);
    }
}
