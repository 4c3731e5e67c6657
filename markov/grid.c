/* The coarse rate from group I to group J is the flow between them over the probability of I. So
 * once x is exact, its group sums are the stationary vector of the coarse chain. */
#include "markov/grid.h"

#include <string.h>

#define NO_GROUP UINT32_MAX

/* A flow into a state is strong if it has this share of the largest. */
static const double STRONG = 0.5;

/* Keeps a coarse chain irreducible when a flow underflows. */
static const double LEAST_RATE = 1e-280;

/* The state that feeds j most among those less than `depth` deep, or j if none feeds it strongly.
 */
static size_t find_partner(const struct generator *q, const double *x, const uint32_t *depths,
                           uint32_t depth, size_t j) {
    double strongest = 0;
    double best = 0;
    size_t partner = j;
    for (size_t e = q->first[j]; e < q->first[j + 1]; e++) {
        const size_t i = q->from[e];
        const double flow = x[i] * q->rate[e];
        const double usable = depths[i] < depth ? flow : 0;
        strongest = flow > strongest ? flow : strongest;
        partner = usable > best ? i : partner;
        best = usable > best ? usable : best;
    }
    return best >= STRONG * strongest ? partner : j;
}

/* The relative error of a state follows that of the states which feed it, so it may join only one
 * of those. Nearly separate parts of a chain thus stay apart until each is a single state. */
static size_t find_groups(const struct grid *grid, const double *x, uint32_t *depths,
                          uint32_t depth) {
    uint32_t count = 0;
    memset(grid->group, 0xff, grid->q->size * sizeof *grid->group);
    for (size_t j = 0; j < grid->q->size; j++) {
        if (grid->group[j] == NO_GROUP) {
            const size_t partner = find_partner(grid->q, x, depths, depth, j);
            if (grid->group[partner] == NO_GROUP) {
                grid->group[partner] = count++;
            }
            grid->group[j] = grid->group[partner];
            depths[j] = partner == j ? 0 : depths[partner] + 1;
        }
    }
    return count;
}

static void list_members(const struct grid *grid, size_t groups) {
    for (size_t j = 0; j < grid->q->size; j++) {
        grid->first_member[grid->group[j] + 2]++;
    }
    for (size_t g = 0; g < groups; g++) {
        grid->first_member[g + 2] += grid->first_member[g + 1];
    }
    for (uint32_t j = 0; j < grid->q->size; j++) {
        grid->members[grid->first_member[grid->group[j] + 1]++] = j;
    }
}

/* Lists the groups that feed each group, and returns the length of the list. `latest` is zeroed. */
static size_t find_pattern(const struct grid *grid, size_t groups, uint32_t *latest,
                           uint32_t *first, uint32_t *from) {
    const struct generator *q = grid->q;
    size_t count = 0;
    for (uint32_t g = 0; g < groups; g++) {
        latest[g] = g + 1;
        for (size_t m = grid->first_member[g]; m < grid->first_member[g + 1]; m++) {
            const size_t j = grid->members[m];
            for (size_t e = q->first[j], end = q->first[j + 1]; e < end; e++) {
                const uint32_t source = grid->group[q->from[e]];
                from[count] = source;
                count += latest[source] != g + 1;
                latest[source] = g + 1;
            }
        }
        first[g + 1] = (uint32_t)count;
    }
    return count;
}

/* Copies the pattern, with the earlier states first in each column. */
static void fill_pattern(const struct generator *q, const uint32_t *first, const uint32_t *from) {
    memcpy(q->first, first, (q->size + 1) * sizeof *first);
    for (size_t j = 0; j < q->size; j++) {
        size_t low = first[j];
        size_t high = first[j + 1];
        for (size_t e = first[j], end = first[j + 1]; e < end; e++) {
            const bool earlier = from[e] < j;
            high -= !earlier;
            q->from[earlier ? low : high] = from[e];
            low += earlier;
        }
    }
}

static void find_splits(const struct grid *grid) {
    const struct generator *q = grid->q;
#pragma omp parallel for num_threads(grid->threads) if (grid->threads > 1)
    for (size_t j = 0; j < q->size; j++) {
        uint32_t split = q->first[j];
        for (size_t e = q->first[j]; e < q->first[j + 1]; e++) {
            split += q->from[e] < j;
        }
        grid->split[j] = split;
    }
}

