/* A chart that is written as SVG. Start from a zeroed one, then add each series and its points. */
#ifndef OUTPUT_CHART_CHART_H
#define OUTPUT_CHART_CHART_H

#include <stdbool.h>
#include <stdio.h>

#include "base/arena.h"

enum chart_style {
    CHART_LINE,
    CHART_DASHES,
    CHART_STEPS, /* each value holds until the next point */
    CHART_BARS,
    CHART_DOTS, /* with their intervals */
    CHART_RINGS,
    CHART_CROSSES,
};

enum {
    CHART_COLOURS = 6, /* higher numbers repeat them */
    CHART_GREY = -1,
};

struct chart_point {
    double x, y;
    double low, high; /* the interval around y; for a bar, its left and right ends */
};

struct chart_series {
    enum chart_style style;
    int colour;
    const char *name; /* NULL keeps it out of the legend; without points, it is only there */
    size_t count;
    struct chart_point *points;
};

struct chart {
    const char *title, *x_label, *y_label; /* see `chart_text`; each may be NULL */
    bool log_x;
    bool whole_x;   /* ticks at whole numbers, even where the points lie between them */
    bool from_zero; /* the vertical axis */
    size_t series_count;
    struct chart_series *series;
    bool out_of_memory; /* reported when the chart is written */
    struct arena arena;
};

/* A text that lasts as long as the chart. */
const char *chart_text(struct chart *chart, const char *format, ...) PRINTF_LIKE(2, 3);

void chart_series(struct chart *chart, enum chart_style style, int colour, const char *name);

/* These add to the last series. A point that is not finite is left out. */
void chart_point(struct chart *chart, double x, double y);
void chart_add(struct chart *chart, struct chart_point point);

void chart_free(struct chart *chart);

#endif
