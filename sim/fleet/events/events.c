/* The two events of a fleet, a failure and the end of a repair, and all that follows from each.
 *
 * Only a machine's next failure is on the calendar. Its units keep the life that they have left,
 * and are aged whenever something happens to the machine.
 *
 * `plain` is a constant wherever these functions are inlined, so the compiler makes a second,
 * shorter loop for fleets that need none of what it guards. */
#include "sim/fleet/events/events.h"

#include "sim/fleet/events/queue.h"

#define HOT __attribute__((always_inline)) static inline

/* A wait that equals T but for the rounding of the clock counts as within T. */
static const double WITHIN_SLACK = 1 + 1e-9;

HOT uint32_t draw_ticket(struct fleet_sim *sim, bool plain) {
    return !plain && sim->ties ? stream_below(&sim->stream, UINT32_MAX) : 0;
}

HOT uint32_t *working_units(struct fleet_sim *sim, uint32_t machine, size_t module) {
    return &sim->working[machine * sim->fleet->module_count + module];
}

HOT uint32_t first_sibling(const struct fleet_sim *sim, const struct unit *unit) {
    return unit->machine * sim->machine_size + sim->modules[unit->module].first;
}

HOT void age_machine(struct fleet_sim *sim, uint32_t machine, double elapsed, bool plain) {
    struct unit *units = &sim->units[(size_t)machine * sim->machine_size];
    for (uint32_t i = 0; i < sim->machine_size; i++) {
        const double life = units[i].life - (plain ? elapsed : elapsed * units[i].speed);
        units[i].life = life > 0 ? life : 0;
    }
    for (size_t m = 0; !plain && m < sim->fleet->module_count; m++) {
        const uint32_t spares = *working_units(sim, machine, m) - sim->modules[m].needed;
        sim->modules[m].sums[MODULE_SPARE_TIME] += elapsed * spares;
    }
}

/* One of the units that are due after `time_to_failure`, each with the same probability. */
static uint32_t pick_due(struct fleet_sim *sim, uint32_t first, double time_to_failure) {
    uint32_t due = first;
    uint32_t tied = 0;
    for (uint32_t unit = first; unit < first + sim->machine_size; unit++) {
        if (sim->units[unit].life / sim->units[unit].speed == time_to_failure &&
            (++tied == 1 || stream_below(&sim->stream, tied) == 0)) {
            due = unit;
        }
    }
    return due;
}

/* Its units have been aged up to now. A speed of 0 gives a time to failure that is never the least.
 */
HOT void schedule_machine(struct fleet_sim *sim, uint32_t index, bool plain) {
    const uint32_t first = index * sim->machine_size;
    double time_to_failure = INFINITY;
    uint32_t due = first;
    for (uint32_t i = first; i < first + sim->machine_size; i++) {
        const struct unit *unit = &sim->units[i];
        const double own = plain ? unit->life : unit->life / unit->speed;
        due += (i - due) & -(uint32_t)(own < time_to_failure);
        time_to_failure = own < time_to_failure ? own : time_to_failure;
    }
    struct machine *machine = &sim->machines[index];
    machine->since = sim->now;
    machine->time_to_failure = time_to_failure;
    machine->due = !plain && sim->ties ? pick_due(sim, first, time_to_failure) : due;
    calendar_set(&sim->failures, index, sim->now + time_to_failure, draw_ticket(sim, plain));
}

void fleet_sim_place_machine(struct fleet_sim *sim, uint32_t machine, uint32_t place) {
    sim->machines[machine].place = place;
    sim->places[place].since = sim->now;
    schedule_machine(sim, machine, false);
}

HOT void stop_machine(struct fleet_sim *sim, uint32_t machine, bool plain) {
    const uint32_t place = sim->machines[machine].place;
    sim->machines[machine].place = FLEET_NONE;
    calendar_cancel(&sim->failures, machine);
    if (!plain) {
        sim->places[place].total += sim->now - sim->places[place].since;
        if (!ring_is_empty(&sim->standby)) {
            fleet_sim_place_machine(sim, ring_take(&sim->standby), place);
            return;
        }
        if (sim->fleet->pool > 0) {
            ring_add(&sim->empty_places, place);
        }
    }
    sim->down++;
}

