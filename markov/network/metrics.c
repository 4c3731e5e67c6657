/* The long-run metrics of a network. */
#include "markov/network/moves.h"
#include "markov/network/network.h"

enum status markov_network_chain_solve(struct network_chain *chain, const struct network *network,
                                       const struct metric_set *metrics,
                                       const struct markov_options *options, struct error *error) {
    struct network_rules *rules = &chain->rules;
    TRY(markov_network_plan(rules, network, error));
    TRY(markov_network_rules(rules, metrics, error));
    rules->process.expand = markov_network_expand;
    rules->process.observe = markov_network_observe;
    uint32_t *start = arena_array(&rules->arena, rules->process.width, sizeof *start);
    if (!start) {
        return FAIL_MEMORY(error);
    }
    markov_network_start(rules, start);
    TRY(markov_ctmc_open(&chain->ctmc, &rules->process, options, options->variances, error));
    TRY(markov_ctmc_build(&chain->ctmc, start, error));
    TRY(markov_ctmc_close(&chain->ctmc, error));
    return markov_ctmc_solve(&chain->ctmc, error);
}

void markov_network_chain_free(struct network_chain *chain) {
    markov_ctmc_free(&chain->ctmc);
    arena_free(&chain->rules.arena);
}

static double crossing_rate(const struct network_chain *chain, struct crossing crossing) {
    const double *finishing = chain->ctmc.means + feature_of_rate(chain->rules.network, 0);
    return markov_hops_rate(&chain->rules.hops, crossing, finishing);
}

/* The variance of `scale` x (a feature + `weight` x the crossings). */
static enum status vary_crossings(struct network_chain *chain, struct crossing crossing,
                                  struct total total, double scale, struct value *value,
                                  struct error *error) {
    if (!chain->ctmc.options.variances) {
        return STATUS_OK;
    }
    const size_t events = chain->rules.hops.count + 1;
    struct arena arena = {0};
    double *moments = arena_array(&arena, 2 * events, sizeof *moments);
    if (!moments) {
        return FAIL_MEMORY(error);
    }
    markov_hops_moments(&chain->rules.hops, crossing, moments, moments + events);
    total.rewards = (struct event_rewards){moments, moments + events};
    const enum status status = markov_value_vary(value, &chain->ctmc, total, scale, error);
    arena_free(&arena);
    return status;
}

static enum status throughput(struct network_chain *chain, size_t stage, struct value *value,
                              struct error *error) {
    const struct crossing crossing = {.stage = stage};
    const double rate = crossing_rate(chain, crossing);
    markov_value_set(value, rate, rate, &chain->ctmc.equations);
    return vary_crossings(chain, crossing, (struct total){.feature = NO_FEATURE, .weight = 1}, 1,
                          value, error);
}

/* Little's law. A ratio of sums Y / X errs by (Y - ratio X) / E[X]. */
static enum status response_time(struct network_chain *chain, size_t feature,
                                 struct crossing crossing, struct value *value,
                                 struct error *error) {
    const double number = chain->ctmc.means[feature];
    const double rate = crossing_rate(chain, crossing);
    if (rate == 0) {
        value->state = VALUE_UNDEFINED;
        value->note = crossing.region ? "in the long run nobody enters this region"
                                      : "in the long run nobody finishes this stage";
        return STATUS_OK;
    }
    const struct total total = {.feature = feature, .weight = -number / rate};
    markov_value_set(value, number / rate, number > 0 && number < rate ? number : rate,
                     &chain->ctmc.equations);
    return vary_crossings(chain, crossing, total, 1 / rate, value, error);
}

static enum status measure(struct network_chain *chain, size_t i, struct value *value,
                           struct error *error) {
    const struct network *network = chain->rules.network;
    const struct metric *metric = &chain->rules.metrics->items[i];
    const size_t index = metric->index;
    struct ctmc *ctmc = &chain->ctmc;
    switch (metric->kind) {
    case METRIC_STAGE_NUMBER:
        return markov_value_average(value, ctmc, index, 1, error);
    case METRIC_STAGE_P_NUMBER:
        return markov_value_average(value, ctmc, feature_of_metric(network, i), 1, error);
    case METRIC_STATION_UTILIZATION:
        return markov_value_average(value, ctmc, feature_of_busy(network, index),
                                    network->stations[index].servers, error);
    case METRIC_STAGE_THROUGHPUT:
        return throughput(chain, index, value, error);
    case METRIC_STAGE_RESPONSE_TIME:
        return network->stages[index].time.kind == DIST_ZERO
                   ? markov_value_average(value, ctmc, index, 1, error)
                   : response_time(chain, index, (struct crossing){.stage = index}, value, error);
    case METRIC_REGION_RESPONSE_TIME:
        return response_time(chain, feature_of_metric(network, i),
                             (struct crossing){.region = network->regions[index].contains}, value,
                             error);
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

enum status markov_network_solve(const struct network *network, const struct metric_set *metrics,
                                 const struct markov_options *options, struct result *result,
                                 struct error *error) {
    struct network_chain chain = {0};
    enum status status = markov_network_chain_solve(&chain, network, metrics, options, error);
    for (size_t i = 0; status == STATUS_OK && i < metrics->count; i++) {
        status = measure(&chain, i, &result->values[i], error);
    }
    if (status == STATUS_OK) {
        markov_ctmc_report(&chain.ctmc, result);
    }
    markov_network_chain_free(&chain);
    return status;
}
