/* Labels that name a metric, but whose number may be something else. */
#ifndef VALIDATE_CHECK_READ_PRINTED_DOUBTS_H
#define VALIDATE_CHECK_READ_PRINTED_DOUBTS_H

#include "validate/check/read/printed/survey.h"

/* Leaves them open. A share that can only be percent is read so. */
void survey_doubt(struct survey *survey);

/* A label of which only a part names a metric is something else if another gives that metric. */
void survey_drop_partial_names(struct survey *survey);

#endif
