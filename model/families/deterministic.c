/* A time that is always the same. It may be 0, which solvers treat as a kind of its own. */
#include "model/families/family.h"

static double third_moment(const struct distribution *dist) {
    (void)dist;
    return 1;
}

static struct tail_chances tails(const struct distribution *dist, double time) {
    return tails_from(0, time < dist->mean);
}

static double log_density(const struct distribution *dist, double time) {
    return time == dist->mean ? INFINITY : -INFINITY;
}

static double longest(const struct distribution *dist, double chance) {
    (void)chance;
    return dist->mean;
}

const struct family family_deterministic = {
    "deterministic", mean_alone, written_mean, written_variance,
    third_moment,    tails,      log_density,  longest,
};

const struct family family_zero = {
    "zero", mean_alone, written_mean, written_variance, third_moment, tails, log_density, longest,
};
