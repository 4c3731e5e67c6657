/* The state of the network simulator: every customer by itself.
 * state.c builds and starts it, events.c advances it, and sums.c reads it. */
#ifndef SIM_NETWORK_EVENTS_STATE_H
#define SIM_NETWORK_EVENTS_STATE_H

#include "sim/calendar.h"
#include "sim/network/facts.h"
#include "sim/network/sums.h"
#include "sim/random/sampler.h"

#define NETWORK_NONE UINT32_MAX

enum {
    NETWORK_ROUTE_BATCH = 64
};

struct customer {
    double arrived; /* at its stage */
    double drawn;   /* when its service time was drawn */
    double work;    /* left of a pre-empted service, or 0 */
    uint32_t stage;
    uint32_t next;           /* in its line, or the next to have begun service */
    uint32_t previous;       /* in service: the one of its line that began before it */
    uint32_t place_in_tasks; /* in service at a shared station */
};

/* A service under way, which ends when its station's `served` reaches `end`. */
struct task {
    double end;
    uint32_t customer;
};

/* Customers that are served in the order of their arrival. */
struct line {
    uint32_t first, last; /* waiting */
    uint32_t latest;      /* in service, at a shared station */
};

enum service_mode {
    SERVICE_SINGLE, /* one server of constant speed that is never interrupted */
    SERVICE_POOLED, /* exponential delays, which race as one clock */
    SERVICE_SHARED, /* anything else: all services under way advance at one rate */
};

/* A station, with one slot on the calendar. Nobody waits at an infinite station, so each of its
 * stages is kept as a station of its own. */
struct station_state {
    enum service_mode kind;
    uint32_t slot;
    uint32_t present;
    uint32_t servers;
    uint32_t most_in_service;
    uint32_t serving; /* single: the customer. Shared: the number of tasks. */
    uint32_t line_count;
    struct line *lines; /* the first to be served first */
    double since;       /* when `present` last changed */
    double busy;        /* servers at work, integrated over time */

    const struct station *spec;
    double rate;        /* of each service */
    double served;      /* the integral of `rate` up to `since` */
    double delivered;   /* that of `rate` x tasks */
    struct task *tasks; /* a binary heap */
};

struct stage_state {
    struct station_state *station; /* NULL if it takes no time */
    struct line *line;
    uint32_t number;
    uint32_t last_cell;
    double since;      /* when `number` last changed */
    double *histogram; /* time by number, or NULL */
    double sums[STAGE_SUMS];

    const struct stage *spec;
    double *moves; /* by route */
    double *below; /* by route: the probability of those before it */
    uint32_t routes_left;
    uint16_t routes[NETWORK_ROUTE_BATCH];
    struct sampler times;
};

struct network_sim {
    const struct network *network;
    const struct metric_set *metrics;
    const struct isa *isa;
    uint32_t customer_count;
    uint32_t station_count;
    double clock_limit; /* the clock is set back to 0 when it passes this */
    bool plain;         /* there is no shared station and no histogram */

    double now;
    double time;     /* that passed before the clock was last set back */
    uint64_t events; /* since the sums began */
    uint64_t digest; /* of the numbers, while cycles are counted */
    struct customer *customers;
    struct stage_state *stages;
    struct station_state *stations;
    struct calendar calendar; /* by station */
    struct stream stream;
};

/* Refuses a network that needs more memory than should be asked for. */
enum status network_sim_check_size(const struct network *network, size_t *bytes,
                                   struct error *error) MUST_CHECK;

/* NULL when memory runs out. */
struct network_sim *network_sim_open(const struct network *network,
                                     const struct metric_set *metrics, const struct isa *isa,
                                     struct arena *arena) MUST_CHECK;

/* Time 0: the customers arrive, stage by stage. If `scattered`, most replications send those of
 * each chain all to one stage instead, which differs from one replication to the next. */
void network_sim_start(struct network_sim *sim, struct stream_key key, bool scattered);

#endif
