/* One model, on which outside simulators' values are put to `check`. */
#ifndef TESTS_CALIBRATION_CHECKED_MODEL_H
#define TESTS_CALIBRATION_CHECKED_MODEL_H

#include "validate/check/check.h"

enum {
    CHECKED_MOST_METRICS = 40
};

/* Threads may share it. */
struct checked_model {
    struct source source;
    struct sweep sweep;
    struct point point;
    struct model model;
    struct metric_set metrics;
};

/* The arguments are those of `trial_open`. */
void checked_model_open(struct checked_model *checked, const char *model, const char *settings,
                        const char *metrics);
void checked_model_close(struct checked_model *checked);

/* Adds a value for each shown metric, with the run's length unless `events` is 0. */
enum status checked_model_claim(const struct checked_model *checked, const double *values,
                                uint64_t events, struct claim_list *claims,
                                struct error *error) MUST_CHECK;

/* `check_free` is due whatever this returns. */
enum status checked_model_check(const struct checked_model *checked,
                                const struct claim_list *claims, uint64_t seed, double alpha,
                                struct check *check, struct error *error) MUST_CHECK;

#endif
