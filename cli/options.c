#include "cli/options.h"

#include <math.h>

#include "cli/threads.h"

const struct flag flag_set = {
    "--set", "PATH=VALUE",
    .help = "override a key of the model; 1..13, 0..1:0.25 and a,b,c sweep, and [a,b] is one list"};
const struct flag flag_metrics = {
    "--metrics", "A,B", .help = "these metrics in place of the default set", .list = true};
const struct flag flag_format = {"--format", "FORMAT",
                                 .help = "table (default), json, csv, markdown or latex"};
const struct flag flag_verdict_format = {
    "--format", "FORMAT", .help = "table (default), json, csv, markdown, latex or junit"};
const struct flag flag_solver = {"--solver", "NAME",
                                 .help = "markov, mva or sim (default: the best that applies)"};
const struct flag flag_seed = {"--seed", "N", .help = "seed of the random streams (default 1)"};
const struct flag flag_threads = {
    "--threads", "N", .help = "threads to use (default: all cores); never changes a result"};
const struct flag flag_events = {"--events", "N", .help = "simulate exactly this many events"};
const struct flag flag_max_events = {"--max-events", "N",
                                     .help = "where a run to the tolerance gives up"};
const struct flag flag_tolerance = {
    "--tolerance", "X",
    .help = "relative half-width to which the main metrics are pinned (default 0.01)"};
const struct flag flag_confidence = {"--confidence", "X",
                                     .help = "level of the intervals shown (default 0.95)"};
const struct flag flag_alpha = {
    "--alpha", "X", .help = "chance that the whole run fails a correct result (default 0.001)"};
const struct flag flag_method = {
    "--method", "NAME", .help = "how to simulate: auto (default), events, rare or fixed-step"};
const struct flag flag_dt = {"--dt", "X", .help = "the step of --method fixed-step"};
const struct flag flag_intervals = {"--intervals", "NAME",
                                    .help = "replications (default) or regenerative"};
const struct flag flag_max_states = {"--max-states", "N",
                                     .help = "the largest Markov chain to build"};

static enum status read_format(const struct arguments *arguments, enum format *format,
                               struct error *error) {
    static const char *const plain[] = {"table", "json", "csv", "markdown", "latex", NULL};
    static const char *const judged[] = {"table", "json",  "csv", "markdown",
                                         "latex", "junit", NULL};
    int chosen = FORMAT_TABLE;
    TRY(arguments_choice(arguments, &flag_format, plain, &chosen, error));
    TRY(arguments_choice(arguments, &flag_verdict_format, judged, &chosen, error));
    *format = (enum format)chosen;
    return STATUS_OK;
}

static enum status read_method(const struct arguments *arguments, struct run_options *run,
                               struct error *error) {
    int method = METHOD_AUTO;
    int intervals = INTERVALS_REPLICATIONS;
    TRY(arguments_choice(arguments, &flag_method, run_method_names, &method, error));
    TRY(arguments_choice(arguments, &flag_intervals, run_interval_names, &intervals, error));
    TRY(arguments_number(arguments, &flag_dt, 0, INFINITY, &run->dt, error));
    run->method = (enum run_method)method;
    run->intervals = (enum run_intervals)intervals;
    if ((method == METHOD_FIXED_STEP) != (run->dt > 0)) {
        return FAIL(error, STATUS_BAD_INPUT, "--method fixed-step and --dt X go together");
    }
    return STATUS_OK;
}

static enum status read_solving(const struct arguments *arguments, struct solver_options *solver,
                                struct error *error) {
    struct run_options *run = &solver->run;
    uint64_t threads = (uint64_t)threads_available();
    uint64_t max_states = 0;
    TRY(arguments_count(arguments, &flag_seed, 0, UINT64_MAX, &run->seed, error));
    TRY(arguments_count(arguments, &flag_threads, 1, RUN_MOST_THREADS, &threads, error));
    TRY(arguments_count(arguments, &flag_events, 1, RUN_MOST_EVENTS, &run->events, error));
    TRY(arguments_count(arguments, &flag_max_events, 1, RUN_MOST_EVENTS, &run->max_events, error));
    TRY(arguments_count(arguments, &flag_max_states, 1, INT32_MAX, &max_states, error));
    TRY(arguments_number(arguments, &flag_tolerance, 0, 1, &run->tolerance, error));
    TRY(arguments_number(arguments, &flag_confidence, 0, 1, &run->confidence, error));
    TRY(arguments_number(arguments, &flag_alpha, 0, 1, &solver->alpha, error));
    run->threads = threads_possible((int)threads);
    solver->max_states = (size_t)max_states;
    return read_method(arguments, run, error);
}

enum status options_read(const struct arguments *arguments, struct options *options,
                         struct error *error) {
    *options = (struct options){
        .metrics = arguments_value(arguments, &flag_metrics),
        .solver = solver_defaults(),
    };
    TRY(read_format(arguments, &options->format, error));
    TRY(read_solving(arguments, &options->solver, error));
    const struct run_options *run = &options->solver.run;
    const bool simulates = run->method != METHOD_AUTO || run->intervals != INTERVALS_REPLICATIONS;
    int solver = simulates ? SOLVER_SIM : SOLVER_COUNT;
    TRY(arguments_choice(arguments, &flag_solver, solver_names, &solver, error));
    if (solver != SOLVER_COUNT) {
        options->wanted[solver] = true;
    }
    return STATUS_OK;
}
