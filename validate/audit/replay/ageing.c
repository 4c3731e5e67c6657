/* The working units of a module stand in the order in which they were repaired, and the first
 * `needed` are in use. Those that the window finds working are of unknown age, and stand in front.
 * Which of them fails does not matter to the places of the rest.
 *
 * Exponential lives need no ages. Their failures come at a constant rate on a clock that adds up
 * the ageing of the units, so such a clock stands in for all that cannot be followed one by one. */
#include "validate/audit/replay/ageing.h"

#include <math.h>
#include <string.h>

#include "validate/audit/replay/crew.h"

enum unit_kind {
    UNIT_UNKNOWN,
    UNIT_FOLLOWED,
    UNIT_TIED, /* repaired in the same instant as a neighbour, so its place is not known */
};

struct unit {
    enum unit_kind kind;
    uint32_t name;
    size_t born;  /* the instant */
    double speed; /* while its machine runs */
    struct draw life;
};

struct bank {
    size_t count;
    struct unit *units;
    struct unit common; /* the clock of the unknown ones */
    size_t name_count;
    struct unit_name {
        uint32_t name;
        bool failed;
    } * names;
};

struct machine {
    bool followed; /* with a pool, it is known whether it runs only once it has been repaired */
    bool running;
    double time;
    size_t instant, repaired; /* the last that touched it, and that ended its repair */
};

struct ageing {
    bool started, closed;
    struct machine *machines;
    struct bank *banks; /* as the crew's groups */
    size_t touched_count, *touched;
    size_t standby_count, *standby; /* longest first; NONE for one that is not known */
    size_t empty_places;
    double all_placed; /* when the last machine that the window found in the pool had left it */
};

static size_t units_of(const struct module *module) {
    return module->needed + module->spares;
}

/* The one that fails is the first in line. */
static bool ages_alone(const struct module *module) {
    return module->needed == 1 && (module->spares == 0 || module->dormancy == 0);
}

bool ageing_open(struct replay *replay) {
    const struct fleet *fleet = replay->plan->fleet;
    const size_t count = replay->crew->machine_count;
    struct arena *arena = &replay->arena;
    struct ageing *ageing = replay->ageing = arena_array(arena, 1, sizeof *ageing);
    if (!ageing) {
        return false;
    }
    ageing->machines = arena_array(arena, count, sizeof *ageing->machines);
    ageing->banks = arena_array(arena, count, fleet->module_count * sizeof *ageing->banks);
    ageing->touched = arena_array(arena, count, sizeof *ageing->touched);
    ageing->standby = arena_array(arena, count, sizeof *ageing->standby);
    for (size_t m = 0; ageing->banks && m < fleet->module_count; m++) {
        const size_t size = units_of(&fleet->modules[m]);
        struct unit *units = arena_array(arena, count, size * sizeof *units);
        struct unit_name *names = arena_array(arena, count, size * sizeof *names);
        if (!units || !names) {
            return false;
        }
        for (size_t i = 0; i < count; i++) {
            ageing->banks[i * fleet->module_count + m] =
                (struct bank){.units = units + i * size, .names = names + i * size};
        }
    }
    return ageing->machines && ageing->banks && ageing->touched && ageing->standby;
}

void ageing_begin(struct replay *replay) {
    struct ageing *ageing = replay->ageing;
    ageing->started = ageing->closed = false;
    for (size_t i = 0; i < replay->crew->machine_count * replay->plan->stage_count; i++) {
        ageing->banks[i].name_count = 0;
    }
}

static struct bank *bank_of(const struct replay *replay, size_t machine, size_t module) {
    return &replay->ageing->banks[machine * replay->plan->stage_count + module];
}

static const struct group *group_of(const struct replay *replay, size_t machine, size_t module) {
    return &replay->crew->groups[machine * replay->plan->stage_count + module];
}

static bool is_whole(const struct replay *replay, size_t machine) {
    bool whole = true;
    for (size_t m = 0; m < replay->plan->stage_count; m++) {
        whole &= bank_of(replay, machine, m)->count >= replay->plan->fleet->modules[m].needed;
    }
    return whole;
}

