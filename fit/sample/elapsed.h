/* Times that a table gives as durations, or as a start and an end. */
#ifndef FIT_SAMPLE_ELAPSED_H
#define FIT_SAMPLE_ELAPSED_H

#include "fit/sample/choose.h"
#include "fit/sample/sample.h"

/* Adds the time of each of the `rows` to a sample that has room for them, and states the unit. */
enum status sample_take_elapsed(const struct input_table *input, const struct choice *choice,
                                const size_t *rows, size_t count, struct sample *sample,
                                struct error *error) MUST_CHECK;

#endif
