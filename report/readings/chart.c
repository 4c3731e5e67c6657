/* A chart for each metric. The numeric setting with the most values runs across, and each
 * combination of the others is a curve in a colour of its own. */
#include "report/readings/chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "report/page.h"

enum {
    MOST_CHARTS = 6
};

struct spot {
    const struct reading *reading;
    size_t curve;
    double x;
};

struct plot {
    const char *across;
    struct text_set curves; /* their names */
    size_t count;
    struct spot *spots; /* by curve, from left to right */
};

static int compare_spots(const void *left, const void *right) {
    const struct spot *a = left;
    const struct spot *b = right;
    return a->curve != b->curve ? (a->curve > b->curve) - (a->curve < b->curve)
                                : (a->x > b->x) - (a->x < b->x);
}

/* Fills the spots with a setting's values, and counts the different ones: 0 if any is no number. */
static size_t spread(const struct readings *readings, const char *path, struct spot *spots) {
    for (size_t i = 0; i < readings->count; i++) {
        spots[i] = (struct spot){.reading = &readings->items[i]};
        if (number_parse(reading_setting(spots[i].reading, path), &spots[i].x) != NUMBER_OK) {
            return 0;
        }
    }
    qsort(spots, readings->count, sizeof *spots, compare_spots);
    size_t different = 1;
    for (size_t i = 1; i < readings->count; i++) {
        different += spots[i].x != spots[i - 1].x;
    }
    return different;
}

static const char *curve_name(const struct readings *readings, const struct reading *reading,
                              const char *across, struct arena *arena) {
    char name[MESSAGE_SIZE] = "";
    for (size_t i = 0; i < readings->paths.count; i++) {
        const char *path = readings->paths.items[i];
        if (path != across) {
            text_append(name, sizeof name, "%s%s %s", *name ? ", " : "",
                        path + (strncmp(path, "modules.", 8) == 0 ? 8 : 0),
                        reading_setting(reading, path));
        }
    }
    return arena_text(arena, name, strlen(name));
}

/* Leaves `across` NULL when there is nothing to draw, or more curves than colours. */
static enum status arrange(const struct readings *readings, struct plot *plot, struct arena *arena,
                           struct error *error) {
    plot->spots = arena_array(arena, readings->count, sizeof *plot->spots);
    if (!plot->spots) {
        return FAIL_MEMORY(error);
    }
    size_t most = 2;
    for (size_t i = 0; i < readings->paths.count; i++) {
        const size_t different = spread(readings, readings->paths.items[i], plot->spots);
        plot->across = different >= most ? readings->paths.items[i] : plot->across;
        most = different > most ? different : most;
    }
    plot->count = plot->across && spread(readings, plot->across, plot->spots) ? readings->count : 0;
    for (size_t i = 0; i < plot->count && plot->curves.count <= CHART_COLOURS; i++) {
        const char *name = curve_name(readings, plot->spots[i].reading, plot->across, arena);
        TRY(name ? text_set_add(&plot->curves, name, arena, &plot->spots[i].curve, error)
                 : FAIL_MEMORY(error));
    }
    if (plot->curves.count > CHART_COLOURS ||
        plot->curves.count * readings->metrics.count >= readings->count) {
        plot->across = NULL;
    }
    qsort(plot->spots, plot->count, sizeof *plot->spots, compare_spots);
    return STATUS_OK;
}

/* Its `y` is NaN when the reading has nothing in this style. */
static struct chart_point mark_of(const struct spot *spot, enum chart_style style) {
    const struct reading *reading = spot->reading;
    const struct value *simulated = &reading->simulated;
    const double scale = reading->share ? 100 : 1;
    if (style == CHART_DOTS && simulated->state == VALUE_KNOWN) {
        return (struct chart_point){spot->x, scale * simulated->value, scale * simulated->low,
                                    scale * simulated->high};
    }
    const struct finding *finding = reading->finding;
    const bool printed =
        finding && style == (finding->verdict == VERDICT_FAIL ? CHART_CROSSES : CHART_RINGS);
    const double y = scale * (style == CHART_LINE ? reading->exact
                              : printed           ? finding->reported
                                                  : NAN);
    return (struct chart_point){spot->x, y, y, y};
}

static void add_style(struct chart *chart, const struct plot *plot, const char *metric,
                      enum chart_style style, const char *name) {
    const bool several = plot->curves.count > 1;
    const int lone_colour = style == CHART_CROSSES ? 1 : style == CHART_RINGS ? CHART_GREY : 0;
    size_t curve = SIZE_MAX;
    for (const struct spot *spot = plot->spots; spot < plot->spots + plot->count; spot++) {
        const struct chart_point mark = mark_of(spot, style);
        if (strcmp(spot->reading->metric, metric) != 0 || isnan(mark.y)) {
            continue;
        }
        if (curve == SIZE_MAX) {
            chart_series(chart, style, several ? CHART_GREY : lone_colour, name);
        }
        if (curve != spot->curve) {
            curve = spot->curve;
            chart_series(chart, style, several ? (int)curve : lone_colour, NULL);
        }
        chart_add(chart, mark);
    }
}

static void draw(struct chart *chart, const struct plot *plot, const char *metric) {
    const struct spot *spot = plot->spots;
    while (strcmp(spot->reading->metric, metric) != 0) {
        spot++;
    }
    chart->x_label = plot->across;
    chart->y_label = chart_text(chart, "%s%s", metric, spot->reading->share ? " (%)" : "");
    size_t named = plot->curves.count > 1 ? SIZE_MAX : 0;
    for (; spot < plot->spots + plot->count; spot++) {
        if (spot->curve != named && strcmp(spot->reading->metric, metric) == 0) {
            named = spot->curve;
            chart_series(chart, CHART_LINE, (int)named, plot->curves.items[named]);
        }
    }
    add_style(chart, plot, metric, CHART_LINE, "exact");
    add_style(chart, plot, metric, CHART_DOTS, "simulated");
    add_style(chart, plot, metric, CHART_RINGS, "printed");
    add_style(chart, plot, metric, CHART_CROSSES, "printed, differs");
}

static bool has_figures(const struct readings *readings, const char *metric) {
    bool any = false;
    for (const struct reading *r = readings->items; r < readings->items + readings->count; r++) {
        any |= strcmp(r->metric, metric) == 0 &&
               (isfinite(r->exact) || r->simulated.state == VALUE_KNOWN || r->finding);
    }
    return any;
}

enum status readings_charts(struct section *section, const struct readings *readings,
                            struct error *error) {
    struct plot plot = {0};
    TRY(arrange(readings, &plot, &section->arena, error));
    for (size_t i = 0; plot.across && i < readings->metrics.count && i < MOST_CHARTS; i++) {
        if (has_figures(readings, readings->metrics.items[i])) {
            struct chart chart = {.title = section->title};
            draw(&chart, &plot, readings->metrics.items[i]);
            TRY(section_chart(section, &chart, error));
        }
    }
    return STATUS_OK;
}
