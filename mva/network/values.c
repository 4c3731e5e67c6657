/* From the answer for a closed network to its metrics. */
#include "mva/assumptions.h"
#include "mva/network/arrival.h"
#include "mva/value.h"

static double stage_throughput(const struct network_solution *solution, size_t s) {
    const size_t chain = solution->demands.network->stages[s].chain;
    return solution->answer.throughput[chain] * solution->demands.visits[s];
}

static double utilization(const struct network_solution *solution, size_t k) {
    const struct centre *centre = &solution->demands.centres[k];
    if (centre_has_speeds(centre)) {
        return solution->answer.occupied[k];
    }
    double busy = 0;
    for (size_t r = 0; r < solution->demands.network->chain_count; r++) {
        busy += solution->answer.throughput[r] * centre->demand[r];
    }
    return busy / (double)centre->station->servers;
}

static double region_number(const struct network_solution *solution, const struct region *region) {
    double inside = 0;
    for (size_t s = 0; s < solution->demands.network->stage_count; s++) {
        inside += region->contains[s] ? solution->answer.number[s] : 0;
    }
    return inside;
}

static struct value region_time(const struct network_solution *solution,
                                const struct region *region) {
    const struct network *network = solution->demands.network;
    double entering = 0;
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        for (size_t i = 0; !region->contains[s] && i < stage->route_count; i++) {
            if (region->contains[stage->routes[i].to]) {
                entering += stage_throughput(solution, s) * stage->routes[i].probability;
            }
        }
    }
    return entering > 0 ? value_known(region_number(solution, region) / entering)
                        : (struct value){.state = VALUE_UNDEFINED, .note = "nobody enters it"};
}

static bool can_wait(const struct demands *demands, size_t s) {
    const struct centre *centre = &demands->centres[demands->network->stages[s].station];
    return demands->time[s] > 0 && !centre->delay && !shares_processor(centre->station);
}

static double queue_length(const struct network_solution *solution, size_t s) {
    return can_wait(&solution->demands, s) ? solution->answer.queued[s] : 0;
}

/* p_wait or wait_within.T, by the arrival theorem. */
static struct value wait_chance(const struct network_solution *solution,
                                const struct metric *metric) {
    const struct demands *demands = &solution->demands;
    const struct stage *stage = &demands->network->stages[metric->index];
    const struct centre *centre = &demands->centres[stage->station];
    const bool within = metric->kind == METRIC_STAGE_WAIT_WITHIN;
    if (!can_wait(demands, metric->index)) {
        return value_known(within ? 1 : 0);
    }
    if (solution->form < FORM_MEANS) {
        return value_absent("the approximation gives means only");
    }
    if (!solution->answer.found) {
        return value_absent("there are too many populations for convolution");
    }
    if (within && metric->time > 0 && centre_has_speeds(centre)) {
        return value_absent("with `speeds`, the wait depends on who comes later");
    }
    const size_t row = stage->station * demands->network->chain_count + stage->chain;
    struct arena scratch = {0};
    struct arrival_means means;
    struct value value = value_absent("out of memory");
    if (arrival_average(centre, 0, solution->answer.found[row], centre->reach, &means, &scratch)) {
        const double time = metric->time / demands->time[metric->index];
        value = value_share(within ? wait_steps_within(&means.steps, time) : means.p_wait);
    }
    arena_free(&scratch);
    return value;
}

struct value network_value(const struct network_solution *solution, const struct metric *metric) {
    const struct network *network = solution->demands.network;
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
        return region_time(solution, &network->regions[index]);
    case METRIC_STAGE_P_NUMBER:
        return network_p_number(&solution->demands, solution->form, &solution->answer, metric);
    case METRIC_STAGE_QUEUE_LENGTH:
        return value_known(queue_length(solution, index));
    case METRIC_STAGE_WAITING_TIME:
        return value_known(queue_length(solution, index) / stage_throughput(solution, index));
    case METRIC_STAGE_P_WAIT:
    case METRIC_STAGE_WAIT_WITHIN:
        return wait_chance(solution, metric);
    case METRIC_STAGE_P_LOSS:
    case METRIC_STAGE_P_ABANDON:
    case METRIC_STATION_BLOCKED:
        return value_known(0);
    case METRIC_STAGE_CYCLE_TIME:
        return value_known((double)network->chains[network->stages[index].chain].population /
                           stage_throughput(solution, index));
    case METRIC_REGION_NUMBER:
        return value_known(region_number(solution, &network->regions[index]));
    case METRIC_OPEN_NUMBER:
    case METRIC_OPEN_THROUGHPUT:
    case METRIC_OPEN_RESPONSE_TIME:
        CASES_OF_FLEET_METRICS
        break;
    }
    UNREACHABLE();
}
