/* The transitions of a fleet whose state records each failed unit. Each shifts one unit from slot
 * to slot, and then repairers take up or pre-empt work until the discipline is satisfied. A random
 * choice multiplies the rate by its chance, changes the target state in place, and changes it back
 * when the recursion returns. */
#include "markov/fleet/moves.h"

#include <string.h>

#include "markov/fleet/units.h"
#include "markov/phases.h"

/* The slot of a unit that works. */
enum {
    WORKING = 0
};

struct units_draft {
    const struct fleet_rules *rules;
    const struct units_layout *layout;
    const uint32_t *source; /* the state that is left */
    size_t stopped;         /* machines in it */
    uint32_t *records, *queue;
    size_t groups, queue_length;
    size_t waiting, busy[MOST_TEAMS];
    enum fleet_event event;
    uint32_t *label, *state; /* for sorting */
    struct sink *sink;
};

/* Among units in slots, lower keys are chosen first, and this one never. */
#define NO_KEY UINT64_MAX
typedef uint64_t unit_key(const struct units_draft *draft, const uint32_t *record, size_t slot);
typedef void unit_action(struct units_draft *draft, size_t group, size_t slot, double rate);

static void settle(struct units_draft *draft, double rate);

static uint32_t *record_of(const struct units_draft *draft, size_t group) {
    return draft->records + group * draft->layout->record;
}

static bool process_ends(const struct units_draft *draft, uint32_t tag) {
    const struct fleet_rules *rules = draft->rules;
    if (rules->view == VIEW_UNTIL_STOP || rules->fleet->repairers == 0) {
        return fleet_is_over(rules, rules->count(rules, draft->state).stopped);
    }
    const bool safe =
        draft->layout->slots[tag].active && !preempt_interrupts(rules->fleet->preempt);
    return fleet_keeps_tag(rules) && (tag == WORKING || safe);
}

/* A failure tags its unit in every view but VIEW_TAGGED, to see whether it has to wait. */
static void emit(const struct units_draft *draft, double rate) {
    size_t group = 0;
    while (group + 1 < draft->groups && record_of(draft, group)[RECORD_TAG] == WORKING) {
        group++;
    }
    uint32_t *record = record_of(draft, group);
    const uint32_t tag = record[RECORD_TAG];
    const bool served = draft->event == EVENT_FAILURE_WAITS && draft->layout->slots[tag].active;
    record[RECORD_TAG] = fleet_keeps_tag(draft->rules) ? tag : WORKING;
    const size_t length =
        markov_units_sort(draft->layout, draft->records, draft->groups, draft->queue,
                          draft->queue_length, draft->label, draft->state);
    record[RECORD_TAG] = tag;
    markov_emit(draft->sink, process_ends(draft, tag) ? NULL : draft->state, length, rate,
                served ? EVENT_FAILURE_SERVED : draft->event);
}

static void transfer(struct units_draft *draft, uint32_t *record, size_t from, size_t to) {
    const struct slot *slots = draft->layout->slots;
    if (from != WORKING) {
        record[from]--;
        (*(slots[from].active ? &draft->busy[slots[from].team] : &draft->waiting))--;
    }
    if (to != WORKING) {
        record[to]++;
        (*(slots[to].active ? &draft->busy[slots[to].team] : &draft->waiting))++;
    }
}

/* The chance that the unit which leaves this slot is the tagged one. */
static double tag_chance(const struct units_draft *draft, const uint32_t *record, size_t from) {
    if (from == WORKING) {
        return draft->rules->view != VIEW_TAGGED;
    }
    if (record[RECORD_TAG] != from) {
        return 0;
    }
    return is_first_come(draft->rules->fleet) ? draft->waiting == 1 : 1.0 / record[from];
}