HOT void return_machine(struct fleet_sim *sim, uint32_t machine, bool plain) {
    if (plain) {
        sim->machines[machine].place = machine;
        schedule_machine(sim, machine, plain);
    } else if (sim->down > 0) {
        const bool pooled = sim->fleet->pool > 0;
        fleet_sim_place_machine(sim, machine, pooled ? ring_take(&sim->empty_places) : machine);
    } else {
        ring_add(&sim->standby, machine);
        return;
    }
    sim->down--;
}

HOT void begin_repair(struct fleet_sim *sim, uint32_t repairer, uint32_t index, bool plain) {
    struct unit *unit = &sim->units[index];
    const double waited = sim->now - unit->since;
    sim->sums[FLEET_QUEUE_TIME] += waited;
    if (plain || unit->work == 0) {
        struct module_state *module = &sim->modules[unit->module];
        unit->work = sampler_draw(&module->repairs, &sim->stream);
        module->sums[MODULE_JOBS]++;
    }
    unit->state = UNIT_IN_REPAIR;
    unit->since = sim->now;
    sim->jobs[repairer] = index;
    calendar_set(&sim->repairs, repairer, sim->now + unit->work, draw_ticket(sim, plain));
    if (!plain) {
        unit->waited += waited;
        unit->repairer = repairer;
        sim->repairer_times[repairer].since = sim->now;
        if (sim->fleet->preempt != PREEMPT_NONE && !unit->urgent) {
            bag_add(sim, &sim->preemptible, index);
        }
    }
}

HOT void leave_repair(struct fleet_sim *sim, uint32_t index, bool plain) {
    struct unit *unit = &sim->units[index];
    sim->modules[unit->module].sums[MODULE_WORK] += sim->now - unit->since;
    unit->since = sim->now;
    if (!plain) {
        struct stopwatch *busy_time = &sim->repairer_times[unit->repairer];
        busy_time->total += sim->now - busy_time->since;
        if (sim->fleet->preempt != PREEMPT_NONE && !unit->urgent) {
            bag_remove(sim, &sim->preemptible, index);
        }
    }
}

static void keep_or_discard_work(struct fleet_sim *sim, struct unit *unit) {
    /* Never 0, which would ask for a new repair time. */
    const double left = fmax(calendar_time(&sim->repairs, unit->repairer) - sim->now, 0x1p-1022);
    switch (sim->fleet->preempt) {
    case PREEMPT_RESUME:
        unit->work = left;
        break;
    case PREEMPT_RESTART:
        sim->modules[unit->module].sums[MODULE_WORK_UNDONE] += left;
        unit->work = 0;
        break;
    case PREEMPT_NONE:
        UNREACHABLE();
    }
}

static void preempt(struct fleet_sim *sim) {
    while (sim->preemptible.count > 0 && queue_has_urgent(sim)) {
        const uint32_t index = bag_pick(sim, &sim->preemptible);
        struct unit *unit = &sim->units[index];
        leave_repair(sim, index, false);
        keep_or_discard_work(sim, unit);
        unit->state = UNIT_WAITING;
        queue_add(sim, index);
        begin_repair(sim, unit->repairer, queue_take(sim), false);
    }
}

/* For the other failed units of this one's module, as their machine stops or can run again. */
static void set_urgency(struct fleet_sim *sim, const struct unit *cause, bool urgent) {
    const uint32_t first = first_sibling(sim, cause);
    for (uint32_t index = first; index < first + sim->modules[cause->module].size; index++) {
        struct unit *unit = &sim->units[index];
        if (unit == cause || !unit_is_failed(unit)) {
            continue;
        }
        if (unit->state == UNIT_WAITING && sim->urgent_bags > 0) {
            bag_remove(sim, queue_bag(sim, unit), index);
            unit->urgent = urgent;
            bag_add(sim, queue_bag(sim, unit), index);
        } else if (unit->state == UNIT_IN_REPAIR && sim->fleet->preempt != PREEMPT_NONE) {
            (urgent ? bag_remove : bag_add)(sim, &sim->preemptible, index);
        }
        unit->urgent = urgent;
    }
}

