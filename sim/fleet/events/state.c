#include "sim/fleet/events/state.h"

#include "sim/fleet/clock.h"
#include "sim/fleet/facts.h"

enum {
    MOST_UNITS = 10000000,
    MOST_CACHED_UNITS = 4096, /* about half a megabyte */
    CACHE_LINE = 64,
};

static double machine_size(const struct fleet *fleet) {
    double size = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        size += (double)fleet->modules[m].needed + (double)fleet->modules[m].spares;
    }
    return size;
}

static double crew_size(const struct fleet *fleet) {
    return fmin((double)fleet->repairers, fleet_most_failed(fleet));
}

enum status fleet_sim_check_size(const struct fleet *fleet, size_t *bytes, struct error *error) {
    const double machines = (double)fleet->machines + (double)fleet->pool;
    const double units = machines * machine_size(fleet);
    if (units > MOST_UNITS) {
        return FAIL(error, STATUS_LIMIT,
                    "the fleet has %.0f units, and the event simulator keeps at most %d; "
                    "use fewer machines",
                    units, MOST_UNITS);
    }
    const double slot = 4 * sizeof(struct calendar_entry) + sizeof(struct stopwatch) + 16;
    *bytes = (size_t)(units * (sizeof(struct unit) + 16) + crew_size(fleet) * slot +
                      machines * (sizeof(struct machine) + slot));
    return STATUS_OK;
}

/* An event looks at every unit of one machine, and misses the caches in a large fleet. It does so
 * least where a machine is one unit and the order of repairs is known ahead. */
double fleet_sim_event_cost(const struct fleet *fleet) {
    const double units = machine_size(fleet);
    const double all = units * (double)fleet->machines;
    const bool foreseen = units == 1 && fleet->discipline == FLEET_FCFS;
    return fmax(1, units / 16) + (foreseen ? fmin(1, all / 1e6) : fmin(4, all / 1e5));
}

static bool ring_open(struct ring *ring, size_t room, struct arena *arena) {
    while (ring->mask + (size_t)1 < room) {
        ring->mask = 2 * ring->mask + 1;
    }
    ring->items = arena_array(arena, ring->mask + (size_t)1, sizeof *ring->items);
    return ring->items != NULL;
}

static bool bag_open(struct bag *bag, size_t room, struct arena *arena) {
    bag->units = arena_array(arena, room, sizeof *bag->units);
    return bag->units != NULL;
}

/* Urgent units by rank, then the others by rank. `random` has one bag for all. */
static void assign_bags(struct fleet_sim *sim) {
    const struct fleet *fleet = sim->fleet;
    switch (fleet->discipline) {
    case FLEET_FCFS:
        sim->bag_count = 0;
        return;
    case FLEET_RANDOM:
        sim->bag_count = 1;
        return;
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        break;
    }
    for (size_t m = 0; m < fleet->module_count; m++) {
        const uint32_t rank = (uint32_t)fleet->modules[m].rank;
        sim->urgent_bags = rank < sim->urgent_bags ? sim->urgent_bags : rank + 1;
    }
    sim->bag_count = 2 * sim->urgent_bags;
    for (size_t m = 0; m < fleet->module_count; m++) {
        sim->modules[m].bags[true] = (uint32_t)fleet->modules[m].rank;
        sim->modules[m].bags[false] = sim->urgent_bags + (uint32_t)fleet->modules[m].rank;
    }
}

static bool open_queue(struct fleet_sim *sim, struct arena *arena) {
    assign_bags(sim);
    sim->bags = arena_array(arena, sim->bag_count, sizeof *sim->bags);
    bool opened = sim->bags && bag_open(&sim->preemptible, sim->crew, arena);
    for (uint32_t bag = 0; opened && bag < sim->bag_count; bag++) {
        size_t room = 0;
        for (size_t m = 0; m < sim->fleet->module_count; m++) {
            const struct module_state *module = &sim->modules[m];
            room += module->bags[false] == bag || module->bags[true] == bag ? module->size : 0;
        }
        opened = bag_open(&sim->bags[bag], room * sim->machine_count, arena);
    }
    const size_t in_line = sim->bag_count == 0 ? (size_t)fleet_most_failed(sim->fleet) : 0;
    return opened && ring_open(&sim->line, in_line, arena);
}

/* A step of 1,024 tie windows leaves nearly all other times well away from its multiples. */
static double common_step(const struct fleet_sim *sim, double life) {
    double step = life;
    for (size_t i = 0; i < 2 * sim->fleet->module_count; i++) {
        const struct module *module = &sim->fleet->modules[i / 2];
        const struct distribution *time = i % 2 ? &module->repair : &module->failure;
        if (time->kind == DIST_DETERMINISTIC) {
            step = calendar_common_step(step, distribution_mean(time), sim->tie_window);
            step = life / round(life / step); /* without the rounding that the algorithm adds up */
        }
    }
    return step >= 1024 * sim->tie_window ? step : 0;
}

