/* The long-run metrics of a fleet. */
#include <math.h>
#include <stdio.h>

#include "markov/fleet/fleet.h"
#include "markov/fleet/from_new.h"
#include "markov/fleet/waits.h"

enum {
    MOST_MARKED = 300 * 1000 /* states */
};

static const double REPAIRS[FLEET_EVENTS] = {[EVENT_REPAIR] = 1};

static enum status throughput(struct ctmc *ctmc, struct value *value, struct error *error) {
    const double rate = ctmc->means[FEATURE_REPAIR_RATE];
    markov_value_set(value, rate, rate, &ctmc->equations);
    return markov_value_vary(value, ctmc, (struct total){NO_FEATURE, 1, {REPAIRS, REPAIRS}, false},
                             1, error);
}

/* Little's law. A ratio of sums Y / X errs by (Y - ratio X) / E[X]. */
static enum status time_per_unit(struct ctmc *ctmc, size_t feature, struct value *value,
                                 struct error *error) {
    const double units = ctmc->means[feature];
    const double rate = ctmc->means[FEATURE_REPAIR_RATE];
    const struct total total = {feature, -units / rate, {REPAIRS, REPAIRS}, false};
    markov_value_set(value, units / rate, units, &ctmc->equations);
    return markov_value_vary(value, ctmc, total, 1 / rate, error);
}

/* A share of the failures, which are more frequent when many machines run; not a share of time. */
static enum status p_wait(struct ctmc *ctmc, struct value *value, struct error *error) {
    const struct moves *moves = &ctmc->moves;
    double flows[FLEET_EVENTS] = {0};
    for (size_t i = 0; i < moves->states; i++) {
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            flows[moves->event[e]] += ctmc->pi[i] * moves->rate[e];
        }
    }
    const double failures = flows[EVENT_FAILURE_WAITS] + flows[EVENT_FAILURE_SERVED];
    const double waits = flows[EVENT_FAILURE_WAITS] / failures;
    const double served = flows[EVENT_FAILURE_SERVED] / failures;
    const double mean[FLEET_EVENTS] = {
        [EVENT_FAILURE_SERVED] = -waits, [EVENT_FAILURE_WAITS] = served};
    const double square[FLEET_EVENTS] = {
        [EVENT_FAILURE_SERVED] = waits * waits, [EVENT_FAILURE_WAITS] = served * served};
    markov_value_set(value, waits, waits, &ctmc->equations);
    return markov_value_vary(value, ctmc, (struct total){NO_FEATURE, 1, {mean, square}, false},
                             1 / failures, error);
}

/* Close to breaking even, the difference magnifies the error of an iteration. */
static enum status profit(struct fleet_chain *chain, struct value *value, struct error *error) {
    const struct fleet *fleet = chain->rules.fleet;
    struct ctmc *ctmc = &chain->ctmc;
    const double income = fleet->revenue * ctmc->means[FEATURE_RUNNING];
    const double net = income - fleet->repairer_cost * (double)fleet->repairers;
    if (ctmc->equations.error * fabs(income) > 1e-9 * fabs(net)) {
        return fleet_leave_out(STATUS_NUMERIC, value);
    }
    markov_value_set(value, net, 1, &ctmc->equations);
    return markov_value_vary(value, ctmc, (struct total){.feature = FEATURE_RUNNING},
                             fleet->revenue, error);
}

/* The variance of one machine among several takes a chain that tells it from the others. That is
 * tried only at a modest size, and not with a pool, where it would have to follow a place. */
static enum status vary_machine(const struct fleet_chain *chain, struct value *value,
                                struct error *error) {
    struct markov_options options = chain->ctmc.options;
    struct fleet_chain marking = {0};
    const size_t most = chain->rules.process.clock ? REGENERATIVE_VARIED_STATES : MOST_MARKED;
    options.max_states = options.max_states < most ? options.max_states : most;
    enum status status = markov_fleet_chain_solve(&marking, chain->rules.fleet, NULL, WATCH_MACHINE,
                                                  &options, error);
    if (status == STATUS_OK) {
        status = markov_value_vary(value, &marking.ctmc,
                                   (struct total){.feature = FEATURE_MARKED_RUNS}, 1, error);
    }
    markov_fleet_chain_free(&marking);
    return status == STATUS_NO_MEMORY ? status : STATUS_OK;
}

/* No rule favours a machine, so all have the first one's figures. `value` is number i of all. */
static enum status machine_availability(struct fleet_chain *chain, size_t i, struct value *value,
                                        struct error *error) {
    const struct fleet *fleet = chain->rules.fleet;
    for (size_t before = 0; before < i; before++) {
        if (chain->rules.metrics->items[before].kind == METRIC_MACHINE_AVAILABILITY) {
            *value = *(value - (i - before));
            return STATUS_OK;
        }
    }
    if (fleet->machines == 1) {
        return markov_value_average(value, &chain->ctmc, FEATURE_RUNNING, 1, error);
    }
    const double running = chain->ctmc.means[FEATURE_RUNNING];
    markov_value_set(value, running / (double)fleet->machines, running, &chain->ctmc.equations);
    return chain->ctmc.options.variances && fleet->pool == 0 ? vary_machine(chain, value, error)
                                                             : STATUS_OK;
}

