/* The coarse rate from group I to group J is the flow between them over the probability of I. So
 * once x is exact, its group sums are the stationary vector of the coarse chain. */
#include "markov/linear/coarse_level.h"

#include <string.h>

#include "markov/linear/memory_limit.h"

/* Flows within a group are discarded into this many dummy entries in turn, so that successive
 * additions do not stall on one address. */
enum {
    SPARE_ENTRIES = 16
};

static const double DAMPING = 0.7;

/* Keeps a coarse chain irreducible when a flow underflows. */
static const double LEAST_RATE = 1e-280;

/* The coarse chain's entries as they are found, column by column. */
struct pattern {
    size_t groups;
    uint32_t *first_member, *members;
    uint32_t *latest; /* by group: its latest entry as a source, + 1 */
    uint32_t *first, *from;
};

static void list_members(const struct coarse_level *level, const struct pattern *pattern) {
    for (size_t j = 0; j < level->q->size; j++) {
        pattern->first_member[level->group[j] + 2]++;
    }
    for (size_t g = 0; g < pattern->groups; g++) {
        pattern->first_member[g + 2] += pattern->first_member[g + 1];
    }
    for (uint32_t j = 0; j < level->q->size; j++) {
        pattern->members[pattern->first_member[level->group[j] + 1]++] = j;
    }
}

/* Notes the group that each entry comes from. A pass in order is much faster than one by groups. */
static void find_sources(const struct coarse_level *level) {
    const struct generator *q = level->q;
#pragma omp parallel for num_threads(level->threads) if (level->threads > 1)
    for (size_t j = 0; j < q->size; j++) {
        uint32_t split = q->first[j];
        for (size_t e = q->first[j], end = q->first[j + 1]; e < end; e++) {
            split += q->from[e] < j;
            level->target[e] = level->group[q->from[e]];
        }
        level->split[j] = split;
    }
}

/* Turns each source into an entry of the pattern. Each column begins with the group itself. */
static void find_column(const struct coarse_level *level, const struct pattern *pattern,
                        uint32_t g) {
    const struct generator *q = level->q;
    const uint32_t first = pattern->first[g];
    uint32_t count = first + 1;
    pattern->latest[g] = count;
    for (size_t m = pattern->first_member[g], last = pattern->first_member[g + 1]; m < last; m++) {
        const size_t j = pattern->members[m];
        if (m + 8 < q->size) {
            __builtin_prefetch(&level->target[q->first[pattern->members[m + 8]]]);
        }
        for (size_t e = q->first[j], end = q->first[j + 1]; e < end; e++) {
            const uint32_t source = level->target[e];
            if (pattern->latest[source] <= first) {
                pattern->from[count++] = source;
                pattern->latest[source] = count;
            }
            level->target[e] = pattern->latest[source] - 1;
        }
    }
    pattern->first[g + 1] = count;
}

/* Copies the pattern with the earlier states first in each column, and without the group itself.
 * Leaves in `from` where each entry went. */
static void place_entries(const struct generator *q, const struct pattern *pattern) {
    const uint32_t entries = pattern->first[q->size] - (uint32_t)q->size;
    for (uint32_t g = 0; g < q->size; g++) {
        uint32_t low = q->first[g];
        uint32_t high = q->first[g + 1] = pattern->first[g + 1] - (g + 1);
        pattern->from[pattern->first[g]] = entries;
        for (size_t e = pattern->first[g] + 1; e < pattern->first[g + 1]; e++) {
            const uint32_t place = pattern->from[e] < g ? low++ : --high;
            q->from[place] = pattern->from[e];
            pattern->from[e] = place;
        }
    }
}

static void aim_entries(const struct coarse_level *level, const struct pattern *pattern,
                        uint32_t entries) {
    const uint32_t count = level->q->first[level->q->size];
#pragma omp parallel for num_threads(level->threads) if (level->threads > 1)
    for (uint32_t e = 0; e < count; e++) {
        const uint32_t place = pattern->from[level->target[e]];
        level->target[e] = place + (place == entries) * (e % SPARE_ENTRIES);
    }
}

