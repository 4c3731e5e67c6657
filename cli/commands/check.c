#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cli/console.h"
#include "cli/progress.h"
#include "cli/run/simulator.h"
#include "cli/workload.h"
#include "output/check/check.h"
#include "validate/check/jmt/jmva.h"
#include "validate/check/jmt/jsim.h"
#include "validate/check/read/results.h"

enum {
    DEFAULT_REPLICATIONS = 16,
    DEFAULT_TIMEOUT = 300,
};

static const struct flag flag_run = {
    "--run", "COMMAND",
    .help = "run your simulator, without a shell, filling in {seed} and keys like {machines}"};
static const struct flag flag_stdin = {
    "--stdin", "TEXT",
    .help = "the answers to its prompts, filled in likewise; \\n starts a new line"};
static const struct flag flag_timeout = {"--timeout", "SECONDS",
                                         .help = "for each run of the command (default 300)"};
static const struct flag flag_only = {
    "--metrics", "A,B", .help = "judge only these of the reported metrics", .list = true};
static const struct flag flag_column = {
    "--column", "HEADER=NAME",
    .help =
        "what one of your own headers or labels means; nothing after the = leaves the column out"};
static const struct flag flag_exact = {"--exact", NULL,
                                       .help = "the values were calculated, not simulated"};
static const struct flag flag_lengths[] = {
    {"--failures", "N", .help = "the length of each run, in failures"},
    {"--events", "N", .help = "or in failures and repairs, or services finished"},
    {"--customers", "N", .help = "or in arrivals from outside, each followed until it leaves"},
    {"--time", "T", .help = "or in the model's time"},
};
static const struct flag flag_warmup = {
    "--warmup", "N", .help = "what each run discarded first, in that unit; 0 if it had no warm-up"};
static const struct flag flag_replications = {
    "--replications", "N",
    .help = "runs of the command at each point (default 16), or those behind a file's intervals"};
static const struct flag flag_demand = {
    "--tolerance", "X",
    .help = "inconclusive unless a relative error of X would have been detected"};
static const struct flag flag_level = {"--confidence", "X",
                                       .help = "level of the reported intervals (default 0.95)"};
static const struct flag flag_budget = {
    "--max-events", "N", .help = "our own longest run at a point that has no exact value"};

struct inquiry {
    const struct arguments *arguments;
    struct options options;
    struct check_options judging;
    struct results_options reading;
    uint64_t replications;
    struct workload workload;
    struct claim_list claims;
    struct check check;
    struct error *error;
};

static enum status read_length(const struct arguments *arguments, struct results_options *reading,
                               struct error *error) {
    for (size_t i = 0; i < COUNT_OF(flag_lengths); i++) {
        const enum length_kind kind = (enum length_kind)(LENGTH_FAILURES + i);
        uint64_t count = 0;
        double time = 0;
        if (!arguments_value(arguments, &flag_lengths[i])) {
            continue;
        }
        if (reading->length.kind != LENGTH_NONE || reading->exact) {
            return FAIL(error, STATUS_BAD_INPUT,
                        "give only one of --failures, --events, --customers, --time and --exact");
        }
        TRY(kind == LENGTH_TIME
                ? arguments_number(arguments, &flag_lengths[i], 0, INFINITY, &time, error)
                : arguments_count(arguments, &flag_lengths[i], 1, INT64_MAX, &count, error));
        reading->length = (struct run_length){kind, time + (double)count};
    }
    return STATUS_OK;
}

static enum status read_warmup(const struct arguments *arguments, struct results_options *reading,
                               struct error *error) {
    const char *text = arguments_value(arguments, &flag_warmup);
    char *end = NULL;
    reading->has_warmup = text;
    reading->warmup = text ? strtod(text, &end) : 0;
    return !text || (end > text && !*end && reading->warmup >= 0 && isfinite(reading->warmup))
               ? STATUS_OK
               : FAIL(error, STATUS_BAD_INPUT, "--warmup: expected a number of 0 or more, not '%s'",
                      text);
}

static enum status read_mappings(struct inquiry *inquiry) {
    const struct arguments *arguments = inquiry->arguments;
    const char **mappings =
        arena_array(&inquiry->claims.arena, arguments->given_count, sizeof *mappings);
    if (!mappings) {
        return FAIL_MEMORY(inquiry->error);
    }
    for (const struct given *given = arguments->given;
         given < arguments->given + arguments->given_count; given++) {
        if (given->flag == &flag_column && !strchr(given->value, '=')) {
            return FAIL(inquiry->error, STATUS_BAD_INPUT,
                        "--column: expected HEADER=NAME, like 'D(%%)=availability', not '%s'",
                        given->value);
        }
        if (given->flag == &flag_column) {
            mappings[inquiry->reading.mapping_count++] = given->value;
        }
    }
    inquiry->reading.mappings = mappings;
    return STATUS_OK;
}

