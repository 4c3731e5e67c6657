#include "output/check/data.h"

#include "base/text.h"
#include "output/json.h"
#include "output/junit.h"

static json_t *finding_json(struct json_writer *writer, const struct finding *finding) {
    json_t *json = json_object();
    json_put(writer, json, "params", json_params(writer, &finding->point));
    json_put(writer, json, "metric", json_text(finding->metric));
    json_put(writer, json, "reported", json_figure(finding->reported));
    json_put(writer, json, "expected", json_figure(finding->expected));
    json_put(writer, json, "se", json_figure(finding->se));
    json_put(writer, json, "z", json_figure(finding->z));
    json_put(writer, json, "verdict", json_text(verdict_name(finding->verdict)));
    json_put(writer, json, "detectable", json_figure(finding->detectable));
    json_put(writer, json, "basis", json_text(basis_name(finding->basis)));
    json_put(writer, json, "replications", json_integer((json_int_t)finding->replications));
    json_put(writer, json, "solver", json_text(solver_names[finding->solver]));
    if (finding->reason) {
        char reason[MESSAGE_SIZE];
        finding_explain(finding, reason, sizeof reason);
        json_put(writer, json, "reason", json_text(reason));
    }
    if (finding->minor) {
        json_put(writer, json, "rare", json_true());
    }
    return json;
}

static void put_notes(struct json_writer *writer, json_t *document, const char *key,
                      const struct notes *notes) {
    json_t *list = json_put(writer, document, key, json_array());
    for (size_t i = 0; notes && i < notes->count; i++) {
        json_push(writer, list, json_text(notes->lines[i]));
    }
}

static void put_labels(struct json_writer *writer, json_t *document, const struct notes *notes) {
    json_t *list = json_put(writer, document, "labels", json_array());
    for (size_t i = 0; notes && i < notes->label_count; i++) {
        const struct label_note *note = &notes->labels[i];
        json_t *json = json_object();
        json_put(writer, json, "label", json_text(note->label));
        json_put(writer, json, "line", json_integer((json_int_t)note->line));
        json_put(writer, json, "read_as", note->meaning ? json_text(note->meaning) : json_null());
        json_put(writer, json, "remark", *note->remark ? json_text(note->remark) : json_null());
        json_t *choices = json_put(writer, json, "choices", json_array());
        for (size_t k = 0; k < COUNT_OF(note->choices) && note->choices[k]; k++) {
            json_push(writer, choices, json_text(note->choices[k]));
        }
        json_push(writer, list, json);
    }
}

enum status show_check_json(const struct check_view *view, FILE *out, struct error *error) {
    const struct check *check = view->check;
    struct json_writer writer;
    json_t *document = json_begin(&writer);
    json_put(&writer, document, "verdict", json_text(verdict_name(check->verdict)));
    json_put(&writer, document, "alpha", json_figure(view->alpha));
    json_t *checks = json_put(&writer, document, "checks", json_array());
    for (size_t i = 0; i < check->count; i++) {
        json_push(&writer, checks, finding_json(&writer, &check->findings[i]));
    }
    put_labels(&writer, document, view->notes);
    put_notes(&writer, document, "notes", view->notes);
    put_notes(&writer, document, "warnings", &check->warnings);
    put_notes(&writer, document, "hints", &check->hints);
    return json_finish(&writer, out, error);
}

/* A value that leaves the verdict alone is no case, so the server's colour is the exit status. */
static bool is_case(const struct check *check, const struct finding *finding) {
    return !finding->minor || check->verdict == VERDICT_INCONCLUSIVE;
}

static void add_open_labels(const struct check_view *view, json_t *seen, FILE *out) {
    for (size_t i = 0; view->notes && i < view->notes->label_count; i++) {
        const struct label_note *note = &view->notes->labels[i];
        char name[MESSAGE_SIZE] = "";
        char question[2 * MESSAGE_SIZE] = "";
        if (note->choices[0]) {
            text_append(name, sizeof name, "%s", note->label);
            label_note_ask(note, question, sizeof question);
            junit_number_repeat(seen, name, sizeof name);
            junit_case(view->title, name, VERDICT_INCONCLUSIVE, question, out);
        }
    }
}

void show_check_junit(const struct check_view *view, FILE *out) {
    const struct check *check = view->check;
    size_t counts[VERDICT_FAIL + 1] = {[VERDICT_INCONCLUSIVE] = check->open};
    for (size_t i = 0; i < check->count; i++) {
        counts[check->findings[i].verdict] += is_case(check, &check->findings[i]);
    }
    json_t *seen = json_object();
    junit_begin(view->title, counts, out);
    for (const struct finding *found = check->findings; found < check->findings + check->count;
         found++) {
        char name[MESSAGE_SIZE];
        char message[4 * MESSAGE_SIZE];
        finding_name(found, name, sizeof name);
        finding_explain(found, message, sizeof message);
        for (size_t i = 0; found->verdict == VERDICT_FAIL && i < check->hints.count; i++) {
            text_append(message, sizeof message, "%s %s", i ? "" : ".", check->hints.lines[i]);
        }
        if (is_case(check, found)) {
            junit_number_repeat(seen, name, sizeof name);
            junit_case(view->title, name, found->verdict, message, out);
        }
    }
    add_open_labels(view, seen, out);
    json_decref(seen);
    junit_end(out);
}
