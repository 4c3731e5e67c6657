/* The two-branch hyperexponential of greatest likelihood. The times are as for likelihood.h. */
#ifndef FIT_MIXTURE_H
#define FIT_MIXTURE_H

#include "base/status.h"
#include "model/distribution.h"

/* Searches from several starts, since the likelihood can have several peaks. */
enum status mixture_search(const double *times, size_t count, struct distribution *dist,
                           struct error *error) MUST_CHECK;

/* Moves a two-branch distribution to the nearest peak. */
enum status mixture_climb(const double *times, size_t count, struct distribution *dist,
                          struct error *error) MUST_CHECK;

#endif
