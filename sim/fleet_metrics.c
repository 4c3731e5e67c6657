/* Each fleet metric as a ratio of sums. */
#include <math.h>

#include "sim/fleet.h"

static struct estimand constant(double value) {
    return (struct estimand){.form = ESTIMAND_CONSTANT, .offset = value};
}

static struct estimand ratio(size_t part, size_t whole, double ceiling, double scale) {
    return (struct estimand){
        .form = ESTIMAND_RATIO, .part = part, .whole = whole, .ceiling = ceiling, .scale = scale};
}

static struct estimand profit(const struct fleet *fleet) {
    const double cost = fleet->repairer_cost * (double)fleet->repairers;
    if (fleet->revenue == 0) {
        return constant(0 - cost);
    }
    struct estimand estimand =
        ratio(FLEET_RUNNING, SUM_TIME, (double)fleet->machines, fleet->revenue);
    estimand.offset = -cost;
    return estimand;
}

static struct estimand waiting(const struct fleet *fleet, enum metric_kind kind, size_t own) {
    if ((double)fleet->repairers >= fleet_most_failed(fleet)) {
        return constant(kind == METRIC_WAIT_WITHIN ? 1 : 0);
    }
    switch (kind) {
    case METRIC_WAITING_TIME: /* Little's law, which also counts the waits that have not ended */
        return ratio(FLEET_QUEUE, FLEET_FAILURES, INFINITY, 1);
    case METRIC_P_WAIT:
        return ratio(FLEET_DELAYED, FLEET_FAILURES, 1, 1);
    case METRIC_WAIT_WITHIN:
        return ratio(own, FLEET_REPAIRS, 1, 1);
    default: {
        struct estimand estimand = ratio(FLEET_WAITED, FLEET_REPAIRS, INFINITY, 1);
        estimand.form = ESTIMAND_VARIANCE;
        estimand.squares = FLEET_WAITED_SQUARES;
        return estimand;
    }
    }
}

static struct estimand describe(const struct fleet *fleet, const struct metric *metric,
                                size_t own) {
    const double machines = (double)fleet->machines;
    const double repairers = (double)fleet->repairers;
    const double most_failed = fleet_most_failed(fleet);
    switch (metric->kind) {
    case METRIC_AVAILABILITY:
        return ratio(FLEET_RUNNING, SUM_TIME, machines, 1 / machines);
    case METRIC_DOWN:
        return ratio(FLEET_DOWN, SUM_TIME, machines, 1);
    case METRIC_UTILIZATION:
        return ratio(FLEET_BUSY, SUM_TIME, fmin(repairers, most_failed), 1 / repairers);
    case METRIC_THROUGHPUT:
        return ratio(FLEET_REPAIRS, SUM_TIME, INFINITY, 1);
    case METRIC_PROFIT:
        return profit(fleet);
    case METRIC_P_DOWN:
        return metric->count > fleet->machines ? constant(0) : ratio(own, SUM_TIME, 1, 1);
    case METRIC_MACHINE_AVAILABILITY:
        return ratio(own, SUM_TIME, 1, 1);
    case METRIC_REPAIRER_UTILIZATION:
        return (double)metric->index >= most_failed ? constant(0) : ratio(own, SUM_TIME, 1, 1);
    case METRIC_WAITING_TIME:
    case METRIC_P_WAIT:
    case METRIC_WAIT_WITHIN:
    case METRIC_WAITING_VARIANCE:
        return waiting(fleet, metric->kind, own);
    default:
        return (struct estimand){.note = "not a long-run average"};
    }
}

void fleet_describe_metrics(struct engine *engine) {
    const struct fleet *fleet = &engine->model->fleet;
    for (size_t i = 0; i < engine->metrics->count; i++) {
        engine->estimands[i] =
            describe(fleet, &engine->metrics->items[i], fleet_metric_sum(fleet, i));
    }
}
