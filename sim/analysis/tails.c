#include "sim/analysis/tails.h"

#include <math.h>

void tails_add(struct tails *tails, const struct distribution *dist, double weight) {
    if (dist->kind == DIST_ZERO) {
        return;
    }
    const double mean = distribution_mean(dist);
    const double variation = distribution_variance(dist) / mean / mean;
    if (tails->unit == 0) {
        tails->unit = mean;
    }
    const double size = mean / tails->unit;
    tails->moments[0] += weight;
    tails->moments[1] += weight * size;
    tails->moments[2] += weight * size * size * (1 + variation);
    tails->moments[3] += weight * size * size * size * distribution_third_moment(dist);
}

/* A Poisson sum of n draws has squared skewness m3^2 / (n m2^3); this holds it to 1/100, four
 * times stricter than Cochran's rule. A branch that dominates m2 then comes up 100 times. */
double tails_draws(const struct tails *tails) {
    const double ratio = tails->moments[3] / tails->moments[2];
    const double draws = 100 * ratio * ratio * tails->moments[0] / tails->moments[2];
    return isnan(draws) ? INFINITY : draws;
}

double tails_reach(const struct tails *tails) {
    return tails->unit * tails->moments[3] / (3 * tails->moments[2]);
}

/* They drift apart as a random walk on their cycle: the first harmonic decays by
 * exp(-2 pi^2 variance / cycle^2) a cycle. Without variance there is no drift to wait for. */
double tails_time_in_step(double cycle, double variance) {
    return variance > 0 ? cycle * fmax(1, cycle / variance * cycle / (2 * M_PI * M_PI)) : cycle;
}
