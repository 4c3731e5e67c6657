/* What stands between a simulator and the output analysis. An engine runs replications and hands
 * back sums; the analysis knows only which sums make which metric. */
#ifndef SIM_ENGINE_H
#define SIM_ENGINE_H

#include "model/metric.h"
#include "model/results/counters.h"
#include "model/run.h"
#include "sim/random/stream.h"
#include "sim/short_times.h"

/* Every engine's sums begin with these. The sums of two stretches add up to those of both. */
enum {
    SUM_EVENTS,
    SUM_TIME,
    SUM_CYCLES, /* only with regenerative intervals */
    SUM_COMMON,
};

enum estimand_form {
    ESTIMAND_ABSENT,    /* for the reason in `note` */
    ESTIMAND_UNDEFINED, /* the value does not exist */
    ESTIMAND_CONSTANT,  /* `offset`, in every run */
    ESTIMAND_RATIO,     /* offset + scale * numerator / denominator */
    ESTIMAND_VARIANCE,  /* squares / denominator - (numerator / denominator)^2 */
};

/* A count among the sums, and how high it must be before a value can be trusted. */
struct minimum_count {
    size_t sum;
    double least;
    const char *note; /* a string literal, for a value that falls short */
};

/* A part of a numerator that is in proportion to the mean of `count` independent terms. Their
 * spread gives the error a floor, which a run that missed the largest terms would not show. */
struct known_spread {
    size_t part, count; /* positions among the sums */
    double variation;   /* the coefficient of variation of a term; 0 for no floor */
};

/* What rare episodes add to a numerator in a unit of time: the sums of their first, second and
 * fourth powers. The second is the variance, and gives the error a floor too. */
struct episodes {
    double mean, variance, fourth;
};

/* Parts of a sum that are of about one size, and may be too rare for a run to meet. */
struct rare_parts {
    double count, sum; /* for each event */
};

enum {
    RARE_PART_SIZES = 24
};

/* What one very long time between events, of unknown frequency, would add to the sums. */
struct added_sums {
    double numerator, denominator;
};

/* What a visit that others hold up adds to a numerator. */
enum visit_part {
    VISIT_PART_NONE,
    VISIT_PART_STAY,
    VISIT_PART_WORK,
    VISIT_PART_SQUARE, /* of its stay */
};

struct estimand {
    enum estimand_form form;
    size_t numerator, denominator, squares; /* positions among the sums */
    double ceiling; /* the ratio lies between 0 and this, which may be infinite */
    double scale, offset;
    struct minimum_count minimum_counts[2]; /* zeroed where none is needed */
    struct known_spread spread;
    struct episodes episodes;    /* of the numerator, or a variance's squares */
    struct episodes full, empty; /* of the denominator, with the ratio at its ceiling or at 0 */
    const struct rare_parts
        *parts; /* NULL, or by size: of the numerator, or a variance's squares */
    struct added_sums stall;
    enum visit_part visit_part;
    const char *note; /* a string literal, or NULL */
};

static inline struct estimand estimand_constant(double value) {
    return (struct estimand){.form = ESTIMAND_CONSTANT, .offset = value};
}

static inline struct estimand estimand_ratio(size_t numerator, size_t denominator, double ceiling,
                                             double scale) {
    return (struct estimand){.form = ESTIMAND_RATIO,
                             .numerator = numerator,
                             .denominator = denominator,
                             .ceiling = ceiling,
                             .scale = scale};
}

/* Two hashes of the state just after an event. */
struct state_hash {
    uint64_t digest; /* of a part of it, and cheap */
    uint64_t state;  /* of all that the future depends on; 0 if that includes the age of a time */
};

/* The steps of `run`, one by one, for a group of one lane. A replication uses either these or
 * `run`. */
struct cycle_type {
    void (*begin)(void *group);

    /* One event. The state is left 0 if `wanted` is given and has another digest. */
    struct state_hash (*step)(void *group, const struct state_hash *wanted);

    void (*end)(void *group, double *sums);
    const char *obstacle; /* why a path may have no regeneration state */
};

/* A part of the state that changes so slowly that a pilot run takes it for a constant. */
struct slow_variable {
    double events;              /* its relaxation time or period; 0 if there is none */
    const char *cause, *remedy; /* string literals */
};

static inline void slow_raise(struct slow_variable *found, double events, const char *cause,
                              const char *remedy) {
    if (events > found->events) {
        *found = (struct slow_variable){events, cause, remedy};
    }
}