/* Within an instant of width u, a speed that changes by s puts an age off by at most u s. */
static void set_speeds(const struct replay *replay, size_t machine, double unit, bool may_stop) {
    for (size_t m = 0; m < replay->plan->stage_count; m++) {
        const struct module *module = &replay->plan->fleet->modules[m];
        struct bank *bank = bank_of(replay, machine, m);
        double common = 0;
        for (size_t u = 0; u < bank->count; u++) {
            const double speed = u < module->needed ? 1 : module->dormancy;
            bank->units[u].life.error += unit * (speed - (may_stop ? 0 : bank->units[u].speed));
            bank->units[u].speed = speed;
            common += bank->units[u].kind == UNIT_UNKNOWN ? speed : 0;
        }
        if (may_stop || group_of(replay, machine, m)->instant == replay->timeline.instant ||
            common != bank->common.speed) {
            bank->common.life.error +=
                unit * (fmax(common, bank->common.speed) + (common > 0 && !ages_alone(module)));
        }
        bank->common.speed = common;
    }
}

static void advance(const struct replay *replay, size_t index, double time) {
    struct machine *machine = &replay->ageing->machines[index];
    for (size_t m = 0; machine->running && m < replay->plan->stage_count; m++) {
        struct bank *bank = bank_of(replay, index, m);
        for (size_t u = 0; u < bank->count; u++) {
            bank->units[u].life.length += bank->units[u].speed * (time - machine->time);
        }
        bank->common.life.length += bank->common.speed * (time - machine->time);
    }
    machine->time = time;
}

static struct machine *touch(const struct replay *replay, size_t index) {
    struct ageing *ageing = replay->ageing;
    struct machine *machine = &ageing->machines[index];
    if (machine->instant != replay->timeline.instant) {
        machine->instant = replay->timeline.instant;
        ageing->touched[ageing->touched_count++] = index;
        advance(replay, index, replay->timeline.now);
    }
    return machine;
}

static bool is_exponential(const struct replay *replay, size_t module) {
    return replay->plan->fleet->modules[module].failure.kind == DIST_EXPONENTIAL;
}

/* Returns the quarter of a life that `row` ended. Without a row it is cut short. */
static uint8_t end_life(struct replay *replay, size_t module, const struct unit *unit, double error,
                        const struct row *row) {
    struct draws *draws = &replay->gaps[module];
    struct draw life = unit->life;
    life.error += error;
    life.ended = row != NULL;
    life.line = row ? row->line : life.line;
    life.run = replay->run;
    draws_add(draws, &life, true);
    draws->latest = row ? draws_quarter(draws, life.length) : draws->latest;
    return row ? draws->latest : 0;
}

/* Cuts short the lives on a machine, and leaves its units unknown. */
static void let_go(struct replay *replay, size_t index, double unit) {
    struct machine *machine = &replay->ageing->machines[index];
    for (size_t m = 0; m < replay->plan->stage_count; m++) {
        struct bank *bank = bank_of(replay, index, m);
        for (struct unit *each = bank->units; each < bank->units + bank->count; each++) {
            if (machine->followed && each->kind == UNIT_FOLLOWED) {
                end_life(replay, m, each, unit * each->speed, NULL);
            } else if (machine->followed && each->kind == UNIT_UNKNOWN) {
                each->life.error += unit * each->speed;
                draws_add_survivor(&replay->gaps[m], &each->life);
            }
            *each = (struct unit){0};
        }
        if (machine->followed && is_exponential(replay, m)) {
            end_life(replay, m, &bank->common, unit * bank->common.speed, NULL);
        }
        bank->common = (struct unit){.life.anchored = true};
    }
    machine->followed = false;
}

/* From all new, the ages are known if it does not matter which unit has which name. */
static void start_machine(struct replay *replay, size_t index, double time) {
    const struct fleet *fleet = replay->plan->fleet;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        const size_t failed = group_of(replay, index, m)->failed;
        const bool new = fleet->repairers == 0 &&
                         (ages_alone(module) || module->spares == 0 || module->dormancy == 1);
        struct bank *bank = bank_of(replay, index, m);
        bank->count = failed < units_of(module) ? units_of(module) - failed : 0;
        bank->common = (struct unit){.life.anchored = true};
        for (size_t u = 0; u < bank->count; u++) {
            bank->units[u] =
                (struct unit){new ? UNIT_FOLLOWED : UNIT_UNKNOWN, .life.anchored = true};
        }
    }
    replay->ageing->machines[index] =
        (struct machine){fleet->pool == 0, is_whole(replay, index), .time = time};
    set_speeds(replay, index, times_unit(&replay->log->times, time), true);
}

/* A machine of a pooled fleet that has had no event has run since the pool first turned over. */
static void watch_unseen(struct replay *replay, size_t index, double time) {
    const struct ageing *ageing = replay->ageing;
    const struct machine *machine = &ageing->machines[index];
    const struct draw watch = {.length = time - ageing->all_placed,
                               .error = 2 * times_unit(&replay->log->times, time)};
    if (!machine->followed && machine->running && machine->instant == 0) {
        for (size_t m = 0; m < replay->plan->stage_count; m++) {
            draws_add_survivor(&replay->gaps[m], &watch);
        }
    }
}

