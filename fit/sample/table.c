#include "fit/sample/table.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "fit/sample/cell.h"

static bool is_wanted(const void *column, const char *header) {
    return text_same(column, header);
}

static enum status refuse_choice(const struct input_table *input, const char *problem,
                                 struct error *error) {
    char names[MESSAGE_SIZE / 2] = "";
    for (size_t c = 0; c < input->column_count; c++) {
        const char *header = input->columns[c].header.text;
        text_append(names, sizeof names, c > 0 ? ", %zu" : "%zu", c + 1);
        if (*header) {
            text_append(names, sizeof names, " '%.40s'", header);
        }
    }
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: %s; give --column one of %s, or 'all' if every number is a time", input->name,
                problem, names);
}

static bool holds_numbers(const struct input_table *input, size_t column) {
    struct input_number number;
    for (size_t row = 0; row < input->row_count; row++) {
        if (input_scan(input_cell_at(input, row, column)->text, input->marks, &number) !=
            INPUT_WORDS) {
            return true;
        }
    }
    return false;
}

/* Without headers, words beside the numbers might be units that differ from row to row. */
static enum status only_column(const struct input_table *input, size_t *chosen,
                               struct error *error) {
    size_t found = 0;
    for (size_t c = 0; c < input->column_count; c++) {
        if (holds_numbers(input, c)) {
            *chosen = c;
            found++;
        }
    }
    return input->column_count == 1 || (found == 1 && *input->columns[*chosen].header.text)
               ? STATUS_OK
               : refuse_choice(input, "the table has several columns", error);
}

static enum status named_column(const struct input_table *input, const char *column, size_t *chosen,
                                struct error *error) {
    size_t found = 0;
    double place = 0;
    for (size_t c = 0; c < input->column_count; c++) {
        if (is_wanted(column, input->columns[c].header.text)) {
            *chosen = c;
            found++;
        }
    }
    if (found == 0 && !strpbrk(column, ".eE") && number_parse(column, &place) == NUMBER_OK &&
        place >= 1 && place <= (double)input->column_count) {
        *chosen = (size_t)place - 1;
        found++;
    }
    char problem[128] = "";
    text_append(problem, sizeof problem, "there is %s column '%.60s'",
                found == 0 ? "no" : "more than one", column);
    return found == 1 ? STATUS_OK : refuse_choice(input, problem, error);
}

/* The label of a row that sums up the others, or NULL. */
static const struct input_cell *summary_label(const struct input_table *input, size_t row) {
    static const char *const labels[] = {"total", "totals", "grand total", "subtotal",
                                         "sum",   "mean",   "average"};
    const struct input_cell *cell = input_cell_at(input, row, 0);
    while (!*cell->text && cell < input_cell_at(input, row, input->column_count - 1)) {
        cell++;
    }
    char word[16] = "";
    text_append(word, sizeof word, "%.*s", (int)strcspn(cell->text, ":"), cell->text);
    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        if (text_same(word, labels[i])) {
            return cell;
        }
    }
    return NULL;
}

static enum status take_column(const struct input_table *input, size_t column,
                               struct sample *sample, struct error *error) {
    sample->times = arena_array(&sample->arena, input->row_count, sizeof *sample->times);
    if (!sample->times) {
        return FAIL_MEMORY(error);
    }
    size_t empty = 0;
    for (size_t row = 0; row < input->row_count; row++) {
        const struct input_cell *label = summary_label(input, row);
        if (label) {
            TRY(sample_pass_over(input->name, label, sample, error));
        } else if (*input_cell_at(input, row, column)->text) {
            TRY(sample_take(input, column, input_cell_at(input, row, column), sample, error));
        } else {
            empty++;
        }
    }
    return empty == 0 ? STATUS_OK
                      : sample_remark(sample, error, "The column is empty in %zu of the %zu rows.",
                                      empty, input->row_count);
}

static enum status from_grid(const struct input_table *input, const char *column,
                             struct sample *sample, struct error *error) {
    size_t chosen = 0;
    TRY(column ? named_column(input, column, &chosen, error) : only_column(input, &chosen, error));
    for (size_t i = 0; i < input->skipped_count; i++) {
        TRY(sample_pass_over(input->name, &input->skipped[i], sample, error));
    }
    const char *header = input->columns[chosen].header.text;
    if (*header && !(column && is_wanted(column, header))) {
        TRY(sample_remark(sample, error, "The times are those of the column '%.60s'.", header));
    }
    if (!*header && input->column_count > 1) { /* empty columns are not counted */
        TRY(sample_remark(sample, error, "The times are those of the column that starts '%.60s'.",
                          input_cell_at(input, 0, chosen)->text));
    }
    return take_column(input, chosen, sample, error);
}

enum status sample_read_table(const char *name, const char *text, const char *column,
                              struct sample *sample, struct error *error) {
    const struct input_names names = {is_wanted, column};
    struct input_table input;
    enum status status = input_table_parse(name, text, column ? &names : NULL, &input, error);
    if (status == STATUS_OK) {
        status = from_grid(&input, column, sample, error);
    }
    input_table_free(&input);
    return status;
}
