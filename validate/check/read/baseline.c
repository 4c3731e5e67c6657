/* The JSON of an earlier `solve` or `validate`, as claims. */
#include "validate/check/read/baseline.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "model/run.h"
#include "validate/check/read/setting.h"

struct baseline {
    const struct results_options *options;
    struct claim_list *list;
    struct error *error;
};

static enum status malformed(const struct baseline *baseline, const char *expected) {
    return FAIL(baseline->error, STATUS_BAD_INPUT,
                "%s: expected %s, as `trivet solve --format json` writes it",
                baseline->list->origin, expected);
}

static bool read_number(json_t *object, const char *key, double *number) {
    json_t *json = json_object_get(object, key);
    *number = json_is_number(json) ? json_number_value(json) : *number;
    return json_is_number(json);
}

static enum status add_param(const struct baseline *baseline, const char *path, json_t *value,
                             struct point *point) {
    const struct number_text number = number_exact(json_number_value(value));
    const bool scalar = json_is_number(value) || json_is_string(value);
    char *dumped = scalar ? NULL : json_dumps(value, JSON_ENCODE_ANY);
    const char *text = json_is_number(value) ? number.text
                       : scalar              ? json_string_value(value)
                                             : dumped;
    const enum status status =
        text ? results_add_setting(&baseline->list->arena, path, text, point, baseline->error)
             : FAIL_MEMORY(baseline->error);
    free(dumped);
    if (status != STATUS_OK) {
        claims_locate(baseline->list, 0, baseline->error);
    }
    return status;
}

/* A rare value has no interval, and is judged by its run's length, if that is known. */
static enum status add_value(const struct baseline *baseline, const char *metric, json_t *entry,
                             struct claim claim) {
    struct claim_list *list = baseline->list;
    if (json_is_null(json_object_get(entry, "value"))) {
        notes_add(&list->notes, &list->arena, "Values that are null are not judged.");
        return STATUS_OK;
    }
    if (json_is_true(json_object_get(entry, "rare")) && claim.length.kind == LENGTH_NONE) {
        notes_add(&list->notes, &list->arena, "Values that are marked rare are not judged.");
        return STATUS_OK;
    }
    if (!read_number(entry, "value", &claim.value)) {
        return malformed(baseline, "a number or null as each metric's \"value\"");
    }
    claim.metric = arena_text(&list->arena, metric, strlen(metric));
    claim.has_se = read_number(entry, "se", &claim.se);
    claim.has_interval = !claim.has_se && read_number(entry, "low", &claim.low) &&
                         read_number(entry, "high", &claim.high);
    read_number(entry, "df", &claim.df);
    return claim.metric ? claims_add(list, claim, baseline->error) : FAIL_MEMORY(baseline->error);
}

/* The length of a run with importance sampling says nothing of its error. */
static bool is_plain_run(json_t *solver) {
    const char *method = json_string_value(json_object_get(solver, "method"));
    return !method || strcmp(method, RUN_RARE_METHOD) != 0;
}

static enum status add_solver(const struct baseline *baseline, json_t *solver, struct claim claim) {
    const char *status = json_string_value(json_object_get(solver, "status"));
    json_t *metrics = json_object_get(solver, "metrics");
    const char *metric = NULL;
    json_t *entry = NULL;
    if (status && (strcmp(status, "approximate") == 0 || strcmp(status, "unsupported") == 0)) {
        notes_add(&baseline->list->notes, &baseline->list->arena,
                  "Values that are marked %s are not judged.", status);
        return STATUS_OK;
    }
    claim.exact = status && strcmp(status, "exact") == 0;
    if (!status || !json_is_object(metrics) || (!claim.exact && strcmp(status, "estimate") != 0)) {
        return malformed(baseline,
                         "\"metrics\" and a \"status\" like exact or estimate for each solver");
    }
    if (is_plain_run(solver) && read_number(solver, "events", &claim.length.amount)) {
        claim.length.kind = LENGTH_EVENTS;
        claim.total_length = true;
    }
    json_object_foreach(metrics, metric, entry) {
        TRY(add_value(baseline, metric, entry, claim));
    }
    return STATUS_OK;
}

static enum status add_point(const struct baseline *baseline, json_t *point) {
    const struct results_options *options = baseline->options;
    json_t *params = json_object_get(point, "params");
    json_t *solvers = json_object_get(point, "solvers");
    struct claim claim = {.length = options->length, .df = options->df};
    const char *key = NULL;
    json_t *value = NULL;
    if (!json_is_object(solvers) || (params && !json_is_object(params))) {
        return malformed(baseline, "\"params\" and \"solvers\" in each point");
    }
    TRY(results_begin_point(options, json_object_size(params), &baseline->list->arena, &claim.point,
                            baseline->error));
    json_object_foreach(params, key, value) {
        TRY(add_param(baseline, key, value, &claim.point));
    }
    json_object_foreach(solvers, key, value) {
        TRY(add_solver(baseline, value, claim));
    }
    return STATUS_OK;
}

static enum status add_points(const struct baseline *baseline, json_t *root) {
    json_t *points = json_object_get(root, "points");
    double format = 1;
    read_number(root, "format", &format);
    if (!json_is_array(points) || format != 1) {
        return malformed(baseline, "\"format\": 1 and a list of \"points\"");
    }
    for (size_t i = 0; i < json_array_size(points); i++) {
        TRY(add_point(baseline, json_array_get(points, i)));
    }
    return STATUS_OK;
}

enum status results_from_baseline(const char *text, const struct results_options *options,
                                  struct claim_list *list, struct error *error) {
    const struct baseline baseline = {options, list, error};
    json_error_t problem;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &problem);
    if (!root) {
        return json_error_code(&problem) == json_error_out_of_memory
                   ? FAIL_MEMORY(error)
                   : FAIL(error, STATUS_BAD_INPUT, "%s:%d: not valid JSON: %s", list->origin,
                          problem.line, problem.text);
    }
    const enum status status = add_points(&baseline, root);
    json_decref(root);
    return status;
}
