#include "sim/fleet/events/ties.h"

double ties_pick_due(struct fleet_sim *sim, uint32_t machine) {
    struct machine *own = &sim->machines[machine];
    const uint32_t first = machine * sim->machine_size;
    const double window = sim->gathered ? sim->tie_window : 0;
    uint32_t tied = 0;
    for (uint32_t index = first; index < first + sim->machine_size; index++) {
        struct unit *unit = &sim->units[index];
        const double later = unit->life / unit->speed - own->time_to_failure;
        if (later == 0 || (later <= window && sim->modules[unit->module].fixed_life)) {
            unit->life = own->time_to_failure * unit->speed;
            own->due = ++tied == 1 || stream_below(&sim->stream, tied) == 0 ? index : own->due;
        }
    }
    const bool fixed = sim->modules[sim->units[own->due].module].fixed_life;
    return fixed && own->time_to_failure <= window ? 0 : own->time_to_failure;
}

/* A random time ties with nothing. */
static bool is_fixed(const struct fleet_sim *sim, const struct event_list *list, uint32_t slot) {
    return list == &sim->failures
               ? sim->modules[sim->units[sim->machines[slot].due].module].fixed_life
               : sim->modules[sim->units[sim->jobs[slot]].module].fixed_repair;
}

double ties_round(const struct fleet_sim *sim, const struct event_list *list, uint32_t slot,
                  double time) {
    if (sim->step == 0 || time == sim->now || !is_fixed(sim, list, slot)) {
        return time;
    }
    const double whole = sim->origin + sim->step * rint((time - sim->origin) / sim->step);
    return fabs(whole - time) <= sim->tie_window && whole > sim->now ? whole : time;
}

/* The events keep their tickets. */
static void gather(struct fleet_sim *sim, struct event_list *list) {
    const double last = sim->instant + sim->tie_window;
    if (event_list_first_time(list) == sim->instant && event_list_clear_until(list) > last) {
        return;
    }
    size_t count = 0;
    while (event_list_first_time(list) <= last) {
        sim->gathered[count++] = *list->first;
        event_list_take(list, event_list_first_slot(list), false);
    }
    for (const struct calendar_entry *entry = sim->gathered; entry < sim->gathered + count;
         entry++) {
        const uint32_t slot = (uint32_t)entry->tag;
        const double time = is_fixed(sim, list, slot) ? sim->instant : calendar_entry_time(*entry);
        event_list_add(list, slot, time, (uint32_t)(entry->tag >> 32));
    }
}

void ties_gather(struct fleet_sim *sim) {
    const double failure = event_list_first_time(&sim->failures);
    const double repair = event_list_first_time(&sim->repairs);
    const double first = failure < repair ? failure : repair;
    if (first != sim->instant) {
        sim->instant = first;
        gather(sim, &sim->failures);
        gather(sim, &sim->repairs);
    }
}
