#include "model/families/family.h"

static struct parameters parameters(const struct distribution *dist) {
    return (struct parameters){
        2, {{.name = "min", .value = dist->min}, {.name = "max", .value = dist->max}}};
}

static double mean(const struct distribution *dist) {
    return (dist->min + dist->max) / 2;
}

static double variance(const struct distribution *dist) {
    return (dist->max - dist->min) * (dist->max - dist->min) / 12;
}

static double third_moment(const struct distribution *dist) {
    return 1 + 3 * variation_of(mean(dist), variance(dist));
}

static struct tail_chances tails(const struct distribution *dist, double time) {
    const double inside = fmin(fmax(time, dist->min), dist->max);
    const double width = dist->max - dist->min;
    return (struct tail_chances){(inside - dist->min) / width, (dist->max - inside) / width};
}

static double log_density(const struct distribution *dist, double time) {
    return time >= dist->min && time <= dist->max ? -log(dist->max - dist->min) : -INFINITY;
}

static double longest(const struct distribution *dist, double chance) {
    (void)chance;
    return dist->max;
}

const struct family family_uniform = {
    "uniform", parameters, mean, variance, third_moment, tails, log_density, longest,
};
