/* The two events of a fleet, a failure and the end of a repair, and all that follows from each.
 *
 * Only a machine's next failure is on the calendar. Its units keep the life that they have left,
 * and are aged whenever something happens to the machine.
 *
 * `plain` is a constant wherever these functions are inlined, so the compiler makes a second,
 * shorter loop for fleets that need none of what it guards. */
#include "sim/fleet/events/queue.h"
#include "sim/fleet/events/state.h"

#define HOT __attribute__((always_inline)) static inline

/* A wait that equals T but for the rounding of the clock counts as within T. */
static const double WITHIN_SLACK = 1 + 1e-9;

HOT uint32_t draw_ticket(struct plant *plant, bool plain) {
    return !plain && plant->ties ? stream_below(&plant->stream, UINT32_MAX) : 0;
}

HOT uint32_t *working_units(struct plant *plant, uint32_t machine, size_t module) {
    return &plant->working[machine * plant->fleet->module_count + module];
}

HOT uint32_t first_sibling(const struct plant *plant, const struct unit *unit) {
    return unit->machine * plant->machine_size + plant->parts[unit->module].first;
}

HOT void age_machine(struct plant *plant, uint32_t machine, double elapsed, bool plain) {
    struct unit *units = &plant->units[(size_t)machine * plant->machine_size];
    for (uint32_t i = 0; i < plant->machine_size; i++) {
        const double life = units[i].life - (plain ? elapsed : elapsed * units[i].speed);
        units[i].life = life > 0 ? life : 0;
    }
    for (size_t m = 0; !plain && m < plant->fleet->module_count; m++) {
        const uint32_t spares = *working_units(plant, machine, m) - plant->parts[m].needed;
        plant->parts[m].sums[MODULE_SPARE_TIME] += elapsed * spares;
    }
}

/* One of the units that are due after `lead`, evenly. */
static uint32_t pick_due(struct plant *plant, uint32_t first, double lead) {
    uint32_t due = first;
    uint32_t tied = 0;
    for (uint32_t unit = first; unit < first + plant->machine_size; unit++) {
        if (plant->units[unit].life / plant->units[unit].speed == lead &&
            (++tied == 1 || stream_below(&plant->stream, tied) == 0)) {
            due = unit;
        }
    }
    return due;
}

/* Its units have been aged up to now. A speed of 0 gives a lead that is never the least. */
HOT void schedule_machine(struct plant *plant, uint32_t index, bool plain) {
    const uint32_t first = index * plant->machine_size;
    double lead = INFINITY;
    uint32_t due = first;
    for (uint32_t i = first; i < first + plant->machine_size; i++) {
        const struct unit *unit = &plant->units[i];
        const double own = plain ? unit->life : unit->life / unit->speed;
        due += (i - due) & -(uint32_t)(own < lead);
        lead = own < lead ? own : lead;
    }
    struct machine *machine = &plant->machines[index];
    machine->since = plant->now;
    machine->lead = lead;
    machine->due = !plain && plant->ties ? pick_due(plant, first, lead) : due;
    calendar_set(&plant->failures, index, plant->now + lead, draw_ticket(plant, plain));
}

void plant_place_machine(struct plant *plant, uint32_t machine, uint32_t place) {
    plant->machines[machine].place = place;
    plant->places[place].since = plant->now;
    schedule_machine(plant, machine, false);
}

HOT void stop_machine(struct plant *plant, uint32_t machine, bool plain) {
    const uint32_t place = plant->machines[machine].place;
    plant->machines[machine].place = PLANT_NONE;
    calendar_cancel(&plant->failures, machine);
    if (!plain) {
        plant->places[place].total += plant->now - plant->places[place].since;
        if (!ring_is_empty(&plant->standby)) {
            plant_place_machine(plant, ring_take(&plant->standby), place);
            return;
        }
        if (plant->fleet->pool > 0) {
            ring_add(&plant->empty_places, place);
        }
    }
    plant->down++;
}

HOT void return_machine(struct plant *plant, uint32_t machine, bool plain) {
    if (plain) {
        plant->machines[machine].place = machine;
        schedule_machine(plant, machine, plain);
    } else if (plant->down > 0) {
        const bool pooled = plant->fleet->pool > 0;
        plant_place_machine(plant, machine, pooled ? ring_take(&plant->empty_places) : machine);
    } else {
        ring_add(&plant->standby, machine);
        return;
    }
    plant->down--;
}

HOT void begin_repair(struct plant *plant, uint32_t repairer, uint32_t index, bool plain) {
    struct unit *unit = &plant->units[index];
    const double waited = plant->now - unit->since;
    plant->sums[FLEET_QUEUE_TIME] += waited;
    if (plain || unit->work == 0) {
        struct part *part = &plant->parts[unit->module];
        unit->work = sampler_draw(&part->repairs, &plant->stream);
        part->sums[MODULE_JOBS]++;
    }
    unit->state = UNIT_IN_REPAIR;
    unit->since = plant->now;
    plant->jobs[repairer] = index;
    calendar_set(&plant->repairs, repairer, plant->now + unit->work, draw_ticket(plant, plain));
    if (!plain) {
        unit->waited += waited;
        unit->repairer = repairer;
        plant->shifts[repairer].since = plant->now;
        if (plant->fleet->preempt != PREEMPT_NONE && !unit->urgent) {
            bag_add(plant, &plant->yielding, index);
        }
    }
}

