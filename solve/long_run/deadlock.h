/* Stations that can block one another for good. */
#ifndef SOLVE_LONG_RUN_DEADLOCK_H
#define SOLVE_LONG_RUN_DEADLOCK_H

#include "model/model.h"

/* STATUS_NO_LONG_RUN names a cycle of stations for which a way into deadlock was found. */
enum status deadlock_check(const struct network *network, struct arena *arena,
                           struct error *error) MUST_CHECK;

#endif