/* The group is a single machine. */
static void shift_alone(struct units_draft *draft, size_t group, size_t from, size_t to,
                        double rate) {
    uint32_t *record = record_of(draft, group);
    const uint32_t tag = record[RECORD_TAG];
    const double chance = tag_chance(draft, record, from);
    const bool joins = from == WORKING && draft->layout->ordered;
    if (joins) {
        draft->queue[2 * draft->queue_length] = (uint32_t)group;
        draft->queue[2 * draft->queue_length + 1] = (uint32_t)draft->layout->slots[to].module;
    }
    draft->queue_length += joins;
    transfer(draft, record, from, to);
    if (chance < 1) {
        settle(draft, rate * (1 - chance));
    }
    if (chance > 0) {
        record[RECORD_TAG] = (uint32_t)to;
        settle(draft, rate * chance);
        record[RECORD_TAG] = tag;
    }
    transfer(draft, record, to, from);
    draft->queue_length -= joins;
}

/* Takes one machine out of its group as a new last group, unless it is alone. False on overflow. */
static bool single_out(struct units_draft *draft, size_t *group) {
    uint32_t *record = record_of(draft, *group);
    if (record[RECORD_MACHINES] == 1) {
        return true;
    }
    if (draft->groups == draft->layout->most_groups) {
        markov_sink_overflow(draft->sink);
        return false;
    }
    *group = draft->groups++;
    memcpy(record_of(draft, *group), record, draft->layout->record * sizeof *record);
    record_of(draft, *group)[RECORD_MACHINES] = 1;
    record[RECORD_MACHINES]--;
    return true;
}

/* Shifts a unit of one machine, which leaves its group for that. */
static void shift(struct units_draft *draft, size_t group, size_t from, size_t to, double rate) {
    size_t single = group;
    if (single_out(draft, &single)) {
        shift_alone(draft, single, from, to, rate);
    }
    if (single != group) {
        record_of(draft, group)[RECORD_MACHINES]++;
        draft->groups--;
    }
}

static bool is_urgent(const struct units_draft *draft, const uint32_t *record, size_t slot) {
    const size_t m = draft->layout->slots[slot].module;
    return units_failed(draft->layout, record, m) > draft->rules->fleet->modules[m].spares;
}

#define NOT_URGENT ((uint64_t)1 << 32)

static uint64_t waiting_key(const struct units_draft *draft, const uint32_t *record, size_t slot) {
    const struct fleet *fleet = draft->rules->fleet;
    if (draft->layout->slots[slot].active) {
        return NO_KEY;
    }
    switch (fleet->discipline) {
    case FLEET_FCFS:
        return record[RECORD_TAG] == slot; /* the tagged unit came last */
    case FLEET_RANDOM:
        return 0;
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        return fleet->modules[draft->layout->slots[slot].module].rank +
               (is_urgent(draft, record, slot) ? 0 : NOT_URGENT);
    }
    UNREACHABLE();
}

static uint64_t victim_key(const struct units_draft *draft, const uint32_t *record, size_t slot) {
    return draft->layout->slots[slot].active && !is_urgent(draft, record, slot) ? 0 : NO_KEY;
}

/* The lowest key that any unit has, and the number of units with it. */
static uint64_t lowest_key(const struct units_draft *draft, unit_key *key_of, double *units) {
    uint64_t lowest = NO_KEY;
    *units = 0;
    for (size_t g = 0; g < draft->groups; g++) {
        const uint32_t *record = record_of(draft, g);
        for (size_t s = RECORD_SLOTS; s < draft->layout->slot_end; s++) {
            const uint64_t key = record[s] ? key_of(draft, record, s) : NO_KEY;
            if (key != NO_KEY && key <= lowest) {
                *units = (key < lowest ? 0 : *units) + (double)record[RECORD_MACHINES] * record[s];
                lowest = key;
            }
        }
    }
    return lowest;
}

/* Acts on each of the units with the lowest key, evenly. Returns false if there is none. */
static bool choose(struct units_draft *draft, unit_key *key_of, unit_action *act, double rate) {
    double units = 0;
    const uint64_t lowest = lowest_key(draft, key_of, &units);
    for (size_t g = 0; lowest != NO_KEY && g < draft->groups; g++) {
        const uint32_t *record = record_of(draft, g);
        for (size_t s = RECORD_SLOTS; s < draft->layout->slot_end; s++) {
            if (record[s] && key_of(draft, record, s) == lowest) {
                act(draft, g, s, rate * ((double)record[RECORD_MACHINES] * record[s] / units));
            }
        }
    }
    return lowest != NO_KEY;
}

