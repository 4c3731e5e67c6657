/* The three answers that a comparison can have. */
#ifndef VALIDATE_VERDICT_H
#define VALIDATE_VERDICT_H

#include "base/status.h"

/* From best to worst. */
enum verdict {
    VERDICT_PASS,
    VERDICT_INCONCLUSIVE,
    VERDICT_FAIL,
};

/* Two exact values may differ by this much, relative to the larger. */
#define EXACT_TOLERANCE 1e-9

static inline enum verdict verdict_worse(enum verdict a, enum verdict b) {
    return a > b ? a : b;
}

static inline const char *verdict_name(enum verdict verdict) {
    switch (verdict) {
    case VERDICT_PASS:
        return "pass";
    case VERDICT_INCONCLUSIVE:
        return "inconclusive";
    case VERDICT_FAIL:
        return "fail";
    }
    UNREACHABLE();
}

#endif
