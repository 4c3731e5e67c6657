/* The range of an axis and its ticks at round numbers. */
#ifndef OUTPUT_CHART_AXIS_H
#define OUTPUT_CHART_AXIS_H

#include "output/chart/chart.h"

enum {
    AXIS_MOST_TICKS = 12
};

struct axis {
    bool logarithmic;
    double low, high; /* logarithms on a logarithmic axis */
    size_t tick_count;
    struct tick {
        double value;
        char label[32];
    } ticks[AXIS_MOST_TICKS];
};

void chart_axes(const struct chart *chart, struct axis *x, struct axis *y);

/* Where a value lies, from 0 at the low end to 1 at the high end. */
double axis_share(const struct axis *axis, double value);

/* The characters in the longest label. */
size_t axis_label_width(const struct axis *axis);

#endif
