#include "validate/check/claim.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

const char *const length_names[] = {"failures", "events", "customers", "time", NULL};

void notes_add(struct notes *notes, struct arena *arena, const char *format, ...) {
    char text[2 * MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < notes->count; i++) {
        if (strcmp(notes->lines[i], text) == 0) {
            return;
        }
    }
    const char *line = arena_text(arena, text, strlen(text));
    const char **lines = line ? arena_grow(arena, notes->lines, notes->count, sizeof line) : NULL;
    notes->out_of_memory |= !lines;
    if (lines) {
        notes->lines = lines;
        lines[notes->count++] = line;
    }
}

size_t notes_count_open(const struct notes *notes) {
    size_t count = 0;
    for (size_t i = 0; i < notes->label_count; i++) {
        count += notes->labels[i].choices[0] != NULL;
    }
    return count;
}

void label_note_ask(const struct label_note *note, char *text, size_t size) {
    text_append(text, size, "'%s' %s:", note->label, note->remark);
    for (size_t i = 0; i < COUNT_OF(note->choices) && note->choices[i]; i++) {
        text_append(text, size, "%s --column '", i ? " or" : "");
        for (const char *c = note->choices[i]; *c; c++) {
            text_append(text, size, *c == '\'' ? "'\\'%c" : "%c", *c);
        }
        text_append(text, size, "'");
    }
}

void claims_locate(const struct claim_list *list, size_t line, struct error *error) {
    if (list->origin && line > 0) {
        error_prefix(error, "%s:%zu: ", list->origin, line);
    } else if (list->origin) {
        error_prefix(error, "%s: ", list->origin);
    }
}

static bool is_size(double number) {
    return number >= 0 && number <= 1e150;
}

static enum status make_sense(const struct claim *claim, struct error *error) {
    const double slack =
        claim->unit + 0.01 * (claim->high - claim->low) + 1e-9 * fabs(claim->value);
    if (!is_size(fabs(claim->value)) || !is_size(claim->unit) || !is_size(claim->df)) {
        return FAIL(error, STATUS_BAD_INPUT, "%s: expected a finite value below 1e150",
                    claim->metric);
    }
    if (claim->length.kind != LENGTH_NONE &&
        !(claim->length.amount >= 1e-150 && is_size(claim->length.amount))) {
        return FAIL(error, STATUS_BAD_INPUT, "%s: expected a positive run length, not %g",
                    length_names[claim->length.kind - 1], claim->length.amount);
    }
    if (!is_size(claim->warmup)) {
        return FAIL(error, STATUS_BAD_INPUT, "warmup: expected 0 or more, not %g", claim->warmup);
    }
    if (claim->has_se && !is_size(claim->se)) {
        return FAIL(error, STATUS_BAD_INPUT, "%s: expected a standard error of 0 or more, not %g",
                    claim->metric, claim->se);
    }
    if (claim->has_interval &&
        !(is_size(claim->high - claim->low) && claim->low - slack <= claim->value &&
          claim->value <= claim->high + slack)) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s: %g lies outside its own interval, %g to %g; are the bounds swapped, or "
                    "is only one of the columns marked as percent?",
                    claim->metric, claim->value, claim->low, claim->high);
    }
    return STATUS_OK;
}

enum status claims_add(struct claim_list *list, struct claim claim, struct error *error) {
    const enum status status =
        list->count < CLAIMS_MAX
            ? make_sense(&claim, error)
            : FAIL(error, STATUS_LIMIT, "there are more values than the limit of %d", CLAIMS_MAX);
    if (status != STATUS_OK) {
        claims_locate(list, claim.line, error);
        return status;
    }
    struct claim *items = arena_grow(&list->arena, list->items, list->count, sizeof claim);
    if (!items) {
        return FAIL_MEMORY(error);
    }
    list->items = items;
    items[list->count++] = claim;
    return STATUS_OK;
}

static bool starts_with_item(const char *list, const char *name) {
    const size_t length = strlen(name);
    list += strspn(list, " ");
    return strncmp(list, name, length) == 0 &&
           strchr(",", list[length + strspn(list + length, " ")]);
}

static const char *next_item(const char *list) {
    return strchr(list, ',') ? strchr(list, ',') + 1 : NULL;
}

static bool is_listed(const char *metrics, const char *metric) {
    while (metrics && !starts_with_item(metrics, metric)) {
        metrics = next_item(metrics);
    }
    return metrics;
}

static void keep_label(struct label_note *note, const char *metrics) {
    bool wanted = !note->choices[0] || is_listed(metrics, note->metric) ||
                  strcmp(note->metric, "replications") == 0;
    for (size_t i = 0; i < COUNT_OF(note->choices) && note->choices[i]; i++) {
        const char *metric = strrchr(note->choices[i], '=') + 1;
        wanted = wanted || (*metric && is_listed(metrics, metric));
    }
    if (!wanted) {
        *note = (struct label_note){note->label, note->line, .remark = "not among --metrics"};
    }
}

enum status claims_keep(struct claim_list *list, const char *metrics, struct error *error) {
    size_t kept = 0;
    for (size_t i = 0; i < list->notes.label_count; i++) {
        keep_label(&list->notes.labels[i], metrics);
    }
    for (size_t i = 0; i < list->count; i++) {
        list->items[kept] = list->items[i];
        kept += is_listed(metrics, list->items[i].metric);
    }
    list->count = kept;
    for (const char *item = metrics; item;) {
        size_t i = 0;
        while (i < kept && !starts_with_item(item, list->items[i].metric)) {
            i++;
        }
        if (i == kept) {
            return FAIL(error, STATUS_BAD_INPUT, "no value of the metric '%.*s' was reported",
                        (int)strcspn(item, ","), item);
        }
        item = next_item(item + strlen(list->items[i].metric));
    }
    return STATUS_OK;
}

void claims_free(struct claim_list *list) {
    arena_free(&list->arena);
    *list = (struct claim_list){0};
}

int claims_compare_points(const struct point *a, const struct point *b) {
    int order = (a->count > b->count) - (a->count < b->count);
    for (size_t i = 0; order == 0 && a->settings != b->settings && i < a->count; i++) {
        order = strcasecmp(a->settings[i].path, b->settings[i].path);
        order = order ? order : strcasecmp(a->settings[i].value, b->settings[i].value);
    }
    return order;
}

const char *claims_setting(const struct point *point, const char *path) {
    for (size_t i = point->count; i-- > 0;) {
        if (text_same(point->settings[i].path, path)) {
            return point->settings[i].value;
        }
    }
    return NULL;
}
