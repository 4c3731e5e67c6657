/* The two events of a fleet, a failure and the end of a repair, and all that follows from each.
 *
 * Only a machine's next failure is on the calendar. Its units keep the life that they have left,
 * and are aged whenever something happens to the machine. */
#include "sim/fleet/events/events.h"

#include "sim/fleet/events/clock.h"
#include "sim/fleet/events/fetch.h"
#include "sim/fleet/events/known.h"
#include "sim/fleet/events/queue.h"
#include "sim/fleet/events/ties.h"

/* A wait that equals T but for the rounding of the clock counts as within T. */
static const double WITHIN_SLACK = 1 + 1e-9;

/* A plain fleet never replaces an event. */
HOT void schedule(struct fleet_sim *sim, struct event_list *list, uint32_t slot, double after,
                  struct known known) {
    if (known.plain) {
        event_list_add(list, slot, sim->now + after, 0);
    } else {
        const uint32_t ticket = sim->ties ? stream_below(&sim->stream, UINT32_MAX) : 0;
        const double time = sim->now + after;
        event_list_set(list, slot, sim->gathered ? ties_round(sim, list, slot, time) : time,
                       ticket);
    }
}

HOT uint32_t *working_units(struct fleet_sim *sim, uint32_t machine, size_t module) {
    return &sim->working[machine * sim->fleet->module_count + module];
}

HOT uint32_t first_sibling(const struct fleet_sim *sim, const struct unit *unit) {
    return unit->machine * sim->machine_size + sim->modules[unit->module].first;
}

HOT void age_machine(struct fleet_sim *sim, uint32_t machine, double elapsed, struct known known) {
    struct unit *units = &sim->units[(size_t)machine * sim->machine_size];
    for (uint32_t i = 0; i < sim->machine_size; i++) {
        const double life = units[i].life - (known.plain ? elapsed : elapsed * units[i].speed);
        units[i].life = life > 0 ? life : 0;
    }
    for (size_t m = 0; !known.plain && m < sim->fleet->module_count; m++) {
        const uint32_t spares = *working_units(sim, machine, m) - sim->modules[m].needed;
        sim->modules[m].sums[MODULE_SPARE_TIME] += elapsed * spares;
    }
}

/* Its units have been aged up to now. A speed of 0 gives a time to failure that is never the least.
 */
HOT void schedule_machine(struct fleet_sim *sim, uint32_t index, struct known known) {
    const uint32_t first = index * sim->machine_size;
    double time_to_failure = INFINITY;
    uint32_t due = first;
    for (uint32_t i = first; i < first + sim->machine_size; i++) {
        const struct unit *unit = &sim->units[i];
        const double own = known.plain ? unit->life : unit->life / unit->speed;
        due += (i - due) & -(uint32_t)(own < time_to_failure);
        time_to_failure = own < time_to_failure ? own : time_to_failure;
    }
    struct machine *machine = &sim->machines[index];
    machine->since = sim->now;
    machine->time_to_failure = time_to_failure;
    machine->due = due;
    schedule(sim, &sim->failures, index,
             !known.plain && sim->ties ? ties_pick_due(sim, index) : time_to_failure, known);
}

void fleet_sim_place_machine(struct fleet_sim *sim, uint32_t machine, uint32_t place) {
    sim->machines[machine].place = place;
    sim->places[place].since = sim->now;
    schedule_machine(sim, machine, ANY);
}

