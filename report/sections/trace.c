/* The charts of `trivet trace`, and the start of its log. */
#include <math.h>

#include "output/views/trace_chart.h"
#include "output/views/trace_log.h"
#include "report/sections/kinds.h"

enum {
    DEFAULT_ROWS = 10,
    PATH_EVENTS = 200,
};

static enum status fill(const void *context, enum format format, struct table *table,
                        struct error *error) {
    return trace_table(context, format, table, error);
}

static enum status draw(struct section *section, const struct trace *trace, struct error *error) {
    struct chart charts[TRACE_CHARTS] = {0};
    enum status status = section_locate(section, section->node, trace_charts(trace, charts, error));
    for (size_t i = 0; i < TRACE_CHARTS; i++) {
        status = status == STATUS_OK ? section_chart(section, &charts[i], error) : status;
        chart_free(&charts[i]);
    }
    return status;
}

static enum status run(struct section *section, struct error *error) {
    const struct reader *reader = section->reader;
    const struct node *node = section->node;
    const uint64_t events = section->options.run.events;
    struct trace trace = {.options = section->options,
                          .until = INFINITY,
                          .run_events = events > 0 ? events : TRACE_RUN_EVENTS};
    size_t rows = DEFAULT_ROWS;
    TRY(section_open(section, node, true, error));
    TRY(field_number(reader, node_find_any_case(node, "until"), FIELD_POSITIVE, &trace.until));
    TRY(field_text(reader, node_find_any_case(node, "label"), &trace.label));
    TRY(field_count(reader, node_find_any_case(node, "rows"), 1, TRACE_MOST_HELD, &rows));
    if (section->dry_run) {
        return STATUS_OK;
    }
    trace.model = &section->workload.batch.jobs->model;
    trace.options.run.events = isfinite(trace.until) ? 0 : PATH_EVENTS;
    TRY(draw(section, &trace, error));
    trace.options.run.events = rows;
    return section_table(section, NULL, fill, &trace, error);
}

static const char *const keys[] = {SECTION_KEYS, "model", "set",    "until",
                                   "label",      "rows",  "events", NULL};

const struct section_kind section_trace = {"trace", keys, run};
