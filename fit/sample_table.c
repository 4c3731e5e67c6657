#include <string.h>

#include "fit/sample_read.h"
#include "model/number.h"
#include "model/text.h"

static bool is_wanted(const void *column, const char *header) {
    return text_same(column, header);
}

static enum status refuse_choice(const struct grid *grid, const char *problem,
                                 struct error *error) {
    char names[MESSAGE_SIZE / 2] = "";
    for (size_t c = 0; c < grid->column_count; c++) {
        const char *header = grid->columns[c].header.text;
        text_append(names, sizeof names, c > 0 ? ", %zu" : "%zu", c + 1);
        if (*header) {
            text_append(names, sizeof names, " '%.40s'", header);
        }
    }
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: %s; give --column one of %s, or 'all' if every number is a time", grid->name,
                problem, names);
}

static bool holds_numbers(const struct grid *grid, size_t column) {
    struct grid_number number;
    for (size_t row = 0; row < grid->row_count; row++) {
        if (grid_scan(grid_at(grid, row, column)->text, grid->marks, &number) != GRID_WORDS) {
            return true;
        }
    }
    return false;
}

/* Without headers, words beside the numbers might be units that differ from row to row. */
static enum status only_column(const struct grid *grid, size_t *chosen, struct error *error) {
    size_t found = 0;
    for (size_t c = 0; c < grid->column_count; c++) {
        if (holds_numbers(grid, c)) {
            *chosen = c;
            found++;
        }
    }
    return grid->column_count == 1 || (found == 1 && *grid->columns[*chosen].header.text)
               ? STATUS_OK
               : refuse_choice(grid, "the table has several columns", error);
}

static enum status named_column(const struct grid *grid, const char *column, size_t *chosen,
                                struct error *error) {
    size_t found = 0;
    double place = 0;
    for (size_t c = 0; c < grid->column_count; c++) {
        if (is_wanted(column, grid->columns[c].header.text)) {
            *chosen = c;
            found++;
        }
    }
    if (found == 0 && !strpbrk(column, ".eE") && number_parse(column, &place) == NUMBER_OK &&
        place >= 1 && place <= (double)grid->column_count) {
        *chosen = (size_t)place - 1;
        found++;
    }
    char problem[128] = "";
    text_append(problem, sizeof problem, "there is %s column '%.60s'",
                found == 0 ? "no" : "more than one", column);
    return found == 1 ? STATUS_OK : refuse_choice(grid, problem, error);
}

/* The label of a row that sums up the others, or NULL. */
static const struct grid_cell *summary_label(const struct grid *grid, size_t row) {
    static const char *const labels[] = {"total", "totals", "grand total", "subtotal",
                                         "sum",   "mean",   "average"};
    const struct grid_cell *cell = grid_at(grid, row, 0);
    while (!*cell->text && cell < grid_at(grid, row, grid->column_count - 1)) {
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

static enum status take_column(const struct grid *grid, size_t column, struct sample *sample,
                               struct error *error) {
    sample->times = arena_array(&sample->arena, grid->row_count, sizeof *sample->times);
    if (!sample->times) {
        return FAIL_MEMORY(error);
    }
    size_t empty = 0;
    for (size_t row = 0; row < grid->row_count; row++) {
        const struct grid_cell *label = summary_label(grid, row);
        if (label) {
            TRY(sample_pass_over(grid->name, label, sample, error));
        } else if (*grid_at(grid, row, column)->text) {
            TRY(sample_take(grid, column, grid_at(grid, row, column), sample, error));
        } else {
            empty++;
        }
    }
    return empty == 0 ? STATUS_OK
                      : sample_remark(sample, error, "The column is empty in %zu of the %zu rows.",
                                      empty, grid->row_count);
}

static enum status from_grid(const struct grid *grid, const char *column, struct sample *sample,
                             struct error *error) {
    size_t chosen = 0;
    TRY(column ? named_column(grid, column, &chosen, error) : only_column(grid, &chosen, error));
    for (size_t i = 0; i < grid->skipped_count; i++) {
        TRY(sample_pass_over(grid->name, &grid->skipped[i], sample, error));
    }
    const char *header = grid->columns[chosen].header.text;
    if (*header && !(column && is_wanted(column, header))) {
        TRY(sample_remark(sample, error, "The times are those of the column '%.60s'.", header));
    }
    if (!*header && grid->column_count > 1) { /* empty columns are not counted */
        TRY(sample_remark(sample, error, "The times are those of the column that starts '%.60s'.",
                          grid_at(grid, 0, chosen)->text));
    }
    return take_column(grid, chosen, sample, error);
}

enum status sample_read_table(const char *name, const char *text, const char *column,
                              struct sample *sample, struct error *error) {
    const struct grid_names names = {is_wanted, column};
    struct grid grid;
    enum status status = grid_parse(name, text, column ? &names : NULL, &grid, error);
    if (status == STATUS_OK) {
        status = from_grid(&grid, column, sample, error);
    }
    grid_free(&grid);
    return status;
}
