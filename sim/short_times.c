#include "sim/short_times.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

/* The window for ties moves exponential times in up to 2^-22 of their draws. Within four times
 * that, short times add nothing that the engines do not already accept. */
static const double NEGLIGIBLE = 0x1p-20;

/* A bias of this many standard errors takes a 95 % interval's coverage down to 94.3 %. */
static const double MOST_BIAS = 0.25;

static const double EVENTS_OF_VISIT = 2;

/* A draw is held above exp(-708) of its scale. */
static const double UNDERFLOW = 1e-300;

/* With a limit of 64 shortest means, setting back costs little. */
static const double FINER = 0x1p-20;

double sim_clock_resolution(struct sim_clock clock) {
    return fmax(clock.tie, DBL_EPSILON * clock.limit);
}

/* At a limit of 0 every time is counted from the last event, and so keeps all its digits. */
double sim_clock_finer_limit(struct sim_clock clock, double usual, double chance, double records) {
    if (chance <= NEGLIGIBLE || clock.tie > 0 || records > SHORT_TIME_MOST_RECORDS) {
        return clock.limit;
    }
    return clock.limit == usual ? FINER * usual : 0;
}

/* An event takes about as long as setting back 8 records. */
double sim_clock_cost(struct sim_clock clock, double records) {
    return clock.limit > 0 ? 1 : 2 + records / 8;
}

/* Whether the density near 0 can be far above 1 / mean. */
static bool can_be_short(enum distribution_kind kind) {
    switch (kind) {
    case DIST_GAMMA:
    case DIST_WEIBULL:
    case DIST_LOGNORMAL:
    case DIST_HYPEREXPONENTIAL:
    case DIST_COXIAN:
        return true;
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
    case DIST_EXPONENTIAL:
    case DIST_ERLANG:
    case DIST_UNIFORM:
    case DIST_TRIANGULAR:
    case DIST_NORMAL:
        return false;
    }
    UNREACHABLE();
}

void short_times_add(struct short_times *times, const struct distribution *dist, double speed) {
    if (!can_be_short(dist->kind)) {
        return;
    }
    const double least = UNDERFLOW * fmax(1, distribution_mean(dist));
    const double resolution = fmax(times->resolution * speed, least);
    double before = 0;
    for (int band = 0; band < SHORT_TIME_BANDS; band++) {
        const double below = distribution_tails(dist, ldexp(resolution, 2 * band)).below;
        double *most = times->most[band];
        most[1] = fmax(most[1], fmin(most[0], below - before));
        most[0] = fmax(most[0], below - before);
        before = below;
    }
}

double short_times_lost(const struct short_times *times) {
    return times->most[0][0];
}

/* Two times that are spread over a band from t to 4 t lie within r of each other with chance
 * 2 r / 3 t. */
double short_times_race(const struct short_times *times, bool alike) {
    double chance = 0;
    for (int band = 0; band < SHORT_TIME_BANDS; band++) {
        const double close = band == 0 ? 1 : ldexp(2.0 / 3, 2 - 2 * band);
        chance += times->most[band][0] * times->most[band][!alike] * close;
    }
    return chance;
}

static double chance_for(struct misorder misorder, enum metric_kind kind) {
    if (kind == METRIC_WAIT_WITHIN || kind == METRIC_STAGE_WAIT_WITHIN) {
        return fmax(misorder.chance, misorder.long_wait);
    }
    const bool counts_order =
        kind == METRIC_P_WAIT || kind == METRIC_STAGE_P_WAIT || kind == METRIC_REPAIRER_UTILIZATION;
    return counts_order || misorder.changes_path ? misorder.chance : 0;
}

double misorder_chance(struct misorder misorder, const struct metric_set *metrics) {
    double chance = misorder.changes_path ? misorder.chance : 0;
    for (size_t i = 0; i < metrics->count; i++) {
        chance = fmax(chance, chance_for(misorder, metrics->items[i].kind));
    }
    return chance;
}

static bool is_random(const struct value *value) {
    return value->state == VALUE_RARE || (value->state == VALUE_KNOWN && value->se > 0);
}

/* A share of the customers may consist of misordered ones alone. Other values change in
 * proportion. */
static bool is_biased(struct misorder misorder, const struct metric *metric,
                      const struct value *value) {
    const struct metric_definition *definition = metric_definition(metric->kind);
    const bool counts = definition->unit == UNIT_SHARE && definition->basis == OVER_CUSTOMERS;
    const double chance = chance_for(misorder, metric->kind);
    const double bias = EVENTS_OF_VISIT * chance * (counts ? 1 : fabs(value->value));
    return is_random(value) && chance > NEGLIGIBLE && bias > MOST_BIAS * value->se;
}

void short_times_withhold(struct misorder misorder, const struct metric_set *metrics,
                          struct result *result) {
    static const char NOTE[] =
        "many times are too short for the simulator's clock to order their events; use a "
        "distribution with fewer times near 0, such as a hyperexponential of the same mean and sd";
    bool all = false;
    for (size_t i = 0; i < result->count; i++) {
        const struct metric *metric = &metrics->items[i];
        all = all || (metric->main && is_biased(misorder, metric, &result->values[i]));
    }
    for (size_t i = 0; i < result->count; i++) {
        struct value *value = &result->values[i];
        if (all && misorder.changes_path ? is_random(value)
                                         : is_biased(misorder, &metrics->items[i], value)) {
            *value = (struct value){.state = VALUE_ABSENT, .note = NOTE};
        }
    }
    if (all) {
        result->pinned = false;
        snprintf(result->reason, sizeof result->reason, "%s", NOTE);
    }
}
