/* Follows a fleet's path from outside, and reports each unit's way from failure to repair. */
#ifndef SIM_FLEET_VISITS_H
#define SIM_FLEET_VISITS_H

#include "model/results/listing.h"
#include "sim/fleet/events/events.h"

struct fleet_visits {
    const struct fleet_sim *sim;
    const struct trace_sink *sink;
    double *failed; /* by unit: when it last did */
    struct repair_seen {
        uint32_t unit; /* or FLEET_NONE */
        double start;
    } * repairs; /* by repairer */
};

/* At time 0. False when memory runs out. */
bool fleet_visits_open(struct fleet_visits *visits, const struct fleet_sim *sim,
                       const struct trace_sink *sink, struct arena *arena) MUST_CHECK;

/* After each event, and at the end for the units that are still failed. */
enum status fleet_visits_step(struct fleet_visits *visits, struct fleet_sim_event event,
                              struct error *error) MUST_CHECK;
enum status fleet_visits_end(const struct fleet_visits *visits, struct error *error) MUST_CHECK;

#endif
