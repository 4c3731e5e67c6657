/* Notes on the approximate values that can be off by a factor. docs/methods/mva.md has the
 * measurements. */
#ifndef MVA_DOUBT_H
#define MVA_DOUBT_H

#include "model/results/result.h"

/* Each includes those before it. */
enum doubt {
    DOUBT_NONE,
    DOUBT_WAITS,   /* and losses */
    DOUBT_NUMBERS, /* and the times that include a wait */
    DOUBT_FLOWS,
};

/* Leaves an exact result as it is. */
void doubt_mark(const struct metric_set *metrics, enum doubt doubt, struct result *result);

#endif
