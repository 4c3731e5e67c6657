/* The state of the network simulator: every customer by itself.
 * state.c builds and starts it, events.c and visits.c advance it, and sums.c reads it. */
#ifndef SIM_NETWORK_EVENTS_STATE_H
#define SIM_NETWORK_EVENTS_STATE_H

#include "model/results/listing.h"
#include "sim/calendar.h"
#include "sim/network/facts.h"
#include "sim/network/sums.h"
#include "sim/random/sampler.h"

#define NETWORK_NONE UINT32_MAX

enum {
    NETWORK_ROUTE_BATCH = 64
};

struct customer {
    double arrived;    /* at its stage */
    double drawn;      /* when its service time was drawn */
    double work;       /* left of a pre-empted service, or 0 */
    uint32_t stage;    /* NETWORK_NONE while the record is not in use */
    uint32_t next;     /* in its line, or the next to have begun service */
    uint32_t previous; /* the other way; in a line, only in the full loop and behind the first */
    uint32_t place_in_tasks; /* in service at a shared station, or among its stage's deadlines */
};

enum activity {
    ACTIVITY_WAITING,
    ACTIVITY_SERVED,
    ACTIVITY_BLOCKED,
};

/* What else the full loop knows of a customer. */
struct visit {
    uint64_t identity; /* from 1, in the order of coming */
    double entered;    /* its stage */
    double since;      /* the sums hold its waiting or blocking up to then */
    struct {
        double arrival, start, end; /* the last two of its latest service */
    } stamps;           /* for the listener: they do not move when the clock is set back */
    uint32_t bound_for; /* the stage that it is blocked on */
    enum activity activity;
    uint32_t instant; /* the simulator's, when it entered */
    bool started;     /* its service, at some time during this visit */
    bool impatient;   /* it is among its stage's deadlines */
};

/* A service under way, which ends when its station's `served` reaches `end`. Or a deadline, at
 * which a customer's patience ends. */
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

    uint32_t capacity;   /* NETWORK_NONE for none */
    uint32_t held;       /* customers that are blocked here, each on a server */
    double held_area;    /* that, integrated over time */
    struct line blocked; /* customers of other stations that wait for a place here */
    bool stuck;          /* scratch for the search for a deadlock */
};

/* The services that began within a time that a metric names. */
struct wait_limit {
    double time;
    double within;
};

struct stage_state {
    struct station_state *station; /* NULL if it takes no time */
    struct line *line;
    uint32_t number;
    uint32_t last_cell;
    double since;           /* when `number` last changed */
    double *histogram;      /* time by number, or NULL */
    uint32_t waiting, held; /* only in the full loop */
    double sums[STAGE_SUMS];

    const struct stage *spec;
    uint32_t choices; /* its routes, and after them the exit if it has one */
    double *moves;    /* by choice */
    double *refused;  /* by choice: the moves that brought nobody in. Last, lost arrivals. */
    double *below;    /* by choice: the probability of those before it */
    uint32_t routes_left;
    uint16_t routes[NETWORK_ROUTE_BATCH];
    struct sampler times;

    struct timer *arrivals, *patience; /* NULL if it has none */
    size_t limit_count;
    struct wait_limit *limits;
};

/* A stage's arrivals from outside or its patience, with one slot on the calendar. */
struct timer {
    uint32_t slot;
    uint32_t stage;
    double drawn;           /* arrivals: when the time to the next was */
    uint32_t count;         /* patience: of deadlines */
    struct task *deadlines; /* a binary heap */
    struct sampler times;
};

/* A constant wherever the event loop is inlined, so that the compiler makes shorter loops for
 * networks that need less. */
enum loop {
    LOOP_PLAIN,  /* no shared station and no histogram */
    LOOP_CLOSED, /* no arrivals, no capacity, and no metric of waiting */
    LOOP_FULL,
};

/* Why a replication cannot go on. */
enum halt {
    HALT_NONE,
    HALT_DEADLOCK,
    HALT_CROWDED, /* past the limit on customers or bytes */
    HALT_NO_MEMORY,
};

struct network_sim {
    const struct network *network;
    const struct metric_set *metrics;
    const struct isa *isa;
    uint32_t customer_count; /* records that have been used */
    uint32_t station_count;
    double clock_limit; /* the clock is set back to 0 when it passes this */
    enum loop loop;

    double now;
    double time;     /* that passed before the clock was last set back */
    uint64_t events; /* since the sums began */
    uint64_t digest; /* of the numbers, while cycles are counted */
    struct customer *customers;
    struct stage_state *stages;
    struct station_state *stations;
    struct calendar calendar; /* by station, and then by timer */
    struct stream stream;

    /* The rest is for the full loop. */
    double tie;           /* events no further apart happen at one instant */
    uint32_t instant;     /* changes as a random service ends, even if the clock shows no time */
    struct visit *visits; /* by customer */
    uint32_t timer_count;
    struct timer *timers;   /* those of patience, and then those of arrivals */
    uint32_t population;    /* of the closed chains, whose records come first */
    uint32_t customer_room; /* records that there is memory for */
    uint32_t unused;        /* the first in a list of records to use again */
    uint64_t identities;    /* given out */
    uint64_t admitted;      /* after being blocked */
    double got_in, exits, dropped;
    size_t path_length, path_room;
    double **path; /* in `refused`: the moves that the customer being routed would not have made */
    enum halt halt;
    void (*hear)(void *listener, const struct trace_visit *visit); /* may be NULL */
    void *listener;
    struct arena *arena; /* gives more room */
};

/* The time since the start, or since the sums began. Setting the clock back does not change it. */
static inline double network_sim_stamp(const struct network_sim *sim) {
    return sim->time + sim->now;
}

struct network_sim_event {
    enum event_kind {
        EVENT_MOVE, /* a service ends, and the customer goes on or leaves */
        EVENT_BLOCK,
        EVENT_DROP,
        EVENT_ABANDON,
        EVENT_ARRIVAL,
        EVENT_LOSS,
        EVENT_NONE, /* the replication has halted */
    } kind;
    uint32_t customer;
    uint32_t from, to; /* stages, or NETWORK_NONE for outside */
};

/* Refuses a network that needs more memory than should be asked for. */
enum status network_sim_check_size(const struct network *network, size_t *bytes,
                                   struct error *error) MUST_CHECK;

/* Whether the network or its metrics take the full loop. */
bool network_sim_needs_full_loop(const struct network *network, const struct metric_set *metrics);

/* NULL when memory runs out. `full` asks for the full loop even where a shorter one would do. Open
 * chains take more from the arena as they grow. */
struct network_sim *network_sim_open(const struct network *network,
                                     const struct metric_set *metrics, const struct isa *isa,
                                     bool full, struct arena *arena) MUST_CHECK;

/* Time 0: the customers arrive, stage by stage. If `scattered`, most replications send those of
 * each chain all to one stage instead, which differs from one replication to the next. */
void network_sim_start(struct network_sim *sim, struct stream_key key, bool scattered);

#endif
