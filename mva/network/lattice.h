/* Power series in one variable for each chain, cut off at the chains' populations. */
#ifndef MVA_NETWORK_LATTICE_H
#define MVA_NETWORK_LATTICE_H

#include "mva/network/network.h"
#include "mva/wide.h"

enum {
    LATTICE_MAX_CHAINS = 32
};

/* A series is an array of `size` coefficients. That of n stands at the sum of n_r stride[r]. */
struct lattice {
    size_t chains;
    size_t size;
    size_t population[LATTICE_MAX_CHAINS];
    size_t stride[LATTICE_MAX_CHAINS];
    uint32_t *present; /* by point: bit r says that n_r > 0 */
};

bool lattice_init(const struct network *network, struct lattice *lattice,
                  struct arena *arena) MUST_CHECK;

/* Steps `counts` to the next point. */
void lattice_next(const struct lattice *lattice, size_t *counts);

/* The series of a queue is the sum of u^n / (speed(1) ... speed(n)), where u is the sum of
 * demand[r] z_r. With `centre` NULL it is that of a delay, whose speed is n. */
void lattice_fill(const struct lattice *lattice, const struct centre *centre, const double *demand,
                  struct wide *series);

/* Writes `series` times that of the queue to `product`, in centre->levels sweeps. */
void lattice_multiply(const struct lattice *lattice, const struct centre *centre,
                      const struct wide *series, struct wide *product);

#endif
