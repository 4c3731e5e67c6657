/* The value of an option, for the program and the library alike. `name` is for messages, and a NULL
 * text leaves `*value` as it is. */
#ifndef BASE_OPTION_H
#define BASE_OPTION_H

#include <stdint.h>

#include "base/status.h"

/* Strictly between the bounds. */
enum status option_number(const char *name, const char *text, double above, double below,
                          double *value, struct error *error) MUST_CHECK;

enum status option_count(const char *name, const char *text, uint64_t least, uint64_t most,
                         uint64_t *value, struct error *error) MUST_CHECK;

/* The position of the word among `choices`, which end with NULL. */
enum status option_word(const char *name, const char *word, const char *const *choices, int *value,
                        struct error *error) MUST_CHECK;

#endif
