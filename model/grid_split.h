/* Cuts a table's text into lines of fields, with whatever separator it turns out to have. */
#ifndef MODEL_GRID_SPLIT_H
#define MODEL_GRID_SPLIT_H

#include "model/grid.h"

struct grid_field {
    struct grid_cell cell;
    unsigned start, end; /* the columns of the page that it takes up */
};

struct grid_line {
    size_t first, count; /* in the page's fields; empty ones at the end do not count */
    size_t fields;       /* with the dashes at the end */
    size_t filled;       /* fields that are not empty */
    size_t numbers;      /* those that are numbers, or stand for one */
    bool comment;        /* then its fields follow the # */
    bool after_gap;
};

/* Lines without a filled field, and the rules of Markdown tables, are left out. */
struct grid_page {
    char separator; /* ' ' for runs of spaces; '\n' when each line is one field */
    size_t line_count;
    struct grid_line *lines;
    size_t field_count;
    struct grid_field *fields;
};

/* Messages start with the line's number. */
enum status grid_split(const char *text, struct arena *arena, struct grid_page *page,
                       struct error *error) MUST_CHECK;

/* Cuts `text` in place. With `wide`, it takes two spaces to separate fields. */
enum status grid_cut(char *text, char separator, bool wide, struct arena *arena,
                     struct grid_page *page, struct error *error) MUST_CHECK;

/* An empty one past the end of the line. */
struct grid_cell grid_field(const struct grid_page *page, const struct grid_line *line,
                            size_t index);

bool grid_is_number(const char *text);

#endif
