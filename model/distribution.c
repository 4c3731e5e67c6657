#include "model/distribution.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdio.h>

#include "base/text.h"

const char *distribution_name(enum distribution_kind kind) {
    static const char *const names[] = {
        [DIST_ZERO] = "zero",
        [DIST_EXPONENTIAL] = "exponential",
        [DIST_ERLANG] = "erlang",
        [DIST_HYPEREXPONENTIAL] = "hyperexponential",
        [DIST_DETERMINISTIC] = "deterministic",
        [DIST_UNIFORM] = "uniform",
        [DIST_NORMAL] = "normal",
        [DIST_LOGNORMAL] = "lognormal",
        [DIST_GAMMA] = "gamma",
        [DIST_WEIBULL] = "weibull",
    };
    return names[kind];
}

/* Truncation at zero moves a normal mean up by this many deviations: phi(z) / Phi(z). */
static double truncation_shift(const struct distribution *dist) {
    const double z = dist->mean / dist->sd;
    return gsl_ran_ugaussian_pdf(z) / gsl_cdf_ugaussian_P(z);
}

double distribution_mean(const struct distribution *dist) {
    double mean = 0;
    switch (dist->kind) {
    case DIST_HYPEREXPONENTIAL:
        for (size_t i = 0; i < dist->branches; i++) {
            mean += dist->probs[i] * dist->means[i];
        }
        return mean;
    case DIST_UNIFORM:
        return (dist->min + dist->max) / 2;
    case DIST_NORMAL:
        return dist->mean + dist->sd * truncation_shift(dist);
    case DIST_WEIBULL:
        return dist->scale * tgamma(1 + 1 / dist->shape);
    default:
        return dist->mean;
    }
}

double distribution_variance(const struct distribution *dist) {
    const double mean = distribution_mean(dist);
    double second = 0;
    switch (dist->kind) {
    case DIST_EXPONENTIAL:
        return mean * mean;
    case DIST_ERLANG:
        return mean * mean / (double)dist->phases;
    case DIST_HYPEREXPONENTIAL:
        for (size_t i = 0; i < dist->branches; i++) {
            second += 2 * dist->probs[i] * dist->means[i] * dist->means[i];
        }
        return second - mean * mean;
    case DIST_UNIFORM:
        return (dist->max - dist->min) * (dist->max - dist->min) / 12;
    case DIST_NORMAL:
        return dist->sd * (dist->sd - truncation_shift(dist) * mean);
    case DIST_WEIBULL:
        return dist->scale * dist->scale * tgamma(1 + 2 / dist->shape) - mean * mean;
    default:
        return dist->sd * dist->sd;
    }
}

bool distribution_equal(const struct distribution *a, const struct distribution *b) {
    bool equal = a->kind == b->kind && a->mean == b->mean && a->sd == b->sd && a->min == b->min &&
                 a->max == b->max && a->shape == b->shape && a->scale == b->scale &&
                 a->phases == b->phases && a->branches == b->branches;
    for (size_t i = 0; equal && i < a->branches; i++) {
        equal = a->probs[i] == b->probs[i] && a->means[i] == b->means[i];
    }
    return equal;
}

static void describe_list(const char *key, const double *items, size_t count, char *text,
                          size_t size) {
    text_append(text, size, ", %s: [", key);
    for (size_t i = 0; i < count; i++) {
        text_append(text, size, "%s%.10g", i > 0 ? ", " : "", items[i]);
    }
    text_append(text, size, "]");
}

void distribution_describe(const struct distribution *dist, char *text, size_t size) {
    if (dist->kind == DIST_ZERO || dist->kind == DIST_EXPONENTIAL) {
        snprintf(text, size, "{mean: %.10g}", dist->mean);
        return;
    }
    snprintf(text, size, "{dist: %s", distribution_name(dist->kind));
    switch (dist->kind) {
    case DIST_ERLANG:
        text_append(text, size, ", mean: %.10g, phases: %zu", dist->mean, dist->phases);
        break;
    case DIST_HYPEREXPONENTIAL:
        describe_list("probs", dist->probs, dist->branches, text, size);
        describe_list("means", dist->means, dist->branches, text, size);
        break;
    case DIST_DETERMINISTIC:
        text_append(text, size, ", mean: %.10g", dist->mean);
        break;
    case DIST_UNIFORM:
        text_append(text, size, ", min: %.10g, max: %.10g", dist->min, dist->max);
        break;
    case DIST_WEIBULL:
        text_append(text, size, ", shape: %.10g, scale: %.10g", dist->shape, dist->scale);
        break;
    default:
        text_append(text, size, ", mean: %.10g, sd: %.10g", dist->mean, dist->sd);
    }
    text_append(text, size, "}");
}
