/* The state of the general fleet simulator: every unit, machine and repairer by itself.
 * plant.c builds and starts it, plant_events.c moves it, plant_sums.c reads it. */
#ifndef SIM_FLEET_EVENTS_STATE_H
#define SIM_FLEET_EVENTS_STATE_H

#include "sim/calendar.h"
#include "sim/fleet/fleet.h"
#include "sim/random/sampler.h"

#define PLANT_NONE UINT32_MAX

enum unit_state {
    UNIT_IN_USE,
    UNIT_SPARE,
    UNIT_WAITING,
    UNIT_IN_REPAIR,
};

struct unit {
    double life;   /* left at its machine's `since`; infinite while failed */
    double speed;  /* of ageing while the machine runs */
    double since;  /* when it entered its state */
    double waited; /* since it failed, up to `since` */
    double work;   /* left of its repair at `since`, or 0 if none is drawn */
    uint32_t machine;
    uint32_t module;
    uint32_t position; /* in the bag that holds it; in the line, only while a state is marked */
    uint32_t repairer;
    enum unit_state state;
    bool urgent;
};

struct machine {
    double since;   /* when its units were last aged */
    double lead;    /* from then to its next failure, if it runs */
    uint32_t due;   /* the unit that fails then */
    uint32_t place; /* PLANT_NONE unless it runs */
};

/* A module, as it is on every machine. */
struct part {
    uint32_t first; /* among the machine's units */
    uint32_t needed;
    uint32_t size;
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

struct plant_event {
    bool repair;
    uint32_t unit;
};

struct plant {
    const struct fleet *fleet;
    const struct metric_set *metrics;
    const struct isa *isa;
    uint32_t machine_count; /* with the pool */
    uint32_t machine_size;  /* units */
    uint32_t crew;          /* the repairers that can ever be needed */
    bool ties;              /* events can coincide */
    bool detailed;          /* a metric needs each wait, place or repairer */
    bool plain;             /* none of that, no spares or pool, and first come first served */
    double horizon;         /* the clock is set back to 0 when it passes this */
    double instant;         /* with ties, times this close differ only by rounding */

    double now;
    uint32_t down, busy, waiting;
    struct unit *units;
    struct machine *machines;
    struct part *parts;
    uint32_t *working;        /* units, by machine and module */
    uint32_t *jobs;           /* the unit of each repairer, or PLANT_NONE */
    struct calendar failures; /* by machine */
    struct calendar repairs;  /* by repairer */
    uint64_t *idle;           /* a bit for each repairer */
    uint64_t *idle_words;     /* a bit for each word of `idle` that is not 0 */
    struct ring line;         /* waiting units under `fcfs` */
    uint32_t bag_count;       /* 0 under `fcfs` */
    uint32_t urgent_bags;     /* the first so many hold urgent units */
    struct bag *bags;         /* waiting units otherwise, the first to be served first */
    struct bag yielding;      /* under pre-emption, the repairs that are not urgent */
    struct ring standby;
    struct ring empty_places;

    double sums[FLEET_SUMS];
    uint32_t last_cell;
    double *histogram; /* time by number down */
    double *within;    /* by metric: repaired units that waited no longer than its time */
    struct stopwatch *places;
    struct stopwatch *shifts; /* by repairer */
    struct stream stream;
};

/* Refuses a fleet with more units than memory should be asked for. */
enum status plant_check_size(const struct fleet *fleet, size_t *bytes,
                             struct error *error) MUST_CHECK;

/* The time that an event takes, as a multiple of that in a small fleet. */
double plant_event_cost(const struct fleet *fleet);

/* NULL when memory runs out. */
struct plant *plant_open(const struct fleet *fleet, const struct metric_set *metrics,
                         const struct isa *isa, struct arena *arena) MUST_CHECK;

void plant_seed(struct plant *plant, struct stream_key key);

/* Time 0, with every unit working: new, or else of random age if it is in use. */
void plant_reset(struct plant *plant, bool aged);

/* Puts a machine with enough working units to work in a place. */
void plant_place_machine(struct plant *plant, uint32_t machine, uint32_t place);

/* Between two resets, use only one of these: a plain run keeps less of the state. */
void plant_run(struct plant *plant, uint64_t events);
struct plant_event plant_step(struct plant *plant);

/* The time from now to the next event. */
double plant_lead(const struct plant *plant);

/* These enclose a measured stretch. `sums` is laid out as sim/fleet/fleet.h says. */
void plant_begin_sums(struct plant *plant);
void plant_end_sums(struct plant *plant, double *sums);

extern const struct cycle_type plant_cycles;

#endif
