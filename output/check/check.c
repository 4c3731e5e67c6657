/* The table of `check`, a row a value, and under it the verdict with what explains it. */
#include "output/check/check.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "output/check/data.h"
#include "output/table.h"

enum {
    MOST_PATHS = 64,
    MOST_REASONS = 16,
};

/* The settings that get a column: in CSV all, and otherwise those that vary. */
struct layout {
    const char *paths[MOST_PATHS];
    size_t path_count;
    bool statistical; /* some value has a standard error */
    char shared[MESSAGE_SIZE];
};

static bool varies(const struct check *check, const struct setting *setting) {
    for (size_t i = 0; i < check->count; i++) {
        const char *value = claims_setting(&check->findings[i].point, setting->path);
        if (!value || strcmp(value, setting->value) != 0) {
            return true;
        }
    }
    return false;
}

static bool has_column(const struct layout *layout, const char *path) {
    for (size_t i = 0; i < layout->path_count; i++) {
        if (text_same(layout->paths[i], path)) {
            return true;
        }
    }
    return false;
}

/* A setting that the first value lacks varies. */
static void lay_out(const struct check_view *view, struct layout *layout) {
    const struct check *check = view->check;
    for (const struct finding *found = check->findings; found < check->findings + check->count;
         found++) {
        layout->statistical = layout->statistical || found->se > 0;
        for (size_t i = 0; i < found->point.count && layout->path_count < MOST_PATHS; i++) {
            const struct setting *setting = &found->point.settings[i];
            const bool first = found == check->findings;
            if (first && view->to->format != FORMAT_CSV && !varies(check, setting)) {
                text_append(layout->shared, sizeof layout->shared, "%s%s=%s",
                            *layout->shared ? " " : ", with ", setting->path, setting->value);
            } else if ((first || !claims_setting(&check->findings->point, setting->path)) &&
                       !has_column(layout, setting->path)) {
                layout->paths[layout->path_count++] = setting->path;
            }
        }
    }
}

static void add_columns(const struct layout *layout, const struct check_view *view,
                        struct table *table) {
    const bool csv = view->to->format == FORMAT_CSV;
    for (size_t i = 0; i < layout->path_count; i++) {
        const char *value = claims_setting(&view->check->findings->point, layout->paths[i]);
        const bool numeric = value && *value >= '.' && *value <= '9';
        table_column(table, numeric ? ALIGN_RIGHT : ALIGN_LEFT, "%s", layout->paths[i]);
    }
    table_column(table, ALIGN_LEFT, "metric");
    table_column(table, ALIGN_RIGHT, "reported");
    table_column(table, ALIGN_RIGHT, "expected");
    if (csv || layout->statistical) {
        table_column(table, ALIGN_RIGHT, "se");
        table_column(table, ALIGN_RIGHT, "z");
    }
    table_column(table, ALIGN_RIGHT, "detectable");
    table_column(table, ALIGN_LEFT, "verdict");
    if (csv) {
        table_column(table, ALIGN_LEFT, "reason");
    }
}

static void add_figure(struct table *table, double value, int digits) {
    table_cell(table, "%s", isfinite(value) ? table_figure(value, digits).text : "");
}

/* The nines that a share begins with, and three digits more. */
static double digits_near_one(const struct finding *finding, double share) {
    return finding->share && share > 0 && share < 1 ? floor(-log10(1 - share)) + 3 : 0;
}

/* Enough digits to show a difference that could fail, and how far a share is from 1. */
static int digits_for(const struct finding *finding) {
    const double detectable = ceil(log10(fabs(finding->expected) / finding->detectable)) + 1;
    const double digits =
        fmax(detectable > 12 ? 12 : detectable, fmax(digits_near_one(finding, finding->expected),
                                                     digits_near_one(finding, finding->reported)));
    return digits > 6 ? (int)fmin(digits, DBL_DIG) : 6;
}

static void add_figures(const struct layout *layout, const struct finding *finding,
                        struct table *table) {
    const double scale = finding->share ? 100 : 1;
    table_cell(table, "%s%s", finding->metric, finding->share ? " (%)" : "");
    const double printed = floor(log10(fabs(finding->reported) / finding->unit) + 1e-9) + 1;
    const bool as_printed =
        finding->replications == 1 && printed >= 1 && printed < digits_for(finding);
    add_figure(table, scale * finding->reported, as_printed ? (int)printed : digits_for(finding));
    add_figure(table, scale * finding->expected, digits_for(finding));
    if (layout->statistical) {
        add_figure(table, finding->se > 0 ? scale * finding->se : NAN, 2);
        if (fabs(finding->z) < 1e6) {
            table_cell(table, "%+.1f", finding->z);
        } else {
            add_figure(table, finding->z, 2);
        }
    }
    add_figure(table, scale * finding->detectable, 2);
    table_cell(table, "%s",
               finding->verdict == VERDICT_FAIL ? "FAIL"
               : finding->minor                 ? "too little data"
                                                : verdict_name(finding->verdict));
}