HOT void end_spell(struct plant *plant, uint32_t index, bool plain) {
    struct unit *unit = &plant->units[index];
    plant->parts[unit->module].sums[MODULE_WORK] += plant->now - unit->since;
    unit->since = plant->now;
    if (!plain) {
        struct stopwatch *shift = &plant->shifts[unit->repairer];
        shift->total += plant->now - shift->since;
        if (plant->fleet->preempt != PREEMPT_NONE && !unit->urgent) {
            bag_remove(plant, &plant->yielding, index);
        }
    }
}

static void preempt(struct plant *plant) {
    while (plant->yielding.count > 0 && queue_has_urgent(plant)) {
        const uint32_t index = bag_pick(plant, &plant->yielding);
        struct unit *unit = &plant->units[index];
        end_spell(plant, index, false);
        /* Never 0, which would ask for a fresh time. */
        unit->work = fmax(calendar_time(&plant->repairs, unit->repairer) - plant->now, 0x1p-1022);
        if (plant->fleet->preempt == PREEMPT_RESTART) {
            plant->parts[unit->module].sums[MODULE_WORK_UNDONE] += unit->work;
            unit->work = 0;
        }
        unit->state = UNIT_WAITING;
        queue_add(plant, index);
        begin_repair(plant, unit->repairer, queue_take(plant), false);
    }
}

/* For the other failed units of this one's module, as their machine stops or can run again. */
static void set_urgency(struct plant *plant, const struct unit *cause, bool urgent) {
    const uint32_t first = first_sibling(plant, cause);
    for (uint32_t index = first; index < first + plant->parts[cause->module].size; index++) {
        struct unit *unit = &plant->units[index];
        if (unit == cause || unit->state < UNIT_WAITING) {
            continue;
        }
        if (unit->state == UNIT_WAITING && plant->urgent_bags > 0) {
            bag_remove(plant, queue_bag(plant, unit), index);
            unit->urgent = urgent;
            bag_add(plant, queue_bag(plant, unit), index);
        } else if (unit->state == UNIT_IN_REPAIR && plant->fleet->preempt != PREEMPT_NONE) {
            (urgent ? bag_remove : bag_add)(plant, &plant->yielding, index);
        }
        unit->urgent = urgent;
    }
}

static void promote_oldest_spare(struct plant *plant, const struct unit *failed) {
    struct unit *units = &plant->units[first_sibling(plant, failed)];
    struct unit *oldest = units;
    double since = INFINITY;
    for (uint32_t i = 0; i < plant->parts[failed->module].size; i++) {
        if (units[i].state == UNIT_SPARE && units[i].since < since) {
            oldest = &units[i];
            since = oldest->since;
        }
    }
    oldest->state = UNIT_IN_USE;
    oldest->speed = 1;
}

/* The machine carries on without the unit, or stops. */
HOT void lose_unit(struct plant *plant, struct unit *unit, bool plain) {
    const struct part *part = &plant->parts[unit->module];
    const bool was_in_use = unit->state == UNIT_IN_USE;
    unit->state = UNIT_WAITING;
    unit->since = plant->now;
    unit->life = INFINITY;
    unit->urgent = plain || --*working_units(plant, unit->machine, unit->module) < part->needed;
    if (unit->urgent) {
        if (!plain && part->size > part->needed) {
            set_urgency(plant, unit, true);
        }
        stop_machine(plant, unit->machine, plain);
        return;
    }
    if (was_in_use) {
        promote_oldest_spare(plant, unit);
    }
    schedule_machine(plant, unit->machine, plain);
}

HOT uint32_t fail(struct plant *plant, uint32_t machine, bool plain) {
    const uint32_t index = plant->machines[machine].due;
    struct unit *unit = &plant->units[index];
    age_machine(plant, machine, plant->machines[machine].lead, plain);
    lose_unit(plant, unit, plain);
    plant->parts[unit->module].sums[MODULE_FAILURES]++;
    if (plant->busy < plant->crew) {
        plant->busy++;
        begin_repair(plant, idle_take(plant), index, plain);
        return index;
    }
    queue_add(plant, index);
    if (!plain && plant->yielding.count > 0) {
        preempt(plant);
    }
    plant->sums[FLEET_DELAYED] += unit->state == UNIT_WAITING;
    return index;
}

static void record_wait(struct plant *plant, double waited) {
    plant->sums[FLEET_WAITED] += waited;
    plant->sums[FLEET_WAITED_SQUARES] += waited * waited;
    for (size_t i = 0; i < plant->metrics->count; i++) {
        plant->within[i] += waited <= plant->metrics->items[i].time * WITHIN_SLACK;
    }
}

