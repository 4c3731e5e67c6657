#include "cli/console.h"
#include "cli/options.h"
#include "cli/progress.h"
#include "cli/save.h"
#include "report/study.h"

static const struct flag flag_output = {
    "--output", "DIR", .help = "the folder to write to; it is made if need be", .alias = "-o"};

static enum status run_with_progress(struct study *study, struct error *error) {
    struct progress progress = progress_start();
    study->progress = progress_show;
    study->context = &progress;
    const enum status status = study_run(study, error);
    study->progress = NULL;
    study->context = NULL;
    progress_clear(&progress);
    return status;
}

static enum status report(const struct arguments *arguments, struct study *study,
                          struct error *error) {
    struct options options;
    TRY(options_read(arguments, &options, error));
    study->options = options.solver;
    study->folder = arguments_value(arguments, &flag_output);
    if (!study->folder || !*study->folder) {
        return FAIL(error, STATUS_BAD_INPUT, "say where the report goes, with -o DIR");
    }
    TRY(study_read(arguments->operands[0], study, error));
    TRY(run_with_progress(study, error));
    TRY(save_files(&study->files, error));
    printf("%s/index.html\n", study->folder);
    if (study->solvers_disagree) {
        console_message("the solvers disagree with one another; the page says where");
    }
    if (study->lacks_long_run) {
        console_message("a model has no long run, and so no figures; the page says where");
    }
    if (study->may_deadlock) {
        console_message(
            "a model may end in deadlock, and so have no long run; the page says where");
    }
    return STATUS_OK;
}

static enum status run(const struct arguments *arguments, enum verdict *outcome,
                       struct error *error) {
    struct study study = {0};
    const enum status status = report(arguments, &study, error);
    *outcome = study.solvers_disagree                       ? VERDICT_FAIL
               : study.lacks_long_run || study.may_deadlock ? VERDICT_INCONCLUSIVE
                                                            : VERDICT_PASS;
    study_free(&study);
    return status;
}

static const struct flag *const flags[] = {
    &flag_output, &flag_seed,   &flag_threads,    &flag_tolerance,  &flag_confidence,
    &flag_alpha,  &flag_events, &flag_max_events, &flag_max_states, NULL};

const struct command command_report = {
    .name = "report",
    .usage = "STUDY -o DIR",
    .summary = "regenerate a study's tables and figures",
    .details = "A study file names models, sweeps, metrics, samples and published tables. Each\n"
               "table is written as Markdown, CSV and LaTeX, each chart as SVG, and all of them\n"
               "as DIR/index.html. A run that fails leaves the folder as it was.\n",
    .examples = "trivet report data/studies/plant-a.yaml -o plant-a\n",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
