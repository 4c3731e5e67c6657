/* Doubts that the numbers next to a value raise. */
#ifndef VALIDATE_CHECK_READ_PRINTED_BESIDE_H
#define VALIDATE_CHECK_READ_PRINTED_BESIDE_H

#include "validate/check/read/printed/survey.h"

/* `phrase` is in lower case, with a space after each word. */
bool text_says(const char *text, const char *phrase);

/* Why the label may not hold its metric's simulated mean, or NULL. */
const char *survey_doubt_from_neighbours(const struct survey *survey, const struct label *label);

#endif
