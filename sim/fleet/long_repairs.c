#include "sim/fleet/long_repairs.h"

#include <math.h>

#include "sim/analysis/episodes.h"
#include "sim/fleet/facts.h"
#include "sim/fleet/sums.h"

/* As if nobody waited. Returns the most units that can be failed with no machine down. */
static double find_flows(const struct fleet *fleet, struct service_flow *flows) {
    double reserve = (double)fleet->pool;
    double stopped = 0; /* for each unit of running time */
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        const double rate = (double)module->needed / distribution_mean(&module->failure);
        flows[m] = (struct service_flow){&module->repair, rate * (double)fleet->machines};
        stopped += rate * distribution_mean(&module->repair);
        reserve += (double)fleet->machines * (double)module->spares;
    }
    for (size_t m = 0; m < fleet->module_count; m++) {
        flows[m].flow /= 1 + stopped;
    }
    return reserve;
}

/* About the time until the first of so many repairs ends, from a moment when all are under way. */
static double time_to_first(const struct fleet *fleet, const struct module *module, size_t failed) {
    const double mean = distribution_mean(&module->repair);
    const double residual = (mean + distribution_variance(&module->repair) / mean) / 2;
    return residual / (double)(failed < fleet->repairers ? failed : fleet->repairers);
}

/* Many brief stops or waits can pin a value in a run that meets none of the long ones. Those are
 * rarer than their module's failures where it takes several to use up the reserve or the crew. */
static void allow_for_stalls(struct engine *engine) {
    const struct fleet *fleet = &engine->model->fleet;
    double stop = 0;
    double wait = 0;
    for (const struct module *module = fleet->modules;
         module < fleet->modules + fleet->module_count; module++) {
        const size_t reserve = module->spares + fleet->pool;
        stop = fmax(stop, reserve > 0 ? time_to_first(fleet, module, reserve + 1) : 0);
        wait = fmax(wait, fleet->repairers > 1 ? time_to_first(fleet, module, SIZE_MAX) : 0);
    }
    for (size_t i = 0; i < engine->metrics->count; i++) {
        const enum metric_kind kind = engine->metrics->items[i].kind;
        struct estimand *estimand = &engine->estimands[i];
        if (estimand->numerator == FLEET_DOWN || estimand->numerator == FLEET_RUNNING ||
            kind == METRIC_P_DOWN || kind == METRIC_MACHINE_AVAILABILITY) {
            estimand->stall.numerator = stop;
        } else if (estimand->numerator == FLEET_QUEUE) {
            estimand->stall.numerator = wait;
        } else if (kind == METRIC_WAITING_VARIANCE) {
            estimand->stall.numerator = 2 * wait * wait;
        }
    }
}

static double load_of(const struct episode_station *crew) {
    double load = 0;
    for (size_t m = 0; m < crew->flow_count; m++) {
        load += crew->flows[m].flow * distribution_mean(crew->flows[m].time);
    }
    return load;
}

/* While at least so many machines are down, or, if `just`, no more than that. Each takes a unit and
 * its spares. While repairers are free, shares follow the mean repair. Only the first stop needs
 * more, and a long repair can hold the fleet just there only if fewer units are usually failed. */
static struct episodes time_with_down(const struct fleet *fleet, struct episode_station crew,
                                      size_t down, bool just) {
    double spares = INFINITY;
    for (size_t m = 0; m < fleet->module_count; m++) {
        spares = fmin(spares, (double)fleet->modules[m].spares);
    }
    const double failed = (double)fleet->pool + (double)down * (1 + spares);
    const bool follows_mean =
        failed < crew.servers && (down > 1 || (just && load_of(&crew) > failed));
    if (down > fleet->machines || follows_mean) {
        return (struct episodes){0};
    }
    crew.passes = just && down < fleet->machines && fleet->repairers == 1;
    crew.room = failed < crew.servers ? 0 : fmax(0, crew.room);
    crew.servers = fmin(crew.servers, failed);
    crew.reserve = failed - crew.servers;
    return episodes_at(&crew, EPISODE_TIME);
}

