#include "fit/likelihood.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_roots.h>
#include <gsl/gsl_sf_gamma.h>
#include <gsl/gsl_sf_psi.h>
#include <math.h>

#include "fit/mixture.h"

enum {
    MOST_STEPS = 200
};

/* The times, with the statistics that the estimates depend on. */
struct sample_summary {
    const double *times;
    size_t count;
    double mean, variance;
    double log_mean, log_variance; /* of ln(time / mean) */
};

static struct sample_summary summarize(const double *times, size_t count) {
    const double n = (double)count;
    long double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += times[i];
    }
    struct sample_summary s = {times, count, .mean = (double)sum / n};
    for (size_t i = 0; i < count; i++) {
        const double logarithm = log(times[i] / s.mean);
        const double step = logarithm - s.log_mean; /* Welford's update */
        s.log_mean += step / (double)(i + 1);
        s.log_variance += step * (logarithm - s.log_mean) / n;
        s.variance += (times[i] - s.mean) * (times[i] - s.mean) / n;
    }
    return s;
}

/* Brent's method, on a function that changes sign between the two ends. */
static enum status find_root(double (*function)(double, void *), struct sample_summary *summary,
                             double low, double high, double *root, struct error *error) {
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (!solver) {
        return FAIL_MEMORY(error);
    }
    gsl_function equation = {function, summary};
    int code = gsl_root_fsolver_set(solver, &equation, low, high);
    code = code == GSL_SUCCESS ? GSL_CONTINUE : code;
    for (int step = 0; code == GSL_CONTINUE && step < MOST_STEPS; step++) {
        code = gsl_root_fsolver_iterate(solver);
        if (code == GSL_SUCCESS) {
            code = gsl_root_test_interval(solver->x_lower, solver->x_upper, 1e-14, 1e-11);
        }
    }
    *root = gsl_root_fsolver_root(solver);
    gsl_root_fsolver_free(solver);
    return code == GSL_SUCCESS ? STATUS_OK
                               : FAIL(error, STATUS_NUMERIC, "no maximum of the likelihood found");
}

/* The shape k solves ln k - digamma(k) = -log_mean, and the left side lies between 1/2k and 1/k. */
static double gamma_equation(double shape, void *context) {
    const struct sample_summary *s = context;
    return log(shape) - gsl_sf_psi(shape) + s->log_mean;
}

static enum status gamma_shape(struct sample_summary *s, double *shape, struct error *error) {
    return find_root(gamma_equation, s, -0.25 / s->log_mean, -2 / s->log_mean, shape, error);
}

/* The mean log-likelihood at the best scale, but for terms without the shape. It is concave, so the
 * best whole shape is next to the best real one. */
static double gamma_profile(const struct sample_summary *s, double shape) {
    return shape * (log(shape) - 1 + s->log_mean) - gsl_sf_lngamma(shape);
}

static enum status fit_gamma(struct sample_summary *s, struct distribution *dist,
                             struct error *error) {
    double shape = 0;
    TRY(gamma_shape(s, &shape, error));
    dist->mean = s->mean;
    if (dist->kind == DIST_GAMMA) {
        dist->sd = s->mean / sqrt(shape);
    } else {
        const double fewer = fmax(1, floor(shape));
        dist->phases = (size_t)fewer + (gamma_profile(s, fewer + 1) > gamma_profile(s, fewer));
    }
    return STATUS_OK;
}

/* The means of y^k and y^k ln y, where y is a time over the longest and so cannot overflow. */
static void weibull_sums(const struct sample_summary *s, double shape, double *plain,
                         double *weighted) {
    *plain = *weighted = 0;
    for (size_t i = 0; i < s->count; i++) {
        const double logarithm = log(s->times[i] / s->times[s->count - 1]);
        const double term = exp(shape * logarithm) / (double)s->count;
        *plain += term;
        *weighted += term * logarithm;
    }
}

/* The mean of ln y weighted by y^k, less its plain mean, less 1/k: it rises with k through 0. */
static double weibull_equation(double shape, void *context) {
    const struct sample_summary *s = context;
    double plain = 0;
    double weighted = 0;
    weibull_sums(s, shape, &plain, &weighted);
    return weighted / plain - s->log_mean - log(s->mean / s->times[s->count - 1]) - 1 / shape;
}

static enum status fit_weibull(struct sample_summary *s, struct distribution *dist,
                               struct error *error) {
    double low = 1 / sqrt(s->log_variance); /* near the root: Var ln T = pi^2 / 6k^2 */
    double high = 1.6 * low;
    for (int step = 0; step < MOST_STEPS && weibull_equation(low, s) > 0; step++) {
        low /= 2;
    }
    for (int step = 0; step < MOST_STEPS && weibull_equation(high, s) < 0; step++) {
        high *= 2;
    }
    TRY(find_root(weibull_equation, s, low, high, &dist->shape, error));
    double plain = 0;
    double weighted = 0;
    weibull_sums(s, dist->shape, &plain, &weighted);
    dist->scale = s->times[s->count - 1] * pow(plain, 1 / dist->shape);
    return STATUS_OK;
}

static void fit_lognormal(const struct sample_summary *s, struct distribution *dist) {
    dist->mean = s->mean * exp(s->log_mean + s->log_variance / 2);
    dist->sd = dist->mean * sqrt(expm1(s->log_variance));
}

/* With z = mu / sigma, a normal distribution cut off at 0 has the mean sigma m and the variance
 * sigma^2 (1 - (m - z) m), where m = z + phi(z) / Phi(z). */
static double truncated_mean(double z) {
    return z + gsl_ran_ugaussian_pdf(z) / gsl_cdf_ugaussian_P(z);
}

static double normal_equation(double z, void *context) {
    const struct sample_summary *s = context;
    const double m = truncated_mean(z);
    return (1 - (m - z) * m) / (m * m) - s->variance / (s->mean * s->mean);
}

/* The likelihood peaks where mean and variance are the sample's (Cohen). A model's `mean` cannot
 * be negative, so with more spread than a half-normal has, the half-normal is best. */
static enum status fit_normal(struct sample_summary *s, struct distribution *dist,
                              struct error *error) {
    if (normal_equation(0, s) <= 0) {
        dist->sd = sqrt(s->variance + s->mean * s->mean);
        return STATUS_OK;
    }
    double z = 0;
    TRY(find_root(normal_equation, s, 0, 2 * s->mean / sqrt(s->variance), &z, error));
    dist->sd = s->mean / truncated_mean(z);
    dist->mean = z * dist->sd;
    return STATUS_OK;
}

enum status likelihood_maximize(enum distribution_kind kind, const double *times, size_t count,
                                struct distribution *dist, struct error *error) {
    struct sample_summary summary = summarize(times, count);
    *dist = (struct distribution){.kind = kind};
    switch (kind) {
    case DIST_ERLANG:
    case DIST_GAMMA:
        return fit_gamma(&summary, dist, error);
    case DIST_WEIBULL:
        return fit_weibull(&summary, dist, error);
    case DIST_LOGNORMAL:
        fit_lognormal(&summary, dist);
        return STATUS_OK;
    case DIST_NORMAL:
        return fit_normal(&summary, dist, error);
    case DIST_HYPEREXPONENTIAL:
        return mixture_search(times, count, dist, error);
    case DIST_EXPONENTIAL:
        dist->mean = summary.mean;
        return STATUS_OK;
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
    case DIST_UNIFORM:
    case DIST_TRIANGULAR:
    case DIST_COXIAN:
        return FAIL(error, STATUS_UNSUPPORTED, "this family of distributions is not fitted");
    }
    UNREACHABLE();
}
