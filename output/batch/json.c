#include "output/batch/batch.h"

#include <math.h>

#include "validate/compare/ladder.h"

static json_t *value_json(const struct job *job, const struct job_verdict *judged,
                          enum solver solver, size_t metric) {
    const struct result *result = &job->results[solver];
    const struct value *value = &result->values[metric];
    const bool known = value->state == VALUE_KNOWN;
    json_t *json = json_object();
    json_put(json, "value", json_figure(known || value->state == VALUE_RARE ? value->value : NAN));
    if (result->kind == RESULT_ESTIMATE) {
        json_put(json, "low", json_figure(known ? value->low : NAN));
        json_put(json, "high", json_figure(known ? value->high : NAN));
        json_put(json, "se", json_figure(known ? value->se : NAN));
        json_put(json, "df", json_figure(known ? value->df : NAN));
    }
    if (value->state == VALUE_RARE) {
        json_put(json, "rare", json_true());
    }
    if (value->note) {
        json_put(json, "reason", json_text(value->note));
    }
    double error = 0;
    if (result->kind == RESULT_APPROXIMATE && job_approximation_error(job, metric, &error)) {
        json_put(json, "error", json_figure(error));
    }
    if (solver == SOLVER_SIM && judged && judged->comparisons[metric].has_z) {
        json_put(json, "z", json_figure(judged->comparisons[metric].z));
    }
    return json;
}

static void put_work(json_t *json, enum solver solver, const struct result *result) {
    if (solver == SOLVER_MARKOV) {
        json_put(json, "states", json_integer((json_int_t)result->states));
        json_put(json, "residual", json_figure(result->residual));
    }
    if (solver == SOLVER_SIM) {
        json_put(json, "events", json_integer((json_int_t)result->events));
        json_put(json, "warmup_events", json_integer((json_int_t)result->warmup_events));
        json_put(json, "time", json_figure(result->time));
        json_put(json, "replications", json_integer((json_int_t)result->replications));
        json_put(json, "pinned", json_boolean(result->pinned));
    }
    if (result->cycles > 0) {
        json_put(json, "cycles", json_integer((json_int_t)result->cycles));
    }
}

static json_t *result_json(const struct job *job, const struct job_verdict *judged,
                           enum solver solver) {
    const struct result *result = &job->results[solver];
    json_t *json = json_object();
    json_put(json, "status", json_text(result_kind_name(result->kind)));
    if (result->method[0]) {
        json_put(json, "method", json_text(result->method));
    }
    if (result->reason[0]) {
        json_put(json, "reason", json_text(result->reason));
    }
    if (result->kind == RESULT_UNSUPPORTED) {
        return json;
    }
    put_work(json, solver, result);
    json_t *metrics = json_put(json, "metrics", json_object());
    for (size_t i = 0; i < job->metrics.count && job->metrics.items[i].shown; i++) {
        json_put(metrics, job->metrics.items[i].name, value_json(job, judged, solver, i));
    }
    return json;
}

static void put_evidence(json_t *json, const struct job *job, const struct job_verdict *judged) {
    json_t *disagreements = json_put(json, "disagreements", json_array());
    for (size_t i = 0; i < job->metrics.count; i++) {
        if (judged->comparisons[i].agreement > AGREEMENT_HOLDS) {
            json_push(disagreements, json_text(job->metrics.items[i].name));
        }
    }
    json_t *laws = json_put(json, "laws", json_array());
    for (size_t i = 0; i < judged->laws.count; i++) {
        const struct law *law = &judged->laws.items[i];
        json_t *entry = json_push(laws, json_object());
        json_put(entry, "law", json_text(law->name));
        json_put(entry, "observed", json_figure(law->observed));
        json_put(entry, "expected", json_figure(law->expected));
        json_put(entry, "allowed", json_figure(law->allowed));
        json_put(entry, "holds", json_boolean(law->holds));
    }
}

json_t *show_job_json(const struct job *job, const struct job_verdict *judged) {
    json_t *json = json_object();
    if (job->rung) {
        json_put(json, "rung", json_text(job->rung));
        json_t *changes = json_put(json, "changes", json_array());
        for (size_t i = 0; i < job->change_count; i++) {
            json_push(changes, json_text(job->changes[i]));
        }
    } else {
        json_put(json, "params", json_params(&job->point));
    }
    if (judged) {
        json_put(json, "verdict", json_text(verdict_name(judged->verdict)));
    }
    if (judged && judged->reason) {
        json_put(json, "reason", json_text(judged->reason));
    }
    json_t *solvers = json_put(json, "solvers", json_object());
    for (enum solver solver = SOLVER_MARKOV; solver < SOLVER_COUNT; solver++) {
        if (job->wanted[solver]) {
            json_put(solvers, solver_names[solver], result_json(job, judged, solver));
        }
    }
    if (judged) {
        put_evidence(json, job, judged);
    }
    return json;
}

enum status show_json(const struct batch *batch, const struct validation *validation, FILE *out,
                      struct error *error) {
    json_t *document = json_begin();
    if (validation) {
        json_put(document, "verdict", json_text(verdict_name(validation->verdict)));
    }
    json_t *points = json_put(document, "points", json_array());
    const size_t rungs = batch->jobs[0].rung ? LADDER_RUNGS : 0;
    for (size_t i = 0; i < batch->count; i += rungs + 1) {
        const struct job *real = &batch->jobs[i + rungs];
        json_t *point = json_push(points, show_job_json(real, validation_of(validation, real)));
        json_t *ladder = rungs > 0 ? json_put(point, "ladder", json_array()) : NULL;
        for (size_t rung = 0; rung < rungs; rung++) {
            const struct job *job = &batch->jobs[i + rung];
            json_push(ladder, show_job_json(job, validation_of(validation, job)));
        }
    }
    return json_finish(document, out, error);
}
