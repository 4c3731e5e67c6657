/* The traffic equations of the open chains. */
#ifndef MVA_OPEN_FLOWS_H
#define MVA_OPEN_FLOWS_H

#include "model/model.h"

/* Both shares are kept, so that neither is found by subtraction. */
struct split {
    double kept, lost;
};

struct flows {
    const struct network *network;

    /* Node 0 is the outside. Nodes from 1 up to `timed` are the open stages that take time, and the
     * rest up to `size` those that take none. */
    size_t timed, size;
    size_t *stage; /* by node */
    size_t *node;  /* by stage */
    double *routing, *scratch, *by_node;

    struct split *admission; /* by station, of those who come from outside, or can be dropped */
    struct split *patience;  /* by station, of those who got in */

    /* By stage, and 0 in a closed chain. */
    double *offered; /* those, before losses */
    double *entering, *finished;
};

/* Solves them with no losses. */
enum status flows_build(const struct network *network, struct flows *flows, struct arena *arena,
                        struct error *error) MUST_CHECK;

/* Solves them again after `admission` or `patience` has changed. */
void flows_solve(struct flows *flows);

/* Between nodes below `timed`, through any stages that take no time: the chance of the move, or
 * from the outside its rate. */
static inline double flows_route(const struct flows *flows, size_t from, size_t to) {
    return flows->routing[from * flows->size + to];
}

/* Of a node other than 0. */
static inline size_t flows_station(const struct flows *flows, size_t node) {
    return flows->network->stages[flows->stage[node]].station;
}

/* The rate of such moves. */
static inline double flows_between(const struct flows *flows, size_t from, size_t to) {
    return flows_route(flows, from, to) * (from > 0 ? flows->finished[flows->stage[from]] : 1);
}

#endif
