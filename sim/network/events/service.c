/* At a shared station every service under way advances at the same rate, so the order of their ends
 * is fixed when they begin: a change of rate moves one calendar entry and no task (virtual time).
 */
#include "sim/network/events/service.h"

static double shared_rate(const struct station_state *station) {
    const struct station *station_spec = station->spec;
    const size_t step =
        station->present < station_spec->speed_count ? station->present : station_spec->speed_count;
    const double speed = step > 0 ? station_spec->speeds[step - 1] : 1;
    const uint32_t servers = station->servers - station->held;
    return station->serving > servers ? speed * servers / station->serving : speed;
}

static void begin_task(struct network_sim *sim, struct station_state *station, uint32_t index) {
    struct customer *customer = &sim->customers[index];
    struct stage_state *stage = &sim->stages[customer->stage];
    if (sim->loop == LOOP_FULL) {
        waiting_ends_in_service(sim, stage, index);
    }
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
    if (sim->loop == LOOP_FULL) {
        waiting_resumes(sim, index);
    }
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
    while (station->serving > 0 && station->present > station->serving + station->held &&
           station->tasks[0].end > station->served + sim->tie) {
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

void station_review_shared(struct network_sim *sim, struct station_state *station) {
    const uint32_t taken = station->serving + station->held;
    if (station->present > taken && taken < station->most_in_service) {
        begin_task(sim, station, line_take(sim, station_first_line(station)));
    }
    if (station->spec->preempt != PREEMPT_NONE) {
        preempt(sim, station);
    }
    station->rate = shared_rate(station);
    const double left = station->serving > 0 ? station->tasks[0].end - station->served : INFINITY;
    const double wait = station->rate == 0 ? INFINITY : left > 0 ? left / station->rate : 0;
    calendar_set(&sim->calendar, station->slot, sim->now + wait, 0);
}

/* A binary search for each of a batch of uniform numbers, all in step. */
void stage_refill_routes(struct network_sim *sim, struct stage_state *stage) {
    double uniforms[NETWORK_ROUTE_BATCH];
    stage->routes_left = NETWORK_ROUTE_BATCH;
    if (stage->choices == 1) {
        return;
    }
    sim->isa->uniforms(&sim->stream.generators, uniforms, NETWORK_ROUTE_BATCH);
    memset(stage->routes, 0, sizeof stage->routes);
    for (size_t size = stage->choices; size > 1; size -= size / 2) {
        for (size_t i = 0; i < NETWORK_ROUTE_BATCH; i++) {
            const size_t beyond = uniforms[i] >= stage->below[stage->routes[i] + size / 2];
            stage->routes[i] = (uint16_t)(stage->routes[i] + (size / 2 & -beyond));
        }
    }
}
