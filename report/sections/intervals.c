/* Printed confidence intervals against the exact values and our own regenerative intervals. */
#include <math.h>

#include "output/batch/cells.h"
#include "report/sections/kinds.h"
#include "solve/views.h"

struct interval {
    double low, high;
};

/* Its value is the sum of its metrics. Adding the ends of their intervals gives one that is at
 * least as wide as need be, since the standard error of a sum is at most the sum of theirs. */
struct comparison_case {
    const char *name;
    struct interval printed, ours;
    double exact;
    uint64_t cycles;
};

struct cases {
    size_t count;
    struct comparison_case items[STUDY_MOST_ITEMS];
};

static enum status read_case(struct section *section, const struct node *node,
                             struct comparison_case *item, struct error *error) {
    static const char *const keys[] = {"name", "model", "set", "metrics", "printed", NULL};
    const struct reader *reader = section->reader;
    const struct node *found = NULL;
    TRY(field_keys(reader, node, keys));
    TRY(field_require(reader, node, "name", &found));
    TRY(field_text(reader, found, &item->name));
    TRY(field_require(reader, node, "metrics", &found));
    TRY(field_require(reader, node, "printed", &found));
    TRY(field_number(reader, field_item(found, 0), FIELD_NOT_NEGATIVE, &item->printed.low));
    TRY(field_number(reader, field_item(found, 1), FIELD_NOT_NEGATIVE, &item->printed.high));
    if (found->count != 2 || item->printed.low > item->printed.high) {
        return FIELD_FAIL(reader, found, "expected an interval as [low, high]");
    }
    return section_open(section, node, true, error);
}

static enum status solve_case(struct section *section, const struct node *node,
                              struct comparison_case *item, struct error *error) {
    struct job *job = section->workload.batch.jobs;
    struct result *exact = &job->results[SOLVER_MARKOV];
    struct result *ours = &job->results[SOLVER_SIM];
    TRY(view_exact(&job->model, &job->metrics, &section->options, exact, error));
    TRY(section_locate(
        section, node,
        solver_run(SOLVER_SIM, &job->model, &job->metrics, &section->options, ours, NULL, error)));
    for (size_t i = 0; i < job->metrics.count && job->metrics.items[i].shown; i++) {
        const bool known = ours->values[i].state == VALUE_KNOWN;
        item->exact += exact->values[i].state == VALUE_KNOWN ? exact->values[i].value : NAN;
        item->ours.low += known ? ours->values[i].low : NAN;
        item->ours.high += known ? ours->values[i].high : NAN;
    }
    item->cycles = ours->cycles;
    section->study->lacks_long_run |= exact->no_long_run || ours->no_long_run;
    section->study->may_deadlock |= ours->assumes_long_run;
    if (isnan(item->ours.low) || isnan(item->exact)) {
        markup_note(&section->study->page, "No %s for %s: %s",
                    isnan(item->exact) ? "exact value" : "regenerative interval", item->name,
                    isnan(item->exact) ? exact->reason : ours->reason);
    }
    return STATUS_OK;
}

static bool misses(struct interval interval, double exact) {
    return exact < interval.low || exact > interval.high;
}

static void add_interval(struct table *table, enum format format, struct interval interval,
                         double exact) {
    if (format == FORMAT_CSV) {
        table_number(table, format, interval.low);
        table_number(table, format, interval.high);
    } else if (isfinite(interval.low)) {
        table_cell(table, "%.*g to %.*g", show_share_digits(interval.low, 5), interval.low,
                   show_share_digits(interval.high, 5), interval.high);
    } else {
        table_cell(table, "-");
    }
    table_cell(table, "%s",
               isnan(interval.low + exact) ? ""
               : misses(interval, exact)   ? "no"
                                           : "yes");
}

