/* The normal distribution conditioned on being positive, and the lognormal one. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#include "model/families/family.h"

#define LOG_ROOT_TWO_PI 0.91893853320467274

static double log_density(double z, double divisor) {
    return -z * z / 2 - log(divisor) - LOG_ROOT_TWO_PI;
}

/* Truncation at zero moves the mean up by this many deviations: phi(z) / Phi(z). */
static double truncation_shift(const struct distribution *dist) {
    const double z = dist->mean / dist->sd;
    return gsl_ran_ugaussian_pdf(z) / gsl_cdf_ugaussian_P(z);
}

static double normal_mean(const struct distribution *dist) {
    return dist->mean + dist->sd * truncation_shift(dist);
}

static double normal_variance(const struct distribution *dist) {
    return dist->sd * (dist->sd - truncation_shift(dist) * normal_mean(dist));
}

/* By parts, E X^3 = mu E X^2 + 2 sd^2 E X. */
static double normal_third_moment(const struct distribution *dist) {
    const double mean = normal_mean(dist);
    const double variation = variation_of(mean, normal_variance(dist));
    return dist->mean / mean * (1 + variation) + 2 * pow(dist->sd / mean, 2);
}

static struct tail_chances normal_tails(const struct distribution *dist, double time) {
    const struct tail_chances whole = unit_normal_tails((time - dist->mean) / dist->sd);
    const struct tail_chances cut = unit_normal_tails(-dist->mean / dist->sd);
    return (struct tail_chances){(whole.below - cut.below) / cut.above, whole.above / cut.above};
}

static double normal_log_density(const struct distribution *dist, double time) {
    return log_density((time - dist->mean) / dist->sd,
                       dist->sd * gsl_cdf_ugaussian_P(dist->mean / dist->sd));
}

/* Truncated or not, the distribution is sub-Gaussian. */
static double normal_longest(const struct distribution *dist, double chance) {
    return normal_mean(dist) + dist->sd * sqrt(2 * -log(chance));
}

const struct family family_normal = {
    "normal",     mean_and_sd,        normal_mean,    normal_variance, normal_third_moment,
    normal_tails, normal_log_density, normal_longest,
};

/* The variance v of the time's logarithm, whose mean is ln(mean) - v / 2. */
static double log_variance(const struct distribution *dist) {
    return log1p(variation_of(dist->mean, written_variance(dist)));
}

static double standard_score(const struct distribution *dist, double time) {
    const double spread = sqrt(log_variance(dist));
    return log(time / dist->mean) / spread + spread / 2;
}

static double lognormal_third_moment(const struct distribution *dist) {
    return pow(1 + variation_of(dist->mean, written_variance(dist)), 3);
}

static struct tail_chances lognormal_tails(const struct distribution *dist, double time) {
    return unit_normal_tails(standard_score(dist, time));
}

static double lognormal_log_density(const struct distribution *dist, double time) {
    return log_density(standard_score(dist, time), sqrt(log_variance(dist)) * time);
}

static double lognormal_longest(const struct distribution *dist, double chance) {
    const double variance = log_variance(dist);
    return gsl_cdf_lognormal_Qinv(chance, log(dist->mean) - variance / 2, sqrt(variance));
}

const struct family family_lognormal = {
    "lognormal",
    mean_and_sd,
    written_mean,
    written_variance,
    lognormal_third_moment,
    lognormal_tails,
    lognormal_log_density,
    lognormal_longest,
};
