/* Which simulated path to show, for the event log and the charts alike. */
#ifndef OUTPUT_VIEWS_TRACE_H
#define OUTPUT_VIEWS_TRACE_H

#include "solve/solver.h"

enum {
    TRACE_MOST_HELD = 100000, /* events of a log that is put together in memory */
    TRACE_CHARTS = 2,
    TRACE_RUN_EVENTS = 1000000, /* the default length of the running estimates */
};

struct trace {
    const struct model *model;
    struct solver_options options; /* the path ends after `run.events`, unless that is 0 */
    double until;                  /* or here */
    uint64_t run_events;           /* the running estimates follow the same path this far */
    const char *label;             /* what the number down stands for, or NULL */
};

#endif
