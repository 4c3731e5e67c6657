/* The picture is small and its letters are large, so that it can be read on a telephone. It has its
 * own white ground, and so also on a dark page. */
#include "output/chart/svg.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "output/chart/axis.h"
#include "output/markup.h"

#define WIDTH 500.0
#define MARGIN 12.0
#define LINE 20.0   /* of text */
#define LETTER 8.5  /* a generous mean width */
#define PLOT 230.0  /* the height inside the axes */
#define SAMPLE 22.0 /* the width of a sign in the legend */

enum {
    MOST_LETTERS = 54
};

struct frame {
    struct axis x, y;
    double left, right, top, bottom;
    FILE *out;
};

/* Okabe and Ito's colours, which colour-blind readers can tell apart. */
static const char *colour_of(const struct chart_series *series) {
    static const char *const colours[CHART_COLOURS] = {"#0072b2", "#d55e00", "#009e73",
                                                       "#cc79a7", "#e69f00", "#56b4e9"};
    return series->colour < 0 ? "#444444" : colours[series->colour % CHART_COLOURS];
}

static double across(const struct frame *frame, double x) {
    return frame->left + axis_share(&frame->x, x) * (frame->right - frame->left);
}

static double up(const struct frame *frame, double y) {
    return frame->bottom - axis_share(&frame->y, y) * PLOT;
}

struct label {
    char text[4 * MOST_LETTERS + 4];
};

/* Cut between two characters, so that it fits on a line. */
static struct label shortened(const char *text) {
    struct label label = {""};
    size_t length = 0;
    while (text[length] && length + 8 < sizeof label.text &&
           markup_width(label.text) < MOST_LETTERS) {
        const size_t size = text_character_size(text + length);
        memcpy(label.text + length, text + length, size ? size : 1);
        length += size ? size : 1;
    }
    text_append(label.text, sizeof label.text, "%s", text[length] ? "…" : "");
    return label;
}

static void draw_text(double x, double y, const char *attributes, const char *text, FILE *out) {
    if (text) {
        fprintf(out, "<text x=\"%.1f\" y=\"%.1f\"%s>", x, y, attributes);
        markup_text(FORMAT_HTML, shortened(text).text, out);
        fputs("</text>\n", out);
    }
}

static void draw_axes(const struct frame *frame) {
    for (size_t i = 0; i < frame->y.tick_count; i++) {
        const double y = up(frame, frame->y.ticks[i].value);
        fprintf(frame->out, "<path d=\"M%.1f %.1fH%.1f\" stroke=\"#e3e3e3\"/>\n", frame->left, y,
                frame->right);
        draw_text(frame->left - 6, y + 5, " text-anchor=\"end\"", frame->y.ticks[i].label,
                  frame->out);
    }
    for (size_t i = 0; i < frame->x.tick_count; i++) {
        const char *label = frame->x.ticks[i].label;
        const double x = across(frame, frame->x.ticks[i].value);
        fprintf(frame->out, "<path d=\"M%.1f %.1fv5\" stroke=\"#777777\"/>\n", x, frame->bottom);
        draw_text(fmin(x, WIDTH - 4 - (double)strlen(label) * 5), frame->bottom + LINE,
                  " text-anchor=\"middle\"", label, frame->out);
    }
    fprintf(frame->out, "<path d=\"M%.1f %.1fV%.1fH%.1f\" fill=\"none\" stroke=\"#777777\"/>\n",
            frame->left, frame->top, frame->bottom, frame->right);
}

/* Each style has a shape of its own, so that colour is never the only difference. */
static void begin_series(const struct chart_series *series, FILE *out) {
    static const char *const looks[] = {
        [CHART_LINE] = "fill=\"none\" stroke-width=\"2\" stroke-linejoin=\"round\"",
        [CHART_DASHES] = "fill=\"none\" stroke-width=\"1.5\" stroke-dasharray=\"6 4\"",
        [CHART_STEPS] = "fill=\"none\" stroke-width=\"1.3\"",
        [CHART_BARS] = "fill=\"currentColor\" fill-opacity=\".16\" stroke-opacity=\".5\"",
        [CHART_DOTS] = "fill=\"currentColor\" stroke-width=\"1.2\"",
        [CHART_RINGS] = "fill=\"none\" stroke-width=\"1.4\"",
        [CHART_CROSSES] = "fill=\"none\" stroke-width=\"2\"",
    };
    fprintf(out, "<g color=\"%s\" stroke=\"currentColor\" %s>\n", colour_of(series),
            looks[series->style]);
}

/* `low` and `high` are the heights of an interval's ends. */
static void draw_mark(enum chart_style style, double x, double y, double low, double high,
                      FILE *out) {
    if (low - high > 5) {
        fprintf(out, "<path d=\"M%.1f %.1fh8m-4 0V%.1fm-4 0h8\" fill=\"none\"/>", x - 4, low, high);
    }
    if (style == CHART_CROSSES) {
        fprintf(out, "<path d=\"M%.1f %.1fl8 8m0 -8l-8 8\"/>\n", x - 4, y - 4);
    } else {
        fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%s\"/>\n", x, y,
                style == CHART_RINGS ? "6" : "2.4");
    }
}

