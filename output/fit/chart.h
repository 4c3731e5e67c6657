/* A sample's fits as a chart. */
#ifndef OUTPUT_FIT_CHART_H
#define OUTPUT_FIT_CHART_H

#include "output/chart/chart.h"
#include "output/fit/fitting.h"

/* The histogram and the fitted densities. With `bins` 0, a number that suits the sample. */
void chart_fit(struct chart *chart, const struct fitting *fitting, size_t bins);

#endif