static void start_repair(struct units_draft *draft, size_t group, size_t from, double rate) {
    const struct slot *slot = &draft->layout->slots[from];
    const struct distribution *dist = &draft->rules->fleet->modules[slot->module].repair;
    const size_t team = markov_fleet_idle_team(draft->rules, draft->busy);
    const size_t first = draft->layout->first_active[slot->module] + team * phase_count(dist);
    if (!slot->fresh) {
        shift(draft, group, from, first + slot->phase, rate);
    }
    for (size_t p = 0; slot->fresh && p < phase_entries(dist); p++) {
        shift(draft, group, from, first + p, rate * phase_entry_chance(dist, p));
    }
}

/* A repair that is still in its only possible first phase is as good as fresh. */
static void interrupt(struct units_draft *draft, size_t group, size_t from, double rate) {
    const struct fleet *fleet = draft->rules->fleet;
    const struct slot *slot = &draft->layout->slots[from];
    const bool begun = slot->phase > 0 || phase_entries(&fleet->modules[slot->module].repair) > 1;
    const size_t kept = preempt_keeps_phase(fleet->preempt) && begun ? 1 + slot->phase : 0;
    const enum clock_mark before = markov_sink_mark(
        draft->sink, draft->event == EVENT_REPAIR ? CLOCK_EXPIRES : CLOCK_RESTARTS);
    shift(draft, group, from, draft->layout->first_slot[slot->module] + kept, rate);
    markov_sink_mark(draft->sink, before);
}

static void take_next(struct units_draft *draft, double rate) {
    if (!draft->layout->ordered) {
        choose(draft, waiting_key, start_repair, rate);
        return;
    }
    const uint32_t *head = draft->queue;
    draft->queue += 2;
    draft->queue_length--;
    start_repair(draft, head[0], draft->layout->first_slot[head[1]], rate);
    draft->queue_length++;
    draft->queue -= 2;
}

/* An idle repairer chooses first. Pre-emption only frees one, who then chooses in turn. */
static void settle(struct units_draft *draft, double rate) {
    const struct fleet_rules *rules = draft->rules;
    double units = 0;
    if (markov_sink_failed(draft->sink)) {
        return;
    }
    if (draft->waiting > 0 && markov_fleet_idle_team(rules, draft->busy) < rules->team_count) {
        take_next(draft, rate);
    } else if (!preempt_interrupts(rules->fleet->preempt) ||
               lowest_key(draft, waiting_key, &units) >= NOT_URGENT ||
               !choose(draft, victim_key, interrupt, rate)) {
        emit(draft, rate);
    }
}

static void load_records(struct units_draft *draft) {
    draft->groups = draft->source[UNITS_GROUPS];
    memcpy(draft->records, draft->source + UNITS_RECORDS,
           draft->groups * draft->layout->record * sizeof *draft->records);
}

/* With a pool, every failure stops a machine, and the first on standby takes its place. */
static void fail(struct units_draft *draft, size_t group, size_t m, double rate) {
    const size_t turn = draft->layout->turn;
    for (size_t g = 0; turn && g < draft->groups; g++) {
        record_of(draft, g)[turn] -= record_of(draft, g)[turn] > 0;
    }
    draft->event = EVENT_FAILURE_WAITS;
    shift(draft, group, WORKING, draft->layout->first_slot[m], rate);
    if (turn) {
        load_records(draft);
    }
}

/* A phase ends for one unit of the cohort. */
static void age(struct units_draft *draft, size_t group, size_t m, struct cohort cohort,
                double running) {
    const struct life *life = &draft->layout->lives[m];
    const struct life_phase *phase = &life->phases[cohort.phase];
    const double rate = running * (double)cohort.units * cohort.speed * phase->rate;
    size_t single = group;
    if (phase->exit.ends > 0 && single_out(draft, &single)) {
        markov_life_end(life, record_of(draft, single), cohort);
        fail(draft, single, m, rate * phase->exit.ends);
        load_records(draft);
    }
    single = group;
    if (phase->exit.goes_on > 0 && draft->rules->view != VIEW_FAILURE &&
        single_out(draft, &single)) {
        markov_life_advance(life, record_of(draft, single), cohort);
        draft->event = EVENT_PHASE;
        emit(draft, rate * phase->exit.goes_on);
        load_records(draft);
    }
}

