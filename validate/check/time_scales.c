/* A model's relaxation time, and how long a run must be before its mean is nearly normal.
 *
 * A count that moves by 1 with each of R events a unit of time, and is drawn back to its mean in
 * time tau, has variance rate R tau^2 (Ornstein-Uhlenbeck). So the variance rate gives tau. */
#include <math.h>

#include "model/moments.h"
#include "validate/check/expect.h"

static const struct expectation *find(const struct expectations *expected, enum metric_kind kind,
                                      size_t index) {
    for (size_t i = 0; i < expected->metrics.count; i++) {
        const struct metric *metric = &expected->metrics.items[i];
        if (metric->kind == kind && metric->index == index) {
            return &expected->items[i];
        }
    }
    return NULL;
}

static double mean_of(const struct expectations *expected, enum metric_kind kind, size_t index) {
    const struct expectation *item = find(expected, kind, index);
    return item ? item->value.value : 0;
}

static double relaxation(const struct expectation *count, double flow) {
    return count->has_rate && !count->bounded ? sqrt(count->variance_rate / (2 * flow)) : 0;
}

/* `moments_draws_to_normal` is where the skewness falls to 0.1. */
static double unit_skewness(const struct moments *tails, double flow) {
    return 0.1 * sqrt(moments_draws_to_normal(tails) / flow);
}

/* Times that are not exponential stay in step for a while after they begin together. */
static double time_in_step(const struct distribution *dist) {
    return dist->kind == DIST_EXPONENTIAL || dist->kind == DIST_ZERO
               ? 0
               : moments_time_in_step(distribution_mean(dist), distribution_variance(dist));
}

static double failure_weight(const struct module *module) {
    return ((double)module->needed + module->dormancy * (double)module->spares) /
           distribution_mean(&module->failure);
}

/* With spares or a pool, a queue can build up before `down` shows it. */
static bool hides_failures(const struct fleet *fleet) {
    bool hides = fleet->pool > 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        hides = hides || fleet->modules[m].spares > 0;
    }
    return hides;
}

static struct time_scales fleet_time_scales(const struct fleet *fleet,
                                            const struct expectations *expected) {
    const double flow = mean_of(expected, METRIC_THROUGHPUT, 0);
    struct time_scales scales = {.failures = flow, .events = 2 * flow};
    struct moments repairs = {0};
    for (size_t m = 0; m < fleet->module_count; m++) {
        moments_add(&repairs, &fleet->modules[m].repair, failure_weight(&fleet->modules[m]));
    }
    scales.skewness = unit_skewness(&repairs, flow);
    scales.backlog = mean_of(expected, METRIC_WAITING_TIME, 0) + moments_long_time(&repairs);
    scales.relaxation_time =
        fmax(relaxation(find(expected, METRIC_DOWN, 0), flow),
             hides_failures(fleet) ? scales.backlog : moments_long_time(&repairs));
    for (const struct module *module = fleet->modules;
         module < fleet->modules + fleet->module_count; module++) {
        const double share = failure_weight(module) / repairs.sums[0];
        struct moments lives = {0};
        moments_add(&lives, &module->failure, 1);
        if (module->failure.kind != DIST_EXPONENTIAL) {
            scales.skewness = fmax(scales.skewness, sqrt(share) * unit_skewness(&lives, flow));
            scales.relaxation_time =
                fmax(scales.relaxation_time,
                     share * fmax(time_in_step(&module->failure), moments_long_time(&lives)));
        }
    }
    return scales;
}

/* A stage's rare, long times count by its part in the variance of all the times. */
static struct time_scales network_time_scales(const struct network *network,
                                              const struct expectations *expected) {
    struct time_scales scales = {0};
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct distribution *dist = &network->stages[i].time;
        const double flow = mean_of(expected, METRIC_STAGE_THROUGHPUT, i);
        const struct expectation *number = find(expected, METRIC_STAGE_NUMBER, i);
        struct moments times = {0};
        if (dist->kind == DIST_ZERO || !(flow > 0)) {
            continue;
        }
        moments_add(&times, dist, 1);
        const double weight = fmin(1, 100 * number->value.value);
        const double slowest = fmax(fmax(relaxation(number, flow), number->value.value / flow),
                                    fmax(moments_long_time(&times), time_in_step(dist)));
        scales.events += flow;
        scales.relaxation_time = fmax(scales.relaxation_time, weight * slowest);
        scales.skewness = fmax(scales.skewness, weight * unit_skewness(&times, flow));
    }
    return scales;
}

static void describe(const struct model *model, const struct metric *metric,
                     struct expectation *item) {
    const struct fleet *fleet = &model->fleet;
    const double value = item->value.value;
    item->floor = 0;
    item->ceiling = INFINITY;
    item->reach = fabs(value);
    if (metric_is_share(metric->kind)) {
        item->ceiling = 1;
        item->reach = 1;
    } else if (metric->kind == METRIC_DOWN) {
        item->ceiling = (double)fleet->machines;
    } else if (metric->kind == METRIC_PROFIT) {
        item->floor = -fleet->repairer_cost * (double)fleet->repairers;
        item->ceiling = item->floor + fleet->revenue * (double)fleet->machines;
        item->reach = item->ceiling - value;
    } else if (metric->kind == METRIC_STAGE_NUMBER) {
        const struct stage *stage = &model->network.stages[metric->index];
        item->ceiling = (double)model->network.chains[stage->chain].population;
        item->reach = fmax(value, fabs((double)stage->population - value));
    }
    /* In a fleet that starts all new, these start at one bound and move straight to their mean. */
    if (metric->kind == METRIC_AVAILABILITY || metric->kind == METRIC_MACHINE_AVAILABILITY ||
        (metric->kind == METRIC_P_DOWN && metric->count == 0)) {
        item->reach = 1 - value;
    } else if (metric->kind == METRIC_UTILIZATION || metric->kind == METRIC_P_WAIT) {
        item->reach = value;
    }
}

/* These also depend on what a simulator does with the units that still wait when its run ends. */
static bool counts_units(enum metric_kind kind) {
    return kind == METRIC_THROUGHPUT || kind == METRIC_WAITING_TIME ||
           kind == METRIC_WAITING_VARIANCE || kind == METRIC_WAIT_WITHIN;
}

void expect_time_scales(const struct model *model, struct expectations *expected) {
    switch (model->kind) {
    case MODEL_FLEET:
        expected->scales = fleet_time_scales(&model->fleet, expected);
        break;
    case MODEL_NETWORK:
        expected->scales = network_time_scales(&model->network, expected);
        break;
    }
    struct time_scales *scales = &expected->scales;
    scales->known = scales->events > 0 && isfinite(scales->relaxation_time);
    for (size_t i = 0; i < expected->metrics.count; i++) {
        describe(model, &expected->metrics.items[i], &expected->items[i]);
        if (counts_units(expected->metrics.items[i].kind)) {
            expected->items[i].reach *= fmax(1, scales->backlog / scales->relaxation_time);
        }
    }
}

double expect_time(const struct time_scales *scales, struct run_length length) {
    if (!scales->known) {
        return 0;
    }
    switch (length.kind) {
    case LENGTH_NONE:
        return 0;
    case LENGTH_FAILURES:
        return length.amount / scales->failures;
    case LENGTH_EVENTS:
        return length.amount / scales->events;
    case LENGTH_CUSTOMERS:
        return length.amount / scales->customers;
    case LENGTH_TIME:
        return length.amount;
    }
    UNREACHABLE();
}
