#include "markov/grids.h"

#include <string.h>

enum {
    COARSEST = 60,
    PARALLEL_ENTRIES = 1000000, /* on a busy machine, shorter passes lose more than they gain */
};

/* A correction that is constant over each group falls short of a smooth error (Blaheta, 1988). */
static const double OVERCORRECTION = 1.4;

static const double *vector_of(const struct grids *grids, size_t k, const double *finest) {
    return k == 0 ? finest : grids->items[k].x;
}

static size_t entries(const struct grid *grid) {
    return grid->q->first[grid->q->size];
}

static size_t busiest(const struct generator *q, const double *x) {
    size_t state = 0;
    for (size_t j = 0; j < q->size; j++) {
        state = x[j] * q->out[j] > x[state] * q->out[state] ? j : state;
    }
    return state;
}

static void free_from(struct grids *grids, size_t first) {
    for (size_t k = first; k < MOST_GRIDS; k++) {
        markov_generator_free(&grids->items[k].own);
        arena_free(&grids->items[k].arena);
        grids->items[k] = (struct grid){0};
    }
    markov_blocks_free(&grids->blocks);
}

enum status markov_grids_build(struct grids *grids, const struct generator *q, const double *x,
                               struct error *error) {
    free_from(grids, 1);
    grids->items[0].q = q;
    for (size_t k = 0; k < MOST_GRIDS - 1; k++) {
        struct grid *fine = &grids->items[k];
        grids->count = k + 1;
        fine->care = grids->care;
        fine->threads = entries(fine) < PARALLEL_ENTRIES ? 1 : grids->threads;
        if (fine->q->size <= COARSEST) {
            return markov_blocks_plan(&grids->blocks, fine->q, error);
        }
        TRY(markov_grid_coarsen(fine, vector_of(grids, k, x), fine + 1, error));
        markov_grid_weigh(fine, vector_of(grids, k, x), fine + 1);
    }
    return FAIL(error, STATUS_NUMERIC, "the states of the chain do not fall into groups");
}

/* A grid is visited twice for each visit to the finer one (a W-cycle), where that is cheap. */
static int visits(const struct grids *grids, size_t k) {
    const bool cheap = 11 * entries(&grids->items[k]) < 5 * entries(&grids->items[k - 1]);
    return cheap && k + 1 < grids->count ? 2 : 1;
}

/* The last solve adds what the source brings to states that would otherwise underflow. */
static enum status improve_coarsest(struct blocks *blocks, const double *b, double *x,
                                    struct error *error) {
    const struct generator *q = blocks->q;
    TRY(markov_blocks_factor(blocks, busiest(q, x), error));
    markov_blocks_stationary(blocks, x);
    if (busiest(q, x) != blocks->pinned) {
        TRY(markov_blocks_factor(blocks, busiest(q, x), error));
    }
    const double pinned = x[blocks->pinned] * (q->size > 1 ? q->out[blocks->pinned] : 1);
    memcpy(x, b, q->size * sizeof *x);
    x[blocks->pinned] = pinned;
    markov_blocks_solve(blocks, x, x);
    return STATUS_OK;
}

static enum status improve(struct grids *grids, size_t k, const double *b, double *x,
                           struct error *error) {
    const struct grid *grid = &grids->items[k];
    const struct grid *coarse = grid + 1;
    if (k + 1 == grids->count) {
        return improve_coarsest(&grids->blocks, b, x, error);
    }
    markov_grid_sweep(grid, b, x);
    markov_grid_weigh(grid, x, coarse);
    markov_grid_restrict(grid, b, coarse, coarse->b);
    for (int visit = visits(grids, k + 1); visit > 0; visit--) {
        TRY(improve(grids, k + 1, coarse->b, coarse->x, error));
    }
    for (size_t j = 0; j < grid->q->size; j++) {
        x[j] = grid->share[j] * coarse->x[grid->group[j]];
    }
    markov_grid_sweep(grid, b, x);
    return STATUS_OK;
}

enum status markov_grids_improve(struct grids *grids, const double *b, double *x,
                                 struct error *error) {
    return improve(grids, 0, b, x, error);
}

enum status markov_grids_weigh(struct grids *grids, const double *x, struct error *error) {
    struct grid *grid = grids->items;
    grid->pinned = busiest(grid->q, x);
    for (size_t k = 0; k + 1 < grids->count; k++, grid++) {
        markov_grid_weigh(grid, vector_of(grids, k, x), grid + 1);
        grid[1].pinned = grid->group[grid->pinned];
    }
    return markov_blocks_factor(&grids->blocks, grid->pinned, error);
}

/* In a stiff chain, the rounding of the flows inside the pinned group dwarfs those across its
 * border. The other entries say what its own should be, to their much finer precision. */
static void balance_pinned(const struct grid *grid, double *b) {
    double others = 0;
    b[grid->pinned] = 0;
#pragma omp simd reduction(+ : others)
    for (size_t j = 0; j < grid->q->size; j++) {
        others += b[j];
    }
    b[grid->pinned] = -others;
}

/* A forward sweep from 0 reads only the earlier states, and leaves the later ones as residual. */
static void smooth_from_zero(const struct grid *grid, const double *b, double *x) {
    const struct generator *q = grid->q;
    for (size_t j = 0; j < q->size; j++) {
        x[j] = (b[j] + generator_sum(q, x, q->first[j], grid->split[j])) / q->out[j];
    }
#pragma omp parallel for num_threads(grid->threads) if (grid->threads > 1)
    for (size_t j = 0; j < q->size; j++) {
        grid->spare[j] = generator_sum(q, x, grid->split[j], q->first[j + 1]);
    }
}

static void smooth_again(const struct grid *grid, const double *b, double *x) {
    const struct generator *q = grid->q;
    markov_grid_sweep(grid, b, x);
#pragma omp parallel for num_threads(grid->threads) if (grid->threads > 1)
    for (size_t j = 0; j < q->size; j++) {
        grid->spare[j] = b[j] + generator_inflow(q, x, j) - x[j] * q->out[j];
    }
}

static void cycle(const struct grids *grids, size_t k, const double *b, double *x, bool first) {
    const struct grid *grid = &grids->items[k];
    const struct grid *coarse = grid + 1;
    if (k + 1 == grids->count) {
        markov_blocks_solve(&grids->blocks, b, x);
        return;
    }
    (first ? smooth_from_zero : smooth_again)(grid, b, x);
    markov_grid_restrict(grid, grid->spare, coarse, coarse->b);
    balance_pinned(coarse, coarse->b);
    for (int visit = 0; visit < visits(grids, k + 1); visit++) {
        cycle(grids, k + 1, coarse->b, coarse->x, visit == 0);
    }
    for (size_t j = 0; j < grid->q->size; j++) {
        x[j] += (grid->care ? 1 : OVERCORRECTION) * grid->share[j] * coarse->x[grid->group[j]];
    }
    markov_grid_sweep(grid, b, x);
}

void markov_grids_cycle(const struct grids *grids, double *b, double *x) {
    balance_pinned(grids->items, b);
    cycle(grids, 0, b, x, true);
}

void markov_grids_free(struct grids *grids) {
    free_from(grids, 0);
}
