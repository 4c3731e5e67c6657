/* Whether a label is read, passed over or left open, before the others are known. */
#ifndef VALIDATE_CHECK_READ_PRINTED_DECIDE_H
#define VALIDATE_CHECK_READ_PRINTED_DECIDE_H

#include "validate/check/read/printed/survey.h"

struct surroundings {
    uint64_t line, heading; /* the terms before and after it in its line, and those above it */
    bool theoretical;       /* it is in a section of theoretical values */
    bool after_theory;      /* its line starts with one */
    bool exact;             /* such values are the ones to judge */
};

void label_decide(struct label *label, const struct surroundings *surroundings);

#endif
