/* Goes through one run an instant at a time, and keeps who is where.
 *
 * Rounding keeps times in order but makes ties. So the state between two instants of the log is one
 * that the run was really in, while the order of the steps within an instant is not known. */
#ifndef VALIDATE_AUDIT_REPLAY_TIMELINE_H
#define VALIDATE_AUDIT_REPLAY_TIMELINE_H

#include "validate/audit/chance/draws.h"
#include "validate/audit/log/log.h"

enum step_kind {
    STEP_ARRIVE,
    STEP_LOST,
    STEP_START,
    STEP_PAUSE,
    STEP_END,
    STEP_GIVE_UP,
    STEP_LEAVE, /* follows an end, giving up, or a pause after which the log has no more of it */
    STEP_KINDS,
};

struct visit {
    const struct row *row; /* its present piece */
    enum step_kind last, next;
    double since; /* its last step */
    struct visit *before, *after;

    /* For the users of the timeline. */
    struct draw service; /* as far as it has got */
    bool drawing, fair;
    double clock, clock_error; /* its station's, when the piece began */
    uint8_t partner, quarter;  /* of the draw that led to it, and of its own service */
    uint8_t patience_before;
    bool blamed_idle, blamed_preemption, blamed_blocking;
};

struct visit_list {
    struct visit *first, *last;
};

struct step {
    enum step_kind kind;
    struct visit *visit;
    const struct row *row;
    double time;
};

struct occupancy {
    size_t waiting, serving, blocked;
};

struct place {
    struct occupancy now, before;
    size_t steps[STEP_KINDS]; /* in the last instant that touched it, which `before` precedes */
    size_t instant;
    struct visit_list blocked_on; /* at other stations, longest first */
};

struct queue {
    struct visit_list waiting, serving; /* the first in order of arrival */
};

struct timeline {
    const struct log *log;
    const struct row *row, *end;
    struct place *places;
    struct queue *queues;

    size_t instant;   /* counted from 1 */
    double now, unit; /* its true times are within an interval of this width at `now` */
    size_t step_count, touched_count;
    struct step *steps; /* those of one visit are in order */
    size_t *touched;    /* stations */

    size_t step_room, due_count, due_room;
    struct due *due;
    struct visit *spare;
    bool out_of_memory;
    struct arena arena;
};

/* Starts on the rows of a run. The timeline is zeroed apart from `log`, or has been used before. */
void timeline_begin(struct timeline *timeline, const struct row *first, const struct row *end);

/* The time of the next instant, or infinity. */
double timeline_peek(const struct timeline *timeline);

void timeline_advance(struct timeline *timeline);
void timeline_free(struct timeline *timeline);

static inline size_t occupancy_held(struct occupancy occupancy) {
    return occupancy.serving + occupancy.blocked;
}

static inline size_t occupancy_present(struct occupancy occupancy) {
    return occupancy.waiting + occupancy_held(occupancy);
}

#endif
