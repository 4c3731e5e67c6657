#include "output/batch/cells.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

enum {
    DIGITS = 6,
    MOST_DIGITS = 15, /* that a double keeps through a few operations */
};

static bool varies(struct job_span span, size_t setting) {
    for (size_t i = 1; i < span.count; i++) {
        if (strcmp(span.jobs[i].point.settings[setting].value,
                   span.jobs[0].point.settings[setting].value) != 0) {
            return true;
        }
    }
    return false;
}

void show_setting_columns(struct table *table, struct job_span span) {
    for (size_t i = 0; i < span.jobs[0].point.count; i++) {
        const struct setting *setting = &span.jobs[0].point.settings[i];
        const bool numeric = setting->value[0] >= '.' && setting->value[0] <= '9';
        if (varies(span, i)) {
            table_column(table, numeric ? ALIGN_RIGHT : ALIGN_LEFT, "%s", setting->path);
        }
    }
}

void show_setting_cells(struct table *table, struct job_span span, const struct job *job) {
    /* The columns were made in the same order, so their headers tell which settings vary. */
    for (size_t i = 0; i < span.jobs[0].point.count && !table->out_of_memory; i++) {
        const char *header = table->cells[table->cell_count % table->column_count];
        if (strcmp(header, job->point.settings[i].path) == 0) {
            table_cell(table, "%s", job->point.settings[i].value);
        }
    }
}

void show_heading(const char *name, struct job_span span, char *text, size_t size) {
    const char *separator = " with ";
    snprintf(text, size, "%s", name);
    for (size_t i = 0; i < span.jobs[0].point.count; i++) {
        const struct setting *setting = &span.jobs[0].point.settings[i];
        if (!varies(span, i)) {
            text_append(text, size, "%s%s=%s", separator, setting->path, setting->value);
            separator = " ";
        }
    }
}

void show_place(struct job_span span, const struct job *job, char *text, size_t size) {
    text[0] = '\0';
    for (size_t i = 0; i < job->point.count; i++) {
        const struct setting *setting = &job->point.settings[i];
        if (varies(span, i)) {
            text_append(text, size, "%s%s=%s", text[0] ? " " : "", setting->path, setting->value);
        }
    }
}

double show_scale(const struct metric *metric) {
    return metric_is_share(metric->kind) ? 100 : 1;
}

const char *show_unit(const struct metric *metric) {
    return metric_is_share(metric->kind) ? " (%)" : "";
}

/* A share near 1 shows its nines and half of `digits` more, so that they can be counted. */
int show_share_digits(double share, int digits) {
    const double nines = share < 1 ? floor(-log10(1 - share)) : 0;
    return nines < MOST_DIGITS - 1
               ? (int)fmin(MOST_DIGITS, fmax(digits, nines + ceil(digits / 2.0)))
               : digits;
}

struct figure show_figure(const struct metric *metric, double value, int digits) {
    return table_figure(show_scale(metric) * value,
                        metric_is_share(metric->kind) ? show_share_digits(value, digits) : digits);
}

static struct figure known_figure(const struct metric *metric, double value) {
    const bool beyond = metric->kind == METRIC_AVAILABILITY && 1 - value <= SHOW_LEAST_GAP;
    return beyond ? (struct figure){SHOW_MORE_NINES} : show_figure(metric, value, DIGITS);
}

void show_value_cell(struct table *table, const struct job *job, enum solver solver,
                     size_t metric) {
    const struct result *result = &job->results[solver];
    const struct value *value = &result->values[metric];
    const struct metric *shown = &job->metrics.items[metric];
    switch (value->state) {
    case VALUE_ABSENT:
        table_cell(table, "%s",
                   result->no_long_run                  ? "no long run"
                   : result->kind == RESULT_UNSUPPORTED ? "unsupported"
                                                        : "-");
        break;
    case VALUE_UNDEFINED:
        table_cell(table, "undefined");
        break;
    case VALUE_RARE:
        table_cell(table, "(%s)", show_figure(shown, value->value, 3).text);
        break;
    case VALUE_KNOWN:
        table_cell(table, "%s%s", result->kind == RESULT_APPROXIMATE ? "~" : "",
                   known_figure(shown, value->value).text);
        break;
    }
}

void show_interval_cell(struct table *table, const struct job *job, size_t metric) {
    const struct result *result = &job->results[SOLVER_SIM];
    const struct value *value = result->kind == RESULT_ESTIMATE ? &result->values[metric] : NULL;
    const struct metric *shown = &job->metrics.items[metric];
    if (value && value->state == VALUE_KNOWN) {
        table_cell(table, "%s to %s", known_figure(shown, value->low).text,
                   show_figure(shown, value->high, DIGITS).text);
    } else if (value && value->state == VALUE_RARE) {
        table_cell(table, "%s",
                   result->assumes_long_run         ? "may deadlock"
                   : result->fault == RUN_UNSETTLED ? "not settled"
                                                    : "too little data");
    } else {
        table_cell(table, "%s", "");
    }
}

void show_sweep_cell(struct table *table, const struct job *job, const struct metric *metric) {
    const enum solver solver = job_solver(job);
    const size_t index = metric_set_find(&job->metrics, metric->name);
    if (index == job->metrics.count) {
        table_cell(table, "%s", "");
        return;
    }
    const struct value *value = &job->results[solver].values[index];
    if (solver == SOLVER_SIM && value->state == VALUE_KNOWN) {
        const double half = fmax(value->high - value->value, value->value - value->low);
        table_cell(table, "%s ± %s", known_figure(metric, value->value).text,
                   table_figure(show_scale(metric) * half, 2).text);
    } else {
        show_value_cell(table, job, solver, index);
    }
}
