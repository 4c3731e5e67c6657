/* What the methods for open and mixed networks share. Each station is solved on its own, from the
 * flows that reach it. */
#ifndef MVA_OPEN_OPEN_H
#define MVA_OPEN_OPEN_H

#include "mva/network/arrival.h"
#include "mva/open/flows.h"

enum theorem {
    THEOREM_NONE,
    THEOREM_DELAY,
    THEOREM_PRODUCT_FORM,
    THEOREM_BIRTH_DEATH,
    THEOREM_COBHAM, /* with one rank, that of Pollaczek and Khinchine */
    THEOREM_RENEWAL,
};

/* Means are over the customers who got in. */
struct open_stage {
    double time;      /* the mean of one visit when alone at the station */
    double blocked;   /* the part of it after the end of its work */
    double variation; /* its squared coefficient of variation */
    double load;      /* `time` times the rate that would get in if its station refused nobody */
    bool poisson;     /* all that lies upstream has product form and Poisson arrivals */

    double service; /* the time for which it holds a server */
    double waiting; /* under `ps`, the time that sharing adds */
    struct value p_wait;
    struct wait_steps steps; /* in units of `time`; `count` is 0 when they are not known */
};

/* The distribution that arrivals find at G/M/c. */
struct renewal_states {
    double root;     /* from c customers on, each chance is this times the one before */
    double *moments; /* its binomial moments over 0 .. c - 1 customers */
};

struct open_station {
    struct centre centre;       /* of its open stages */
    const struct stage *source; /* the only stream that feeds it, if that comes from outside */
    bool shared;                /* with a closed chain */
    bool exponential;           /* all its times, with one mean */
    bool ranked;                /* it serves several stages by priority */
    bool impatient;             /* somebody can give up */
    bool feedback;              /* a customer can go from it straight back to it */
    bool fed;                   /* by another station */
    bool blocks;                /* those stations, when it is full */
    enum theorem theorem;

    double load, time;        /* the sum of its stages' loads, and their mean time */
    double arrival_variation; /* 1 for Poisson arrivals */
    struct split admission, patience;
    double blocking_time; /* the mean, for a customer from another station */
    bool overloaded;      /* it blocks, and cannot do the work that those customers bring */

    /* Under THEOREM_BIRTH_DEATH the chances of 0, 1, ... customers, and otherwise those of 0, 1,
     * ... customers of closed chains. */
    size_t state_count;
    const double *states;
    struct renewal_states renewal;
};

struct open_network {
    const struct network *network;
    struct flows flows;
    struct open_stage *stages; /* also for closed stages at a shared station */
    struct open_station *stations;

    /* The closed chains as a network of their own. */
    struct network closed;
    size_t *place; /* by stage: its index there */
    struct network_solution solution;
    struct arena *arena;
};

static inline bool open_loses(const struct open_station *station) {
    return station->centre.station->capacity > 0 || station->impatient;
}

static inline double open_top_speed(const struct open_station *station) {
    return centre_speed(&station->centre, station->centre.levels);
}

/* Services finished per unit of time, at a stage of either kind of chain. */
static inline double open_throughput(const struct open_network *open, size_t s) {
    const size_t chain = open->network->stages[s].chain;
    return open->network->chains[chain].open ? open->flows.finished[s]
                                             : open->solution.answer.throughput[chain] *
                                                   open->solution.demands.visits[open->place[s]];
}

/* describe.c: the flows without losses, the traits of each station, and the closed part. */
enum status open_describe(const struct network *network, struct open_network *open,
                          struct arena *arena, struct error *error) MUST_CHECK;

/* Sets the loads from the flows. */
void open_find_loads(struct open_network *open);

/* theorems.c: gives each station its theorem, and the result its kind, method and reason. Refuses
 * what cannot even be approximated. */
enum status open_choose_theorems(struct open_network *open, struct result *result,
                                 struct error *error) MUST_CHECK;

/* variation.c */
void open_find_variations(struct open_network *open);

/* The squared coefficient of variation of the service times of all its open stages together. */
double open_service_variation(const struct open_network *open, const struct open_station *station);

/* These fill in a station and its stages. The last gives STATUS_NUMERIC when its quadrature does
 * not settle. */
enum status open_solve_lossless(struct open_network *open, struct open_station *station,
                                struct error *error) MUST_CHECK;
enum status open_solve_birth_death(struct open_network *open, struct open_station *station,
                                   struct arena *arena, struct error *error) MUST_CHECK;
enum status open_solve_renewal(struct open_network *open, struct open_station *station,
                               struct error *error) MUST_CHECK;

/* blocking.c. The second moves each stage's time a `step` of the way to what the blockers ahead of
 * it say, and returns the largest relative distance. */
enum status open_solve_blocker(struct open_network *open, struct open_station *station,
                               struct error *error) MUST_CHECK;
double open_lengthen_services(struct open_network *open, double step);

/* p_number.K at a station with one stage, for G/M/c and for M/G/1. */
struct value open_renewal_p_number(const struct open_network *open,
                                   const struct open_station *station, size_t number);
struct value open_embedded_p_number(const struct distribution *service, double load, size_t number);

/* mixed.c: solves the closed chains beside the open load, and fills in `states` and the closed
 * stages of each shared station. */
enum status open_solve_closed(struct open_network *open, const struct metric_set *metrics,
                              struct result *result, struct error *error) MUST_CHECK;

struct value open_value(const struct open_network *open, const struct metric *metric, bool exact);

enum status mva_solve_open(const struct network *network, const struct metric_set *metrics,
                           struct result *result, struct arena *arena,
                           struct error *error) MUST_CHECK;

#endif