struct slow_search {
    struct stream_key key;
    uint64_t covered; /* the events of the warm-up as it stands */
    double most;      /* a variable slower than this is out of reach, and need not be timed well */
    const struct stop *stop;
};

struct engine;
struct outcome;
struct visits;

/* A group is the state of `lanes` replications. It belongs to one thread and is used again and
 * again. `sums` has a zeroed row of `sum_count` numbers for each lane. */
struct engine_type {
    const char *name;
    size_t lanes;

    /* NULL when memory runs out. A group whose queues grow takes more from the arena later. */
    void *(*open)(const struct engine *engine, struct arena *arena);

    /* Lane i begins replication key.replication + i, from the model's own start. */
    void (*start)(void *group, struct stream_key key);

    /* The same from congested start number `probe`, below the engine's `probe_count`. Such a run is
     * never measured: it only shows whether the model forgets where it began. So the state must
     * be one that the model can reach, or that provably has the same long run. One lane only. */
    void (*start_probe)(void *group, struct stream_key key, size_t probe);

    /* Brings about, in a probe that has settled, a rare turn that any run could take and that may
     * last long in few events. `spell` is below the engine's `spell_count`. */
    void (*begin_spell)(void *group, size_t spell);

    /* May be NULL. An engine of one lane, with the same events and sums, that runs the probes. */
    const struct engine_type *prober;

    /* Every lane goes on for exactly `events`. May take time in proportion to the model's size. */
    void (*run)(void *group, uint64_t events, double *sums);

    /* May be NULL. A cheaper `run` for warm-ups, which keeps only the common and monitored sums. */
    void (*run_unmeasured)(void *group, uint64_t events, double *sums);

    /* May be NULL. Fails if the replication met a deadlock or a limit, which makes its sums void.
     */
    enum status (*check_halt)(void *group, struct error *error);

    /* May be NULL. Fails if a queue grows without bound, or is still growing when about `budget`
     * events are spent. It stops at the first sign of settling, unless growth is `suspected`. */
    enum status (*check_growth)(const struct engine *engine, struct stream_key key, uint64_t budget,
                                bool suspected, struct error *error);

    const struct cycle_type *cycles; /* NULL if the engine knows no regeneration state */

    /* Turns the sums of a whole run into the counters. False when memory runs out. */
    bool (*count)(const struct engine *engine, const double *sums, struct sim_counters *counters);
};

/* An engine set up for one model and its metrics. Threads share it and do not change it. */
struct engine {
    const struct engine_type *type;
    const struct model *model;
    const struct metric_set *metrics;
    const struct isa *isa;
    const void *plan; /* the engine's own */

    size_t sum_count;
    struct estimand *estimands; /* one for each metric */

    /* Sums whose ratios to SUM_TIME must all have settled before the warm-up is over. */
    size_t monitored_count;
    const size_t *monitored;

    size_t probe_count; /* the starts that `start_probe` knows; may be 0 */
    size_t spell_count; /* those that `begin_spell` knows; may be 0 */
    size_t probe_crowd; /* customers that a probe moves where a rare route would take one; or 0 */

    /* May be NULL. Raises `found` to the slowest such variable. False when memory runs out. */
    bool (*find_slow)(const struct engine *engine, const struct slow_search *search,
                      struct slow_variable *found, struct arena *arena);

    /* The modules or stages, if the discipline can hold any up, and what a run shows of each. */
    size_t class_count;
    struct visits (*visits_of)(const struct engine *engine, const struct outcome *outcome,
                               size_t index);

    double relaxation_time;        /* in model time, as the distributions alone predict it */
    struct slow_variable relaxing; /* the cause of that time, where it can be named */
    double least_events;           /* over all replications, to sample the distributions' tails */
    uint64_t least_batch_size;     /* events; shorter stretches are not worth their overhead */
    uint64_t budget;               /* the events that take about half a minute of one core */
    double side_events; /* work beside each event, in events; `max_events` counts it too */
    size_t group_bytes;
    struct misorder misorder; /* of networks */

    /* Even a short replication averages over hundreds of customers, so that a few replications are
     * as nearly normal as Student's interval needs. */
    bool averages_many;

    struct arena arena;
};

/* Sets up the engine that the options ask for, or the fastest that takes the model. The caller
 * zeroes `engine` first and frees its arena afterwards, whatever the status. */
enum status engine_choose(const struct model *model, const struct metric_set *metrics,
                          const struct run_options *options, struct engine *engine,
                          struct error *error) MUST_CHECK;

#endif
