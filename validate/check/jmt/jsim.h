/* Judges the intervals that a JSIM file holds. */
#ifndef VALIDATE_CHECK_JMT_JSIM_H
#define VALIDATE_CHECK_JMT_JSIM_H

#include "validate/check/check.h"

/* `sweep` is the file's what-if analysis, and then settings of one value each. `names` lists the
 * values to judge, separated by commas, or is NULL for all. `check` starts zeroed and borrows from
 * the source and the sweep. A measure that has no counterpart is an inconclusive finding. */
enum status check_jsim(const struct source *source, const struct sweep *sweep, const char *names,
                       const struct check_options *options, struct check *check,
                       struct error *error) MUST_CHECK;

#endif