static void add_fields(const struct finding *finding, struct table *table) {
    const double figures[] = {finding->reported, finding->expected, finding->se, finding->z,
                              finding->detectable};
    table_cell(table, "%s", finding->metric);
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        table_number(table, FORMAT_CSV, figures[i]);
    }
    table_cell(table, "%s", verdict_name(finding->verdict));
    char reason[MESSAGE_SIZE];
    finding_explain(finding, reason, sizeof reason);
    table_cell(table, "%s", finding->reason ? reason : "");
}

static enum status show_table(const struct check_view *view, struct error *error) {
    const struct check *check = view->check;
    struct layout layout = {0};
    struct table table = {0};
    lay_out(view, &layout);
    table_title(&table, "%s%s", view->title, layout.shared);
    add_columns(&layout, view, &table);
    for (const struct finding *found = check->findings; found < check->findings + check->count;
         found++) {
        for (size_t i = 0; i < layout.path_count; i++) {
            const char *value = claims_setting(&found->point, layout.paths[i]);
            table_cell(&table, "%s", value ? value : "");
        }
        if (view->to->format == FORMAT_CSV) {
            add_fields(found, &table);
        } else {
            add_figures(&layout, found, &table);
        }
    }
    return table_finish(&table, view->to->format, view->to->stream, error);
}

static void show_method(const struct check_view *view) {
    static const char *const sources[] = {[BASIS_EXACT] = "the last printed digit",
                                          [BASIS_LENGTH] = "a correct run of the same length",
                                          [BASIS_OWN] = "the reported errors",
                                          [BASIS_REPLICATIONS] = "the replications"};
    bool used[COUNT_OF(sources)] = {false};
    size_t simulated = 0;
    bool by_length_fails = false;
    char text[MESSAGE_SIZE] = "";
    for (size_t i = 0; i < view->check->count; i++) {
        used[view->check->findings[i].basis] |= view->check->findings[i].solver != SOLVER_COUNT;
        simulated += view->check->findings[i].solver == SOLVER_SIM;
        by_length_fails |= view->check->findings[i].basis == BASIS_LENGTH &&
                           view->check->findings[i].verdict == VERDICT_FAIL;
    }
    for (size_t i = BASIS_EXACT; i < COUNT_OF(sources); i++) {
        if (used[i]) {
            text_append(text, sizeof text, "%s%s", *text ? " and " : "", sources[i]);
        }
    }
    if (!*text) {
        return;
    }
    if (simulated == 0) {
        markup_note(view->to, "Expected values are exact. Errors are those of %s.", text);
    } else {
        markup_note(view->to,
                    "%zu of the expected values %s simulated, and se includes our own error. "
                    "Otherwise errors are those of %s.",
                    simulated, simulated == 1 ? "is" : "are", text);
    }
    if (by_length_fails) {
        markup_note(view->to, "Values that a monitor samples, or that follow from others (like N/X "
                              "- Z), have larger errors than their length "
                              "implies. For those, give replications instead of the length.");
    }
}

static void show_notes(const struct check_view *view, const char *lead, const struct notes *notes) {
    for (size_t i = 0; notes && i < notes->count; i++) {
        markup_note(view->to, "%s%s", lead, notes->lines[i]);
    }
}

/* Each reason once, with the first value that has it. */
static void show_reasons(const struct check_view *view) {
    const struct finding *end = view->check->findings + view->check->count;
    const struct finding *first[MOST_REASONS];
    size_t counts[MOST_REASONS] = {0};
    size_t kinds = 0;
    for (const struct finding *found = view->check->findings; found < end; found++) {
        size_t kind = 0;
        while (kind < kinds && first[kind]->reason != found->reason) {
            kind++;
        }
        if (found->reason && kind < MOST_REASONS && counts[kind]++ == 0) {
            first[kinds++] = found;
        }
    }
    for (size_t kind = 0; kind < kinds; kind++) {
        char name[MESSAGE_SIZE];
        finding_name(first[kind], name, sizeof name);
        if (counts[kind] > 1) {
            text_append(name, sizeof name, " and %zu more", counts[kind] - 1);
        }
        char reason[MESSAGE_SIZE];
        finding_explain(first[kind], reason, sizeof reason);
        markup_note(view->to, "  %s: %s", name, reason);
    }
}

