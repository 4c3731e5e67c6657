#include "fit/law.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

#define LOG_ROOT_TWO_PI 0.91893853320467274

/* Past this shape GSL's incomplete gamma function is slow and may not converge, while the cube
 * root of the time is normal to within 1e-6 (Wilson and Hilferty). */
#define NORMAL_SHAPE 1e4

static double gamma_shape(const struct time_law *law) {
    return law->kind == TIME_ERLANG ? (double)law->phases
                                    : (law->mean / law->sd) * (law->mean / law->sd);
}

/* The deviation s of the time's logarithm, whose mean is ln(mean) - s^2 / 2. */
static double log_spread(const struct time_law *law) {
    return sqrt(log1p((law->sd / law->mean) * (law->sd / law->mean)));
}

static double gamma_log_density(double shape, double mean, double time) {
    const double scaled = shape * time / mean;
    return shape * log(scaled) - scaled - gsl_sf_lngamma(shape) - log(time);
}

static double normal_log_density(double z, double sd) {
    return -z * z / 2 - log(sd) - LOG_ROOT_TWO_PI;
}

static double mixture_log_density(const struct time_law *law, double time) {
    const double first = log(law->probs[0] / law->means[0]) - time / law->means[0];
    const double second = log(law->probs[1] / law->means[1]) - time / law->means[1];
    return fmax(first, second) + log1p(exp(-fabs(first - second)));
}

double law_log_density(const struct time_law *law, double time) {
    switch (law->kind) {
    case TIME_ERLANG:
    case TIME_GAMMA:
        return gamma_log_density(gamma_shape(law), law->mean, time);
    case TIME_WEIBULL: {
        const double power = law->shape * log(time / law->scale);
        return log(law->shape / time) + power - exp(power);
    }
    case TIME_LOGNORMAL: {
        const double spread = log_spread(law);
        return normal_log_density(log(time / law->mean) / spread + spread / 2, spread * time);
    }
    case TIME_NORMAL:
        return normal_log_density((time - law->mean) / law->sd,
                                  law->sd * gsl_cdf_ugaussian_P(law->mean / law->sd));
    case TIME_HYPEREXPONENTIAL:
        return mixture_log_density(law, time);
    default:
        return -log(law->mean) - time / law->mean;
    }
}

double law_log_likelihood(const struct time_law *law, const double *times, size_t count) {
    long double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += law_log_density(law, times[i]);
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

static struct tails truncated_tails(const struct time_law *law, double time) {
    const struct tails whole = normal_tails((time - law->mean) / law->sd);
    const struct tails cut = normal_tails(-law->mean / law->sd);
    return (struct tails){(whole.below - cut.below) / cut.above, whole.above / cut.above};
}

static struct tails mixture_tails(const struct time_law *law, double time) {
    const struct tails first = exponential_tails(time / law->means[0]);
    const struct tails second = exponential_tails(time / law->means[1]);
    return (struct tails){law->probs[0] * first.below + law->probs[1] * second.below,
                          law->probs[0] * first.above + law->probs[1] * second.above};
}

struct tails law_tails(const struct time_law *law, double time) {
    switch (law->kind) {
    case TIME_ERLANG:
    case TIME_GAMMA:
        return gamma_tails(gamma_shape(law), time / law->mean);
    case TIME_WEIBULL:
        return exponential_tails(pow(time / law->scale, law->shape));
    case TIME_LOGNORMAL: {
        const double spread = log_spread(law);
        return normal_tails(log(time / law->mean) / spread + spread / 2);
    }
    case TIME_NORMAL:
        return truncated_tails(law, time);
    case TIME_HYPEREXPONENTIAL:
        return mixture_tails(law, time);
    default:
        return exponential_tails(time / law->mean);
    }
}

static double draw_any(const struct time_law *law, gsl_rng *generator) {
    switch (law->kind) {
    case TIME_ERLANG:
    case TIME_GAMMA:
        return gsl_ran_gamma(generator, gamma_shape(law), law->mean / gamma_shape(law));
    case TIME_WEIBULL:
        return gsl_ran_weibull(generator, law->scale, law->shape);
    case TIME_LOGNORMAL: {
        const double spread = log_spread(law);
        return law->mean * exp(gsl_ran_gaussian_ziggurat(generator, spread) - spread * spread / 2);
    }
    case TIME_NORMAL:
        return law->mean + gsl_ran_gaussian_ziggurat(generator, law->sd);
    case TIME_HYPEREXPONENTIAL:
        return gsl_ran_exponential(generator,
                                   law->means[gsl_rng_uniform(generator) >= law->probs[0]]);
    default:
        return gsl_ran_exponential(generator, law->mean);
    }
}

double law_draw(const struct time_law *law, gsl_rng *generator) {
    double time = 0;
    while (time < DBL_MIN) {
        time = draw_any(law, generator);
    }
    return time;
}