/* One machine has its share of the queue, and the whole of each stop that falls to it. */
static struct episodes stops_of_machine(const struct fleet *fleet,
                                        const struct episode_station *crew, struct episodes down) {
    const double share = 1 / (double)fleet->machines;
    struct episodes sum = {0};
    episodes_add(&sum, down, share, 1);
    episodes_add(&sum, time_with_down(fleet, *crew, 1, false), 1, share);
    for (size_t m = 0; fleet->pool == 0 && m < fleet->module_count; m++) {
        const struct episode_station own = {&crew->flows[m], 1, .speed = 1};
        episodes_add(&sum, episodes_of_services(&own, share), 1, fleet->modules[m].spares == 0);
    }
    return sum;
}

/* A repairer gets at most the repairs that find those before it busy (Erlang's loss formula), and
 * no more than it can do. It also works whenever all do. */
static struct episodes work_of_repairer(const struct episode_station *crew, size_t index) {
    const double load = load_of(crew);
    double share = 1;
    for (size_t before = 1; before <= index && share > 0; before++) {
        share = load * share / ((double)before + load * share);
    }
    struct episodes sum = episodes_at(crew, EPISODE_TIME);
    episodes_add(&sum, episodes_of_services(crew, fmin(share, 1 / load)), 1, crew->servers > 1);
    return sum;
}

static void allow_for_episodes(const struct fleet *fleet, struct episode_station crew,
                               double reserve, const struct metric *metric,
                               struct estimand *estimand) {
    struct episode_station stops = crew;
    stops.reserve = fmax(0, reserve - crew.servers);
    switch (metric->kind) {
    case METRIC_WAITING_TIME:
    case METRIC_QUEUE_LENGTH:
    case METRIC_FAILED:
    case METRIC_RESPONSE_TIME:
        estimand->episodes = episodes_at(&crew, EPISODE_AREA);
        return;
    case METRIC_AVAILABILITY:
    case METRIC_DOWN:
    case METRIC_PROFIT:
    case METRIC_RUNNING:
        estimand->episodes = episodes_at(&stops, EPISODE_AREA);
        return;
    case METRIC_WAITING_VARIANCE:
        estimand->episodes = episodes_at(&crew, EPISODE_SQUARES);
        return;
    case METRIC_P_WAIT:
        estimand->full = episodes_at(&crew, EPISODE_DELAYS);
        return;
    case METRIC_WAIT_WITHIN:
        crew.wait = metric->time;
        estimand->empty = episodes_at(&crew, EPISODE_DELAYS);
        return;
    case METRIC_P_DOWN:
        if (metric->count > 0) {
            estimand->full = time_with_down(fleet, crew, metric->count, true);
        }
        estimand->empty = time_with_down(fleet, crew, metric->count + 1, false);
        return;
    case METRIC_MACHINE_AVAILABILITY:
        estimand->empty = stops_of_machine(fleet, &crew, episodes_at(&stops, EPISODE_AREA));
        return;
    case METRIC_REPAIRER_UTILIZATION:
        estimand->full = work_of_repairer(&crew, metric->index);
        return;
    case METRIC_UTILIZATION: /* these follow the mean repair, which `least_events` makes normal */
    case METRIC_THROUGHPUT:
    case METRIC_TIME_TO_STOP:
    case METRIC_AVAILABILITY_AT:
    case METRIC_RELIABILITY_AT:
        return;
        CASES_OF_NETWORK_METRICS
        break;
    }
    UNREACHABLE();
}

bool fleet_allow_for_long_repairs(struct engine *engine) {
    const struct fleet *fleet = &engine->model->fleet;
    struct service_flow *flows = arena_array(&engine->arena, fleet->module_count, sizeof *flows);
    if (!flows) {
        return false;
    }
    const double reserve = find_flows(fleet, flows);
    const double crew = (double)fleet->repairers;
    const struct episode_station station = {flows, fleet->module_count, crew, .speed = 1,
                                            .room = fleet_most_failed(fleet) - crew};
    for (size_t i = 0; i < engine->metrics->count; i++) {
        struct estimand *estimand = &engine->estimands[i];
        if (estimand->form == ESTIMAND_RATIO || estimand->form == ESTIMAND_VARIANCE) {
            allow_for_episodes(fleet, station, reserve, &engine->metrics->items[i], estimand);
        }
    }
    allow_for_stalls(engine);
    return true;
}
