/* The limits of a run, read off R repeats of the same experiment.
 *
 * Ranks reach only to a chance of 1 / (R + 1). Beyond them, let the k most extreme runs pass the
 * next by e on average. If that tail is exponential, a new run passes it by more than y e with
 * probability (k + 1) / (R + 1) x (1 + y / k)^-k, which includes the error of e. The tail may be
 * exponential in the value, or in the logarithm of its distance to the bounds, which holds up to a
 * power law and never reaches a bound. `far` is the further of the two, and `near` the nearer with
 * e taken as known, since our doubt about e is no reason to pass a value. */
#include <gsl/gsl_cdf.h>

#include "validate/check/limits/limits.h"

enum {
    RUNS_FOR_ONE_IN_TAIL = 50,
    LEAST_IN_TAIL = 10,
};

/* With more skewness than this left in all the repeats together, they have not met the model's
 * rare, long times. */
#define UNMET_SKEWNESS 0.3

struct tail_fit {
    const struct weighing *weighing;
    const struct sample *sample;
    enum side side;
    double sign;
    double chance;
};

/* Rank 0 is the most extreme. */
static double ranked(const struct tail_fit *fit, size_t rank) {
    return fit->sample->sorted[fit->side == ABOVE ? fit->sample->runs - 1 - rank : rank];
}

static double to_log_scale(const struct expectation *expected, double value) {
    return log(fmax(0, value - expected->floor)) -
           (isfinite(expected->ceiling) ? log(fmax(0, expected->ceiling - value)) : 0);
}

static double from_log_scale(const struct expectation *expected, double scaled) {
    return expected->floor + (isfinite(expected->ceiling)
                                  ? (expected->ceiling - expected->floor) / (1 + exp(-scaled))
                                  : exp(scaled));
}

/* A distance from the mean. Infinite where the runs show no tail, or one that starts at a bound. */
static double extrapolate(const struct tail_fit *fit, bool logarithmic, bool sure) {
    const struct expectation *expected = fit->weighing->expected;
    const double runs = (double)fit->sample->runs;
    size_t k = (size_t)fmax(LEAST_IN_TAIL,
                            fmin(runs / 4, runs / RUNS_FOR_ONE_IN_TAIL + 2 * fit->chance * runs));
    const double edge = ranked(fit, k);
    while (k > 0 && ranked(fit, k - 1) == edge) {
        k--;
    }
    const double base = logarithmic ? to_log_scale(expected, edge) : edge;
    double excess = 0;
    for (size_t i = 0; i < k; i++) {
        excess += (logarithmic ? to_log_scale(expected, ranked(fit, i)) : ranked(fit, i)) - base;
    }
    if (k == 0 || !isfinite(excess)) {
        return INFINITY;
    }
    const double odds = ((double)k + 1) / ((runs + 1) * fit->chance);
    const double limit =
        base + excess * fmax(0, sure ? pow(odds, 1 / (double)k) - 1 : log(odds) / (double)k);
    return fit->sign *
           ((logarithmic ? from_log_scale(expected, limit) : limit) - fit->sample->mean);
}

/* The variance of one run by theory, which knows of episodes that no repeat has met. */
static double variance_due(const struct weighing *weighing, double time) {
    const struct expectation *expected = weighing->expected;
    if (expected->steady) {
        return expected->has_rate ? expected->variance_rate / time : 0;
    }
    return expected->share ? limits_room(expected, BELOW) * limits_room(expected, ABOVE) : 0;
}

/* For the mean of n runs, the normal part of one run's limit shrinks as 1 / sqrt(n), and the rest
 * as 1 / n (Bernstein). On the short side of a skewed law the rest is negative. A bound leaves that
 * out, and measures the rest from the mean's quantile, which is the smaller. */
static double of_mean(const struct tail_fit *fit, double one, double n, bool bound) {
    const struct sample *sample = fit->sample;
    const double z = gsl_cdf_ugaussian_Qinv(fit->chance * n);
    const double rest = fmax(one - (bound ? z : gsl_cdf_ugaussian_Qinv(fit->chance)) * sample->sd,
                             fit->sign * sample->skewness * sample->sd * z * z / 6);
    const double normal = z * sample->sd * sqrt(1 / n + 1 / (double)sample->runs);
    return n > 1 ? fmin(one, normal + (bound ? fmax(0, rest) : rest) / n) : one;
}

struct reach {
    double near, far, plain;
};

