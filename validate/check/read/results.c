/* Which reader a text goes to. One that uses only our own names is read by those names alone, so
 * the field's vocabulary never changes what it means. */
#include "validate/check/read/results.h"

#include <string.h>

#include "base/text.h"
#include "formats/table/table.h"
#include "validate/check/read/baseline.h"
#include "validate/check/read/output.h"
#include "validate/check/read/printed/claims.h"
#include "validate/check/read/table.h"

static bool knows(const void *vocabulary, const char *header) {
    struct column column;
    struct error ignored;
    return column_read(vocabulary, header, &column, &ignored) == STATUS_OK;
}

/* What the headers of a text say about it. */
struct table_shape {
    bool known;       /* all of them */
    bool sets_points; /* one is a key of the model */
    bool misspelt;    /* one is close to a name of ours, and has a word that the field lacks */
    bool hides;       /* a line around the table holds a metric */
};

/* A title may mention a metric, or count the replications. A lone row may be a printed line. */
static bool is_hidden(const struct label *label, size_t rows) {
    return label->column && (!label->partly || (rows == 1 && label->fate == LABEL_UNDECIDED)) &&
           !label->entry->worded && label->role != COLUMN_REPLICATIONS;
}

static struct table_shape shape_of(const struct input_table *input, const struct survey *survey) {
    struct table_shape shape = {.known = true};
    for (size_t c = 0; c < input->column_count; c++) {
        struct column column;
        struct error ignored;
        const char *header = input->columns[c].header.text;
        const bool known = column_read(survey->vocabulary, header, &column, &ignored) == STATUS_OK;
        shape.known = shape.known && (known || (!*header && c == 0 && input->row_names));
        shape.misspelt =
            shape.misspelt || (!known && column.misspelt && (terms_of(header).set & TERM(UNKNOWN)));
        shape.sets_points = shape.sets_points || (known && column.role == COLUMN_SETTING);
    }
    for (size_t i = 0, s = 0; i < survey->count; i++) {
        const struct label *label = &survey->labels[i];
        while (s < input->skipped_count && input->skipped[s].line < label->entry->line) {
            s++;
        }
        shape.hides =
            shape.hides || (s < input->skipped_count && is_hidden(label, input->row_count) &&
                            input->skipped[s].line == label->entry->line);
    }
    return shape;
}

/* The table's reader stops at the first header with two meanings. This names the later ones. */
static void add_open_headers(const struct input_table *input, const struct vocabulary *vocabulary,
                             struct error *error) {
    for (size_t c = 0; c < input->column_count; c++) {
        struct column column;
        struct error own;
        if (column_read(vocabulary, input->columns[c].header.text, &column, &own) != STATUS_OK &&
            column.open && !strstr(error->message, own.message)) {
            text_append(error->message, sizeof error->message, "; %s", own.message);
        }
    }
}

static enum status parse_table(const char *text, const struct survey *survey,
                               struct claim_list *list, struct table_shape *shape,
                               struct error *error) {
    const struct input_names names = {.knows = knows, .context = survey->vocabulary};
    struct input_table input;
    enum status status =
        input_table_parse(list->origin ? list->origin : "its output", text, &names, &input, error);
    *shape = status == STATUS_OK ? shape_of(&input, survey) : (struct table_shape){0};
    if (status == STATUS_OK) {
        status = results_from_table(&input, survey->vocabulary, list, error);
        if (status == STATUS_BAD_INPUT) {
            add_open_headers(&input, survey->vocabulary, error);
        }
    }
    input_table_free(&input);
    return status;
}

static enum status take_survey(const char *text, struct survey *survey) {
    TRY(printed_parse(text, &survey->text, survey->error));
    TRY(survey_labels(survey));
    return survey_settle(survey);
}

/* Undoes what a reader added before it gave up. */
static void rewind_list(struct claim_list *list, const struct claim_list *before) {
    list->count = before->count;
    list->notes.count = before->notes.count;
}

static bool names_a_metric(const struct survey *survey) {
    for (size_t i = 0; i < survey->count; i++) {
        if (survey->labels[i].column) {
            return true;
        }
    }
    return false;
}

/* Our own names would miss a metric on a line without an =, or take a theoretical value. An
 * output that also sets a key, a length or a warm-up by those names was written for us. */
static bool is_for_people(const struct survey *survey, const struct claim_list *list, size_t from) {
    size_t values = 0;
    for (const struct label *label = survey->labels; label < survey->labels + survey->count;
         label++) {
        for (size_t i = from; label->column && label->fate == LABEL_PASSED_OVER && i < list->count;
             i++) {
            if (list->items[i].line == label->entry->line &&
                strcmp(label->remark, LABEL_THEORETICAL) == 0) {
                return true;
            }
        }
        values += label->fate != LABEL_PASSED_OVER && label->role == COLUMN_VALUE;
    }
    for (size_t i = from; i < list->count; i++) {
        const struct results_options *options = survey->vocabulary->options;
        const struct claim *claim = &list->items[i];
        if (claim->point.count > options->shared.count ||
            claim->has_warmup != options->has_warmup ||
            claim->length.kind != options->length.kind) {
            return false;
        }
    }
    return survey->rows > 0 && values > list->count - from;
}

static enum status parse_printed(const char *text, struct survey *survey, struct claim_list *list,
                                 struct error *error) {
    const struct claim_list before = *list;
    struct vocabulary vocabulary = *survey->vocabulary;
    vocabulary.has_talk = true;
    const enum status status = output_parse(text, &vocabulary, list, error);
    const bool broken = text[strspn(text, " \t\n")] == '{' && survey->count > 0 &&
                        !survey->labels[0].entry->in_object;
    if (status == STATUS_OK ? !is_for_people(survey, list, before.count)
                            : status != STATUS_BAD_INPUT || survey->count == 0 || broken) {
        return status == STATUS_OK ? survey_note_talk(survey, text, before.count, list) : status;
    }
    rewind_list(list, &before);
    TRY(survey_admit_inputs(survey));
    return survey_claims(survey, list->origin ? list->origin : "its output", list);
}