static enum status lay_out(struct grid *fine, size_t groups, struct grid *coarse,
                           struct arena *scratch, struct error *error) {
    uint32_t *latest = arena_array(scratch, groups, sizeof *latest);
    uint32_t *first = arena_array(scratch, groups + 1, sizeof *first);
    uint32_t *from = arena_array(scratch, fine->q->first[fine->q->size] + 1, sizeof *from);
    fine->first_member = arena_array(&fine->arena, groups + 2, sizeof *fine->first_member);
    fine->gathered = arena_array(&fine->arena, groups * (size_t)fine->threads, sizeof(double));
    coarse->x = arena_array(&coarse->arena, groups, sizeof *coarse->x);
    coarse->b = arena_array(&coarse->arena, groups, sizeof *coarse->b);
    if (!latest || !first || !from || !fine->first_member || !fine->gathered || !coarse->x ||
        !coarse->b) {
        return FAIL_MEMORY(error);
    }
    list_members(fine, groups);
    const size_t entries = find_pattern(fine, groups, latest, first, from);
    TRY(markov_generator_open(&coarse->own, groups, entries, error));
    fill_pattern(&coarse->own, first, from);
    coarse->q = &coarse->own;
    return STATUS_OK;
}

enum status markov_grid_coarsen(struct grid *fine, const double *x, uint32_t depth,
                                struct grid *coarse, struct error *error) {
    const size_t size = fine->q->size;
    fine->split = arena_array(&fine->arena, size, sizeof *fine->split);
    fine->group = arena_array(&fine->arena, size, sizeof *fine->group);
    fine->members = arena_array(&fine->arena, size, sizeof *fine->members);
    fine->share = arena_array(&fine->arena, size, sizeof *fine->share);
    fine->spare = arena_array(&fine->arena, size, sizeof *fine->spare);
    if (!fine->split || !fine->group || !fine->members || !fine->share || !fine->spare) {
        return FAIL_MEMORY(error);
    }
    find_splits(fine);
    uint32_t *depths = fine->members; /* not yet in use, and zeroed */
    const size_t groups = find_groups(fine, x, depths, depth);
    struct arena scratch = {0};
    const enum status status = lay_out(fine, groups, coarse, &scratch, error);
    arena_free(&scratch);
    return status;
}

static void weigh_column(const struct grid *fine, const struct generator *coarse, size_t g,
                         double *gathered) {
    const struct generator *q = fine->q;
    for (size_t m = fine->first_member[g]; m < fine->first_member[g + 1]; m++) {
        const size_t j = fine->members[m];
        for (size_t e = q->first[j]; e < q->first[j + 1]; e++) {
            gathered[fine->group[q->from[e]]] += fine->share[q->from[e]] * q->rate[e];
        }
    }
    gathered[g] = 0;
    for (size_t e = coarse->first[g]; e < coarse->first[g + 1]; e++) {
        coarse->rate[e] = gathered[coarse->from[e]] + LEAST_RATE;
        gathered[coarse->from[e]] = 0;
    }
}

void markov_grid_weigh(const struct grid *fine, const double *x, const struct grid *coarse) {
    const struct generator *q = coarse->q;
    const size_t parts = (size_t)fine->threads;
    markov_grid_restrict(fine, x, coarse, coarse->x);
    for (size_t j = 0; j < fine->q->size; j++) {
        fine->share[j] = x[j] / coarse->x[fine->group[j]];
    }
#pragma omp parallel for num_threads(fine->threads) if (parts > 1)
    for (size_t part = 0; part < parts; part++) {
        for (size_t g = q->size * part / parts; g < q->size * (part + 1) / parts; g++) {
            weigh_column(fine, q, g, fine->gathered + part * q->size);
        }
    }
    memset(q->out, 0, q->size * sizeof *q->out);
    for (size_t e = 0; e < q->first[q->size]; e++) {
        q->out[q->from[e]] += q->rate[e];
    }
}

void markov_grid_sweep(const struct grid *grid, const double *b, double *x, bool forward) {
    const struct generator *q = grid->q;
    for (size_t turn = 0; turn < q->size; turn++) {
        const size_t j = forward ? turn : q->size - 1 - turn;
        x[j] = (b[j] + generator_inflow(q, x, j)) / q->out[j];
    }
}

void markov_grid_restrict(const struct grid *fine, const double *x, const struct grid *coarse,
                          double *sums) {
    memset(sums, 0, coarse->q->size * sizeof *sums);
    for (size_t j = 0; j < fine->q->size; j++) {
        sums[fine->group[j]] += x[j];
    }
}
