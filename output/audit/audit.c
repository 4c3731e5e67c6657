#include "output/audit/audit.h"

#include <math.h>

#include "base/text.h"
#include "output/json.h"
#include "output/junit.h"
#include "output/table.h"

static const char *kind_name(enum finding_kind kind) {
    switch (kind) {
    case FINDING_RULE:
        return "rule";
    case FINDING_CHANCE:
        return "chance";
    }
    UNREACHABLE();
}

static void put_finding(struct json_writer *writer, json_t *list,
                        const struct audit_finding *finding) {
    json_t *entry = json_push(writer, list, json_object());
    json_put(writer, entry, "kind", json_text(kind_name(finding->kind)));
    json_put(writer, entry, "subject", json_text(finding->subject));
    if (finding->kind == FINDING_RULE) {
        json_put(writer, entry, "line", json_integer((json_int_t)finding->line));
        json_put(writer, entry, "count", json_integer((json_int_t)finding->count));
    }
    json_put(writer, entry, "message", json_text(finding->message));
}

static void put_key(struct json_writer *writer, json_t *list, const struct audit_key *key) {
    json_t *entry = json_push(writer, list, json_object());
    json_put(writer, entry, "subject", json_text(key->path));
    json_put(writer, entry, "verdict", json_text(verdict_name(key->verdict)));
    json_put(writer, entry, "draws", json_integer((json_int_t)key->draws));
    json_put(writer, entry, "censored", json_integer((json_int_t)key->censored));
    json_put(writer, entry, "expected", json_figure(key->expected));
    json_put(writer, entry, "mean", json_figure(key->mean));
    json_put(writer, entry, "low", json_figure(key->low));
    json_put(writer, entry, "high", json_figure(key->high));
    json_put(writer, entry, "detectable", json_figure(key->detectable));
}

static enum status show_json(const struct audit *audit, FILE *out, struct error *error) {
    struct json_writer writer;
    json_t *top = json_begin(&writer);
    json_put(&writer, top, "verdict", json_text(verdict_name(audit->verdict)));
    json_put(&writer, top, "visits", json_integer((json_int_t)audit->visits));
    json_put(&writer, top, "runs", json_integer((json_int_t)audit->runs));
    json_put(&writer, top, "alpha", json_figure(audit->alpha));
    json_t *findings = json_put(&writer, top, "findings", json_array());
    for (size_t i = 0; i < audit->finding_count; i++) {
        put_finding(&writer, findings, &audit->findings[i]);
    }
    json_t *tests = json_put(&writer, top, "tests", json_array());
    for (size_t i = 0; i < audit->key_count; i++) {
        put_key(&writer, tests, &audit->keys[i]);
    }
    json_t *notes = json_put(&writer, top, "notes", json_array());
    for (size_t i = 0; i < audit->note_count; i++) {
        json_push(&writer, notes, json_text(audit->notes[i]));
    }
    return json_finish(&writer, out, error);
}

static const char *const too_little =
    "the log is too short or too coarse to show an error of the size that a pass rules out";
static const char *const early_breach =
    "a rule is broken near the start, unless the clock and the customers' numbers began again "
    "after a warm-up; if they did, log them as they were";

/* A case for each finding, or else one for the whole, so that the suite agrees with the verdict. */
static void show_junit(const struct audit *audit, const char *title, FILE *out) {
    size_t counts[VERDICT_FAIL + 1] = {0};
    counts[audit->verdict] = audit->finding_count > 0 ? audit->finding_count : 1;
    json_t *seen = json_object();
    junit_begin(title, counts, out);
    for (size_t i = 0; i < audit->finding_count; i++) {
        const struct audit_finding *finding = &audit->findings[i];
        char name[MESSAGE_SIZE] = "";
        text_append(name, sizeof name, "%s: %s", kind_name(finding->kind), finding->subject);
        junit_number_repeat(seen, name, sizeof name);
        junit_case(title, name, VERDICT_FAIL, finding->message, out);
    }
    if (audit->finding_count == 0) {
        junit_case(title, "audit", audit->verdict,
                   audit->verdict == VERDICT_PASS ? NULL
                   : audit->early_breach          ? early_breach
                                                  : too_little,
                   out);
    }
    junit_end(out);
    json_decref(seen);
}

