/* A network as a process. A state is the number of customers at each stage, the number who have
 * yet to arrive at time 0, and whatever more each station has to remember. */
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
    size_t *stages; /* those that take time, best rank first */
    size_t queue;   /* its place in a state */
    bool plain;     /* nothing to remember but the numbers */
};

struct stage_plan {
    size_t phases;
    size_t detail; /* the place of its counts or list in a state, or 0 */
    double rate;   /* of its first phase */
};

/* The features are the number at each stage, the rate at which each finishes services, the busy
 * servers of each station, and one for each metric, which only p_number.K and regions use. An event
 * is the number of a hop, or the number of hops for a change of phase. */
struct network_rules {
    const struct network *network;
    const struct metric_set *metrics; /* or NULL */
    struct station_plan *stations;
    struct stage_plan *stages;
    struct hops hops;
    size_t population;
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

/* Decides what the state records of each station. */
enum status markov_network_plan(struct network_rules *rules, const struct network *network,
                                struct error *error) MUST_CHECK;

/* Lays out the state. The rules then point to themselves and must stay where they are. The caller
 * sets the callbacks of the process. */
enum status markov_network_rules(struct network_rules *rules, const struct metric_set *metrics,
                                 struct error *error) MUST_CHECK;

#endif
