#include <gsl/gsl_cdf.h>

#include "model/families/family.h"

static struct parameters parameters(const struct distribution *dist) {
    return (struct parameters){
        2, {{.name = "shape", .value = dist->shape}, {.name = "scale", .value = dist->scale}}};
}

static double mean(const struct distribution *dist) {
    return dist->scale * tgamma(1 + 1 / dist->shape);
}

static double variance(const struct distribution *dist) {
    return dist->scale * dist->scale * tgamma(1 + 2 / dist->shape) - mean(dist) * mean(dist);
}

static double third_moment(const struct distribution *dist) {
    return tgamma(1 + 3 / dist->shape) / pow(tgamma(1 + 1 / dist->shape), 3);
}

static struct tail_chances tails(const struct distribution *dist, double time) {
    return unit_exponential_tails(pow(time / dist->scale, dist->shape));
}

static double log_density(const struct distribution *dist, double time) {
    const double power = dist->shape * log(time / dist->scale);
    return log(dist->shape / time) + power - exp(power);
}

static double longest(const struct distribution *dist, double chance) {
    return gsl_cdf_weibull_Qinv(chance, dist->scale, dist->shape);
}

const struct family family_weibull = {
    "weibull", parameters, mean, variance, third_moment, tails, log_density, longest,
};
