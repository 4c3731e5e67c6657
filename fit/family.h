/* The laws that can be fitted: exponential, Erlang, gamma, Weibull, lognormal, normal conditioned
 * on being positive, and hyperexponential with two branches. */
#ifndef FIT_FAMILY_H
#define FIT_FAMILY_H

#include <gsl/gsl_rng.h>

#include "model/distribution.h"

double law_log_likelihood(const struct distribution *dist, const double *times, size_t count);

double law_draw(const struct distribution *dist, gsl_rng *generator);

/* The keys that follow `dist` in a model file. */
struct law_keys {
    size_t count;
    struct law_key {
        const char *name;
        size_t count; /* 2 for a list */
        double values[2];
    } items[2];
};
struct law_keys law_keys(const struct distribution *dist);

/* The law as a line for a model file, to six digits. */
struct law_line {
    char text[160];
};
struct law_line law_line(const struct distribution *dist);

#endif
