/* A model at the points of a sweep, through all three solvers. */
#include <math.h>

#include "report/readings/readings.h"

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

static void tell_verdict(struct study *study, const struct batch *batch) {
    const struct job *worst = batch->jobs;
    while (worst->verdict != batch->verdict) {
        worst++;
    }
    char where[MESSAGE_SIZE] = "";
    point_describe(&worst->point, where, sizeof where);
    if (batch->verdict == VERDICT_PASS) {
        markup_note(FORMAT_HTML, study->page, "The solvers agree with one another.");
    } else {
        markup_note(FORMAT_HTML, study->page, "`trivet validate` %s%s%s: %s.",
                    batch->verdict == VERDICT_FAIL ? "fails" : "is inconclusive",
                    *where ? " at " : "", where, worst->reason ? worst->reason : "");
    }
    study->solvers_disagree |= batch->verdict == VERDICT_FAIL;
}

static enum status run(struct section *section, struct error *error) {
    struct batch *batch = &section->workload.batch;
    struct readings readings = {0};
    TRY(section_open(section, section->node, false, error));
    if (section->rehearsal) {
        return STATUS_OK;
    }
    TRY(section_blame(section, section->node, batch_solve(batch, &section->options, error)));
    TRY(batch_judge(batch, &section->options, error));
    for (size_t i = 0; i < batch->count; i++) {
        TRY(add_job(section, &batch->jobs[i], &readings, error));
    }
    TRY(readings_show(section, &readings, error));
    tell_verdict(section->study, batch);
    return STATUS_OK;
}

static const char *const keys[] = {SECTION_KEYS, "model",     "set",        "metrics",
                                   "events",     "tolerance", "confidence", NULL};

const struct section_kind section_sweep = {"sweep", keys, run};
