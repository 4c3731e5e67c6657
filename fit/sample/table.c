#include "fit/sample/table.h"

#include <string.h>

#include "base/text.h"
#include "fit/sample/cell.h"
#include "fit/sample/choose.h"
#include "fit/sample/elapsed.h"
#include "fit/sample/header.h"
#include "fit/sample/plain.h"
#include "fit/sample/rows.h"
#include "fit/sample/summary.h"

static bool is_wanted(const void *column, const char *header) {
    return column && text_same(column, header);
}

static enum status take_rows(const struct input_table *input, const struct choice *choice,
                             struct sample *sample, struct error *error) {
    size_t *rows = arena_array(&sample->arena, input->row_count, sizeof *rows);
    sample->times = arena_array(&sample->arena, input->row_count, sizeof *sample->times);
    if (!rows || !sample->times) {
        return FAIL_MEMORY(error);
    }
    size_t count = 0;
    size_t empty = 0;
    for (size_t row = 0; row < input->row_count; row++) {
        if (*input_cell_at(input, row, choice->column)->text &&
            (!choice->span || *input_cell_at(input, row, choice->start)->text)) {
            rows[count++] = row;
        } else {
            empty++;
        }
    }
    if (choice->span || choice->kind == CELL_DURATION) {
        TRY(sample_take_elapsed(input, choice, rows, count, sample, error));
    } else {
        for (size_t i = 0; i < count; i++) {
            TRY(sample_take(input, choice->column, input_cell_at(input, rows[i], choice->column),
                            sample, error));
        }
        TRY(plain_check(input, choice->column, choice->named, sample, error));
    }
    return empty == 0 ? STATUS_OK
                      : sample_remark(sample, error, "%s is empty in %zu of the %zu rows.",
                                      choice->span ? "The start or the end" : "The column", empty,
                                      input->row_count);
}

/* Whether a header is like the labels below it: one of them, or as long as each of them and under
 * a line that could be the header instead. */
static bool is_like_its_labels(const struct input_table *input, size_t column) {
    const struct input_cell *header = &input->columns[column].header;
    bool as_long = false;
    for (size_t i = 0; i < input->skipped_count; i++) {
        as_long |=
            input->skipped[i].line + 1 == header->line && !strchr(input->skipped[i].text, ' ');
    }
    for (size_t row = 0; *header->text && row < input->row_count; row++) {
        const char *label = input_cell_at(input, row, column)->text;
        if (strcmp(label, header->text) == 0) {
            return true;
        }
        as_long =
            as_long && strlen(label) == strlen(header->text) && cell_kind(label) == CELL_WORDS;
    }
    return as_long && *header->text;
}

/* A first row with one bad cell has too few numbers to pass for data, and is no header either. */
static enum status refuse_row_as_header(const struct input_table *input, struct error *error) {
    const bool indexed = !*input->columns[0].header.text; /* then pandas numbers the columns */
    for (size_t c = input->column_count; c-- > 0;) {      /* labels come first, and say least */
        const struct input_cell *header = &input->columns[c].header;
        const enum cell_kind kind = cell_kind(header->text);
        const bool value = kind != CELL_WORDS || sample_looks_mistyped(header->text) ||
                           is_like_its_labels(input, c);
        if (value && !(indexed && kind == CELL_NUMBER)) {
            return FAIL(error, STATUS_BAD_INPUT,
                        "%s:%zu: this line has '%.60s', so it is no header, but it is unlike the "
                        "rows below; correct it or start it with #",
                        input->name, header->line, header->text);
        }
    }
    return STATUS_OK;
}

struct column_name {
    char text[96];
};

/* Empty columns are not counted, so a number would not show which is meant. */
static struct column_name name_of(const struct input_table *input, size_t column) {
    struct column_name name = {""};
    const char *header = input->columns[column].header.text;
    text_append(name.text, sizeof name.text, "the column %s'%.60s'", *header ? "" : "that starts ",
                *header ? header : input_cell_at(input, 0, column)->text);
    return name;
}

static enum status from_table(struct input_table *input, const char *column, struct sample *sample,
                              struct error *error) {
    struct choice choice;
    TRY(column && strspn(column, "0123456789.") < strlen(column)
            ? STATUS_OK
            : refuse_row_as_header(input, error));
    TRY(choose_column(input, column, &choice, error));
    for (size_t i = 0; i < input->skipped_count; i++) {
        TRY(sample_pass_over(input->name, &input->skipped[i], sample, error));
    }
    const size_t rows = input->row_count;
    TRY(summary_remove(input, &choice, sample, error));
    if (input->row_count < rows) { /* a total may have hidden what the other rows show */
        TRY(choose_column(input, column, &choice, error));
    }
    const char *header = input->columns[choice.column].header.text;
    if (choice.span) {
        TRY(sample_remark(sample, error, "The times run from %s to %s.",
                          name_of(input, choice.start).text, name_of(input, choice.column).text));
    } else if (*header ? !is_wanted(column, header) : input->column_count > 1) {
        TRY(sample_remark(sample, error, "The times are those of %s, one whole time to a row.",
                          name_of(input, choice.column).text));
    }
    sample->may_be_instants = !choice.span && (choice.accompanied || header_names_instants(header));
    const struct qualifier qualifier = rows_qualifier(input, &choice);
    if (qualifier.sign) {
        TRY(sample_remark(sample, error,
                          "Each row is one whole time, whatever %s says. It seems to %s.",
                          name_of(input, qualifier.column).text, qualifier.sign));
    }
    if (!choice.span && header_names_aggregate(header)) {
        TRY(sample_remark(sample, error,
                          "If each row sums up several times, as its header suggests, the fit does "
                          "not describe single times."));
    }
    return take_rows(input, &choice, sample, error);
}

enum status sample_read_table(const char *name, const char *text, const char *column, bool clocks,
                              struct sample *sample, struct error *error) {
    const struct input_names names = {is_wanted, column, clocks};
    struct input_table input;
    enum status status = input_table_parse(name, text, &names, &input, error);
    if (status == STATUS_OK) {
        status = from_table(&input, column, sample, error);
    }
    input_table_free(&input);
    return status;
}
