/* Fits one parameter at a time to the reported values: the mean of a time, a dormancy, or the
 * chance of a route. Each is moved by a step x on a scale without ends, the same at every point.
 *
 * Each value asks for a step of its own, and these are weighted by their precision. The values of
 * one run depend on one another in ways that are not known here, so their errors are added as if
 * they all erred the same way. The points are independent runs. */
#include <math.h>

#include "base/text.h"
#include "validate/check/diagnose/neighbours/neighbours.h"
#include "validate/check/diagnose/search.h"
#include "validate/check/diagnose/times.h"

enum {
    FITTED_POINTS = 4,
    MOST_STEPS = 12,
    MOST_PARAMETERS = 3 * MOST_VARIED,
};

#define FIRST_STEP 0.1 /* large enough to show through the noise of our own short runs */

enum knob_kind {
    KNOB_MEAN,     /* times exp(x) */
    KNOB_DORMANCY, /* plus x */
    KNOB_ROUTE,    /* its odds times exp(x) */
};

struct knob {
    enum knob_kind kind;
    size_t index; /* of the time, module or stage */
    size_t route; /* the stage's `route_count` stands for its exit */
};

struct turned {
    struct point changes;
    double before, after;
    const char *words; /* like "a mean repair time of A" */
};

static double route_chance(const struct stage *stage, size_t route) {
    return route < stage->route_count ? stage->routes[route].probability : stage->exit;
}

static const char *route_name(const struct network *network, const struct stage *stage,
                              size_t route) {
    return route < stage->route_count ? network->stages[stage->routes[route].to].name : "exit";
}

static struct setting turn_route(const struct network *network, struct knob knob, double x,
                                 struct arena *arena, struct turned *turned) {
    const struct stage *stage = &network->stages[knob.index];
    const double chance = route_chance(stage, knob.route);
    const double total = 1 + chance * expm1(x);
    char routes[2 * MESSAGE_SIZE] = "";
    for (size_t r = 0; r < stage->route_count + (stage->exit > 0); r++) {
        text_append(routes, sizeof routes, "%s%s: %.12g", r ? ", " : "",
                    route_name(network, stage, r),
                    route_chance(stage, r) * (r == knob.route ? exp(x) : 1) / total);
    }
    turned->before = chance;
    turned->after = chance * exp(x) / total;
    turned->words = arena_printf(arena, "a chance from %s to %s", stage->name,
                                 route_name(network, stage, knob.route));
    return (struct setting){arena_printf(arena, "stages.%s.next", stage->name),
                            arena_printf(arena, "{%s}", routes)};
}

static struct setting turn_mean(const struct model *model, struct knob knob, double x,
                                struct arena *arena, struct turned *turned) {
    struct model_times times;
    char text[2 * MESSAGE_SIZE];
    if (!model_times_list(model, arena, &times)) {
        return (struct setting){0};
    }
    const struct model_time *time = &times.items[knob.index < times.count ? knob.index : 0];
    turned->before = distribution_mean(time->dist);
    turned->after = turned->before * exp(x);
    turned->words = arena_printf(arena, "a%s %s mean%s", time->role == TIME_ARRIVAL ? "n" : "",
                                 time_role_name(time->role), time->owner);
    const struct distribution scaled = time_with_mean(time->dist, turned->after);
    distribution_describe(&scaled, text, sizeof text);
    return (struct setting){time->path, arena_printf(arena, "%s", text)};
}

static struct setting turn_dormancy(const struct module *module, double x, struct arena *arena,
                                    struct turned *turned) {
    turned->before = module->dormancy;
    turned->after = fmin(1, fmax(0, module->dormancy + x));
    turned->words = arena_printf(arena, "a dormancy for %s", module->name);
    return (struct setting){arena_printf(arena, "modules.%s.dormancy", module->name),
                            arena_printf(arena, "%.10g", turned->after)};
}

static enum status turn(struct diagnosis *diagnosis, size_t point, struct knob knob, double x,
                        struct turned *turned) {
    const struct model *model = &diagnosis->points[point].model;
    struct arena *arena = &diagnosis->arena;
    struct setting setting = {0};
    switch (knob.kind) {
    case KNOB_MEAN:
        setting = turn_mean(model, knob, x, arena, turned);
        break;
    case KNOB_DORMANCY:
        setting = turn_dormancy(&model->fleet.modules[knob.index], x, arena, turned);
        break;
    case KNOB_ROUTE:
        setting = turn_route(&model->network, knob, x, arena, turned);
        break;
    }
    turned->changes =
        (struct point){.count = 1, .settings = arena_copy(arena, &setting, 1, sizeof setting)};
    return setting.path && setting.value && turned->words && turned->changes.settings
               ? STATUS_OK
               : FAIL_MEMORY(diagnosis->error);
}

