#include "output/chart/chart.h"

#include <math.h>

#include "base/text.h"

const char *chart_text(struct chart *chart, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vprintf(&chart->arena, format, arguments);
    va_end(arguments);
    chart->out_of_memory |= !text;
    return text;
}

void chart_series(struct chart *chart, enum chart_style style, int colour, const char *name) {
    const char *kept = name ? chart_text(chart, "%s", name) : NULL;
    if (chart->out_of_memory) {
        return;
    }
    chart->series =
        arena_grow(&chart->arena, chart->series, chart->series_count, sizeof *chart->series);
    chart->out_of_memory = !chart->series;
    if (chart->series) {
        chart->series[chart->series_count++] = (struct chart_series){style, colour, .name = kept};
    }
}

void chart_add(struct chart *chart, struct chart_point point) {
    if (chart->out_of_memory || !isfinite(point.x + point.y + point.low + point.high) ||
        (chart->log_x && point.x <= 0)) {
        return;
    }
    struct chart_series *series = &chart->series[chart->series_count - 1];
    series->points = arena_grow(&chart->arena, series->points, series->count, sizeof point);
    chart->out_of_memory = !series->points;
    if (series->points) {
        series->points[series->count++] = point;
    }
}

void chart_point(struct chart *chart, double x, double y) {
    chart_add(chart, (struct chart_point){x, y, y, y});
}

void chart_free(struct chart *chart) {
    arena_free(&chart->arena);
    *chart = (struct chart){0};
}