static void promote_oldest_spare(struct fleet_sim *sim, const struct unit *failed) {
    struct unit *units = &sim->units[first_sibling(sim, failed)];
    struct unit *oldest = units;
    double since = INFINITY;
    for (uint32_t i = 0; i < sim->modules[failed->module].size; i++) {
        if (units[i].state == UNIT_SPARE && units[i].since < since) {
            oldest = &units[i];
            since = oldest->since;
        }
    }
    oldest->state = UNIT_IN_USE;
    oldest->speed = 1;
}

/* The machine carries on without the unit, or stops. */
HOT void lose_unit(struct fleet_sim *sim, struct unit *unit, bool plain) {
    const struct module_state *module = &sim->modules[unit->module];
    const bool was_in_use = unit->state == UNIT_IN_USE;
    unit->state = UNIT_WAITING;
    unit->since = sim->now;
    unit->life = INFINITY;
    unit->urgent = plain || --*working_units(sim, unit->machine, unit->module) < module->needed;
    if (unit->urgent) {
        if (!plain && module->size > module->needed) {
            set_urgency(sim, unit, true);
        }
        stop_machine(sim, unit->machine, plain);
        return;
    }
    if (was_in_use) {
        promote_oldest_spare(sim, unit);
    }
    schedule_machine(sim, unit->machine, plain);
}

HOT uint32_t fail(struct fleet_sim *sim, uint32_t machine, bool plain) {
    const uint32_t index = sim->machines[machine].due;
    struct unit *unit = &sim->units[index];
    age_machine(sim, machine, sim->machines[machine].time_to_failure, plain);
    lose_unit(sim, unit, plain);
    sim->modules[unit->module].sums[MODULE_FAILURES]++;
    if (sim->busy < sim->crew) {
        sim->busy++;
        begin_repair(sim, idle_take(sim), index, plain);
        return index;
    }
    queue_add(sim, index);
    if (!plain && sim->preemptible.count > 0) {
        preempt(sim);
    }
    sim->sums[FLEET_DELAYED] += unit->state == UNIT_WAITING;
    return index;
}

static void record_wait(struct fleet_sim *sim, double waited) {
    sim->sums[FLEET_WAITED] += waited;
    sim->sums[FLEET_WAITED_SQUARES] += waited * waited;
    for (size_t i = 0; i < sim->metrics->count; i++) {
        sim->within[i] += waited <= sim->metrics->items[i].time * WITHIN_SLACK;
    }
}

/* The unit is as new: it lets its machine run again, or becomes a spare. */
HOT void regain_unit(struct fleet_sim *sim, struct unit *unit, bool plain) {
    struct module_state *module = &sim->modules[unit->module];
    const struct machine *machine = &sim->machines[unit->machine];
    const bool running = !plain && machine->place != FLEET_NONE;
    if (running) {
        age_machine(sim, unit->machine, sim->now - machine->since, plain);
    }
    unit->life = sampler_draw(&module->lives, &sim->stream);
    module->sums[MODULE_LIVES]++;
    if (plain || ++*working_units(sim, unit->machine, unit->module) == module->needed) {
        unit->state = UNIT_IN_USE;
        unit->speed = 1;
        if (!plain && module->size > module->needed) {
            set_urgency(sim, unit, false);
        }
        return_machine(sim, unit->machine, plain);
        return;
    }
    unit->state = UNIT_SPARE;
    unit->speed = module->dormancy;
    if (running) {
        schedule_machine(sim, unit->machine, plain);
    }
}

HOT uint32_t finish_repair(struct fleet_sim *sim, uint32_t repairer, bool plain) {
    const uint32_t index = sim->jobs[repairer];
    struct unit *unit = &sim->units[index];
    leave_repair(sim, index, plain);
    sim->modules[unit->module].sums[MODULE_REPAIRS]++;
    if (!plain && sim->detailed) {
        record_wait(sim, unit->waited);
    }
    unit->waited = unit->work = 0;
    regain_unit(sim, unit, plain);
    if (sim->waiting > 0) {
        begin_repair(sim, repairer, queue_take(sim), plain);
        if (!plain && sim->preemptible.count > 0) {
            preempt(sim);
        }
    } else {
        sim->busy--;
        sim->jobs[repairer] = FLEET_NONE;
        idle_add(sim, repairer);
        calendar_cancel(&sim->repairs, repairer);
    }
    return index;
}