static void draw_path(const struct frame *frame, const struct chart_series *series) {
    fputs("<path d=\"", frame->out);
    for (size_t i = 0; i < series->count; i++) {
        const bool step = i > 0 && series->style == CHART_STEPS;
        fprintf(frame->out, "%c%.1f%c%.1f",
                step ? 'H'
                : i  ? 'L'
                     : 'M',
                across(frame, series->points[i].x), step ? 'V' : ' ',
                up(frame, series->points[i].y));
    }
    fputs("\"/>\n", frame->out);
}

static void draw_point(const struct frame *frame, enum chart_style style,
                       struct chart_point point) {
    if (style == CHART_BARS) {
        fprintf(frame->out, "<path d=\"M%.1f %.1fV%.1fH%.1fV%.1f\"/>\n", across(frame, point.low),
                frame->bottom, up(frame, point.y), across(frame, point.high), frame->bottom);
    } else {
        draw_mark(style, across(frame, point.x), up(frame, point.y), up(frame, point.low),
                  up(frame, point.high), frame->out);
    }
}

static void draw_series(const struct frame *frame, const struct chart_series *series) {
    begin_series(series, frame->out);
    switch (series->style) {
    case CHART_LINE:
    case CHART_DASHES:
    case CHART_STEPS:
        draw_path(frame, series);
        break;
    case CHART_BARS:
    case CHART_DOTS:
    case CHART_RINGS:
    case CHART_CROSSES:
        for (size_t i = 0; i < series->count; i++) {
            draw_point(frame, series->style, series->points[i]);
        }
        break;
    }
    fputs("</g>\n", frame->out);
}

static void draw_legend_entry(const struct chart_series *series, double x, double y, FILE *out) {
    begin_series(series, out);
    switch (series->style) {
    case CHART_LINE:
    case CHART_DASHES:
    case CHART_STEPS:
        fprintf(out, "<path d=\"M%.1f %.1fh%.0f\"/>\n", x, y - 5, SAMPLE - 6);
        break;
    case CHART_BARS:
        fprintf(out, "<path d=\"M%.1f %.1fv-11h14v11z\"/>\n", x + 1, y);
        break;
    case CHART_DOTS:
        draw_mark(series->style, x + 8, y - 5, y + 2, y - 12, out);
        break;
    case CHART_RINGS:
    case CHART_CROSSES:
        draw_mark(series->style, x + 8, y - 5, y - 5, y - 5, out);
        break;
    }
    fputs("</g>\n", out);
    draw_text(x + SAMPLE, y, "", series->name, out);
}

/* Lays the entries out in rows below `y`, and returns where they end. `out` may be NULL. */
static double draw_legend(const struct chart *chart, double y, FILE *out) {
    double x = WIDTH;
    for (size_t i = 0; i < chart->series_count; i++) {
        const struct chart_series *series = &chart->series[i];
        if (!series->name) {
            continue;
        }
        const double width = SAMPLE + LETTER * (double)markup_width(series->name);
        if (x + width > WIDTH - MARGIN) {
            x = MARGIN;
            y += LINE;
        }
        if (out) {
            draw_legend_entry(series, x, y, out);
        }
        x += width + MARGIN + 4;
    }
    return y;
}

/* Returns where the chart ends. With `out` NULL it only measures. */
static double draw_chart(const struct chart *chart, double y, FILE *out) {
    const double heading = y + (chart->title ? LINE + 4 : 0);
    struct frame frame = {.top = heading + LINE + 16, .right = WIDTH - 2 * MARGIN, .out = out};
    frame.bottom = frame.top + PLOT;
    if (out) {
        chart_axes(chart, &frame.x, &frame.y);
        frame.left = MARGIN + 4 + 9.5 * (double)axis_label_width(&frame.y);
        draw_text(MARGIN, heading, " font-weight=\"bold\"", chart->title, out);
        draw_text(MARGIN, heading + LINE + 2, "", chart->y_label, out);
        draw_text((frame.left + frame.right) / 2, frame.bottom + 2 * LINE,
                  " text-anchor=\"middle\"", chart->x_label, out);
        draw_axes(&frame);
    }
    for (size_t i = 0; out && i < chart->series_count; i++) {
        if (chart->series[i].count > 0) {
            draw_series(&frame, &chart->series[i]);
        }
    }
    return draw_legend(chart, frame.bottom + 2 * LINE + 4, out) + MARGIN;
}

enum status chart_write(const struct chart *charts, size_t count, FILE *out, struct error *error) {
    double height = 0;
    for (size_t i = 0; i < count; i++) {
        if (charts[i].out_of_memory) {
            return FAIL_MEMORY(error);
        }
        height = draw_chart(&charts[i], height, NULL);
    }
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %.0f %.0f\" width=\"%.0f\" "
            "height=\"%.0f\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" "
            "font-size=\"15\" fill=\"#222222\">\n<title>",
            WIDTH, height, WIDTH, height);
    const char *title = charts->title ? charts->title : charts->y_label;
    markup_text(FORMAT_HTML, title ? title : "chart", out);
    fputs("</title>\n<rect width=\"100%\" height=\"100%\" rx=\"6\" fill=\"#ffffff\"/>\n", out);
    double y = 0;
    for (size_t i = 0; i < count; i++) {
        y = draw_chart(&charts[i], y, out);
    }
    fputs("</svg>\n", out);
    return STATUS_OK;
}
