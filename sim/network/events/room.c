#include "sim/network/events/room.h"

enum {
    LEAST_ROOM = 64
};

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static uint32_t most_tasks(const struct station_state *station, uint32_t customers) {
    return station->kind == SERVICE_SHARED ? smaller(station->most_in_service, customers) : 0;
}

static uint32_t most_deadlines(const struct network_sim *sim, const struct timer *timer,
                               uint32_t customers) {
    const struct stage_state *stage = &sim->stages[timer->stage];
    return stage->patience == timer ? smaller(stage->station->capacity, customers) : 0;
}

static double bytes_for(const struct network_sim *sim, uint32_t customers) {
    double tasks = 0;
    for (uint32_t i = 0; i < sim->station_count; i++) {
        tasks += most_tasks(&sim->stations[i], customers);
    }
    for (uint32_t i = 0; i < sim->timer_count; i++) {
        tasks += most_deadlines(sim, &sim->timers[i], customers);
    }
    return tasks * sizeof(struct task) +
           (double)customers * (sizeof(struct customer) + sizeof(struct visit));
}

/* Returns the items in an array with more room. If memory runs out they stay, and `enlarged` is
 * cleared. */
static void *enlarge(struct network_sim *sim, void *items, size_t room, size_t new_room,
                     size_t size, bool *enlarged) {
    if (new_room == room) {
        return items;
    }
    void *larger = arena_array(sim->arena, new_room, size);
    if (larger && room > 0) {
        memcpy(larger, items, room * size);
    }
    *enlarged = *enlarged && larger;
    return larger ? larger : items;
}

bool room_make(struct network_sim *sim, uint32_t customers) {
    const uint32_t room = sim->customer_room;
    bool made = true;
    sim->customers = enlarge(sim, sim->customers, room, customers, sizeof *sim->customers, &made);
    if (sim->loop == LOOP_FULL) {
        sim->visits = enlarge(sim, sim->visits, room, customers, sizeof *sim->visits, &made);
    }
    for (struct station_state *station = sim->stations;
         station < sim->stations + sim->station_count; station++) {
        station->tasks = enlarge(sim, station->tasks, most_tasks(station, room),
                                 most_tasks(station, customers), sizeof(struct task), &made);
    }
    for (struct timer *timer = sim->timers; timer < sim->timers + sim->timer_count; timer++) {
        timer->deadlines =
            enlarge(sim, timer->deadlines, most_deadlines(sim, timer, room),
                    most_deadlines(sim, timer, customers), sizeof(struct task), &made);
    }
    sim->customer_room = made ? customers : room;
    return made;
}

/* The arena keeps the smaller arrays, which together are about as large as the last. */
static enum halt grow(struct network_sim *sim) {
    const uint32_t room =
        smaller(2 * sim->customer_room + LEAST_ROOM, sim->population + NETWORK_MOST_OPEN_CUSTOMERS);
    if (room == sim->customer_room || 2 * bytes_for(sim, room) > NETWORK_MOST_BYTES) {
        return HALT_CROWDED;
    }
    return room_make(sim, room) ? HALT_NONE : HALT_NO_MEMORY;
}

bool room_for_customer(struct network_sim *sim) {
    sim->halt = sim->customer_count < sim->customer_room ? HALT_NONE : grow(sim);
    if (sim->halt != HALT_NONE) {
        return false;
    }
    sim->unused = sim->customer_count++;
    sim->customers[sim->unused] = (struct customer){.stage = NETWORK_NONE, .next = NETWORK_NONE};
    return true;
}

bool room_for_move(struct network_sim *sim) {
    bool made = true;
    if (sim->path_length == sim->path_room) {
        const size_t room = 2 * sim->path_room + LEAST_ROOM;
        sim->path = (double **)enlarge(sim, (void *)sim->path, sim->path_room, room,
                                       sizeof *sim->path, &made);
        sim->path_room = made ? room : sim->path_room;
    }
    sim->halt = made ? HALT_NONE : HALT_NO_MEMORY;
    return made;
}
