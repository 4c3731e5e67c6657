/* The work that open customers bring to stations if none is lost or gives up, and how fast the
 * stations do it. */
#ifndef MARKOV_UNBOUNDED_WORKLOAD_H
#define MARKOV_UNBOUNDED_WORKLOAD_H

#include "markov/network/rules.h"

/* A customer in a phase of its service, or one that has yet to begin. */
#define FRESH SIZE_MAX

struct station_terms {
    double load;
    double ceiling;  /* of its drain, if the network is lossless */
    double lag;      /* the most that the arrivals' phases add to its work ahead */
    double closed;   /* customers that may be there */
    double begun;    /* the most customers that are not fresh */
    double patience; /* the least drain by each fresh customer */
};

struct workload {
    const struct network_rules *rules;
    const struct network *network;
    struct station_terms *stations;
    size_t count, *unbounded; /* the stations without a capacity that open customers reach */
    double *ahead;            /* by stage and station: the work that a fresh customer will bring */
    double *rates;            /* by stage: of its visits */
    double **left;            /* by stage of the routing, and phase: the mean time left */
    double pace;              /* the highest rate of one customer's moves */
    double fastest;  /* the rates out of a state sum to at most this times 1 + the open customers */
    bool lossless;   /* nobody is lost or gives up, and every drain has a ceiling */
    bool conserving; /* nobody is blocked, and no pre-emption adds work */
};

static inline bool is_open(const struct workload *w, size_t s) {
    return w->network->chains[w->network->stages[s].chain].open && w->rules->stages[s].phases > 0;
}

static inline const struct distribution *time_of(const struct workload *w, size_t s) {
    return &w->rules->hops.network->stages[s].time;
}

static inline double fresh_work(const struct workload *w, size_t s, size_t l) {
    return s == w->rules->hops.exit ? 0 : w->ahead[s + l * w->network->stage_count];
}

static inline double work(const struct workload *w, size_t s, size_t phase, size_t l) {
    const bool begun = phase != FRESH && w->network->stages[s].station == l;
    return fresh_work(w, s, l) + (begun ? w->left[s][phase] - distribution_mean(time_of(w, s)) : 0);
}

enum status markov_workload_find(struct workload *w, const struct network_rules *rules,
                                 struct arena *arena, struct error *error) MUST_CHECK;

/* The highest or lowest speed, as `pick` is fmax or fmin, with at least n customers present. */
double markov_workload_speed(const struct station *station, size_t n,
                             double (*pick)(double, double));

/* The least speed at which a station works for so many open customers, where giving up counts as
 * doing half the work. It never falls as their number grows. */
double markov_workload_drain(const struct workload *w, size_t k, size_t count);

/* The least or most work that a customer of this stage has left at its station. */
double markov_workload_own(const struct workload *w, size_t s, bool begun,
                           double (*pick)(double, double));

#endif
