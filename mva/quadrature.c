/* The trapezoidal rule after a double-exponential change of variable (Takahasi and Mori). The law
 * is written as a smooth density in y, the logarithm of the time (the logit, for a uniform law),
 * and y = width sinh(t). One rule reaches both tails down to the smallest double and then serves
 * thousands of integrands, where an adaptive routine would start afresh for each. */
#include "mva/quadrature.h"

#include <float.h>
#include <math.h>

static double gamma_shape(const struct time_law *law) {
    switch (law->kind) {
    case TIME_ERLANG:
        return (double)law->phases;
    case TIME_GAMMA:
        return pow(law->mean / law->sd, 2);
    default:
        return 1;
    }
}

static double lognormal_variance(const struct time_law *law) {
    return log1p(pow(law->sd / law->mean, 2));
}

/* The scale in y on which the density changes near y = 0. */
static double width(const struct time_law *law) {
    switch (law->kind) {
    case TIME_UNIFORM:
        return 1;
    case TIME_WEIBULL:
        return fmin(1, 1 / law->shape);
    default:
        return fmin(1, sqrt(time_variance(law)) / time_mean(law));
    }
}

/* The time at y, and the density there up to a factor that makes it 1 at y = 0. */
static struct quadrature_point locate(const struct time_law *law, double mean, double y) {
    switch (law->kind) {
    case TIME_UNIFORM:
        return (struct quadrature_point){law->min + (law->max - law->min) / (1 + exp(-y)),
                                         pow(cosh(y / 2), -2)};
    case TIME_NORMAL: {
        const double centre = (mean - law->mean) / law->sd;
        const double offset = mean * expm1(y) / law->sd;
        return (struct quadrature_point){mean * exp(y), exp(y - offset * (centre + offset / 2))};
    }
    case TIME_LOGNORMAL: {
        const double variance = lognormal_variance(law);
        return (struct quadrature_point){mean * exp(y - variance / 2), exp(-y * y / 2 / variance)};
    }
    case TIME_WEIBULL:
        return (struct quadrature_point){law->scale * exp(y),
                                         exp(law->shape * y - expm1(law->shape * y))};
    default:
        return (struct quadrature_point){mean * exp(y), exp(gamma_shape(law) * (y - expm1(y)))};
    }
}

static bool append(struct quadrature *rule, struct quadrature_point point, struct arena *arena) {
    rule->points = arena_grow(arena, rule->points, rule->count, sizeof *rule->points);
    if (rule->points) {
        rule->points[rule->count++] = point;
    }
    return rule->points != NULL;
}

/* The points t = start, start + step, ... until the density vanishes. */
static bool add_side(struct quadrature *rule, const struct time_law *law, double start, double step,
                     struct arena *arena) {
    const double mean = time_mean(law);
    const double scale = width(law);
    for (size_t i = 0; (double)i * fabs(step) < 60; i++) {
        const double t = start + (double)i * step;
        struct quadrature_point point = locate(law, mean, scale * sinh(t));
        if (!(point.weight >= DBL_MIN) || !isfinite(point.time)) {
            break;
        }
        point.weight *= cosh(t);
        if (!append(rule, point, arena)) {
            return false;
        }
    }
    return true;
}

static bool add_branches(struct quadrature *rule, const struct time_law *law, double share,
                         double step, struct arena *arena) {
    for (size_t b = 0; b < law->branches; b++) {
        const struct time_law branch = {.kind = TIME_EXPONENTIAL, .mean = law->means[b]};
        if (!quadrature_add(rule, &branch, share * law->probs[b], step, arena)) {
            return false;
        }
    }
    return true;
}

bool quadrature_add(struct quadrature *rule, const struct time_law *law, double share, double step,
                    struct arena *arena) {
    if (law->kind == TIME_HYPEREXPONENTIAL) {
        return add_branches(rule, law, share, step, arena);
    }
    if (width(law) < 1e-12) { /* a spread that no digit of a result can show */
        return append(rule, (struct quadrature_point){time_mean(law), share}, arena);
    }
    const size_t first = rule->count;
    if (!add_side(rule, law, 0, step, arena) || !add_side(rule, law, -step, -step, arena)) {
        return false;
    }
    double total = 0;
    for (size_t i = first; i < rule->count; i++) {
        total += rule->points[i].weight;
    }
    for (size_t i = first; i < rule->count; i++) {
        rule->points[i].weight *= share / total;
    }
    return true;
}
