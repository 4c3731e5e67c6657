#include "sim/fleet/visits.h"

#include <math.h>

bool fleet_visits_open(struct fleet_visits *visits, const struct fleet_sim *sim,
                       const struct trace_sink *sink, struct arena *arena) {
    const size_t units = (size_t)sim->machine_count * sim->machine_size;
    *visits = (struct fleet_visits){sim, sink, arena_array(arena, units, sizeof(double)),
                                    arena_array(arena, sim->crew, sizeof(struct repair_seen))};
    for (uint32_t r = 0; visits->repairs && r < sim->crew; r++) {
        visits->repairs[r].unit = FLEET_NONE;
    }
    return visits->failed && visits->repairs;
}

static enum status report(const struct fleet_visits *visits, uint32_t unit, double start,
                          double end, enum visit_outcome outcome, struct error *error) {
    const struct fleet_sim *sim = visits->sim;
    const struct unit *own = &sim->units[unit];
    const struct trace_visit visit = {
        .customer = own->machine + 1,
        .stage = own->module,
        .unit = unit % sim->machine_size - sim->modules[own->module].first + 1,
        .arrival = visits->failed[unit],
        .start = start,
        .end = end,
        .depart = end,
        .outcome = outcome,
    };
    return visits->sink->take_visit(visits->sink->context, &visit, error);
}

/* A repairer whose unit has changed has finished it, if that was the event, or was taken off it. */
enum status fleet_visits_step(struct fleet_visits *visits, struct fleet_sim_event event,
                              struct error *error) {
    const struct fleet_sim *sim = visits->sim;
    const double now = sim->sums[SUM_TIME];
    if (!event.repair) {
        visits->failed[event.unit] = now;
    }
    for (uint32_t r = 0; r < sim->crew; r++) {
        const struct repair_seen seen = visits->repairs[r];
        if (seen.unit == sim->jobs[r]) {
            continue;
        }
        visits->repairs[r] = (struct repair_seen){sim->jobs[r], now};
        if (seen.unit != FLEET_NONE) {
            const bool finished = event.repair && event.unit == seen.unit;
            TRY(report(visits, seen.unit, seen.start, now,
                       finished ? VISIT_SERVED : VISIT_PREEMPTED, error));
        }
    }
    return STATUS_OK;
}

enum status fleet_visits_end(const struct fleet_visits *visits, struct error *error) {
    const struct fleet_sim *sim = visits->sim;
    for (uint32_t unit = 0; unit < sim->machine_count * sim->machine_size; unit++) {
        const struct unit *own = &sim->units[unit];
        if (unit_is_failed(own)) {
            const double start =
                own->state == UNIT_IN_REPAIR ? visits->repairs[own->repairer].start : NAN;
            TRY(report(visits, unit, start, NAN, VISIT_SERVED, error));
        }
    }
    return STATUS_OK;
}