static void expand_module(struct units_draft *draft, size_t group, size_t m, double running) {
    const struct module *module = &draft->rules->fleet->modules[m];
    const struct life *life = &draft->layout->lives[m];
    const uint32_t *record = record_of(draft, group);
    const size_t failed = units_failed(draft->layout, record, m);
    if (life->phase_count == 1) {
        const double spares = (double)(module->spares - failed);
        const double ageing = (double)module->needed + module->dormancy * spares;
        fail(draft, group, m, running * ageing / module->failure.mean);
        return;
    }
    for (size_t c = 0; c < life_cohorts(life); c++) {
        const struct cohort cohort = markov_life_cohort(life, record, failed, c);
        if (cohort.units > 0) {
            age(draft, group, m, cohort, running);
        }
    }
}

static void expand_failures(struct units_draft *draft, size_t group) {
    const struct fleet *fleet = draft->rules->fleet;
    const uint32_t *record = record_of(draft, group);
    if (markov_units_stopper(draft->rules, record) < fleet->module_count) {
        return;
    }
    const size_t running =
        record[RECORD_MACHINES] - markov_units_on_standby(draft->rules, record, draft->stopped);
    for (size_t m = 0; running > 0 && m < fleet->module_count; m++) {
        expand_module(draft, group, m, (double)running);
    }
}

/* A repaired machine that finds no empty place is the last in the pool. */
static void finish_repair(struct units_draft *draft, size_t group, size_t slot, double rate) {
    const size_t pool = draft->rules->fleet->pool;
    if (!draft->layout->turn || draft->stopped > pool) {
        shift(draft, group, slot, WORKING, rate);
    } else if (single_out(draft, &group)) {
        record_of(draft, group)[draft->layout->turn] = (uint32_t)(pool - draft->stopped + 1);
        shift(draft, group, slot, WORKING, rate);
        load_records(draft);
    }
}

static void expand_repairs(struct units_draft *draft, size_t group) {
    const uint32_t *record = record_of(draft, group);
    for (size_t s = RECORD_SLOTS; s < draft->layout->slot_end; s++) {
        const struct slot *slot = &draft->layout->slots[s];
        const double rate = (double)record[RECORD_MACHINES] * record[s] * slot->rate;
        if (record[s] > 0 && slot->exit.ends > 0) {
            draft->event = EVENT_REPAIR;
            markov_sink_mark(draft->sink, CLOCK_EXPIRES);
            finish_repair(draft, group, s, rate * slot->exit.ends);
            markov_sink_mark(draft->sink, CLOCK_RUNS_ON);
        }
        if (record[s] > 0 && slot->exit.goes_on > 0) {
            draft->event = EVENT_PHASE;
            shift(draft, group, s, s + 1, rate * slot->exit.goes_on);
        }
    }
}

void markov_units_expand(const void *context, const uint32_t *state, uint32_t *scratch,
                         struct sink *sink) {
    const struct fleet_rules *rules = context;
    const struct units_layout *layout = rules->layout;
    const struct census census = rules->count(rules, state);
    struct units_draft draft = {.rules = rules, .layout = layout, .sink = sink};
    draft.source = state;
    draft.stopped = census.stopped;
    draft.queue_length = state[UNITS_QUEUE];
    draft.records = scratch;
    draft.queue = scratch + layout->most_groups * layout->record;
    draft.state = scratch + rules->process.width;
    draft.label = draft.state + rules->process.width;
    draft.waiting = census.waiting;
    memcpy(draft.busy, census.busy, sizeof draft.busy);

    load_records(&draft);
    const size_t numbers = draft.groups * layout->record;
    memcpy(draft.queue, state + UNITS_RECORDS + numbers, 2 * draft.queue_length * sizeof *state);
    for (size_t g = 0; g < draft.groups; g++) {
        if (fleet_sees_failures(rules)) {
            expand_failures(&draft, g);
        }
        if (fleet_sees_repairs(rules)) {
            expand_repairs(&draft, g);
        }
    }
}
