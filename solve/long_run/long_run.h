/* Whether a model has a long run, as far as its structure tells. Nothing is simulated. */
#ifndef SOLVE_LONG_RUN_LONG_RUN_H
#define SOLVE_LONG_RUN_LONG_RUN_H

#include "base/stop.h"
#include "model/model.h"

/* STATUS_NO_LONG_RUN, with the reason, where there is shown to be none. Otherwise `certain` says
 * whether there is shown to be one; what is left is for the chain and the simulator to find out. */
enum status long_run_check(const struct model *model, const struct stop *stop, bool *certain,
                           struct error *error) MUST_CHECK;

#endif
