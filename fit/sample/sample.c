#include "fit/sample/sample.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

/* With less spread than this, relative to the mean, the likelihoods lose their digits. */
#define LEAST_VARIATION 1e-4

static void spread_zeros(struct sample *sample) {
    while (sample->times[sample->zeros] == 0) {
        sample->zeros++;
    }
    sample->zero_bound = sample->times[sample->zeros] / 2;
    for (size_t i = 0; i < sample->zeros; i++) {
        sample->times[i] = sample->zero_bound * ((double)i + 0.5) / (double)sample->zeros;
    }
}

static size_t longest_run(const double *times, size_t count) {
    size_t longest = 1;
    for (size_t i = 1; i < count; i++) {
        longest += times[i] == times[i - longest];
    }
    return longest;
}

enum status sample_prepare(struct sample *sample, struct error *error) {
    if (sample->count < SAMPLE_LEAST_COUNT) {
        return FAIL(error, STATUS_BAD_INPUT, "too few values: found %zu, and a fit needs %d",
                    sample->count, SAMPLE_LEAST_COUNT);
    }
    gsl_sort(sample->times, 1, sample->count);
    sample->mean = gsl_stats_mean(sample->times, 1, sample->count);
    sample->sd = gsl_stats_sd_m(sample->times, 1, sample->count, sample->mean);
    if (sample->mean == 0) {
        return FAIL(error, STATUS_BAD_INPUT, "the times are constant: all %zu are 0",
                    sample->count);
    }
    if (sample->sd < LEAST_VARIATION * sample->mean) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "the times are constant%s, so there is no distribution to fit; a model can say "
                    "{dist: deterministic, mean: %g}",
                    sample->times[0] == sample->times[sample->count - 1] ? "" : " to within 0.01 %",
                    sample->mean);
    }
    sample->most_tied = longest_run(sample->times, sample->count);
    spread_zeros(sample);
    return STATUS_OK;
}

void sample_free(struct sample *sample) {
    arena_free(&sample->arena);
    *sample = (struct sample){0};
}
