/* The model as a continuous-time Markov chain: states, generator, stationary vector, metrics. */
#ifndef MARKOV_MARKOV_H
#define MARKOV_MARKOV_H

#include "base/stop.h"
#include "model/results/listing.h"
#include "model/results/result.h"

enum {
    MARKOV_DEFAULT_STATES = 3 * 1000 * 1000,
    MARKOV_GENERAL_STATES = 400 * 1000, /* the default with a general time or long lives */
    MARKOV_DEFAULT_LISTED = 100 * 1000,
};

enum markov_method {
    MARKOV_AUTO, /* the cheaper one, and the other if that fails */
    MARKOV_ELIMINATION,
    MARKOV_ITERATION,
};

struct markov_options {
    int threads;       /* at least 1; never changes a digit of the result */
    size_t max_states; /* 0 for the default limit */
    bool variances;    /* also fill in `variance_rate` wherever it can be had */
    bool keep_modules; /* solve the chain that `markov_list` shows */
    bool brief;        /* give up after some ten seconds' work, not minutes' */
    enum markov_method method;
    const struct stop *stop; /* may be NULL */
};

/* Fills in a result that `result_init` has prepared. Returns STATUS_UNSUPPORTED, STATUS_LIMIT or
 * STATUS_NUMERIC, with the reason and a way forward, when there is no exact answer. */
enum status markov_solve(const struct model *model, const struct metric_set *metrics,
                         const struct markov_options *options, struct result *result,
                         struct error *error) MUST_CHECK;

/* The number of states, or a close upper bound, found without building the chain. Infinite when
 * there are too many to count. */
enum status markov_size(const struct model *model, double *states, struct error *error) MUST_CHECK;

/* Lists the chain in which each failed unit keeps its module, however far the solver lumps. */
enum status markov_list(const struct model *model, const struct markov_options *options,
                        struct chain_listing *listing, struct error *error) MUST_CHECK;

#endif
