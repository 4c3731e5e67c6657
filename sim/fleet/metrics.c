#include "sim/fleet/metrics.h"

#include <math.h>

#include "sim/fleet/facts.h"
#include "sim/fleet/overtaking.h"
#include "sim/fleet/sums.h"

static struct estimand profit(const struct fleet *fleet) {
    const double cost = fleet->repairer_cost * (double)fleet->repairers;
    if (fleet->revenue == 0) {
        return estimand_constant(0 - cost);
    }
    struct estimand estimand =
        estimand_ratio(FLEET_RUNNING, SUM_TIME, (double)fleet->machines, fleet->revenue);
    estimand.offset = -cost;
    return estimand;
}

static struct estimand waiting_variance(void) {
    struct estimand estimand = estimand_ratio(FLEET_WAITED, FLEET_REPAIRS, INFINITY, 1);
    estimand.form = ESTIMAND_VARIANCE;
    estimand.squares = FLEET_WAITED_SQUARES;
    return estimand;
}

static struct estimand describe(const struct fleet *fleet, const struct metric *metric,
                                size_t own) {
    const double machines = (double)fleet->machines;
    const double repairers = (double)fleet->repairers;
    const double most_failed = fleet_most_failed(fleet);
    const bool no_queue = repairers >= most_failed;
    switch (metric->kind) {
    case METRIC_AVAILABILITY:
        return estimand_ratio(FLEET_RUNNING, SUM_TIME, machines, 1 / machines);
    case METRIC_DOWN:
        return estimand_ratio(FLEET_DOWN, SUM_TIME, machines, 1);
    case METRIC_UTILIZATION:
        return estimand_ratio(FLEET_BUSY, SUM_TIME, fmin(repairers, most_failed), 1 / repairers);
    case METRIC_THROUGHPUT:
        return estimand_ratio(FLEET_REPAIRS, SUM_TIME, INFINITY, 1);
    case METRIC_PROFIT:
        return profit(fleet);
    case METRIC_P_DOWN:
        return metric->count > fleet->machines ? estimand_constant(0)
                                               : estimand_ratio(own, SUM_TIME, 1, 1);
    case METRIC_MACHINE_AVAILABILITY:
        return estimand_ratio(own, SUM_TIME, 1, 1);
    case METRIC_REPAIRER_UTILIZATION:
        return (double)metric->index >= most_failed ? estimand_constant(0)
                                                    : estimand_ratio(own, SUM_TIME, 1, 1);
    case METRIC_WAITING_TIME: /* Little's law, which also counts the waits that have not ended */
        return no_queue ? estimand_constant(0)
                        : estimand_ratio(FLEET_QUEUE, FLEET_FAILURES, INFINITY, 1);
    case METRIC_P_WAIT:
        return no_queue ? estimand_constant(0)
                        : estimand_ratio(FLEET_DELAYED, FLEET_FAILURES, 1, 1);
    case METRIC_WAIT_WITHIN:
        return no_queue ? estimand_constant(1) : estimand_ratio(own, FLEET_REPAIRS, 1, 1);
    case METRIC_WAITING_VARIANCE:
        return no_queue ? estimand_constant(0) : waiting_variance();
    case METRIC_RUNNING:
        return estimand_ratio(FLEET_RUNNING, SUM_TIME, machines, 1);
    case METRIC_QUEUE_LENGTH:
        return no_queue ? estimand_constant(0)
                        : estimand_ratio(FLEET_QUEUE, SUM_TIME, most_failed - repairers, 1);
    case METRIC_FAILED:
        return estimand_ratio(FLEET_FAILED, SUM_TIME, most_failed, 1);
    case METRIC_RESPONSE_TIME: /* Little's law again */
        return estimand_ratio(FLEET_FAILED, FLEET_FAILURES, INFINITY, 1);
    case METRIC_TIME_TO_STOP:
    case METRIC_AVAILABILITY_AT:
    case METRIC_RELIABILITY_AT:
        return (struct estimand){.note = "not a long-run average"};
        CASES_OF_NETWORK_METRICS
        break;
    }
    UNREACHABLE();
}

void fleet_describe_metrics(struct engine *engine) {
    const struct fleet *fleet = &engine->model->fleet;
    for (size_t i = 0; i < engine->metrics->count; i++) {
        engine->estimands[i] =
            describe(fleet, &engine->metrics->items[i], fleet_metric_sum(fleet, i));
    }
    fleet_allow_for_overtaking(engine);
}
