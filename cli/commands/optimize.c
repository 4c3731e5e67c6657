#include "base/number.h"
#include "cli/console.h"
#include "cli/workload.h"
#include "output/batch/optimum.h"

static const struct flag flag_maximize = {"--maximize", "NAME",
                                          .help = "the metric or swept parameter to make largest"};
static const struct flag flag_minimize = {"--minimize", "NAME",
                                          .help = "the metric or swept parameter to make smallest"};
static const struct flag flag_subject_to = {
    "--subject-to", "RULE",
    .help = "a constraint like 'utilization<=0.9' or 'availability>=95%'; may be repeated"};

static enum status read_goal(const struct arguments *arguments, struct arena *arena,
                             struct goal *goal, struct error *error) {
    struct constraint *constraints =
        arena_array(arena, arguments->given_count, sizeof *constraints);
    if (!constraints) {
        return FAIL_MEMORY(error);
    }
    size_t objectives = 0;
    *goal = (struct goal){.constraints = constraints};
    for (size_t i = 0; i < arguments->given_count; i++) {
        const struct given *given = &arguments->given[i];
        if (given->flag == &flag_subject_to) {
            TRY(constraint_parse(given->value, arena, &constraints[goal->constraint_count++],
                                 error));
        } else if (given->flag == &flag_maximize || given->flag == &flag_minimize) {
            goal->quantity = given->value;
            goal->maximize = given->flag == &flag_maximize;
            objectives++;
        }
    }
    return objectives == 1
               ? STATUS_OK
               : FAIL(error, STATUS_BAD_INPUT,
                      "optimize needs one objective: --maximize NAME or --minimize NAME");
}

/* The metrics that the goal mentions, and then those of --metrics. */
static enum status list_metrics(const struct goal *goal, struct workload *workload,
                                const char **list, struct error *error) {
    struct arena *arena = &workload->sweep.arena;
    struct point first;
    TRY(sweep_point(&workload->sweep, 0, arena, &first, error));
    for (size_t i = goal->constraint_count + 1; i-- > 0;) {
        const char *name = i == 0 ? goal->quantity : goal->constraints[i - 1].quantity;
        if (!optimum_setting(&first, name)) {
            *list = arena_printf(arena, "%s%s%s", name, *list ? "," : "", *list ? *list : "");
            TRY(*list ? STATUS_OK : FAIL_MEMORY(error));
        }
    }
    return *list ? STATUS_OK
                 : FAIL(error, STATUS_BAD_INPUT,
                        "neither the objective nor a constraint is a metric, so there is nothing "
                        "to solve; add one, such as --subject-to 'utilization<=0.9'");
}

static enum status check_quantity(const struct job *job, const char *name, struct error *error) {
    const struct setting *setting = optimum_setting(&job->point, name);
    double number = 0;
    if (setting) {
        return number_parse(setting->value, &number) == NUMBER_OK
                   ? STATUS_OK
                   : FAIL(error, STATUS_BAD_INPUT, "%s=%s is not a number to compare", name,
                          setting->value);
    }
    return metric_set_find(&job->metrics, name) < job->metrics.count
               ? STATUS_OK
               : FAIL(error, STATUS_BAD_INPUT, "expected one metric or swept parameter, found '%s'",
                      name);
}

/* A share that is held to a bound above 1 was meant in percent, and would constrain nothing. */
static enum status check_constraint(const struct job *job, const struct constraint *constraint,
                                    struct error *error) {
    TRY(check_quantity(job, constraint->quantity, error));
    const size_t index = metric_set_find(&job->metrics, constraint->quantity);
    if (index < job->metrics.count && metric_is_share(job->metrics.items[index].kind) &&
        constraint->bound > 1) {
        return FAIL(error, STATUS_BAD_INPUT, "%s is a share from 0 to 1; did you mean %g%%?",
                    constraint->quantity, constraint->bound);
    }
    return STATUS_OK;
}

static enum status optimize(const struct arguments *arguments, struct workload *workload,
                            enum verdict *outcome, struct error *error) {
    struct options options;
    struct goal goal;
    struct optimum optimum;
    struct batch *batch = &workload->batch;
    TRY(options_read(arguments, &options, error));
    TRY(workload_read(arguments->operands[0], arguments, workload, error));
    TRY(read_goal(arguments, &workload->sweep.arena, &goal, error));
    TRY(list_metrics(&goal, workload, &options.metrics, error));
    TRY(batch_open(&workload->source, &workload->sweep, options.metrics, options.wanted, batch,
                   error));
    for (size_t j = 0; j < batch->count; j++) {
        TRY(check_quantity(&batch->jobs[j], goal.quantity, error));
        for (size_t i = 0; i < goal.constraint_count; i++) {
            TRY(check_constraint(&batch->jobs[j], &goal.constraints[i], error));
        }
    }
    TRY(workload_solve(workload, &options, error));
    TRY(optimum_find(batch, &goal, options.solver.alpha, &optimum, error));
    *outcome = optimum.outcome == OPTIMUM_FOUND ? VERDICT_PASS : VERDICT_INCONCLUSIVE;
    const struct output to = console_output(options.format);
    return show_optimum(workload, &goal, &optimum, &to, error);
}

static enum status run(const struct arguments *arguments, enum verdict *outcome,
                       struct error *error) {
    return workload_run(optimize, arguments, outcome, error);
}

static const struct flag *const flags[] = {&flag_set,        &flag_maximize, &flag_minimize,
                                           &flag_subject_to, &flag_metrics,  &flag_solver,
                                           &flag_format,     SOLVING_FLAGS,  NULL};

const struct command command_optimize = {
    .name = "optimize",
    .usage = "MODEL",
    .summary = "find the best point of a sweep",
    .details = "Each point is solved as `solve` would. When no point is feasible, or simulation\n"
               "cannot separate the leaders, there is no winner and the exit status is 3.\n"
               "A point with no long run is infeasible.\n",
    .examples = "trivet optimize workshop.yaml --set repairers=1..5 --maximize profit\n"
                "trivet optimize plant-a.yaml --set machines=1..20 --maximize machines "
                "--subject-to 'utilization<=0.9'\n"
                "trivet optimize call-centre.yaml --set servers=25..40 --minimize servers "
                "--subject-to 'wait_within.20>=80%'\n",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
