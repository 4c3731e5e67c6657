#include "sim/tails.h"

#include <math.h>

/* E X^3 / mean^3, given the squared coefficient of variation. */
static double third_moment(const struct time_law *law, double mean, double variation) {
    double sum = 0;
    switch (law->kind) {
    case TIME_HYPEREXPONENTIAL:
        for (size_t i = 0; i < law->branches; i++) {
            sum += 6 * law->probs[i] * pow(law->means[i] / mean, 3);
        }
        return sum;
    case TIME_UNIFORM:
        return 1 + 3 * variation;
    case TIME_NORMAL: /* by parts, E X^3 = mu E X^2 + 2 sd^2 E X */
        return law->mean / mean * (1 + variation) + 2 * pow(law->sd / mean, 2);
    case TIME_LOGNORMAL:
        return pow(1 + variation, 3);
    case TIME_WEIBULL:
        return tgamma(1 + 3 / law->shape) / pow(tgamma(1 + 1 / law->shape), 3);
    default: /* the gamma family, with the deterministic law as its limit */
        return (1 + variation) * (1 + 2 * variation);
    }
}

void tails_add(struct tails *tails, const struct time_law *law, double weight) {
    if (law->kind == TIME_ZERO) {
        return;
    }
    const double mean = time_mean(law);
    const double variation = time_variance(law) / mean / mean;
    if (tails->unit == 0) {
        tails->unit = mean;
    }
    const double size = mean / tails->unit;
    tails->moments[0] += weight;
    tails->moments[1] += weight * size;
    tails->moments[2] += weight * size * size * (1 + variation);
    tails->moments[3] += weight * size * size * size * third_moment(law, mean, variation);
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
