#include "output/audit/audit.h"

#include <math.h>

#include "base/text.h"
#include "cli/console.h"
#include "cli/run/simulator.h"
#include "cli/save.h"
#include "cli/workload.h"
#include "output/audit/chart.h"

enum {
    DEFAULT_TIMEOUT = 300,
    MOST_REPLICATIONS = 100000,
};

static const struct flag flag_run = {
    "--run", "COMMAND",
    .help = "audit what your simulator prints, filling in {seed} and keys like {machines}"};
static const struct flag flag_replications = {"--replications", "N",
                                              .help = "runs of the command (default 1)"};
static const struct flag flag_timeout = {"--timeout", "SECONDS",
                                         .help = "for each run of the command (default 300)"};
static const struct flag flag_column = {
    "--column", "HEADER=NAME",
    .help = "what one of your own headers means; nothing after the = leaves the column out"};
static const struct flag flag_unit = {
    "--time-unit", "NAME",
    .help = "the model's, for date stamps: milliseconds, seconds, minutes, hours or days"};
static const struct flag flag_demand = {
    "--tolerance", "X",
    .help = "inconclusive unless a relative error of X in any mean would have been detected"};
static const struct flag flag_plot = {"--plot", "FILE.svg",
                                      .help = "draw each time against its distribution"};

struct inquiry {
    const struct arguments *arguments;
    struct options options;
    struct audit_options judging;
    struct workload workload;
    struct model model;
    struct claim_list notes; /* only its notes and its arena are used */
    struct audit audit;
};

static enum status read_options(struct inquiry *inquiry, struct error *error) {
    const struct arguments *arguments = inquiry->arguments;
    struct audit_options *judging = &inquiry->judging;
    TRY(options_read(arguments, &inquiry->options, error));
    TRY(arguments_number(arguments, &flag_demand, 0, 1, &judging->tolerance, error));
    TRY(audit_read_unit(flag_unit.name, arguments_value(arguments, &flag_unit), judging, error));
    const char **mappings =
        arena_array(&inquiry->notes.arena, arguments->given_count, sizeof *mappings);
    if (!mappings) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < arguments->given_count; i++) {
        if (arguments->given[i].flag == &flag_column) {
            mappings[judging->mapping_count++] = arguments->given[i].value;
        }
    }
    judging->mappings = mappings;
    judging->alpha = inquiry->options.solver.alpha;
    return STATUS_OK;
}

/* A sweep that the model file asks for gives way to the one model that it describes. */
static enum status build_model(struct inquiry *inquiry, struct error *error) {
    struct workload *workload = &inquiry->workload;
    struct point point;
    TRY(source_read(inquiry->arguments->operands[0], &workload->source, error));
    TRY(workload_add_settings(inquiry->arguments, workload, error));
    if (sweep_size(&workload->sweep) > 1) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "a log is of one model, so --set cannot sweep here; give each key one value");
    }
    TRY(sweep_point(&workload->sweep, 0, &inquiry->notes.arena, &point, error));
    return source_build(&workload->source, &point, &inquiry->model, error);
}

static enum status run_simulator(void *context, struct log *log, struct error *error) {
    struct inquiry *inquiry = context;
    const struct arguments *arguments = inquiry->arguments;
    struct simulator simulator = {.command = arguments_value(arguments, &flag_run),
                                  .source = &inquiry->workload.source,
                                  .sweep = &inquiry->workload.sweep,
                                  .seed = inquiry->options.solver.run.seed,
                                  .parallel = (size_t)inquiry->options.solver.run.threads,
                                  .timeout = DEFAULT_TIMEOUT,
                                  .log = log};
    uint64_t replications = 1;
    TRY(arguments_count(arguments, &flag_replications, 1, MOST_REPLICATIONS, &replications, error));
    TRY(arguments_number(arguments, &flag_timeout, 0, INFINITY, &simulator.timeout, error));
    simulator.replications = replications;
    return simulator_run(&simulator, &inquiry->notes, error);
}

static enum status plot(struct inquiry *inquiry, const char *path, struct error *error) {
    const struct audit *audit = &inquiry->audit;
    struct chart *charts = arena_array(&inquiry->notes.arena, audit->key_count, sizeof *charts);
    size_t count = 0;
    if (!charts) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < audit->key_count; i++) {
        if (audit->keys[i].curve) {
            chart_audit_key(&charts[count++], &audit->keys[i]);
        }
    }
    const enum status status = save_charts(charts, count, path, error);
    for (size_t i = 0; i < count; i++) {
        chart_free(&charts[i]);
    }
    return status;
}

static enum status audit(struct inquiry *inquiry, struct error *error) {
    const struct arguments *arguments = inquiry->arguments;
    const char *command = arguments_value(arguments, &flag_run);
    const char *picture = arguments_value(arguments, &flag_plot);
    if ((arguments->operand_count == 2) == (command != NULL)) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "audit needs either a log after the model, or --run 'COMMAND'");
    }
    if (!command && (arguments_value(arguments, &flag_replications) ||
                     arguments_value(arguments, &flag_timeout))) {
        return FAIL(error, STATUS_BAD_INPUT, "--replications and --timeout need --run");
    }
    const char *origin = command ? command : arguments->operands[1];
    TRY(read_options(inquiry, error));
    TRY(build_model(inquiry, error));
    TRY(command ? audit_parts(&inquiry->model, run_simulator, inquiry, &inquiry->judging,
                              &inquiry->audit, error)
                : audit_file(&inquiry->model, origin, &inquiry->judging, &inquiry->audit, error));
    TRY(picture ? plot(inquiry, picture, error) : STATUS_OK);
    for (size_t i = 0; i < inquiry->notes.notes.count; i++) {
        console_message("%s", inquiry->notes.notes.lines[i]);
    }
    char title[MESSAGE_SIZE] = "";
    text_append(title, sizeof title, "%s against %s", origin, inquiry->workload.source.name);
    const struct output to = console_output(inquiry->options.format);
    return show_audit(&inquiry->audit, title, &to, error);
}

static enum status run(const struct arguments *arguments, enum verdict *outcome,
                       struct error *error) {
    struct inquiry inquiry = {.arguments = arguments};
    const enum status status = audit(&inquiry, error);
    *outcome = inquiry.audit.verdict;
    audit_free(&inquiry.audit);
    claims_free(&inquiry.notes);
    model_free(&inquiry.model);
    workload_free(&inquiry.workload);
    return status;
}

static const struct flag *const flags[] = {
    &flag_set,     &flag_column,  &flag_unit,   &flag_run,  &flag_replications,
    &flag_timeout, &flag_alpha,   &flag_demand, &flag_plot, &flag_verdict_format,
    &flag_seed,    &flag_threads, NULL};

const struct command command_audit = {
    .name = "audit",
    .usage = "MODEL [LOG]",
    .summary = "hold a simulator's event log to the model's definition",
    .details = "LOG is a table with a row a visit, in any order. Its columns are arrival, start\n"
               "and end; customer and stage for a network; machine, module and unit for a fleet;\n"
               "and perhaps outcome (served, lost, abandoned or preempted), depart and run.\n"
               "Ciw's records and simmer's per-resource arrivals are read as they are.\n",
    .examples = "trivet audit desks.yaml log.csv --plot times.svg\n"
                "trivet audit desks.yaml log.csv --column came=arrival --time-unit minutes\n"
                "trivet audit plant-a.yaml --run './sim {machines} {seed}' --replications 4\n",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 2,
    .run = run,
};
