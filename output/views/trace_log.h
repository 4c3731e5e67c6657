/* One simulated path as an event log. */
#ifndef OUTPUT_VIEWS_TRACE_LOG_H
#define OUTPUT_VIEWS_TRACE_LOG_H

#include "output/table.h"
#include "output/views/trace.h"

/* Adds columns and cells to an empty table. */
enum status trace_table(const struct trace *trace, enum format format, struct table *table,
                        struct error *error) MUST_CHECK;

/* CSV is written as the path unfolds, and so can have any length. */
enum status trace_write(const struct trace *trace, const char *heading, enum format format,
                        FILE *out, struct error *error) MUST_CHECK;

#endif
