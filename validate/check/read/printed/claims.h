/* A surveyed output, as claims and as notes on how each label was read. */
#ifndef VALIDATE_CHECK_READ_PRINTED_CLAIMS_H
#define VALIDATE_CHECK_READ_PRINTED_CLAIMS_H

#include "validate/check/read/printed/survey.h"

/* Refuses an output in which no metric could be read, and says what would help. */
enum status survey_claims(const struct survey *survey, const char *name,
                          struct claim_list *list) MUST_CHECK;

#endif
