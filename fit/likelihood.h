/* Maximum-likelihood estimates from positive times in rising order, not all equal. */
#ifndef FIT_LIKELIHOOD_H
#define FIT_LIKELIHOOD_H

#include "base/status.h"
#include "model/distribution.h"

/* An Erlang distribution may come out with one phase, and a hyperexponential one as an exponential.
 * STATUS_NUMERIC when the search for the maximum breaks down. */
enum status likelihood_maximize(enum distribution_kind kind, const double *times, size_t count,
                                struct distribution *dist, struct error *error) MUST_CHECK;

#endif
