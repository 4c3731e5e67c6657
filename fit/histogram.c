#include "fit/histogram.h"

#include <math.h>

enum {
    RATE_STEPS = 1000
};

const char *const criterion_names[] = {"density", "cdf", NULL};

size_t histogram_default_bins(const struct sample *sample) {
    return (size_t)(1 + 3.222 * log((double)sample->count));
}

double histogram_edge(const struct histogram *histogram, size_t bin) {
    const double share = (double)bin / (double)histogram->bins;
    return histogram->start + share * (histogram->end - histogram->start);
}

static size_t count_up_to(const struct sample *sample, double time) {
    size_t low = 0;
    size_t high = sample->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (sample->times[middle] <= time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

size_t histogram_count(const struct histogram *histogram, const struct sample *sample, size_t bin) {
    return count_up_to(sample, histogram_edge(histogram, bin + 1)) -
           count_up_to(sample, histogram_edge(histogram, bin));
}

double histogram_density(const struct histogram *histogram, const struct sample *sample,
                         size_t bin) {
    const double width = (histogram->end - histogram->start) / (double)histogram->bins;
    return (double)histogram_count(histogram, sample, bin) / (double)sample->count / width;
}

static double difference(const struct sample *sample, const struct least_squares *fit, size_t bin) {
    const double right = histogram_edge(&fit->histogram, bin + 1);
    const double centre = (histogram_edge(&fit->histogram, bin) + right) / 2;
    switch (fit->criterion) {
    case CRITERION_DENSITY:
        return histogram_density(&fit->histogram, sample, bin) -
               fit->rate * exp(-fit->rate * centre);
    case CRITERION_CDF:
        return (double)count_up_to(sample, right) / (double)sample->count +
               expm1(-fit->rate * right);
    }
    UNREACHABLE();
}

struct least_squares histogram_search(const struct sample *sample, size_t bins,
                                      enum criterion criterion) {
    struct least_squares best = {.sum = INFINITY};
    for (int step = 0; step <= RATE_STEPS; step++) {
        const double rate = (0.5 + (double)step / RATE_STEPS) / sample->mean;
        struct least_squares fit = {criterion, rate, .at_end = step % RATE_STEPS == 0,
                                    .histogram = {0, 5 / rate, bins}};
        for (size_t bin = 0; bin < bins; bin++) {
            const double miss = difference(sample, &fit, bin);
            fit.sum += miss * miss;
        }
        best = fit.sum < best.sum ? fit : best;
    }
    return best;
}
