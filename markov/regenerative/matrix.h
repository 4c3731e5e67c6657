/* The embedded chain of a small model, formed row by row and solved like any chain. */
#ifndef MARKOV_REGENERATIVE_MATRIX_H
#define MARKOV_REGENERATIVE_MATRIX_H

#include "markov/linear/equations.h"
#include "markov/regenerative/embedded.h"

struct embedded_matrix {
    struct embedded *embedded;
    double *starts;   /* by state: the stationary vector, once solved */
    uint32_t *number; /* of each entry state among those */
    double *row;      /* at the end, `starts` by that number */
    struct moves rows;
    struct generator q;
    struct equations equations;
    struct arena arena;
};

/* Fills in `spent` and `expires` for a multiple of the stationary starts. Takes its threads and
 * effort from `equations`, and leaves the method and the relative error there. `matrix` is zeroed,
 * and has to be freed whatever the status. */
enum status markov_matrix_solve(struct embedded_matrix *matrix, struct embedded *embedded,
                                struct equations *equations, struct error *error) MUST_CHECK;

/* Then overwrites b, which is by state and sums to 0, with a solution of z (I - P) = b. */
enum status markov_matrix_poisson(struct embedded_matrix *matrix, double *b,
                                  struct error *error) MUST_CHECK;

void markov_matrix_free(struct embedded_matrix *matrix);

#endif
