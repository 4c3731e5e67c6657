/* Replications side by side in vector lanes, for fleets whose times are all exponential.
 *
 * Such a fleet is known by how many of its machines are in each condition: so many units of each
 * module failed, and so many of those under repair. Every event moves one machine from one
 * condition to another, and every lane can take its own move with the same instructions. */
#ifndef SIM_FLEET_LANES_LANES_H
#define SIM_FLEET_LANES_LANES_H

#include "sim/engine.h"

enum {
    LANES = 16,
    LANES_MOST_MOVES = 64, /* beyond this the general engine is about as fast */
    LANES_MOST_MODULES = LANES_MOST_MOVES / 3,
    LANES_BLOCK = 32, /* events between two updates of the histogram */
};

struct condition {
    uint8_t failed[LANES_MOST_MODULES];
    uint8_t in_repair[LANES_MOST_MODULES];
    bool standby;
};

enum move_kind {
    MOVE_FAILURE,
    MOVE_REPAIR,
    MOVE_START, /* of a repair; it takes no time */
};

struct move {
    double weight; /* for each machine in `from`: a rate, or the units that wait */
    size_t from, to;
    size_t module;
    enum move_kind kind;
    size_t level; /* of a start: only the lowest level with a waiting unit is served */
};

/* Condition 0 is a whole machine at work; with a pool, 1 is a whole one that stands by. */
struct lanes_plan {
    double machines, pool, crew;
    size_t simple_modules; /* their number if there are no spares, pool or ranks; otherwise 0 */
    size_t cells;          /* of the histogram */
    size_t condition_count;
    struct condition conditions[LANES_MOST_MOVES];
    size_t running_count;
    size_t running[LANES_MOST_MOVES]; /* the conditions in which a machine runs */
    size_t failures_end, repairs_end, move_count;
    struct move moves[LANES_MOST_MOVES]; /* by kind, then level */
};

/* Rows hold one number for each lane. The sums are those of the current stretch. */
struct lanes_sums {
    double time[LANES];
    double down[LANES];
    double busy[LANES];
    double queue_time[LANES];
    double delayed[LANES];
    double areas[LANES_MOST_MOVES][LANES]; /* by condition */
    double moves[LANES_MOST_MOVES][LANES];
};

struct lanes {
    _Alignas(64) struct generators generators[LANES / ISA_LANES];
    double counts[LANES_MOST_MOVES][LANES]; /* machines, by condition */
    double busy[LANES];
    double waiting[LANES];
    struct lanes_sums sums;
    double *histogram; /* by number down, then lane */
    const struct lanes_plan *plan;
    const struct engine *engine;
};

/* False if the fleet cannot be put this way, or only with too many moves. */
bool lanes_plan(const struct fleet *fleet, struct lanes_plan *plan);

#endif
