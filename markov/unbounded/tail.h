/* A chain with one unbounded number, the level, that moves by at most 1 and from `base` on no
 * longer affects the rates: a quasi-birth-death process. The rest of a state is its phase. Above
 * the base, pi(n + 1) = pi(n) R (Neuts, 1981). Features must be linear in the level from base + 1
 * on. */
#ifndef MARKOV_UNBOUNDED_TAIL_H
#define MARKOV_UNBOUNDED_TAIL_H

#include "markov/ctmc.h"

struct tail {
    /* Set by the caller. The chain is open and labelled, and its rules stop at level base + 2. */
    struct ctmc *ctmc;
    size_t place, base; /* `place` is that of the level in a state */
    const char *station;

    size_t phases;
    int *height;    /* by state: its level less the base, and -1 for all below */
    size_t *phase;  /* by state, from the base on */
    size_t *states; /* by height and phase */
    double fastest; /* the highest rate of moving down from above the base */

    /* Matrices over the phases, by columns. */
    double *up, *local, *down;
    double *g;       /* the phase in which the level below is first reached */
    double *stay;    /* the time spent on a level before that */
    double *r, *sum; /* R, and the sum of all its powers */
    double *returns; /* up G */
    double *base_pi;

    /* The chain watched only up to the base. Each of its states is the number of one of `ctmc`. */
    struct process watching;
    struct ctmc censored;
    struct arena arena;
};

/* Generates the states up to base + 2, with the same phases on each of the three highest levels. */
enum status markov_tail_build(struct tail *tail, const uint32_t *start,
                              struct error *error) MUST_CHECK;

/* Fills in `pi` and `means` of the chain. A state at base + 1 gets the weight of its phase on all
 * levels above the base, and one at base + 2 none. STATUS_NO_LONG_RUN if the level drifts up. */
enum status markov_tail_solve(struct tail *tail, struct error *error) MUST_CHECK;

/* Adds to three matrices, for moves down, within a level and up, the rates of the moves above the
 * base, times their rewards if there is a total. */
void markov_tail_blocks(const struct tail *tail, const struct total *total,
                        double *const blocks[3]);

void markov_tail_free(struct tail *tail);

#endif
