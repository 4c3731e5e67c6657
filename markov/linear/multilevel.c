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
    return k == 0 ? finest : multilevel->tiers[k].x;
}

static size_t entries(const struct tier *tier) {
    return tier->q->first[tier->q->size];
}

static size_t busiest(const struct generator *q, const double *x) {
    size_t state = 0;
    for (size_t j = 0; j < q->size; j++) {
        state = x[j] * q->out[j] > x[state] * q->out[state] ? j : state;
    }
    return state;
}

static void free_from(struct multilevel *multilevel, size_t first) {
    for (size_t k = first; k < MOST_TIERS; k++) {
        markov_generator_free(&multilevel->tiers[k].own);
        arena_free(&multilevel->tiers[k].arena);
        multilevel->tiers[k] = (struct tier){0};
    }
    markov_blocks_free(&multilevel->blocks);
}

enum status markov_multilevel_build(struct multilevel *multilevel, const struct generator *q,
                                    const double *x, struct error *error) {
    free_from(multilevel, 1);
    multilevel->tiers[0].q = q;
    for (size_t k = 0; k < MOST_TIERS - 1; k++) {
        struct tier *fine = &multilevel->tiers[k];
        multilevel->count = k + 1;
        fine->care = multilevel->care;
        fine->threads = entries(fine) < PARALLEL_ENTRIES ? 1 : multilevel->threads;
        if (fine->q->size <= COARSEST) {
            return markov_blocks_plan(&multilevel->blocks, fine->q, error);
        }
        TRY(markov_tier_coarsen(fine, vector_of(multilevel, k, x), fine + 1, error));
        markov_tier_weigh(fine, vector_of(multilevel, k, x), fine + 1);
    }
    return FAIL(error, STATUS_NUMERIC, "the states of the chain do not fall into groups");
}

/* A tier is visited twice for each visit to the finer one (a W-cycle), where that is cheap. */
static int visits(const struct multilevel *multilevel, size_t k) {
    const bool cheap = 11 * entries(&multilevel->tiers[k]) < 5 * entries(&multilevel->tiers[k - 1]);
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
    const struct tier *tier = &multilevel->tiers[k];
    const struct tier *coarse = tier + 1;
    if (k + 1 == multilevel->count) {
        return improve_coarsest(&multilevel->blocks, b, x, error);
    }
    markov_tier_sweep(tier, b, x);
    markov_tier_weigh(tier, x, coarse);
    markov_tier_restrict(tier, b, coarse, coarse->b);
    for (int visit = visits(multilevel, k + 1); visit > 0; visit--) {
        TRY(improve(multilevel, k + 1, coarse->b, coarse->x, error));
    }
    for (size_t j = 0; j < tier->q->size; j++) {
        x[j] = tier->share[j] * coarse->x[tier->group[j]];
    }
    markov_tier_sweep(tier, b, x);
    return STATUS_OK;
}

enum status markov_multilevel_improve(struct multilevel *multilevel, const double *b, double *x,
                                      struct error *error) {
    return improve(multilevel, 0, b, x, error);
}

enum status markov_multilevel_weigh(struct multilevel *multilevel, const double *x,
                                    struct error *error) {
    struct tier *tier = multilevel->tiers;
    tier->pinned = busiest(tier->q, x);
    for (size_t k = 0; k + 1 < multilevel->count; k++, tier++) {
        markov_tier_weigh(tier, vector_of(multilevel, k, x), tier + 1);
        tier[1].pinned = tier->group[tier->pinned];
    }
    return markov_blocks_factor(&multilevel->blocks, tier->pinned, error);
}

/* In a stiff chain, the rounding of the flows inside the pinned group dwarfs those across its
 * border. The other entries say what its own should be, to their much finer precision. */
static void balance_pinned(const struct tier *tier, double *b) {
    double others = 0;
    b[tier->pinned] = 0;
#pragma omp simd reduction(+ : others)
    for (size_t j = 0; j < tier->q->size; j++) {
        others += b[j];
    }
    b[tier->pinned] = -others;
}

/* A forward sweep from 0 reads only the earlier states, and leaves the later ones as residual. */
static void smooth_from_zero(const struct tier *tier, const double *b, double *x) {
    const struct generator *q = tier->q;
    for (size_t j = 0; j < q->size; j++) {
        x[j] = (b[j] + generator_sum(q, x, q->first[j], tier->split[j])) / q->out[j];
    }
#pragma omp parallel for num_threads(tier->threads) if (tier->threads > 1)
    for (size_t j = 0; j < q->size; j++) {
        tier->spare[j] = generator_sum(q, x, tier->split[j], q->first[j + 1]);
    }
}

static void smooth_again(const struct tier *tier, const double *b, double *x) {
    const struct generator *q = tier->q;
    markov_tier_sweep(tier, b, x);
#pragma omp parallel for num_threads(tier->threads) if (tier->threads > 1)
    for (size_t j = 0; j < q->size; j++) {
        tier->spare[j] = b[j] + generator_inflow(q, x, j) - x[j] * q->out[j];
    }
}

static void cycle(const struct multilevel *multilevel, size_t k, const double *b, double *x,
                  bool first) {
    const struct tier *tier = &multilevel->tiers[k];
    const struct tier *coarse = tier + 1;
    if (k + 1 == multilevel->count) {
        markov_blocks_solve(&multilevel->blocks, b, x);
        return;
    }
    (first ? smooth_from_zero : smooth_again)(tier, b, x);
    markov_tier_restrict(tier, tier->spare, coarse, coarse->b);
    balance_pinned(coarse, coarse->b);
    for (int visit = 0; visit < visits(multilevel, k + 1); visit++) {
        cycle(multilevel, k + 1, coarse->b, coarse->x, visit == 0);
    }
    for (size_t j = 0; j < tier->q->size; j++) {
        x[j] += (tier->care ? 1 : OVERCORRECTION) * tier->share[j] * coarse->x[tier->group[j]];
    }
    markov_tier_sweep(tier, b, x);
}

void markov_multilevel_cycle(const struct multilevel *multilevel, double *b, double *x) {
    balance_pinned(multilevel->tiers, b);
    cycle(multilevel, 0, b, x, true);
}

void markov_multilevel_free(struct multilevel *multilevel) {
    free_from(multilevel, 0);
}
