#include "sim/fleet/events/clock.h"

void fleet_sim_set_clock_back(struct fleet_sim *sim) {
    const double now = sim->now;
    event_list_shift(&sim->failures, now);
    event_list_shift(&sim->repairs, now);
    for (size_t i = 0; i < (size_t)sim->machine_count * sim->machine_size; i++) {
        sim->units[i].since -= now;
    }
    for (size_t i = 0; i < sim->machine_count; i++) {
        sim->machines[i].since -= now;
    }
    for (size_t i = 0; i < sim->fleet->machines; i++) {
        sim->places[i].since -= now;
    }
    for (size_t i = 0; i < sim->crew; i++) {
        sim->repairer_times[i].since -= now;
    }
    sim->instant -= now;
    sim->origin = sim->step > 0 ? remainder(sim->origin - now, sim->step) : 0;
    sim->now = 0;
}

/* In a plain fleet the number down gives the other numbers. */
void fleet_sim_add_plain_areas(struct fleet_sim *sim) {
    for (uint32_t down = 0; down <= sim->machine_count; down++) {
        if (sim->time_by_down[down] > 0) {
            const uint32_t busy = down < sim->crew ? down : sim->crew;
            add_areas(sim, sim->time_by_down[down], down, busy, down - busy);
            sim->time_by_down[down] = 0;
        }
    }
}
