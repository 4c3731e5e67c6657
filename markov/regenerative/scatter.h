/* How fast the variance of a total grows with the length of a run, under general times. */
#ifndef MARKOV_REGENERATIVE_SCATTER_H
#define MARKOV_REGENERATIVE_SCATTER_H

#include "markov/regenerative/matrix.h"

/* A total that grows at `rate` in each state, and by a mean of `jump` with each move. Its mean
 * growth in the long run is 0. */
struct centred_total {
    const double *rate, *jump;
};

/* The variance rate of the total, less the mean rate at which the squares of its jumps add up. The
 * matrix is solved. */
enum status markov_scatter(struct embedded_matrix *matrix, struct centred_total total,
                           double *variance, struct error *error) MUST_CHECK;

#endif
