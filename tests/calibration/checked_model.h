/* One model, on which outside simulators' values are put to `check`. */
#ifndef TESTS_CALIBRATION_CHECKED_MODEL_H
#define TESTS_CALIBRATION_CHECKED_MODEL_H

#include "validate/check/check.h"

enum {
    EXAM_MOST_METRICS = 40
};

/* Threads may share it. */
struct exam {
    struct source source;
    struct sweep sweep;
    struct point point;
    struct model model;
    struct metric_set metrics;
};

/* The arguments are those of `trial_open`. */
void exam_open(struct exam *exam, const char *model, const char *settings, const char *metrics);
void exam_close(struct exam *exam);

/* Adds a value for each shown metric, with the run's length unless `events` is 0. */
enum status exam_claim(const struct exam *exam, const double *values, uint64_t events,
                       struct claim_list *claims, struct error *error) MUST_CHECK;

/* `check_free` is due whatever this returns. */
enum status exam_check(const struct exam *exam, const struct claim_list *claims, uint64_t seed,
                       double alpha, struct check *check, struct error *error) MUST_CHECK;

#endif
