/* A sample with what was fitted to it. */
#ifndef OUTPUT_FIT_FITTING_H
#define OUTPUT_FIT_FITTING_H

#include "fit/fit.h"
#include "fit/histogram.h"

struct fitting {
    const char *name;
    struct sample sample;
    double confidence;
    struct ranking ranking;       /* by maximum likelihood; none is fitted when it was not run */
    struct least_squares squares; /* without bins when it was not run */
};

/* The best distribution by likelihood, or else the one by least squares. */
struct distribution fitting_best(const struct fitting *fitting);

#endif
