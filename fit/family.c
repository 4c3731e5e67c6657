#include "fit/family.h"

#include <float.h>
#include <gsl/gsl_randist.h>
#include <math.h>

#include "base/status.h"

static double draw_gamma(double mean, double shape, gsl_rng *generator) {
    return gsl_ran_gamma(generator, shape, mean / shape);
}

/* The deviation s of the time's logarithm, whose mean is ln(mean) - s^2 / 2. */
static double log_spread(const struct distribution *dist) {
    return sqrt(log1p((dist->sd / dist->mean) * (dist->sd / dist->mean)));
}

double family_log_likelihood(const struct distribution *dist, const double *times, size_t count) {
    long double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += distribution_log_density(dist, times[i]);
    }
    return (double)sum;
}

static double draw_any(const struct distribution *dist, gsl_rng *generator) {
    switch (dist->kind) {
    case DIST_EXPONENTIAL:
        return gsl_ran_exponential(generator, dist->mean);
    case DIST_ERLANG:
        return draw_gamma(dist->mean, (double)dist->phases, generator);
    case DIST_GAMMA:
        return draw_gamma(dist->mean, (dist->mean / dist->sd) * (dist->mean / dist->sd), generator);
    case DIST_WEIBULL:
        return gsl_ran_weibull(generator, dist->scale, dist->shape);
    case DIST_LOGNORMAL: {
        const double spread = log_spread(dist);
        return dist->mean * exp(gsl_ran_gaussian_ziggurat(generator, spread) - spread * spread / 2);
    }
    case DIST_NORMAL:
        return dist->mean + gsl_ran_gaussian_ziggurat(generator, dist->sd);
    case DIST_HYPEREXPONENTIAL:
        return gsl_ran_exponential(generator,
                                   dist->means[gsl_rng_uniform(generator) >= dist->probs[0]]);
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
    case DIST_UNIFORM:
    case DIST_TRIANGULAR:
    case DIST_COXIAN:
        return NAN;
    }
    UNREACHABLE();
}

double family_draw(const struct distribution *dist, gsl_rng *generator) {
    double time = 0;
    while (time < DBL_MIN) {
        time = draw_any(dist, generator);
    }
    return time;
}
