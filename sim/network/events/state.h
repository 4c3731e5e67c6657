/* The state of the network simulator: every customer by itself.
 * net.c builds and starts it, net_events.c moves it, net_sums.c reads it. */
#ifndef SIM_NETWORK_EVENTS_STATE_H
#define SIM_NETWORK_EVENTS_STATE_H

#include "sim/calendar.h"
#include "sim/network/network.h"
#include "sim/random/sampler.h"

#define NET_NONE UINT32_MAX

enum {
    NET_ROUTE_BATCH = 64
};

struct customer {
    double arrived; /* at its stage */
    double drawn;   /* when its service time was */
    double work;    /* left of a pre-empted service, or 0 */
    uint32_t stage;
    uint32_t next;           /* in its line, or the next to have begun service */
    uint32_t previous;       /* in service: the one of its line that began before it */
    uint32_t place_in_tasks; /* in service at a shared desk */
};

/* A service under way, which ends when its desk's `served` reaches `end`. */
struct task {
    double end;
    uint32_t customer;
};

/* Customers that are served in the order of their arrival. */
struct line {
    uint32_t first, last; /* waiting */
    uint32_t latest;      /* in service, at a shared desk */
};

enum desk_kind {
    DESK_SINGLE, /* one server of constant speed that is never interrupted */
    DESK_POOLED, /* exponential delays, which race as one clock */
    DESK_SHARED, /* anything else: all services under way advance at one rate */
};

/* What has a slot on the calendar: a finite station, or one stage of an infinite one. */
struct desk {
    enum desk_kind kind;
    uint32_t slot;
    uint32_t present;
    uint32_t servers;
    uint32_t seats;   /* services that can be under way at once */
    uint32_t serving; /* single: the customer. Shared: the number of tasks. */
    uint32_t line_count;
    struct line *lines; /* the first to be served first */
    double since;       /* when `present` last changed */
    double busy;        /* servers at work, integrated over time */

    const struct station *station;
    double rate;        /* of each service */
    double served;      /* the integral of `rate` up to `since` */
    double delivered;   /* that of `rate` x tasks */
    struct task *tasks; /* a binary heap */
};

/* A stage. */
struct stop {
    struct desk *desk; /* NULL if it takes no time */
    struct line *line;
    uint32_t number;
    uint32_t last_cell;
    double since;      /* when `number` last changed */
    double *histogram; /* time by number, or NULL */
    double sums[STAGE_SUMS];

    const struct stage *stage;
    double *moves; /* by route */
    double *below; /* by route: the probability of those before it */
    uint32_t routes_left;
    uint16_t routes[NET_ROUTE_BATCH];
    struct sampler times;
};

struct net_event {
    uint32_t customer;
    uint32_t from;
};

struct net {
    const struct network *network;
    const struct metric_set *metrics;
    const struct isa *isa;
    uint32_t customer_count;
    uint32_t desk_count;
    double horizon; /* the clock is set back to 0 when it passes this */
    bool plain;     /* there is no shared desk and no histogram */

    double now;
    double time;     /* that passed before the clock was last set back */
    uint64_t events; /* since the sums began */
    uint64_t digest; /* of the numbers, while cycles are counted */
    struct customer *customers;
    struct stop *stops;
    struct desk *desks;
    struct calendar calendar; /* by desk */
    struct stream stream;
};

/* Refuses a network that needs more memory than should be asked for. */
enum status net_check_size(const struct network *network, size_t *bytes,
                           struct error *error) MUST_CHECK;

/* NULL when memory runs out. */
struct net *net_open(const struct network *network, const struct metric_set *metrics,
                     const struct isa *isa, struct arena *arena) MUST_CHECK;

/* Time 0: the customers arrive, stage by stage. If `scattered`, most replications send those of
 * each chain all to one stage instead, which differs from one replication to the next. */
void net_start(struct net *net, struct stream_key key, bool scattered);

/* Brings a customer to a stage, and on through any that take no time. */
void net_send(struct net *net, uint32_t customer, uint32_t stage);

/* Services that end at the same instant do so in the order of their stations in the file. */
void net_run(struct net *net, uint64_t events);
struct net_event net_step(struct net *net);

/* Brings every sum up to now, and sets the clock back to 0. Visits every customer. */
void net_settle(struct net *net);

/* These enclose a measured stretch. `sums` is laid out as sim/network/network.h says. */
void net_begin_sums(struct net *net);
void net_end_sums(struct net *net, double *sums);

extern const struct cycle_type net_cycles;

#endif
