/* The tables behind terms.h. */
#ifndef VALIDATE_CHECK_READ_PRINTED_VOCABULARY_H
#define VALIDATE_CHECK_READ_PRINTED_VOCABULARY_H

#include "validate/check/read/printed/terms.h"

/* Phrases are parted by commas. The longest phrase that fits is taken. */
struct wording {
    uint64_t set;
    const char *phrases;
    const char *unit;
};

/* Each ends with a zeroed row. The first sense that fits is taken. */
extern const struct wording wordings[];
extern const struct sense senses[];

#endif
