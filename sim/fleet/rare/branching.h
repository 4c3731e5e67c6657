/* An ordinary path of the fleet, and the weighted paths that branch off it by forced failures. */
#ifndef SIM_FLEET_RARE_BRANCHING_H
#define SIM_FLEET_RARE_BRANCHING_H

#include "sim/fleet/rare/classes.h"

struct rare_plan {
    const struct fleet *fleet;
    const struct metric_set *metrics;
    const struct isa *isa;
    const struct hazard *hazard; /* NULL if all lives are exponential */

    /* The fleet is all new again at each stop, and the target is the number of stops. Otherwise it
     * is the integral of `down`. */
    bool renews;
    double early_stops; /* in the first lives from all new; 0 unless it renews and units age */

    /* The sums are those of the ordinary path, and from here on the weighted sums of all paths. Of
     * these, FLEET_DOWN is the target. */
    size_t weighted;

    struct classes classes;
    struct rare_parts *parts; /* RARE_PART_SIZES for each weighted sum */
};

struct branching;

/* NULL when memory runs out. A pilot gives the plan's own classes as `learning`, and others NULL.
 */
struct branching *branching_open(const struct rare_plan *plan, struct classes *learning,
                                 struct arena *arena) MUST_CHECK;

/* From all new, or with as many machines down as there can be. */
void branching_start(struct branching *run, struct stream_key key, bool congested);

/* Makes the ordinary path all new, with every age 0. */
void branching_renew(struct branching *run);

struct branching_effort {
    double events; /* of the ordinary path */
    double steps;  /* the events of all paths */
    double work;   /* in units of about one event of a small fleet */
    double failed; /* the parts of the target, each times the units that had failed then */
};

/* Goes on for `events` of the ordinary path, or until all paths have had `steps`. Each branch is
 * followed to its end. */
struct branching_effort branching_run(struct branching *run, double events, double steps,
                                      double *sums);

/* The ordinary path alone. Of its sums, only the areas are kept whole. */
void branching_run_trunk(struct branching *run, uint64_t events, double *sums);

/* About the most that the repairs which are too long to be forced add to the target, for each real
 * event. */
double branching_left_out(const struct branching *run);

/* Whether branches had to be cut off since the start, which makes the sums too small. */
bool branching_overflowed(const struct branching *run);

#endif
