/* The distribution of K, the number of events of a Poisson stream within one general time. */
#ifndef MARKOV_REGENERATIVE_WEIGHTS_H
#define MARKOV_REGENERATIVE_WEIGHTS_H

#include "base/arena.h"
#include "model/distribution.h"

/* Each weight above 1e-260 has a small relative error. */
struct poisson_weights {
    size_t count;
    double *exactly;  /* P(K = k), for k below `count` */
    double *at_least; /* P(K >= k), up to `count` */
    double *beyond;   /* E max(K - k, 0), likewise */
    double work;      /* terms that it took to find them */
    struct arena arena;
};

/* Replaces the weights, which may be zeroed. STATUS_NUMERIC if the quadrature does not settle. */
enum status markov_weights_find(struct poisson_weights *weights, const struct distribution *time,
                                double rate, size_t count, struct error *error) MUST_CHECK;

#endif
