/* A family of distributions, as a table of the functions that model/distribution.h describes.
 * Tables are initialized by position, so that the compiler names a missing function. */
#ifndef MODEL_FAMILIES_FAMILY_H
#define MODEL_FAMILIES_FAMILY_H

#include <math.h>

#include "model/distribution.h"

struct family {
    const char *name;
    struct parameters (*parameters)(const struct distribution *);
    double (*mean)(const struct distribution *);
    double (*variance)(const struct distribution *);
    double (*third_moment)(const struct distribution *);
    struct tail_chances (*tails)(const struct distribution *, double time);
    double (*log_density)(const struct distribution *, double time);
    double (*longest)(const struct distribution *, double chance);
};

extern const struct family family_zero, family_exponential, family_erlang, family_hyperexponential,
    family_deterministic, family_uniform, family_normal, family_lognormal, family_gamma,
    family_weibull, family_triangular, family_coxian;

/* What several families have in common. */

static inline double written_mean(const struct distribution *dist) {
    return dist->mean;
}

static inline double written_variance(const struct distribution *dist) {
    return dist->sd * dist->sd;
}

static inline struct parameters mean_alone(const struct distribution *dist) {
    return (struct parameters){1, {{.name = "mean", .value = dist->mean}}};
}

static inline struct parameters mean_and_sd(const struct distribution *dist) {
    return (struct parameters){
        2, {{.name = "mean", .value = dist->mean}, {.name = "sd", .value = dist->sd}}};
}

/* The squared coefficient of variation. */
static inline double variation_of(double mean, double variance) {
    return variance / mean / mean;
}

static inline struct tail_chances tails_from(double tail, bool is_below) {
    return is_below ? (struct tail_chances){tail, 1 - tail} : (struct tail_chances){1 - tail, tail};
}

/* Of an exponential time with mean 1, and of a standard normal variable. */
static inline struct tail_chances unit_exponential_tails(double time) {
    return time < 1 ? tails_from(-expm1(-time), true) : tails_from(exp(-time), false);
}

static inline struct tail_chances unit_normal_tails(double z) {
    return tails_from(erfc(fabs(z) * M_SQRT1_2) / 2, z < 0);
}

#endif
