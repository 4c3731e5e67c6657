/* A general time as a smooth function of a standard variable z. The density of z has one peak and
 * no pole, and keeps its digits however narrow the time's own peak is. */
#ifndef MARKOV_REGENERATIVE_SHAPE_H
#define MARKOV_REGENERATIVE_SHAPE_H

#include "model/distribution.h"

/* Outside the range, the density is below 1e-300 of its peak, which is at `centre` and about
 * `width` wide. The density is smooth on either side of that. For a fixed time the range is one
 * point. */
struct shape_range {
    double low, centre, high, width;
};

/* The time rises with z. The density has a constant factor, which makes it near 1 at its peak. */
struct shape_point {
    double time, density;
};

struct shape_range markov_shape_range(const struct distribution *dist);
struct shape_point markov_shape_at(const struct distribution *dist, double z);

/* A bound on the root mean square of what is left of the time, whatever its age. Infinite for a
 * heavy tail. */
double markov_shape_residual(const struct distribution *dist);

#endif
