/* What printed output says of the experiment: its length, its replications and its errors. */
#ifndef VALIDATE_CHECK_READ_PRINTED_EXPERIMENT_H
#define VALIDATE_CHECK_READ_PRINTED_EXPERIMENT_H

#include "validate/check/read/printed/survey.h"

/* Tells the "n" beside a mean from a value. It is open if it may count replications. */
void survey_find_counts(struct survey *survey);

/* The number in "Replications: 20" or "mean of 20 runs", or 0. */
double survey_stated_runs(const struct survey *survey);

/* The label that surely gives that number, or NULL. */
const struct label *survey_find_replications(const struct survey *survey);

/* Once the values have their rows. */
void survey_settle_experiment(struct survey *survey);

#endif
