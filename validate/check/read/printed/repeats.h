/* Labels that give the same metric: replications, reports on the way, summaries and conflicts. */
#ifndef VALIDATE_CHECK_READ_PRINTED_REPEATS_H
#define VALIDATE_CHECK_READ_PRINTED_REPEATS_H

#include "validate/check/read/printed/survey.h"

/* Leaves one value of a metric in each replication, and gives it its row. */
enum status survey_settle_repeats(struct survey *survey) MUST_CHECK;

#endif
