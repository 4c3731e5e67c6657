#include "cli/console.h"
#include "cli/workload.h"

/* What keeps a job from being a whole answer, or NULL. A run of fixed length is whole as it is. */
static const char *shortcoming(const struct job *job, const struct options *options) {
    const struct result *result = &job->results[job_solver(job)];
    if (result->kind == RESULT_UNSUPPORTED ||
        (result->kind == RESULT_ESTIMATE && !result->pinned && options->solver.run.events == 0)) {
        return result->reason;
    }
    return options->metrics && solver_missing(&job->metrics, result) > 0
               ? "it cannot give every metric that was asked for"
               : NULL;
}

static enum verdict report_shortcomings(const struct batch *batch, const struct options *options) {
    for (const struct job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        const char *reason = shortcoming(job, options);
        if (reason) {
            char where[MESSAGE_SIZE / 2];
            point_describe(&job->point, where, sizeof where);
            if (job_no_long_run(job)) {
                console_message("no long run%s%s: %s", where[0] ? " at " : "", where, reason);
            } else {
                console_message("no full answer from %s%s%s: %s", solver_names[job_solver(job)],
                                where[0] ? " at " : "", where, reason);
            }
            return VERDICT_INCONCLUSIVE;
        }
    }
    return VERDICT_PASS;
}

static enum status solve(const struct arguments *arguments, struct workload *workload,
                         enum verdict *outcome, struct error *error) {
    struct options options;
    TRY(options_read(arguments, &options, error));
    TRY(workload_open(arguments->operands[0], arguments, &options, workload, error));
    TRY(workload_solve(workload, &options, error));
    *outcome = report_shortcomings(&workload->batch, &options);
    return workload_show(workload, NULL, &options, error);
}

static enum status run(const struct arguments *arguments, enum verdict *outcome,
                       struct error *error) {
    return workload_run(solve, arguments, outcome, error);
}

static const struct flag *const flags[] = {&flag_set,    &flag_metrics, &flag_solver,
                                           &flag_format, SOLVING_FLAGS, NULL};

const struct command command_solve = {
    .name = "solve",
    .usage = "MODEL",
    .summary = "solve a model with one solver",
    .details = "Without --solver, it takes the first of exact MVA, the Markov chain and the\n"
               "simulator that gives every metric. A model with no long run, through overload or\n"
               "deadlock, gets no figures and exit status 3.\n",
    .examples = "trivet solve workshop.yaml --set repairers=1..5 --metrics profit,waiting_time\n"
                "trivet solve teller.yaml --set servers=1..3 --metrics waiting_time,p_wait\n"
                "trivet solve depot.yaml --solver sim --tolerance 0.02 --format json\n",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