/* The scale on which a value is nearly linear in x: the logarithm, or the logit of a share. */
static double straighten(const struct finding *found, double value) {
    return found->share ? log(value / (1 - value)) : log(value);
}

static double straight_error(const struct finding *found, double value, double error) {
    return error / (found->share ? value * (1 - value) : value);
}

struct step {
    double x, error;
    double sharpest; /* the least error of one value, which is what the score heeds */
};

/* The secant step from values at two steps. The error of a reported value is taken to keep its
 * size on the straight scale. */
static struct step secant(const struct searched_point *point, const double *x,
                          struct value *const *values) {
    struct step sum = {.sharpest = INFINITY};
    double weights = 0;
    for (size_t i = 0; i < point->count; i++) {
        const struct finding *found = &point->findings[i];
        const struct value *last = &values[1][i];
        const double at = straighten(found, last->value);
        const double rise = at - straighten(found, values[0][i].value);
        const double ours = straight_error(found, last->value, last->se);
        const double theirs =
            straight_error(found, found->basis == BASIS_LENGTH ? found->expected : found->reported,
                           finding_error(found));
        const struct step step = {x[1] + (straighten(found, found->reported) - at) * (x[1] - x[0]) /
                                             rise,
                                  .error = hypot(ours, theirs) * fabs((x[1] - x[0]) / rise)};
        if (!found->minor && isfinite(step.x) && fabs(rise) > 4 * ours && step.error > 0) {
            const double weight = 1 / (step.error * step.error);
            sum = (struct step){sum.x + weight * step.x, sum.error + weight * step.error,
                                fmin(sum.sharpest, step.error)};
            weights += weight;
        }
    }
    return (struct step){sum.x / weights, sum.error / weights, sum.sharpest};
}

static bool has_values(const struct searched_point *point, const struct value *values) {
    size_t i = 0;
    while (i < point->count && isnan(values[i].value)) {
        i++;
    }
    return i < point->count;
}

/* Stops when a step is lost in the error. A step into overload is taken back by half. */
static enum status fit_point(struct diagnosis *diagnosis, size_t index, struct knob knob,
                             double start, struct step *fit) {
    const struct searched_point *point = &diagnosis->points[index];
    struct value *values[2] = {NULL};
    double x[2] = {0, start};
    TRY(diagnosis_predict_findings(diagnosis, index, (struct point){0}, &values[0]));
    *fit = (struct step){NAN, INFINITY, INFINITY};
    for (int i = 0; i < MOST_STEPS; i++) {
        struct turned turned;
        TRY(turn(diagnosis, index, knob, x[1], &turned));
        TRY(diagnosis_predict_findings(diagnosis, index, turned.changes, &values[1]));
        if (!has_values(point, values[1])) {
            x[1] = (x[0] + x[1]) / 2;
            continue;
        }
        const struct step step = secant(point, x, values);
        *fit = isfinite(step.x) ? step : *fit;
        if (!(fabs(step.x - x[1]) > step.error / 2)) {
            break;
        }
        values[0] = values[1];
        x[0] = x[1];
        x[1] += fmax(-1.5, fmin(step.x - x[1], 1.5));
    }
    return STATUS_OK;
}

/* Enough digits to show the interval. */
static int digits_for(double value, double half_width) {
    return (int)fmax(3, fmin(10, ceil(log10(fabs(value) / half_width)) + 1));
}

/* The prior spreads over twice the step that was found, and the values leave sqrt(2 pi) errors of
 * that range: Occam's factor. */
static enum status add_fit(struct diagnosis *diagnosis, struct knob knob, struct step fit,
                           double score, size_t knobs) {
    struct turned at[3];
    for (int side = -1; side <= 1; side++) {
        TRY(turn(diagnosis, 0, knob, fit.x + side * 1.96 * fit.error, &at[side + 1]));
    }
    const int digits = digits_for(at[1].after, (at[2].after - at[0].after) / 2);
    const double occam = fmax(1, 2 * fabs(fit.x) / (sqrt(2 * M_PI) * fit.sharpest));
    char where[MESSAGE_SIZE / 2] = "";
    struct turned last;
    TRY(turn(diagnosis, diagnosis->point_count - 1, knob, 0, &last));
    if (last.before != at[1].before) {
        point_describe(&diagnosis->points[0].point, where, sizeof where);
    }
    const char *words =
        arena_printf(&diagnosis->arena, "%s of %.*g, not %.6g%s%s (95 %% interval %.*g to %.*g)",
                     at[1].words, digits, at[1].after, at[1].before, *where ? " at " : "", where,
                     digits, at[0].after, digits, at[2].after);
    return diagnosis_add(
        diagnosis, (struct cause){words, at[1].changes, score + 2 * log(occam * (double)knobs)});
}

