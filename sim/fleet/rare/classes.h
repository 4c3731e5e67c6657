/* The states of a fleet fall into classes. A class's level is how many times too often it is
 * sampled, so that a path in it has the weight 1 / level. Any levels give unbiased sums. */
#ifndef SIM_FLEET_RARE_CLASSES_H
#define SIM_FLEET_RARE_CLASSES_H

#include "sim/fleet/rare/path.h"

struct class_move {
    struct state_class *from, *to;
    struct class_move *next_out, *next_in;
    double count; /* expected, over the pilot's visits to `from` */
};

struct state_class {
    uint64_t key;
    double level; /* at least 1, or 0 while it is unknown */
    double reach; /* about the most that one visit can add to the target */
    double span;  /* and the longest that it lasts */

    /* What the pilot saw: its visits, what they added to each sum, and the moves from them. */
    double visits, leaving;
    struct class_move *out, *in;
    double *sums; /* only while the pilot lasts */

    /* What follows from that. */
    double frequency;  /* its share of the real events */
    double importance; /* how much more of the target than usual follows a visit */
};

struct classes {
    bool timed;       /* the target is a time, and not a number of stops */
    double time_unit; /* of the classes of repair times */
    size_t count, move_count;
    struct state_class *items;
    struct class_move *moves;
    uint32_t *slots; /* a hash table of positions from 1 */
    bool full;       /* something was left out */

    uint32_t first_repairer; /* the lowest whose own utilization is asked for, or JOB_WAITS */
    size_t sum_count;        /* of a class */
    struct arena *scratch;   /* for the classes' sums */
    bool out_of_memory;
};

/* False when memory runs out. */
bool classes_open(struct classes *classes, const struct fleet *fleet,
                  const struct metric_set *metrics, bool timed, struct arena *arena,
                  struct arena *scratch) MUST_CHECK;

/* 0 if the pilot did not come across the path's class. */
double classes_level(const struct classes *classes, const struct fleet *fleet,
                     const struct fleet_path *path);

/* The path's class, which is added if it is new. NULL if there is no room. */
struct state_class *classes_enter(struct classes *classes, const struct fleet *fleet,
                                  const struct fleet_path *path);

/* Either class may be NULL. */
void classes_count_move(struct classes *classes, struct state_class *from, struct state_class *to,
                        double count);

#endif
