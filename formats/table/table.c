/* Copies the table that was found on a page into columns. */
#include "formats/table/table.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/table/layout.h"

static enum status skip(const struct layout *layout, const struct input_line *line) {
    struct input_table *input = layout->input;
    if (line->comment || line == layout->header) {
        return STATUS_OK;
    }
    input->skipped =
        arena_grow(&input->arena, input->skipped, input->skipped_count, sizeof *input->skipped);
    if (!input->skipped) {
        return FAIL_MEMORY(layout->error);
    }
    input->skipped[input->skipped_count++] =
        input_field(&layout->page, line, layout_lead(layout, line));
    return STATUS_OK;
}

static enum status skip_surroundings(const struct layout *layout) {
    const struct input_page *page = &layout->page;
    for (const struct input_line *line = page->lines; line < page->lines + page->line_count;
         line++) {
        if (line < layout->first || line >= layout->end) {
            TRY(skip(layout, line));
        }
    }
    return STATUS_OK;
}

static enum status allocate(const struct layout *layout, size_t rows, size_t columns) {
    struct input_table *input = layout->input;
    if (rows == 0 || columns == 0) {
        return FAIL(layout->error, STATUS_BAD_INPUT, "1: expected a table, but found no numbers");
    }
    if (rows > INPUT_MAX_CELLS / columns) {
        return FAIL(layout->error, STATUS_LIMIT, "1: the table is past the limit of %d cells",
                    INPUT_MAX_CELLS);
    }
    input->column_count = columns;
    input->columns = arena_array(&input->arena, columns, sizeof *input->columns);
    input->cells = arena_array(&input->arena, rows * columns, sizeof *input->cells);
    return input->columns && input->cells ? STATUS_OK : FAIL_MEMORY(layout->error);
}

/* Between spaces an empty cell leaves no trace, so each value must stand under its header. */
static enum status place_by_position(const struct layout *layout, const struct input_line *line,
                                     struct input_cell *row) {
    const struct input_field *headers = &layout->page.fields[layout->header->first];
    const struct input_field *field = &layout->page.fields[line->first];
    for (size_t c = 0, left = line->count; left > 0; c++) {
        if (c == layout->width || (c + 1 < layout->width && headers[c].end > field->start &&
                                   headers[c + 1].start < field->end)) {
            return FAIL(layout->error, STATUS_BAD_INPUT,
                        "%zu: %zu values under %zu headers, and spaces do not show which is "
                        "missing; write - in an empty cell",
                        field->cell.line, line->count, layout->width);
        }
        const bool under = headers[c].start < field->end && field->start < headers[c].end;
        row[c] = under ? field->cell : (struct input_cell){"", field->cell.line};
        field += under;
        left -= under;
    }
    return STATUS_OK;
}

static enum status add_row(const struct layout *layout, const struct input_line *line) {
    struct input_table *input = layout->input;
    struct input_cell *row = &input->cells[input->row_count++ * layout->width];
    if (line->count > layout->width) {
        return FAIL(layout->error, STATUS_BAD_INPUT,
                    "%zu: %zu cells under %zu headers, the last being '%.40s'; name every column, "
                    "and put quotes around a number that has the separator in it",
                    input_field(&layout->page, line, 0).line, line->count, layout->width,
                    layout_text(layout, line, line->count - 1));
    }
    for (size_t c = 0; c < layout->width; c++) {
        row[c] = input_field(&layout->page, line, c);
    }
    return layout->page.separator == ' ' && layout->header && line->fields < layout->width
               ? place_by_position(layout, line, row)
               : STATUS_OK;
}

static bool repeats_header(const struct layout *layout, const struct input_line *line) {
    bool same = layout->header && line->count == layout->width;
    for (size_t c = 0; same && c < layout->width; c++) {
        same = text_same(layout_text(layout, line, c), layout_text(layout, layout->header, c));
    }
    return same;
}

/* Of a row of units below the header, only percent changes a number's meaning. */
static enum status read_header(const struct layout *layout) {
    for (size_t c = 0; c < layout->width; c++) {
        struct input_cell *header = &layout->input->columns[c].header;
        *header = layout->header && c >= layout->short_header
                      ? input_field(&layout->page, layout->header, c - layout->short_header)
                      : (struct input_cell){"", 1};
        const char *unit = layout->units ? layout_text(layout, layout->units, c) : "";
        layout->input->columns[c].unit = unit;
        if ((strchr(unit, '%') || strcasestr(unit, "percent")) && !strchr(header->text, '%')) {
            header->text = arena_printf(&layout->input->arena, "%s (%%)", header->text);
        }
        if (!header->text) {
            return FAIL_MEMORY(layout->error);
        }
    }
    return STATUS_OK;
}

/* Data frames write their row names in a first column without a header: R in quotes, pandas as
 * a count. Numbers that skip may as well be a parameter's values. */
static bool has_row_names(const struct layout *layout) {
    const struct input_table *input = layout->input;
    if (!layout->header || layout->width < 2 || *input->columns[0].header.text) {
        return false;
    }
    bool quoted = true;
    for (const struct input_line *line = layout->first; line < layout->end; line++) {
        quoted = quoted && (line->comment || layout->page.fields[line->first].quoted);
    }
    bool counted = true;
    double start = 0;
    for (size_t r = 0; counted && r < input->row_count; r++) {
        double number = 0;
        counted = number_parse(input_cell_at(input, r, 0)->text, &number) == NUMBER_OK;
        start = r == 0 ? number : start;
        counted = counted && (start == 0 || start == 1) && number == start + (double)r;
    }
    return counted || (quoted && *input_cell_at(input, 0, 0)->text);
}

