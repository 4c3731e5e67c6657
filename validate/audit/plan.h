/* A model as its log shows it. A fleet's crew is one station, and its modules are the stages.
 * Stages that take no time are folded into the routes. */
#ifndef VALIDATE_AUDIT_PLAN_H
#define VALIDATE_AUDIT_PLAN_H

#include "model/model.h"

#define NONE SIZE_MAX

struct plan_station {
    const char *name;
    size_t servers;  /* SIZE_MAX for infinite */
    size_t capacity; /* 0 for none */
    bool shared;     /* processor sharing */
    bool immediate;  /* nobody waits */
    bool in_order;   /* first come, first served within a queue */
    bool drops, blocks, gets_blocked;
    enum preempt preempt;
    size_t speed_count;
    const double *speeds;
    size_t first_queue, queue_count; /* one for each priority, highest first */
};

/* Where a customer goes next. The last way is out of the network, and `to` is then NONE. */
struct plan_ways {
    size_t count;
    struct route *ways;
};

struct plan_stage {
    const char *name;
    size_t station, queue;
    const struct distribution *time, *patience; /* `patience` may be NULL */
    bool timed, open;
    struct plan_ways next;
    size_t source; /* of those who come here from outside, or NONE */
};

/* Streams of arrivals that reach a common stage cannot be told apart, and are one source. */
struct plan_source {
    size_t stage;
    bool known; /* false if the times between the arrivals that are logged have no distribution */
    struct distribution gap;
    struct plan_ways entry;
};

struct plan {
    const struct model *model;
    const struct fleet *fleet;     /* NULL for a network */
    const struct network *network; /* NULL for a fleet */
    size_t station_count, stage_count, queue_count, source_count;
    struct plan_station *stations;
    struct plan_stage *stages;
    struct plan_source *sources;
    bool moves, open_moves; /* a customer, or one of an open chain, can make several visits */
    struct arena arena;
};

enum status plan_make(const struct model *model, struct plan *plan, struct error *error) MUST_CHECK;

/* The position of the way to a stage, or NONE. */
size_t plan_way(const struct plan_ways *ways, size_t to);

static inline double plan_exit(const struct plan_ways *ways) {
    return ways->ways[ways->count - 1].probability;
}

/* Whether the speed of a service depends on who else is there. */
static inline bool plan_varies(const struct plan_station *station) {
    return station->shared || station->speed_count > 0;
}

#endif
