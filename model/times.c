#include "model/times.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdio.h>

#include "model/text.h"

const char *time_kind_name(enum time_kind kind) {
    static const char *const names[] = {
        [TIME_ZERO] = "zero",
        [TIME_EXPONENTIAL] = "exponential",
        [TIME_ERLANG] = "erlang",
        [TIME_HYPEREXPONENTIAL] = "hyperexponential",
        [TIME_DETERMINISTIC] = "deterministic",
        [TIME_UNIFORM] = "uniform",
        [TIME_NORMAL] = "normal",
        [TIME_LOGNORMAL] = "lognormal",
        [TIME_GAMMA] = "gamma",
        [TIME_WEIBULL] = "weibull",
    };
    return names[kind];
}

/* Truncation at zero moves a normal mean up by this many deviations: phi(z) / Phi(z). */
static double truncation_shift(const struct time_law *law) {
    const double z = law->mean / law->sd;
    return gsl_ran_ugaussian_pdf(z) / gsl_cdf_ugaussian_P(z);
}

double time_mean(const struct time_law *law) {
    double mean = 0;
    switch (law->kind) {
    case TIME_HYPEREXPONENTIAL:
        for (size_t i = 0; i < law->branches; i++) {
            mean += law->probs[i] * law->means[i];
        }
        return mean;
    case TIME_UNIFORM:
        return (law->min + law->max) / 2;
    case TIME_NORMAL:
        return law->mean + law->sd * truncation_shift(law);
    case TIME_WEIBULL:
        return law->scale * tgamma(1 + 1 / law->shape);
    default:
        return law->mean;
    }
}

double time_variance(const struct time_law *law) {
    const double mean = time_mean(law);
    double second = 0;
    switch (law->kind) {
    case TIME_EXPONENTIAL:
        return mean * mean;
    case TIME_ERLANG:
        return mean * mean / (double)law->phases;
    case TIME_HYPEREXPONENTIAL:
        for (size_t i = 0; i < law->branches; i++) {
            second += 2 * law->probs[i] * law->means[i] * law->means[i];
        }
        return second - mean * mean;
    case TIME_UNIFORM:
        return (law->max - law->min) * (law->max - law->min) / 12;
    case TIME_NORMAL:
        return law->sd * (law->sd - truncation_shift(law) * mean);
    case TIME_WEIBULL:
        return law->scale * law->scale * tgamma(1 + 2 / law->shape) - mean * mean;
    default:
        return law->sd * law->sd;
    }
}

bool time_equal(const struct time_law *a, const struct time_law *b) {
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

void time_describe(const struct time_law *law, char *text, size_t size) {
    if (law->kind == TIME_ZERO || law->kind == TIME_EXPONENTIAL) {
        snprintf(text, size, "{mean: %.10g}", law->mean);
        return;
    }
    snprintf(text, size, "{dist: %s", time_kind_name(law->kind));
    switch (law->kind) {
    case TIME_ERLANG:
        text_append(text, size, ", mean: %.10g, phases: %zu", law->mean, law->phases);
        break;
    case TIME_HYPEREXPONENTIAL:
        describe_list("probs", law->probs, law->branches, text, size);
        describe_list("means", law->means, law->branches, text, size);
        break;
    case TIME_DETERMINISTIC:
        text_append(text, size, ", mean: %.10g", law->mean);
        break;
    case TIME_UNIFORM:
        text_append(text, size, ", min: %.10g, max: %.10g", law->min, law->max);
        break;
    case TIME_WEIBULL:
        text_append(text, size, ", shape: %.10g, scale: %.10g", law->shape, law->scale);
        break;
    default:
        text_append(text, size, ", mean: %.10g, sd: %.10g", law->mean, law->sd);
    }
    text_append(text, size, "}");
}