static enum status read_upright(const struct layout *layout) {
    TRY(allocate(layout, (size_t)(layout->end - layout->first), layout->width));
    TRY(read_header(layout));
    for (const struct input_line *line = layout->first; line < layout->end; line++) {
        if (!line->comment && !repeats_header(layout, line)) {
            TRY(add_row(layout, line));
        }
    }
    layout->input->row_names = has_row_names(layout);
    return STATUS_OK;
}

/* The corner may be empty or left out, so they are counted from the right. */
static enum status read_row_labels(const struct layout *layout) {
    struct input_table *input = layout->input;
    const struct input_line *above = layout->first > layout->page.lines ? layout->first - 1 : NULL;
    if (!above || above->comment || above->filled < input->row_count ||
        above->filled > input->row_count + 1) {
        return STATUS_OK;
    }
    input->row_labels = arena_array(&input->arena, input->row_count, sizeof *input->row_labels);
    for (size_t r = 0; input->row_labels && r < input->row_count; r++) {
        input->row_labels[r] =
            input_field(&layout->page, above, above->count - input->row_count + r);
    }
    return input->row_labels ? STATUS_OK : FAIL_MEMORY(layout->error);
}

static enum status read_sideways(const struct layout *layout) {
    struct input_table *input = layout->input;
    const size_t margin = layout->margin;
    size_t longest = 0;
    for (const struct input_line *line = layout->first; line < layout->end; line++) {
        longest = !line->comment && line->count > longest ? line->count : longest;
    }
    input->row_count = longest > margin ? longest - margin - 1 : 0;
    TRY(allocate(layout, input->row_count, (size_t)(layout->end - layout->first)));
    for (size_t c = 0; c < input->column_count; c++) {
        struct input_line line = layout->first[c];
        const bool ragged =
            layout->page.separator == ' ' ? line.fields != longest : line.count > layout->width;
        if (!line.comment && (ragged || layout_lead(layout, &line) < margin)) {
            return FAIL(layout->error, STATUS_BAD_INPUT,
                        "%zu: the rows of this sideways table differ in length; write - in an "
                        "empty cell, and quotes around a number that has the separator in it",
                        input_field(&layout->page, &line, 0).line);
        }
        line.count = line.comment ? 0 : line.count;
        input->columns[c].header = input_field(&layout->page, &line, margin);
        for (size_t r = 0; r < input->row_count; r++) {
            input->cells[r * input->column_count + c] =
                input_field(&layout->page, &line, margin + 1 + r);
        }
    }
    return read_row_labels(layout);
}

static bool is_in_use(const struct input_table *input, size_t column) {
    bool used = *input->columns[column].header.text;
    for (size_t r = 0; !used && r < input->row_count; r++) {
        used = *input_cell_at(input, r, column)->text;
    }
    return used;
}

static enum status drop_empty_columns(struct input_table *input, struct error *error) {
    size_t *kept = arena_array(&input->arena, input->column_count, sizeof *kept);
    size_t count = 0;
    if (!kept) {
        return FAIL_MEMORY(error);
    }
    for (size_t c = 0; c < input->column_count; c++) {
        kept[count] = c;
        count += is_in_use(input, c);
    }
    for (size_t c = 0; c < count; c++) {
        input->columns[c] = input->columns[kept[c]];
    }
    for (size_t i = 0; i < input->row_count * count; i++) {
        input->cells[i] = *input_cell_at(input, i / count, kept[i % count]);
    }
    input->column_count = count;
    return STATUS_OK;
}

static void empty_missing_cells(struct input_table *input) {
    for (size_t i = 0; i < input->row_count * input->column_count; i++) {
        input->cells[i].text = input_is_missing(input->cells[i].text) ? "" : input->cells[i].text;
    }
}

static void learn_marks(struct input_table *input) {
    for (size_t c = 0; c < input->column_count; c++) {
        struct input_marks *marks = &input->columns[c].marks;
        for (size_t r = 0; r < input->row_count; r++) {
            input_learn(input_cell_at(input, r, c)->text, marks);
        }
        input->marks.point = input->marks.point || marks->point;
        input->marks.comma = input->marks.comma || marks->comma;
    }
}

static enum status parse(const char *text, struct layout *layout) {
    const bool clocks = layout->names && layout->names->clocks;
    TRY(input_split(text, clocks, &layout->input->arena, &layout->page, layout->error));
    if (layout->page.line_count == 0) {
        return FAIL(layout->error, STATUS_BAD_INPUT, "1: expected a table, but the file is empty");
    }
    layout_find(layout);
    TRY(layout->sideways ? read_sideways(layout) : read_upright(layout));
    TRY(skip_surroundings(layout));
    TRY(drop_empty_columns(layout->input, layout->error));
    empty_missing_cells(layout->input);
    learn_marks(layout->input);
    return STATUS_OK;
}

enum status input_table_parse(const char *name, const char *text, const struct input_names *names,
                              struct input_table *input, struct error *error) {
    *input = (struct input_table){0};
    input->name = arena_text(&input->arena, name, strlen(name));
    struct layout layout = {.names = names, .input = input, .error = error};
    const enum status status = input->name ? parse(text, &layout) : FAIL_MEMORY(error);
    if (status != STATUS_OK && status != STATUS_NO_MEMORY) {
        error_prefix(error, "%s:", name);
    }
    return status;
}

enum status input_table_read(const char *path, const struct input_names *names,
                             struct input_table *input, struct error *error) {
    struct arena scratch = {0};
    char *text = NULL;
    *input = (struct input_table){0};
    enum status status = text_read(path, &scratch, &text, error);
    if (status == STATUS_OK) {
        status = input_table_parse(path, text, names, input, error);
    }
    arena_free(&scratch);
    return status;
}

void input_table_free(struct input_table *input) {
    arena_free(&input->arena);
    *input = (struct input_table){0};
}
