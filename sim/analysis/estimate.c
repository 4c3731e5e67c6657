#include "sim/analysis/estimate.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "sim/sim.h"

enum {
    LEAST_REPLICATIONS = 16
};

static const double MOST_SKEWNESS = 0.4;
static const double MOST_INWARDS = 0.05; /* of the half-width */
static const double ROUNDING = 1e-10;    /* of a ratio, relative */

/* No run resolves less than a few events' worth, however regular the model. */
static const double RESOLUTION_EVENTS = 4;

struct ratio {
    double value, se, skewness;
    double count; /* of replications, less where a few of them hold most of the denominator */
};

static double replication_sum(const struct outcome *outcome, size_t replication, size_t sum) {
    return outcome_sum(outcome, replication, 0, outcome->design.batches, sum);
}

/* A variance is the ratio of the squares about the pooled mean, whose own error is of second
 * order. */
static double numerator_of(const struct estimand *estimand, const struct outcome *outcome,
                           size_t replication, double mean) {
    const double numerator = replication_sum(outcome, replication, estimand->numerator);
    switch (estimand->form) {
    case ESTIMAND_RATIO:
        return numerator;
    case ESTIMAND_VARIANCE:
        return replication_sum(outcome, replication, estimand->squares) - 2 * mean * numerator +
               mean * mean * replication_sum(outcome, replication, estimand->denominator);
    case ESTIMAND_ABSENT:
    case ESTIMAND_UNDEFINED:
    case ESTIMAND_CONSTANT:
        break;
    }
    UNREACHABLE();
}

/* The ratio of the sums; a mean of the ratios of replications or cycles would be biased. By the
 * delta method its error is the mean of (numerator - ratio x denominator) / mean denominator over
 * the replications, whose effective number is Kish's. */
static struct ratio ratio_of_sums(const struct estimand *estimand, const struct outcome *outcome) {
    const size_t replications = outcome->design.replications;
    const double denominator = outcome_total(outcome, estimand->denominator);
    const double mean = outcome_total(outcome, estimand->numerator) / denominator;
    double numerators = 0;
    for (size_t i = 0; i < replications; i++) {
        numerators += numerator_of(estimand, outcome, i, mean);
    }
    if (!(numerators > 0 && denominator > 0)) {
        return (struct ratio){0};
    }
    double squares = 0;
    double cubes = 0;
    double concentration = 0;
    for (size_t i = 0; i < replications; i++) {
        const double share = replication_sum(outcome, i, estimand->denominator) / denominator;
        const double relative = numerator_of(estimand, outcome, i, mean) / numerators - share;
        squares += relative * relative;
        cubes += relative * relative * relative;
        concentration += share * share;
    }
    const double variance = concentration < 1 ? squares / (1 - concentration) : 1;
    return (struct ratio){numerators / denominator, numerators / denominator * sqrt(variance),
                          squares > 0 ? cubes / pow(squares, 1.5) : 0, 1 / concentration};
}

/* A sum of rare episodes is skewed away from its bound by about 2 se / distance, as a gamma
 * distribution is. A sample that happens to lack the large episodes hides this, so it is assumed.
 */
static double cautious_skewness(const struct ratio *ratio, double ceiling) {
    const double assumed = 2 * ratio->se * (1 / ratio->value - 1 / (ceiling - ratio->value));
    return fabs(ratio->skewness) > fabs(assumed) + 0.1 ? ratio->skewness : assumed;
}

/* NULL if the ratio, which this may widen, has a reliable interval; otherwise why not. */
static const char *judge(struct ratio *ratio, double ceiling, double events, double unseen) {
    if (!(ratio->value > ESTIMATE_LEAST_ERRORS * ratio->se)) {
        return ratio->value > 0 ? "seen too rarely for an interval" : "never seen in this run";
    }
    if (ratio->count < LEAST_REPLICATIONS) {
        return "seen in too few replications for an interval";
    }
    const double room = ceiling - ratio->value;
    const bool clear = room > ESTIMATE_LEAST_ERRORS * ratio->se + ROUNDING * ratio->value;
    if (clear && fabs(ratio->skewness) <= MOST_SKEWNESS) {
        ratio->se = fmax(ratio->se, fmin(ratio->value, room) * RESOLUTION_EVENTS / events);
        ratio->skewness = cautious_skewness(ratio, ceiling);
        return NULL;
    }
    if (unseen == 0) {
        return clear ? "too skewed for an interval"
                     : "too close to its upper bound for an interval";
    }
    ratio->se = 2 * ratio->se + unseen * ratio->value;
    ratio->skewness = clear ? copysign(MOST_SKEWNESS, ratio->skewness) : -MOST_SKEWNESS;
    return NULL;
}

