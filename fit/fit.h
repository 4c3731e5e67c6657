/* Seven families of distributions, fitted to a sample by maximum likelihood and ranked. */
#ifndef FIT_FIT_H
#define FIT_FIT_H

#include "fit/goodness.h"
#include "fit/sample/sample.h"

enum {
    FIT_FAMILIES = 7
};

struct family_fit {
    enum distribution_kind family;
    const char *unfitted; /* why the family offers no distribution of its own, or NULL */
    struct distribution dist;
    double log_likelihood;
    double score; /* -2 log-likelihood and a penalty for each parameter; lower is better */
    struct goodness goodness;
};

struct ranking {
    size_t fitted;                              /* at least 1; the unfitted follow */
    struct family_fit candidates[FIT_FAMILIES]; /* the best first */
};

/* Leaves the p-values at 0. */
enum status fit_rank(const struct sample *sample, struct ranking *ranking,
                     struct error *error) MUST_CHECK;

/* Adds the p-values, NaN where a resample cannot be fitted. Threads change no digit. */
enum status fit_test(const struct sample *sample, uint64_t seed, int threads,
                     struct ranking *ranking, struct error *error) MUST_CHECK;

const struct family_fit *fit_candidate(const struct ranking *ranking,
                                       enum distribution_kind family);

struct rate_interval {
    double rate, low, high;
};

/* The exact interval for the rate of an exponential distribution. */
struct rate_interval fit_rate(const struct sample *sample, double confidence);

#endif
