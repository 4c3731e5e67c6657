/* What a solver gives back: one value for each metric of the set that it was asked for. */
#ifndef MODEL_RESULTS_RESULT_H
#define MODEL_RESULTS_RESULT_H

#include <stdint.h>

#include "model/metric.h"

enum result_kind {
    RESULT_UNSUPPORTED,
    RESULT_EXACT,
    RESULT_APPROXIMATE,
    RESULT_ESTIMATE,
};

enum value_state {
    VALUE_ABSENT,    /* this solver cannot give it; `note` says why */
    VALUE_UNDEFINED, /* it does not exist, like the time in a region that nobody leaves */
    VALUE_RARE,      /* a simulated value with too little behind it for an honest interval */
    VALUE_KNOWN,
};

struct value {
    enum value_state state;
    double value;
    const char *note; /* a string literal, or NULL */

    /* Estimates. A standard error of 0 means that the value is the same in every run. */
    double low, high; /* at the confidence level asked for */
    double se;
    double df;
    double skewness;        /* of the estimator */
    double hidden_skewness; /* of either sign, which a run of this length may fail to show */

    /* From the chain, on request: a run of length T estimates the value with variance
     * variance_rate / T. */
    bool has_variance_rate;
    double variance_rate;
};

/* Why none of a simulation's intervals can be trusted. */
enum run_fault {
    RUN_SOUND,
    RUN_TOO_SHORT, /* to have met the longest times, or spells of congestion */
    RUN_UNSETTLED, /* it still depends on its start */
};

struct result {
    enum result_kind kind;
    char method[128];          /* the case or algorithm that applied */
    char reason[MESSAGE_SIZE]; /* why it is unsupported, approximate or not pinned */
    enum run_fault fault;
    bool no_long_run;      /* unsupported, since the figures do not exist */
    bool assumes_long_run; /* it is not exact, and the model may have none */
    size_t count;
    struct value *values;

    /* The chain. */
    size_t states;
    double residual;

    /* The simulation. */
    uint64_t events;        /* measured */
    uint64_t warmup_events; /* discarded */
    double time;            /* model time measured, summed over replications */
    size_t replications;
    uint64_t cycles; /* with regenerative intervals */
    bool pinned;     /* every main metric has an honest interval within the tolerance */
};

/* An unsupported result with every value absent. */
enum status result_init(struct result *result, const struct metric_set *metrics,
                        struct error *error) MUST_CHECK;

void result_free(struct result *result);

const char *result_kind_name(enum result_kind kind);

#endif
