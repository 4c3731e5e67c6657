/* Rows that sum up the others, and are no recorded times. */
#ifndef FIT_SAMPLE_SUMMARY_H
#define FIT_SAMPLE_SUMMARY_H

#include "fit/sample/choose.h"

/* Takes out of the table, with a remark, the rows that are plainly totals or statistics. A row in
 * doubt is refused, or kept with a remark if the user has named the column. */
enum status summary_remove(struct input_table *input, const struct choice *choice,
                           struct sample *sample, struct error *error) MUST_CHECK;

#endif