static enum status read_options(struct inquiry *inquiry) {
    const struct arguments *arguments = inquiry->arguments;
    struct error *error = inquiry->error;
    TRY(options_read(arguments, &inquiry->options, error));
    inquiry->judging.solver = inquiry->options.solver;
    struct run_options *run = &inquiry->judging.solver.run;
    TRY(arguments_number(arguments, &flag_demand, 0, 1, &inquiry->judging.tolerance, error));
    TRY(arguments_number(arguments, &flag_level, 0, 1, &run->confidence, error));
    TRY(arguments_count(arguments, &flag_budget, 1000, 1000000000000000, &run->max_events, error));
    TRY(arguments_count(arguments, &flag_replications, 1, CLAIMS_MAX, &inquiry->replications,
                        error));
    inquiry->reading.confidence = run->confidence;
    inquiry->reading.exact = arguments_value(arguments, &flag_exact);
    TRY(read_length(arguments, &inquiry->reading, error));
    TRY(read_warmup(arguments, &inquiry->reading, error));
    return read_mappings(inquiry);
}

/* A sweep that the model file asks for gives way to the file's rows. */
static enum status read_file(struct inquiry *inquiry, const char *path) {
    struct sweep sweep = inquiry->workload.sweep;
    if (inquiry->workload.source.what_if.count > 0) {
        sweep.axes++;
        sweep.axis_count--;
    }
    if (sweep_size(&sweep) > 1) {
        return FAIL(inquiry->error, STATUS_BAD_INPUT,
                    "the rows of %s choose the points, so --set cannot sweep here", path);
    }
    TRY(sweep_point(&sweep, 0, &inquiry->claims.arena, &inquiry->reading.shared, inquiry->error));
    inquiry->reading.df = inquiry->replications > 1 ? (double)inquiry->replications - 1 : 0;
    return results_read(path, &inquiry->workload.source, &inquiry->reading, &inquiry->claims,
                        inquiry->error);
}

static enum status run_simulator(struct inquiry *inquiry, const char *command) {
    const uint64_t usual = inquiry->reading.exact ? 1 : DEFAULT_REPLICATIONS;
    struct simulator simulator = {
        .command = command,
        .input = arguments_value(inquiry->arguments, &flag_stdin),
        .insists = inquiry->replications > 0,
        .source = &inquiry->workload.source,
        .sweep = &inquiry->workload.sweep,
        .reading = inquiry->reading,
        .seed = inquiry->options.solver.run.seed,
        .replications = inquiry->replications > 0 ? inquiry->replications : usual,
        .parallel = (size_t)inquiry->options.solver.run.threads,
        .timeout = DEFAULT_TIMEOUT,
    };
    TRY(arguments_number(inquiry->arguments, &flag_timeout, 0, INFINITY, &simulator.timeout,
                         inquiry->error));
    return simulator_run(&simulator, &inquiry->claims, inquiry->error);
}

static enum status judge(struct inquiry *inquiry) {
    const struct source *source = &inquiry->workload.source;
    struct progress progress = progress_start();
    struct check_options options = inquiry->judging;
    options.progress = progress_show;
    options.context = &progress;
    enum status status =
        check_claims(source, &inquiry->claims, &options, &inquiry->check, inquiry->error);
    if (status == STATUS_OK) {
        status =
            check_diagnose(source, &inquiry->claims, &options, &inquiry->check, inquiry->error);
    }
    progress_clear(&progress);
    return status;
}

static enum status gather(struct inquiry *inquiry, const char **origin) {
    const struct arguments *arguments = inquiry->arguments;
    const char *command = arguments_value(arguments, &flag_run);
    if ((arguments->operand_count == 2) == (command != NULL)) {
        return FAIL(inquiry->error, STATUS_BAD_INPUT,
                    "check needs either a results file after the model, or --run 'COMMAND'");
    }
    if (!command && arguments_value(arguments, &flag_stdin)) {
        return FAIL(inquiry->error, STATUS_BAD_INPUT,
                    "--stdin is the input of --run 'COMMAND'; to read results from a pipe, give - "
                    "as the file");
    }
    *origin = command ? command : arguments->operands[1];
    TRY(command ? run_simulator(inquiry, command) : read_file(inquiry, *origin));
    const char *metrics = arguments_value(arguments, &flag_only);
    return metrics ? claims_keep(&inquiry->claims, metrics, inquiry->error) : STATUS_OK;
}

