/* Histograms, and the search for the exponential rate that fits one best by least squares. */
#ifndef FIT_HISTOGRAM_H
#define FIT_HISTOGRAM_H

#include <stdbool.h>

#include "fit/sample/sample.h"

enum {
    HISTOGRAM_MOST_BINS = 10000
};

/* Equal bins over (start, end], each closed on the right. */
struct histogram {
    double start, end;
    size_t bins;
};

/* floor(1 + 3.222 ln n). */
size_t histogram_default_bins(const struct sample *sample);

/* The left end of a bin, which is the right end of the one before. */
double histogram_edge(const struct histogram *histogram, size_t bin);
size_t histogram_count(const struct histogram *histogram, const struct sample *sample, size_t bin);
double histogram_density(const struct histogram *histogram, const struct sample *sample,
                         size_t bin);

enum criterion {
    CRITERION_DENSITY, /* at the centres of the bins */
    CRITERION_CDF,     /* at their right ends */
};

/* By `enum criterion`, and ending with NULL. */
extern const char *const criterion_names[];

struct least_squares {
    enum criterion criterion;
    double rate;
    double sum;  /* of the squared differences */
    bool at_end; /* of the rates that were tried */
    struct histogram histogram;
};

/* Tries 1001 rates from 0.5 to 1.5 over the mean, each on its own histogram over (0, 5 / rate]. */
struct least_squares histogram_search(const struct sample *sample, size_t bins,
                                      enum criterion criterion);

#endif
