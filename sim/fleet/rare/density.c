#include "sim/fleet/rare/density.h"

#include <math.h>

/* By which the terms may outweigh their sum. Nine digits are left, and an estimate has four. */
static const double MOST_CANCELLATION = 1e5;

/* Phases 0 to k in a row have the density sum_i exp(-t / m_i) / m_i prod_(j != i) m_i / (m_i -
 * m_j). NAN where means are equal, or so close that the terms cancel. */
static double by_partial_fractions(const struct distribution *coxian, double time) {
    double sum = 0;
    double size = 0;
    for (size_t i = 0; i < coxian->terms; i++) {
        const double mean = coxian->means[i];
        double term = exp(-time / mean) / mean;
        for (size_t k = 0; k < coxian->terms; k++) {
            term *= k == i ? 1 : mean / (mean - coxian->means[k]);
            const double ending = k >= i ? term * (1 - coxian->probs[k]) : 0;
            sum += ending;
            size += fabs(ending);
            term *= coxian->probs[k];
        }
    }
    return isfinite(size) && size < MOST_CANCELLATION * sum ? sum : NAN;
}

/* A Coxian's general density is a matrix exponential, which would take most of a run's time. */
double repair_density(const struct distribution *repair, double time) {
    const double fast = repair->kind == DIST_COXIAN ? by_partial_fractions(repair, time) : NAN;
    return isnan(fast) ? exp(distribution_log_density(repair, time)) : fast;
}
