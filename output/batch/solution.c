/* The tables of `solve`: a row for each metric of one point, or for each point of a sweep. */
#include "output/batch/solution.h"

#include "output/batch/cells.h"
#include "output/batch/notes.h"

enum {
    COLUMNS_IN_A_TABLE = 6
};

static enum status show_point(const struct job *job, const struct batch_view *view,
                              struct table *table, struct error *error) {
    const enum solver solver = job_solver(job);
    table_column(table, ALIGN_LEFT, "metric");
    table_column(table, ALIGN_RIGHT, "%s", solver_names[solver]);
    if (solver == SOLVER_SIM) {
        table_column(table, ALIGN_LEFT, "%g %% interval", 100 * view->solver->run.confidence);
    }
    for (size_t i = 0; i < job->metrics.count && job->metrics.items[i].shown; i++) {
        table_cell(table, "%s%s", job->metrics.items[i].name, show_unit(&job->metrics.items[i]));
        show_value_cell(table, job, solver, i);
        if (solver == SOLVER_SIM) {
            show_interval_cell(table, job, i);
        }
    }
    return table_finish(table, view->to->format, view->to->stream, error);
}

static enum status show_columns(struct job_span span, const struct metric *metrics, size_t count,
                                const struct output *to, struct table *table, struct error *error) {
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
    return table_finish(table, to->format, to->stream, error);
}

/* The metrics are spread over several tables, and the distribution `p_down` starts a new one. */
static enum status show_sweep(struct job_span span, const struct batch_view *view,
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
                 (view->metrics_named || items[to].kind != METRIC_P_DOWN || items[to].count > 0));
        TRY(show_columns(span, items + from, to - from, view->to, table, error));
    }
    for (const struct job *job = span.jobs; job < span.jobs + span.count; job++) {
        const struct metric *own = job->metrics.items; /* without repairers, the default differs */
        if (model_lacks_repairers(&job->model) &&
            metric_set_find(widest, own->name) == widest->count) {
            return show_columns(span, own, 1, view->to, table, error);
        }
    }
    return STATUS_OK;
}

enum status show_solution(const struct batch_view *view, struct error *error) {
    const struct job_span span = {view->batch->jobs, view->batch->count};
    struct table table = {0};
    char heading[MESSAGE_SIZE];
    if (span.count == 1 && job_no_long_run(span.jobs)) {
        markup_note(view->to, "%s has no long run, and so no figures.", view->name);
        return STATUS_OK;
    }
    show_heading(view->name, span, heading, sizeof heading);
    table_title(&table, "%s", heading);
    TRY(span.count == 1 ? show_point(span.jobs, view, &table, error)
                        : show_sweep(span, view, &table, error));
    show_solver_notes(span, view->to);
    show_no_long_run(span, view->to);
    return STATUS_OK;
}
