#include "model/moments.h"

#include <math.h>

void moments_add(struct moments *mixture, const struct distribution *dist, double weight) {
    if (dist->kind == DIST_ZERO) {
        return;
    }
    const double mean = distribution_mean(dist);
    const double variation = distribution_variance(dist) / mean / mean;
    if (mixture->unit == 0) {
        mixture->unit = mean;
    }
    const double size = mean / mixture->unit;
    mixture->sums[0] += weight;
    mixture->sums[1] += weight * size;
    mixture->sums[2] += weight * size * size * (1 + variation);
    mixture->sums[3] += weight * size * size * size * distribution_third_moment(dist);
}

/* A Poisson sum of n draws has squared skewness m3^2 / (n m2^3); this holds it to 1/100, four
 * times stricter than Cochran's rule. A branch that dominates m2 then comes up 100 times. */
double moments_draws_to_normal(const struct moments *mixture) {
    const double ratio = mixture->sums[3] / mixture->sums[2];
    const double draws = 100 * ratio * ratio * mixture->sums[0] / mixture->sums[2];
    return isnan(draws) ? INFINITY : draws;
}

double moments_long_time(const struct moments *mixture) {
    return mixture->unit * mixture->sums[3] / (3 * mixture->sums[2]);
}

/* They drift apart as a random walk on their cycle: the first harmonic decays by
 * exp(-2 pi^2 variance / cycle^2) a cycle. Without variance there is no drift to wait for. */
double moments_time_in_step(double cycle, double variance) {
    return variance > 0 ? cycle * fmax(1, cycle / variance * cycle / (2 * M_PI * M_PI)) : cycle;
}