/* The unit is as new: it lets its machine run again, or becomes a spare. */
HOT void regain_unit(struct plant *plant, struct unit *unit, bool plain) {
    struct part *part = &plant->parts[unit->module];
    const struct machine *machine = &plant->machines[unit->machine];
    const bool running = !plain && machine->place != PLANT_NONE;
    if (running) {
        age_machine(plant, unit->machine, plant->now - machine->since, plain);
    }
    unit->life = sampler_draw(&part->lives, &plant->stream);
    part->sums[MODULE_LIVES]++;
    if (plain || ++*working_units(plant, unit->machine, unit->module) == part->needed) {
        unit->state = UNIT_IN_USE;
        unit->speed = 1;
        if (!plain && part->size > part->needed) {
            set_urgency(plant, unit, false);
        }
        return_machine(plant, unit->machine, plain);
        return;
    }
    unit->state = UNIT_SPARE;
    unit->speed = part->dormancy;
    if (running) {
        schedule_machine(plant, unit->machine, plain);
    }
}

HOT uint32_t finish_repair(struct plant *plant, uint32_t repairer, bool plain) {
    const uint32_t index = plant->jobs[repairer];
    struct unit *unit = &plant->units[index];
    end_spell(plant, index, plain);
    plant->parts[unit->module].sums[MODULE_REPAIRS]++;
    if (!plain && plant->detailed) {
        record_wait(plant, unit->waited);
    }
    unit->waited = unit->work = 0;
    regain_unit(plant, unit, plain);
    if (plant->waiting > 0) {
        begin_repair(plant, repairer, queue_take(plant), plain);
        if (!plain && plant->yielding.count > 0) {
            preempt(plant);
        }
    } else {
        plant->busy--;
        plant->jobs[repairer] = PLANT_NONE;
        idle_add(plant, repairer);
        calendar_cancel(&plant->repairs, repairer);
    }
    return index;
}

/* Keeps a short time from being lost in a large clock. Rare: 2^26 of the shortest mean time
 * pass between two calls. */
static void set_clock_back(struct plant *plant) {
    const double now = plant->now;
    calendar_shift(&plant->failures, now);
    calendar_shift(&plant->repairs, now);
    for (size_t i = 0; i < (size_t)plant->machine_count * plant->machine_size; i++) {
        plant->units[i].since -= now;
    }
    for (size_t i = 0; i < plant->machine_count; i++) {
        plant->machines[i].since -= now;
    }
    for (size_t i = 0; i < plant->fleet->machines; i++) {
        plant->places[i].since -= now;
    }
    for (size_t i = 0; i < plant->crew; i++) {
        plant->shifts[i].since -= now;
    }
    plant->now = 0;
}

HOT void pass_time(struct plant *plant, double until) {
    const double elapsed = until - plant->now;
    plant->sums[SUM_TIME] += elapsed;
    plant->sums[FLEET_RUNNING] += elapsed * ((uint32_t)plant->fleet->machines - plant->down);
    plant->sums[FLEET_DOWN] += elapsed * plant->down;
    plant->sums[FLEET_BUSY] += elapsed * plant->busy;
    plant->sums[FLEET_QUEUE] += elapsed * plant->waiting;
    plant->histogram[plant->down < plant->last_cell ? plant->down : plant->last_cell] += elapsed;
    plant->now = until;
    if (__builtin_expect(until > plant->horizon, 0)) {
        set_clock_back(plant);
    }
}

/* Whether only rounding puts the end of this repair after now. A random time ties with nothing. */
HOT bool ends_now(const struct plant *plant, uint32_t repairer, double later) {
    return later <= plant->instant &&
           plant->parts[plant->units[plant->jobs[repairer]].module].repairs.dist->kind ==
               DIST_DETERMINISTIC;
}

/* A repair that ends at the instant of a failure comes first. */
HOT struct plant_event step(struct plant *plant, bool plain) {
    const double failure = calendar_first_time(&plant->failures);
    const double repair = calendar_first_time(&plant->repairs);
    const uint32_t machine = calendar_first_slot(&plant->failures);
    const uint32_t repairer = calendar_first_slot(&plant->repairs);
    pass_time(plant, failure < repair ? failure : repair);
    if (failure < repair && (plain || !ends_now(plant, repairer, repair - failure))) {
        return (struct plant_event){false, fail(plant, machine, plain)};
    }
    return (struct plant_event){true, finish_repair(plant, repairer, plain)};
}

struct plant_event plant_step(struct plant *plant) {
    return step(plant, false);
}

double plant_lead(const struct plant *plant) {
    return fmin(calendar_first_time(&plant->failures), calendar_first_time(&plant->repairs)) -
           plant->now;
}

void plant_run(struct plant *plant, uint64_t events) {
    if (plant->plain) {
        for (uint64_t i = 0; i < events; i++) {
            step(plant, true);
        }
        return;
    }
    for (uint64_t i = 0; i < events; i++) {
        plant_step(plant);
    }
}
