/* A model's relaxation time, and how long a run must be before its mean is nearly normal.
 *
 * A count that moves by 1 with each of R events a unit of time, and is drawn back to its mean in
 * time tau, has variance rate R tau^2 (Ornstein-Uhlenbeck). So the variance rate gives tau. */
#include <math.h>

#include "model/moments.h"
#include "validate/check/expect.h"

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

/* Times that begin together end within about sqrt(2 pi) standard deviations of one another. What
 * the long-run flow would not clear in that span is left in a queue. */
static void add_crowd(const struct distribution *dist, double population, double flow,
                      struct time_scales *scales) {
    const double span = sqrt(2 * M_PI * distribution_variance(dist)) / distribution_mean(dist);
    const double crowd = (population - 1) * (1 - span);
    if (span < 1 && crowd > 0) {
        scales->lasting |= span == 0;
        scales->crowd += crowd;
        scales->crowd_time += crowd / flow;
    }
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
    if (fleet->repairers == 0) {
        return (struct time_scales){0};
    }
    const double flow = expect_mean(expected, METRIC_THROUGHPUT, 0);
    struct time_scales scales = {
        .failures = flow, .events = 2 * flow, .population = (double)fleet->machines};
    struct moments repairs = {0};
    for (size_t m = 0; m < fleet->module_count; m++) {
        moments_add(&repairs, &fleet->modules[m].repair, failure_weight(&fleet->modules[m]));
    }
    scales.skewness = unit_skewness(&repairs, flow);
    scales.backlog = expect_mean(expected, METRIC_WAITING_TIME, 0) + moments_long_time(&repairs);
    scales.relaxation_time =
        fmax(relaxation(expect_find(expected, METRIC_DOWN, 0), flow),
             hides_failures(fleet) ? scales.backlog : moments_long_time(&repairs));
    for (const struct module *module = fleet->modules;
         module < fleet->modules + fleet->module_count; module++) {
        const double share = failure_weight(module) / repairs.sums[0];
        struct moments lives = {0};
        moments_add(&lives, &module->failure, 1);
        add_crowd(&module->failure, share * (double)fleet->machines, flow, &scales);
        if (module->failure.kind != DIST_EXPONENTIAL) {
            scales.skewness = fmax(scales.skewness, sqrt(share) * unit_skewness(&lives, flow));
            scales.relaxation_time =
                fmax(scales.relaxation_time,
                     share * fmax(time_in_step(&module->failure), moments_long_time(&lives)));
        }
    }
    return scales;
}

static void add_arrivals(const struct distribution *gaps, struct time_scales *scales) {
    const double flow = 1 / distribution_mean(gaps);
    struct moments times = {0};
    moments_add(&times, gaps, 1);
    scales->customers += flow;
    scales->relaxation_time = fmax(scales->relaxation_time, moments_long_time(&times));
    scales->skewness = fmax(scales->skewness, unit_skewness(&times, flow));
}

/* A stage's rare, long times count by its part in the variance of all the times. */
static struct time_scales network_time_scales(const struct network *network,
                                              const struct expectations *expected) {
    struct time_scales scales = {0};
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct distribution *dist = &network->stages[i].time;
        const double flow = expect_mean(expected, METRIC_STAGE_THROUGHPUT, i);
        const struct expectation *number = expect_find(expected, METRIC_STAGE_NUMBER, i);
        struct moments times = {0};
        scales.population += (double)network->stages[i].population;
        if (network->stages[i].has_arrivals) {
            add_arrivals(&network->stages[i].arrivals, &scales);
        }
        if (dist->kind == DIST_ZERO || !(flow > 0)) {
            continue;
        }
        moments_add(&times, dist, 1);
        add_crowd(dist, (double)network->stages[i].population, flow, &scales);
        const struct station *station = &network->stations[network->stages[i].station];
        const double pile = (double)network->stages[i].population - number->value.value;
        scales.pile_time = fmax(scales.pile_time, station->infinite ? 0 : pile / flow);
        const double weight = fmin(1, 100 * number->value.value);
        const double slowest = fmax(fmax(relaxation(number, flow), number->value.value / flow),
                                    fmax(moments_long_time(&times), time_in_step(dist)));
        const bool open = network->chains[network->stages[i].chain].open;
        scales.drain += open ? number->value.value / flow : 0;
        scales.events += flow;
        scales.relaxation_time = fmax(scales.relaxation_time, weight * slowest);
        scales.skewness = fmax(scales.skewness, weight * unit_skewness(&times, flow));
    }
    scales.overrun.first = scales.drain / 64;
    for (size_t i = 0; scales.drain > 0 && i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (network->chains[stage->chain].open && stage->time.kind != DIST_ZERO) {
            overrun_add(&scales.overrun, &stage->time,
                        expect_mean(expected, METRIC_STAGE_THROUGHPUT, i));
        }
    }
    if (scales.drain > 0) {
        expect_add_loops(network, expected, &scales);
    }
    return scales;
}