static enum status parse_run(const char *text, struct survey *survey, struct claim_list *list,
                             struct error *error) {
    const enum status status = take_survey(text, survey);
    if (status == STATUS_OK) {
        return parse_printed(text, survey, list, error);
    }
    struct error ignored;
    return status != STATUS_NO_MEMORY &&
                   output_parse(text, survey->vocabulary, list, &ignored) == STATUS_OK
               ? STATUS_OK
               : status;
}

/* A comment or a code fence above it is then refused as JSON, and not as a table. */
static bool is_baseline(const char *text) {
    return (text[strspn(text, " \t\n")] == '{' || strstr(text, "\n{")) &&
           strstr(text, "\"points\"");
}

static bool is_named_as_table(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot && (text_same(dot, ".csv") || text_same(dot, ".tsv"));
}

static enum status parse_either_table(const char *text, struct vocabulary *vocabulary,
                                      const struct survey *survey, struct claim_list *list,
                                      struct table_shape *shape, struct error *error) {
    const struct claim_list before = *list;
    enum status status = parse_table(text, survey, list, shape, error);
    if (status == STATUS_BAD_INPUT && !shape->known &&
        (shape->sets_points || shape->misspelt || is_named_as_table(list->origin))) {
        rewind_list(list, &before);
        vocabulary->field_names = true;
        status = parse_table(text, survey, list, shape, error);
        vocabulary->field_names = false;
    }
    return status;
}

/* In a table that sets the model's keys, no column may be passed over, and nor may a misspelt one.
 */
static bool is_table(const struct survey *survey, struct table_shape shape, enum status status) {
    bool columns = false;
    for (size_t i = 0; i < survey->count; i++) {
        struct column column;
        struct error ignored;
        const char *header = survey->labels[i].entry->column;
        columns =
            columns || (shape.sets_points && *header &&
                        column_read(survey->vocabulary, header, &column, &ignored) == STATUS_OK &&
                        column.role == COLUMN_SETTING);
    }
    return columns || (shape.misspelt && !shape.hides) ||
           (shape.known && !shape.hides && (status == STATUS_OK || survey->rows == 0));
}

static enum status parse_file(const char *text, struct vocabulary *vocabulary,
                              struct survey *survey, struct claim_list *list, struct error *error) {
    const struct claim_list before = *list;
    struct table_shape shape;
    struct error complaint;
    const bool named = is_named_as_table(list->origin) && text[strspn(text, " \t\n")] != '{';
    survey->error = &complaint;
    const enum status surveyed = named ? STATUS_OK : take_survey(text, survey);
    survey->error = error;
    if (surveyed == STATUS_NO_MEMORY) {
        return FAIL_MEMORY(error);
    }
    const enum status status = parse_either_table(text, vocabulary, survey, list, &shape, error);
    if (named || (status != STATUS_OK && status != STATUS_BAD_INPUT) ||
        is_table(survey, shape, status) ||
        (status == STATUS_OK && (surveyed != STATUS_OK || !names_a_metric(survey))) ||
        (surveyed == STATUS_OK && survey->count == 0 && !strchr(text, '{'))) {
        TRY(status == STATUS_OK && !named && surveyed == STATUS_OK && !shape.sets_points
                ? survey_admit_inputs(survey)
                : STATUS_OK);
        return status == STATUS_OK && surveyed == STATUS_OK
                   ? survey_give_runs(survey, before.count, list)
                   : status;
    }
    rewind_list(list, &before);
    if (surveyed != STATUS_OK) {
        *error = complaint;
        return surveyed;
    }
    return parse_printed(text, survey, list, error);
}

static enum status parse(const char *text, bool file, const struct source *source,
                         const struct results_options *options, struct claim_list *list,
                         struct error *error) {
    struct vocabulary vocabulary;
    struct survey survey = {.of_run = !file, .vocabulary = &vocabulary, .error = error};
    enum status status = vocabulary_open(source, options, &vocabulary, error);
    if (status == STATUS_OK) {
        status = !file               ? parse_run(text, &survey, list, error)
                 : is_baseline(text) ? results_from_baseline(text, options, list, error)
                                     : parse_file(text, &vocabulary, &survey, list, error);
    }
    arena_free(&survey.text.arena);
    vocabulary_free(&vocabulary);
    return status == STATUS_OK && list->notes.out_of_memory ? FAIL_MEMORY(error) : status;
}

enum status results_parse(const char *name, const char *text, const struct source *source,
                          const struct results_options *options, struct claim_list *list,
                          struct error *error) {
    list->origin = arena_text(&list->arena, name, strlen(name));
    return list->origin ? parse(text, true, source, options, list, error) : FAIL_MEMORY(error);
}

enum status results_parse_output(const char *text, const struct source *source,
                                 const struct results_options *options, struct claim_list *list,
                                 struct error *error) {
    return parse(text, false, source, options, list, error);
}

enum status results_read(const char *path, const struct source *source,
                         const struct results_options *options, struct claim_list *list,
                         struct error *error) {
    struct arena scratch = {0};
    char *text = NULL;
    enum status status = text_read(path, &scratch, &text, error);
    if (status == STATUS_OK) {
        status = results_parse(path, text, source, options, list, error);
    }
    arena_free(&scratch);
    return status;
}
