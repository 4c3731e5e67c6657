/* The distributions that can be fitted: exponential, Erlang, gamma, Weibull, lognormal, normal
 * conditioned on being positive, and hyperexponential with two branches. */
#ifndef FIT_FAMILY_H
#define FIT_FAMILY_H

#include <gsl/gsl_rng.h>

#include "model/distribution.h"

double family_log_likelihood(const struct distribution *dist, const double *times, size_t count);

/* NaN for a family that is not fitted. */
double family_draw(const struct distribution *dist, gsl_rng *generator);

#endif
