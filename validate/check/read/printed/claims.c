/* The labels that were read become a table with our own headers and a row a replication. */
#include "validate/check/read/printed/claims.h"

#include <string.h>

#include "base/text.h"
#include "validate/check/read/printed/experiment.h"
#include "validate/check/read/printed/label.h"
#include "validate/check/read/table.h"

enum {
    MOST_PASSED_OVER = 200,
    MOST_NOTES = 4000,
    MESSAGE_ROOM = 680, /* the command and its standard error take the rest */
};

static const char *header_of(struct arena *arena, const struct label *label, bool high) {
    if (!label->owner || label->role == COLUMN_SD) {
        return label->owner ? label->owner->column : label->column;
    }
    return arena_printf(arena, "%s.%s", label->owner->column,
                        label->role == COLUMN_SE             ? "se"
                        : high || label->role == COLUMN_HIGH ? "high"
                                                             : "low");
}

static bool describe(struct arena *arena, const struct label *label, struct label_note *note) {
    const bool interval = label->role == COLUMN_SD || *label->entry->high;
    const bool unit = label_is_value(label) && label->timed && label->terms.unit && !label->mapped;
    note->remark = unit ? arena_printf(arena, "%s%swith %s as the model's unit", label->remark,
                                       *label->remark ? ", " : "", label->terms.unit)
                   : label->role == COLUMN_LENGTH && !label->mapped
                       ? arena_printf(arena, "%s, %s", label->remark, label->entry->number)
                       : label->remark;
    if (label->fate == LABEL_READ) {
        note->meaning = label->owner && interval
                            ? arena_printf(arena, "the interval of %s", label->owner->column)
                        : label->owner
                            ? header_of(arena, label, false)
                            : arena_printf(arena, "%s%s", label_is_complement(label) ? "1 - " : "",
                                           label->column);
    } else if (label->fate == LABEL_UNDECIDED) {
        const bool usable = !label->unusable && !label_is_complement(label);
        const bool two = usable && label->rival && strcmp(label->rival, label->column) != 0;
        const char *const meanings[] = {usable ? label->column : "", two ? label->rival : "", ""};
        note->metric = arena_printf(arena, "%s", label->column);
        for (size_t i = 0; i < 1U + usable + two; i++) {
            note->choices[i] = arena_printf(arena, "%s=%s", label->name, meanings[i]);
            if (!note->choices[i]) {
                return false;
            }
        }
        return note->remark && note->metric;
    }
    return note->remark && (note->meaning || label->fate != LABEL_READ);
}

/* Each label once, however many replications and runs print it. */
static bool add_note(struct claim_list *list, const struct label *label) {
    struct notes *notes = &list->notes;
    char name[COLUMN_NAME_SIZE] = "";
    const bool short_name =
        label->owner && !label->column && strlen(label->name) < strlen(label->owner->name);
    text_append(name, sizeof name, "%s%s%s", short_name ? label->owner->name : "",
                short_name ? " " : "",
                short_name && *label->entry->high && !*label->entry->label ? "range" : label->name);
    size_t passed = 0;
    for (const struct label_note *old = notes->labels;
         old && old < notes->labels + notes->label_count; old++) {
        const enum label_fate fate = old->meaning      ? LABEL_READ
                                     : old->choices[0] ? LABEL_UNDECIDED
                                                       : LABEL_PASSED_OVER;
        if (fate == label->fate && strcmp(old->label, name) == 0) {
            return true;
        }
        passed += fate == LABEL_PASSED_OVER;
    }
    if (notes->label_count == MOST_NOTES ||
        (label->fate == LABEL_PASSED_OVER && passed == MOST_PASSED_OVER)) {
        notes_add(notes, &list->arena, "The output has more labels than are listed.");
        return true;
    }
    struct label_note note = {.label = arena_printf(&list->arena, "%s", name),
                              .line = label->entry->line};
    struct label_note *labels =
        arena_grow(&list->arena, notes->labels, notes->label_count, sizeof note);
    if (!labels || !note.label || !describe(&list->arena, label, &note)) {
        return false;
    }
    notes->labels = labels;
    labels[notes->label_count++] = note;
    return true;
}

