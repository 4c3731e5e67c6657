/* A few metrics stand side by side, a row to a point. Otherwise, and always in CSV, each value has
 * a row. */
#include "report/readings/table.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "output/batch/cells.h"
#include "report/readings/readings.h"

enum {
    MOST_SIDE_BY_SIDE = 3,
    DIGITS = 6,
};

struct layout {
    const struct readings *readings;
    struct table *table;
    bool printed;
    bool has_z;
    bool all_exact;
    bool side_by_side;
};

static bool same_point(const struct reading *a, const struct reading *b) {
    return claims_compare_points(&a->point, &b->point) == 0;
}

static struct layout lay_out(const struct readings *readings, struct table *table) {
    const size_t metrics = readings->metrics.count;
    struct layout layout = {readings, table, .printed = readings->items->finding,
                            .all_exact = true};
    layout.side_by_side =
        metrics <= MOST_SIDE_BY_SIDE && readings->paths.count > 0 && readings->count % metrics == 0;
    for (size_t i = 0; i < readings->count; i++) {
        const struct reading *reading = &readings->items[i];
        layout.has_z |= reading->finding && isfinite(reading->finding->z);
        layout.all_exact &= !reading->finding || reading->finding->solver != SOLVER_SIM;
        layout.side_by_side &= strcmp(reading->metric, readings->metrics.items[i % metrics]) == 0 &&
                               same_point(reading, reading - i % metrics);
    }
    return layout;
}

static void add_setting_columns(const struct layout *layout) {
    const struct text_set *paths = &layout->readings->paths;
    for (size_t i = 0; i < paths->count; i++) {
        double number = 0;
        const char *value = reading_setting(layout->readings->items, paths->items[i]);
        table_column(layout->table,
                     number_parse(value, &number) == NUMBER_OK ? ALIGN_RIGHT : ALIGN_LEFT, "%s",
                     paths->items[i]);
    }
}

static void add_setting_cells(const struct layout *layout, const struct reading *reading) {
    const struct text_set *paths = &layout->readings->paths;
    for (size_t i = 0; i < paths->count; i++) {
        table_cell(layout->table, "%s", reading_setting(reading, paths->items[i]));
    }
}

static void add_csv_row(const struct layout *layout, const struct reading *reading) {
    const struct finding *finding = reading->finding;
    const struct value *simulated = &reading->simulated;
    const bool known = simulated->state == VALUE_KNOWN;
    struct table *table = layout->table;
    add_setting_cells(layout, reading);
    table_cell(table, "%s", reading->metric);
    table_number(table, FORMAT_CSV, reading->exact);
    table_number(table, FORMAT_CSV, simulated->state >= VALUE_RARE ? simulated->value : NAN);
    table_number(table, FORMAT_CSV, known ? simulated->low : NAN);
    table_number(table, FORMAT_CSV, known ? simulated->high : NAN);
    if (finding) {
        table_number(table, FORMAT_CSV, finding->reported);
        table_number(table, FORMAT_CSV, finding->expected);
        table_number(table, FORMAT_CSV, finding->se);
        table_number(table, FORMAT_CSV, finding->z);
        table_cell(table, "%s", verdict_name(finding->verdict));
    }
}

static void fill_csv(const struct layout *layout) {
    static const char *const headers[] = {"metric",  "exact",    "simulated", "low", "high",
                                          "printed", "expected", "se",        "z",   "verdict"};
    add_setting_columns(layout);
    for (size_t i = 0; i < (layout->printed ? COUNT_OF(headers) : 5); i++) {
        table_column(layout->table, ALIGN_LEFT, "%s", headers[i]);
    }
    for (size_t i = 0; i < layout->readings->count; i++) {
        add_csv_row(layout, &layout->readings->items[i]);
    }
}

/* `metric` goes into the first header, or is NULL. */
static void add_value_columns(const struct layout *layout, const struct reading *metric) {
    table_column(layout->table, ALIGN_RIGHT, "%s%s%s%s", layout->printed ? "printed" : "exact",
                 metric ? " " : "", metric ? metric->metric : "",
                 metric && metric->share ? " (%)" : "");
    table_column(layout->table, ALIGN_RIGHT, "%s",
                 !layout->printed    ? "simulated"
                 : layout->all_exact ? "exact"
                                     : "expected");
    if (layout->has_z) {
        table_column(layout->table, ALIGN_RIGHT, "z");
    }
}