/* Keeps a short time from being rounded away when it is added to a large clock: a repair of 0.001
 * keeps its length among lives of 1e15. It runs once in 2^26 shortest mean times. */
static void set_clock_back(struct fleet_sim *sim) {
    const double now = sim->now;
    calendar_shift(&sim->failures, now);
    calendar_shift(&sim->repairs, now);
    for (size_t i = 0; i < (size_t)sim->machine_count * sim->machine_size; i++) {
        sim->units[i].since -= now;
    }
    for (size_t i = 0; i < sim->machine_count; i++) {
        sim->machines[i].since -= now;
    }
    for (size_t i = 0; i < sim->fleet->machines; i++) {
        sim->places[i].since -= now;
    }
    for (size_t i = 0; i < sim->crew; i++) {
        sim->repairer_times[i].since -= now;
    }
    sim->now = 0;
}

HOT void pass_time(struct fleet_sim *sim, double until) {
    const double elapsed = until - sim->now;
    sim->sums[SUM_TIME] += elapsed;
    sim->sums[FLEET_RUNNING] += elapsed * ((uint32_t)sim->fleet->machines - sim->down);
    sim->sums[FLEET_DOWN] += elapsed * sim->down;
    sim->sums[FLEET_BUSY] += elapsed * sim->busy;
    sim->sums[FLEET_QUEUE] += elapsed * sim->waiting;
    sim->histogram[sim->down < sim->last_cell ? sim->down : sim->last_cell] += elapsed;
    sim->now = until;
    if (__builtin_expect(until > sim->clock_limit, 0)) {
        set_clock_back(sim);
    }
}

/* Whether only rounding puts the end of this repair after now. A random time ties with nothing. */
HOT bool ends_now(const struct fleet_sim *sim, uint32_t repairer, double later) {
    return later <= sim->tie_window &&
           sim->modules[sim->units[sim->jobs[repairer]].module].repairs.dist->kind ==
               DIST_DETERMINISTIC;
}

/* A repair that ends at the instant of a failure comes first. */
HOT struct fleet_sim_event step(struct fleet_sim *sim, bool plain) {
    const double failure = calendar_first_time(&sim->failures);
    const double repair = calendar_first_time(&sim->repairs);
    const uint32_t machine = calendar_first_slot(&sim->failures);
    const uint32_t repairer = calendar_first_slot(&sim->repairs);
    pass_time(sim, failure < repair ? failure : repair);
    if (failure < repair && (plain || !ends_now(sim, repairer, repair - failure))) {
        return (struct fleet_sim_event){false, fail(sim, machine, plain)};
    }
    return (struct fleet_sim_event){true, finish_repair(sim, repairer, plain)};
}

struct fleet_sim_event fleet_sim_step(struct fleet_sim *sim) {
    return step(sim, false);
}

void fleet_sim_hold_repairs(struct fleet_sim *sim) {
    while (sim->down < sim->fleet->machines) {
        sim->now = calendar_first_time(&sim->failures);
        fail(sim, calendar_first_slot(&sim->failures), false);
    }
    for (uint32_t repairer = 0; repairer < sim->crew; repairer++) {
        if (sim->jobs[repairer] != FLEET_NONE) {
            struct unit *unit = &sim->units[sim->jobs[repairer]];
            unit->since = sim->now;
            calendar_set(&sim->repairs, repairer, sim->now + unit->work, draw_ticket(sim, false));
        }
    }
}

double fleet_sim_time_to_event(const struct fleet_sim *sim) {
    return fmin(calendar_first_time(&sim->failures), calendar_first_time(&sim->repairs)) - sim->now;
}

void fleet_sim_pass_time(struct fleet_sim *sim, double time) {
    pass_time(sim, sim->now + fmin(time, fleet_sim_time_to_event(sim)));
}

void fleet_sim_run(struct fleet_sim *sim, uint64_t events) {
    if (sim->plain) {
        for (uint64_t i = 0; i < events; i++) {
            step(sim, true);
        }
        return;
    }
    for (uint64_t i = 0; i < events; i++) {
        fleet_sim_step(sim);
    }
}
