/* The queues that build up while long services hold too many servers at once. Most runs miss the
 * largest of them, and then both the estimate and the spread of the replications come out low. */
#ifndef SIM_ANALYSIS_EPISODES_H
#define SIM_ANALYSIS_EPISODES_H

#include "model/distribution.h"
#include "sim/engine.h"

struct service_flow {
    const struct distribution *time;
    double flow; /* services per unit of time */
};

struct episode_station {
    const struct service_flow *flows;
    size_t flow_count;
    double servers, speed;
    double room;    /* the longest queue; may be infinite */
    double reserve; /* only the queue above this length counts */
    double wait;    /* only longer waits count */
    bool passes;    /* the queue cannot stay at `reserve`, and only its time just there counts */
};

enum episode_effect {
    EPISODE_AREA,     /* the queue's length, integrated over time */
    EPISODE_OVERFLOW, /* customers for whom it has no room */
    EPISODE_SQUARES,  /* the sum of the squared waits */
    EPISODE_TIME,     /* for which all servers are busy and the queue is at least `reserve` */
    EPISODE_DELAYS,   /* customers who wait */
};

struct episodes episodes_at(const struct episode_station *station, enum episode_effect effect);

/* The long times themselves, less `wait`, of which one machine or server has this share. */
struct episodes episodes_of_services(const struct episode_station *station, double share);

/* Adds episodes whose effects are `size` times as large, and that come `often` times as often. */
void episodes_add(struct episodes *sum, struct episodes episodes, double size, double often);

#endif
