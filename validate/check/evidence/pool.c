#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>

#include "validate/check/evidence/evidence.h"

#define MOST_DF 1e5

/* Where every run has a length, the longer ones weigh more. */
static double weight_of(const struct claim *claim, const struct time_scales *scales,
                        const struct evidence *pooled) {
    return pooled->time > 0 ? expect_time(scales, claim->length) / pooled->time
                            : 1 / (double)pooled->count;
}

/* Satterthwaite's degrees of freedom for a sum of variances. */
static void pool_own(const struct claim *const *claims, const struct time_scales *scales,
                     double confidence, struct evidence *pooled) {
    const double tail = (1 - confidence) / 2;
    double variance = 0;
    double most = 0;
    double spread = 0;
    bool counted = true;
    for (size_t i = 0; i < pooled->count; i++) {
        const struct claim *claim = claims[i];
        const double df = fmax(1, fmin(claim->df, MOST_DF));
        const double quantile =
            claim->df > 0 ? gsl_cdf_tdist_Qinv(tail, df) : gsl_cdf_ugaussian_Qinv(tail);
        const double scale = weight_of(claim, scales, pooled) / (claim->has_se ? 1 : quantile);
        const double se = scale * (claim->has_se ? claim->se : (claim->high - claim->low) / 2);
        variance += se * se;
        most += se > 0 ? pow(se + scale * claim->error_unit / 2, 2) : 0;
        spread += pow(se, 4) / df;
        counted = counted && claim->df > 0;
        pooled->runs += claim->df + 1;
        pooled->tail = claim->has_se || claim->df > 0 ? pooled->tail : tail;
    }
    pooled->basis = BASIS_OWN;
    pooled->se = sqrt(variance);
    pooled->most_se = sqrt(most);
    pooled->df = spread > 0 && isfinite(spread) ? variance * variance / spread : 1;
    pooled->runs = counted ? pooled->runs : 0;
}

/* Rounding hides a spread that is smaller than the last digit; `unit` allows for that. */
static void pool_replications(const struct claim *const *claims, const struct expectation *expected,
                              const struct time_scales *scales, struct evidence *pooled) {
    double squares = 0;
    bool differ = false;
    for (size_t i = 0; i < pooled->count; i++) {
        const double value = claims[i]->value;
        squares += weight_of(claims[i], scales, pooled) * pow(value - pooled->value, 2);
        differ = differ || value != claims[0]->value;
        pooled->some_empty |= value == expected->floor || value == expected->ceiling;
    }
    pooled->basis = BASIS_REPLICATIONS;
    pooled->runs = (double)pooled->count;
    pooled->df = fmax(1, pooled->runs - 1);
    pooled->se = differ ? sqrt(squares / pooled->df) : 0;
    pooled->value = differ ? pooled->value : claims[0]->value;
}

static double finest_unit(const struct claim *const *claims, size_t count) {
    double finest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        finest = fmin(finest, claims[i]->unit);
    }
    return finest;
}

/* Programs drop trailing zeros, so among replications 0 may well stand for 0.000000. */
static double pooled_unit(const struct claim *const *claims, size_t count) {
    const double finest = finest_unit(claims, count);
    double excess = 0;
    for (size_t i = 0; i < count; i++) {
        excess += claims[i]->value == 0 ? 0 : claims[i]->unit - finest;
    }
    return finest + excess / (double)count;
}

/* One run from all new has survived or it has not, and that is no rounding. */
static bool are_outcomes(const struct claim_group *group, const struct expectation *expected) {
    bool outcomes = expected->share && !expected->steady && group->count > 1;
    for (size_t i = 0; outcomes && i < group->count; i++) {
        const struct claim *claim = group->claims[i];
        outcomes =
            (claim->value == 0 || claim->value == 1) && !claim->has_se && !claim->has_interval;
    }
    return outcomes;
}

/* Runs that differ in the unit of their length have no warm-up in common, nor have those whose
 * warm-ups differ, unless even the least is enough. */
static void pool_lengths(const struct claim *const *claims, const struct time_scales *scales,
                         struct evidence *pooled) {
    const struct claim *first = claims[0];
    double amount = 0;
    bool timed = true;
    bool alike = true;
    pooled->has_warmup = true;
    pooled->warmup = first->warmup;
    for (size_t i = 0; i < pooled->count; i++) {
        const struct claim *claim = claims[i];
        pooled->time += expect_time(scales, claim->length);
        amount += claim->length.amount;
        timed = timed && expect_time(scales, claim->length) > 0;
        alike = alike && claim->length.kind == first->length.kind;
        pooled->has_warmup &= alike && claim->has_warmup && claim->warmup == first->warmup;
        pooled->warmup = alike && claim->has_warmup ? fmin(pooled->warmup, claim->warmup) : 0;
    }
    pooled->time = timed ? pooled->time : 0;
    pooled->has_warmup |=
        timed && expect_time(scales, (struct run_length){first->length.kind, pooled->warmup}) >
                     expect_warm_time(scales);
    pooled->length = (struct run_length){alike ? first->length.kind : LENGTH_TIME,
                                         (alike ? amount : pooled->time) / (double)pooled->count};
}

static void find_extremes(const struct claim_group *group, struct evidence *pooled) {
    const struct claim *const *claims = group->claims;
    double lowest = INFINITY;
    double highest = -INFINITY;
    bool alike = pooled->time > 0;
    for (size_t i = 0; i < group->count; i++) {
        lowest = fmin(lowest, claims[i]->value);
        highest = fmax(highest, claims[i]->value);
        alike = alike && claims[i]->length.kind == claims[0]->length.kind &&
                claims[i]->length.amount == claims[0]->length.amount;
    }
    pooled->lowest = alike ? lowest : pooled->value;
    pooled->highest = alike ? highest : pooled->value;
    pooled->unlike = !alike && pooled->time > 0 ? *group : (struct claim_group){0};
}

