/* What the columns of a log mean: ours, Ciw's and simmer's. */
#ifndef VALIDATE_AUDIT_LOG_COLUMNS_H
#define VALIDATE_AUDIT_LOG_COLUMNS_H

#include "formats/table/rows.h"
#include "validate/audit/log/log.h"

enum column {
    COLUMN_ARRIVAL,
    COLUMN_START,
    COLUMN_END,
    COLUMN_DEPART,
    COLUMN_CUSTOMER,
    COLUMN_STAGE,
    COLUMN_MACHINE,
    COLUMN_MODULE,
    COLUMN_UNIT,
    COLUMN_OUTCOME,
    COLUMN_RUN,
    COLUMN_NODE, /* Ciw's two */
    COLUMN_CLASS,
    COLUMN_ACTIVITY, /* simmer's */
    COLUMN_COUNT,
};

struct columns {
    size_t at[COLUMN_COUNT]; /* NONE for one that the log lacks */
    size_t needed;           /* the cells up to the last time */
};

extern const char *const column_names[COLUMN_COUNT + 1];

/* `context` is the log. */
bool columns_know(const void *context, const char *header);

enum status columns_find(struct log *log, const struct input_row *header, struct columns *columns,
                         struct error *error) MUST_CHECK;

#endif
