/* The trapezoidal rule after a double-exponential change of variable (Takahasi and Mori). The
 * distribution is written as a smooth density in y, the logarithm of the time (the logit, for a
 * bounded time), and y = width sinh(t). One rule reaches both tails down to the smallest double and
 * then serves thousands of integrands, where an adaptive routine would start afresh for each. */
#include "mva/quadrature.h"

#include <float.h>
#include <math.h>

static double lognormal_variance(const struct distribution *dist) {
    return log1p(pow(dist->sd / dist->mean, 2));
}

/* The scale in y on which the density changes near y = 0. */
static double width(const struct distribution *dist) {
    switch (dist->kind) {
    case DIST_UNIFORM:
    case DIST_TRIANGULAR:
        return 1;
    case DIST_WEIBULL:
        return fmin(1, 1 / dist->shape);
    case DIST_EXPONENTIAL:
    case DIST_ERLANG:
    case DIST_DETERMINISTIC:
    case DIST_NORMAL:
    case DIST_LOGNORMAL:
    case DIST_GAMMA:
        return fmin(1, sqrt(distribution_variance(dist)) / distribution_mean(dist));
    case DIST_ZERO:
        return 0;
    case DIST_HYPEREXPONENTIAL:
    case DIST_COXIAN:
        break; /* these have rules of their own */
    }
    UNREACHABLE();
}

static struct quadrature_point locate_gamma(double mean, double shape, double y) {
    return (struct quadrature_point){mean * exp(y), exp(shape * (y - expm1(y)))};
}

/* The time at y, and the density there up to a factor that makes it 1 at y = 0. */
static struct quadrature_point locate(const struct distribution *dist, double mean, double y) {
    switch (dist->kind) {
    case DIST_UNIFORM:
        return (struct quadrature_point){dist->min + (dist->max - dist->min) / (1 + exp(-y)),
                                         pow(cosh(y / 2), -2)};
    case DIST_TRIANGULAR: { /* one side of it: the mode is at an end */
        const double height = 2 / (1 + exp(dist->mode == dist->max ? -y : y));
        return (struct quadrature_point){dist->min + (dist->max - dist->min) / (1 + exp(-y)),
                                         height * pow(cosh(y / 2), -2)};
    }
    case DIST_NORMAL: {
        const double centre = (mean - dist->mean) / dist->sd;
        const double offset = mean * expm1(y) / dist->sd;
        return (struct quadrature_point){mean * exp(y), exp(y - offset * (centre + offset / 2))};
    }
    case DIST_LOGNORMAL: {
        const double variance = lognormal_variance(dist);
        return (struct quadrature_point){mean * exp(y - variance / 2), exp(-y * y / 2 / variance)};
    }
    case DIST_WEIBULL:
        return (struct quadrature_point){dist->scale * exp(y),
                                         exp(dist->shape * y - expm1(dist->shape * y))};
    case DIST_EXPONENTIAL:
        return locate_gamma(mean, 1, y);
    case DIST_ERLANG:
        return locate_gamma(mean, (double)dist->phases, y);
    case DIST_GAMMA:
        return locate_gamma(mean, pow(dist->mean / dist->sd, 2), y);
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
    case DIST_HYPEREXPONENTIAL:
    case DIST_COXIAN:
        break; /* a single point, or a rule of its own */
    }
    UNREACHABLE();
}

static bool append(struct quadrature *rule, struct quadrature_point point, struct arena *arena) {
    rule->points = arena_grow(arena, rule->points, rule->count, sizeof *rule->points);
    if (rule->points) {
        rule->points[rule->count++] = point;
    }
    return rule->points != NULL;
}

