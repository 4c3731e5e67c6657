/* The gamma family, with the exponential and the Erlang distribution as its special cases. */
#include <gsl/gsl_sf_gamma.h>

#include "model/families/family.h"

/* Past this shape GSL's incomplete gamma function is slow and may not converge, while the cube
 * root of the time is normal to within 1e-6 (Wilson and Hilferty). */
#define NORMAL_SHAPE 1e4

static double third_moment(const struct distribution *dist, double variance) {
    const double variation = variation_of(dist->mean, variance);
    return (1 + variation) * (1 + 2 * variation);
}

/* A gamma time passes its mean by sd sqrt(2 L) + scale L with probability at most exp(-L). */
static double longest(const struct distribution *dist, double variance, double chance) {
    const double level = -log(chance);
    return dist->mean + sqrt(2 * level * variance) + level * variance / dist->mean;
}

static struct tail_chances tails(double shape, double relative) {
    if (shape > NORMAL_SHAPE) {
        return unit_normal_tails((cbrt(relative) - 1 + 1 / (9 * shape)) * sqrt(9 * shape));
    }
    const double scaled = shape * relative;
    gsl_sf_result tail = {0};
    const bool below = scaled < shape + 8; /* GSL's series is much faster than its fraction */
    const int failed = below ? gsl_sf_gamma_inc_P_e(shape, scaled, &tail)
                             : gsl_sf_gamma_inc_Q_e(shape, scaled, &tail);
    return tails_from(failed && !(tail.val >= 0) ? 0 : tail.val, below); /* an underflow */
}

static double log_density(double shape, double mean, double time) {
    const double scaled = shape * time / mean;
    return shape * log(scaled) - scaled - gsl_sf_lngamma(shape) - log(time);
}

static double exponential_variance(const struct distribution *dist) {
    return dist->mean * dist->mean;
}

static double exponential_third_moment(const struct distribution *dist) {
    return third_moment(dist, exponential_variance(dist));
}

static struct tail_chances exponential_tails(const struct distribution *dist, double time) {
    return unit_exponential_tails(time / dist->mean);
}

static double exponential_log_density(const struct distribution *dist, double time) {
    return -log(dist->mean) - time / dist->mean;
}

static double exponential_longest(const struct distribution *dist, double chance) {
    return longest(dist, exponential_variance(dist), chance);
}

const struct family family_exponential = {
    "exponential",
    mean_alone,
    written_mean,
    exponential_variance,
    exponential_third_moment,
    exponential_tails,
    exponential_log_density,
    exponential_longest,
};

static struct parameters erlang_parameters(const struct distribution *dist) {
    return (struct parameters){
        2,
        {{.name = "mean", .value = dist->mean}, {.name = "phases", .value = (double)dist->phases}}};
}

static double erlang_variance(const struct distribution *dist) {
    return dist->mean * dist->mean / (double)dist->phases;
}

static double erlang_third_moment(const struct distribution *dist) {
    return third_moment(dist, erlang_variance(dist));
}

static struct tail_chances erlang_tails(const struct distribution *dist, double time) {
    return tails((double)dist->phases, time / dist->mean);
}

static double erlang_log_density(const struct distribution *dist, double time) {
    return log_density((double)dist->phases, dist->mean, time);
}

static double erlang_longest(const struct distribution *dist, double chance) {
    return longest(dist, erlang_variance(dist), chance);
}

const struct family family_erlang = {
    "erlang",     erlang_parameters,  written_mean,   erlang_variance, erlang_third_moment,
    erlang_tails, erlang_log_density, erlang_longest,
};

static double gamma_shape(const struct distribution *dist) {
    return (dist->mean / dist->sd) * (dist->mean / dist->sd);
}

static double gamma_third_moment(const struct distribution *dist) {
    return third_moment(dist, written_variance(dist));
}

static struct tail_chances gamma_tails(const struct distribution *dist, double time) {
    return tails(gamma_shape(dist), time / dist->mean);
}

static double gamma_log_density(const struct distribution *dist, double time) {
    return log_density(gamma_shape(dist), dist->mean, time);
}

static double gamma_longest(const struct distribution *dist, double chance) {
    return longest(dist, written_variance(dist), chance);
}

const struct family family_gamma = {
    "gamma",     mean_and_sd,       written_mean,  written_variance, gamma_third_moment,
    gamma_tails, gamma_log_density, gamma_longest,
};
