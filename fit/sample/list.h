/* A sample written as a list, any number of times to a line. */
#ifndef FIT_SAMPLE_LIST_H
#define FIT_SAMPLE_LIST_H

#include <stdbool.h>

#include "fit/sample/sample.h"

/* Leaves the sample empty when the text is a table and not a list. With `every_number`, the user
 * has said that it is a list. */
enum status sample_read_list(const char *name, const char *text, bool every_number,
                             struct sample *sample, struct error *error) MUST_CHECK;

#endif
