/* A sample written as one column of a table. */
#ifndef FIT_SAMPLE_TABLE_H
#define FIT_SAMPLE_TABLE_H

#include "fit/sample/sample.h"

/* `column` may be NULL when only one column holds numbers. */
enum status sample_read_table(const char *name, const char *text, const char *column,
                              struct sample *sample, struct error *error) MUST_CHECK;

#endif
