/* The tables of `solve`: a row for each metric of one point, or for each point of a sweep. */
#include "output/batch/batch.h"

enum {
    COLUMNS_IN_A_TABLE = 6
};

static enum status show_point(const struct job *job, const struct options *options, FILE *out,
                              struct table *table, struct error *error) {
    const enum solver solver = job_solver(job);
    table_column(table, ALIGN_LEFT, "metric");
    table_column(table, ALIGN_RIGHT, "%s", solver_names[solver]);
    if (solver == SOLVER_SIM) {
        table_column(table, ALIGN_LEFT, "%g %% interval", 100 * options->solver.run.confidence);
    }
    for (size_t i = 0; i < job->metrics.count && job->metrics.items[i].shown; i++) {
        table_cell(table, "%s%s", job->metrics.items[i].name, show_unit(&job->metrics.items[i]));
        show_value_cell(table, job, solver, i);
        if (solver == SOLVER_SIM) {
            show_interval_cell(table, job, i);
        }
    }
    return table_finish(table, options->format, out, error);
}

static enum status show_columns(struct job_span span, const struct metric *metrics, size_t count,
                                enum format format, FILE *out, struct table *table,
                                struct error *error) {
    show_setting_columns(table, span);
    for (size_t i = 0; i < count; i++) {
        table_column(table, ALIGN_RIGHT, "%s%s", metrics[i].name, show_unit(&metrics[i]));
    }
    for (const struct job *job = span.jobs; job < span.jobs + span.count; job++) {
        show_setting_cells(table, span, job);
        for (size_t i = 0; i < count; i++) {
            show_sweep_cell(table, job, &metrics[i]);
        }
    }
    return table_finish(table, format, out, error);
}

/* The metrics are spread over several tables, and the distribution `p_down` starts a new one. */
static enum status show_sweep(struct job_span span, const struct options *options, FILE *out,
                              struct table *table, struct error *error) {
    const struct metric_set *widest = &span.jobs[0].metrics;
    for (size_t i = 1; i < span.count; i++) {
        widest = span.jobs[i].metrics.count > widest->count ? &span.jobs[i].metrics : widest;
    }
    const struct metric *items = widest->items;
    for (size_t from = 0, to = 0; from < widest->count && items[from].shown; from = to) {
        do {
            to++;
        } while (to < widest->count && items[to].shown && to - from < COLUMNS_IN_A_TABLE &&
                 (options->metrics || items[to].kind != METRIC_P_DOWN || items[to].count > 0));
        TRY(show_columns(span, items + from, to - from, options->format, out, table, error));
    }
    return STATUS_OK;
}

enum status show_solution(const struct workload *workload, const struct options *options, FILE *out,
                          struct error *error) {
    const struct job_span span = {workload->batch.jobs, workload->batch.count};
    struct table table = {0};
    char heading[MESSAGE_SIZE];
    show_heading(workload->source.name, span, heading, sizeof heading);
    table_title(&table, "%s", heading);
    TRY(span.count == 1 ? show_point(span.jobs, options, out, &table, error)
                        : show_sweep(span, options, out, &table, error));
    show_solver_notes(span, options->format, out);
    return STATUS_OK;
}