double estimate_count_shortfall(const struct estimand *estimand, const struct outcome *outcome) {
    double factor = 0;
    for (size_t i = 0; i < COUNT_OF(estimand->minimum_counts); i++) {
        const struct minimum_count *minimum_count = &estimand->minimum_counts[i];
        factor = fmax(factor,
                      minimum_count->least / fmax(1, outcome_total(outcome, minimum_count->sum)));
    }
    return factor;
}

void estimate_withdraw(struct value *value, const char *note) {
    value->state = VALUE_RARE;
    value->note = note;
    value->low = value->high = NAN;
}

/* A run that missed every episode is off by no more than their mean. One that met them so often
 * that it knows their variance to an eighth, as 128 normal replications would, needs no floor. */
static double error_from_episodes(const struct episodes *episodes, double time) {
    const double variance = episodes->variance * time;
    return sqrt(episodes->fourth * time) > variance / 8
               ? fmin(sqrt(variance), episodes->mean * time)
               : 0;
}

/* Parts of one size that are expected n times add a relative error of 1 / sqrt(n) to their sum, and
 * those expected less than once may all be missing. From 64 times on, the run's own spread shows
 * their variance to an eighth. */
double estimate_error_from_parts(const struct rare_parts *parts, double events) {
    double spread = 0;
    double missing = 0;
    for (size_t size = 0; parts && size < RARE_PART_SIZES; size++) {
        const double count = parts[size].count * events;
        const double sum = parts[size].sum * events;
        if (count < 1) {
            missing += sum;
        } else if (count < 64) {
            spread = hypot(spread, sum / sqrt(count));
        }
    }
    return hypot(spread, missing);
}

static double least_error(const struct estimand *estimand, const struct outcome *outcome) {
    const struct known_spread *spread = &estimand->spread;
    const double count = spread->variation > 0 ? outcome_total(outcome, spread->count) : 0;
    const double error =
        fmax(count > 0 ? spread->variation / sqrt(count) * outcome_total(outcome, spread->part) : 0,
             error_from_episodes(&estimand->episodes, outcome_total(outcome, SUM_TIME)));
    const double of_parts =
        estimate_error_from_parts(estimand->parts, outcome_total(outcome, SUM_EVENTS));
    const double denominator = outcome_total(outcome, estimand->denominator);
    return denominator > 0 ? fmax(error, of_parts) / denominator : 0;
}

/* An episode pulls a share towards one of its bounds, by as much as it is away from that bound. */
static double error_from_bounds(const struct estimand *estimand, const struct outcome *outcome,
                                double ratio) {
    const double time = outcome_total(outcome, SUM_TIME);
    const double denominator = outcome_total(outcome, estimand->denominator);
    const double room = isinf(estimand->ceiling) ? 0 : estimand->ceiling - ratio;
    const double error = fmax(room * error_from_episodes(&estimand->full, time),
                              ratio * error_from_episodes(&estimand->empty, time));
    return denominator > 0 ? error / denominator : 0;
}

static double error_from_stall(const struct estimand *estimand, const struct outcome *outcome,
                               double ratio) {
    const double denominator = outcome_total(outcome, estimand->denominator);
    const double change = fmax(estimand->stall.numerator, ratio * estimand->stall.denominator);
    return denominator > 0 ? ESTIMATE_UNMET_EPISODES * change / denominator : 0;
}

/* A mean over customers whose times hardly vary may hang on a few that met each other. Such an
 * episode is taken to double one customer's time. */
static double error_from_meetings(const struct estimand *estimand, const struct outcome *outcome,
                                  double ratio) {
    const double customers = outcome_total(outcome, estimand->denominator);
    return estimand->denominator != SUM_TIME && isinf(estimand->ceiling) && customers > 0
               ? ESTIMATE_UNMET_EPISODES * ratio / customers
               : 0;
}

static double error_from_visits(const struct estimand *estimand, const struct outcome *outcome,
                                const struct safeguards *safeguards, double ratio) {
    const double denominator = outcome_total(outcome, estimand->denominator);
    const double sum = safeguards->visit_sum * outcome_total(outcome, SUM_TIME);
    return fmax(safeguards->visit_share * fmin(ratio, estimand->ceiling - ratio),
                denominator > 0 ? sum / denominator : 0);
}

