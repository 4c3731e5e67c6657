/* The services per unit of time that each open stage must finish, if there is a long run. */
#ifndef SOLVE_LONG_RUN_FLOWS_H
#define SOLVE_LONG_RUN_FLOWS_H

#include "base/stop.h"
#include "model/model.h"

/* By stage, and 0 in a closed chain. */
struct flows {
    double *least; /* when all are lost who can be */
    double *most;  /* when nobody is */
};

enum status flows_bound(const struct network *network, struct arena *arena, struct flows *flows,
                        struct error *error) MUST_CHECK;

/* Makes the bounds of this station's stages meet, where an exact solver can tell how many customers
 * the stations before it let through. The station has no capacity. */
enum status flows_sharpen(const struct model *model, const struct stop *stop, size_t station,
                          struct arena *arena, struct flows *flows, struct error *error) MUST_CHECK;

#endif
