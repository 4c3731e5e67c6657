/* Chooses the method for a network, and turns its answer into metrics. */
#include "mva/network/network.h"

#include <stdio.h>
#include <string.h>

#include "mva/value.h"

struct network_solution {
    struct demands demands;
    enum form form;
    struct network_answer answer;
    struct arena *arena;
};

enum status network_answer_init(const struct network *network, struct network_answer *answer,
                                struct arena *arena, struct error *error) {
    *answer = (struct network_answer){
        .throughput = arena_array(arena, network->chain_count, sizeof(double)),
        .number = arena_array(arena, network->stage_count, sizeof(double)),
        .occupied = arena_array(arena, network->station_count, sizeof(double))};
    return answer->throughput && answer->number && answer->occupied ? STATUS_OK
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

/* Whether some p_number is asked for at a delay, or at a queue. */
static bool wants_counts(const struct network_solution *solution, const struct metric_set *metrics,
                         bool delay) {
    const struct demands *demands = &solution->demands;
    for (size_t i = 0; solution->form == FORM_FULL && i < metrics->count; i++) {
        const struct metric *metric = &metrics->items[i];
        if (metric->kind == METRIC_STAGE_P_NUMBER &&
            demands->centres[demands->network->stages[metric->index].station].delay == delay) {
            return true;
        }
    }
    return false;
}

/* If the convolution for a p_number is too large, the means still come from exact MVA. */
static enum status solve_exactly(struct network_solution *solution,
                                 const struct metric_set *metrics, struct result *result,
                                 struct error *error) {
    const struct demands *demands = &solution->demands;
    const bool constant = speeds_constant(demands);
    const bool at_delay = wants_counts(solution, metrics, true);
    enum status status = STATUS_LIMIT;
    snprintf(result->method, sizeof result->method, "product form, convolution");
    if (!constant || at_delay || wants_counts(solution, metrics, false)) {
        status = network_convolve(demands, at_delay, &solution->answer, solution->arena, error);
    }
    if (status == STATUS_LIMIT && constant) {
        snprintf(result->method, sizeof result->method, "product form, exact MVA");
        return network_exact_mva(demands, &solution->answer, solution->arena, error);
    }
    if (status == STATUS_LIMIT && at_delay) {
        return network_convolve(demands, false, &solution->answer, solution->arena, error);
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

static double stage_throughput(const struct network_solution *solution, size_t s) {
    const size_t chain = solution->demands.network->stages[s].chain;
    return solution->answer.throughput[chain] * solution->demands.visits[s];
}

static double utilization(const struct network_solution *solution, size_t k) {
    const struct centre *centre = &solution->demands.centres[k];
    if (centre->station->speed_count > 0 && centre->levels > 1) {
        return solution->answer.occupied[k];
    }
    double busy = 0;
    for (size_t r = 0; r < solution->demands.network->chain_count; r++) {
        busy += solution->answer.throughput[r] * centre->demand[r];
    }
    return busy / (double)centre->station->servers;
}

static struct value region_time(const struct network_solution *solution,
                                const struct region *region) {
    const struct network *network = solution->demands.network;
    double inside = 0;
    double entering = 0;
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        inside += region->contains[s] ? solution->answer.number[s] : 0;
        for (size_t i = 0; !region->contains[s] && i < stage->route_count; i++) {
            if (region->contains[stage->routes[i].to]) {
                entering += stage_throughput(solution, s) * stage->routes[i].probability;
            }
        }
    }
    return entering > 0 ? value_known(inside / entering)
                        : (struct value){.state = VALUE_UNDEFINED, .note = "nobody enters it"};
}

static struct value evaluate(const struct network_solution *solution, const struct metric *metric) {
    const size_t index = metric->index;
    switch (metric->kind) {
    case METRIC_STAGE_NUMBER:
        return value_known(solution->answer.number[index]);
    case METRIC_STAGE_THROUGHPUT:
        return value_known(stage_throughput(solution, index));
    case METRIC_STAGE_RESPONSE_TIME:
        return value_known(solution->answer.number[index] / stage_throughput(solution, index));
    case METRIC_STATION_UTILIZATION:
        return value_share(utilization(solution, index));
    case METRIC_REGION_RESPONSE_TIME:
        return region_time(solution, &solution->demands.network->regions[index]);
    case METRIC_STAGE_P_NUMBER:
        return network_p_number(&solution->demands, solution->form, &solution->answer, metric);
    case METRIC_STAGE_QUEUE_LENGTH:
    case METRIC_STAGE_WAITING_TIME:
    case METRIC_STAGE_P_WAIT:
    case METRIC_STAGE_P_LOSS:
    case METRIC_STAGE_P_ABANDON:
    case METRIC_STAGE_WAIT_WITHIN:
    case METRIC_STAGE_CYCLE_TIME:
    case METRIC_STATION_BLOCKED:
    case METRIC_REGION_NUMBER:
    case METRIC_OPEN_NUMBER:
    case METRIC_OPEN_THROUGHPUT:
    case METRIC_OPEN_RESPONSE_TIME:
        CASES_OF_FLEET_METRICS
        break;
    }
    UNREACHABLE();
}

enum status mva_solve_network(const struct network *network, const struct metric_set *metrics,
                              struct result *result, struct arena *arena, struct error *error) {
    struct network_solution solution = {.arena = arena};
    TRY(demands_build(network, &solution.demands, arena, error));
    TRY(network_answer_init(network, &solution.answer, arena, error));
    solution.form = network_form(&solution.demands, result->reason, sizeof result->reason);
    if (solution.form != FORM_NONE) {
        const enum status status = solve_exactly(&solution, metrics, result, error);
        if (status == STATUS_LIMIT) {
            snprintf(result->reason, sizeof result->reason, "%s", error->message);
            solution.form = FORM_NONE;
        } else if (status != STATUS_OK) {
            return status;
        }
    }
    if (solution.form == FORM_NONE) {
        TRY(approximate(&solution, result, error));
    }
    result->kind = solution.form >= FORM_MEANS ? RESULT_EXACT : RESULT_APPROXIMATE;
    for (size_t i = 0; i < metrics->count; i++) {
        result->values[i] = evaluate(&solution, &metrics->items[i]);
    }
    return STATUS_OK;
}
