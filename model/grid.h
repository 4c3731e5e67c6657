/* Users' tables, however they were saved, as named columns of texts. docs/check.md lists the forms.
 */
#ifndef MODEL_GRID_H
#define MODEL_GRID_H

#include <stdbool.h>

#include "model/arena.h"

enum {
    GRID_MAX_CELLS = 4000000
};

struct grid_cell {
    const char *text; /* trimmed and unquoted; "" when empty, or only a dash */
    size_t line;
};

/* What the numbers that cannot be misread say about the decimal mark. */
struct grid_marks {
    bool point, comma;
};

struct grid_column {
    struct grid_cell header; /* "" when it has none */
    struct grid_marks marks;
};

struct grid {
    const char *name;
    size_t column_count; /* without those that have neither a header nor a value */
    struct grid_column *columns;
    size_t row_count; /* at least 1; without empty rows and repeats of the header */
    struct grid_cell *cells;
    struct grid_marks marks;

    /* Titles, notes and rows of units, each by its first cell, for the caller to mention. */
    size_t skipped_count;
    struct grid_cell *skipped;

    struct arena arena;
};

/* The headers that the caller expects. They tell the header from a title, and show when the table
 * lies sideways. Without them the header is the row of words just above the numbers, if any. */
struct grid_names {
    bool (*knows)(const void *context, const char *header);
    const void *context;
};

/* `names` may be NULL. `grid_free` is due whatever these return. */
enum status grid_read(const char *path, const struct grid_names *names, struct grid *grid,
                      struct error *error) MUST_CHECK;

/* `text` has been through model/text.h. */
enum status grid_parse(const char *name, const char *text, const struct grid_names *names,
                       struct grid *grid, struct error *error) MUST_CHECK;

void grid_free(struct grid *grid);

static inline const struct grid_cell *grid_at(const struct grid *grid, size_t row, size_t column) {
    return &grid->cells[row * grid->column_count + column];
}

struct grid_number {
    double value; /* as printed: 12.5 for "12.5 %" */
    double unit;  /* of the last printed digit */
    bool percent;
};

enum grid_form {
    GRID_WORDS,
    GRID_NUMBER,
    GRID_AMBIGUOUS,  /* like 1,234, where the marks do not decide */
    GRID_NOT_FINITE, /* NaN, infinity, overflow, n/a or a spreadsheet's error */
};

/* Reads a whole text like 1e6, -0,5, 1 234.5 or 12.5%. */
enum grid_form grid_scan(const char *text, struct grid_marks marks, struct grid_number *number);

/* For a text like "90.7 ± 0.2", copies what comes before the sign and returns what follows it.
 * Otherwise NULL. */
const char *grid_part_spread(const char *text, char *value, size_t size);

/* Adds what the text shows about the decimal mark. */
void grid_learn(const char *text, struct grid_marks *marks);

/* The number in a text of this column, usually a whole cell. A refusal names line, value and fix.
 */
enum status grid_number(const struct grid *grid, size_t column, const struct grid_cell *cell,
                        struct grid_number *number, struct error *error) MUST_CHECK;

#endif
