/* Which column of a table holds the times. Where two could be meant, the user is asked. */
#ifndef FIT_SAMPLE_CHOOSE_H
#define FIT_SAMPLE_CHOOSE_H

#include "fit/sample/cell.h"

/* The times are those of `column`, or run from `start` to it. */
struct choice {
    size_t column;
    bool span;
    size_t start;
    enum cell_kind kind;
    bool named;       /* by the user */
    bool accompanied; /* chosen unasked, beside more than row names */
};

/* `wanted` is NULL, a header, a number from 1, or two of these as START..END. */
enum status choose_column(const struct input_table *input, const char *wanted,
                          struct choice *choice, struct error *error) MUST_CHECK;

#endif
