/* Finds the levels of a rare-event run, in rounds whose sums are then thrown away. */
#ifndef SIM_FLEET_RARE_PILOT_H
#define SIM_FLEET_RARE_PILOT_H

#include "sim/fleet/rare/branching.h"

struct rare_cost {
    double work;         /* for each event of the ordinary path, with its branches */
    double thinning;     /* by which the branches were made fewer, to keep that down */
    double least_events; /* that the skewness of their parts of the target asks for; 0 unless units
                            age */
    double depth;        /* the failures after the first that make a stop, on average; likewise */
};

/* Fills in the plan's classes, their levels, and its parts. */
enum status rare_pilot(struct rare_plan *plan, struct stream_key key, uint64_t max_events,
                       struct arena *arena, struct rare_cost *cost, struct error *error) MUST_CHECK;

#endif
