/* A fit takes each row for one whole time. These are the signs that a table means something else.
 */
#ifndef FIT_SAMPLE_ROWS_H
#define FIT_SAMPLE_ROWS_H

#include "fit/sample/choose.h"

struct qualifier {
    size_t column;
    const char *sign; /* what it seems to do, or NULL if there is no such column */
};

/* The column that seems to count, censor or repeat the rows, or to vary their unit. */
struct qualifier rows_qualifier(const struct input_table *input, const struct choice *choice);

#endif