static void show_power(const struct check_view *view) {
    const struct check *check = view->check;
    double least = INFINITY;
    double most = 0;
    for (const struct finding *found = check->findings; found < check->findings + check->count;
         found++) {
        if (found->verdict == VERDICT_PASS && found->expected != 0) {
            least = fmin(least, 100 * found->detectable / fabs(found->expected));
            most = fmax(most, 100 * found->detectable / fabs(found->expected));
        }
    }
    const struct figure low = table_figure(isfinite(least) ? least : 0, 2);
    const struct figure high = table_figure(most, 2);
    if (most > 0 && strcmp(low.text, high.text) == 0) {
        markup_note(view->to, "  The smallest detectable error was %s %% of the value.", low.text);
    } else if (most > 0) {
        markup_note(view->to,
                    "  The smallest detectable error was between %s %% and %s %% of the value.",
                    low.text, high.text);
    }
}

static void show_open_labels(const struct check_view *view, const char *indent) {
    for (size_t i = 0; view->notes && i < view->notes->label_count; i++) {
        char question[2 * MESSAGE_SIZE] = "";
        if (view->notes->labels[i].choices[0]) {
            label_note_ask(&view->notes->labels[i], question, sizeof question);
            markup_note(view->to, "%sNot judged: %s", indent, question);
        }
    }
}

static void show_verdict(const struct check_view *view) {
    const struct check *check = view->check;
    const enum verdict counted = check->verdict == VERDICT_FAIL ? VERDICT_FAIL : VERDICT_PASS;
    char open[96] = "";
    if (check->counts[VERDICT_INCONCLUSIVE] > 0) {
        text_append(open, sizeof open, ", %zu undecided", check->counts[VERDICT_INCONCLUSIVE]);
    }
    if (check->open > 0) {
        text_append(open, sizeof open, ", %zu more not judged", check->open);
    }
    markup_note(view->to, "Verdict: %s (%zu of %zu values %s%s, false-alarm rate %g)",
                verdict_name(check->verdict), check->counts[counted], check->count,
                verdict_name(counted), open, view->alpha);
    if (check->verdict == VERDICT_PASS) {
        show_power(view);
    }
    show_notes(view, "  ", &check->hints);
    show_reasons(view);
    show_open_labels(view, "  ");
}

/* The labels that were passed over for the same reason as this one, unless an earlier one was. */
static void show_passed_over(const struct check_view *view, size_t first) {
    const struct label_note *labels = view->notes->labels;
    char text[MESSAGE_SIZE] = "";
    size_t more = 0;
    for (size_t i = 0; i < view->notes->label_count; i++) {
        if (labels[i].meaning || labels[i].choices[0] ||
            strcmp(labels[i].remark, labels[first].remark) != 0) {
            continue;
        }
        if (i < first) {
            return;
        }
        if (strlen(text) > sizeof text / 2) {
            more++;
        } else {
            text_append(text, sizeof text, "%s'%.200s'", *text ? ", " : "", labels[i].label);
        }
    }
    if (more > 0) {
        text_append(text, sizeof text, " and %zu more", more);
    }
    markup_note(view->to, "Passed over (%s): %s.", labels[first].remark, text);
}

static void show_labels(const struct check_view *view) {
    const size_t count = view->notes ? view->notes->label_count : 0;
    for (size_t i = 0; i < count; i++) {
        const struct label_note *note = &view->notes->labels[i];
        if (note->meaning) {
            markup_note(view->to, "Read '%s' as %s%s%s%s.", note->label, note->meaning,
                        *note->remark ? " (" : "", note->remark, *note->remark ? ")" : "");
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (!view->notes->labels[i].meaning && !view->notes->labels[i].choices[0]) {
            show_passed_over(view, i);
        }
    }
}

static void show_remarks(const struct check_view *view) {
    show_labels(view);
    show_notes(view, "", view->notes);
    show_notes(view, "Warning: ", &view->check->warnings);
}

enum status show_check(const struct check_view *view, struct error *error) {
    FILE *out = view->to->stream;
    switch (view->to->format) {
    case FORMAT_JSON:
        TRY(show_check_json(view, out, error));
        show_remarks(view);
        show_open_labels(view, "");
        break;
    case FORMAT_JUNIT:
        show_check_junit(view, out);
        show_remarks(view);
        show_open_labels(view, "");
        break;
    case FORMAT_CSV:
        TRY(show_table(view, error));
        show_remarks(view);
        show_open_labels(view, "");
        show_notes(view, "", &view->check->hints);
        break;
    CASES_OF_PROSE_FORMATS:
        TRY(show_table(view, error));
        show_method(view);
        show_remarks(view);
        fputs(view->to->format == FORMAT_TABLE ? "\n" : "", out);
        show_verdict(view);
        break;
    }
    return STATUS_OK;
}
