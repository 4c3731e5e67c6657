/* One simulated path as charts. */
#ifndef OUTPUT_VIEWS_TRACE_CHART_H
#define OUTPUT_VIEWS_TRACE_CHART_H

#include "output/chart/chart.h"
#include "output/views/trace.h"

/* Fills two zeroed charts: the path, and the running estimates with their exact values. */
enum status trace_charts(const struct trace *trace, struct chart *charts,
                         struct error *error) MUST_CHECK;

#endif
