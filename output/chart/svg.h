/* Charts as SVG. */
#ifndef OUTPUT_CHART_SVG_H
#define OUTPUT_CHART_SVG_H

#include "output/chart/chart.h"

/* One <svg> element with the charts above one another. It serves as a file, or inside a page. */
enum status chart_write(const struct chart *charts, size_t count, FILE *out,
                        struct error *error) MUST_CHECK;

#endif