/* The points t = start, start + step, ... until the density vanishes. */
static bool add_side(struct quadrature *rule, const struct distribution *dist, double start,
                     double step, struct arena *arena) {
    const double mean = distribution_mean(dist);
    const double scale = width(dist);
    for (size_t i = 0; (double)i * fabs(step) < 60; i++) {
        const double t = start + (double)i * step;
        struct quadrature_point point = locate(dist, mean, scale * sinh(t));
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

static bool add_branches(struct quadrature *rule, const struct distribution *dist, double share,
                         double step, struct arena *arena) {
    for (size_t b = 0; b < dist->terms; b++) {
        const struct distribution branch = {.kind = DIST_EXPONENTIAL, .mean = dist->means[b]};
        if (!quadrature_add(rule, &branch, share * dist->probs[b], step, arena)) {
            return false;
        }
    }
    return true;
}

/* Scales the weights from `first` on so that they sum to `share`. */
static void normalize(struct quadrature *rule, size_t first, double share) {
    double total = 0;
    for (size_t i = first; i < rule->count; i++) {
        total += rule->points[i].weight;
    }
    for (size_t i = first; i < rule->count; i++) {
        rule->points[i].weight *= share / total;
    }
}

static bool add_smooth(struct quadrature *rule, const struct distribution *dist, double share,
                       double step, struct arena *arena) {
    if (width(dist) < 1e-12) { /* a spread that no digit of a result can show */
        return append(rule, (struct quadrature_point){distribution_mean(dist), share}, arena);
    }
    const size_t first = rule->count;
    if (!add_side(rule, dist, 0, step, arena) || !add_side(rule, dist, -step, -step, arena)) {
        return false;
    }
    normalize(rule, first, share);
    return true;
}

/* The density has a kink at the mode, so each side gets a rule of its own. */
static bool add_triangular(struct quadrature *rule, const struct distribution *dist, double share,
                           double step, struct arena *arena) {
    struct distribution sides[] = {*dist, *dist};
    sides[0].max = sides[1].min = dist->mode;
    for (size_t i = 0; i < 2; i++) {
        const double area = (sides[i].max - sides[i].min) / (dist->max - dist->min);
        if (area > 0 && !add_smooth(rule, &sides[i], share * area, step, arena)) {
            return false;
        }
    }
    return true;
}

/* In the logarithm of the time, a Coxian density can have a peak anywhere from the shortest mean of
 * a phase to the sum of the means, and only falls outside that span. So the points cover the whole
 * span at about `step` apart, even where the density vanishes between two peaks, and thin out only
 * beyond it. Partial fractions would cancel when two means are close. */
static bool add_coxian(struct quadrature *rule, const struct distribution *dist, double share,
                       double step, struct arena *arena) {
    double shortest = INFINITY;
    double sum = 0;
    for (size_t i = 0; i < dist->terms; i++) {
        shortest = fmin(shortest, dist->means[i]);
        sum += dist->means[i];
    }
    const double centre = sqrt(shortest) * sqrt(sum);
    const double reach = fmax(1, (log(sum) - log(shortest)) / 2);
    const size_t first = rule->count;
    for (int side = -1; side <= 1; side += 2) {
        for (size_t i = side > 0;; i++) {
            const double t = side * (double)i * step / reach;
            const double time = centre * exp(reach * sinh(t));
            const double weight =
                isnormal(time) ? time * exp(distribution_log_density(dist, time)) : 0;
            if (weight >= DBL_MIN) {
                if (!append(rule, (struct quadrature_point){time, weight * cosh(t)}, arena)) {
                    return false;
                }
            } else if (fabs(sinh(t)) > 1) {
                break;
            }
        }
    }
    normalize(rule, first, share);
    return true;
}

bool quadrature_add(struct quadrature *rule, const struct distribution *dist, double share,
                    double step, struct arena *arena) {
    switch (dist->kind) {
    case DIST_HYPEREXPONENTIAL:
        return add_branches(rule, dist, share, step, arena);
    case DIST_TRIANGULAR:
        return add_triangular(rule, dist, share, step, arena);
    case DIST_COXIAN:
        return add_coxian(rule, dist, share, step, arena);
    case DIST_ZERO:
    case DIST_EXPONENTIAL:
    case DIST_ERLANG:
    case DIST_DETERMINISTIC:
    case DIST_UNIFORM:
    case DIST_NORMAL:
    case DIST_LOGNORMAL:
    case DIST_GAMMA:
    case DIST_WEIBULL:
        return add_smooth(rule, dist, share, step, arena);
    }
    UNREACHABLE();
}
