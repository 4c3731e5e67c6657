/* Cuts a table's text into lines of fields, with whatever separator it turns out to have. */
#ifndef FORMATS_TABLE_SPLIT_H
#define FORMATS_TABLE_SPLIT_H

#include "formats/table/table.h"

struct input_field {
    struct input_cell cell;
    unsigned start, end; /* the columns of the page that it takes up */
    bool quoted;
    bool number; /* or what stands for one */
};

struct input_line {
    size_t first, count; /* in the page's fields; empty ones at the end do not count */
    size_t fields;       /* with the dashes at the end */
    size_t filled;       /* fields that are not empty */
    size_t numbers;      /* those that are numbers, or stand for one */
    bool comment;        /* then its fields follow the # */
    bool after_gap;
};

/* Lines without a filled field, and the rules of Markdown tables, are left out. */
struct input_page {
    char separator; /* ' ' for runs of spaces; '\n' when each line is one field */
    size_t line_count;
    struct input_line *lines;
    size_t field_count;
    struct input_field *fields;
};

/* With `clocks`, durations and date stamps count as numbers. Messages start with the line's number.
 */
enum status input_split(const char *text, bool clocks, struct arena *arena, struct input_page *page,
                        struct error *error) MUST_CHECK;

/* Makes typographic dashes and full-width letters ASCII. `out` may be `text`. Returns the length.
 */
size_t input_fold(const char *text, char *out);

struct input_style {
    char separator;
    bool wide; /* it takes two spaces to separate fields */
    bool clocks;
};

/* Cuts `text` in place. */
enum status input_cut(char *text, struct input_style style, struct arena *arena,
                      struct input_page *page, struct error *error) MUST_CHECK;

/* An empty one past the end of the line. */
struct input_cell input_field(const struct input_page *page, const struct input_line *line,
                              size_t index);

bool input_is_number(const char *text);

#endif
