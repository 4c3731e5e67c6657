/* name=value lines or one JSON object, with the names of a table's columns, as a table of one row.
 */
#ifndef VALIDATE_CHECK_READ_OUTPUT_H
#define VALIDATE_CHECK_READ_OUTPUT_H

#include "validate/check/read/column.h"

enum status output_parse(const char *text, const struct vocabulary *vocabulary,
                         struct claim_list *list, struct error *error) MUST_CHECK;

#endif
