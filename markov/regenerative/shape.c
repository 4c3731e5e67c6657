#include "markov/regenerative/shape.h"

#include <gsl/gsl_sf_log.h>
#include <math.h>

#include "base/status.h"

/* exp(-DEPTH) and exp(-DEVIATIONS^2 / 2) are below 1e-300. */
static const double DEPTH = 700;
static const double DEVIATIONS = 38;

#define CASES_OF_PHASE_TYPES                                                                       \
    case DIST_ZERO:                                                                                \
    case DIST_EXPONENTIAL:                                                                         \
    case DIST_ERLANG:                                                                              \
    case DIST_HYPEREXPONENTIAL:                                                                    \
    case DIST_COXIAN:

static double gamma_shape(const struct distribution *dist) {
    return pow(dist->mean / dist->sd, 2);
}

static double log_spread(const struct distribution *dist) {
    return sqrt(log1p(1 / gamma_shape(dist)));
}

/* A normal time is measured from the low end of its range, so that one near 0 keeps its digits. */
static double normal_centre(const struct distribution *dist) {
    return fmin(dist->mean / dist->sd, DEVIATIONS);
}

/* The logarithm of a gamma variable over its mean. */
static struct shape_range log_gamma_range(double shape, double depth) {
    const double reach = depth / shape + sqrt(2 * depth / shape);
    return (struct shape_range){-reach, 0, log1p(reach), fmin(1, 1 / sqrt(shape))};
}

static double log_gamma_density(double shape, double z) {
    return exp(shape * (fabs(z) < 0.5 ? gsl_sf_log_1plusx_mx(expm1(z)) : z - expm1(z)));
}

/* A heavy tail's range also covers the density times the time, which makes up the mean. */
struct shape_range markov_shape_range(const struct distribution *dist) {
    switch (dist->kind) {
    case DIST_DETERMINISTIC:
        return (struct shape_range){0, 0, 0, 1};
    case DIST_UNIFORM:
        return (struct shape_range){0, 0, 1, 1};
    case DIST_TRIANGULAR:
        return (struct shape_range){0, 1, 2, 1};
    case DIST_NORMAL:
        return (struct shape_range){0, normal_centre(dist), normal_centre(dist) + DEVIATIONS, 1};
    case DIST_LOGNORMAL:
        return (struct shape_range){-DEVIATIONS, 0, DEVIATIONS + log_spread(dist), 1};
    case DIST_GAMMA:
        return log_gamma_range(gamma_shape(dist), DEPTH);
    case DIST_WEIBULL:
        return log_gamma_range(1, DEPTH + 1 / dist->shape);
        CASES_OF_PHASE_TYPES
        break;
    }
    UNREACHABLE();
}

static struct shape_point triangular_at(const struct distribution *dist, double z) {
    const double width = dist->max - dist->min;
    const double rise = dist->mode - dist->min;
    const double fall = dist->max - dist->mode;
    return z <= 1 ? (struct shape_point){dist->min + z * rise, z * rise / width}
                  : (struct shape_point){dist->mode + (z - 1) * fall, (2 - z) * fall / width};
}

struct shape_point markov_shape_at(const struct distribution *dist, double z) {
    switch (dist->kind) {
    case DIST_DETERMINISTIC:
        return (struct shape_point){dist->mean, 1};
    case DIST_UNIFORM:
        return (struct shape_point){dist->min + z * (dist->max - dist->min), 1};
    case DIST_TRIANGULAR:
        return triangular_at(dist, z);
    case DIST_NORMAL:
        return (struct shape_point){fmax(dist->mean - DEVIATIONS * dist->sd, 0) + z * dist->sd,
                                    exp(-pow(z - normal_centre(dist), 2) / 2)};
    case DIST_LOGNORMAL:
        return (struct shape_point){dist->mean * exp(log_spread(dist) * (z - log_spread(dist) / 2)),
                                    exp(-z * z / 2)};
    case DIST_GAMMA:
        return (struct shape_point){dist->mean * exp(z), log_gamma_density(gamma_shape(dist), z)};
    case DIST_WEIBULL:
        return (struct shape_point){dist->scale * exp(z / dist->shape), log_gamma_density(1, z)};
        CASES_OF_PHASE_TYPES
        break;
    }
    UNREACHABLE();
}

/* Under a hazard that never falls, the rest of a time is no longer than a new one. The hazard of a
 * gamma time with a shape below 1 falls, but stays above that of an exponential with its scale. */
double markov_shape_residual(const struct distribution *dist) {
    const double fresh = hypot(distribution_mean(dist), sqrt(distribution_variance(dist)));
    switch (dist->kind) {
    case DIST_DETERMINISTIC:
    case DIST_UNIFORM:
    case DIST_TRIANGULAR:
    case DIST_NORMAL:
        return fresh;
    case DIST_GAMMA:
        return gamma_shape(dist) >= 1 ? fresh : M_SQRT2 * dist->mean / gamma_shape(dist);
    case DIST_WEIBULL:
        return dist->shape >= 1 ? fresh : INFINITY;
    case DIST_LOGNORMAL:
        return INFINITY;
        CASES_OF_PHASE_TYPES
        break;
    }
    UNREACHABLE();
}
