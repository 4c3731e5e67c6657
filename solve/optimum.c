#include "solve/optimum.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "sim/sim.h"
#include "solve/long_run/long_run.h"

/* Exact values this close are the same value, rounded differently. */
#define TIE 1e-12

enum status constraint_parse(const char *text, struct arena *arena, struct constraint *constraint,
                             struct error *error) {
    char *copy = arena_text(arena, text, strlen(text));
    if (!copy) {
        return FAIL_MEMORY(error);
    }
    char *sign = strrchr(copy, '<');
    char *other = strrchr(copy, '>');
    sign = !sign || (other && other > sign) ? other : sign;
    if (sign) {
        *constraint = (struct constraint){.upper = *sign == '<', .strict = sign[1] != '='};
        *sign = '\0';
        char *bound = text_trim(sign + 1 + !constraint->strict);
        const bool percent = *bound && bound[strlen(bound) - 1] == '%';
        bound[strlen(bound) - percent] = '\0';
        constraint->quantity = text_trim(copy);
        if (*constraint->quantity &&
            number_parse(text_trim(bound), &constraint->bound) == NUMBER_OK) {
            constraint->bound /= percent ? 100 : 1;
            return STATUS_OK;
        }
    }
    return FAIL(error, STATUS_BAD_INPUT,
                "expected a constraint like 'utilization<=0.9' (with <=, <, >= or >), found '%s'",
                text);
}

const struct setting *optimum_setting(const struct point *point, const char *quantity) {
    for (size_t i = 0; i < point->count; i++) {
        if (strcmp(point->settings[i].path, quantity) == 0) {
            return &point->settings[i];
        }
    }
    return NULL;
}

/* A value, and how far below and above it the truth may lie. */
struct bracket {
    double value, below, above;
};

static struct bracket range_of(const struct job *job, const char *quantity, double miss) {
    struct bracket range = {NAN, INFINITY, INFINITY};
    const struct setting *setting = optimum_setting(&job->point, quantity);
    if (setting) {
        return number_parse(setting->value, &range.value) == NUMBER_OK
                   ? (struct bracket){range.value, 0, 0}
                   : (struct bracket){NAN, INFINITY, INFINITY};
    }
    const struct result *result = &job->results[job_solver(job)];
    const struct value *value = &result->values[metric_set_find(&job->metrics, quantity)];
    if (value->state == VALUE_KNOWN || value->state == VALUE_RARE) {
        range.value = value->value;
    }
    if (value->state == VALUE_KNOWN && result->kind == RESULT_EXACT) {
        range.below = range.above = 0;
    }
    if (value->state == VALUE_KNOWN && result->kind == RESULT_ESTIMATE) {
        double low = 0;
        double high = 0;
        sim_interval(value, miss, &low, &high);
        range.below = value->value - low;
        range.above = high - value->value;
    }
    return range;
}

static struct bracket oriented(struct bracket range, bool keep) {
    return keep ? range : (struct bracket){-range.value, range.above, range.below};
}

static enum feasibility feasibility_of(const struct job *job, const struct constraint *constraint,
                                       double miss) {
    const struct bracket range =
        oriented(range_of(job, constraint->quantity, miss), constraint->upper);
    double bound = constraint->upper ? constraint->bound : -constraint->bound;
    bound += (constraint->strict ? -TIE : TIE) * fabs(bound);
    const double highest = range.value + range.above;
    const double lowest = range.value - range.below;
    if (constraint->strict ? highest < bound : highest <= bound) {
        return FEASIBLE;
    }
    return (constraint->strict ? lowest >= bound : lowest > bound) ? INFEASIBLE
                                                                   : FEASIBILITY_UNCERTAIN;
}

/* An approximation stands only after a simulation, and a run that had not settled has no interval.
 */
static bool shows_long_run(const struct result *result) {
    bool shows =
        result->kind == RESULT_EXACT || result->kind == RESULT_APPROXIMATE || result->pinned;
    for (size_t i = 0; i < result->count; i++) {
        shows |= result->values[i].state == VALUE_KNOWN && result->values[i].se > 0;
    }
    return shows;
}

/* Every point has this constraint, which decides whether the only one left is a winner. */
static enum feasibility has_long_run(const struct job *job) {
    if (job_no_long_run(job)) {
        return INFEASIBLE;
    }
    struct error error;
    bool certain = false;
    return shows_long_run(&job->results[job_solver(job)]) ||
                   (long_run_check(&job->model, NULL, &certain, &error) == STATUS_OK && certain)
               ? FEASIBLE
               : FEASIBILITY_UNCERTAIN;
}

/* Points have independent streams, so the errors of a difference add in quadrature. */
static bool beats(struct bracket a, struct bracket b) {
    return a.value - b.value > hypot(a.below, b.above) + TIE * fabs(a.value);
}

static void rank(const struct bracket *ranges, size_t count, struct optimum *optimum) {
    size_t top = count;
    for (size_t i = 0; i < count; i++) {
        if (optimum->standings[i].feasibility == FEASIBLE && isfinite(ranges[i].below) &&
            (top == count || ranges[i].value > ranges[top].value)) {
            top = i;
        }
    }
    bool certain = true;
    bool exact = true;
    for (size_t i = count; i-- > 0;) {
        struct standing *standing = &optimum->standings[i];
        standing->leads =
            standing->feasibility != INFEASIBLE && (top == count || !beats(ranges[top], ranges[i]));
        if (standing->leads) {
            optimum->best = i;
            optimum->leaders++;
            certain &= standing->feasibility == FEASIBLE;
            exact &= ranges[i].below == 0 && ranges[i].above == 0;
        }
    }
    optimum->outcome = optimum->leaders == 0                         ? OPTIMUM_NONE_FEASIBLE
                       : certain && (exact || optimum->leaders == 1) ? OPTIMUM_FOUND
                                                                     : OPTIMUM_UNSEPARATED;
}

enum status optimum_find(struct batch *batch, const struct goal *goal, double alpha,
                         struct optimum *optimum, struct error *error) {
    *optimum = (struct optimum){
        .standings = arena_array(&batch->arena, batch->count, sizeof(struct standing))};
    struct bracket *ranges = arena_array(&batch->arena, batch->count, sizeof *ranges);
    if (!optimum->standings || !ranges) {
        return FAIL_MEMORY(error);
    }
    const double miss = alpha / (double)(batch->count * (1 + goal->constraint_count));
    for (size_t i = 0; i < batch->count; i++) {
        struct standing *standing = &optimum->standings[i];
        const struct bracket range = range_of(&batch->jobs[i], goal->quantity, miss);
        standing->objective = range.value;
        ranges[i] = oriented(range, goal->maximize);
        standing->feasibility = has_long_run(&batch->jobs[i]);
        for (size_t c = 0; c < goal->constraint_count; c++) {
            const enum feasibility found =
                feasibility_of(&batch->jobs[i], &goal->constraints[c], miss);
            standing->feasibility = found > standing->feasibility ? found : standing->feasibility;
        }
    }
    rank(ranges, batch->count, optimum);
    return STATUS_OK;
}