void ageing_pass(struct replay *replay, double time) {
    const struct window *window = replay->survey.windows;
    const size_t places = replay->plan->fleet->machines;
    struct ageing *ageing = replay->ageing;
    if (!ageing->started && time > window->from && window->from < window->to) {
        size_t whole = 0;
        for (size_t i = 0; i < replay->crew->machine_count; i++) {
            start_machine(replay, i, window->from);
            whole += ageing->machines[i].running;
            ageing->standby[i] = NONE;
        }
        ageing->standby_count = whole > places ? whole - places : 0;
        ageing->empty_places = whole < places ? places - whole : 0;
        ageing->all_placed = ageing->standby_count > 0 ? INFINITY : window->from;
        ageing->started = true;
    }
    if (ageing->started && !ageing->closed && time >= window->to) {
        for (size_t i = 0; i < replay->crew->machine_count; i++) {
            advance(replay, i, window->to);
            watch_unseen(replay, i, window->to);
            let_go(replay, i, times_unit(&replay->log->times, window->to));
        }
        ageing->closed = true;
    }
    ageing->touched_count = 0;
}

static void check_name(struct replay *replay, struct bank *bank, const struct step *step) {
    const struct row *row = step->row;
    const size_t most = units_of(&replay->plan->fleet->modules[row->stage]);
    const bool fails = step->kind == STEP_ARRIVE;
    size_t at = 0;
    while (at < bank->name_count && bank->names[at].name != row->unit) {
        at++;
    }
    if (at == most) {
        BREACH_NOW(RULE_DOUBLE, row, fails ? CERTAIN : EXCUSED,
                   "%s failed at %s, but the module's %zu units have other names", WHO(row), NOW,
                   most);
        return;
    }
    if (at < bank->name_count && fails && bank->names[at].failed) {
        BREACH_NOW(RULE_DOUBLE, row, CERTAIN, "%s failed at %s, before its last repair had ended",
                   WHO(row), NOW);
    }
    bank->name_count += at == bank->name_count;
    bank->names[at] = (struct unit_name){row->unit, fails};
}

static size_t find_failed(const struct bank *bank, const struct row *row) {
    for (size_t u = 0; row->unit && u < bank->count; u++) {
        if (bank->units[u].name == row->unit) {
            return u;
        }
    }
    return 0;
}

static void fail_unit(struct replay *replay, size_t machine, const struct step *step) {
    const struct row *row = step->row;
    const struct module *module = &replay->plan->fleet->modules[row->stage];
    struct bank *bank = bank_of(replay, machine, row->stage);
    const size_t at = find_failed(bank, row);
    const struct unit *unit = &bank->units[at];
    const double width = replay->timeline.unit;
    if (bank->count == 0) {
        return;
    }
    if (at >= module->needed && module->dormancy == 0 && unit->kind == UNIT_FOLLOWED &&
        group_of(replay, machine, row->stage)->failures == 1) {
        BREACH_NOW(RULE_STANDBY, row, CERTAIN,
                   "%s failed at %s while it was a cold spare; the spare that has waited longest "
                   "takes over",
                   WHO(row), NOW);
    }
    if (replay->ageing->machines[machine].followed && unit->kind == UNIT_FOLLOWED) {
        step->visit->partner = end_life(replay, row->stage, unit, width, row);
    } else if (replay->ageing->machines[machine].followed && unit->kind == UNIT_UNKNOWN &&
               is_exponential(replay, row->stage)) {
        step->visit->partner =
            end_life(replay, row->stage, &bank->common, width * (bank->common.speed + 1), row);
        bank->common.life = (struct draw){.after = {step->visit->partner}};
    }
    memmove(bank->units + at, unit + 1, (--bank->count - at) * sizeof *unit);
}

static void repair_unit(const struct replay *replay, size_t machine, const struct step *step) {
    const struct row *row = step->row;
    const struct module *module = &replay->plan->fleet->modules[row->stage];
    struct bank *bank = bank_of(replay, machine, row->stage);
    if (bank->count == units_of(module)) {
        return;
    }
    struct unit *unit = &bank->units[bank->count++];
    const bool alone = ages_alone(module);
    *unit = (struct unit){row->unit || alone ? UNIT_FOLLOWED : UNIT_UNKNOWN, row->unit,
                          replay->timeline.instant,
                          .life = {.after = {replay->gaps[row->stage].latest, step->visit->quarter},
                                   .line = row->line}};
    if (row->unit && module->dormancy < 1 && bank->count > 1 && unit[-1].born == unit->born) {
        unit[-1].kind = unit->kind = UNIT_TIED;
    }
}

