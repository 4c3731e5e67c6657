#include "output/batch/optimum.h"

#include <math.h>

#include "base/text.h"
#include "output/batch/cells.h"
#include "output/batch/json.h"
#include "output/batch/notes.h"

static const char *standing_name(const struct optimum *optimum, size_t job) {
    const struct standing *standing = &optimum->standings[job];
    if (standing->leads && optimum->outcome == OPTIMUM_FOUND) {
        return job == optimum->best ? "best" : "tied";
    }
    if (standing->feasibility != FEASIBLE) {
        return standing->feasibility == INFEASIBLE ? "infeasible" : "perhaps infeasible";
    }
    return standing->leads ? "perhaps best" : "";
}

static void list_leaders(const struct batch *batch, const struct optimum *optimum, char *text,
                         size_t size) {
    enum {
        MOST_LISTED = 6
    };
    size_t listed = 0;
    for (size_t i = 0; i < batch->count && listed < MOST_LISTED; i++) {
        if (optimum->standings[i].leads) {
            char where[MESSAGE_SIZE];
            show_place((struct job_span){batch->jobs, batch->count}, &batch->jobs[i], where,
                       sizeof where);
            text_append(text, size, "%s%s", listed++ ? "; " : "", where[0] ? where : "the model");
        }
    }
    if (optimum->leaders > listed) {
        text_append(text, size, "; and %zu more", optimum->leaders - listed);
    }
}

static void conclude(const struct batch *batch, const struct goal *goal,
                     const struct optimum *optimum, char *text, size_t size) {
    const struct job *best = &batch->jobs[optimum->best];
    switch (optimum->outcome) {
    case OPTIMUM_NONE_FEASIBLE:
        text_append(text, size, "No point is feasible: widen the sweep or relax a constraint.");
        return;
    case OPTIMUM_UNSEPARATED:
        text_append(text, size, "No winner: the results cannot separate the leaders (");
        list_leaders(batch, optimum, text, size);
        text_append(text, size, "). Simulate longer, with a smaller --tolerance or more --events.");
        return;
    case OPTIMUM_FOUND:
        break;
    }
    text_append(text, size, "%s", optimum->leaders > 1 ? "Best, in a tie: " : "Best: ");
    list_leaders(batch, optimum, text, size);
    if (!optimum_setting(&best->point, goal->quantity)) {
        const struct metric *metric =
            &best->metrics.items[metric_set_find(&best->metrics, goal->quantity)];
        text_append(text, size, ", with %s%s %s", metric->name, show_unit(metric),
                    show_figure(metric, optimum->standings[optimum->best].objective, 7).text);
    }
}

static enum status write_json(const struct batch *batch, const struct goal *goal,
                              const struct optimum *optimum, const char *conclusion, FILE *out,
                              struct error *error) {
    const bool found = optimum->outcome == OPTIMUM_FOUND;
    struct json_writer writer;
    json_t *document = json_begin(&writer);
    json_put(&writer, document, goal->maximize ? "maximize" : "minimize",
             json_text(goal->quantity));
    json_t *best = json_put(&writer, document, "best", found ? json_object() : json_null());
    if (found) {
        json_put(&writer, best, "params", json_params(&writer, &batch->jobs[optimum->best].point));
        json_put(&writer, best, "value", json_figure(optimum->standings[optimum->best].objective));
    } else {
        json_put(&writer, document, "reason", json_text(conclusion));
    }
    json_t *leaders = json_put(&writer, document, "leaders", json_array());
    json_t *points = json_put(&writer, document, "points", json_array());
    for (size_t i = 0; i < batch->count; i++) {
        const struct standing *standing = &optimum->standings[i];
        json_t *point = json_push(&writer, points, show_job_json(&writer, &batch->jobs[i], NULL));
        json_put(&writer, point, "objective", json_figure(standing->objective));
        json_put(&writer, point, "feasible",
                 standing->feasibility == FEASIBILITY_UNCERTAIN
                     ? json_null()
                     : json_boolean(standing->feasibility == FEASIBLE));
        if (standing->leads) {
            json_push(&writer, leaders, json_params(&writer, &batch->jobs[i].point));
        }
    }
    return json_finish(&writer, out, error);
}

static void add_value(struct table *table, const struct job *job, size_t index,
                      enum format format) {
    const struct value *value = &job->results[job_solver(job)].values[index];
    if (format == FORMAT_CSV) {
        const bool given = value->state == VALUE_KNOWN || value->state == VALUE_RARE;
        table_number(table, format, given ? value->value : NAN);
    } else {
        show_sweep_cell(table, job, &job->metrics.items[index]);
    }
}

static enum status write_table(const struct workload *workload, const struct goal *goal,
                               const struct optimum *optimum, const struct output *to,
                               struct error *error) {
    const struct job_span span = {workload->batch.jobs, workload->batch.count};
    const struct metric_set *metrics = &span.jobs[0].metrics;
    struct table table = {0};
    char heading[MESSAGE_SIZE];
    show_heading(workload->source.name, span, heading, sizeof heading);
    table_title(&table, "%s: %s %s", heading, goal->maximize ? "maximize" : "minimize",
                goal->quantity);
    show_setting_columns(&table, span);
    size_t shown = 0;
    for (; shown < metrics->count && metrics->items[shown].shown; shown++) {
        table_column(&table, ALIGN_RIGHT, "%s%s", metrics->items[shown].name,
                     to->format == FORMAT_CSV ? "" : show_unit(&metrics->items[shown]));
    }
    table_column(&table, ALIGN_LEFT, "solver");
    table_column(&table, ALIGN_LEFT, "standing");
    for (size_t j = 0; j < span.count; j++) {
        show_setting_cells(&table, span, &span.jobs[j]);
        for (size_t i = 0; i < shown; i++) {
            add_value(&table, &span.jobs[j], i, to->format);
        }
        table_cell(&table, "%s",
                   job_no_long_run(&span.jobs[j]) ? "" : solver_names[job_solver(&span.jobs[j])]);
        table_cell(&table, "%s", standing_name(optimum, j));
    }
    return table_finish(&table, to->format, to->stream, error);
}

enum status show_optimum(const struct workload *workload, const struct goal *goal,
                         const struct optimum *optimum, const struct output *to,
                         struct error *error) {
    const struct batch *batch = &workload->batch;
    char conclusion[4 * MESSAGE_SIZE] = "";
    conclude(batch, goal, optimum, conclusion, sizeof conclusion);
    switch (to->format) {
    case FORMAT_JSON:
        return write_json(batch, goal, optimum, conclusion, to->stream, error);
    case FORMAT_CSV:
    case FORMAT_JUNIT:
    CASES_OF_PROSE_FORMATS:
        break;
    }
    TRY(write_table(workload, goal, optimum, to, error));
    if (optimum->outcome == OPTIMUM_UNSEPARATED) {
        show_solver_notes((struct job_span){batch->jobs, batch->count}, to);
    }
    show_no_long_run((struct job_span){batch->jobs, batch->count}, to);
    markup_note(to, "%s", conclusion);
    return STATUS_OK;
}
