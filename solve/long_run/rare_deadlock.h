/* A run that met no deadlock does not show that there is none. */
#ifndef SOLVE_LONG_RUN_RARE_DEADLOCK_H
#define SOLVE_LONG_RUN_RARE_DEADLOCK_H

#include "base/stop.h"
#include "model/model.h"

/* For a network that `long_run_check` left open. STATUS_OK if deadlock is ruled out,
 * STATUS_NO_LONG_RUN if it is shown, and STATUS_UNSUPPORTED with the reason if neither.
 * `max_states` is 0 for the default. */
enum status rare_deadlock_check(const struct model *model, size_t max_states,
                                const struct stop *stop, struct error *error) MUST_CHECK;

#endif