static bool judges_stored_solutions(const struct inquiry *inquiry) {
    const struct source *source = &inquiry->workload.source;
    return (source->jmva || source->jsim) && inquiry->arguments->operand_count == 1 &&
           !arguments_value(inquiry->arguments, &flag_run);
}

static enum status judge_stored(struct inquiry *inquiry) {
    const struct workload *workload = &inquiry->workload;
    return workload->source.jmva
               ? check_jmva(&workload->source, &workload->sweep, &inquiry->check, inquiry->error)
               : check_jsim(&workload->source, &workload->sweep,
                            arguments_value(inquiry->arguments, &flag_only), &inquiry->judging,
                            &inquiry->check, inquiry->error);
}

static enum status check(struct inquiry *inquiry) {
    const char *origin = NULL;
    char title[MESSAGE_SIZE] = "";
    TRY(read_options(inquiry));
    TRY(workload_read(inquiry->arguments->operands[0], inquiry->arguments, &inquiry->workload,
                      inquiry->error));
    if (judges_stored_solutions(inquiry)) {
        TRY(judge_stored(inquiry));
        origin = "The stored solutions";
    } else {
        TRY(gather(inquiry, &origin));
        TRY(judge(inquiry));
    }
    text_append(title, sizeof title, "%s against %s", origin, inquiry->workload.source.name);
    const struct output to = console_output(inquiry->options.format);
    const struct check_view view = {title, &inquiry->check, &inquiry->claims.notes,
                                    inquiry->judging.solver.alpha, &to};
    return show_check(&view, inquiry->error);
}

/* A message has room for only a few open labels, so each gets a line of its own instead. */
static void list_open_labels(const struct notes *notes, struct error *error) {
    char *refusal = strstr(error->message, NO_CERTAIN_LABEL);
    if (refusal) {
        refusal[strlen(NO_CERTAIN_LABEL)] = '\0';
    }
    for (size_t i = 0; i < notes->label_count; i++) {
        char question[2 * MESSAGE_SIZE] = "";
        if (notes->labels[i].choices[0]) {
            label_note_ask(&notes->labels[i], question, sizeof question);
            console_message("%s", question);
        }
    }
}

static enum status run(const struct arguments *arguments, enum verdict *outcome,
                       struct error *error) {
    struct inquiry inquiry = {.arguments = arguments, .error = error};
    const enum status status = check(&inquiry);
    if (status == STATUS_BAD_INPUT) {
        list_open_labels(&inquiry.claims.notes, error);
    }
    *outcome = inquiry.check.verdict;
    check_free(&inquiry.check);
    claims_free(&inquiry.claims);
    workload_free(&inquiry.workload);
    return status;
}

static const struct flag *const flags[] = {&flag_set,
                                           &flag_run,
                                           &flag_stdin,
                                           &flag_timeout,
                                           &flag_only,
                                           &flag_column,
                                           &flag_exact,
                                           &flag_lengths[0],
                                           &flag_lengths[1],
                                           &flag_lengths[2],
                                           &flag_lengths[3],
                                           &flag_warmup,
                                           &flag_replications,
                                           &flag_level,
                                           &flag_demand,
                                           &flag_alpha,
                                           &flag_verdict_format,
                                           &flag_seed,
                                           &flag_threads,
                                           &flag_budget,
                                           &flag_max_states,
                                           NULL};

const struct command command_check = {
    .name = "check",
    .usage = "MODEL [RESULTS]",
    .summary = "judge someone else's numbers or simulator",
    .details =
        "RESULTS is a table with a row a run, or the JSON or CSV of an earlier solve. Its\n"
        "columns are keys of the model, metrics ((%) marks percent), METRIC.low and\n"
        "METRIC.high, METRIC.se or METRIC.sd, the run's length as failures, events,\n"
        "customers or time, and its warmup. Rows with the same point are replications.\n"
        "RESULTS may also be what a program printed (- reads a pipe), as with --run: labels\n"
        "like 'mean delay in queue' or Lq are known, and each is shown as it was read.\n"
        "A .jmva or .jsimg file on its own has the results that JMT stored in it judged.\n",
    .examples = "trivet check plant-a.yaml results.csv --failures 1e7\n"
                "trivet check plant-b.yaml table.md --exact --column 'D(%)=availability'\n"
                "trivet check plant-a.yaml --set machines=1..5 --run './sim {machines} {seed}'\n"
                "trivet check plant-a.yaml baseline.json --format junit\n",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 2,
    .run = run,
};
