#include "fit/family.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

#define LOG_ROOT_TWO_PI 0.91893853320467274

/* Past this shape GSL's incomplete gamma function is slow and may not converge, while the cube
 * root of the time is normal to within 1e-6 (Wilson and Hilferty). */
#define NORMAL_SHAPE 1e4

static double gamma_shape(const struct distribution *dist) {
    return dist->kind == DIST_ERLANG ? (double)dist->phases
                                     : (dist->mean / dist->sd) * (dist->mean / dist->sd);
}

/* The deviation s of the time's logarithm, whose mean is ln(mean) - s^2 / 2. */
static double log_spread(const struct distribution *dist) {
    return sqrt(log1p((dist->sd / dist->mean) * (dist->sd / dist->mean)));
}

static double gamma_log_density(double shape, double mean, double time) {
    const double scaled = shape * time / mean;
    return shape * log(scaled) - scaled - gsl_sf_lngamma(shape) - log(time);
}

static double normal_log_density(double z, double sd) {
    return -z * z / 2 - log(sd) - LOG_ROOT_TWO_PI;
}

static double mixture_log_density(const struct distribution *dist, double time) {
    const double first = log(dist->probs[0] / dist->means[0]) - time / dist->means[0];
    const double second = log(dist->probs[1] / dist->means[1]) - time / dist->means[1];
    return fmax(first, second) + log1p(exp(-fabs(first - second)));
}

double law_log_density(const struct distribution *dist, double time) {
    switch (dist->kind) {
    case DIST_ERLANG:
    case DIST_GAMMA:
        return gamma_log_density(gamma_shape(dist), dist->mean, time);
    case DIST_WEIBULL: {
        const double power = dist->shape * log(time / dist->scale);
        return log(dist->shape / time) + power - exp(power);
    }
    case DIST_LOGNORMAL: {
        const double spread = log_spread(dist);
        return normal_log_density(log(time / dist->mean) / spread + spread / 2, spread * time);
    }
    case DIST_NORMAL:
        return normal_log_density((time - dist->mean) / dist->sd,
                                  dist->sd * gsl_cdf_ugaussian_P(dist->mean / dist->sd));
    case DIST_HYPEREXPONENTIAL:
        return mixture_log_density(dist, time);
    default:
        return -log(dist->mean) - time / dist->mean;
    }
}

double law_log_likelihood(const struct distribution *dist, const double *times, size_t count) {
    long double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += law_log_density(dist, times[i]);
    }
    return (double)sum;
}

static struct tails from_smaller(double tail, bool is_below) {
    return is_below ? (struct tails){tail, 1 - tail} : (struct tails){1 - tail, tail};
}

static struct tails exponential_tails(double scaled) {
    return scaled < 1 ? from_smaller(-expm1(-scaled), true) : from_smaller(exp(-scaled), false);
}

static struct tails normal_tails(double z) {
    return from_smaller(erfc(fabs(z) * M_SQRT1_2) / 2, z < 0);
}

static struct tails gamma_tails(double shape, double relative) {
    if (shape > NORMAL_SHAPE) {
        return normal_tails((cbrt(relative) - 1 + 1 / (9 * shape)) * sqrt(9 * shape));
    }
    const double scaled = shape * relative;
    gsl_sf_result tail = {0};
    const bool below = scaled < shape + 8; /* GSL's series is much faster than its fraction */
    const int failed = below ? gsl_sf_gamma_inc_P_e(shape, scaled, &tail)
                             : gsl_sf_gamma_inc_Q_e(shape, scaled, &tail);
    return from_smaller(failed && !(tail.val >= 0) ? 0 : tail.val, below); /* an underflow */
}

static struct tails truncated_tails(const struct distribution *dist, double time) {
    const struct tails whole = normal_tails((time - dist->mean) / dist->sd);
    const struct tails cut = normal_tails(-dist->mean / dist->sd);
    return (struct tails){(whole.below - cut.below) / cut.above, whole.above / cut.above};
}

static struct tails mixture_tails(const struct distribution *dist, double time) {
    const struct tails first = exponential_tails(time / dist->means[0]);
    const struct tails second = exponential_tails(time / dist->means[1]);
    return (struct tails){dist->probs[0] * first.below + dist->probs[1] * second.below,
                          dist->probs[0] * first.above + dist->probs[1] * second.above};
}

struct tails law_tails(const struct distribution *dist, double time) {
    switch (dist->kind) {
    case DIST_ERLANG:
    case DIST_GAMMA:
        return gamma_tails(gamma_shape(dist), time / dist->mean);
    case DIST_WEIBULL:
        return exponential_tails(pow(time / dist->scale, dist->shape));
    case DIST_LOGNORMAL: {
        const double spread = log_spread(dist);
        return normal_tails(log(time / dist->mean) / spread + spread / 2);
    }
    case DIST_NORMAL:
        return truncated_tails(dist, time);
    case DIST_HYPEREXPONENTIAL:
        return mixture_tails(dist, time);
    default:
        return exponential_tails(time / dist->mean);
    }
}

static double draw_any(const struct distribution *dist, gsl_rng *generator) {
    switch (dist->kind) {
    case DIST_ERLANG:
    case DIST_GAMMA:
        return gsl_ran_gamma(generator, gamma_shape(dist), dist->mean / gamma_shape(dist));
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
    default:
        return gsl_ran_exponential(generator, dist->mean);
    }
}

double law_draw(const struct distribution *dist, gsl_rng *generator) {
    double time = 0;
    while (time < DBL_MIN) {
        time = draw_any(dist, generator);
    }
    return time;
}
