#include "markov/fleet/units.h"

#include <string.h>

/* A chain with this many unlike machines in one state has far more states than can be stored. */
enum {
    MOST_GROUPS = 63
};

size_t markov_units_stopper(const struct fleet_rules *rules, const uint32_t *record) {
    size_t m = 0;
    while (m < rules->fleet->module_count &&
           units_failed(rules->layout, record, m) <= rules->fleet->modules[m].spares) {
        m++;
    }
    return m;
}

/* A pool without an order holds only new machines. */
size_t markov_units_on_standby(const struct fleet_rules *rules, const uint32_t *record,
                               size_t stopped) {
    const struct units_layout *layout = rules->layout;
    if (layout->turn) {
        return record[layout->turn] > 0;
    }
    size_t standby = stopped < rules->fleet->pool ? rules->fleet->pool - stopped : 0;
    for (size_t at = layout->slot_end; standby > 0 && at < layout->record; at++) {
        standby = record[at] ? 0 : standby;
    }
    return standby;
}

static struct census count(const struct fleet_rules *rules, const uint32_t *state) {
    const struct units_layout *layout = rules->layout;
    struct census census = {0};
    for (size_t g = 0; g < state[UNITS_GROUPS]; g++) {
        const uint32_t *record = state + UNITS_RECORDS + g * layout->record;
        const size_t machines = record[RECORD_MACHINES];
        if (markov_units_stopper(rules, record) < rules->fleet->module_count) {
            census.stopped += machines;
        } else {
            census.marked_runs |= record[RECORD_MARK] != 0;
        }
        census.tag_waits |= record[RECORD_TAG] != 0 && !layout->slots[record[RECORD_TAG]].active;
        for (size_t s = RECORD_SLOTS; s < layout->slot_end; s++) {
            const struct slot *slot = &layout->slots[s];
            *(slot->active ? &census.busy[slot->team] : &census.waiting) += machines * record[s];
            census.repair_rate += (double)(machines * record[s]) * slot->rate * slot->exit.ends;
            if (slot->active && record[s] > 0) {
                census.repair = &rules->fleet->modules[slot->module].repair;
            }
        }
    }
    return census;
}

static int compare_records(const uint32_t *a, const uint32_t *b, size_t length) {
    for (size_t s = RECORD_TAG; s < length; s++) {
        if (a[s] != b[s]) {
            return a[s] < b[s] ? -1 : 1;
        }
    }
    return 0;
}

/* Puts a record among `count` sorted ones, or into its group. Returns their new number. */
static size_t insert_record(uint32_t *sorted, size_t count, const uint32_t *record, size_t length) {
    size_t at = count;
    int order = 1;
    while (at > 0 && (order = compare_records(sorted + (at - 1) * length, record, length)) > 0) {
        at--;
    }
    if (order == 0) {
        sorted[(at - 1) * length + RECORD_MACHINES] += record[RECORD_MACHINES];
        return count;
    }
    memmove(sorted + (at + 1) * length, sorted + at * length,
            (count - at) * length * sizeof *sorted);
    memcpy(sorted + at * length, record, length * sizeof *sorted);
    return count + 1;
}

/* Machines go by their first place in the queue, and the others by their records. */
size_t markov_units_sort(const struct units_layout *layout, const uint32_t *records, size_t groups,
                         const uint32_t *queue, size_t queue_length, uint32_t *label,
                         uint32_t *state) {
    const size_t length = layout->record;
    uint32_t *next = state + UNITS_RECORDS;
    uint32_t queued = 0;
    memset(label, 0, groups * sizeof *label);
    for (size_t i = 0; i < queue_length; i++) {
        if (label[queue[2 * i]] == 0) {
            label[queue[2 * i]] = ++queued;
            memcpy(next, records + queue[2 * i] * length, length * sizeof *next);
            next += length;
        }
    }
    size_t others = 0;
    for (size_t g = 0; g < groups; g++) {
        others = label[g] ? others : insert_record(next, others, records + g * length, length);
    }
    next += others * length;
    for (size_t i = 0; i < queue_length; i++) {
        *next++ = label[queue[2 * i]] - 1;
        *next++ = queue[2 * i + 1];
    }
    state[UNITS_GROUPS] = queued + (uint32_t)others;
    state[UNITS_QUEUE] = (uint32_t)queue_length;
    return (size_t)(next - state);
}

static size_t kept_phases(const struct fleet *fleet, size_t m) {
    const size_t phases = phase_count(&fleet->modules[m].repair);
    return preempt_keeps_phase(fleet->preempt) && phases > 1 ? phases : 0;
}

