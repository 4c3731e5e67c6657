#include "output/chart/axis.h"

#include <math.h>
#include <string.h>

struct extent {
    double low, high;
    bool whole; /* every value is a whole number */
};

static void extend(struct extent *extent, double value) {
    extent->low = fmin(extent->low, value);
    extent->high = fmax(extent->high, value);
    extent->whole &= value == floor(value);
}

/* An axis needs some length, also when the values are all alike or there are none. */
static struct extent opened(struct extent extent) {
    if (extent.low > extent.high) {
        return (struct extent){0, 1, true};
    }
    const double size = fmax(fabs(extent.low), fabs(extent.high));
    if (size < 1e-200) {
        extent.high = 1;
    } else if (extent.high - extent.low < 1e-9 * size) {
        extent.low -= size / 10;
        extent.high += size / 10;
    }
    return extent;
}

/* The smallest of 1, 2 or 5 times a power of ten that gives at most so many intervals. */
static double round_step(struct extent extent, double intervals) {
    const double least = (extent.high - extent.low) / intervals;
    const double unit = pow(10, floor(log10(least)));
    const double factor = least / unit * (1 - 1e-9);
    const double step = unit * (factor <= 1 ? 1 : factor <= 2 ? 2 : factor <= 5 ? 5 : 10);
    return extent.whole ? fmax(step, 1) : step;
}

/* 1e+06 becomes 1e6. */
static void trim_exponent(char *label) {
    char *exponent = strchr(label, 'e');
    if (exponent) {
        exponent += exponent[1] == '-' ? 2 : 1;
        const char *digits = exponent + strspn(exponent, "+0");
        memmove(exponent, digits, strlen(digits) + 1);
    }
}

/* With the digits that tell it from its neighbours. */
static struct tick tick_at(double value, double step) {
    struct tick tick = {.value = value + 0.0};
    const int decimals = (int)fmax(0, ceil(-log10(step) - 1e-9));
    if (value == 0) {
        strcpy(tick.label, "0");
    } else if (step < 1e6 && (decimals <= 5 || fabs(value) >= 0.01)) {
        snprintf(tick.label, sizeof tick.label, "%.*f", decimals, value);
    } else {
        const int digits = (int)(2 + log10(fabs(value) / step));
        snprintf(tick.label, sizeof tick.label, "%.*g", digits, value);
        trim_exponent(tick.label);
    }
    return tick;
}

static void place_ticks(struct axis *axis, double step) {
    const double first = ceil(axis->low / step - 1e-9);
    for (axis->tick_count = 0; axis->tick_count < AXIS_MOST_TICKS; axis->tick_count++) {
        const double place = (first + (double)axis->tick_count) * step;
        if (place > axis->high + 1e-9 * step) {
            break;
        }
        const double value = axis->logarithmic ? pow(10, place) : place;
        axis->ticks[axis->tick_count] = tick_at(value, axis->logarithmic ? value : step);
    }
}

static struct axis horizontal(struct extent extent, bool logarithmic, bool has_marks) {
    if (logarithmic && extent.low <= extent.high) {
        extent = (struct extent){log10(extent.low), log10(extent.high), true};
    }
    extent = opened(extent);
    if (logarithmic && extent.high - extent.low < 2) {
        extent = (struct extent){floor(extent.low), ceil(extent.high), true};
    }
    const double margin = has_marks ? (extent.high - extent.low) * 0.04 : 0;
    struct axis axis = {logarithmic, extent.low - margin, .high = extent.high + margin};
    for (int intervals = 9; intervals >= 3; intervals--) {
        place_ticks(&axis, round_step(extent, intervals));
        if (axis.tick_count * (axis_label_width(&axis) + 2) <= 48) { /* the labels do not touch */
            break;
        }
    }
    return axis;
}

static struct axis vertical(struct extent extent) {
    extent = opened(extent);
    const double margin = (extent.high - extent.low) * 0.05;
    const double low = extent.low >= 0 ? fmax(0, extent.low - margin) : extent.low - margin;
    struct axis axis = {.low = low, .high = extent.high + margin};
    place_ticks(&axis, round_step(extent, 7));
    return axis;
}

void chart_axes(const struct chart *chart, struct axis *x, struct axis *y) {
    struct extent across = {INFINITY, -INFINITY, true};
    struct extent up = across;
    bool has_marks = false;
    for (size_t i = 0; i < chart->series_count; i++) {
        const struct chart_series *series = &chart->series[i];
        has_marks |= series->style >= CHART_DOTS;
        for (size_t p = 0; p < series->count; p++) {
            const struct chart_point point = series->points[p];
            extend(series->style == CHART_BARS ? &across : &up, point.low);
            extend(series->style == CHART_BARS ? &across : &up, point.high);
            extend(&across, point.x);
            extend(&up, point.y);
        }
    }
    if (chart->from_zero) {
        extend(&up, 0);
    }
    across.whole |= chart->whole_x;
    *x = horizontal(across, chart->log_x, has_marks);
    *y = vertical(up);
}

double axis_share(const struct axis *axis, double value) {
    return ((axis->logarithmic ? log10(value) : value) - axis->low) / (axis->high - axis->low);
}

size_t axis_label_width(const struct axis *axis) {
    size_t widest = 0;
    for (size_t i = 0; i < axis->tick_count; i++) {
        const size_t width = strlen(axis->ticks[i].label);
        widest = width > widest ? width : widest;
    }
    return widest;
}
