#include "sim/fleet/events/engine.h"

#include "sim/fleet/events/cycles.h"
#include "sim/fleet/events/events.h"
#include "sim/fleet/events/sums.h"
#include "sim/fleet/facts.h"

static void *open_group(const struct engine *engine, struct arena *arena) {
    return fleet_sim_open(&engine->model->fleet, engine->metrics, engine->isa, arena);
}

static void start_group(void *group, struct stream_key key) {
    struct fleet_sim *sim = group;
    fleet_sim_seed(sim, key);
    fleet_sim_reset(sim, fleet_may_start_aged(sim->fleet));
}

static void run_group(void *group, uint64_t events, double *sums) {
    fleet_sim_begin_sums(group);
    fleet_sim_run(group, events);
    fleet_sim_end_sums(group, sums);
}

enum status fleet_events_engine(struct engine *engine, struct error *error) {
    static const struct engine_type type = {
        .name = "next-event simulation",
        .lanes = 1,
        .open = open_group,
        .start = start_group,
        .run = run_group,
        .cycles = &fleet_sim_cycles,
        .count = fleet_count,
    };
    TRY(fleet_sim_check_size(&engine->model->fleet, &engine->group_bytes, error));
    engine->type = &type;
    engine->budget = (uint64_t)(1e9 / fleet_sim_event_cost(&engine->model->fleet));
    engine->least_batch_size = engine->group_bytes / 1024;
    return STATUS_OK;
}
