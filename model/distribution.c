#include "model/distribution.h"

#include <stdio.h>

#include "base/text.h"
#include "model/families/family.h"

static const struct family *family_of(enum distribution_kind kind) {
    switch (kind) {
    case DIST_ZERO:
        return &family_zero;
    case DIST_EXPONENTIAL:
        return &family_exponential;
    case DIST_ERLANG:
        return &family_erlang;
    case DIST_HYPEREXPONENTIAL:
        return &family_hyperexponential;
    case DIST_DETERMINISTIC:
        return &family_deterministic;
    case DIST_UNIFORM:
        return &family_uniform;
    case DIST_NORMAL:
        return &family_normal;
    case DIST_LOGNORMAL:
        return &family_lognormal;
    case DIST_GAMMA:
        return &family_gamma;
    case DIST_WEIBULL:
        return &family_weibull;
    case DIST_TRIANGULAR:
        return &family_triangular;
    case DIST_COXIAN:
        return &family_coxian;
    }
    return NULL;
}

const char *distribution_name(enum distribution_kind kind) {
    return family_of(kind) ? family_of(kind)->name : NULL;
}

struct parameters distribution_parameters(const struct distribution *dist) {
    return family_of(dist->kind)->parameters(dist);
}

double distribution_mean(const struct distribution *dist) {
    return family_of(dist->kind)->mean(dist);
}

double distribution_variance(const struct distribution *dist) {
    return family_of(dist->kind)->variance(dist);
}

double distribution_third_moment(const struct distribution *dist) {
    return family_of(dist->kind)->third_moment(dist);
}

struct tail_chances distribution_tails(const struct distribution *dist, double time) {
    return family_of(dist->kind)->tails(dist, time);
}

double distribution_log_density(const struct distribution *dist, double time) {
    return family_of(dist->kind)->log_density(dist, time);
}

double distribution_longest(const struct distribution *dist, double chance) {
    return family_of(dist->kind)->longest(dist, chance);
}

static bool parameter_equal(const struct parameter *a, const struct parameter *b) {
    bool equal = a->value == b->value && a->length == b->length;
    for (size_t i = 0; equal && i < a->length; i++) {
        equal = a->list[i] == b->list[i];
    }
    return equal;
}

bool distribution_equal(const struct distribution *a, const struct distribution *b) {
    const struct parameters first = distribution_parameters(a);
    const struct parameters second = distribution_parameters(b);
    bool equal = a->kind == b->kind;
    for (size_t i = 0; equal && i < first.count; i++) {
        equal = parameter_equal(&first.items[i], &second.items[i]);
    }
    return equal;
}

static void describe_parameter(const struct parameter *parameter, char *text, size_t size) {
    text_append(text, size, ", %s: ", parameter->name);
    if (!parameter->list) {
        text_append(text, size, "%.10g", parameter->value);
        return;
    }
    for (size_t i = 0; i < parameter->length; i++) {
        text_append(text, size, "%s%.10g", i > 0 ? ", " : "[", parameter->list[i]);
    }
    text_append(text, size, "]");
}

void distribution_describe(const struct distribution *dist, char *text, size_t size) {
    if (dist->kind == DIST_ZERO || dist->kind == DIST_EXPONENTIAL) {
        snprintf(text, size, "{mean: %.10g}", dist->mean);
        return;
    }
    const struct parameters parameters = distribution_parameters(dist);
    snprintf(text, size, "{dist: %s", distribution_name(dist->kind));
    for (size_t i = 0; i < parameters.count; i++) {
        describe_parameter(&parameters.items[i], text, size);
    }
    text_append(text, size, "}");
}
