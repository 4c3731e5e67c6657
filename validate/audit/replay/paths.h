/* The rules that one row, or the rows of one customer, can break. */
#ifndef VALIDATE_AUDIT_REPLAY_PATHS_H
#define VALIDATE_AUDIT_REPLAY_PATHS_H

#include "validate/audit/replay/breaches.h"

/* Leaves the rows in order of arrival, with their times in order, the pieces of a visit joined,
 * `from` and `to` filled in, and none of a stage that takes no time. */
void paths_follow(struct log *log, struct breaches *breaches);

#endif
