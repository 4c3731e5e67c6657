/* A fitted distribution as a model file would give it. */
#ifndef FIT_FAMILY_LINE_H
#define FIT_FAMILY_LINE_H

#include "model/distribution.h"

/* Those of `distribution_parameters`, but an exponential is given by its rate. */
struct parameters family_parameters(const struct distribution *dist);

/* To six digits. */
struct family_line {
    char text[160];
};
struct family_line family_line(const struct distribution *dist);

#endif
