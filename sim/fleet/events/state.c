#include "sim/fleet/events/state.h"

#include "sim/fleet/events/queue.h"

enum {
    MOST_UNITS = 10000000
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

enum status plant_check_size(const struct fleet *fleet, size_t *bytes, struct error *error) {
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

/* An event looks at every unit of one machine, and misses the caches in a large fleet. */
double plant_event_cost(const struct fleet *fleet) {
    const double units = machine_size(fleet);
    return fmax(1, units / 16) + fmin(4, units * (double)fleet->machines / 1e5);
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
static void assign_bags(struct plant *plant) {
    const struct fleet *fleet = plant->fleet;
    if (fleet->discipline == FLEET_FCFS || fleet->discipline == FLEET_RANDOM) {
        plant->bag_count = fleet->discipline == FLEET_RANDOM;
        return;
    }
    for (size_t m = 0; m < fleet->module_count; m++) {
        const uint32_t rank = (uint32_t)fleet->modules[m].rank;
        plant->urgent_bags = rank < plant->urgent_bags ? plant->urgent_bags : rank + 1;
    }
    plant->bag_count = 2 * plant->urgent_bags;
    for (size_t m = 0; m < fleet->module_count; m++) {
        plant->parts[m].bags[true] = (uint32_t)fleet->modules[m].rank;
        plant->parts[m].bags[false] = plant->urgent_bags + (uint32_t)fleet->modules[m].rank;
    }
}

static bool open_queue(struct plant *plant, struct arena *arena) {
    assign_bags(plant);
    plant->bags = arena_array(arena, plant->bag_count, sizeof *plant->bags);
    bool opened = plant->bags && bag_open(&plant->yielding, plant->crew, arena);
    for (uint32_t bag = 0; opened && bag < plant->bag_count; bag++) {
        size_t room = 0;
        for (size_t m = 0; m < plant->fleet->module_count; m++) {
            const struct part *part = &plant->parts[m];
            room += part->bags[false] == bag || part->bags[true] == bag ? part->size : 0;
        }
        opened = bag_open(&plant->bags[bag], room * plant->machine_count, arena);
    }
    const size_t in_line = plant->bag_count == 0 ? (size_t)fleet_most_failed(plant->fleet) : 0;
    return opened && ring_open(&plant->line, in_line, arena);
}

/* Below the horizon the clock resolves 2^-26 of the shortest mean time. */
static void describe_parts(struct plant *plant) {
    uint32_t first = 0;
    plant->horizon = INFINITY;
    for (size_t m = 0; m < plant->fleet->module_count; m++) {
        const struct module *module = &plant->fleet->modules[m];
        struct part *part = &plant->parts[m];
        part->first = first;
        part->needed = (uint32_t)module->needed;
        part->size = (uint32_t)(module->needed + module->spares);
        part->dormancy = module->dormancy;
        first += part->size;
        plant->ties = plant->ties || module->failure.kind == DIST_DETERMINISTIC ||
                      module->repair.kind == DIST_DETERMINISTIC;
        const double shortest =
            fmin(distribution_mean(&module->failure), distribution_mean(&module->repair));
        plant->horizon = fmin(plant->horizon, 0x1p26 * shortest);
    }
    plant->instant = plant->ties ? 0x1p-48 * plant->horizon : 0;
}

static bool open_arrays(struct plant *plant, struct arena *arena) {
    const struct fleet *fleet = plant->fleet;
    const size_t machines = plant->machine_count;
    plant->units = arena_array(arena, machines * plant->machine_size, sizeof *plant->units);
    plant->machines = arena_array(arena, machines, sizeof *plant->machines);
    plant->parts = arena_array(arena, fleet->module_count, sizeof *plant->parts);
    plant->working = arena_array(arena, machines * fleet->module_count, sizeof *plant->working);
    plant->jobs = arena_array(arena, plant->crew, sizeof *plant->jobs);
    plant->idle = arena_array(arena, plant->crew / 64 + 1, sizeof *plant->idle);
    plant->idle_words = arena_array(arena, plant->crew / 4096 + 1, sizeof *plant->idle_words);
    plant->histogram = arena_array(arena, plant->last_cell + (size_t)1, sizeof *plant->histogram);
    plant->within = arena_array(arena, plant->metrics->count, sizeof *plant->within);
    plant->places = arena_array(arena, fleet->machines, sizeof *plant->places);
    plant->shifts = arena_array(arena, plant->crew, sizeof *plant->shifts);
    return plant->units && plant->machines && plant->parts && plant->working && plant->jobs &&
           plant->idle && plant->idle_words && plant->histogram && plant->within && plant->places &&
           plant->shifts && calendar_open(&plant->failures, machines, arena) &&
           calendar_open(&plant->repairs, plant->crew, arena) &&
           ring_open(&plant->standby, fleet->pool, arena) &&
           ring_open(&plant->empty_places, fleet->machines, arena);
}

struct plant *plant_open(const struct fleet *fleet, const struct metric_set *metrics,
                         const struct isa *isa, struct arena *arena) {
    struct plant *plant = arena_array(arena, 1, sizeof *plant);
    if (!plant) {
        return NULL;
    }
    const size_t cells = fleet_histogram_size(fleet, metrics);
    plant->fleet = fleet;
    plant->metrics = metrics;
    plant->isa = isa;
    plant->machine_count = (uint32_t)(fleet->machines + fleet->pool);
    plant->machine_size = (uint32_t)machine_size(fleet);
    plant->crew = (uint32_t)crew_size(fleet);
    plant->last_cell = cells > 0 ? (uint32_t)cells - 1 : 0;
    plant->detailed = fleet_asks_for_detail(metrics);
    if (!open_arrays(plant, arena)) {
        return NULL;
    }
    describe_parts(plant);
    plant->plain = !plant->detailed && !plant->ties && !fleet_has_spares(fleet) &&
                   fleet->pool == 0 && fleet->discipline == FLEET_FCFS;
    return open_queue(plant, arena) ? plant : NULL;
}

void plant_seed(struct plant *plant, struct stream_key key) {
    stream_start(&plant->stream, key, plant->isa);
    for (size_t m = 0; m < plant->fleet->module_count; m++) {
        sampler_start(&plant->parts[m].lives, &plant->fleet->modules[m].failure);
        sampler_start(&plant->parts[m].repairs, &plant->fleet->modules[m].repair);
    }
}

static void reset_module(struct plant *plant, uint32_t machine, uint32_t module, bool aged) {
    struct part *part = &plant->parts[module];
    struct unit *units = &plant->units[machine * plant->machine_size + part->first];
    const bool ages = aged && part->lives.dist->kind != DIST_EXPONENTIAL;
    plant->working[machine * plant->fleet->module_count + module] = part->size;
    for (uint32_t i = 0; i < part->size; i++) {
        const bool in_use = i < part->needed;
        units[i] = (struct unit){
            .life = ages && in_use ? sampler_draw_residual(&part->lives, &plant->stream)
                                   : sampler_draw(&part->lives, &plant->stream),
            .speed = in_use ? 1 : part->dormancy,
            .machine = machine,
            .module = module,
            .state = in_use ? UNIT_IN_USE : UNIT_SPARE,
        };
    }
}

static void reset_crew(struct plant *plant) {
    plant->busy = plant->waiting = 0;
    plant->line.taken = plant->line.added;
    plant->yielding.count = 0;
    for (uint32_t bag = 0; bag < plant->bag_count; bag++) {
        plant->bags[bag].count = 0;
    }
    calendar_clear(&plant->repairs);
    for (uint32_t repairer = 0; repairer < plant->crew; repairer++) {
        plant->jobs[repairer] = PLANT_NONE;
        idle_add(plant, repairer);
    }
}

void plant_reset(struct plant *plant, bool aged) {
    plant->now = 0;
    plant->down = 0;
    plant->standby.taken = plant->standby.added;
    plant->empty_places.taken = plant->empty_places.added;
    reset_crew(plant);
    calendar_clear(&plant->failures);
    for (uint32_t machine = 0; machine < plant->machine_count; machine++) {
        for (uint32_t module = 0; module < plant->fleet->module_count; module++) {
            reset_module(plant, machine, module, aged);
        }
        plant->machines[machine] = (struct machine){.place = PLANT_NONE};
        if (machine < plant->fleet->machines) {
            plant_place_machine(plant, machine, machine);
        } else {
            ring_add(&plant->standby, machine);
        }
    }
}
