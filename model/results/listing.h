/* What the solvers show of their work, beyond metrics: a chain, a simulated path, bounds. */
#ifndef MODEL_RESULTS_LISTING_H
#define MODEL_RESULTS_LISTING_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"

struct listed_state {
    const char *words;
    double probability;
};

struct listed_rate {
    size_t from, to;
    double rate;
};

struct chain_listing {
    size_t state_count;
    struct listed_state *states;
    size_t rate_count;
    struct listed_rate *rates; /* off the diagonal, by `from` and then `to`, each pair once */
    double residual;
    struct arena arena;
};

/* One event and the state after it. The texts last until the next event. */
struct trace_event {
    double time;
    const char *event;
    const char *machines;  /* in a network, the customers at each stage */
    const char *repairers; /* in a network, who is in service */
    const char *queue;
    size_t down;           /* fleets */
    const size_t *numbers; /* networks: by stage */
};

enum visit_outcome {
    VISIT_SERVED, /* also one that is still under way when the trace ends */
    VISIT_LOST,
    VISIT_ABANDONED,
    VISIT_PREEMPTED, /* it goes on in a later record with the same arrival */
};

/* One customer at one stage of a network, or one failed unit of a fleet, which has its machine for
 * a customer and its module for a stage. A time is NaN for what has not happened. */
struct trace_visit {
    uint64_t customer; /* from 1, in the order of coming */
    size_t stage;
    double arrival, start, end;
    double depart; /* later than `end` if it was blocked */
    enum visit_outcome outcome;
    size_t unit; /* among those of its module on its machine, from 1 */
};

struct trace_sink {
    bool words; /* false leaves the four texts empty, which is much faster */
    enum status (*take)(void *context, const struct trace_event *event, struct error *error);
    void *context;

    /* May be NULL. Takes each visit as it ends, and at last those that have not. */
    enum status (*take_visit)(void *context, const struct trace_visit *visit, struct error *error);
};

#endif
