/* Readings as charts. */
#ifndef REPORT_READINGS_CHART_H
#define REPORT_READINGS_CHART_H

#include "report/readings/readings.h"
#include "report/section.h"

enum status readings_charts(struct section *section, const struct readings *readings,
                            struct error *error) MUST_CHECK;

#endif