static void describe_modules(struct fleet_sim *sim) {
    uint32_t first = 0;
    for (size_t m = 0; m < sim->fleet->module_count; m++) {
        const struct module *module_spec = &sim->fleet->modules[m];
        struct module_state *module = &sim->modules[m];
        module->first = first;
        module->needed = (uint32_t)module_spec->needed;
        module->size = (uint32_t)(module_spec->needed + module_spec->spares);
        module->dormancy = module_spec->dormancy;
        module->fixed_life = module_spec->failure.kind == DIST_DETERMINISTIC;
        module->fixed_repair = module_spec->repair.kind == DIST_DETERMINISTIC;
        first += module->size;
        sim->ties = sim->ties || module->fixed_life || module->fixed_repair;
    }
    const struct sim_clock clock = fleet_clock(sim->fleet, sim->metrics);
    const double life = fleet_longest_fixed_life(sim->fleet);
    sim->clock_limit = clock.limit;
    sim->tie_window = clock.tie;
    sim->step = life > 0 ? common_step(sim, life) : 0;
}

/* A unit fills one line of the cache, if it begins where a line does. */
static struct unit *open_units(size_t count, struct arena *arena) {
    char *bytes =
        arena_huge_array(arena, count + CACHE_LINE / sizeof(struct unit) + 1, sizeof(struct unit));
    return bytes ? (struct unit *)(bytes + (CACHE_LINE - (uintptr_t)bytes % CACHE_LINE)) : NULL;
}

static bool open_arrays(struct fleet_sim *sim, struct arena *arena) {
    const struct fleet *fleet = sim->fleet;
    const size_t machines = sim->machine_count;
    sim->units = open_units(machines * sim->machine_size, arena);
    sim->machines = arena_huge_array(arena, machines, sizeof *sim->machines);
    sim->modules = arena_array(arena, fleet->module_count, sizeof *sim->modules);
    sim->working = arena_array(arena, machines * fleet->module_count, sizeof *sim->working);
    sim->jobs = arena_array(arena, sim->crew, sizeof *sim->jobs);
    sim->idle = arena_array(arena, sim->crew / 64 + 1, sizeof *sim->idle);
    sim->idle_words = arena_array(arena, sim->crew / 4096 + 1, sizeof *sim->idle_words);
    sim->idle_stack = arena_array(arena, sim->crew, sizeof *sim->idle_stack);
    sim->histogram = arena_array(arena, sim->last_cell + (size_t)1, sizeof *sim->histogram);
    sim->time_by_down = arena_array(arena, machines + 1, sizeof *sim->time_by_down);
    sim->within = arena_array(arena, sim->metrics->count, sizeof *sim->within);
    sim->places = arena_array(arena, fleet->machines, sizeof *sim->places);
    sim->repairer_times = arena_array(arena, sim->crew, sizeof *sim->repairer_times);
    return sim->units && sim->machines && sim->modules && sim->working && sim->jobs && sim->idle &&
           sim->idle_words && sim->idle_stack && sim->histogram && sim->time_by_down &&
           sim->within && sim->places && sim->repairer_times &&
           ring_open(&sim->standby, fleet->pool, arena) &&
           ring_open(&sim->empty_places, fleet->machines, arena);
}

/* The clock is set back often if most machines have no event from one time to the next. */
static bool open_lists(struct fleet_sim *sim, struct arena *arena) {
    double rate = 0;
    for (size_t m = 0; m < sim->fleet->module_count; m++) {
        rate += fleet_failure_rate(&sim->fleet->modules[m]);
    }
    if (fleet_longest_fixed_life(sim->fleet) > 0) {
        const size_t most = sim->machine_count > sim->crew ? sim->machine_count : sim->crew;
        sim->gathered = arena_array(arena, most, sizeof *sim->gathered);
        if (!sim->gathered) {
            return false;
        }
    }
    const bool often_shifted = rate * sim->clock_limit < 0.5;
    return event_list_open(&sim->failures, sim->machine_count, often_shifted, arena) &&
           event_list_open(&sim->repairs, sim->crew, often_shifted, arena);
}

struct fleet_sim *fleet_sim_open(const struct fleet *fleet, const struct metric_set *metrics,
                                 const struct isa *isa, struct arena *arena) {
    struct fleet_sim *sim = arena_array(arena, 1, sizeof *sim);
    if (!sim) {
        return NULL;
    }
    const size_t cells = fleet_histogram_size(fleet, metrics);
    sim->fleet = fleet;
    sim->metrics = metrics;
    sim->isa = isa;
    sim->machine_count = (uint32_t)(fleet->machines + fleet->pool);
    sim->machine_size = (uint32_t)machine_size(fleet);
    sim->crew = (uint32_t)crew_size(fleet);
    sim->last_cell = cells > 0 ? (uint32_t)cells - 1 : 0;
    sim->fetches = sim->machine_count * sim->machine_size > MOST_CACHED_UNITS;
    sim->detailed = fleet_asks_for_detail(metrics);
    if (!open_arrays(sim, arena)) {
        return NULL;
    }
    describe_modules(sim);
    sim->plain = !sim->detailed && !sim->ties && !fleet_has_spares(fleet) && fleet->pool == 0 &&
                 fleet->discipline == FLEET_FCFS;
    sim->single = sim->plain && sim->machine_size == 1;
    return open_lists(sim, arena) && open_queue(sim, arena) ? sim : NULL;
}
