#include "sim/fleet/rare/levels.h"

#include <math.h>

enum {
    /* Each update goes on from the last one's values, and levels need not be exact. */
    LEAST_SWEEPS = 4,
    MOST_SWEEPS = 256,
    MOST_SWEPT_MOVES = 1 << 19,
    MOVES_A_WORK = 4,
};

static const double SETTLED = 1e-3;  /* relative change in a sweep */
static const double HIGHEST = 1e280; /* leaves a weight times a rate or a time in range */

/* Aimed levels keep balanced ones as a defensive mixture (Hesterberg): together, the classes get at
 * least the visits of this many. That bounds the harm where the pilot misjudged one. */
static const double RESERVE = 4;

/* A class matters if it could add this share of the target. */
static const double LEAST_SHARE = 1.0 / 16;

static bool replace(double *value, double fresh) {
    const bool changed = fabs(fresh - *value) > SETTLED * fresh;
    *value = fresh;
    return changed;
}

/* Gauss-Seidel on v = v P. No term is negative, so the smallest frequencies keep their digits. */
static bool sweep_frequencies(struct classes *classes) {
    bool changed = false;
    double total = 0;
    for (struct state_class *to = classes->items; to < classes->items + classes->count; to++) {
        double flow = 0;
        for (const struct class_move *move = to->in; move; move = move->next_in) {
            flow += move->from->frequency * (move->count / move->from->leaving);
        }
        changed = replace(&to->frequency, flow) || changed;
        total += flow;
    }
    for (size_t i = 0; total > 0 && i < classes->count; i++) {
        classes->items[i].frequency /= total;
    }
    return changed;
}

static double mean_gain(const struct state_class *state_class) {
    return state_class->visits > 0 ? state_class->sums[FLEET_DOWN] / state_class->visits : 0;
}

/* The same on h = max(0, g - 2 D + P h), for the gain g of a visit and its mean D. This is what
 * following a path is worth if each event costs twice the mean gain. It is 0 in the common states,
 * and elsewhere close to the gain to come, which would give a variance of 0 as a level. */
static bool sweep_importances(struct classes *classes, double target) {
    bool changed = false;
    for (size_t i = classes->count; i-- > 0;) {
        struct state_class *from = &classes->items[i];
        double worth = mean_gain(from) - 2 * target;
        for (const struct class_move *move = from->out; move; move = move->next_out) {
            worth += move->to->importance * (move->count / from->leaving);
        }
        changed = replace(&from->importance, fmax(0, worth)) || changed;
    }
    return changed;
}

/* Before the first levels, all visits were real ones. */
static void start_frequencies(struct classes *classes) {
    for (size_t i = 0; classes->items[0].level == 0 && i < classes->count; i++) {
        classes->items[i].frequency = classes->items[i].visits;
    }
}

static struct levels_finding solve_chain(struct classes *classes, bool aim) {
    struct levels_finding found = {0};
    const double sweep_work = (double)classes->move_count / MOVES_A_WORK;
    const int sweeps =
        (int)fmin(MOST_SWEEPS, LEAST_SWEEPS + MOST_SWEPT_MOVES / ((double)classes->move_count + 1));
    start_frequencies(classes);
    for (int sweep = 0; sweep < sweeps && sweep_frequencies(classes); sweep++) {
        found.work += sweep_work;
    }
    const struct state_class *const end = classes->items + classes->count;
    for (const struct state_class *one = classes->items; one < end; one++) {
        found.target += one->frequency * mean_gain(one);
    }
    for (const struct state_class *one = classes->items; one < end; one++) {
        found.mattering += one->frequency * one->reach > LEAST_SHARE * found.target;
    }
    for (int sweep = 0; aim && sweep < sweeps && sweep_importances(classes, found.target);
         sweep++) {
        found.work += sweep_work;
    }
    return found;
}

/* Less than one branch beside the ordinary path is not worth its variance. */
static double usable(double level) {
    return level >= 2 ? fmin(level, HIGHEST) : 1;
}

/* The balanced level of a class with frequency v is max(v) / v. One so rare that it can add only a
 * part of the target gets that part of the visits. */
struct levels_finding levels_update(struct classes *classes, bool aim) {
    const struct levels_finding found = solve_chain(classes, aim);
    const double reserve = fmin(0.5, RESERVE / (double)found.mattering);
    double commonest = 0;
    for (size_t i = 0; i < classes->count; i++) {
        commonest = fmax(commonest, classes->items[i].frequency);
    }
    for (struct state_class *one = classes->items; one < classes->items + classes->count; one++) {
        const double balanced = commonest * fmin(1 / one->frequency, one->reach / found.target);
        const double level =
            aim ? 1 + one->importance / (2 * found.target) + reserve * (balanced - 1) : balanced;
        one->level = usable(level);
    }
    return found;
}

void levels_thin(struct classes *classes, double factor) {
    for (struct state_class *one = classes->items; one < classes->items + classes->count; one++) {
        one->level = one->level > 0 ? usable(1 + (one->level - 1) / factor) : 0;
    }
}
