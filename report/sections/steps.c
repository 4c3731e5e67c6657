/* Fixed-step simulation at several steps against event simulation: values, error and run time. */
#include <math.h>
#include <time.h>

#include "output/batch/cells.h"
#include "report/sections/kinds.h"
#include "solve/views.h"

enum {
    DEFAULT_EVENTS = 1000000
};

struct method {
    double dt; /* 0 for event simulation */
    struct value *values;
    double seconds;
    uint64_t events;
};

struct trial {
    const struct metric *metrics;
    size_t metric_count;
    const struct value *exact;
    size_t count;
    struct method methods[STUDY_MOST_ITEMS + 1];
};

static double processor_seconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* On one thread, so that the times can be compared. */
static enum status simulate(struct section *section, struct method *method, struct error *error) {
    struct job *job = section->workload.batch.jobs;
    struct result *result = &job->results[SOLVER_SIM];
    struct solver_options options = section->options;
    options.run.threads = 1;
    options.run.method = method->dt > 0 ? METHOD_FIXED_STEP : METHOD_EVENTS;
    options.run.dt = method->dt;
    options.run.events = options.run.events > 0 ? options.run.events : DEFAULT_EVENTS;
    result_free(result);
    const double start = processor_seconds();
    TRY(solver_run(SOLVER_SIM, &job->model, &job->metrics, &options, result, NULL, error));
    method->seconds = processor_seconds() - start;
    if (result->kind == RESULT_UNSUPPORTED) {
        return FAIL(error, STATUS_UNSUPPORTED, "%s", result->reason);
    }
    method->events = result->events;
    method->values =
        arena_copy(&section->arena, result->values, result->count, sizeof *result->values);
    return method->values ? STATUS_OK : FAIL_MEMORY(error);
}

static const char *name_of(const struct method *method, struct figure *name) {
    snprintf(name->text, sizeof name->text, "dt = %g", method->dt);
    return method->dt > 0 ? name->text : "events";
}

static double known(const struct value *value) {
    return value->state == VALUE_KNOWN ? value->value : NAN;
}

static void add_value(struct table *table, enum format format, const struct metric *metric,
                      const struct value *value) {
    if (format != FORMAT_CSV) {
        page_estimate_cell(table, value, metric_is_share(metric->kind));
        return;
    }
    table_number(table, format, known(value));
    table_number(table, format, value->state == VALUE_KNOWN ? value->low : NAN);
    table_number(table, format, value->state == VALUE_KNOWN ? value->high : NAN);
}

static enum status fill_values(const void *context, enum format format, struct table *table,
                               struct error *error) {
    static const char *const endings[] = {"", " low", " high"};
    (void)error;
    const struct trial *trial = context;
    const bool csv = format == FORMAT_CSV;
    struct figure name;
    table_column(table, ALIGN_LEFT, "metric");
    for (size_t m = 0; m < trial->count; m++) {
        for (size_t i = 0; i < (csv ? COUNT_OF(endings) : 1); i++) {
            table_column(table, ALIGN_RIGHT, "%s%s", name_of(&trial->methods[m], &name),
                         endings[i]);
        }
    }
    table_column(table, ALIGN_RIGHT, "exact");
    for (size_t i = 0; i < trial->metric_count; i++) {
        const struct metric *metric = &trial->metrics[i];
        table_cell(table, "%s%s", metric->name, csv ? "" : show_unit(metric));
        for (size_t m = 0; m < trial->count; m++) {
            add_value(table, format, metric, &trial->methods[m].values[i]);
        }
        const double exact = known(&trial->exact[i]);
        if (csv || isnan(exact)) {
            table_number(table, format, exact);
        } else {
            table_cell(table, "%s", show_figure(metric, exact, 6).text);
        }
    }
    return STATUS_OK;
}

static double relative_error(const struct trial *trial, size_t metric, double value) {
    return 100 * (value / known(&trial->exact[metric]) - 1);
}

