/* A mixture of exponential times. */
#include "model/families/family.h"

static struct parameters parameters(const struct distribution *dist) {
    return (struct parameters){2,
                               {{.name = "probs", .list = dist->probs, .length = dist->terms},
                                {.name = "means", .list = dist->means, .length = dist->terms}}};
}

static double mean(const struct distribution *dist) {
    double sum = 0;
    for (size_t i = 0; i < dist->terms; i++) {
        sum += dist->probs[i] * dist->means[i];
    }
    return sum;
}

static double variance(const struct distribution *dist) {
    double second = 0;
    for (size_t i = 0; i < dist->terms; i++) {
        second += 2 * dist->probs[i] * dist->means[i] * dist->means[i];
    }
    return second - mean(dist) * mean(dist);
}

static double third_moment(const struct distribution *dist) {
    const double unit = mean(dist);
    double sum = 0;
    for (size_t i = 0; i < dist->terms; i++) {
        sum += 6 * dist->probs[i] * pow(dist->means[i] / unit, 3);
    }
    return sum;
}

static struct tail_chances tails(const struct distribution *dist, double time) {
    struct tail_chances sum = {0};
    for (size_t i = 0; i < dist->terms; i++) {
        const struct tail_chances branch = unit_exponential_tails(time / dist->means[i]);
        sum.below += dist->probs[i] * branch.below;
        sum.above += dist->probs[i] * branch.above;
    }
    return sum;
}

/* The branches are added as logarithms, since all of them may underflow. */
static double log_density(const struct distribution *dist, double time) {
    double sum = log(dist->probs[0] / dist->means[0]) - time / dist->means[0];
    for (size_t i = 1; i < dist->terms; i++) {
        const double branch = log(dist->probs[i] / dist->means[i]) - time / dist->means[i];
        sum = fmax(sum, branch) + log1p(exp(-fabs(sum - branch)));
    }
    return sum;
}

static double longest(const struct distribution *dist, double chance) {
    double slowest = 0;
    for (size_t i = 0; i < dist->terms; i++) {
        slowest = fmax(slowest, dist->means[i]);
    }
    return -log(chance) * slowest;
}

const struct family family_hyperexponential = {
    "hyperexponential", parameters, mean, variance, third_moment, tails, log_density, longest,
};
