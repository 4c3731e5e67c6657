/* A surveyed output, as claims and as notes on how each label was read. */
#ifndef VALIDATE_CHECK_READ_PRINTED_CLAIMS_H
#define VALIDATE_CHECK_READ_PRINTED_CLAIMS_H

#include "validate/check/read/printed/survey.h"

/* Refuses an output in which no metric could be read, and says what would help. */
enum status survey_claims(const struct survey *survey, const char *name,
                          struct claim_list *list) MUST_CHECK;

/* Where the claims from `first` on were read by our own names, leaves open each label on another
 * line of the text that gives a further metric, and uses a count of replications there. In the
 * output of --run, it only lists those labels. */
enum status survey_note_talk(const struct survey *survey, const char *text, size_t first,
                             struct claim_list *list) MUST_CHECK;

/* Gives such claims the count of replications that is printed beside them, if they lack one. */
enum status survey_give_runs(const struct survey *survey, size_t first,
                             struct claim_list *list) MUST_CHECK;

#endif
