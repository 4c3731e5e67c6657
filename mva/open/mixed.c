/* The closed chains of a mixed network. Summed over the open customers, product form is that of a
 * closed network in which each shared queue has the speeds that the open load leaves. Without
 * product form the same speeds serve as an approximation. */
#include <math.h>
#include <stdio.h>

#include "mva/open/open.h"
#include "mva/value.h"

static const double MOST_STEPS = 1e9;

/* Several servers become one that is shared, so that customers can still pass one another. */
static enum status slow_down(struct open_network *open, size_t k, size_t reach,
                             struct error *error) {
    const struct open_station *shared = &open->stations[k];
    struct station *station = &open->closed.stations[k];
    const size_t levels = shared->centre.levels;
    const size_t count = reach < levels ? reach : levels;
    if ((double)levels * (double)reach * (double)(open->closed.chain_count + 4) > MOST_STEPS) {
        return FAIL(error, STATUS_LIMIT,
                    "station '%s' has too many servers and customers for a mixed network",
                    station->name);
    }
    double *speeds = arena_array(open->arena, count, sizeof *speeds);
    if (!speeds) {
        return FAIL_MEMORY(error);
    }
    for (size_t n = 1; n <= count; n++) {
        speeds[n - 1] = arrival_speed_left(&shared->centre, shared->load, n) *
                        (station->speed_count > 0 ? station->speeds[0] : 1);
    }
    station->discipline = station->servers > 1 ? STATION_PS : station->discipline;
    station->servers = 1;
    station->speeds = speeds;
    station->speed_count = count;
    return STATUS_OK;
}

/* All on the two whole numbers beside the mean, which is exact for one customer. */
static const double *around_mean(const struct open_network *open, size_t k) {
    const struct centre *centre = &open->solution.demands.centres[k];
    double mean = 0;
    for (size_t i = 0; i < centre->stage_count; i++) {
        mean += open->solution.answer.number[centre->stages[i]];
    }
    double *chances = arena_array(open->arena, centre->reach + 1, sizeof *chances);
    if (chances) {
        const double below = fmin(floor(mean), (double)centre->reach - 1);
        chances[(size_t)below + 1] = fmin(1, mean - below);
        chances[(size_t)below] = 1 - chances[(size_t)below + 1];
    }
    return chances;
}

static bool solve_stage(struct open_network *open, size_t s, bool exact) {
    static const double alone = 1;
    const size_t k = open->network->stages[s].station;
    const struct open_station *station = &open->stations[k];
    const struct network_answer *answer = &open->solution.answer;
    const size_t reach = open->solution.demands.centres[k].reach;
    const double *found = station->states;
    if (reach == 1 || exact) {
        const size_t row = k * open->closed.chain_count + open->network->stages[s].chain;
        found = reach == 1 ? &alone : answer->found[row];
    }
    struct arrival_means means;
    if (!arrival_average(&station->centre, station->load, found, reach + (found == station->states),
                         &means, open->arena)) {
        return false;
    }
    struct open_stage *stage = &open->stages[s];
    const double response = answer->number[open->place[s]] / open_throughput(open, s);
    stage->service = fmin(response, stage->time * means.service);
    stage->waiting = exact ? stage->time * means.waiting : response - stage->service;
    stage->p_wait = value_absent("the approximation gives means only");
    if (exact) {
        stage->p_wait = value_share(means.p_wait);
        stage->steps = means.steps;
    }
    return true;
}

static bool fill_shared(struct open_network *open, size_t k, bool exact) {
    struct open_station *station = &open->stations[k];
    const size_t reach = open->solution.demands.centres[k].reach;
    station->state_count = reach + 1;
    station->states = exact && reach > 1 ? open->solution.answer.totals[k] : around_mean(open, k);
    bool filled = station->states != NULL;
    for (size_t s = 0; filled && s < open->network->stage_count; s++) {
        const struct stage *stage = &open->network->stages[s];
        if (stage->station == k && stage->chain < open->closed.chain_count &&
            stage->time.kind != DIST_ZERO) {
            filled = solve_stage(open, s, exact);
        }
    }
    return filled;
}

static struct network_wants find_wants(const struct open_network *open,
                                       const struct metric_set *metrics) {
    struct network_wants wants = {0};
    for (size_t i = 0; i < metrics->count; i++) {
        struct metric metric = metrics->items[i];
        if (metric_definition(metric.kind)->subject == OF_STAGE &&
            open->network->stages[metric.index].chain < open->closed.chain_count) {
            metric.index = open->place[metric.index];
            network_want(&open->solution.demands, &metric, &wants);
        }
    }
    for (size_t k = 0; k < open->network->station_count; k++) {
        wants.found |= open->stations[k].shared;
    }
    return wants;
}

enum status open_solve_closed(struct open_network *open, const struct metric_set *metrics,
                              struct result *result, struct error *error) {
    struct network_solution *solution = &open->solution;
    struct result own = {0};
    bool queues = false;
    solution->arena = open->arena;
    TRY(demands_build(&open->closed, &solution->demands, open->arena, error));
    for (size_t k = 0; k < open->closed.station_count; k++) {
        if (open->stations[k].shared) {
            queues |= solution->demands.centres[k].reach > 1;
            TRY(slow_down(open, k, solution->demands.centres[k].reach, error));
        }
    }
    TRY(demands_build(&open->closed, &solution->demands, open->arena, error));
    solution->form = network_form(&solution->demands, own.reason, sizeof own.reason);
    TRY(network_solve(solution, find_wants(open, metrics), &own, error));
    if (own.kind == RESULT_EXACT && queues && !solution->answer.found) {
        own.kind = RESULT_APPROXIMATE;
        snprintf(own.reason, sizeof own.reason, "there are too many populations for convolution");
    }
    if (own.kind != RESULT_EXACT && result->kind == RESULT_EXACT) {
        result->kind = own.kind;
        snprintf(result->reason, sizeof result->reason, "%s", own.reason);
    }
    for (size_t k = 0; k < open->closed.station_count; k++) {
        if (open->stations[k].shared && !fill_shared(open, k, own.kind == RESULT_EXACT)) {
            return FAIL_MEMORY(error);
        }
    }
    return STATUS_OK;
}
