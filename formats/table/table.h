/* Users' tables, however they were saved, as named columns of texts. docs/reference/check.md lists
 * the forms.
 */
#ifndef FORMATS_TABLE_TABLE_H
#define FORMATS_TABLE_TABLE_H

#include <stdbool.h>

#include "base/arena.h"

enum {
    INPUT_MAX_CELLS = 4000000
};

struct input_cell {
    const char *text; /* trimmed and unquoted; "" when empty, missing, or only a dash */
    size_t line;
};

/* What the numbers that cannot be misread say about the decimal mark. */
struct input_marks {
    bool point, comma;
};

struct input_column {
    struct input_cell header; /* "" when it has none */
    const char *unit;         /* from a row of units; else "" or NULL */
    struct input_marks marks;
};

struct input_table {
    const char *name;
    size_t column_count; /* without those that have neither a header nor a value */
    struct input_column *columns;
    size_t row_count; /* at least 1; without empty rows and repeats of the header */
    struct input_cell *cells;
    struct input_marks marks;
    struct input_cell *row_labels; /* the words above a sideways table's columns, or NULL */
    bool row_names;                /* the first column is a data frame's row names or index */

    /* Titles, notes and rows of units, each by its first cell, for the caller to mention. */
    size_t skipped_count;
    struct input_cell *skipped;

    struct arena arena;
};

/* The headers that the caller expects. They tell the header from a title, and show when the table
 * lies sideways. Without them the header is the row of words just above the numbers, if any. */
struct input_names {
    bool (*knows)(const void *context, const char *header);
    const void *context;
    bool clocks; /* the values may be durations and date stamps */
};

/* `names` may be NULL. `input_table_free` is due whatever these return. */
enum status input_table_read(const char *path, const struct input_names *names,
                             struct input_table *input, struct error *error) MUST_CHECK;

/* `text` has been through base/text.h. */
enum status input_table_parse(const char *name, const char *text, const struct input_names *names,
                              struct input_table *input, struct error *error) MUST_CHECK;

void input_table_free(struct input_table *input);

static inline const struct input_cell *input_cell_at(const struct input_table *input, size_t row,
                                                     size_t column) {
    return &input->cells[row * input->column_count + column];
}

struct input_number {
    double value; /* as printed: 12.5 for "12.5 %" */
    double unit;  /* of the last printed digit */
    bool percent;
    bool scientific; /* it has an exponent */
};

enum input_form {
    INPUT_WORDS,
    INPUT_NUMBER,
    INPUT_AMBIGUOUS,  /* like 1,234, where the marks do not decide */
    INPUT_NOT_FINITE, /* NaN, infinity, overflow, n/a or a spreadsheet's error */
};

/* Reads a whole text like 1e6, -0,5, 1 234.5 or 12.5%. */
enum input_form input_scan(const char *text, struct input_marks marks, struct input_number *number);

/* Whether this is how R or pandas writes a missing value. */
bool input_is_missing(const char *text);

/* For a text like "90.7 ± 0.2", copies what comes before the sign and returns what follows it.
 * Otherwise NULL. */
const char *input_part_spread(const char *text, char *value, size_t size);

/* Adds what the text shows about the decimal mark. */
void input_learn(const char *text, struct input_marks *marks);

/* The number in a text of this column, usually a whole cell. A refusal names line, value and fix.
 */
enum status input_number(const struct input_table *input, size_t column,
                         const struct input_cell *cell, struct input_number *number,
                         struct error *error) MUST_CHECK;

#endif
