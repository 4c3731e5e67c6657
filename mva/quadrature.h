/* The distribution of a time as a list of weighted points, so that an expectation is a sum of
 * positive terms. */
#ifndef MVA_QUADRATURE_H
#define MVA_QUADRATURE_H

#include "base/arena.h"
#include "model/distribution.h"

struct quadrature {
    size_t count;
    struct quadrature_point {
        double time;
        double weight;
    } * points;
};

/* Appends `dist` with weights that sum to `share`. Halving `step` about doubles the digits. */
bool quadrature_add(struct quadrature *rule, const struct distribution *dist, double share,
                    double step, struct arena *arena) MUST_CHECK;

#endif
