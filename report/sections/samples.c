/* Samples, each fitted by least squares and by likelihood. */
#include <string.h>

#include "fit/family_line.h"
#include "fit/sample/read.h"
#include "output/fit/chart.h"
#include "output/fit/fit.h"
#include "report/sections/kinds.h"

struct row {
    const char *name;
    size_t count;
    struct least_squares squares;
    struct rate_interval rate;
    struct goodness goodness; /* of the exponential distribution */
    struct family_line best;
};

struct rows {
    size_t count;
    struct row items[STUDY_MOST_ITEMS];
};

static enum status read_sample(struct section *section, const struct node *node,
                               struct fitting *fitting, size_t *bins, struct error *error) {
    static const char *const keys[] = {"file", "name", "column", "bins", NULL};
    const struct reader *reader = section->reader;
    const char *path = NULL;
    const char *column = NULL;
    TRY(field_keys(reader, node, keys));
    TRY(section_path(section, node, "file", &path));
    fitting->name = basename(path);
    TRY(field_text(reader, node_find_any_case(node, "name"), &fitting->name));
    TRY(field_text(reader, node_find_any_case(node, "column"), &column));
    TRY(section_locate(section, node, sample_read(path, column, &fitting->sample, error)));
    *bins = histogram_default_bins(&fitting->sample);
    return field_count(reader, node_find_any_case(node, "bins"), 2, HISTOGRAM_MOST_BINS, bins);
}

static enum status fit_sample(struct section *section, const struct node *node,
                              struct fitting *fitting, struct row *row, struct error *error) {
    const struct run_options *run = &section->options.run;
    const struct sample *sample = &fitting->sample;
    size_t bins = 0;
    TRY(read_sample(section, node, fitting, &bins, error));
    if (section->dry_run) {
        return STATUS_OK;
    }
    TRY(fit_rank(sample, &fitting->ranking, error));
    TRY(fit_test(sample, run->seed, run->threads, &fitting->ranking, error));
    fitting->squares = histogram_search(sample, bins, CRITERION_DENSITY);
    *row = (struct row){fitting->name,
                        sample->count,
                        fitting->squares,
                        fit_rate(sample, run->confidence),
                        fit_candidate(&fitting->ranking, DIST_EXPONENTIAL)->goodness,
                        family_line(&fitting->ranking.candidates[0].dist)};
    struct chart chart;
    chart_fit(&chart, fitting, bins);
    TRY(section_chart(section, &chart, error));
    show_fit_cautions(fitting, &section->study->page);
    return STATUS_OK;
}

static void add_figure(struct table *table, enum format format, double value, int digits) {
    if (format == FORMAT_CSV) {
        table_number(table, format, value);
    } else {
        table_cell(table, "%s", table_figure(value, digits).text);
    }
}

static enum status fill(const void *context, enum format format, struct table *table,
                        struct error *error) {
    static const char *const headers[] = {
        "times", "bins", "least-squares rate", "criterion", "likelihood rate", "low", "high",
        "AD A²", "p"};
    (void)error;
    const struct rows *rows = context;
    table_column(table, ALIGN_LEFT, "sample");
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        table_column(table, ALIGN_RIGHT, "%s", headers[i]);
    }
    for (const struct row *row = rows->items; row < rows->items + rows->count; row++) {
        table_cell(table, "%s", row->name);
        table_cell(table, "%zu", row->count);
        table_cell(table, "%zu", row->squares.histogram.bins);
        add_figure(table, format, row->squares.rate, 5);
        add_figure(table, format, row->squares.sum, 5);
        table_number(table, format, row->rate.rate);
        table_number(table, format, row->rate.low);
        table_number(table, format, row->rate.high);
        add_figure(table, format, row->goodness.ad, 4);
        add_figure(table, format, row->goodness.ad_p, 2);
    }
    return STATUS_OK;
}

static enum status fill_best(const void *context, enum format format, struct table *table,
                             struct error *error) {
    (void)format;
    (void)error;
    const struct rows *rows = context;
    table_column(table, ALIGN_LEFT, "sample");
    table_column(table, ALIGN_LEFT, "best of seven families");
    for (const struct row *row = rows->items; row < rows->items + rows->count; row++) {
        table_cell(table, "%s", row->name);
        table_cell(table, "%s", row->best.text);
    }
    return STATUS_OK;
}

static enum status run(struct section *section, struct error *error) {
    const struct node *list = NULL;
    struct rows rows = {0};
    TRY(section_list(section, section->node, "samples", &list, &rows.count));
    for (size_t i = 0; i < rows.count; i++) {
        struct fitting fitting = {0};
        const enum status status =
            fit_sample(section, field_item(list, i), &fitting, &rows.items[i], error);
        sample_free(&fitting.sample);
        TRY(status);
    }
    if (section->dry_run) {
        return STATUS_OK;
    }
    TRY(section_table(section, NULL, fill, &rows, error));
    markup_note(
        &section->study->page,
        "These figures are for the exponential distribution. Low and high bound the exact %g %% "
        "interval of its rate, and p belongs to the Anderson-Darling test.",
        100 * section->options.run.confidence);
    return section_table(section, "laws", fill_best, &rows, error);
}

static const char *const keys[] = {SECTION_KEYS, "samples", "confidence", NULL};

const struct section_kind section_samples = {"samples", keys, run};
