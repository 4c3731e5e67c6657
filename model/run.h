/* How a simulation is to be run. */
#ifndef MODEL_RUN_H
#define MODEL_RUN_H

#include <stdbool.h>
#include <stdint.h>

#include "base/stop.h"

enum run_method {
    METHOD_AUTO,   /* the fastest exact engine that takes the model, or else METHOD_RARE */
    METHOD_EVENTS, /* the general next-event engine */
    METHOD_FIXED_STEP,
    METHOD_RARE, /* importance sampling, for a fleet whose machines seldom stop */
};

enum run_intervals {
    INTERVALS_REPLICATIONS,
    INTERVALS_REGENERATIVE,
};

/* By the enums above, and ending with NULL. */
extern const char *const run_method_names[];
extern const char *const run_interval_names[];

/* What a result of METHOD_RARE gives as its method. */
#define RUN_RARE_METHOD "importance sampling"

/* The most that a user may ask for. */
#define RUN_MOST_EVENTS 1000000000000000U
#define RUN_MOST_THREADS 1024U

struct run_options {
    uint64_t seed;
    uint64_t events;     /* a fixed length, or 0 to run to the tolerance */
    uint64_t max_events; /* where a run to the tolerance gives up; 0 for the default */
    double tolerance;
    double confidence;
    int threads; /* at least 1; never changes a digit of the result */
    enum run_method method;
    bool plain; /* the caller wants the variance of an ordinary run, so never METHOD_RARE */
    double dt;
    enum run_intervals intervals;

    /* May be NULL. Called now and then, by one thread at a time, with the events so far and the
     * number that the run expects to need. */
    void (*progress)(void *context, uint64_t events, uint64_t planned);
    void *context;

    const struct stop *stop; /* may be NULL */
};

#endif
