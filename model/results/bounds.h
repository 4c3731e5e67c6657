/* The bottleneck analysis of a network. Visits, demands and throughputs count per visit to a
 * chain's reference stage, or in an open chain per arrival. */
#ifndef MODEL_RESULTS_BOUNDS_H
#define MODEL_RESULTS_BOUNDS_H

#include <stdbool.h>

#include "base/arena.h"

struct stage_demand {
    const char *stage;
    const char *station;
    double visits;
    double time; /* of one visit, alone at the station */
    double demand;
    double load;        /* in an open chain: of its station, by all open chains, per server */
    bool delay;         /* the station has infinitely many servers */
    bool at_bottleneck; /* it takes time at a station that is the bottleneck, or ties with it */
};

struct bounds_range {
    double low, high;
};

/* Bounds on a chain's throughput with this many customers, the other chains as they are. */
struct bounds_row {
    size_t population;
    struct bounds_range asymptotic;
    struct bounds_range balanced;
};

struct chain_bounds {
    const char *name;
    size_t population;
    size_t stage_count;
    struct stage_demand *stages;
    double delay;  /* the demand at stations with infinitely many servers */
    double demand; /* at all others */

    /* Without a finite station, `bottleneck` is NULL and its demand 0. */
    const char *bottleneck;
    double bottleneck_demand; /* per server, at its top speed */
    double saturation;        /* (demand + delay) / bottleneck_demand */

    /* An open chain has no saturation and no rows. Its bottleneck is the station that more of its
     * arrivals would first bring to a load of 1, which they do at `max_arrival_rate`. That is NaN
     * where customers can be lost. */
    bool open;
    double arrival_rate, bottleneck_load, max_arrival_rate;
    const char *caveat; /* a string literal, or NULL */

    const char *unbalanced; /* why the rows have no balanced bounds, or NULL */
    size_t row_count;
    struct bounds_row *rows;
};

/* It borrows nothing from the model. */
struct bounds {
    size_t chain_count;
    struct chain_bounds *chains;
    struct arena arena;
};

#endif
