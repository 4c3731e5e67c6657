/* A fleet regenerates when every life and repair under way is exponential or has only just begun.
 * Machines are alike, so its state is how many of them are in each condition. */
#include "sim/fleet/events/cycles.h"

#include "sim/fleet/events/events.h"
#include "sim/fleet/events/sums.h"
#include "sim/fleet/facts.h"

/* A spare that is cold has not begun its life, nor had the one that has just taken over. */
static bool life_is_fresh(const struct fleet_sim *sim, const struct unit *unit,
                          struct fleet_sim_event event) {
    const struct module_state *module = &sim->modules[unit->module];
    const struct unit *cause = &sim->units[event.unit];
    const bool took_over = !event.repair && module->needed == 1 &&
                           cause->machine == unit->machine && cause->module == unit->module;
    return (event.repair && unit == cause) ||
           (module->dormancy == 0 && (unit->state == UNIT_SPARE || took_over));
}

static bool lives_are_fresh(const struct fleet_sim *sim, struct fleet_sim_event event) {
    for (size_t m = 0; m < sim->fleet->module_count; m++) {
        const struct module_state *module = &sim->modules[m];
        const bool ages = sim->fleet->modules[m].failure.kind != DIST_EXPONENTIAL;
        for (size_t machine = 0; ages && machine < sim->machine_count; machine++) {
            const struct unit *units = &sim->units[machine * sim->machine_size + module->first];
            for (const struct unit *unit = units; unit < units + module->size; unit++) {
                if (!unit_is_failed(unit) && !life_is_fresh(sim, unit, event)) {
                    return false;
                }
            }
        }
    }
    return true;
}

/* Of a failed unit. Under `resume`, a repair that begins after a wait may be an old one. */
static bool repair_is_fresh(const struct fleet_sim *sim, const struct unit *unit,
                            struct fleet_sim_event event) {
    if (sim->fleet->modules[unit->module].repair.kind == DIST_EXPONENTIAL) {
        return true;
    }
    if (unit->state == UNIT_WAITING) {
        return unit->work == 0;
    }
    switch (sim->fleet->preempt) {
    case PREEMPT_NONE:
    case PREEMPT_RESTART:
        return unit->since == sim->now;
    case PREEMPT_RESUME:
        return unit->since == sim->now && unit == &sim->units[event.unit];
    }
    UNREACHABLE();
}

/* Without spares the repairs under way determine the state. Unless it decides the order of service,
 * the module of a waiting unit is as good as drawn when its repair begins. */
static bool add_jobs(const struct fleet_sim *sim, struct fleet_sim_event event, uint64_t *state) {
    for (uint32_t i = 0; i < sim->crew; i++) {
        const struct unit *unit = sim->jobs[i] == FLEET_NONE ? NULL : &sim->units[sim->jobs[i]];
        if (unit && !repair_is_fresh(sim, unit, event)) {
            return false;
        }
        *state += unit ? stream_scramble(unit->module) : 0;
    }
    for (uint32_t i = 0; i < sim->bag_count; i++) {
        *state = stream_scramble(*state + sim->bags[i].count);
    }
    return true;
}

/* With spares it matters which failed units share a machine, and under `fcfs` where they stand. */
static bool add_machines(struct fleet_sim *sim, struct fleet_sim_event event, uint64_t *state) {
    for (uint32_t i = sim->line.taken; i != sim->line.added; i++) {
        sim->units[sim->line.items[i & sim->line.mask]].position = i - sim->line.taken;
    }
    for (size_t machine = 0; machine < sim->machine_count; machine++) {
        const struct unit *units = &sim->units[machine * sim->machine_size];
        uint64_t condition = 0;
        for (const struct unit *unit = units; unit < units + sim->machine_size; unit++) {
            if (!unit_is_failed(unit)) {
                continue;
            }
            if (!repair_is_fresh(sim, unit, event)) {
                return false;
            }
            const bool in_line = unit->state == UNIT_WAITING && sim->bag_count == 0;
            const uint64_t place =
                in_line ? unit->position + UINT64_C(2) : unit->state == UNIT_WAITING;
            condition += stream_scramble(place << 32 | unit->module);
        }
        *state += stream_scramble(condition);
    }
    return true;
}

/* A metric that tells waits, places or repairers apart regenerates only when no unit is
 * failed. */
static struct state_hash step(void *group, const struct state_hash *wanted) {
    struct fleet_sim *sim = group;
    const struct fleet_sim_event event = fleet_sim_step(sim);
    const uint64_t digest = (uint64_t)(sim->busy + sim->waiting) << 32 | sim->down;
    uint64_t state = stream_scramble(digest);
    const bool fresh = (!wanted || wanted->digest == digest) &&
                       (!sim->detailed || sim->busy == 0) && lives_are_fresh(sim, event) &&
                       (fleet_has_spares(sim->fleet) ? add_machines(sim, event, &state)
                                                     : add_jobs(sim, event, &state));
    return (struct state_hash){digest, fresh ? stream_scramble(state) | 1 : 0};
}

static void begin(void *group) {
    fleet_sim_begin_sums(group);
}

static void end(void *group, double *sums) {
    fleet_sim_end_sums(group, sums);
}

const struct cycle_type fleet_sim_cycles = {
    .begin = begin,
    .step = step,
    .end = end,
    .obstacle = "some life or repair that is not exponential was always under way, or a metric "
                "needs a moment with no failed unit",
};
