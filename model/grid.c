/* Copies the table that was found on a page into columns. */
#include "model/grid.h"

#include <string.h>

#include "model/grid_layout.h"
#include "model/text.h"

static enum status skip(const struct layout *layout, const struct grid_line *line) {
    struct grid *grid = layout->grid;
    if (line->comment || line == layout->header) {
        return STATUS_OK;
    }
    grid->skipped =
        arena_grow(&grid->arena, grid->skipped, grid->skipped_count, sizeof *grid->skipped);
    if (!grid->skipped) {
        return FAIL_MEMORY(layout->error);
    }
    grid->skipped[grid->skipped_count++] =
        grid_field(&layout->page, line, layout_lead(layout, line));
    return STATUS_OK;
}

static enum status skip_surroundings(const struct layout *layout) {
    const struct grid_page *page = &layout->page;
    for (const struct grid_line *line = page->lines; line < page->lines + page->line_count;
         line++) {
        if (line < layout->first || line >= layout->end) {
            TRY(skip(layout, line));
        }
    }
    return STATUS_OK;
}

static enum status allocate(const struct layout *layout, size_t rows, size_t columns) {
    struct grid *grid = layout->grid;
    if (rows == 0 || columns == 0) {
        return FAIL(layout->error, STATUS_BAD_INPUT, "1: expected a table, but found no numbers");
    }
    if (rows > GRID_MAX_CELLS / columns) {
        return FAIL(layout->error, STATUS_LIMIT, "1: the table is past the limit of %d cells",
                    GRID_MAX_CELLS);
    }
    grid->column_count = columns;
    grid->columns = arena_array(&grid->arena, columns, sizeof *grid->columns);
    grid->cells = arena_array(&grid->arena, rows * columns, sizeof *grid->cells);
    return grid->columns && grid->cells ? STATUS_OK : FAIL_MEMORY(layout->error);
}

/* Between spaces an empty cell leaves no trace, so each value must stand under its header. */
static enum status place_by_position(const struct layout *layout, const struct grid_line *line,
                                     struct grid_cell *row) {
    const struct grid_field *headers = &layout->page.fields[layout->header->first];
    const struct grid_field *field = &layout->page.fields[line->first];
    for (size_t c = 0, left = line->count; left > 0; c++) {
        if (c == layout->width || (c + 1 < layout->width && headers[c].end > field->start &&
                                   headers[c + 1].start < field->end)) {
            return FAIL(layout->error, STATUS_BAD_INPUT,
                        "%zu: %zu values under %zu headers, and spaces do not show which is "
                        "missing; write - in an empty cell",
                        field->cell.line, line->count, layout->width);
        }
        const bool under = headers[c].start < field->end && field->start < headers[c].end;
        row[c] = under ? field->cell : (struct grid_cell){"", field->cell.line};
        field += under;
        left -= under;
    }
    return STATUS_OK;
}

static enum status add_row(const struct layout *layout, const struct grid_line *line) {
    struct grid *grid = layout->grid;
    struct grid_cell *row = &grid->cells[grid->row_count++ * layout->width];
    if (line->count > layout->width) {
        return FAIL(layout->error, STATUS_BAD_INPUT,
                    "%zu: %zu cells under %zu headers, the last being '%.40s'; name every column, "
                    "and put quotes around a number that has the separator in it",
                    grid_field(&layout->page, line, 0).line, line->count, layout->width,
                    layout_text(layout, line, line->count - 1));
    }
    for (size_t c = 0; c < layout->width; c++) {
        row[c] = grid_field(&layout->page, line, c);
    }
    return layout->page.separator == ' ' && layout->header && line->fields < layout->width
               ? place_by_position(layout, line, row)
               : STATUS_OK;
}

static bool repeats_header(const struct layout *layout, const struct grid_line *line) {
    bool same = layout->header && line->count == layout->width;
    for (size_t c = 0; same && c < layout->width; c++) {
        same = text_same(layout_text(layout, line, c), layout_text(layout, layout->header, c));
    }
    return same;
}

/* Of a row of units below the header, only percent changes a number's meaning. */
static enum status read_header(const struct layout *layout) {
    for (size_t c = 0; c < layout->width; c++) {
        struct grid_cell *header = &layout->grid->columns[c].header;
        *header = layout->header ? grid_field(&layout->page, layout->header, c)
                                 : (struct grid_cell){"", 1};
        const char *unit = layout->units ? layout_text(layout, layout->units, c) : "";
        if ((strchr(unit, '%') || strcasestr(unit, "percent")) && !strchr(header->text, '%')) {
            header->text = arena_printf(&layout->grid->arena, "%s (%%)", header->text);
        }
        if (!header->text) {
            return FAIL_MEMORY(layout->error);
        }
    }
    return STATUS_OK;
}

