/* What can happen next on a path, and how likely each thing is. */
#ifndef SIM_FLEET_RARE_OUTLOOK_H
#define SIM_FLEET_RARE_OUTLOOK_H

#include "sim/fleet/rare/path.h"

struct outlook {
    struct failure_kind *kinds;
    size_t kind_count;
    double failure_rate;
    double repair_rate; /* of the exponential repairs under way */
    double soonest;     /* end of any other repair; may be infinite */
    uint32_t ending;    /* its job */

    /* The mean time to the next event. Times a rate, it is the chance that its event is the next.
     */
    double stay;
    double calm; /* the chance that nothing happens before `soonest` */
};

/* `kinds` is the room that `path_list_failures` needs. */
struct outlook outlook_of(struct path_rules *rules, const struct fleet_path *path,
                          struct failure_kind *kinds);

/* The time to the next event. */
double outlook_draw_stay(struct path_rules *rules, const struct outlook *next);

/* The same, given that it is a failure or an exponential repair. */
double outlook_force_stay(struct path_rules *rules, const struct outlook *next);

/* A kind of failure, by its rate. */
const struct failure_kind *outlook_draw_failure(struct path_rules *rules,
                                                const struct outlook *next);

/* Moves the path on by its next event, or by that event given that it is the end of a repair. */
void outlook_move(struct path_rules *rules, const struct outlook *next, struct fleet_path *path);
void outlook_force_repair(struct path_rules *rules, const struct outlook *next,
                          struct fleet_path *path);

#endif
