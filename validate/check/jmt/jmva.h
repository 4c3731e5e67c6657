/* Judges the solutions that a JMVA file holds. docs/reference/jmt.md gives the meaning of each
 * measure. */
#ifndef VALIDATE_CHECK_JMT_JMVA_H
#define VALIDATE_CHECK_JMT_JMVA_H

#include "validate/check/check.h"

/* `sweep` is the file's what-if analysis, and then settings of one value each. `check` starts
 * zeroed and borrows from the source and the sweep. What was left out is among its warnings. */
enum status check_jmva(const struct source *source, const struct sweep *sweep, struct check *check,
                       struct error *error) MUST_CHECK;

#endif