static void add_figure(struct table *table, enum format format, double value) {
    if (format == FORMAT_CSV || !isfinite(value)) {
        table_number(table, format, value);
    } else {
        table_cell(table, "%s", table_figure(value, 4).text);
    }
}

static void add_key(struct table *table, enum format format, const struct audit_key *key) {
    table_cell(table, "%s", key->path);
    table_cell(table, "%zu", key->draws);
    table_cell(table, "%zu", key->censored);
    const double figures[] = {key->expected, key->mean, key->low, key->high};
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        add_figure(table, format, figures[i]);
    }
    if (format == FORMAT_CSV || !(key->detectable < 1)) {
        table_number(table, format, format == FORMAT_CSV ? key->detectable : NAN);
    } else if (key->curve) {
        table_cell(table, "%s %%", table_figure(100 * key->detectable, 2).text);
    } else {
        table_cell(table, "%s", table_figure(key->detectable, 2).text);
    }
    table_cell(table, "%s", verdict_name(key->verdict));
}

static enum status show_keys(const struct audit *audit, const char *title, const struct output *to,
                             struct error *error) {
    static const char *const headers[] = {"draws", "censored", "expected",  "mean",
                                          "low",   "high",     "detectable"};
    struct table table = {0};
    table_title(&table, "%s", title);
    table_column(&table, ALIGN_LEFT, "subject");
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        table_column(&table, ALIGN_RIGHT, "%s", headers[i]);
    }
    table_column(&table, ALIGN_LEFT, "verdict");
    for (size_t i = 0; i < audit->key_count; i++) {
        add_key(&table, to->format, &audit->keys[i]);
    }
    return table_finish(&table, to->format, to->stream, error);
}

static void show_notes(const struct audit *audit, const struct output *to) {
    for (size_t i = 0; i < audit->note_count; i++) {
        markup_note(to, "%s", audit->notes[i]);
    }
}

static void show_verdict(const struct audit *audit, const struct output *to) {
    char runs[64] = "";
    if (audit->runs > 1) {
        text_append(runs, sizeof runs, " in %zu runs", audit->runs);
    }
    markup_note(to, "Verdict: %s (%zu visit%s%s, false-alarm rate %g)",
                verdict_name(audit->verdict), audit->visits, audit->visits == 1 ? "" : "s", runs,
                audit->alpha);
    for (size_t i = 0; i < audit->finding_count; i++) {
        const struct audit_finding *finding = &audit->findings[i];
        char repeats[64] = "";
        if (finding->count > 1) {
            text_append(repeats, sizeof repeats, " (%zu times in all)", finding->count);
        }
        markup_note(to, "  %s, %s: %s%s",
                    finding->kind == FINDING_RULE ? "By rule" : "Beyond chance", finding->subject,
                    finding->message, repeats);
    }
    if (audit->verdict == VERDICT_INCONCLUSIVE && audit->early_breach) {
        markup_note(to, "  No verdict: %s.", early_breach);
    } else if (audit->verdict == VERDICT_INCONCLUSIVE) {
        markup_note(to, "  No rule is broken, but %s. Give a longer one, with more digits.",
                    too_little);
    }
}

enum status show_audit(const struct audit *audit, const char *title, const struct output *to,
                       struct error *error) {
    switch (to->format) {
    case FORMAT_JSON:
        return show_json(audit, to->stream, error);
    case FORMAT_JUNIT:
        show_junit(audit, title, to->stream);
        show_notes(audit, to);
        return STATUS_OK;
    case FORMAT_CSV:
    CASES_OF_PROSE_FORMATS:
        TRY(show_keys(audit, title, to, error));
        markup_note(to,
                    "Low and high hold the mean at 95 %%. Detectable is the error of a mean, or "
                    "of a probability, that would fail nine times in ten.");
        show_notes(audit, to);
        fputs(to->format == FORMAT_TABLE ? "\n" : "", to->stream);
        show_verdict(audit, to);
        return STATUS_OK;
    }
    UNREACHABLE();
}