static enum status read_upright(const struct layout *layout) {
    TRY(allocate(layout, (size_t)(layout->end - layout->first), layout->width));
    TRY(read_header(layout));
    for (const struct grid_line *line = layout->first; line < layout->end; line++) {
        if (!line->comment && !repeats_header(layout, line)) {
            TRY(add_row(layout, line));
        }
    }
    return STATUS_OK;
}

static enum status read_sideways(const struct layout *layout) {
    struct grid *grid = layout->grid;
    const size_t margin = layout->margin;
    size_t longest = 0;
    for (const struct grid_line *line = layout->first; line < layout->end; line++) {
        longest = !line->comment && line->count > longest ? line->count : longest;
    }
    grid->row_count = longest > margin ? longest - margin - 1 : 0;
    TRY(allocate(layout, grid->row_count, (size_t)(layout->end - layout->first)));
    for (size_t c = 0; c < grid->column_count; c++) {
        struct grid_line line = layout->first[c];
        const bool ragged =
            layout->page.separator == ' ' ? line.fields != longest : line.count > layout->width;
        if (!line.comment && (ragged || layout_lead(layout, &line) < margin)) {
            return FAIL(layout->error, STATUS_BAD_INPUT,
                        "%zu: the rows of this sideways table differ in length; write - in an "
                        "empty cell, and quotes around a number that has the separator in it",
                        grid_field(&layout->page, &line, 0).line);
        }
        line.count = line.comment ? 0 : line.count;
        grid->columns[c].header = grid_field(&layout->page, &line, margin);
        for (size_t r = 0; r < grid->row_count; r++) {
            grid->cells[r * grid->column_count + c] =
                grid_field(&layout->page, &line, margin + 1 + r);
        }
    }
    return STATUS_OK;
}

static bool is_in_use(const struct grid *grid, size_t column) {
    bool used = *grid->columns[column].header.text;
    for (size_t r = 0; !used && r < grid->row_count; r++) {
        used = *grid_at(grid, r, column)->text;
    }
    return used;
}

static enum status drop_empty_columns(struct grid *grid, struct error *error) {
    size_t *kept = arena_array(&grid->arena, grid->column_count, sizeof *kept);
    size_t count = 0;
    if (!kept) {
        return FAIL_MEMORY(error);
    }
    for (size_t c = 0; c < grid->column_count; c++) {
        kept[count] = c;
        count += is_in_use(grid, c);
    }
    for (size_t c = 0; c < count; c++) {
        grid->columns[c] = grid->columns[kept[c]];
    }
    for (size_t i = 0; i < grid->row_count * count; i++) {
        grid->cells[i] = *grid_at(grid, i / count, kept[i % count]);
    }
    grid->column_count = count;
    return STATUS_OK;
}

static void learn_marks(struct grid *grid) {
    for (size_t c = 0; c < grid->column_count; c++) {
        struct grid_marks *marks = &grid->columns[c].marks;
        for (size_t r = 0; r < grid->row_count; r++) {
            grid_learn(grid_at(grid, r, c)->text, marks);
        }
        grid->marks.point = grid->marks.point || marks->point;
        grid->marks.comma = grid->marks.comma || marks->comma;
    }
}

static enum status parse(const char *text, struct layout *layout) {
    TRY(grid_split(text, &layout->grid->arena, &layout->page, layout->error));
    if (layout->page.line_count == 0) {
        return FAIL(layout->error, STATUS_BAD_INPUT, "1: expected a table, but the file is empty");
    }
    layout_find(layout);
    TRY(layout->sideways ? read_sideways(layout) : read_upright(layout));
    TRY(skip_surroundings(layout));
    TRY(drop_empty_columns(layout->grid, layout->error));
    learn_marks(layout->grid);
    return STATUS_OK;
}

enum status grid_parse(const char *name, const char *text, const struct grid_names *names,
                       struct grid *grid, struct error *error) {
    *grid = (struct grid){0};
    grid->name = arena_text(&grid->arena, name, strlen(name));
    struct layout layout = {.names = names, .grid = grid, .error = error};
    const enum status status = grid->name ? parse(text, &layout) : FAIL_MEMORY(error);
    if (status != STATUS_OK && status != STATUS_NO_MEMORY) {
        error_prefix(error, "%s:", name);
    }
    return status;
}

enum status grid_read(const char *path, const struct grid_names *names, struct grid *grid,
                      struct error *error) {
    struct arena scratch = {0};
    char *text = NULL;
    *grid = (struct grid){0};
    enum status status = text_read(path, &scratch, &text, error);
    if (status == STATUS_OK) {
        status = grid_parse(path, text, names, grid, error);
    }
    arena_free(&scratch);
    return status;
}

void grid_free(struct grid *grid) {
    arena_free(&grid->arena);
    *grid = (struct grid){0};
}