static enum status try_knob(struct diagnosis *diagnosis, struct knob knob, size_t knobs) {
    const bool hot = knob.kind == KNOB_DORMANCY &&
                     diagnosis->points[0].model.fleet.modules[knob.index].dormancy > 0.5;
    struct point changes[MOST_SEARCHED_POINTS] = {0};
    struct value *values = NULL;
    struct turned turned;
    struct step fit;
    TRY(fit_point(diagnosis, 0, knob, hot ? -FIRST_STEP : FIRST_STEP, &fit));
    if (!isfinite(fit.x)) {
        return STATUS_OK;
    }
    TRY(turn(diagnosis, 0, knob, fit.x, &turned));
    TRY(diagnosis_predict_findings(diagnosis, 0, turned.changes, &values));
    if (!diagnosis_nearer(&diagnosis->points[0], values)) {
        return STATUS_OK;
    }
    for (size_t p = 1; p < diagnosis->point_count && p < FITTED_POINTS; p++) {
        struct step more;
        TRY(fit_point(diagnosis, p, knob, fit.x, &more));
        if (isfinite(more.x)) {
            const double weight = 1 / (1 + pow(more.error / fit.error, 2));
            fit = (struct step){fit.x + weight * (more.x - fit.x), more.error * sqrt(weight),
                                fmin(fit.sharpest, more.sharpest)};
        }
    }
    if (fabs(fit.x) < fit.error) {
        return STATUS_OK; /* that is the model's own value */
    }
    for (size_t p = 0; p < diagnosis->point_count; p++) {
        TRY(turn(diagnosis, p, knob, fit.x, &turned));
        changes[p] = turned.changes;
    }
    double score = 0;
    TRY(diagnosis_confirm_changes(diagnosis, changes, &score));
    return isfinite(score) ? add_fit(diagnosis, knob, fit, score, knobs) : STATUS_OK;
}

/* A sweep may change the routes, and then a route's number means nothing. */
static bool routes_stay(const struct diagnosis *diagnosis, size_t stage) {
    const struct network *first = &diagnosis->points[0].model.network;
    bool stay = true;
    for (size_t p = 1; p < diagnosis->point_count; p++) {
        const struct network *other = &diagnosis->points[p].model.network;
        stay = stay && other->stage_count == first->stage_count &&
               other->stages[stage].route_count == first->stages[stage].route_count;
    }
    return stay;
}

enum status diagnose_parameters(struct diagnosis *diagnosis) {
    const struct model *model = &diagnosis->points[0].model;
    struct knob knobs[MOST_PARAMETERS];
    struct model_times times;
    size_t count = 0;
    if (!model_times_list(model, &diagnosis->arena, &times)) {
        return FAIL_MEMORY(diagnosis->error);
    }
    for (size_t i = 0; i < times.count && count < MOST_PARAMETERS; i++) {
        knobs[count++] = (struct knob){KNOB_MEAN, .index = i};
    }
    for (size_t m = 0; m < model->fleet.module_count && count < MOST_PARAMETERS; m++) {
        bool everywhere = model->fleet.modules[m].spares > 0;
        for (size_t p = 1; p < diagnosis->point_count; p++) {
            everywhere = everywhere && m < diagnosis->points[p].model.fleet.module_count;
        }
        knobs[count] = (struct knob){KNOB_DORMANCY, .index = m};
        count += everywhere;
    }
    for (size_t i = 0; i < model->network.stage_count; i++) {
        const struct stage *stage = &model->network.stages[i];
        const size_t ways = routes_stay(diagnosis, i) ? stage->route_count + (stage->exit > 0) : 0;
        for (size_t r = 0; r < (ways > 2 ? ways : ways / 2) && count < MOST_PARAMETERS; r++) {
            knobs[count++] = (struct knob){KNOB_ROUTE, i, r};
        }
    }
    for (size_t i = 0; i < count; i++) {
        TRY(try_knob(diagnosis, knobs[i], count));
    }
    return STATUS_OK;
}
