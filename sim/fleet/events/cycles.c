/* A fleet regenerates when every life and repair under way is exponential or has only just begun.
 * Machines are alike, so its state is how many of them are in each condition. */
#include "sim/fleet/events/state.h"

/* A spare that is cold has not begun its life, nor had the one that has just taken over. */
static bool life_is_fresh(const struct plant *plant, const struct unit *unit,
                          struct plant_event event) {
    const struct part *part = &plant->parts[unit->module];
    const struct unit *cause = &plant->units[event.unit];
    const bool took_over = !event.repair && part->needed == 1 && cause->machine == unit->machine &&
                           cause->module == unit->module;
    return (event.repair && unit == cause) ||
           (part->dormancy == 0 && (unit->state == UNIT_SPARE || took_over));
}

static bool lives_are_fresh(const struct plant *plant, struct plant_event event) {
    for (size_t m = 0; m < plant->fleet->module_count; m++) {
        const struct part *part = &plant->parts[m];
        const bool ages = plant->fleet->modules[m].failure.kind != DIST_EXPONENTIAL;
        for (size_t machine = 0; ages && machine < plant->machine_count; machine++) {
            const struct unit *units = &plant->units[machine * plant->machine_size + part->first];
            for (const struct unit *unit = units; unit < units + part->size; unit++) {
                if (unit->state < UNIT_WAITING && !life_is_fresh(plant, unit, event)) {
                    return false;
                }
            }
        }
    }
    return true;
}

/* Of a failed unit. Under `resume`, a repair that begins after a wait may be an old one. */
static bool repair_is_fresh(const struct plant *plant, const struct unit *unit,
                            struct plant_event event) {
    if (plant->fleet->modules[unit->module].repair.kind == DIST_EXPONENTIAL) {
        return true;
    }
    if (unit->state == UNIT_WAITING) {
        return unit->work == 0;
    }
    return unit->since == plant->now &&
           (plant->fleet->preempt != PREEMPT_RESUME || unit == &plant->units[event.unit]);
}

/* Without spares the repairs under way say enough. Unless it decides the order of service, the
 * module of a waiting unit is as good as drawn when its repair begins. */
static bool add_jobs(const struct plant *plant, struct plant_event event, uint64_t *state) {
    for (uint32_t i = 0; i < plant->crew; i++) {
        const struct unit *unit =
            plant->jobs[i] == PLANT_NONE ? NULL : &plant->units[plant->jobs[i]];
        if (unit && !repair_is_fresh(plant, unit, event)) {
            return false;
        }
        *state += unit ? stream_scramble(unit->module) : 0;
    }
    for (uint32_t i = 0; i < plant->bag_count; i++) {
        *state = stream_scramble(*state + plant->bags[i].count);
    }
    return true;
}

/* With spares it matters which failed units share a machine, and under `fcfs` where they stand. */
static bool add_machines(struct plant *plant, struct plant_event event, uint64_t *state) {
    for (uint32_t i = plant->line.taken; i != plant->line.added; i++) {
        plant->units[plant->line.items[i & plant->line.mask]].position = i - plant->line.taken;
    }
    for (size_t machine = 0; machine < plant->machine_count; machine++) {
        const struct unit *units = &plant->units[machine * plant->machine_size];
        uint64_t condition = 0;
        for (const struct unit *unit = units; unit < units + plant->machine_size; unit++) {
            if (unit->state < UNIT_WAITING) {
                continue;
            }
            if (!repair_is_fresh(plant, unit, event)) {
                return false;
            }
            const bool in_line = unit->state == UNIT_WAITING && plant->bag_count == 0;
            const uint64_t place =
                in_line ? unit->position + UINT64_C(2) : unit->state == UNIT_WAITING;
            condition += stream_scramble(place << 32 | unit->module);
        }
        *state += stream_scramble(condition);
    }
    return true;
}

/* A metric that tells waits, places or repairers apart is free of the past only with nothing
 * failed. */
static struct mark step(void *group, const struct mark *wanted) {
    struct plant *plant = group;
    const struct plant_event event = plant_step(plant);
    const uint64_t digest = (uint64_t)(plant->busy + plant->waiting) << 32 | plant->down;
    uint64_t state = stream_scramble(digest);
    const bool fresh = (!wanted || wanted->digest == digest) &&
                       (!plant->detailed || plant->busy == 0) && lives_are_fresh(plant, event) &&
                       (fleet_has_spares(plant->fleet) ? add_machines(plant, event, &state)
                                                       : add_jobs(plant, event, &state));
    return (struct mark){digest, fresh ? stream_scramble(state) | 1 : 0};
}

static void begin(void *group) {
    plant_begin_sums(group);
}

static void end(void *group, double *sums) {
    plant_end_sums(group, sums);
}

const struct cycle_type plant_cycles = {
    .begin = begin,
    .step = step,
    .end = end,
    .obstacle = "some life or repair that is not exponential was always under way, or a metric "
                "needs a moment with no failed unit",
};