static enum status refuse(const struct survey *survey, const struct claim_list *list) {
    char text[MESSAGE_SIZE] = "";
    const struct notes *notes = &list->notes;
    const size_t open = notes_count_open(notes);
    size_t left = 0;
    for (size_t i = 0; i < notes->label_count; i++) {
        const struct label_note *note = &notes->labels[i];
        char part[MESSAGE_SIZE] = "";
        if (note->choices[0]) {
            label_note_ask(note, part, sizeof part);
        } else if (open == 0) {
            text_append(part, sizeof part, "'%s' (%s)", note->label, note->remark);
        }
        if (strlen(text) + strlen(part) > MESSAGE_ROOM - 120) {
            left++;
        } else if (*part) {
            text_append(text, sizeof text, "%s%s", !*text ? "" : open ? "; " : ", ", part);
        }
    }
    if (left > 0) {
        text_append(text, sizeof text, " and %zu more", left);
    }
    error_format(
        survey->error,
        open ? NO_CERTAIN_LABEL ". %s"
             : "no label names a metric: %s. Say what one holds with --column 'LABEL=METRIC'",
        text);
    claims_locate(list, 0, survey->error);
    return STATUS_BAD_INPUT;
}

static size_t column_for(struct input_table *input, const char *header, size_t line) {
    size_t c = 0;
    while (c < input->column_count && strcmp(input->columns[c].header.text, header) != 0) {
        c++;
    }
    if (c == input->column_count) {
        input->columns[input->column_count++].header = (struct input_cell){header, line};
    }
    return c;
}

/* With no cells yet, this only makes the label's columns. */
static bool place(struct input_table *input, const struct label *label, bool high) {
    const char *header = header_of(&input->arena, label, high);
    const char *number = high ? label->entry->high : label->entry->number;
    if (!header) {
        return false;
    }
    const size_t c = column_for(input, header, label->entry->line);
    const struct label *value = label->owner ? label->owner : label;
    const bool shared = value->role != COLUMN_VALUE;
    const bool percent =
        label_is_value(label) && (label->terms.set & TERM(PERCENT)) && !strchr(number, '%');
    input_learn(number, &input->marks);
    for (size_t r = shared ? 0 : value->row;
         input->cells && r < (shared ? input->row_count : value->row + 1); r++) {
        struct input_cell *cell = &input->cells[r * input->column_count + c];
        const bool half = label->owner && label->role == COLUMN_SD;
        if (half && strstr(cell->text, "\u00B1")) {
            continue;
        }
        cell->text = arena_printf(&input->arena, "%s%s%s%s", half ? cell->text : "",
                                  half ? " \u00B1 " : "", number, percent ? "%" : "");
        cell->line = label->entry->line;
        if (!cell->text) {
            return false;
        }
    }
    return true;
}

static bool place_all(const struct survey *survey, struct input_table *input) {
    bool done = true;
    for (const struct label *label = survey->labels; label < survey->labels + survey->count;
         label++) {
        if (label->fate == LABEL_READ) {
            done = done && place(input, label, false) &&
                   (!label->owner || !*label->entry->high || place(input, label, true));
        }
    }
    return done;
}

static bool fill_table(const struct survey *survey, struct input_table *input) {
    input->columns = arena_array(&input->arena, 2 * survey->count, sizeof *input->columns);
    if (!input->columns || !place_all(survey, input)) {
        return false;
    }
    input->cells =
        arena_array(&input->arena, input->row_count, input->column_count * sizeof *input->cells);
    for (size_t i = 0; input->cells && i < input->row_count * input->column_count; i++) {
        input->cells[i].text = "";
    }
    return input->cells && place_all(survey, input);
}

/* A share that was cut off makes its complement too large, so its last digit counts either way. */
static void take_complement(struct claim *claim) {
    const double low = claim->low;
    claim->value = 1 - claim->value;
    claim->low = 1 - claim->high;
    claim->high = 1 - low;
    claim->either_way = true;
}

