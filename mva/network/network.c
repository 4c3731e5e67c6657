/* Chooses the method for a closed network. */
#include "mva/network/network.h"

#include <stdio.h>
#include <string.h>

#include "mva/assumptions.h"

enum status network_answer_init(const struct network *network, struct network_answer *answer,
                                struct arena *arena, struct error *error) {
    *answer = (struct network_answer){
        .throughput = arena_array(arena, network->chain_count, sizeof(double)),
        .number = arena_array(arena, network->stage_count, sizeof(double)),
        .queued = arena_array(arena, network->stage_count, sizeof(double)),
        .occupied = arena_array(arena, network->station_count, sizeof(double))};
    return answer->throughput && answer->number && answer->queued && answer->occupied
               ? STATUS_OK
               : FAIL_MEMORY(error);
}

static bool speeds_constant(const struct demands *demands) {
    for (size_t k = 0; k < demands->network->station_count; k++) {
        if (!demands->centres[k].delay && demands->centres[k].levels > 1) {
            return false;
        }
    }
    return true;
}

void network_want(const struct demands *demands, const struct metric *metric,
                  struct network_wants *wants) {
    if (metric->kind == METRIC_STAGE_P_NUMBER) {
        const size_t k = demands->network->stages[metric->index].station;
        *(demands->centres[k].delay ? &wants->delay_counts : &wants->queue_counts) = true;
    }
    wants->found |= metric->kind == METRIC_STAGE_P_WAIT || metric->kind == METRIC_STAGE_WAIT_WITHIN;
}

static enum status refuse_blocking(const struct demands *demands, struct error *error) {
    for (size_t k = 0; k < demands->network->station_count; k++) {
        const struct station *station = &demands->network->stations[k];
        if (station->capacity > 0 && station->capacity < demands->centres[k].reach) {
            return FAIL(error, STATUS_UNSUPPORTED,
                        "no formula applies: station '%s' can block a closed chain; try the chain "
                        "or the simulator",
                        station->name);
        }
    }
    return STATUS_OK;
}

/* If the convolution for a distribution is too large, the means may still be had. */
static enum status solve_exactly(struct network_solution *solution, struct network_wants wants,
                                 struct result *result, struct error *error) {
    const struct demands *demands = &solution->demands;
    const bool constant = speeds_constant(demands);
    wants.delay_counts &= solution->form == FORM_FULL;
    wants.queue_counts &= solution->form == FORM_FULL;
    enum status status = STATUS_LIMIT;
    snprintf(result->method, sizeof result->method, "product form, convolution");
    if (!constant || wants.delay_counts || wants.queue_counts || wants.found) {
        status = network_convolve(demands, wants, &solution->answer, solution->arena, error);
    }
    if (status == STATUS_LIMIT && constant) {
        snprintf(result->method, sizeof result->method, "product form, exact MVA");
        return network_exact_mva(demands, &solution->answer, solution->arena, error);
    }
    if (status == STATUS_LIMIT && (wants.delay_counts || wants.found)) {
        return network_convolve(demands, (struct network_wants){0}, &solution->answer,
                                solution->arena, error);
    }
    return status;
}

static enum status approximate(struct network_solution *solution, struct result *result,
                               struct error *error) {
    struct linearizer_run iteration = {0};
    TRY(network_linearize(&solution->demands, &iteration, &solution->answer, solution->arena,
                          error));
    snprintf(result->method, sizeof result->method, "%s%s",
             iteration.linearized ? "Linearizer" : "Schweitzer's approximation",
             iteration.settled ? "" : ", not settled");
    if (!iteration.settled) {
        const size_t used = strlen(result->reason);
        snprintf(result->reason + used, sizeof result->reason - used,
                 "; the approximation had not settled after %zu sweeps", iteration.limit);
    }
    return STATUS_OK;
}

enum status network_solve(struct network_solution *solution, struct network_wants wants,
                          struct result *result, struct error *error) {
    TRY(refuse_blocking(&solution->demands, error));
    TRY(network_answer_init(solution->demands.network, &solution->answer, solution->arena, error));
    if (solution->form != FORM_NONE) {
        const enum status status = solve_exactly(solution, wants, result, error);
        if (status == STATUS_LIMIT) {
            snprintf(result->reason, sizeof result->reason, "%s", error->message);
            solution->form = FORM_NONE;
        } else if (status != STATUS_OK) {
            return status;
        }
    }
    result->kind = solution->form >= FORM_MEANS ? RESULT_EXACT : RESULT_APPROXIMATE;
    return solution->form == FORM_NONE ? approximate(solution, result, error) : STATUS_OK;
}

/* Priority can nearly starve a chain. So can long services, in order of arrival. */
enum doubt network_doubt(const struct demands *demands) {
    const struct network *network = demands->network;
    enum doubt doubt = DOUBT_WAITS;
    for (const struct stage *s = network->stages; s < network->stages + network->stage_count; s++) {
        const struct centre *centre = &demands->centres[s->station];
        if (centre->delay || shares_processor(centre->station) || s->time.kind == DIST_ZERO) {
            continue;
        }
        const struct stage *first = &network->stages[centre->stages[0]];
        const double mean = distribution_mean(&s->time);
        const bool unlike = mean != distribution_mean(&first->time) ||
                            distribution_variance(&s->time) > mean * mean;
        if (s->rank != first->rank || (unlike && network->chain_count > 1)) {
            return DOUBT_FLOWS;
        }
        doubt = unlike ? DOUBT_NUMBERS : doubt;
    }
    return doubt;
}

enum status mva_solve_network(const struct network *network, const struct metric_set *metrics,
                              struct result *result, struct arena *arena, struct error *error) {
    struct network_solution solution = {.arena = arena};
    TRY(demands_build(network, &solution.demands, arena, error));
    solution.form = network_form(&solution.demands, result->reason, sizeof result->reason);
    struct network_wants wants = {0};
    for (size_t i = 0; i < metrics->count; i++) {
        network_want(&solution.demands, &metrics->items[i], &wants);
    }
    TRY(network_solve(&solution, wants, result, error));
    for (size_t i = 0; i < metrics->count; i++) {
        result->values[i] = network_value(&solution, &metrics->items[i]);
    }
    doubt_mark(metrics, network_doubt(&solution.demands), result);
    return STATUS_OK;
}
