/* A table of any length, handed over one row at a time. It needs a header. */
#ifndef FORMATS_TABLE_ROWS_H
#define FORMATS_TABLE_ROWS_H

#include <stdio.h>

#include "formats/table/table.h"

/* The texts last until the function that got them returns. */
struct input_row {
    size_t line;
    size_t count; /* never more than the header has */
    const char *const *cells;
};

struct input_rows {
    struct input_names names; /* the header is the first line with two that it knows */
    enum status (*header)(void *context, const struct input_row *header, struct error *error);
    enum status (*row)(void *context, const struct input_row *row, struct error *error);
    void *context;

    /* Filled in as it reads. */
    struct input_marks marks; /* as the first lines show them */
    size_t skipped_count;     /* titles and notes, for the caller to mention */
    size_t first_skipped;
};

/* Messages, those of the two functions too, get the name and the line before them. */
enum status input_rows_read(const char *name, FILE *file, struct input_rows *rows,
                            struct error *error) MUST_CHECK;

#endif
