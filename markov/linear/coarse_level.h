/* One chain of a multilevel method, and how its states merge into those of the next. */
#ifndef MARKOV_LINEAR_COARSE_LEVEL_H
#define MARKOV_LINEAR_COARSE_LEVEL_H

#include "markov/linear/generator.h"

struct tier {
    const struct generator *q;
    struct generator own; /* on all but the finest */
    double *x, *b;        /* likewise */
    size_t pinned;        /* holds the finest state with the largest flow */
    int care;             /* damped sweeps to add to each plain one */
    int threads;          /* 1 for a small tier */

    /* On all but the coarsest. */
    uint32_t *split;  /* in each column, the first entry from a later state */
    uint32_t *group;  /* the coarse state of each state */
    double *share;    /* of its group's probability */
    uint32_t *target; /* the coarse entry that each entry adds to */
    double *spare;    /* a vector for any passing use */
    struct arena arena;
};

/* Fills in `group`, and returns the number of groups. */
size_t markov_tier_group(const struct tier *tier, const double *x);

/* Groups the states along the strongest flows of the positive vector x, and lays out the chain of
 * the groups. */
enum status markov_tier_coarsen(struct tier *fine, const double *x, struct tier *coarse,
                                struct error *error) MUST_CHECK;

/* Finds the shares, and the coarse chain's rates and vector, from x. */
void markov_tier_weigh(const struct tier *fine, const double *x, const struct tier *coarse);

/* One forward Gauss-Seidel sweep for x (-Q) = b, then `care` damped ones backwards. */
void markov_tier_sweep(const struct tier *tier, const double *b, double *x);

/* The sums of a vector over the groups. */
void markov_tier_restrict(const struct tier *fine, const double *x, const struct tier *coarse,
                          double *sums);

#endif