/* Adds to the claims from `first` on what a table cannot say. */
static void complete_claims(const struct survey *survey, size_t first, struct claim_list *list) {
    EACH_LABEL(label, survey) {
        const bool wanted = label_is_value(label) && label->row == 0 &&
                            (label->runs > 0 || label_is_complement(label));
        for (size_t i = first; wanted && i < list->count; i++) {
            struct claim *claim = &list->items[i];
            if (strcmp(claim->metric, label->column) != 0) {
                continue;
            }
            if (label_is_complement(label)) {
                take_complement(claim);
            }
            if (label->runs > 0) {
                claim->df = label->runs - 1;
                notes_add(&list->notes, &list->arena,
                          "%s is taken as the mean of %.0f replications, as the output says.",
                          claim->metric, label->runs);
            }
        }
    }
}

enum status survey_claims(const struct survey *survey, const char *name, struct claim_list *list) {
    for (size_t i = 0; i < survey->count; i++) {
        const struct label *label = &survey->labels[i];
        const bool station_number =
            label->fate == LABEL_PASSED_OVER && label->terms.set == TERM(NODE);
        if (!station_number && !add_note(list, label)) {
            return FAIL_MEMORY(survey->error);
        }
    }
    if (survey->rows == 0) {
        return refuse(survey, list);
    }
    struct results_options options = *survey->vocabulary->options;
    struct vocabulary vocabulary = *survey->vocabulary;
    struct input_table input = {.name = name, .row_count = survey->rows};
    const size_t before = list->count;
    options.mapping_count = 0;
    vocabulary.options = &options;
    const enum status status = fill_table(survey, &input)
                                   ? results_from_table(&input, &vocabulary, list, survey->error)
                                   : FAIL_MEMORY(survey->error);
    input_table_free(&input);
    complete_claims(survey, before, list);
    return status;
}

static bool is_claimed(const struct claim_list *list, size_t first, const char *metric) {
    while (metric && first < list->count && strcmp(list->items[first].metric, metric) != 0) {
        first++;
    }
    return metric && first < list->count;
}

/* Rows that repeat a point may be the replications, and a length among them may be their total. */
static bool lack_runs(const struct survey *survey, size_t first, const struct claim_list *list) {
    const struct run_length length = survey->vocabulary->options->length;
    const struct claim *one = &list->items[first];
    bool lack = true;
    for (const struct claim *claim = one; lack && claim < list->items + list->count; claim++) {
        lack = claim->df == 0 && !claim->exact && claim->length.kind == length.kind &&
               claim->length.amount == length.amount &&
               (claim == one || strcmp(claim->metric, one->metric) != 0 ||
                claims_compare_points(&claim->point, &one->point) != 0);
    }
    return lack;
}

enum status survey_give_runs(const struct survey *survey, size_t first, struct claim_list *list) {
    const struct label *count = survey_find_replications(survey);
    if (!count || *count->entry->column || first == list->count ||
        !lack_runs(survey, first, list)) {
        return STATUS_OK;
    }
    struct label read = *count;
    read.column = "replications";
    read.role = COLUMN_REPLICATIONS;
    label_set(&read, LABEL_READ, "");
    for (size_t i = first; i < list->count; i++) {
        list->items[i].df = label_number(count).value - 1;
    }
    return add_note(list, &read) ? STATUS_OK : FAIL_MEMORY(survey->error);
}

enum status survey_note_talk(const struct survey *survey, const char *text, size_t first,
                             struct claim_list *list) {
    size_t line = 1;
    EACH_LABEL(label, survey) {
        for (; line < label->entry->line && strchr(text, '\n'); line++) {
            text = strchr(text, '\n') + 1;
        }
        if (label->fate == LABEL_PASSED_OVER || label->entry->in_object || *text == '#' ||
            text[strcspn(text, "=\n")] == '=') {
            continue;
        }
        if (label->role != COLUMN_VALUE || is_claimed(list, first, label->column) ||
            is_claimed(list, first, label->rival)) {
            continue;
        }
        struct label open = *label;
        open.unusable = true;
        label_set(&open, survey->of_run ? LABEL_PASSED_OVER : LABEL_UNDECIDED,
                  "is not printed as name=value like the rest");
        if (!add_note(list, &open)) {
            return FAIL_MEMORY(survey->error);
        }
    }
    return survey->of_run ? STATUS_OK : survey_give_runs(survey, first, list);
}
