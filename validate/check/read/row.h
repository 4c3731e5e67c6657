/* One row of a results table whose headers have been understood. */
#ifndef VALIDATE_CHECK_READ_ROW_H
#define VALIDATE_CHECK_READ_ROW_H

#include "formats/table/table.h"
#include "validate/check/read/column.h"

#define NO_COLUMN SIZE_MAX

/* The columns of one metric. */
struct metric_columns {
    const char *metric; /* "" when each row names its own */
    bool share;
    size_t parts[COLUMN_SD + 1]; /* by role, or NO_COLUMN */
};

struct results_table {
    const struct input_table *input;
    const struct vocabulary *vocabulary;
    struct column *columns;
    size_t series_count;
    struct metric_columns *series;
    struct claim_list *list;
    struct error *error;
};

enum status results_add_row(const struct results_table *table, size_t index) MUST_CHECK;

/* The first column with this role, or NO_COLUMN. */
size_t results_find(const struct results_table *table, enum column_role role);

/* Whether the row's label says that it sums up others. It is then noted. */
bool results_is_summary(const struct results_table *table, size_t index);

/* Refuses a sideways table whose columns are headed as statistics. */
enum status results_admit_sideways(const struct results_table *table) MUST_CHECK;

#endif