static enum status repairer_utilization(struct fleet_chain *chain, size_t repairer,
                                        struct value *value, struct error *error) {
    const struct fleet *fleet = chain->rules.fleet;
    if (fleet->repairers == 1) {
        return markov_value_average(value, &chain->ctmc, FEATURE_BUSY, 1, error);
    }
    struct fleet_chain watching = {0};
    enum status status =
        markov_fleet_chain_solve(&watching, fleet, NULL, repairer, &chain->ctmc.options, error);
    if (status == STATUS_OK) {
        status = markov_value_average(value, &watching.ctmc, FEATURE_WATCHED_BUSY, 1, error);
    }
    markov_fleet_chain_free(&watching);
    return fleet_leave_out(status, value);
}

/* These follow the process from instants at which a general repair may be under way. */
static bool needs_phases(enum metric_kind kind) {
    return kind == METRIC_AVAILABILITY_AT || kind == METRIC_RELIABILITY_AT ||
           kind == METRIC_WAITING_VARIANCE || kind == METRIC_WAIT_WITHIN;
}

static enum status measure(struct fleet_chain *chain, size_t i, struct value *value,
                           struct error *error) {
    const struct metric *metric = &chain->rules.metrics->items[i];
    const struct fleet *fleet = chain->rules.fleet;
    struct ctmc *ctmc = &chain->ctmc;
    if (chain->rules.process.clock && needs_phases(metric->kind)) {
        value->note = "the chain gives this only if all repairs are phase-type";
        return STATUS_OK;
    }
    switch (metric->kind) {
    case METRIC_AVAILABILITY:
        return markov_value_average(value, ctmc, FEATURE_RUNNING, fleet->machines, error);
    case METRIC_DOWN:
        return markov_value_average(value, ctmc, FEATURE_DOWN, 1, error);
    case METRIC_UTILIZATION:
        return markov_value_average(value, ctmc, FEATURE_BUSY, fleet->repairers, error);
    case METRIC_P_DOWN:
        return markov_value_average(value, ctmc, FLEET_FEATURES + i, 1, error);
    case METRIC_THROUGHPUT:
        return throughput(ctmc, value, error);
    case METRIC_WAITING_TIME:
        return time_per_unit(ctmc, FEATURE_WAITING, value, error);
    case METRIC_RESPONSE_TIME:
        return time_per_unit(ctmc, FEATURE_FAILED, value, error);
    case METRIC_RUNNING:
        return markov_value_average(value, ctmc, FEATURE_RUNNING, 1, error);
    case METRIC_QUEUE_LENGTH:
        return markov_value_average(value, ctmc, FEATURE_WAITING, 1, error);
    case METRIC_FAILED:
        return markov_value_average(value, ctmc, FEATURE_FAILED, 1, error);
    case METRIC_PROFIT:
        return profit(chain, value, error);
    case METRIC_P_WAIT:
        return p_wait(ctmc, value, error);
    case METRIC_TIME_TO_STOP:
        return fleet_leave_out(markov_fleet_time_to_stop(chain, value, error), value);
    case METRIC_AVAILABILITY_AT:
        return fleet_leave_out(markov_fleet_availability_at(chain, metric->time, value, error),
                               value);
    case METRIC_RELIABILITY_AT:
        return fleet_leave_out(markov_fleet_reliability_at(chain, metric->time, value, error),
                               value);
    case METRIC_MACHINE_AVAILABILITY:
        return machine_availability(chain, i, value, error);
    case METRIC_REPAIRER_UTILIZATION:
        return repairer_utilization(chain, metric->index, value, error);
    case METRIC_WAITING_VARIANCE:
    case METRIC_WAIT_WITHIN:
        return STATUS_OK; /* markov_fleet_waits finds these together, from one chain */
        CASES_OF_NETWORK_METRICS
        break;
    }
    UNREACHABLE();
}

enum status markov_fleet_solve(const struct fleet *fleet, const struct metric_set *metrics,
                               const struct markov_options *options, struct result *result,
                               struct error *error) {
    struct fleet_chain chain = {0};
    enum status status =
        markov_fleet_chain_solve(&chain, fleet, metrics, WATCH_NOTHING, options, error);
    for (size_t i = 0; status == STATUS_OK && i < metrics->count; i++) {
        status = measure(&chain, i, &result->values[i], error);
    }
    if (status == STATUS_OK && !chain.rules.process.clock &&
        (markov_fleet_asks_for(metrics, METRIC_WAITING_VARIANCE) ||
         markov_fleet_asks_for(metrics, METRIC_WAIT_WITHIN))) {
        status = markov_fleet_waits(&chain, result, error);
    }
    if (status == STATUS_OK && fleet->repairers == 0) {
        result->kind = RESULT_EXACT;
        result->states = chain.ctmc.q.size;
        snprintf(result->method, sizeof result->method, "absorbing chain");
    } else if (status == STATUS_OK) {
        markov_ctmc_report(&chain.ctmc, result);
    }
    markov_fleet_chain_free(&chain);
    return status;
}
