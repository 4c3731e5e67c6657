/* A results table whose headers have been understood. */
#ifndef VALIDATE_RESULTS_TABLE_H
#define VALIDATE_RESULTS_TABLE_H

#include "model/grid.h"
#include "validate/results_column.h"

#define NO_COLUMN SIZE_MAX

/* The columns of one metric. */
struct series {
    const char *metric; /* "" when each row names its own */
    bool share;
    size_t parts[COLUMN_SE + 1]; /* by role, or NO_COLUMN */
};

struct results_table {
    const struct grid *grid;
    const struct vocabulary *vocabulary;
    struct column *columns;
    size_t series_count;
    struct series *series;
    struct claim_list *list;
    struct error *error;
};

enum status results_add_row(const struct results_table *table, size_t index) MUST_CHECK;

/* The first column with this role, or NO_COLUMN. */
size_t results_find(const struct results_table *table, enum column_role role);

#endif
