#include "output/views/bounds.h"
#include "cli/console.h"
#include "cli/workload.h"
#include "output/batch/cells.h"
#include "solve/bounds.h"

enum {
    DEFAULT_ROWS = 20,
    MOST_ROWS = 10000,
};

static const struct flag flag_rows = {"--rows", "N",
                                      .help = "bound each chain at about N populations (20)"};

struct analysis {
    struct workload workload;
    size_t count;
    struct bounds *points; /* by job */
};

static enum status write_chain(const char *heading, const struct chain_bounds *chain,
                               enum format format, struct error *error) {
    struct table table = {0};
    const struct output to = console_output(format);
    table_title(&table, "%s: demands for one %s %s", heading,
                chain->open ? "arrival in chain" : "visit to", chain->name);
    show_bounds_demands(&table, chain, format);
    TRY(table_finish(&table, format, stdout, error));
    show_bounds_summary(&table, chain, format);
    TRY(table_finish(&table, format, stdout, error));
    if (chain->caveat) {
        markup_note(&to, "%s", chain->caveat);
    }
    if (chain->open) {
        return STATUS_OK;
    }
    table_title(&table, "Throughput of %s, and the time of a cycle outside delays", chain->name);
    show_bounds_rows(&table, chain, format);
    TRY(table_finish(&table, format, stdout, error));
    if (chain->unbalanced) {
        markup_note(&to, "No balanced bounds (%s).", chain->unbalanced);
    }
    return STATUS_OK;
}

static enum status write_tables(const struct analysis *analysis, enum format format,
                                struct error *error) {
    for (size_t i = 0; i < analysis->count; i++) {
        char heading[MESSAGE_SIZE];
        show_heading(analysis->workload.source.name,
                     (struct job_span){&analysis->workload.batch.jobs[i], 1}, heading,
                     sizeof heading);
        for (size_t r = 0; r < analysis->points[i].chain_count; r++) {
            TRY(write_chain(heading, &analysis->points[i].chains[r], format, error));
        }
    }
    return STATUS_OK;
}

static enum status write_csv(const struct analysis *analysis, struct error *error) {
    const struct job *jobs = analysis->workload.batch.jobs;
    struct table table = {0};
    show_bounds_csv_header(&table, &jobs[0].point);
    for (size_t i = 0; i < analysis->count; i++) {
        for (size_t r = 0; r < analysis->points[i].chain_count; r++) {
            show_bounds_csv(&table, &jobs[i].point, &analysis->points[i].chains[r]);
        }
    }
    return table_finish(&table, FORMAT_CSV, stdout, error);
}

static enum status write_json(const struct analysis *analysis, struct error *error) {
    struct json_writer writer;
    json_t *document = json_begin(&writer);
    json_t *points = json_put(&writer, document, "points", json_array());
    for (size_t i = 0; i < analysis->count; i++) {
        json_t *point = json_push(&writer, points, json_object());
        json_put(&writer, point, "params",
                 json_params(&writer, &analysis->workload.batch.jobs[i].point));
        json_t *chains = json_put(&writer, point, "chains", json_array());
        for (size_t r = 0; r < analysis->points[i].chain_count; r++) {
            json_push(&writer, chains, show_bounds_json(&writer, &analysis->points[i].chains[r]));
        }
    }
    return json_finish(&writer, stdout, error);
}

static enum status analyse(const struct arguments *arguments, struct analysis *analysis,
                           struct error *error) {
    struct batch *batch = &analysis->workload.batch;
    struct options options;
    uint64_t rows = DEFAULT_ROWS;
    TRY(options_read(arguments, &options, error));
    TRY(arguments_count(arguments, &flag_rows, 1, MOST_ROWS, &rows, error));
    TRY(workload_open(arguments->operands[0], arguments, &options, &analysis->workload, error));
    analysis->points = arena_array(&batch->arena, batch->count, sizeof *analysis->points);
    if (!analysis->points) {
        return FAIL_MEMORY(error);
    }
    while (analysis->count < batch->count) {
        const size_t i = analysis->count++;
        TRY(bounds_find(&batch->jobs[i].model, rows, &analysis->points[i], error));
    }
    switch (options.format) {
    case FORMAT_JSON:
        return write_json(analysis, error);
    case FORMAT_CSV:
        return write_csv(analysis, error);
    case FORMAT_JUNIT:
    CASES_OF_PROSE_FORMATS:
        return write_tables(analysis, options.format, error);
    }
    UNREACHABLE();
}

static enum status run(const struct arguments *arguments, enum verdict *outcome,
                       struct error *error) {
    struct analysis analysis = {0};
    const enum status status = analyse(arguments, &analysis, error);
    for (size_t i = 0; i < analysis.count; i++) {
        bounds_free(&analysis.points[i]);
    }
    workload_free(&analysis.workload);
    *outcome = VERDICT_PASS;
    return status;
}

static const struct flag *const flags[] = {&flag_set,  &flag_rows,    &flag_format,
                                           &flag_seed, &flag_threads, NULL};

const struct command command_bounds = {
    .name = "bounds",
    .usage = "MODEL",
    .summary = "show the bottleneck, and bounds on the throughput",
    .details = "It takes a network, or a fleet without spares and pool. Each closed chain is\n"
               "bounded from one customer to twice its saturation point, the other chains as they\n"
               "are. An open chain gets its loads, and the arrival rate at which one reaches 1.\n",
    .examples = "trivet bounds depot-simple.yaml\n"
                "trivet bounds workshop.yaml --set repairers=1..3 --format csv\n",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
