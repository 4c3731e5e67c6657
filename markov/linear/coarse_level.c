/* The coarse rate from group I to group J is the flow between them over the probability of I. So
 * once x is exact, its group sums are the stationary vector of the coarse chain. */
#include "markov/linear/coarse_level.h"

#include <string.h>

#include "markov/linear/memory_limit.h"

/* Flows within a group land in so many spare entries, in turn, so that none waits for another. */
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

static void list_members(const struct tier *tier, const struct pattern *pattern) {
    for (size_t j = 0; j < tier->q->size; j++) {
        pattern->first_member[tier->group[j] + 2]++;
    }
    for (size_t g = 0; g < pattern->groups; g++) {
        pattern->first_member[g + 2] += pattern->first_member[g + 1];
    }
    for (uint32_t j = 0; j < tier->q->size; j++) {
        pattern->members[pattern->first_member[tier->group[j] + 1]++] = j;
    }
}

/* Notes the group that each entry comes from. A pass in order is much faster than one by groups. */
static void find_sources(const struct tier *tier) {
    const struct generator *q = tier->q;
#pragma omp parallel for num_threads(tier->threads) if (tier->threads > 1)
    for (size_t j = 0; j < q->size; j++) {
        uint32_t split = q->first[j];
        for (size_t e = q->first[j], end = q->first[j + 1]; e < end; e++) {
            split += q->from[e] < j;
            tier->target[e] = tier->group[q->from[e]];
        }
        tier->split[j] = split;
    }
}

/* Turns each source into an entry of the pattern. Each column begins with the group itself. */
static void find_column(const struct tier *tier, const struct pattern *pattern, uint32_t g) {
    const struct generator *q = tier->q;
    const uint32_t first = pattern->first[g];
    uint32_t count = first + 1;
    pattern->latest[g] = count;
    for (size_t m = pattern->first_member[g], last = pattern->first_member[g + 1]; m < last; m++) {
        const size_t j = pattern->members[m];
        if (m + 8 < q->size) {
            __builtin_prefetch(&tier->target[q->first[pattern->members[m + 8]]]);
        }
        for (size_t e = q->first[j], end = q->first[j + 1]; e < end; e++) {
            const uint32_t source = tier->target[e];
            if (pattern->latest[source] <= first) {
                pattern->from[count++] = source;
                pattern->latest[source] = count;
            }
            tier->target[e] = pattern->latest[source] - 1;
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

static void aim_entries(const struct tier *tier, const struct pattern *pattern, uint32_t entries) {
    const uint32_t count = tier->q->first[tier->q->size];
#pragma omp parallel for num_threads(tier->threads) if (tier->threads > 1)
    for (uint32_t e = 0; e < count; e++) {
        const uint32_t place = pattern->from[tier->target[e]];
        tier->target[e] = place + (place == entries) * (e % SPARE_ENTRIES);
    }
}

static enum status lay_out(const struct tier *fine, size_t groups, struct generator *coarse,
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

/* The finest tier keeps its arrays when its groups are chosen again. */
static bool allocate(struct tier *tier) {
    const size_t size = tier->q->size;
    if (!tier->target) {
        tier->split = markov_array(&tier->arena, size, sizeof *tier->split);
        tier->group = markov_array(&tier->arena, size, sizeof *tier->group);
        tier->share = markov_array(&tier->arena, size, sizeof *tier->share);
        tier->spare = markov_array(&tier->arena, size, sizeof *tier->spare);
        tier->target = markov_array(&tier->arena, tier->q->first[size], sizeof *tier->target);
    }
    return tier->split && tier->group && tier->share && tier->spare && tier->target;
}

enum status markov_tier_coarsen(struct tier *fine, const double *x, struct tier *coarse,
                                struct error *error) {
    if (!allocate(fine)) {
        return FAIL_MEMORY(error);
    }
    const size_t groups = markov_tier_group(fine, x);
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

void markov_tier_weigh(const struct tier *fine, const double *x, const struct tier *coarse) {
    const struct generator *q = coarse->q;
    markov_tier_restrict(fine, x, coarse, coarse->x);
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

void markov_tier_sweep(const struct tier *tier, const double *b, double *x) {
    const struct generator *q = tier->q;
    for (size_t j = 0; j < q->size; j++) {
        x[j] = (b[j] + generator_inflow(q, x, j)) / q->out[j];
    }
    for (int turn = 0; turn < tier->care; turn++) {
        sweep_damped(q, b, x);
    }
}

void markov_tier_restrict(const struct tier *fine, const double *x, const struct tier *coarse,
                          double *sums) {
    memset(sums, 0, coarse->q->size * sizeof *sums);
    for (size_t j = 0; j < fine->q->size; j++) {
        sums[fine->group[j]] += x[j];
    }
}
