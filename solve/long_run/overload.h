/* Stations that get more work than they can do. */
#ifndef SOLVE_LONG_RUN_OVERLOAD_H
#define SOLVE_LONG_RUN_OVERLOAD_H

#include "base/stop.h"
#include "model/model.h"

/* STATUS_NO_LONG_RUN names a station with a load of 1 or more. Otherwise `light` says
 * whether every station would keep up if it stood alone. */
enum status overload_check(const struct model *model, const struct stop *stop, struct arena *arena,
                           bool *light, struct error *error) MUST_CHECK;

#endif
