/* How far times lie from the distribution that was fitted to them, and how often chance gives as
 * much. */
#ifndef FIT_GOODNESS_H
#define FIT_GOODNESS_H

#include <stdint.h>

#include "base/status.h"
#include "model/distribution.h"

enum {
    GOODNESS_RESAMPLES = 999, /* so the smallest p-value is 0.001 */
};

struct goodness {
    double ks, ks_p; /* Kolmogorov-Smirnov D */
    double ad, ad_p; /* Anderson-Darling A^2 */
};

/* The statistics alone. The times are positive and in rising order. */
struct goodness goodness_measure(const struct distribution *dist, const double *times,
                                 size_t count);

/* Adds the p-values for a distribution that was fitted by maximum likelihood to `count` times. */
enum status goodness_resample(const struct distribution *dist, size_t count, uint64_t seed,
                              struct goodness *goodness, struct error *error) MUST_CHECK;

#endif