static void leave_standby(struct ageing *ageing, size_t at) {
    memmove(ageing->standby + at, ageing->standby + at + 1,
            (--ageing->standby_count - at) * sizeof *ageing->standby);
}

static void fail_in_pool(struct replay *replay, size_t index, const struct row *row) {
    struct ageing *ageing = replay->ageing;
    size_t at = 0;
    while (at < ageing->standby_count && ageing->standby[at] != index) {
        at++;
    }
    if (at < ageing->standby_count) {
        const bool known = ageing->machines[index].followed &&
                           replay->timeline.places->steps[STEP_ARRIVE] == 1 &&
                           ageing->machines[index].repaired != replay->timeline.instant;
        BREACH_NOW(RULE_STANDBY, row, known ? CERTAIN : EXCUSED,
                   "%s failed at %s while the machine stood in the pool; the one that has waited "
                   "longest takes a place",
                   WHO(row), NOW);
        leave_standby(ageing, at);
    } else if (ageing->standby_count == 0) {
        ageing->empty_places++;
    } else {
        if (ageing->standby[0] != NONE) {
            touch(replay, ageing->standby[0])->running = true;
        } else if (ageing->standby_count == 1 || ageing->standby[1] != NONE) {
            ageing->all_placed = replay->timeline.now;
        }
        leave_standby(ageing, 0);
    }
    ageing->machines[index].running = false;
}

static void repair_in_pool(const struct replay *replay, size_t index) {
    struct ageing *ageing = replay->ageing;
    struct machine *machine = &ageing->machines[index];
    machine->running = ageing->empty_places > 0;
    machine->repaired = replay->timeline.instant;
    if (machine->running) {
        ageing->empty_places--;
    } else if (ageing->standby_count < replay->crew->machine_count) {
        ageing->standby[ageing->standby_count++] = index;
    }
}

void ageing_step(struct replay *replay, const struct step *step) {
    const size_t index = crew_machine(replay->crew, step->row);
    const bool pooled = replay->plan->fleet->pool > 0;
    if (index == NONE || (step->kind != STEP_ARRIVE && step->kind != STEP_END)) {
        return;
    }
    if (step->row->unit) {
        check_name(replay, bank_of(replay, index, step->row->stage), step);
    }
    if (!replay->ageing->started || replay->ageing->closed) {
        return;
    }
    struct machine *machine = touch(replay, index);
    if (step->kind == STEP_ARRIVE) {
        if (pooled && is_whole(replay, index)) {
            fail_in_pool(replay, index, step->row);
        }
        fail_unit(replay, index, step);
        return;
    }
    if (!machine->followed) {
        let_go(replay, index, 0);
        machine->followed = true;
    }
    repair_unit(replay, index, step);
    if (pooled && is_whole(replay, index)) {
        repair_in_pool(replay, index);
    }
}

static bool may_have_stopped(const struct replay *replay, size_t machine) {
    bool stopped = replay->plan->fleet->pool > 0;
    for (size_t m = 0; m < replay->plan->stage_count; m++) {
        const struct group *group = group_of(replay, machine, m);
        const size_t most = group->instant == replay->timeline.instant
                                ? group->failed_before + group->failures
                                : group->failed;
        stopped |= most > replay->plan->fleet->modules[m].spares;
    }
    return stopped;
}

/* Of machines that come back in one instant, it is not known which joined the pool last. */
void ageing_settle(struct replay *replay) {
    struct ageing *ageing = replay->ageing;
    const struct timeline *timeline = &replay->timeline;
    const size_t last =
        ageing->standby_count > 0 ? ageing->standby[ageing->standby_count - 1] : NONE;
    const bool tied = ageing->touched_count > 1 && timeline->places->steps[STEP_END] > 1 &&
                      last != NONE && ageing->machines[last].repaired == timeline->instant;
    for (size_t i = 0; i < ageing->touched_count; i++) {
        const size_t index = ageing->touched[i];
        struct machine *machine = &ageing->machines[index];
        if (replay->plan->fleet->pool == 0) {
            machine->running = is_whole(replay, index);
        }
        set_speeds(replay, index, timeline->unit, may_have_stopped(replay, index));
        if (tied && machine->repaired == timeline->instant) {
            let_go(replay, index, timeline->unit);
        }
    }
}
