/* The bottleneck analysis of `trivet bounds`. */
#include "output/views/bounds.h"
#include "report/sections/kinds.h"
#include "solve/bounds.h"

enum {
    TABLE_ROWS = 20,
    CHART_ROWS = 200,
};

static const struct part {
    const char *name;
    void (*show)(struct table *table, const struct chain_bounds *chain, enum format format);
} parts[] = {
    {"demands", show_bounds_demands},
    {"summary", show_bounds_summary},
    {"throughput", show_bounds_rows},
};

struct view {
    const struct part *part;
    const struct chain_bounds *chain;
};

static enum status fill(const void *context, enum format format, struct table *table,
                        struct error *error) {
    (void)error;
    const struct view *view = context;
    view->part->show(table, view->chain, format);
    return STATUS_OK;
}

static void add_bounds(struct chart *chart, const struct chain_bounds *chain, bool balanced) {
    for (int high = 0; high < 2; high++) {
        const char *name = balanced ? "balanced bounds" : "asymptotic bounds";
        chart_series(chart, balanced ? CHART_LINE : CHART_DASHES, !balanced, high ? NULL : name);
        for (const struct bounds_row *row = chain->rows; row < chain->rows + chain->row_count;
             row++) {
            const struct bounds_range range = balanced ? row->balanced : row->asymptotic;
            chart_point(chart, (double)row->population, high ? range.high : range.low);
        }
    }
}

static enum status draw(struct section *section, const struct chain_bounds *chain,
                        struct error *error) {
    struct chart chart = {section->title, "customers", .from_zero = true};
    chart.y_label = chart_text(&chart, "throughput of %s", chain->name);
    add_bounds(&chart, chain, false);
    if (!chain->unbalanced) {
        add_bounds(&chart, chain, true);
    }
    return section_chart(section, &chart, error);
}

/* The files of a second chain have its number in their names. An open chain lacks the last part. */
static enum status tabulate(struct section *section, const struct chain_bounds *chain, size_t index,
                            struct error *error) {
    const size_t count = COUNT_OF(parts) - chain->open;
    for (const struct part *part = parts; part < parts + count; part++) {
        char name[64];
        snprintf(name, sizeof name, "%s-%zu", part->name, index + 1);
        TRY(section_table(section, index > 0 ? name : part->name, fill, &(struct view){part, chain},
                          error));
    }
    return STATUS_OK;
}

static enum status analyse(struct section *section, struct bounds *coarse, struct bounds *fine,
                           struct error *error) {
    TRY(section_open(section, section->node, true, error));
    const struct model *model = &section->workload.batch.jobs->model;
    TRY(section_locate(section, section->node, bounds_find(model, TABLE_ROWS, coarse, error)));
    TRY(bounds_find(model, CHART_ROWS, fine, error));
    for (size_t i = 0; !section->dry_run && i < coarse->chain_count; i++) {
        TRY(coarse->chains[i].open ? STATUS_OK : draw(section, &fine->chains[i], error));
        TRY(tabulate(section, &coarse->chains[i], i, error));
    }
    return STATUS_OK;
}

static enum status run(struct section *section, struct error *error) {
    struct bounds coarse = {0};
    struct bounds fine = {0};
    const enum status status = analyse(section, &coarse, &fine, error);
    bounds_free(&coarse);
    bounds_free(&fine);
    return status;
}

static const char *const keys[] = {SECTION_KEYS, "model", "set", NULL};

const struct section_kind section_bounds = {"bounds", keys, run};
