/* A sample written as one column of a table. */
#ifndef FIT_SAMPLE_TABLE_H
#define FIT_SAMPLE_TABLE_H

#include <stdbool.h>

#include "fit/sample/sample.h"

/* `column` may be NULL. With `clocks`, cells may be durations and date stamps. */
enum status sample_read_table(const char *name, const char *text, const char *column, bool clocks,
                              struct sample *sample, struct error *error) MUST_CHECK;

#endif