/* How far from the sample's mean that of n runs may lie. */
static struct reach reach_of(const struct tail_fit *fit, double n) {
    const struct weighing *weighing = fit->weighing;
    const struct expectation *expected = weighing->expected;
    const struct sample *sample = fit->sample;
    const double time = weighing->evidence->time / n;
    const double z = gsl_cdf_ugaussian_Qinv(fit->chance * n);
    const double bound = fit->side == ABOVE ? expected->ceiling : expected->floor;
    const double seen = fit->sign * (ranked(fit, 0) - sample->mean);
    const double sd = fmax(sample->sd, sqrt(variance_due(weighing, time)));
    const bool unmet = expected->steady && weighing->scales->skewness >
                                               UNMET_SKEWNESS * sqrt(time * (double)sample->runs);
    const double chebyshev = fmin(fabs(bound - sample->mean), seen + sd / sqrt(fit->chance));
    const double plain = extrapolate(fit, false, true);
    const double power = extrapolate(fit, true, true);
    const double likely = fmin(extrapolate(fit, false, false), extrapolate(fit, true, false));
    const double usual = fmin(isfinite(plain) ? plain : seen + z * sd, chebyshev);
    const double far = unmet ? chebyshev : fmin(fmax(usual, power), chebyshev);
    return (struct reach){of_mean(fit, fmin(usual, likely), n, false), of_mean(fit, far, n, true),
                          of_mean(fit, fmin(usual, power), n, false)};
}

/* A summary may be the mean of its runs' values, or the ratio of their totals. */
static struct reach reach_of_summary(const struct tail_fit *fit, double n, double *offset) {
    const struct sample *sample = fit->sample;
    const struct evidence *evidence = fit->weighing->evidence;
    struct reach reach = reach_of(fit, n);
    *offset = fit->sign * (sample->mean - fit->weighing->expected->value.value);
    if (fit->weighing->expected->steady && !fit->weighing->ladder &&
        evidence->count > evidence->rows && sample->sd > 0) {
        const double moved = fit->sign * (sample->pooled - sample->mean);
        const double wider = sample->pooled_sd / sample->sd;
        const double kept = fmax(0, moved);
        *offset += kept;
        reach.near = fmax(reach.near, moved + wider * reach.near) - kept;
        reach.far = fmax(reach.far, moved + wider * reach.far) - kept;
    }
    return reach;
}

/* The repeats use one estimator, so the limits allow for others. Away from the long run, a pass
 * allows that share only of what the repeats count, and it never halves or doubles a sharp mean.
 * Where correct runs are precise to 10 %, it goes no further than a third of the value, or of the
 * way to a bound, and not even the repeats' own tail passes a value that is halved or doubled. */
static void widen_side(const struct tail_fit *fit, double n, struct limits *limits) {
    const struct expectation *expected = fit->weighing->expected;
    const struct sample *sample = fit->sample;
    const enum side side = fit->side;
    double offset = 0;
    const struct reach reach = reach_of_summary(fit, n, &offset);
    const double share =
        expected->steady ? limits_end_share(fit->weighing, fmax(sample->time, 1e-300)) : 0;
    const double counted =
        fabs(sample->mean - (expected->falls ? expected->ceiling : expected->floor));
    const double shift = offset + share * fmax(expect_counted(expected), counted);
    const double drift =
        gsl_cdf_ugaussian_Qinv(fit->chance * n) * sample->sd / sqrt((double)sample->runs);
    const bool precise = 10 * hypot(offset, sample->sd / sqrt(n)) < fabs(expected->value.value);
    const double third = fmin(fabs(expected->value.value), limits_room(expected, side)) / 3;
    const double scaled = limits_short_of_scaled(expected->value.value, side);
    const double most = precise ? fmin(fmax(offset + reach.near, third), scaled) : INFINITY;
    const double whole = limits_short_of_scaled(sample->mean, side) - (1 + share) * reach.near;
    const bool sharp = 10 * sample->sd / sqrt(n) < fabs(sample->mean);
    const double passing = fmin(offset > 0 ? offset + share * counted : shift,
                                sharp ? offset + fmax(0, whole) : INFINITY);
    limits->drift = fmax(limits->drift, drift);
    limits->shift[side] = fmax(limits->shift[side], shift + drift);
    limits->near[side] = fmax(limits->near[side], fmin(most, passing + (1 + share) * reach.near));
    limits->far[side] = fmax(limits->far[side], shift + (1 + share) * reach.far);
    limits->plain[side] = fmax(limits->plain[side], fmin(most, shift + (1 + share) * reach.plain));
}

struct limits limits_by_repeats(const struct weighing *weighing, double tail) {
    const struct evidence *evidence = weighing->evidence;
    const double n = weighing->expected->steady ? (double)evidence->count : fmax(1, evidence->runs);
    struct limits limits = {.near = {-INFINITY, -INFINITY},
                            .far = {-INFINITY, -INFINITY},
                            .shift = {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < weighing->sample_count; i++) {
        const struct sample *sample = &weighing->samples[i];
        widen_side(&(struct tail_fit){weighing, sample, BELOW, -1, tail / n}, n, &limits);
        widen_side(&(struct tail_fit){weighing, sample, ABOVE, 1, tail / n}, n, &limits);
        limits.se = fmax(limits.se, sample->sd / sqrt(n));
    }
    return limits;
}
