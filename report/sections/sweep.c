/* A model at the points of a sweep, through all three solvers. */
#include <math.h>

#include "report/readings/show.h"
#include "report/sections/kinds.h"
#include "validate/compare/judge.h"

static enum status add_job(struct section *section, const struct job *job,
                           struct readings *readings, struct error *error) {
    for (size_t i = 0; i < job->metrics.count && job->metrics.items[i].shown; i++) {
        const struct metric *metric = &job->metrics.items[i];
        const enum solver exact = job_exact(job, i);
        const struct reading reading = {
            job->point, metric->name, metric_is_share(metric->kind),
            .exact = exact == SOLVER_COUNT ? NAN : job->results[exact].values[i].value,
            .simulated = job->results[SOLVER_SIM].values[i]};
        TRY(readings_add(readings, reading, &section->arena, error));
    }
    return STATUS_OK;
}

static void write_verdict(struct study *study, const struct validation *validation) {
    size_t worst = 0;
    while (validation->jobs[worst].verdict != validation->verdict) {
        worst++;
    }
    const char *reason = validation->jobs[worst].reason;
    char where[MESSAGE_SIZE] = "";
    point_describe(&validation->batch->jobs[worst].point, where, sizeof where);
    if (validation->verdict == VERDICT_PASS) {
        markup_note(&study->page, "The solvers agree with one another.");
    } else {
        markup_note(&study->page, "`trivet validate` %s%s%s: %s.",
                    validation->verdict == VERDICT_FAIL ? "fails" : "is inconclusive",
                    *where ? " at " : "", where, reason ? reason : "");
    }
    study->solvers_disagree |= validation->verdict == VERDICT_FAIL;
}

static enum status run(struct section *section, struct error *error) {
    struct batch *batch = &section->workload.batch;
    struct readings readings = {0};
    TRY(section_open(section, section->node, false, error));
    if (section->dry_run) {
        return STATUS_OK;
    }
    TRY(section_locate(section, section->node, batch_solve(batch, &section->options, error)));
    struct validation validation;
    TRY(batch_judge(batch, section->options.alpha, &validation, error));
    for (size_t i = 0; i < batch->count; i++) {
        TRY(add_job(section, &batch->jobs[i], &readings, error));
        section->study->lacks_long_run |= job_no_long_run(&batch->jobs[i]) != NULL;
        section->study->may_deadlock |= batch->jobs[i].results[SOLVER_SIM].assumes_long_run;
    }
    TRY(readings_show(section, &readings, error));
    write_verdict(section->study, &validation);
    return STATUS_OK;
}

static const char *const keys[] = {SECTION_KEYS, "model",     "set",        "metrics",
                                   "events",     "tolerance", "confidence", NULL};

const struct section_kind section_sweep = {"sweep", keys, run};
