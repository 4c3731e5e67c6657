#include "markov/linear/multilevel.h"

#include <string.h>

enum {
    COARSEST = 60,
    PARALLEL_ENTRIES = 1000000, /* on a busy machine, shorter passes lose more than they gain */
};

/* A correction that is constant over each group falls short of a smooth error (Blaheta, 1988). */
static const double OVERCORRECTION = 1.4;

static const double *vector_of(const struct multilevel *multilevel, size_t k,
                               const double *finest) {
    return k == 0 ? finest : multilevel->levels[k].x;
}

static size_t entries(const struct coarse_level *level) {
    return level->q->first[level->q->size];
}

static size_t busiest(const struct generator *q, const double *x) {
    size_t state = 0;
    for (size_t j = 0; j < q->size; j++) {
        state = x[j] * q->out[j] > x[state] * q->out[state] ? j : state;
    }
    return state;
}

static void free_from(struct multilevel *multilevel, size_t first) {
    for (size_t k = first; k < MOST_COARSE_LEVELS; k++) {
        markov_generator_free(&multilevel->levels[k].own);
        arena_free(&multilevel->levels[k].arena);
        multilevel->levels[k] = (struct coarse_level){0};
    }
    markov_blocks_free(&multilevel->blocks);
}

enum status markov_multilevel_build(struct multilevel *multilevel, const struct generator *q,
                                    const double *x, struct error *error) {
    free_from(multilevel, 1);
    multilevel->levels[0].q = q;
    for (size_t k = 0; k < MOST_COARSE_LEVELS - 1; k++) {
        struct coarse_level *fine = &multilevel->levels[k];
        multilevel->count = k + 1;
        fine->damped_sweeps = multilevel->damped_sweeps;
        fine->threads = entries(fine) < PARALLEL_ENTRIES ? 1 : multilevel->threads;
        if (fine->q->size <= COARSEST) {
            return markov_blocks_plan(&multilevel->blocks, fine->q, error);
        }
        TRY(markov_level_coarsen(fine, vector_of(multilevel, k, x), fine + 1, error));
        markov_level_weigh(fine, vector_of(multilevel, k, x), fine + 1);
    }
    return FAIL(error, STATUS_NUMERIC, "the states of the chain do not fall into groups");
}

/* A level is visited twice for each visit to the finer one (a W-cycle), where that is cheap. */
static int visits(const struct multilevel *multilevel, size_t k) {
    const bool cheap =
        11 * entries(&multilevel->levels[k]) < 5 * entries(&multilevel->levels[k - 1]);
    return cheap && k + 1 < multilevel->count ? 2 : 1;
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

static enum status improve(struct multilevel *multilevel, size_t k, const double *b, double *x,
                           struct error *error) {
    const struct coarse_level *level = &multilevel->levels[k];
    const struct coarse_level *coarse = level + 1;
    if (k + 1 == multilevel->count) {
        return improve_coarsest(&multilevel->blocks, b, x, error);
    }
    markov_level_sweep(level, b, x);
    markov_level_weigh(level, x, coarse);
    markov_level_restrict(level, b, coarse, coarse->b);
    for (int visit = visits(multilevel, k + 1); visit > 0; visit--) {
        TRY(improve(multilevel, k + 1, coarse->b, coarse->x, error));
    }
    for (size_t j = 0; j < level->q->size; j++) {
        x[j] = level->share[j] * coarse->x[level->group[j]];
    }
    markov_level_sweep(level, b, x);
    return STATUS_OK;
}

enum status markov_multilevel_improve(struct multilevel *multilevel, const double *b, double *x,
                                      struct error *error) {
    return improve(multilevel, 0, b, x, error);
}

enum status markov_multilevel_weigh(struct multilevel *multilevel, const double *x,
                                    struct error *error) {
    struct coarse_level *level = multilevel->levels;
    level->pinned = busiest(level->q, x);
    for (size_t k = 0; k + 1 < multilevel->count; k++, level++) {
        markov_level_weigh(level, vector_of(multilevel, k, x), level + 1);
        level[1].pinned = level->group[level->pinned];
    }
    return markov_blocks_factor(&multilevel->blocks, level->pinned, error);
}

/* In a stiff chain, the rounding of the flows inside the pinned group dwarfs those across its
 * border. The other entries say what its own should be, to their much finer precision. */
static void balance_pinned(const struct coarse_level *level, double *b) {
    double others = 0;
    b[level->pinned] = 0;
#pragma omp simd reduction(+ : others)
    for (size_t j = 0; j < level->q->size; j++) {
        others += b[j];
    }
    b[level->pinned] = -others;
}

/* A forward sweep from 0 reads only the earlier states, and leaves the later ones as residual. */
static void smooth_from_zero(const struct coarse_level *level, const double *b, double *x) {
    const struct generator *q = level->q;
    for (size_t j = 0; j < q->size; j++) {
        x[j] = (b[j] + generator_sum(q, x, q->first[j], level->split[j])) / q->out[j];
    }
#pragma omp parallel for num_threads(level->threads) if (level->threads > 1)
    for (size_t j = 0; j < q->size; j++) {
        level->spare[j] = generator_sum(q, x, level->split[j], q->first[j + 1]);
    }
}

static void smooth_again(const struct coarse_level *level, const double *b, double *x) {
    const struct generator *q = level->q;
    markov_level_sweep(level, b, x);
#pragma omp parallel for num_threads(level->threads) if (level->threads > 1)
    for (size_t j = 0; j < q->size; j++) {
        level->spare[j] = b[j] + generator_inflow(q, x, j) - x[j] * q->out[j];
    }
}

static void cycle(const struct multilevel *multilevel, size_t k, const double *b, double *x,
                  bool first) {
    const struct coarse_level *level = &multilevel->levels[k];
    const struct coarse_level *coarse = level + 1;
    if (k + 1 == multilevel->count) {
        markov_blocks_solve(&multilevel->blocks, b, x);
        return;
    }
    (first ? smooth_from_zero : smooth_again)(level, b, x);
    markov_level_restrict(level, level->spare, coarse, coarse->b);
    balance_pinned(coarse, coarse->b);
    for (int visit = 0; visit < visits(multilevel, k + 1); visit++) {
        cycle(multilevel, k + 1, coarse->b, coarse->x, visit == 0);
    }
    for (size_t j = 0; j < level->q->size; j++) {
        x[j] += (level->damped_sweeps ? 1 : OVERCORRECTION) * level->share[j] *
                coarse->x[level->group[j]];
    }
    markov_level_sweep(level, b, x);
}

void markov_multilevel_cycle(const struct multilevel *multilevel, double *b, double *x) {
    balance_pinned(multilevel->levels, b);
    cycle(multilevel, 0, b, x, true);
}

void markov_multilevel_free(struct multilevel *multilevel) {
    free_from(multilevel, 0);
}