HOT void stop_machine(struct fleet_sim *sim, uint32_t machine, struct known known) {
    const uint32_t place = sim->machines[machine].place;
    if (!known.single) {
        sim->machines[machine].place = FLEET_NONE;
    }
    event_list_take(&sim->failures, machine, false);
    if (!known.plain) {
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

HOT void return_machine(struct fleet_sim *sim, uint32_t machine, struct known known) {
    if (known.single) {
        schedule(sim, &sim->failures, machine, sim->units[machine].life, known);
    } else if (known.plain) {
        sim->machines[machine].place = machine;
        schedule_machine(sim, machine, known);
    } else if (sim->down > 0) {
        const bool pooled = sim->fleet->pool > 0;
        fleet_sim_place_machine(sim, machine, pooled ? ring_take(&sim->empty_places) : machine);
    } else {
        ring_add(&sim->standby, machine);
        return;
    }
    sim->down--;
}

HOT void begin_repair(struct fleet_sim *sim, uint32_t repairer, uint32_t index,
                      struct known known) {
    struct unit *unit = &sim->units[index];
    const double waited = sim->now - unit->since;
    sim->sums[FLEET_QUEUE_TIME] += waited;
    if (known.plain || unit->work == 0) {
        struct module_state *module = module_of(sim, unit, known);
        unit->work = sampler_draw(&module->repairs, &sim->stream);
        module->sums[MODULE_JOBS]++;
    }
    unit->state = UNIT_IN_REPAIR;
    unit->since = sim->now;
    sim->jobs[repairer] = index;
    schedule(sim, &sim->repairs, repairer, unit->work, known);
    if (!known.plain) {
        unit->waited += waited;
        unit->repairer = repairer;
        sim->repairer_times[repairer].since = sim->now;
        if (sim->fleet->preempt != PREEMPT_NONE && !unit->urgent) {
            bag_add(sim, &sim->preemptible, index);
        }
    }
}

void fleet_sim_begin_repair(struct fleet_sim *sim, uint32_t unit) {
    sim->busy++;
    begin_repair(sim, idle_take(sim), unit, ANY);
}

HOT void leave_repair(struct fleet_sim *sim, uint32_t index, struct known known) {
    struct unit *unit = &sim->units[index];
    module_of(sim, unit, known)->sums[MODULE_WORK] += sim->now - unit->since;
    unit->since = sim->now;
    if (!known.plain) {
        struct stopwatch *busy_time = &sim->repairer_times[unit->repairer];
        busy_time->total += sim->now - busy_time->since;
        if (sim->fleet->preempt != PREEMPT_NONE && !unit->urgent) {
            bag_remove(sim, &sim->preemptible, index);
        }
    }
}

static void keep_or_discard_work(struct fleet_sim *sim, struct unit *unit) {
    /* Never 0, which would ask for a new repair time. */
    const double left = fmax(event_list_time(&sim->repairs, unit->repairer) - sim->now, 0x1p-1022);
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
        leave_repair(sim, index, ANY);
        keep_or_discard_work(sim, unit);
        unit->state = UNIT_WAITING;
        queue_add(sim, index);
        begin_repair(sim, unit->repairer, queue_take(sim), ANY);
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
HOT void lose_unit(struct fleet_sim *sim, struct unit *unit, struct known known) {
    const struct module_state *module = &sim->modules[unit->module];
    const bool was_in_use = unit->state == UNIT_IN_USE;
    unit->state = UNIT_WAITING;
    unit->since = sim->now;
    unit->life = INFINITY;
    unit->urgent =
        known.plain || --*working_units(sim, unit->machine, unit->module) < module->needed;
    if (unit->urgent) {
        if (!known.plain && module->size > module->needed) {
            set_urgency(sim, unit, true);
        }
        stop_machine(sim, machine_of(sim, unit, known), known);
        return;
    }
    if (was_in_use) {
        promote_oldest_spare(sim, unit);
    }
    schedule_machine(sim, unit->machine, known);
}

HOT uint32_t fail(struct fleet_sim *sim, uint32_t machine, struct known known) {
    const uint32_t index = known.single ? machine : sim->machines[machine].due;
    struct unit *unit = &sim->units[index];
    if (!known.single) {
        age_machine(sim, machine, sim->machines[machine].time_to_failure, known);
    }
    lose_unit(sim, unit, known);
    module_of(sim, unit, known)->sums[MODULE_FAILURES]++;
    if (sim->busy < sim->crew) {
        const uint32_t repairer = known.plain ? sim->idle_stack[sim->busy] : idle_take(sim);
        sim->busy++;
        begin_repair(sim, repairer, index, known);
        return index;
    }
    queue_add(sim, index);
    if (!known.plain && sim->preemptible.count > 0) {
        preempt(sim);
    }
    sim->sums[FLEET_DELAYED] += unit->state == UNIT_WAITING;
    return index;
}

static void record_wait(struct fleet_sim *sim, double waited) {
    sim->sums[FLEET_WAITED] += waited;
    sim->sums[FLEET_WAITED_SQUARES] += waited * waited;
    for (size_t i = 0; i < sim->metrics->count; i++) {
        sim->within[i] +=
            waited <= calendar_latest(sim->metrics->items[i].time * WITHIN_SLACK, sim->tie_window);
    }
}

/* The unit is as new: it lets its machine run again, or becomes a spare. */
HOT void regain_unit(struct fleet_sim *sim, struct unit *unit, struct known known) {
    struct module_state *module = module_of(sim, unit, known);
    const struct machine *machine = &sim->machines[unit->machine];
    const bool running = !known.plain && machine->place != FLEET_NONE;
    if (running) {
        age_machine(sim, unit->machine, sim->now - machine->since, known);
    }
    unit->life = sampler_draw(&module->lives, &sim->stream);
    module->sums[MODULE_LIVES]++;
    if (known.plain || ++*working_units(sim, unit->machine, unit->module) == module->needed) {
        unit->state = UNIT_IN_USE;
        unit->speed = 1;
        if (!known.plain && module->size > module->needed) {
            set_urgency(sim, unit, false);
        }
        return_machine(sim, machine_of(sim, unit, known), known);
        return;
    }
    unit->state = UNIT_SPARE;
    unit->speed = module->dormancy;
    if (running) {
        schedule_machine(sim, unit->machine, known);
    }
}

HOT void release_repairer(struct fleet_sim *sim, uint32_t repairer, struct known known) {
    sim->busy--;
    sim->jobs[repairer] = FLEET_NONE;
    if (known.plain) {
        sim->idle_stack[sim->busy] = repairer;
    } else {
        idle_add(sim, repairer);
    }
}

HOT uint32_t finish_repair(struct fleet_sim *sim, uint32_t repairer, struct known known) {
    const uint32_t index = sim->jobs[repairer];
    struct unit *unit = &sim->units[index];
    const bool goes_idle = sim->waiting == 0;
    event_list_take(&sim->repairs, repairer, !goes_idle);
    if (goes_idle) {
        release_repairer(sim, repairer, known);
    }
    leave_repair(sim, index, known);
    module_of(sim, unit, known)->sums[MODULE_REPAIRS]++;
    if (!known.plain && sim->detailed) {
        record_wait(sim, unit->waited);
    }
    unit->waited = unit->work = 0;
    regain_unit(sim, unit, known);
    if (!goes_idle) {
        begin_repair(sim, repairer, queue_take(sim), known);
        if (!known.plain && sim->preemptible.count > 0) {
            preempt(sim);
        }
    }
    return index;
}

/* Whether only rounding puts the end of this repair after now. A random time ties with nothing. */
HOT bool ends_now(const struct fleet_sim *sim, uint32_t repairer, double later) {
    return later <= sim->tie_window &&
           sim->modules[sim->units[sim->jobs[repairer]].module].fixed_repair;
}

/* A repair that ends at the instant of a failure comes first. */
HOT struct fleet_sim_event step(struct fleet_sim *sim, struct known known) {
    if (!known.plain && sim->gathered) {
        ties_gather(sim);
    }
    const double failure = event_list_first_time(&sim->failures);
    const double repair = event_list_first_time(&sim->repairs);
    const uint32_t machine = event_list_first_slot(&sim->failures);
    const uint32_t repairer = event_list_first_slot(&sim->repairs);
    pass_time(sim, failure < repair ? failure : repair, known);
    if (failure < repair && (known.plain || !ends_now(sim, repairer, repair - failure))) {
        if (sim->fetches) {
            fetch_for_failures(sim, known);
        }
        return (struct fleet_sim_event){false, fail(sim, machine, known)};
    }
    if (sim->fetches) {
        fetch_for_repairs(sim, known);
    }
    return (struct fleet_sim_event){true, finish_repair(sim, repairer, known)};
}

struct fleet_sim_event fleet_sim_step(struct fleet_sim *sim) {
    return step(sim, ANY);
}

void fleet_sim_hold_repairs(struct fleet_sim *sim) {
    while (sim->down < sim->fleet->machines) {
        sim->now = event_list_first_time(&sim->failures);
        fail(sim, event_list_first_slot(&sim->failures), ANY);
    }
    for (uint32_t repairer = 0; repairer < sim->crew; repairer++) {
        if (sim->jobs[repairer] != FLEET_NONE) {
            struct unit *unit = &sim->units[sim->jobs[repairer]];
            unit->since = sim->now;
            schedule(sim, &sim->repairs, repairer, unit->work, ANY);
        }
    }
}

double fleet_sim_time_to_event(const struct fleet_sim *sim) {
    return fmin(event_list_first_time(&sim->failures), event_list_first_time(&sim->repairs)) -
           sim->now;
}

void fleet_sim_pass_time(struct fleet_sim *sim, double time) {
    pass_time(sim, sim->now + fmin(time, fleet_sim_time_to_event(sim)), ANY);
}

void fleet_sim_run(struct fleet_sim *sim, uint64_t events) {
    if (sim->single) {
        for (uint64_t i = 0; i < events; i++) {
            step(sim, (struct known){.plain = true, .single = true});
        }
        fleet_sim_add_plain_areas(sim);
    } else if (sim->plain) {
        for (uint64_t i = 0; i < events; i++) {
            step(sim, (struct known){.plain = true});
        }
        fleet_sim_add_plain_areas(sim);
    } else {
        for (uint64_t i = 0; i < events; i++) {
            fleet_sim_step(sim);
        }
    }
}
