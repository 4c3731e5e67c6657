#include "bench/unit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "tests/support/load.h"

double unit_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double unit_rate(void) {
    enum {
        EVENTS = 10000000,
        RUNS = 3
    };
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        const double start = unit_seconds();
        const volatile double kept = unit_loop(EVENTS);
        (void)kept;
        best = fmin(best, unit_seconds() - start);
    }
    return EVENTS / best;
}

void unit_require(enum status status, const struct error *error) {
    if (status != STATUS_OK) {
        fprintf(stderr, "bench: %s\n", error->message);
        exit(EXIT_FAILURE);
    }
}

void unit_load(const char *model, const char *settings, struct model *loaded,
               struct metric_set *metrics) {
    struct error error;
    unit_require(load_model(model, settings, loaded, &error), &error);
    unit_require(metric_set_build(loaded, NULL, metrics, &error), &error);
}
