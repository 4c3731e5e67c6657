/* Signs that numbers which read as plain times stand for something else. */
#ifndef FIT_SAMPLE_PLAIN_H
#define FIT_SAMPLE_PLAIN_H

#include "fit/sample/sample.h"
#include "formats/table/table.h"

/* Refuses a column with such a sign, or only remarks on it if the user has `named` the column.
 * One whose header spells a format of numbers is converted instead. */
enum status plain_check(const struct input_table *input, size_t column, bool named,
                        struct sample *sample, struct error *error) MUST_CHECK;

#endif
