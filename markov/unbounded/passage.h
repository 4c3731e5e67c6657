/* The matrices G and R of a quasi-birth-death process. */
#ifndef MARKOV_UNBOUNDED_PASSAGE_H
#define MARKOV_UNBOUNDED_PASSAGE_H

#include "markov/unbounded/tail.h"

enum {
    /* R has a relative error of some 1e-15, which its powers multiply by the mean number of levels,
     * L. They fade to FADED within 46 L levels, so 2^24 levels allow an error of 4e-10. */
    MOST_DOUBLINGS = 24
};

/* From `up`, `local` and `down`, fills in the other matrices, which have a spare column each. */
enum status markov_passage_solve(struct tail *tail, struct error *error) MUST_CHECK;

/* Whether a power of a matrix that is not negative has become too small to matter. */
bool markov_passage_faded(const double *power, size_t n);

#endif
