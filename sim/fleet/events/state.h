/* The state of the general fleet simulator: every unit, machine and repairer by itself.
 * state.c builds it, start.c starts it, events.c advances it, and sums.c reads it. */
#ifndef SIM_FLEET_EVENTS_STATE_H
#define SIM_FLEET_EVENTS_STATE_H

#include "sim/fleet/events/event_list.h"
#include "sim/fleet/sums.h"
#include "sim/random/sampler.h"

#define FLEET_NONE UINT32_MAX

enum unit_state {
    UNIT_IN_USE,
    UNIT_SPARE,
    UNIT_WAITING,
    UNIT_IN_REPAIR,
};

struct unit {
    double life;   /* left at its machine's `since`; infinite while failed */
    double speed;  /* rate of ageing while the machine runs */
    double since;  /* when it entered its state */
    double waited; /* since it failed, up to `since` */
    double work;   /* left of its repair at `since`, or 0 if none is drawn */
    uint32_t machine;
    uint32_t module;
    uint32_t position; /* in the bag that holds it; in the line, only while the state is hashed */
    uint32_t repairer;
    enum unit_state state;
    bool urgent; /* its module lacks a needed unit, so its machine is stopped */
};

static inline bool unit_is_failed(const struct unit *unit) {
    switch (unit->state) {
    case UNIT_IN_USE:
    case UNIT_SPARE:
        return false;
    case UNIT_WAITING:
    case UNIT_IN_REPAIR:
        return true;
    }
    UNREACHABLE();
}

struct machine {
    double since;           /* when its units were last aged */
    double time_to_failure; /* from then to its next failure, if it runs */
    uint32_t due;           /* the unit that fails then */
    uint32_t place; /* which of the fleet's `machines` places it fills; FLEET_NONE unless it runs */
};

/* A module, as it is on every machine. */
struct module_state {
    uint32_t first; /* among the machine's units */
    uint32_t needed;
    uint32_t size;
    bool fixed_life, fixed_repair;
    double dormancy;
    uint32_t bags[2]; /* where its waiting units go: ordinary, urgent */
    double sums[MODULE_SUMS];
    struct sampler lives;
    struct sampler repairs;
};

/* Units in no order. */
struct bag {
    uint32_t count;
    uint32_t *units;
};

/* First in, first out. The capacity is a power of two, and the counts may wrap. */
struct ring {
    uint32_t taken, added, mask;
    uint32_t *items;
};

/* Time that a place was filled or a repairer at work, up to `since` if it is so now. */
struct stopwatch {
    double total, since;
};

struct fleet_sim {
    const struct fleet *fleet;
    const struct metric_set *metrics;
    const struct isa *isa;
    uint32_t machine_count; /* with the pool */
    uint32_t machine_size;  /* units */
    uint32_t crew;          /* the repairers that can ever be needed */
    bool ties;              /* events can coincide */
    bool detailed;          /* a metric needs each wait, place or repairer */
    bool plain;             /* none of that, no spares or pool, and first come first served */
    bool single;        /* plain, and a machine is one unit: a plain run leaves `machines` alone */
    bool fetches;       /* the state is too large for the cache */
    double clock_limit; /* the clock is set back to 0 when it passes this */
    double tie_window;  /* with ties, times this close differ only by rounding */

    /* Only with fixed lives: without them no two events have times from a common origin. */
    struct calendar_entry *gathered; /* room for the events of one list; NULL gathers none */
    double instant;                  /* at which events were last gathered */
    double step;   /* of which every fixed time is a multiple; 0 if rounding would blur it */
    double origin; /* a time on the clock that is a whole number of steps from the start */

    double now;
    uint32_t down, busy, waiting;
    struct unit *units;
    struct machine *machines;
    struct module_state *modules;
    uint32_t *working;          /* units, by machine and module */
    uint32_t *jobs;             /* the unit of each repairer, or FLEET_NONE */
    struct event_list failures; /* by machine */
    struct event_list repairs;  /* by repairer */
    uint64_t *idle;             /* a bit for each repairer */
    uint64_t *idle_words;       /* a bit for each word of `idle` that is not 0 */
    uint32_t *idle_stack;       /* instead, in a plain run: the idle ones, from number `busy` on */
    struct ring line;           /* waiting units under `fcfs` */
    uint32_t bag_count;         /* 0 under `fcfs` */
    uint32_t urgent_bags;       /* the first so many hold urgent units */
    struct bag *bags;           /* waiting units otherwise, the first to be served first */
    struct bag preemptible;     /* under pre-emption, the repairs that are not urgent */
    struct ring standby;
    struct ring empty_places;

    double sums[FLEET_SUMS];
    uint32_t last_cell;
    double *histogram;    /* time by number down */
    double *time_by_down; /* the same in full, within a plain run */
    double *within;       /* by metric: repaired units that waited no longer than its time */
    struct stopwatch *places;
    struct stopwatch *repairer_times; /* by repairer */
    struct stream stream;
};

/* Refuses a fleet with more units than memory should be asked for. */
enum status fleet_sim_check_size(const struct fleet *fleet, size_t *bytes,
                                 struct error *error) MUST_CHECK;

/* The time that an event takes, as a multiple of that in a small fleet. */
double fleet_sim_event_cost(const struct fleet *fleet);

/* NULL when memory runs out. */
struct fleet_sim *fleet_sim_open(const struct fleet *fleet, const struct metric_set *metrics,
                                 const struct isa *isa, struct arena *arena) MUST_CHECK;

void fleet_sim_seed(struct fleet_sim *sim, struct stream_key key);

/* Time 0, with every unit working: new, or else of random age if it is in use. */
void fleet_sim_reset(struct fleet_sim *sim, bool aged);

/* Time 0, in a state that has the same long run and is nearer to it. */
void fleet_sim_reset_for_long_run(struct fleet_sim *sim);

#endif
