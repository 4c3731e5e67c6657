/* The two shapes of a sample's file: a list, any number of times to a line, or a table. */
#ifndef FIT_SAMPLE_READ_H
#define FIT_SAMPLE_READ_H

#include "fit/sample/sample.h"
#include "formats/table/table.h"

/* Leaves the sample empty when the text is a table and not a list. With `every_number`, the user
 * has said that it is a list. */
enum status sample_read_list(const char *name, const char *text, bool every_number,
                             struct sample *sample, struct error *error) MUST_CHECK;

/* `column` may be NULL when only one column holds numbers. */
enum status sample_read_table(const char *name, const char *text, const char *column,
                              struct sample *sample, struct error *error) MUST_CHECK;

/* Adds the time in a cell of a column to a sample that has room for it. */
enum status sample_take(const struct input_table *input, size_t column,
                        const struct input_cell *cell, struct sample *sample,
                        struct error *error) MUST_CHECK;

/* Tells the user of a title or note, and refuses one that looks like a mistyped time. */
enum status sample_pass_over(const char *name, const struct input_cell *cell, struct sample *sample,
                             struct error *error) MUST_CHECK;

enum status sample_remark(struct sample *sample, struct error *error, const char *format, ...)
    PRINTF_LIKE(3, 4) MUST_CHECK;

#endif