static void fill_slots(const struct fleet_rules *rules, const struct units_layout *layout,
                       size_t m) {
    const struct distribution *dist = &rules->fleet->modules[m].repair;
    struct slot *slot = &layout->slots[layout->first_slot[m]];
    *slot++ = (struct slot){.module = m, .fresh = true};
    for (size_t p = 0; p < kept_phases(rules->fleet, m); p++) {
        *slot++ = (struct slot){.module = m, .phase = p};
    }
    for (size_t team = 0; team < rules->team_count; team++) {
        for (size_t p = 0; p < phase_count(dist); p++) {
            *slot++ =
                (struct slot){m, true, false, team, p, phase_rate(dist, p), phase_exit(dist, p)};
        }
    }
}

/* Returns the largest number that the ages can hold, or 0 if memory runs out. */
static size_t lay_out_ages(struct fleet_rules *rules, struct units_layout *layout) {
    const struct fleet *fleet = rules->fleet;
    size_t largest = 1;
    layout->record = layout->slot_end;
    layout->lives = arena_array(&rules->arena, fleet->module_count, sizeof *layout->lives);
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        if (!layout->lives ||
            !markov_life_prepare(&layout->lives[m], module, layout->record, &rules->arena)) {
            return 0;
        }
        layout->record = layout->lives[m].end;
        largest |= life_has_phases(module) ? module->needed + module->spares : 0;
    }
    layout->turn = markov_lives_order_pool(fleet) ? layout->record++ : 0;
    return largest;
}

static enum status size_states(struct fleet_rules *rules, struct units_layout *layout,
                               struct error *error) {
    const struct fleet *fleet = rules->fleet;
    const size_t machines = fleet->machines + fleet->pool;
    const size_t each = markov_fleet_most_failed(fleet);
    layout->first_slot[0] = RECORD_SLOTS;
    for (size_t m = 0; m < fleet->module_count; m++) {
        layout->first_active[m] = layout->first_slot[m] + 1 + kept_phases(fleet, m);
        layout->first_slot[m + 1] =
            layout->first_active[m] + rules->team_count * phase_count(&fleet->modules[m].repair);
    }
    layout->slot_end = layout->first_slot[fleet->module_count];
    const size_t largest_age = lay_out_ages(rules, layout);
    if (largest_age == 0) {
        return FAIL_MEMORY(error);
    }
    if (layout->turn && fleet->pool >= MOST_GROUPS) {
        return FAIL(error, STATUS_LIMIT, "the pool can stand in too many orders");
    }
    layout->ordered = markov_fleet_is_ordered(fleet, rules->marked);
    layout->most_groups = machines < MOST_GROUPS ? machines : MOST_GROUPS;
    const double queue =
        layout->ordered ? (double)machines * (double)each - (double)fleet->repairers + 1 : 0;
    const double width =
        UNITS_RECORDS + (double)layout->most_groups * (double)layout->record + 2 * queue;
    TRY(markov_check_width(width, error));
    rules->process.width = (size_t)width;
    rules->process.scratch = 2 * rules->process.width + layout->most_groups;
    rules->process.largest =
        (uint32_t)(machines | each | largest_age | layout->record | (size_t)queue);
    return STATUS_OK;
}

/* A marked machine is one of several. Its record sorts after that of the others, and so do those
 * with a turn in the pool. */
static void write_start(const struct fleet_rules *rules, const struct units_layout *layout) {
    uint32_t *records = rules->start + UNITS_RECORDS;
    const uint32_t singles = layout->turn ? (uint32_t)rules->fleet->pool : rules->marked;
    rules->start[UNITS_GROUPS] = 1 + singles;
    records[RECORD_MACHINES] = (uint32_t)(rules->fleet->machines + rules->fleet->pool) - singles;
    for (uint32_t g = 1; g <= singles; g++) {
        records[g * layout->record + RECORD_MACHINES] = 1;
        records[g * layout->record + (layout->turn ? layout->turn : RECORD_MARK)] = g;
    }
}

enum status markov_units_prepare(struct fleet_rules *rules, struct error *error) {
    const struct fleet *fleet = rules->fleet;
    struct arena *arena = &rules->arena;
    struct units_layout *layout = arena_array(arena, 1, sizeof *layout);
    size_t *places = arena_array(arena, 2 * fleet->module_count + 1, sizeof *places);
    if (!layout || !places) {
        return FAIL_MEMORY(error);
    }
    layout->first_active = places;
    layout->first_slot = places + fleet->module_count;
    TRY(size_states(rules, layout, error));
    layout->slots = arena_array(arena, layout->record, sizeof *layout->slots);
    rules->start = arena_array(arena, rules->process.width, sizeof *rules->start);
    if (!layout->slots || !rules->start) {
        return FAIL_MEMORY(error);
    }
    for (size_t m = 0; m < fleet->module_count; m++) {
        fill_slots(rules, layout, m);
    }
    write_start(rules, layout);
    rules->layout = layout;
    rules->count = count;
    return STATUS_OK;
}