static enum status lay_out(const struct coarse_level *fine, size_t groups, struct generator *coarse,
                           struct arena *scratch, struct error *error) {
    const struct generator *q = fine->q;
    const struct pattern pattern = {
        groups,
        markov_array(scratch, groups + 2, sizeof(uint32_t)),
        markov_array(scratch, q->size, sizeof(uint32_t)),
        markov_array(scratch, groups, sizeof(uint32_t)),
        markov_array(scratch, groups + 1, sizeof(uint32_t)),
        arena_array(scratch, q->first[q->size] + groups, sizeof(uint32_t))};
    if (!pattern.first_member || !pattern.members || !pattern.latest || !pattern.first ||
        !pattern.from) {
        return FAIL_MEMORY(error);
    }
    list_members(fine, &pattern);
    find_sources(fine);
    for (uint32_t g = 0; g < groups; g++) {
        find_column(fine, &pattern, g);
    }
    const uint32_t entries = pattern.first[groups] - (uint32_t)groups;
    TRY(markov_generator_open(coarse, groups, (size_t)entries + SPARE_ENTRIES, error));
    place_entries(coarse, &pattern);
    aim_entries(fine, &pattern, entries);
    return STATUS_OK;
}

/* The finest level keeps its arrays when its groups are chosen again. */
static bool allocate(struct coarse_level *level) {
    const size_t size = level->q->size;
    if (!level->target) {
        level->split = markov_array(&level->arena, size, sizeof *level->split);
        level->group = markov_array(&level->arena, size, sizeof *level->group);
        level->share = markov_array(&level->arena, size, sizeof *level->share);
        level->spare = markov_array(&level->arena, size, sizeof *level->spare);
        level->target = markov_array(&level->arena, level->q->first[size], sizeof *level->target);
    }
    return level->split && level->group && level->share && level->spare && level->target;
}

enum status markov_level_coarsen(struct coarse_level *fine, const double *x,
                                 struct coarse_level *coarse, struct error *error) {
    if (!allocate(fine)) {
        return FAIL_MEMORY(error);
    }
    const size_t groups = markov_level_group(fine, x);
    coarse->q = &coarse->own;
    coarse->x = markov_array(&coarse->arena, groups, sizeof *coarse->x);
    coarse->b = markov_array(&coarse->arena, groups, sizeof *coarse->b);
    struct arena scratch = {0};
    const enum status status = coarse->x && coarse->b
                                   ? lay_out(fine, groups, &coarse->own, &scratch, error)
                                   : FAIL_MEMORY(error);
    arena_free(&scratch);
    return status;
}

void markov_level_weigh(const struct coarse_level *fine, const double *x,
                        const struct coarse_level *coarse) {
    const struct generator *q = coarse->q;
    markov_level_restrict(fine, x, coarse, coarse->x);
#pragma omp parallel for num_threads(fine->threads) if (fine->threads > 1)
    for (size_t j = 0; j < fine->q->size; j++) {
        fine->share[j] = x[j] / coarse->x[fine->group[j]];
    }
    for (size_t e = 0; e < q->first[q->size] + SPARE_ENTRIES; e++) {
        q->rate[e] = LEAST_RATE;
    }
    for (size_t e = 0; e < fine->q->first[fine->q->size]; e++) {
        q->rate[fine->target[e]] += fine->share[fine->q->from[e]] * fine->q->rate[e];
    }
    memset(q->out, 0, q->size * sizeof *q->out);
    for (size_t e = 0; e < q->first[q->size]; e++) {
        q->out[q->from[e]] += q->rate[e];
    }
}

/* Plain sweeps can pass an error round a cycle of states for ever. Damping spreads it out. */
static void sweep_damped(const struct generator *q, const double *b, double *x) {
    for (size_t j = q->size; j-- > 0;) {
        x[j] = (1 - DAMPING) * x[j] + DAMPING * (b[j] + generator_inflow(q, x, j)) / q->out[j];
    }
}

void markov_level_sweep(const struct coarse_level *level, const double *b, double *x) {
    const struct generator *q = level->q;
    for (size_t j = 0; j < q->size; j++) {
        x[j] = (b[j] + generator_inflow(q, x, j)) / q->out[j];
    }
    for (int turn = 0; turn < level->damped_sweeps; turn++) {
        sweep_damped(q, b, x);
    }
}

void markov_level_restrict(const struct coarse_level *fine, const double *x,
                           const struct coarse_level *coarse, double *sums) {
    memset(sums, 0, coarse->q->size * sizeof *sums);
    for (size_t j = 0; j < fine->q->size; j++) {
        sums[fine->group[j]] += x[j];
    }
}
