#include "sim/fleet/events/engine.h"

#include "sim/fleet/clock.h"
#include "sim/fleet/events/cycles.h"
#include "sim/fleet/events/events.h"
#include "sim/fleet/events/sums.h"
#include "sim/fleet/facts.h"
#include "sim/random/range.h"
#include "sim/slow/fleet.h"

static void *open_group(const struct engine *engine, struct arena *arena) {
    return fleet_sim_open(&engine->model->fleet, engine->metrics, engine->isa, arena);
}

static void start_group(void *group, struct stream_key key) {
    struct fleet_sim *sim = group;
    fleet_sim_seed(sim, key);
    fleet_sim_reset_for_long_run(sim);
}

static bool repairs_can_be_long(const struct fleet *fleet) {
    for (size_t m = 0; m < fleet->module_count; m++) {
        if (isfinite(time_range(&fleet->modules[m].repair).most)) {
            return false;
        }
    }
    return true;
}

/* Every unit that can fail at once does so. What is left of an aged life can always be short. */
static void cut_lives_short(struct fleet_sim *sim) {
    const bool aged = fleet_may_start_aged(sim->fleet);
    for (size_t i = 0; i < (size_t)sim->machine_count * sim->machine_size; i++) {
        struct unit *unit = &sim->units[i];
        if ((aged && unit->state == UNIT_IN_USE) ||
            time_range(&sim->fleet->modules[unit->module].failure).least == 0) {
            unit->life *= 0x1p-60;
        }
    }
    for (uint32_t machine = 0; machine < sim->fleet->machines; machine++) {
        fleet_sim_place_machine(sim, machine, machine);
    }
}

/* As many machines down as chance can bring about. */
static void start_congested(void *group, struct stream_key key, size_t probe) {
    (void)probe;
    struct fleet_sim *sim = group;
    start_group(sim, key);
    if (repairs_can_be_long(sim->fleet)) {
        fleet_sim_hold_repairs(sim);
    } else {
        cut_lives_short(sim);
    }
}

static void run_group(void *group, uint64_t events, double *sums) {
    fleet_sim_begin_sums(group);
    fleet_sim_run(group, events);
    fleet_sim_end_sums(group, sums);
}

/* Without the boundary terms, which take a look at every unit. */
static void run_unmeasured(void *group, uint64_t events, double *sums) {
    struct fleet_sim *sim = group;
    memset(sim->sums, 0, sizeof sim->sums);
    fleet_sim_run(sim, events);
    memcpy(sums, sim->sums, sizeof sim->sums);
    sums[SUM_EVENTS] = (double)events;
}

enum status fleet_events_engine(struct engine *engine, struct error *error) {
    static const struct engine_type type = {
        .name = "next-event simulation",
        .lanes = 1,
        .open = open_group,
        .start = start_group,
        .start_probe = start_congested,
        .run = run_group,
        .run_unmeasured = run_unmeasured,
        .cycles = &fleet_sim_cycles,
        .count = fleet_count,
    };
    TRY(fleet_sim_check_size(&engine->model->fleet, &engine->group_bytes, error));
    engine->type = &type;
    engine->find_slow = slow_in_fleet;
    engine->probe_count = fleet_may_have_two_regimes(&engine->model->fleet);
    const struct fleet *fleet = &engine->model->fleet;
    const double clock_cost =
        sim_clock_cost(fleet_clock(fleet, engine->metrics), fleet_clock_records(fleet));
    engine->budget = (uint64_t)(1e9 / fleet_sim_event_cost(fleet) / clock_cost);
    engine->least_batch_size = engine->group_bytes / 1024;
    return STATUS_OK;
}
