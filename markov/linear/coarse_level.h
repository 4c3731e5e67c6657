/* One level of the multilevel method: a chain, and how its states merge into those of the next
 * coarser one. Level 0 is the original chain. */
#ifndef MARKOV_LINEAR_COARSE_LEVEL_H
#define MARKOV_LINEAR_COARSE_LEVEL_H

#include "markov/linear/generator.h"

struct coarse_level {
    const struct generator *q;
    struct generator own; /* on all but the finest */
    double *x, *b;        /* likewise */
    size_t pinned;        /* holds the finest state with the largest flow */
    int damped_sweeps;    /* damped sweeps to add to each plain one */
    int threads;          /* 1 for a small level */

    /* On all but the coarsest. */
    uint32_t *split;  /* in each column, the first entry from a later state */
    uint32_t *group;  /* the coarse state of each state */
    double *share;    /* of its group's probability */
    uint32_t *target; /* the coarse entry that each entry adds to */
    double *spare;    /* a vector for any passing use */
    struct arena arena;
};

/* Fills in `group`, and returns the number of groups. */
size_t markov_level_group(const struct coarse_level *level, const double *x);

/* Groups the states along the strongest flows of the positive vector x, and lays out the chain of
 * the groups. */
enum status markov_level_coarsen(struct coarse_level *fine, const double *x,
                                 struct coarse_level *coarse, struct error *error) MUST_CHECK;

/* Finds the shares, and the coarse chain's rates and vector, from x. */
void markov_level_weigh(const struct coarse_level *fine, const double *x,
                        const struct coarse_level *coarse);

/* One forward Gauss-Seidel sweep for x (-Q) = b, then `damped_sweeps` damped ones backwards. */
void markov_level_sweep(const struct coarse_level *level, const double *b, double *x);

/* The sums of a vector over the groups. */
void markov_level_restrict(const struct coarse_level *fine, const double *x,
                           const struct coarse_level *coarse, double *sums);

#endif