/* In a fleet that starts all new, some metrics start at one bound and move straight to their
 * mean. */
static void describe_of_fleet(const struct fleet *fleet, const struct metric *metric,
                              const struct expectations *expected, struct expectation *item) {
    const enum metric_kind kind = metric->kind;
    if (kind == METRIC_DOWN || kind == METRIC_RUNNING) {
        item->ceiling = (double)fleet->machines;
    } else if (kind == METRIC_PROFIT) {
        item->floor = -fleet->repairer_cost * (double)fleet->repairers;
        item->ceiling = item->floor + fleet->revenue * (double)fleet->machines;
    }
    item->falls = kind == METRIC_AVAILABILITY || kind == METRIC_MACHINE_AVAILABILITY ||
                  kind == METRIC_RUNNING || kind == METRIC_PROFIT ||
                  (kind == METRIC_P_DOWN && metric->count == 0);
    if (item->falls || kind == METRIC_UTILIZATION || kind == METRIC_P_WAIT) {
        item->reach = expect_counted(item);
    }
    double total = 0;
    double least = INFINITY;
    for (size_t m = 0; m < fleet->module_count; m++) {
        total += failure_weight(&fleet->modules[m]);
        least = fmin(least, failure_weight(&fleet->modules[m]));
    }
    item->stay = expect_fleet_stay(fleet, metric, expected, least / total);
}

/* By Little's law, a tour of a closed chain takes its population over a stage's throughput. */
static void find_tour(const struct network *network, const struct metric *metric,
                      const struct expectations *expected, struct expectation *item) {
    for (size_t c = 0; !item->tour_stage && c < network->chain_count; c++) {
        const struct chain *chain = &network->chains[c];
        const double flow = expect_mean(expected, METRIC_STAGE_THROUGHPUT, chain->reference);
        if (!chain->open && flow > 0 && expect_concerns(network, metric, chain->reference)) {
            item->tour_stage = network->stages[chain->reference].name;
            item->tour_time = (double)chain->population / flow;
        }
    }
}

static void describe_of_network(const struct network *network, const struct metric *metric,
                                const struct expectations *expected, struct expectation *item) {
    const struct metric_definition *definition = metric_definition(metric->kind);
    expect_network_stay(network, metric, expected, item);
    if (metric->kind == METRIC_STAGE_NUMBER) {
        const struct stage *stage = &network->stages[metric->index];
        const struct chain *chain = &network->chains[stage->chain];
        item->ceiling = chain->open ? INFINITY : (double)chain->population;
        item->reach = fmax(item->reach, fabs((double)stage->population - item->value.value));
    } else if (definition->subject == OF_REGION && item->undefined) {
        find_tour(network, metric, expected, item);
    }
}

static double reach_of_crowd(const struct metric *metric, const struct time_scales *scales) {
    switch (metric_definition(metric->kind)->unit) {
    case UNIT_COUNT:
        return scales->crowd;
    case UNIT_SHARE:
        return scales->crowd > 0 ? scales->crowd / scales->population : 0;
    case UNIT_TIME:
        return scales->crowd_time;
    case UNIT_TIME_SQUARED:
        return scales->crowd_time * scales->crowd_time;
    case UNIT_RATE:
    case UNIT_MONEY:
        return 0;
    }
    UNREACHABLE();
}

static void describe(const struct model *model, const struct metric *metric,
                     const struct expectations *expected, struct expectation *item) {
    item->share = metric_is_share(metric->kind);
    const struct metric_definition *definition = metric_definition(metric->kind);
    item->timed = definition->basis == OVER_TIME;
    item->area = item->timed && definition->unit != UNIT_RATE;
    item->floor = 0;
    item->ceiling = item->share ? 1 : INFINITY;
    item->reach = item->share ? 1 : fabs(item->value.value);
    switch (model->kind) {
    case MODEL_FLEET:
        describe_of_fleet(&model->fleet, metric, expected, item);
        break;
    case MODEL_NETWORK:
        describe_of_network(&model->network, metric, expected, item);
        break;
    }
    item->natural = definition->unit == UNIT_TIME ? item->stay : 1;
    item->reach = fmax(item->reach, reach_of_crowd(metric, &expected->scales));
    item->falls |= metric->kind == METRIC_WAIT_WITHIN || metric->kind == METRIC_STAGE_WAIT_WITHIN;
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
        describe(model, &expected->metrics.items[i], expected, &expected->items[i]);
    }
}