static void add_figure(struct table *table, double value, int digits) {
    table_cell(table, "%s", isfinite(value) ? table_figure(value, digits).text : "-");
}

static void add_exact(struct table *table, const struct reading *reading, double value,
                      int digits) {
    if (strcmp(reading->metric, "availability") == 0 && 1 - value <= SHOW_LEAST_GAP) {
        table_cell(table, SHOW_MORE_NINES);
    } else if (reading->share) {
        add_figure(table, 100 * value, show_share_digits(value, digits));
    } else {
        add_figure(table, value, digits);
    }
}

/* A printed value keeps its digits, up to twelve, and the exact one has at least as many. */
static void add_printed_cells(const struct layout *layout, const struct reading *reading) {
    const double scale = reading->share ? 100 : 1;
    const struct finding *finding = reading->finding;
    const double printed = floor(log10(fabs(finding->reported) / finding->unit) + 1e-9) + 1;
    const int digits = finding->unit > 0 ? (int)fmax(1, fmin(printed, 12)) : DIGITS;
    add_figure(layout->table, scale * finding->reported, digits);
    add_exact(layout->table, reading, finding->expected, digits > DIGITS ? digits : DIGITS);
    if (layout->has_z && isfinite(finding->z)) {
        table_cell(layout->table, "%.1f", round(10 * finding->z) / 10 + 0.0);
    } else if (layout->has_z) {
        table_cell(layout->table, "-");
    }
}

static void add_value_cells(const struct layout *layout, const struct reading *reading) {
    if (reading->finding) {
        add_printed_cells(layout, reading);
    } else {
        add_exact(layout->table, reading, reading->exact, DIGITS + 1);
        page_estimate_cell(layout->table, &reading->simulated, reading->share);
    }
}

static const char *verdict_word(enum verdict verdict) {
    switch (verdict) {
    case VERDICT_PASS:
        return "consistent";
    case VERDICT_INCONCLUSIVE:
        return "inconclusive";
    case VERDICT_FAIL:
        return "differs";
    }
    UNREACHABLE();
}

static void add_verdict_cell(const struct layout *layout, const struct reading *row, size_t count) {
    enum verdict worst = VERDICT_PASS;
    for (size_t i = 0; i < count; i++) {
        worst = verdict_worse(worst, row[i].finding->verdict);
    }
    char names[MESSAGE_SIZE] = "";
    bool all = true;
    for (size_t i = 0; i < count; i++) {
        all &= row[i].finding->verdict == worst;
        if (row[i].finding->verdict == worst) {
            text_append(names, sizeof names, "%s%s", *names ? ", " : " in ", row[i].metric);
        }
    }
    table_cell(layout->table, "%s%s", verdict_word(worst), all ? "" : names);
}

static void fill(const struct layout *layout) {
    const struct readings *readings = layout->readings;
    const size_t width = layout->side_by_side ? readings->metrics.count : 1;
    add_setting_columns(layout);
    if (!layout->side_by_side) {
        table_column(layout->table, ALIGN_LEFT, "metric");
    }
    for (size_t i = 0; i < width; i++) {
        add_value_columns(layout, layout->side_by_side ? &readings->items[i] : NULL);
    }
    if (layout->printed) {
        table_column(layout->table, ALIGN_LEFT, "verdict");
    }
    for (const struct reading *row = readings->items; row < readings->items + readings->count;
         row += width) {
        add_setting_cells(layout, row);
        if (!layout->side_by_side) {
            table_cell(layout->table, "%s%s", row->metric, row->share ? " (%)" : "");
        }
        for (size_t i = 0; i < width; i++) {
            add_value_cells(layout, &row[i]);
        }
        if (layout->printed) {
            add_verdict_cell(layout, row, width);
        }
    }
}

enum status readings_table(const void *context, enum format format, struct table *table,
                           struct error *error) {
    (void)error;
    const struct layout layout = lay_out(context, table);
    (format == FORMAT_CSV ? fill_csv : fill)(&layout);
    return STATUS_OK;
}
