/* The state in which a replication begins. */
#include "sim/fleet/events/events.h"
#include "sim/fleet/events/queue.h"
#include "sim/fleet/facts.h"
#include "sim/fleet/relaxation.h"

void fleet_sim_seed(struct fleet_sim *sim, struct stream_key key) {
    stream_start(&sim->stream, key, sim->isa);
    for (size_t m = 0; m < sim->fleet->module_count; m++) {
        sampler_start(&sim->modules[m].lives, &sim->fleet->modules[m].failure);
        sampler_start(&sim->modules[m].repairs, &sim->fleet->modules[m].repair);
    }
}

static void reset_module(struct fleet_sim *sim, uint32_t machine, uint32_t module_index,
                         bool aged) {
    struct module_state *module = &sim->modules[module_index];
    struct unit *units = &sim->units[machine * sim->machine_size + module->first];
    const bool ages = aged && module->lives.dist->kind != DIST_EXPONENTIAL;
    sim->working[machine * sim->fleet->module_count + module_index] = module->size;
    for (uint32_t i = 0; i < module->size; i++) {
        const bool in_use = i < module->needed;
        units[i] = (struct unit){
            .life = ages && in_use ? sampler_draw_residual(&module->lives, &sim->stream)
                                   : sampler_draw(&module->lives, &sim->stream),
            .speed = in_use ? 1 : module->dormancy,
            .machine = machine,
            .module = module_index,
            .state = in_use ? UNIT_IN_USE : UNIT_SPARE,
        };
    }
}

static void reset_crew(struct fleet_sim *sim) {
    sim->busy = sim->waiting = 0;
    sim->line.taken = sim->line.added;
    sim->preemptible.count = 0;
    for (uint32_t bag = 0; bag < sim->bag_count; bag++) {
        sim->bags[bag].count = 0;
    }
    event_list_clear(&sim->repairs);
    for (uint32_t repairer = 0; repairer < sim->crew; repairer++) {
        sim->jobs[repairer] = FLEET_NONE;
        sim->idle_stack[repairer] = repairer;
        idle_add(sim, repairer);
    }
}

/* A machine that waits has failed in a module by that module's rate of failures. One that is met
 * in repair has done so by that rate times the mean repair. */
static double module_weight(const struct module *module, bool in_repair) {
    return fleet_failure_rate(module) * (in_repair ? distribution_mean(&module->repair) : 1);
}

static struct module_state *draw_failed_module(struct fleet_sim *sim, bool in_repair) {
    const struct fleet *fleet = sim->fleet;
    double total = 0;
    size_t drawn = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const double weight = module_weight(&fleet->modules[m], in_repair);
        total += weight;
        drawn = m == 0 || stream_uniform(&sim->stream) * total < weight ? m : drawn;
    }
    return &sim->modules[drawn];
}

/* Without spares. Repairers are taken in order, as `idle_stack` has them. */
static void start_failed(struct fleet_sim *sim, uint32_t machine) {
    const bool in_repair = sim->busy < sim->crew;
    struct module_state *module = draw_failed_module(sim, in_repair);
    const uint32_t index = machine * sim->machine_size + module->first;
    struct unit *unit = &sim->units[index];
    unit->life = INFINITY;
    unit->state = UNIT_WAITING;
    unit->urgent = true;
    sim->working[machine * sim->fleet->module_count + unit->module]--;
    if (in_repair) {
        unit->work = sampler_draw_residual(&module->repairs, &sim->stream);
        fleet_sim_begin_repair(sim, index);
    } else {
        queue_add(sim, index);
    }
}

/* A machine comes to the pool from a repair, so one of its units is new. */
static void start_standing_by(struct fleet_sim *sim, uint32_t machine, bool aged) {
    if (aged && !fleet_is_exponential(sim->fleet)) {
        struct module_state *module = draw_failed_module(sim, false);
        sim->units[machine * sim->machine_size + module->first].life =
            sampler_draw(&module->lives, &sim->stream);
    }
    ring_add(&sim->standby, machine);
}

/* Each machine has a failed unit with probability `failed`. */
static void reset(struct fleet_sim *sim, bool aged, double failed) {
    const struct fleet *fleet = sim->fleet;
    sim->now = sim->origin = 0;
    sim->instant = -INFINITY;
    sim->standby.taken = sim->standby.added;
    sim->empty_places.taken = sim->empty_places.added;
    reset_crew(sim);
    event_list_clear(&sim->failures);
    uint32_t filled = 0;
    for (uint32_t machine = 0; machine < sim->machine_count; machine++) {
        for (uint32_t module = 0; module < fleet->module_count; module++) {
            reset_module(sim, machine, module, aged);
        }
        sim->machines[machine] = (struct machine){.place = FLEET_NONE};
        if (failed > 0 && stream_uniform(&sim->stream) < failed) {
            start_failed(sim, machine);
        } else if (filled < fleet->machines) {
            fleet_sim_place_machine(sim, machine, fleet->pool > 0 ? filled : machine);
            filled++;
        } else {
            start_standing_by(sim, machine, aged);
        }
    }
    sim->down = (uint32_t)fleet->machines - filled;
    for (uint32_t place = filled; fleet->pool > 0 && place < fleet->machines; place++) {
        ring_add(&sim->empty_places, place);
    }
}

void fleet_sim_reset(struct fleet_sim *sim, bool aged) {
    reset(sim, aged, 0);
}

void fleet_sim_reset_for_long_run(struct fleet_sim *sim) {
    reset(sim, fleet_may_start_aged(sim->fleet), fleet_share_failed_at_start(sim->fleet));
}
