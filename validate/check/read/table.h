/* A table of results, as claims. */
#ifndef VALIDATE_CHECK_READ_TABLE_H
#define VALIDATE_CHECK_READ_TABLE_H

#include "formats/table/table.h"
#include "validate/check/read/column.h"

enum status results_from_table(const struct input_table *input, const struct vocabulary *vocabulary,
                               struct claim_list *list, struct error *error) MUST_CHECK;

#endif
