/* Sorts states by their distance from state 0, counting transitions in either direction. No
 * transition skips a level, so Q is block tridiagonal. In a fleet that distance is the number of
 * failed units, plus the few steps that it takes to reach a later phase or another choice of job.
 */
#ifndef MARKOV_LINEAR_LEVELS_H
#define MARKOV_LINEAR_LEVELS_H

#include "markov/linear/generator.h"

/* Level k holds the states order[first[k]] to order[first[k + 1] - 1]. */
struct levels {
    size_t count, widest;
    uint32_t *first, *order;
    uint32_t *place; /* of each state in `order` */
    double numbers;  /* that elimination stores */
    double flops;    /* that it takes */
    struct arena arena;
};

enum status markov_levels_find(const struct generator *q, struct levels *levels,
                               struct error *error) MUST_CHECK;

static inline size_t level_width(const struct levels *levels, size_t k) {
    return levels->first[k + 1] - levels->first[k];
}

#endif
