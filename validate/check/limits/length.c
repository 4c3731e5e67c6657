/* The limits of a run from its variance: the normal law, with allowances for skewness, the start
 * and the end that vanish as the run grows. */
#include <gsl/gsl_cdf.h>

#include "solve/solver.h"
#include "validate/check/limits/limits.h"

/* A mean is skewed away from a bound by these times se / distance. That is 1.5 for exponential
 * episodes, and most for a queue in heavy traffic. The time that it is busy is then inverse
 * Gaussian, with 3. Its length is reflected Brownian motion, which at mean 1/2 has variance rate
 * 1/2 and third cumulant rate 15/4. */
#define SHARE_SKEWNESS 3
#define AREA_SKEWNESS 7.5

/* In a long run, skewness and the start each move a limit by under about one standard error. */
#define LONG_SKEWNESS 0.4
#define LONG_BIAS 0.5

double limits_quantile(double tail, double df) {
    return df > 1e5 ? gsl_cdf_ugaussian_Qinv(tail) : gsl_cdf_tdist_Qinv(tail, df);
}

/* A start that is `reach` away and dies out in time tau adds reach x tau to a run's total. A run
 * that ends before the backlog has built up may show anything. */
double limits_start_bias(const struct expectation *expected, const struct time_scales *scales,
                         double time) {
    const double settled = time - scales->backlog;
    return settled > 0 ? TAU_MARGIN * expected->reach * scales->relaxation_time / settled
                       : INFINITY;
}

static double warmup_time(const struct weighing *weighing) {
    const struct evidence *evidence = weighing->evidence;
    const struct run_length warmup = {evidence->length.kind, evidence->warmup};
    return evidence->has_warmup ? expect_time(weighing->scales, warmup) : 0;
}

/* By Little's law, those present at an end are stay / time of all that the run counts. In an area,
 * the two ends cancel after a warm-up, and one event is left. Where the last customers are followed
 * until they leave, every clock may run on for that long. */
double limits_end_share(const struct weighing *weighing, double time) {
    const struct expectation *expected = weighing->expected;
    const bool cancels = expected->area && warmup_time(weighing) >= expected->stay;
    const bool drained = weighing->evidence->length.kind == LENGTH_CUSTOMERS;
    const double share = (cancels ? 1 / weighing->scales->events : expected->stay) / time;
    const double drain =
        fmax(weighing->scales->drain, expected->timed ? weighing->scales->overrun.mean : 0);
    const double head = warmup_time(weighing) > 0 ? 0 : expected->head;
    return (expected->area ? fmin(share, MOST_OF_AREA) : share) +
           ((drained ? drain : 0) + head) / time;
}

/* Towards this side. The skewness of the model's own times may go either way. */
static double skewness(const struct expectation *expected, const struct time_scales *scales,
                       double time, enum side side) {
    const double se = sqrt(expected->variance_rate / time);
    const double behind = limits_room(expected, side == ABOVE ? BELOW : ABOVE) + expected->unseen;
    const double factor = expected->share ? SHARE_SKEWNESS : AREA_SKEWNESS;
    return se > 0 ? fmax(factor * se / behind, 2 * scales->skewness / sqrt(time)) : 0;
}

bool limits_run_is_long(const struct expectations *expected, double time) {
    bool is_long = true;
    for (size_t i = 0; i < expected->metrics.count; i++) {
        const struct metric *metric = &expected->metrics.items[i];
        const struct expectation *item = &expected->items[i];
        if (expect_is_main_count(metric) && item->has_rate && item->value.value > 0) {
            is_long = is_long && skewness(item, &expected->scales, time, ABOVE) <= LONG_SKEWNESS &&
                      limits_start_bias(item, &expected->scales, time) <=
                          LONG_BIAS * sqrt(item->variance_rate / time);
        }
    }
    return is_long;
}

/* Errors from independent sources add in squares (Banerjee's bound for Student's t). */
double limits_with_our_error(const struct weighing *weighing, enum side side, double distance,
                             double tail) {
    const struct value *value = &weighing->expected->value;
    double ours = weighing->expected->unseen;
    if (value->state == VALUE_KNOWN && value->se > 0) {
        double low = 0;
        double high = 0;
        solver_interval(value, 2 * tail, &low, &high);
        ours = side == ABOVE ? high - value->value : value->value - low;
    }
    return hypot(distance, ours);
}

/* What is left of the start after a stated warm-up, and the effect of the ends. */
static double shift_of(const struct weighing *weighing, double time) {
    const struct evidence *evidence = weighing->evidence;
    const struct time_scales *scales = weighing->scales;
    const double each = time / (double)evidence->count;
    const double warmup = warmup_time(weighing);
    const double forgotten =
        scales->lasting ? 0 : fmax(0, warmup - scales->backlog) / scales->relaxation_time;
    const double bias =
        limits_start_bias(weighing->expected, scales, each + fmin(warmup, scales->backlog));
    return bias * (forgotten > 0 ? exp(-forgotten / (2 * TAU_MARGIN)) : 1) +
           expect_counted(weighing->expected) * limits_end_share(weighing, each);
}

/* Skewness g moves a quantile z by g z^2 / 6 (Cornish and Fisher). `far` continues that as a
 * lognormal distribution would, up to Chebyshev's bound, and `near` stops at that first term. */
struct limits limits_by_chance(const struct weighing *weighing, double time, double tail) {
    const struct expectation *expected = weighing->expected;
    const double z = limits_quantile(tail, expected->rate_df);
    struct limits limits = {.se = sqrt(expected->variance_rate / time)};
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double g = fmax(1e-9, skewness(expected, weighing->scales, time, side));
        const double far = fmin(3 * expm1(g * z / 3) / g, fmax(z, 1 / sqrt(tail)));
        const double near = fmin(z + g * z * z / 6, far);
        limits.far[side] = limits_with_our_error(weighing, side, far * limits.se, tail);
        limits.near[side] = limits_with_our_error(weighing, side, near * limits.se, tail);
    }
    return limits;
}

struct limits limits_by_length(const struct weighing *weighing, double time, double tail) {
    const struct expectation *expected = weighing->expected;
    const double z = limits_quantile(tail, expected->rate_df);
    const double shift = shift_of(weighing, time);
    struct limits limits = limits_by_chance(weighing, time, tail);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        limits.shift[side] = shift;
        limits.far[side] += shift;
        limits.near[side] += shift;
        if (!expect_is_episodic(expected, limits.se) && expect_size(expected) > 0) {
            const double normal = limits_with_our_error(weighing, side, z * limits.se, tail);
            limits.near[side] = fmin(limits.near[side], limits_most_near(expected, normal));
        }
    }
    return limits;
}
