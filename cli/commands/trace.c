#include <math.h>

#include "cli/one_point.h"
#include "cli/save.h"
#include "output/views/trace_chart.h"
#include "output/views/trace_log.h"
#include "solve/visit_log.h"

enum {
    LOG_EVENTS = 50,
};

static const struct flag flag_log_events = {
    "--events", "N", .help = "stop after this many events (default 50, without --until)"};
static const struct flag flag_log_format = {
    "--format", "FORMAT",
    .help = "table (default), json, csv, markdown, latex, or visits for `trivet audit`"};
static const struct flag flag_until = {"--until", "T", .help = "stop at this model time",
                                       .alias = "--time"};
static const struct flag flag_plot = {
    "--plot", "FILE.svg", .help = "draw the path, and running estimates against exact values"};
static const struct flag flag_run_events = {
    "--run-events", "N", .help = "how far the plot's estimates follow the path (default 1e6)"};
static const struct flag flag_label = {"--label", "TEXT",
                                       .help = "what the plot calls the number down"};

/* By `enum format`, and last the log of visits. */
static const char *const formats[] = {"table", "json", "csv", "markdown", "latex", "visits", NULL};

static enum status read_lengths(const struct arguments *arguments, struct trace *trace,
                                struct error *error) {
    uint64_t *events = &trace->options.run.events;
    trace->until = INFINITY;
    TRY(arguments_number(arguments, &flag_until, 0, INFINITY, &trace->until, error));
    *events = isfinite(trace->until) ? 0 : LOG_EVENTS;
    TRY(arguments_count(arguments, &flag_log_events, 1, (uint64_t)1e15, events, error));
    trace->run_events = *events > TRACE_RUN_EVENTS ? *events : TRACE_RUN_EVENTS;
    return arguments_count(arguments, &flag_run_events, 100, (uint64_t)1e15, &trace->run_events,
                           error);
}

static enum status plot(const struct trace *trace, const char *path, struct error *error) {
    struct chart charts[TRACE_CHARTS] = {0};
    enum status status = trace_charts(trace, charts, error);
    if (status == STATUS_OK) {
        status = save_charts(charts, TRACE_CHARTS, path, error);
    }
    for (size_t i = 0; i < TRACE_CHARTS; i++) {
        chart_free(&charts[i]);
    }
    return status;
}

static enum status show_path(const struct arguments *arguments, struct workload *workload,
                             enum verdict *outcome, struct error *error) {
    struct options options;
    char heading[MESSAGE_SIZE];
    TRY(options_read(arguments, &options, error));
    struct trace trace = {.options = options.solver,
                          .label = arguments_value(arguments, &flag_label)};
    const char *path = arguments_value(arguments, &flag_plot);
    if (!path && (trace.label || arguments_value(arguments, &flag_run_events))) {
        return FAIL(error, STATUS_BAD_INPUT, "--label and --run-events need --plot");
    }
    int format = FORMAT_TABLE;
    TRY(arguments_choice(arguments, &flag_log_format, formats, &format, error));
    TRY(read_lengths(arguments, &trace, error));
    TRY(one_point_open(arguments, &options, workload, heading, error));
    trace.model = &workload->batch.jobs->model;
    TRY(path ? plot(&trace, path, error) : STATUS_OK);
    *outcome = VERDICT_PASS;
    return formats[format + 1]
               ? trace_write(&trace, heading, (enum format)format, stdout, error)
               : visit_log_write(trace.model, &trace.options.run, trace.until, stdout, error);
}

static enum status run(const struct arguments *arguments, enum verdict *outcome,
                       struct error *error) {
    return workload_run(show_path, arguments, outcome, error);
}

static const struct flag *const flags[] = {
    &flag_set,   &flag_log_events, &flag_until, &flag_plot,       &flag_run_events,
    &flag_label, &flag_log_format, &flag_seed,  &flag_max_states, &flag_threads,
    NULL};

const struct command command_trace = {
    .name = "trace",
    .usage = "MODEL",
    .summary = "show one simulated path, event by event",
    .details = "The path starts with every unit new, each population at its first stage, and open "
               "chains empty.\n",
    .examples = "trivet trace workshop.yaml --events 20\n"
                "trivet trace depot.yaml --until 5000 --format csv\n"
                "trivet trace welders.yaml --until 240 --plot line.svg --label 'on the line'\n",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