static struct value estimate_ratio(const struct estimand *estimand, const struct outcome *outcome,
                                   struct safeguards safeguards, double confidence) {
    struct ratio ratio = ratio_of_sums(estimand, outcome);
    ratio.value = fmin(ratio.value, estimand->ceiling);
    ratio.se = fmax(ratio.se, least_error(estimand, outcome));
    ratio.se = fmax(ratio.se, error_from_bounds(estimand, outcome, ratio.value));
    ratio.se = fmax(ratio.se, error_from_stall(estimand, outcome, ratio.value));
    ratio.se = fmax(ratio.se, error_from_meetings(estimand, outcome, ratio.value));
    const double of_visits = error_from_visits(estimand, outcome, &safeguards, ratio.value);
    const bool for_visits = of_visits > ratio.se;
    ratio.se = hypot(ratio.se, of_visits);
    const char *doubt = outcome->design.replications < LEAST_REPLICATIONS
                            ? "the run is too short for an interval"
                            : judge(&ratio, estimand->ceiling, outcome_total(outcome, SUM_EVENTS),
                                    safeguards.unseen);
    doubt = doubt && for_visits ? "it depends on rare visits, and too few of them ended" : doubt;
    for (size_t i = 0; !doubt && i < COUNT_OF(estimand->minimum_counts); i++) {
        const struct minimum_count *count = &estimand->minimum_counts[i];
        doubt = count->least > fmax(1, outcome_total(outcome, count->sum)) ? count->note : NULL;
    }
    ratio.se = doubt ? ratio.se : hypot(ratio.se, safeguards.missed * ratio.value);
    struct value value = {
        .state = VALUE_KNOWN,
        .value = estimand->offset + estimand->scale * ratio.value,
        .se = fabs(estimand->scale) * ratio.se,
        .df = fmax(1, ratio.count - 1),
        .skewness = estimand->scale < 0 ? -ratio.skewness : ratio.skewness,
        .hidden_skewness = safeguards.skewness,
    };
    if (doubt) {
        estimate_withdraw(&value, doubt);
        return value;
    }
    const double end = estimand->offset + estimand->scale * estimand->ceiling;
    sim_interval(&value, 1 - confidence, &value.low, &value.high);
    value.low = fmax(value.low, fmin(estimand->offset, end));
    value.high = fmin(value.high, fmax(estimand->offset, end));
    return value;
}

struct value estimate(const struct estimand *estimand, const struct outcome *outcome,
                      struct safeguards safeguards, double confidence) {
    const double constant = estimand->offset;
    switch (estimand->form) {
    case ESTIMAND_ABSENT:
        return (struct value){.state = VALUE_ABSENT, .note = estimand->note};
    case ESTIMAND_UNDEFINED:
        return (struct value){.state = VALUE_UNDEFINED, .note = estimand->note};
    case ESTIMAND_CONSTANT:
        return (struct value){
            .state = VALUE_KNOWN, .value = constant, .low = constant, .high = constant};
    case ESTIMAND_RATIO:
    case ESTIMAND_VARIANCE:
        return estimate_ratio(estimand, outcome, safeguards, confidence);
    }
    UNREACHABLE();
}

/* Student's interval. Skewness g moves both its ends by s = g (2 t^2 + 1) / 6 standard errors
 * (Johnson's Cornish-Fisher correction); an end follows that inwards only a little way.
 *
 * A skewness of unknown sign multiplies one tail by about exp(t s) and the other by exp(-t s), so
 * both ends move out by ln cosh(t s) / t: next to nothing at 95 %, and nearly s far in the tails.
 */
void sim_interval(const struct value *value, double miss, double *low, double *high) {
    if (value->se == 0) {
        *low = *high = value->value;
        return;
    }
    const double t = gsl_cdf_tdist_Qinv(miss / 2, value->df);
    const double lever = (2 * t * t + 1) / 6;
    const double hidden = t * lever * value->hidden_skewness;
    const double reach = t + (hidden > 0 ? (hidden + log1p(exp(-2 * hidden)) - M_LN2) / t : 0);
    const double shift = lever * value->skewness;
    const double inwards = MOST_INWARDS * t;
    *low = value->value - value->se * (reach - fmin(shift, inwards));
    *high = value->value + value->se * (reach + fmax(shift, -inwards));
}
