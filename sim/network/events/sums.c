#include "sim/network/events/sums.h"

#include "sim/network/events/queue.h"

static void settle_station(struct network_sim *sim, struct station_state *station) {
    station_pass_time(station, sim->now, LOOP_FULL);
    for (uint32_t i = 0; station->kind == SERVICE_SHARED && i < station->serving; i++) {
        station->tasks[i].end -= station->served;
    }
    station->since = station->served = 0;
}

static void settle_visit(struct network_sim *sim, uint32_t customer) {
    struct visit *visit = &sim->visits[customer];
    double *sums = sim->stages[sim->customers[customer].stage].sums;
    const double elapsed = sim->now - visit->since;
    sums[STAGE_WAITS] += visit->activity == ACTIVITY_WAITING ? elapsed : 0;
    sums[STAGE_HOLDS] += visit->activity == ACTIVITY_BLOCKED ? elapsed : 0;
    sums[STAGE_PATIENCE_TIME] += visit->impatient ? elapsed : 0;
    visit->since = 0;
    visit->entered -= sim->now;
}

static void settle_timer(const struct network_sim *sim, struct timer *timer) {
    timer->drawn -= sim->now;
    for (uint32_t i = 0; i < timer->count; i++) {
        timer->deadlines[i].end = fmax(0, timer->deadlines[i].end - sim->now);
    }
}

void network_sim_settle(struct network_sim *sim) {
    for (size_t i = 0; i < sim->network->stage_count; i++) {
        stage_pass_time(&sim->stages[i], sim->now, LOOP_FULL);
        sim->stages[i].since = 0;
    }
    for (uint32_t i = 0; i < sim->station_count; i++) {
        settle_station(sim, &sim->stations[i]);
    }
    for (uint32_t i = 0; i < sim->customer_count; i++) {
        struct customer *customer = &sim->customers[i];
        if (customer->stage == NETWORK_NONE) {
            continue;
        }
        if (sim->loop == LOOP_FULL) {
            settle_visit(sim, i);
        }
        sim->stages[customer->stage].sums[STAGE_STAYS] += sim->now - customer->arrived;
        customer->arrived = 0;
        customer->drawn -= sim->now;
    }
    for (uint32_t i = 0; i < sim->timer_count; i++) {
        settle_timer(sim, &sim->timers[i]);
    }
    calendar_shift(&sim->calendar, sim->now);
    sim->time += sim->now;
    sim->now = 0;
}

static double *sums_at(struct network_sim *sim, uint32_t customer) {
    return sim->stages[sim->customers[customer].stage].sums;
}

static void add_work_in_service(struct network_sim *sim, const struct station_state *station,
                                double sign) {
    switch (station->kind) {
    case SERVICE_SINGLE:
        if (station->present > 0 && station->held == 0) {
            sums_at(sim, station->serving)[STAGE_WORK_UNDONE] +=
                sign * calendar_time(&sim->calendar, station->slot);
        }
        break;
    case SERVICE_SHARED:
        for (uint32_t i = 0; i < station->serving; i++) {
            sums_at(sim, station->tasks[i].customer)[STAGE_WORK_UNDONE] +=
                sign * station->tasks[i].end;
        }
        break;
    case SERVICE_POOLED:
        break;
    }
}

static void add_blocked(struct network_sim *sim, const struct station_state *station, double sign) {
    for (uint32_t at = station->blocked.first; at != NETWORK_NONE; at = sim->customers[at].next) {
        sums_at(sim, at)[STAGE_BLOCKED_CHANGE] -= sign;
        sim->stages[sim->visits[at].bound_for].sums[STAGE_BLOCKED_CHANGE] += sign;
    }
}

static void add_time_left(struct network_sim *sim, const struct timer *timer, double sign) {
    struct stage_state *stage = &sim->stages[timer->stage];
    if (stage->arrivals == timer) {
        stage->sums[STAGE_GAP_TIME] +=
            sim->time + sign * calendar_time(&sim->calendar, timer->slot);
    }
    for (uint32_t i = 0; i < timer->count; i++) {
        stage->sums[STAGE_PATIENCE_TIME] += sign * timer->deadlines[i].end;
    }
}

/* Adds where the customers are, and the work that they have left. `sign` is -1 at the start of a
 * stretch and 1 at its end. The clock is at 0. */
static void add_boundary_terms(struct network_sim *sim, double sign) {
    for (uint32_t i = 0; i < sim->customer_count; i++) {
        if (sim->customers[i].stage != NETWORK_NONE) {
            sums_at(sim, i)[STAGE_NUMBER_CHANGE] += sign;
            sums_at(sim, i)[STAGE_WORK_UNDONE] += sign * sim->customers[i].work;
        }
    }
    for (const struct station_state *station = sim->stations;
         station < sim->stations + sim->station_count; station++) {
        add_work_in_service(sim, station, sign);
        add_blocked(sim, station, sign);
    }
    for (uint32_t i = 0; i < sim->timer_count; i++) {
        add_time_left(sim, &sim->timers[i], sign);
    }
}

