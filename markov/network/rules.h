/* A network as a process. A state is the number of customers at each stage who are not blocked, the
 * number who have yet to arrive at time 0, whatever more each station has to remember, and the
 * phases of the times between arrivals. A place of 0 means that the state has no such number. */
#ifndef MARKOV_NETWORK_RULES_H
#define MARKOV_NETWORK_RULES_H

#include "markov/network/routes.h"
#include "markov/preemption.h"
#include "markov/states/space.h"

enum service {
    /* All present are served, at a lower speed if they outnumber the servers. One exponential stage
     * behaves so under any discipline. A stage with phases counts the customers in each. */
    SERVICE_SHARED,
    /* Each stage counts its customers in service by phase. The best rank goes next. */
    SERVICE_RANKED,
    /* The same, with a queue of stage numbers + 1. */
    SERVICE_ORDERED,
    /* The ranks say how many of each stage are served. A stage with phases lists the phase + 1 of
     * each customer who has begun, in order of arrival. */
    SERVICE_PREEMPTIVE,
};

struct station_plan {
    enum service service;
    size_t customers; /* the most that can be there */
    size_t servers;   /* no more than that */
    size_t stage_count;
    size_t *stages;    /* those that take time, best rank first */
    size_t queue;      /* its place in a state */
    bool plain;        /* nothing to remember but the numbers */
    bool open;         /* a stage of an open chain takes time there */
    bool unbounded;    /* and it has no capacity */
    bool queues;       /* a customer without a server waits, and does not share */
    bool blockable;    /* its customers can be blocked */
    size_t first, end; /* the places of what it remembers of its service */
    size_t held;       /* the place of the number of servers that blocked customers hold */
    size_t blocked;    /* that of the hops + 1 that are blocked on it, the longest first */
    size_t blocked_room;
};

struct stage_plan {
    size_t phases;
    size_t detail;   /* the place of its counts or list in a state, or 0 */
    double rate;     /* of its first phase */
    double patience; /* the rate at which one who waits gives up, or 0 */
    size_t begun;    /* under pre-emption, the place of the number whose patience has ended */
};

struct source_plan {
    const struct distribution *time;
    size_t stage; /* where its customers arrive */
    size_t phase; /* its place */
};

/* How a chain without end is made finite. */
enum extent {
    EXTENT_FINITE,
    EXTENT_LEVELS,    /* one stage is unbounded, and its levels repeat. None passes `bound`. */
    EXTENT_TRUNCATED, /* arrivals are cut off while the open chains hold `bound` customers */
};

/* A chain that follows one customer until its service starts. Its position among the customers of
 * its stage, from 1, is the last number of the state. */
struct tag {
    size_t stage, place;
    bool isolated; /* nothing that happens at other stations or comes later can delay it */
};

/* The features are the number at each stage, the rate at which each finishes services, the busy
 * servers of each station, and one for each metric, which only some use. */
struct network_rules {
    const struct network *network;
    const struct metric_set *metrics; /* or NULL */
    struct station_plan *stations;
    struct stage_plan *stages;
    struct hops hops;
    size_t population;
    size_t source_count;
    struct source_plan *sources;
    enum extent extent;
    size_t bound, level_stage;
    struct tag tag;
    bool general;     /* some time is not phase-type */
    bool blocking;    /* some station is blockable */
    bool remembers;   /* some stage has `begun` */
    size_t *counting; /* the metrics with a feature of their own */
    size_t counting_count;
    struct process process;
    struct arena arena;
};

static inline size_t feature_of_rate(const struct network *network, size_t stage) {
    return network->stage_count + stage;
}

static inline size_t feature_of_busy(const struct network *network, size_t station) {
    return 2 * network->stage_count + station;
}

static inline size_t feature_of_metric(const struct network *network, size_t metric) {
    return feature_of_busy(network, network->station_count) + metric;
}

/* An event is the number of a hop whose customer gets in, at once or later, or one of these. */
static inline size_t event_of_phase(const struct network_rules *rules) {
    return rules->hops.count;
}

static inline size_t event_of_loss(const struct network_rules *rules, size_t hop) {
    return event_of_phase(rules) + 1 + hop;
}

static inline size_t event_of_giving_up(const struct network_rules *rules, size_t stage) {
    return event_of_loss(rules, rules->hops.count) + stage;
}

static inline size_t event_of_cut(const struct network_rules *rules) {
    return event_of_giving_up(rules, rules->network->stage_count);
}

static inline size_t event_count(const struct network_rules *rules) {
    return event_of_cut(rules) + 1;
}

/* Decides what the state records of each station. A chain without end gets the least bound that
 * shows all that the metrics ask about, or `bound` if that is larger. `metrics` may be NULL. */
enum status markov_network_plan(struct network_rules *rules, const struct network *network,
                                const struct metric_set *metrics, size_t bound,
                                struct error *error) MUST_CHECK;

/* Whether a customer on this hop waits for a place when there is none. */
bool markov_network_hop_blocks(const struct network_rules *rules, size_t hop);

/* Lays out the state. The rules then point to themselves and must stay where they are. The caller
 * sets the callbacks of the process. */
enum status markov_network_rules(struct network_rules *rules, struct error *error) MUST_CHECK;

#endif