static void add_cost(const struct trial *trial, const struct method *method, struct table *table) {
    size_t worst = 0;
    double largest = 0;
    for (size_t i = 0; i < trial->metric_count; i++) {
        const double miss = relative_error(trial, i, known(&method->values[i]));
        if (isfinite(miss) && fabs(miss) > fabs(largest)) {
            worst = i;
            largest = miss;
        }
    }
    const struct value *value = &method->values[worst];
    struct figure name;
    table_cell(table, "%s", name_of(method, &name));
    table_cell(table, "%.2f", largest);
    table_cell(table, "%s", trial->metrics[worst].name);
    table_cell(table, "%.1f", fabs(value->value - trial->exact[worst].value) / value->se);
    table_cell(table, "%llu", (unsigned long long)method->events);
    table_cell(table, "%s", table_figure(method->seconds, 2).text);
    table_cell(table, "%.1f", method->seconds / trial->methods[trial->count - 1].seconds);
}

static enum status fill_costs(const void *context, enum format format, struct table *table,
                              struct error *error) {
    static const char *const headers[] = {
        "method", "largest error (%)", "in",           "standard errors",
        "events", "seconds",           "relative time"};
    (void)format;
    (void)error;
    const struct trial *trial = context;
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        table_column(table, i == 0 || i == 2 ? ALIGN_LEFT : ALIGN_RIGHT, "%s", headers[i]);
    }
    for (size_t m = 0; m < trial->count; m++) {
        add_cost(trial, &trial->methods[m], table);
    }
    return STATUS_OK;
}

/* The error of each p_down.K that is among the metrics. */
static enum status draw(struct section *section, const struct trial *trial, struct error *error) {
    struct chart chart = {section->title, "machines down", .y_label = "error of p_down (%)"};
    struct figure name;
    bool any = false;
    for (size_t s = 0; s < 2 * trial->count; s++) {
        const struct method *method = &trial->methods[s / 2];
        chart_series(&chart, s % 2 ? CHART_DOTS : CHART_LINE,
                     method->dt > 0 ? (int)(s / 2) : CHART_GREY,
                     s % 2 ? NULL : name_of(method, &name));
        for (size_t i = 0; i < trial->metric_count; i++) {
            const struct value *value = &method->values[i];
            if (trial->metrics[i].kind == METRIC_P_DOWN) {
                any = true;
                chart_add(&chart, (struct chart_point){(double)trial->metrics[i].count,
                                                       relative_error(trial, i, known(value)),
                                                       relative_error(trial, i, value->low),
                                                       relative_error(trial, i, value->high)});
            }
        }
    }
    if (!any) {
        chart_free(&chart);
    }
    return any ? section_chart(section, &chart, error) : STATUS_OK;
}

static enum status compare(struct section *section, struct trial *trial, struct error *error) {
    struct job *job = section->workload.batch.jobs;
    struct result *exact = &job->results[SOLVER_MARKOV];
    TRY(view_exact(&job->model, &job->metrics, &section->options, exact, error));
    if (exact->kind != RESULT_EXACT) {
        return FAIL(error, STATUS_UNSUPPORTED, "no exact values to compare with: %s",
                    exact->reason);
    }
    trial->exact = exact->values;
    trial->metrics = job->metrics.items;
    while (trial->metric_count < job->metrics.count && trial->metrics[trial->metric_count].shown) {
        trial->metric_count++;
    }
    for (size_t m = 0; m < trial->count; m++) {
        TRY(simulate(section, &trial->methods[m], error));
    }
    return STATUS_OK;
}

static enum status run(struct section *section, struct error *error) {
    const struct node *list = NULL;
    struct trial trial = {0};
    TRY(section_open(section, section->node, true, error));
    TRY(section_list(section, section->node, "dt", &list, &trial.count));
    for (size_t i = 0; i < trial.count; i++) {
        TRY(field_number(section->reader, field_item(list, i), FIELD_POSITIVE,
                         &trial.methods[i].dt));
    }
    trial.count++;
    if (section->dry_run) {
        return STATUS_OK;
    }
    TRY(section_locate(section, section->node, compare(section, &trial, error)));
    TRY(draw(section, &trial, error));
    TRY(section_table(section, NULL, fill_values, &trial, error));
    TRY(section_table(section, "cost", fill_costs, &trial, error));
    markup_note(&section->study->page,
                "Intervals are at %g %%. Errors are relative to the exact value, and one of under "
                "three standard errors may be chance. Times are those of one core of the machine "
                "that made this page.",
                100 * section->options.run.confidence);
    return STATUS_OK;
}

static const char *const keys[] = {SECTION_KEYS, "model",  "set",        "metrics",
                                   "dt",         "events", "confidence", NULL};

const struct section_kind section_steps = {"fixed-step", keys, run};