void network_sim_begin_sums(struct network_sim *sim) {
    network_sim_settle(sim);
    sim->time = 0;
    sim->events = 0;
    sim->got_in = sim->exits = sim->dropped = 0;
    for (struct stage_state *stage = sim->stages; stage < sim->stages + sim->network->stage_count;
         stage++) {
        memset(stage->sums, 0, sizeof stage->sums);
        memset(stage->moves, 0, stage->choices * sizeof *stage->moves);
        memset(stage->refused, 0, (stage->choices + (size_t)1) * sizeof *stage->refused);
        for (size_t i = 0; i < stage->limit_count; i++) {
            stage->limits[i].within = 0;
        }
        if (stage->histogram) {
            memset(stage->histogram, 0, (stage->last_cell + (size_t)1) * sizeof *stage->histogram);
        }
    }
    for (uint32_t i = 0; i < sim->station_count; i++) {
        sim->stations[i].busy = sim->stations[i].delivered = sim->stations[i].held_area = 0;
    }
    add_boundary_terms(sim, -1);
}

/* A pooled station draws no times of its own: it counts those that ended. */
static void read_stage(struct network_sim *sim, struct stage_state *stage) {
    stage->sums[STAGE_ARRIVALS] += stage->sums[STAGE_FROM_OUTSIDE];
    for (size_t i = 0; i < stage->spec->route_count; i++) {
        sim->stages[stage->spec->routes[i].to].sums[STAGE_ARRIVALS] += stage->moves[i];
    }
    if (stage->station && stage->station->kind == SERVICE_POOLED) {
        stage->sums[STAGE_DRAWS] = stage->sums[STAGE_DEPARTURES];
        stage->sums[STAGE_WORK] = stage->sums[STAGE_STAYS];
    }
    stage->sums[STAGE_VISITS] = stage->sums[STAGE_DEPARTURES] + stage->sums[STAGE_ABANDONED];
}

static void read_region(const struct network_sim *sim, const struct region *region, double *own) {
    for (size_t from = 0; from < sim->network->stage_count; from++) {
        const struct stage_state *stage = &sim->stages[from];
        if (region->contains[from]) {
            own[OWN_ENTRIES] += stage->sums[STAGE_FROM_OUTSIDE] - stage->refused[stage->choices];
            continue;
        }
        for (size_t i = 0; i < stage->spec->route_count; i++) {
            own[OWN_ENTRIES] += region->contains[stage->spec->routes[i].to]
                                    ? stage->moves[i] - stage->refused[i]
                                    : 0;
        }
    }
}

static void read_wait_limit(const struct stage_state *stage, double time, double *own) {
    for (size_t i = 0; i < stage->limit_count; i++) {
        if (stage->limits[i].time == time) {
            own[OWN_EVENTS] = stage->limits[i].within;
        }
    }
}

static void read_metric(const struct network_sim *sim, const struct metric *metric, double *own) {
    switch (metric->kind) {
    case METRIC_STAGE_WAIT_WITHIN:
        read_wait_limit(&sim->stages[metric->index], metric->time, own);
        break;
    case METRIC_REGION_RESPONSE_TIME:
        read_region(sim, &sim->network->regions[metric->index], own);
        break;
    case METRIC_STAGE_P_NUMBER:
        if (metric->count < sim->stages[metric->index].last_cell) {
            own[OWN_AREA] = sim->stages[metric->index].histogram[metric->count];
        }
        break;
    case METRIC_STAGE_NUMBER:
    case METRIC_STAGE_THROUGHPUT:
    case METRIC_STAGE_RESPONSE_TIME:
    case METRIC_STATION_UTILIZATION:
    case METRIC_STAGE_QUEUE_LENGTH:
    case METRIC_STAGE_WAITING_TIME:
    case METRIC_STAGE_P_WAIT:
    case METRIC_STAGE_P_LOSS:
    case METRIC_STAGE_P_ABANDON:
    case METRIC_STAGE_CYCLE_TIME:
    case METRIC_STATION_BLOCKED:
    case METRIC_REGION_NUMBER:
    case METRIC_OPEN_NUMBER:
    case METRIC_OPEN_THROUGHPUT:
    case METRIC_OPEN_RESPONSE_TIME:
        CASES_OF_FLEET_METRICS
        break;
    }
}

void network_sim_end_sums(struct network_sim *sim, double *sums) {
    const struct network *network = sim->network;
    network_sim_settle(sim);
    add_boundary_terms(sim, 1);
    sums[SUM_EVENTS] = (double)sim->events;
    sums[SUM_TIME] = sim->time;
    sums[NETWORK_GOT_IN] = sim->got_in;
    sums[NETWORK_EXITS] = sim->exits;
    sums[NETWORK_DROPPED] = sim->dropped;
    for (size_t i = 0; i < network->stage_count; i++) {
        read_stage(sim, &sim->stages[i]);
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        memcpy(&sums[network_stage_sums(i)], sim->stages[i].sums, sizeof sim->stages[i].sums);
    }
    for (const struct station_state *station = sim->stations;
         station < sim->stations + sim->station_count; station++) {
        double *own =
            &sums[network_station_sums(network, (size_t)(station->spec - network->stations))];
        own[STATION_BLOCKED] += station->held_area;
        own[STATION_BUSY] += station->busy;
        own[STATION_DELIVERED] +=
            station->kind == SERVICE_SHARED ? station->delivered : station->busy;
    }
    network_add_up_areas(network, sim->metrics, sums);
    for (size_t i = 0; i < sim->metrics->count; i++) {
        read_metric(sim, &sim->metrics->items[i], &sums[network_own_sums(network, i)]);
    }
}
