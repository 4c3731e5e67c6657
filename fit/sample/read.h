/* Reads a sample's file, whichever shape it has. */
#ifndef FIT_SAMPLE_READ_H
#define FIT_SAMPLE_READ_H

#include "fit/sample/sample.h"

/* Reads a list of times or, with `column` (a header, or a number from 1), one column of a table.
 * `sample_free` is due whatever this returns. */
enum status sample_read(const char *path, const char *column, struct sample *sample,
                        struct error *error) MUST_CHECK;

#endif