static void add_interval_columns(struct table *table, enum format format, const char *name) {
    if (format == FORMAT_CSV) {
        table_column(table, ALIGN_RIGHT, "%s.low", name);
        table_column(table, ALIGN_RIGHT, "%s.high", name);
        table_column(table, ALIGN_LEFT, "%s.covers", name);
    } else {
        table_column(table, ALIGN_RIGHT, "%s", name);
        table_column(table, ALIGN_LEFT, "covers");
    }
}

static enum status fill(const void *context, enum format format, struct table *table,
                        struct error *error) {
    (void)error;
    const struct cases *cases = context;
    table_column(table, ALIGN_RIGHT, "case");
    table_column(table, ALIGN_LEFT, "name");
    table_column(table, ALIGN_RIGHT, "exact");
    add_interval_columns(table, format, "printed");
    add_interval_columns(table, format, "regenerative");
    table_column(table, ALIGN_RIGHT, "cycles");
    for (size_t i = 0; i < cases->count; i++) {
        const struct comparison_case *item = &cases->items[i];
        table_cell(table, "%zu", i + 1);
        table_cell(table, "%s", item->name);
        if (format == FORMAT_CSV || isnan(item->exact)) {
            table_number(table, format, item->exact);
        } else {
            table_cell(table, "%s",
                       table_figure(item->exact, show_share_digits(item->exact, 6)).text);
        }
        add_interval(table, format, item->printed, item->exact);
        add_interval(table, format, item->ours, item->exact);
        table_cell(table, "%llu", (unsigned long long)item->cycles);
    }
    return STATUS_OK;
}

static void add_marks(struct chart *chart, const struct cases *cases, enum chart_style style) {
    for (size_t i = 0; i < cases->count; i++) {
        const struct comparison_case *item = &cases->items[i];
        const struct interval interval = style == CHART_DOTS ? item->ours : item->printed;
        const double low = 100 * interval.low / item->exact;
        const double high = 100 * interval.high / item->exact;
        if (style == CHART_DOTS || (style == CHART_CROSSES) == misses(interval, item->exact)) {
            const double x = (double)i + (style == CHART_DOTS ? 1.125 : 0.875);
            chart_add(chart, (struct chart_point){x, (low + high) / 2, low, high});
        }
    }
}

static enum status draw(struct section *section, const struct cases *cases, struct error *error) {
    struct chart chart = {section->title, "case", .y_label = "share of the exact value (%)",
                          .whole_x = true};
    chart_series(&chart, CHART_LINE, 0, "exact");
    chart_point(&chart, 0.75, 100);
    chart_point(&chart, (double)cases->count + 0.25, 100);
    chart_series(&chart, CHART_DOTS, 0, "regenerative");
    add_marks(&chart, cases, CHART_DOTS);
    chart_series(&chart, CHART_RINGS, CHART_GREY, "printed");
    add_marks(&chart, cases, CHART_RINGS);
    chart_series(&chart, CHART_CROSSES, 1, "printed, misses");
    add_marks(&chart, cases, CHART_CROSSES);
    return section_chart(section, &chart, error);
}

static enum status run(struct section *section, struct error *error) {
    const struct node *list = NULL;
    struct cases cases = {0};
    section->options.run.intervals = INTERVALS_REGENERATIVE;
    TRY(section_list(section, section->node, "cases", &list, &cases.count));
    for (size_t i = 0; i < cases.count; i++) {
        const struct node *node = field_item(list, i);
        TRY(read_case(section, node, &cases.items[i], error));
        TRY(section->dry_run ? STATUS_OK : solve_case(section, node, &cases.items[i], error));
    }
    if (section->dry_run) {
        return STATUS_OK;
    }
    TRY(draw(section, &cases, error));
    TRY(section_table(section, NULL, fill, &cases, error));
    markup_note(&section->study->page,
                "The regenerative intervals are at %g %%, so a correct one may miss too. For a sum "
                "of metrics, the ends of their intervals are added.",
                100 * section->options.run.confidence);
    return STATUS_OK;
}

static const char *const keys[] = {SECTION_KEYS, "cases",      "events",
                                   "tolerance",  "confidence", NULL};

const struct section_kind section_intervals = {"intervals", keys, run};
