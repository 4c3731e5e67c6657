/* Which machines are stopped, which failed units are urgent, and whom the crew takes. */
#ifndef VALIDATE_AUDIT_REPLAY_CREW_H
#define VALIDATE_AUDIT_REPLAY_CREW_H

#include "validate/audit/replay/state.h"

/* The units of one module of one machine. */
struct group {
    size_t failed, waiting, serving;
    size_t instant; /* the last that touched it, to which the rest refers */
    size_t failed_before, failures, ends, pauses;
};

struct crew {
    size_t machine_count, named; /* with the pool, and those that have shown in this run */
    struct group *groups;        /* by machine and module */
    size_t *machines;            /* by name: the machine's number plus 1, or 0 */
    size_t touched_count, *touched;
    size_t (*waiting)[2], serving_calm; /* by module and urgency, and those that are not urgent */
};

enum crew_choice {
    CHOICE_NEXT,
    CHOICE_VICTIM,
    CREW_CHOICES,
};

/* Ties that do not fall evenly tend to favour one end of some order. */
enum tie_order {
    TIE_EARLIEST,
    TIE_LATEST,
    TIE_MACHINE,
    TIE_MODULE,
    TIE_ORDERS,
};

/* False when memory runs out. */
bool crew_open(struct replay *replay) MUST_CHECK;

void crew_begin(struct replay *replay);

/* Brings the groups up to date with the instant, and checks it. */
void crew_check(struct replay *replay);

/* NONE for a machine more than the fleet has. */
static inline size_t crew_machine(const struct crew *crew, const struct row *row) {
    return crew->machines[row->who] - 1;
}

#endif
