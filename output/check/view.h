/* A judged check, and where it is to be shown. */
#ifndef OUTPUT_CHECK_VIEW_H
#define OUTPUT_CHECK_VIEW_H

#include "output/markup.h"
#include "validate/check/check.h"

struct check_view {
    const char *title;
    const struct check *check;
    const struct notes *notes; /* from the reader; may be NULL */
    double alpha;
    const struct output *to;
};

#endif
