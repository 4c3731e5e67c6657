/* The state of a fleet in which each failed unit keeps its module and its machine.
 *
 * Machines that look alike form a group. A state is the number of groups, the length of the queue,
 * a record for each group, and under fcfs the queue as pairs of group and module. A machine with a
 * unit in that queue is a group by itself. */
#ifndef MARKOV_FLEET_UNITS_H
#define MARKOV_FLEET_UNITS_H

#include "markov/fleet/lives.h"

enum {
    UNITS_GROUPS,
    UNITS_QUEUE,
    UNITS_RECORDS,
};

/* A record: the machines in the group, the slot of the tagged unit or 0, 1 for the marked machine,
 * and then the failed units that each machine has in each slot. Slots are numbered by their place
 * in the record. The ages of lives.h follow, and last, if the pool has an order, the machine's turn
 * in it from 1, or 0. */
enum {
    RECORD_MACHINES,
    RECORD_TAG,
    RECORD_MARK,
    RECORD_SLOTS,
};

/* A module's slots are: waiting afresh; waiting with the phase kept, if any can be; and under
 * repair, by team and phase. */
struct slot {
    size_t module;
    bool active, fresh;
    size_t team, phase;
    double rate;            /* at which an active phase ends */
    struct phase_exit exit; /* both chances are 0 for a unit that waits */
};

struct units_layout {
    bool ordered;
    size_t record; /* numbers in one */
    size_t slot_end;
    size_t turn;        /* its place in the record, or 0 */
    struct life *lives; /* by module */
    size_t most_groups;
    struct slot *slots;   /* by place in the record */
    size_t *first_slot;   /* by module, and one more */
    size_t *first_active; /* by module */
};

static inline size_t units_failed(const struct units_layout *layout, const uint32_t *record,
                                  size_t module) {
    size_t failed = 0;
    for (size_t s = layout->first_slot[module]; s < layout->first_slot[module + 1]; s++) {
        failed += record[s];
    }
    return failed;
}

/* Lays out the state. The transitions are in moves.h. */
enum status markov_units_prepare(struct fleet_rules *rules, struct error *error) MUST_CHECK;

/* The module that keeps the machine from running, or `module_count`. */
size_t markov_units_stopper(const struct fleet_rules *rules, const uint32_t *record);

/* How many machines of a group that is not stopped are on standby, when so many are stopped. */
size_t markov_units_on_standby(const struct fleet_rules *rules, const uint32_t *record,
                               size_t stopped);

/* Writes the one state that stands for all orders of these records, and returns its length.
 * `label` is scratch for a number a group. */
size_t markov_units_sort(const struct units_layout *layout, const uint32_t *records, size_t groups,
                         const uint32_t *queue, size_t queue_length, uint32_t *label,
                         uint32_t *state);

#endif