/* A summary's length is that of each replication, unless it is that of one run in batches. Batches
 * are longer than they are many, so that their means are nearly independent. Rows that are as many
 * as the replications they state are those replications. */
static void count_summed_runs(const struct claim_group *group, const struct time_scales *scales,
                              struct evidence *pooled) {
    bool each = pooled->time > 0 && pooled->runs > 0 && pooled->basis != BASIS_REPLICATIONS;
    bool stated = pooled->time > 0;
    double runs = 0;
    for (size_t i = 0; i < group->count; i++) {
        const struct claim *claim = group->claims[i];
        const double events = expect_time(scales, claim->length) * scales->events;
        each = each && !claim->total_length && events < pow(claim->df + 1, 2);
        stated = stated && claim->df > 0 &&
                 (pooled->basis == BASIS_OWN || claim->df + 1 != (double)group->count);
        runs += claim->df + 1;
    }
    pooled->stated_runs = stated ? runs : 0;
    if (each) {
        pooled->time *= runs / (double)pooled->count;
        pooled->count = (size_t)runs;
    }
}

struct evidence evidence_pool(const struct claim_group *group, const struct expectation *expected,
                              const struct time_scales *scales, double confidence) {
    const struct claim *const *claims = group->claims;
    struct evidence pooled = {
        .count = group->count, .rows = group->count, .unit = pooled_unit(claims, group->count)};
    const bool has_length = claims[0]->length.kind != LENGTH_NONE;
    bool own = true;
    pooled.either_way = claims[0]->either_way;
    pooled.unit = are_outcomes(group, expected) ? 0 : pooled.unit;
    pool_lengths(claims, scales, &pooled);
    pooled.time = expected->steady ? pooled.time : 0;
    for (size_t i = 0; i < group->count; i++) {
        own = own && (claims[i]->has_se || claims[i]->has_interval);
        pooled.padding += claims[i]->padding / 2 / (double)group->count;
        pooled.value += weight_of(claims[i], scales, &pooled) * claims[i]->value;
    }
    if (claims[0]->exact) {
        pooled.basis = BASIS_EXACT;
    } else if (own) {
        pool_own(claims, scales, confidence, &pooled);
    } else if (group->count > 1 || (group->repeated > 0 && !has_length)) {
        pool_replications(claims, expected, scales, &pooled);
    } else if (has_length) {
        pooled.basis = BASIS_LENGTH;
        pooled.runs = pooled.time > 0 && claims[0]->df > 0 ? claims[0]->df + 1 : 0;
    }
    find_extremes(group, &pooled);
    count_summed_runs(group, scales, &pooled);
    return pooled;
}

/* Of a 0 or 1 that is printed like `other`, whether that has fixed decimals or fixed digits. */
static double unit_beside(double value, const struct claim *other) {
    const double leading = pow(10, floor(log10(fabs(other->value))) + 1);
    return value == 0 ? other->unit : other->unit / fmin(1, leading);
}

/* Any value may have dropped zeros, so the finest in the file shows the format. */
struct finest_digits evidence_finest_digits(const struct claim_list *list) {
    struct finest_digits finest = {{INFINITY, INFINITY}};
    for (const struct claim *claim = list->items; claim < list->items + list->count; claim++) {
        if (claim->value != floor(claim->value) && claim->unit > 0) {
            finest.of[0] = fmin(finest.of[0], unit_beside(0, claim));
            finest.of[1] = fmin(finest.of[1], unit_beside(1, claim));
        }
    }
    return finest;
}

/* Most programs print 0.0000 as 0 or 0.0, and 100.00 % as 100 % or 100.0 %. */
static bool is_bare(const struct claim *claim, double unit) {
    return (claim->value == 0 || claim->value == 1) && !claim->either_way &&
           unit * (claim->percent ? 100 : 1) > 0.099;
}

double evidence_dropped_zeros(const struct claim_group *group, struct finest_digits finest) {
    const double of_zero = finest_unit(group->claims, group->count);
    double sum = 0;
    for (size_t i = 0; i < group->count; i++) {
        const struct claim *claim = group->claims[i];
        const double unit = claim->value == 0 ? of_zero : claim->unit;
        sum += is_bare(claim, unit) ? fmax(0, unit - finest.of[claim->value == 1]) : 0;
    }
    return sum / (double)group->count;
}

/* The time in which a correct run gets the claimed error, or 0 if the error cannot tell. */
static double shown_time(const struct evidence *evidence, const struct expectation *expected) {
    const bool usable = expected->has_rate && !expected->bounded && evidence->se > 0 &&
                        !evidence->some_empty && !expect_is_episodic(expected, evidence->se);
    return usable ? expected->variance_rate / (evidence->se * evidence->se) : 0;
}

/* Rare values overstate the time and nearly constant ones understate it, so it is taken a third of
 * the way up. */
enum status evidence_imply_lengths(struct evidence *evidence, const size_t *metrics, size_t count,
                                   const struct expectations *expected, struct error *error) {
    const double shortest =
        expect_time(&expected->scales, (struct run_length){LENGTH_EVENTS, SHORTEST_RUN});
    double *times = calloc(count, sizeof *times);
    size_t shown = 0;
    if (!times) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        times[shown] = shown_time(&evidence[i], &expected->items[metrics[i]]);
        shown += times[shown] > 0;
    }
    gsl_sort(times, 1, shown);
    const double likely = shown > 0 ? times[(shown - 1) / 3] : 0;
    free(times);
    for (size_t i = 0; i < count; i++) {
        evidence[i].likely_time = fmax(shortest, likely);
    }
    return STATUS_OK;
}
