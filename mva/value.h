/* Short ways to write a metric's value. */
#ifndef MVA_VALUE_H
#define MVA_VALUE_H

#include "model/results/result.h"

static inline struct value value_known(double value) {
    return (struct value){.state = VALUE_KNOWN, .value = value};
}

/* Rounding can carry a share a hair past 1. */
static inline struct value value_share(double value) {
    return value_known(value > 1 ? 1 : value);
}

static inline struct value value_absent(const char *note) {
    return (struct value){.state = VALUE_ABSENT, .note = note};
}

#endif
