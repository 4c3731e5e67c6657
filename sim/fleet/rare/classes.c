#include "sim/fleet/rare/classes.h"

#include <math.h>
#include <string.h>

enum {
    MOST_CLASSES = 1 << 15,
    MOST_MOVES = 16 * MOST_CLASSES,
    SLOTS = 2 * MOST_CLASSES,
};

bool classes_open(struct classes *classes, const struct fleet *fleet,
                  const struct metric_set *metrics, bool timed, struct arena *arena,
                  struct arena *scratch) {
    *classes = (struct classes){.timed = timed,
                                .time_unit = INFINITY,
                                .first_repairer = JOB_WAITS,
                                .sum_count = fleet_metric_sum(fleet, metrics->count),
                                .scratch = scratch};
    for (size_t i = 0; i < metrics->count; i++) {
        const struct metric *metric = &metrics->items[i];
        if (metric->kind == METRIC_REPAIRER_UTILIZATION &&
            metric->index < classes->first_repairer) {
            classes->first_repairer = (uint32_t)metric->index;
        }
    }
    for (size_t m = 0; m < fleet->module_count; m++) { /* so that the mean is inside its octave */
        classes->time_unit =
            fmin(classes->time_unit, 0.35 * distribution_mean(&fleet->modules[m].repair));
    }
    classes->items = arena_array(arena, MOST_CLASSES, sizeof *classes->items);
    classes->slots = arena_array(arena, SLOTS, sizeof *classes->slots);
    classes->moves = arena_array(arena, MOST_MOVES, sizeof *classes->moves);
    return classes->items && classes->slots && classes->moves;
}

/* The whole part of its binary logarithm, or 0 below 1. */
static uint64_t octave(double ratio) {
    uint64_t bits;
    memcpy(&bits, &ratio, sizeof bits);
    return ratio < 1 ? 0 : (bits >> 52) - 1023;
}

/* For each module, the most units that a running machine lacks. */
static uint64_t hash_worst_groups(const struct fleet *fleet, const struct fleet_path *path) {
    enum {
        FOLDED = 16 /* further modules share these places */
    };
    uint64_t worst[FOLDED] = {0};
    for (const struct repair_job *job = path->jobs; job < path->jobs + path->count; job++) {
        const uint64_t own = job->stopped ? 0 : (uint64_t)job->failed << 32 | job->module;
        uint64_t *place = &worst[job->module % FOLDED];
        *place = own > *place ? own : *place;
    }
    uint64_t hash = 0;
    for (size_t m = 0; m < fleet->module_count && m < FOLDED; m++) {
        hash += worst[m] ? stream_scramble(worst[m]) : 0;
    }
    return hash;
}

/* A repairer who came in with a crowd is still at work when it has gone. That state is as rare as
 * the crowd, and must not share the level of a common one. Otherwise this is 0. */
static uint64_t last_straggler(const struct classes *classes, const struct fleet_path *path) {
    uint64_t last = 0;
    for (const struct repair_job *job = path->jobs; job < path->jobs + path->count; job++) {
        if (job->repairer != JOB_WAITS && job->repairer >= classes->first_repairer &&
            job->repairer >= path->count && job->repairer > last) {
            last = job->repairer;
        }
    }
    return last;
}

/* A class has all that makes a stop likely: the numbers of failed units and of stopped machines,
 * the groups of spares nearest to running out, and, to a factor of 2, the longest work left and the
 * time until a repair ends. Where units age, so is the time since the oldest job began, which is
 * the age of the spare that took over then. */
static struct state_class classify(const struct classes *classes, const struct fleet *fleet,
                                   const struct fleet_path *path) {
    double longest = 0;
    double soonest = INFINITY;
    for (const struct repair_job *job = path->jobs; job < path->jobs + path->count; job++) {
        longest = job->left > longest ? job->left : longest;
        soonest = job->repairer != JOB_WAITS && job->left < soonest ? job->left : soonest;
    }
    const double elapsed =
        path->units && path->count > 0 ? path->jobs->waited + path->jobs->worked : 0;
    const uint64_t key = (uint64_t)path->count << 44 | octave(elapsed / classes->time_unit) << 34 |
                         (uint64_t)path->stopped << 24 |
                         octave(longest / classes->time_unit) << 12 |
                         octave(soonest / classes->time_unit);
    const uint64_t groups = path->damaged > 0 ? hash_worst_groups(fleet, path) : 0;
    const uint64_t straggler = classes->first_repairer != JOB_WAITS
                                   ? last_straggler(classes, path) * 0x9e3779b97f4a7c15
                                   : 0;
    const double span = 2 * (longest > classes->time_unit ? longest : classes->time_unit);
    return (struct state_class){.key = stream_scramble(key + groups + straggler),
                                .span = span,
                                .reach = classes->timed ? span * (path_down(fleet, path) + 1) : 1};
}

static uint32_t *find_slot(const struct classes *classes, uint64_t key) {
    size_t slot = key % SLOTS;
    while (classes->slots[slot] != 0 && classes->items[classes->slots[slot] - 1].key != key) {
        slot = (slot + 1) % SLOTS;
    }
    return &classes->slots[slot];
}

double classes_level(const struct classes *classes, const struct fleet *fleet,
                     const struct fleet_path *path) {
    const uint32_t position = *find_slot(classes, classify(classes, fleet, path).key);
    return position > 0 ? classes->items[position - 1].level : 0;
}

struct state_class *classes_enter(struct classes *classes, const struct fleet *fleet,
                                  const struct fleet_path *path) {
    struct state_class found = classify(classes, fleet, path);
    uint32_t *slot = find_slot(classes, found.key);
    if (*slot == 0 && classes->count == MOST_CLASSES) {
        classes->full = true;
        return NULL;
    }
    if (*slot == 0) {
        found.sums = arena_array(classes->scratch, classes->sum_count, sizeof *found.sums);
        if (!found.sums) {
            classes->full = classes->out_of_memory = true;
            return NULL;
        }
        classes->items[classes->count++] = found;
        *slot = (uint32_t)classes->count;
    }
    return &classes->items[*slot - 1];
}

void classes_count_move(struct classes *classes, struct state_class *from, struct state_class *to,
                        double count) {
    if (!from || !to || !(count > 0)) {
        return;
    }
    struct class_move *move = from->out;
    while (move && move->to != to) {
        move = move->next_out;
    }
    if (!move && classes->move_count == MOST_MOVES) {
        classes->full = true;
        return;
    }
    if (!move) {
        move = &classes->moves[classes->move_count++];
        *move = (struct class_move){from, to, .next_out = from->out, .next_in = to->in};
        from->out = to->in = move;
    }
    move->count += count;
    from->leaving += count;
}
