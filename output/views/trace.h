/* One simulated path as an event log and as charts. */
#ifndef OUTPUT_VIEWS_TRACE_H
#define OUTPUT_VIEWS_TRACE_H

#include "output/chart/chart.h"
#include "output/table.h"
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

/* Adds columns and cells to an empty table. */
enum status trace_table(const struct trace *trace, enum format format, struct table *table,
                        struct error *error) MUST_CHECK;

/* CSV is written as the path unfolds, and so can have any length. */
enum status trace_write(const struct trace *trace, const char *heading, enum format format,
                        FILE *out, struct error *error) MUST_CHECK;

/* Fills two zeroed charts: the path, and the running estimates with their exact values. */
enum status trace_charts(const struct trace *trace, struct chart *charts,
                         struct error *error) MUST_CHECK;

#endif
