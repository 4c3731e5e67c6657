/* What a correct simulator of one model would report, and how widely its runs would scatter. */
#ifndef VALIDATE_CHECK_EXPECT_H
#define VALIDATE_CHECK_EXPECT_H

#include "solve/solver.h"
#include "validate/check/claim.h"

/* The claims may come from this very simulator, so our streams must not be the user's. */
#define OWN_STREAMS 0x6A09E667F3BCC908U

/* Results that do not give their length are taken to rest on at least this many events, and if they
 * do not count their replications either, each of those on at least this part of them. */
#define SHORTEST_RUN 1000
#define SHORTEST_PARTS 8

struct expectation {
    enum solver solver; /* SOLVER_COUNT when there is no value; never an approximation */
    bool undefined;
    const char *no_long_run; /* why, where that is what leaves it undefined */
    bool undecided;          /* and there may be a long run after all */
    struct value value;      /* with a standard error when simulated */
    double floor, ceiling;
    bool share;
    bool timed;  /* it is divided by the run's time */
    bool area;   /* the integral of a state over the time */
    bool steady; /* an average over a long run, so that a length says something of its error */

    /* A run of length T has variance variance_rate / T. */
    bool has_rate;
    double variance_rate;
    double rate_df;   /* infinite when it is the chain's */
    bool bounded;     /* we hardly saw it either, so the rate is only an upper bound */
    double simulated; /* the model time behind a simulated value */
    double unseen;    /* then how far the value may be off, when it is simulated too */

    double reach; /* how far from its mean it is in a run that has just started */
    bool falls;   /* it starts at its ceiling, and what a run adds up is the distance from there */
    double natural; /* a usual size of such a metric: the stay for a time, and else 1 */
    double stay;    /* how long the customers or units that it counts are present */
    double head;    /* the time that they gain if each source begins with an arrival */

    /* For a region that holds a whole closed chain: the stage whose cycle time may be meant. */
    const char *tour_stage;
    double tour_time;
};

enum {
    OVERRUN_STEPS = 128
};

/* How long the services that are under way when arrivals stop go on. The chance that one outlasts
 * the time of a step is at most `beyond`. */
struct overrun {
    double first, mean;
    double beyond[OVERRUN_STEPS];
};

/* The rates and time scales of a model, which say what a run of a given length is worth. */
struct time_scales {
    bool known;
    double failures, events, customers; /* per unit of time */
    double relaxation_time;             /* over which the effect of a state dies away */
    double backlog; /* the time by which repairs lag behind failures in a fleet */
    double drain;   /* the time until the last arrival of a run has left */
    struct overrun overrun;
    double population; /* machines, or customers of closed chains */
    double crowd;      /* of those, how many may queue at once because they started in step */
    double crowd_time; /* that it takes to serve them */
    double pile_time;  /* the same for those who start in a queue that the long run lacks */
    bool lasting;      /* their times are fixed, so that only other times draw them apart */
    double skewness;   /* that the distributions of its times give to a run of unit length */
};

struct expectations {
    struct metric_set metrics;
    struct expectation *items; /* by metric */
    struct time_scales scales;
    double simulated;     /* the model time behind the simulated values, or 0 */
    enum run_fault fault; /* of the run behind them */
    struct arena arena;
};

/* `metrics` is a comma-separated list. Without `scatter`, only the values are sought.
 * `run.max_events` must be set. `expect_free` is due whatever this returns. */
enum status expect_open(const struct model *model, const char *metrics, bool scatter,
                        const struct solver_options *options, struct expectations *expected,
                        struct error *error) MUST_CHECK;

/* Replaces the simulated values by those of a run of this length, or of `run.max_events`. */
enum status expect_sharpen(const struct model *model, double time,
                           const struct solver_options *options, struct expectations *expected,
                           struct error *error) MUST_CHECK;

void expect_free(struct expectations *expected);

/* Fills in the time scales and each metric's bounds and reach, from the values that are there. */
void expect_time_scales(const struct model *model, struct expectations *expected);

/* A metric's expectation and its value, or NULL and 0 if it is not among them. */
const struct expectation *expect_find(const struct expectations *expected, enum metric_kind kind,
                                      size_t index);
double expect_mean(const struct expectations *expected, enum metric_kind kind, size_t index);

/* Whether the stage is part of what the metric is of. */
bool expect_concerns(const struct network *network, const struct metric *metric, size_t stage);

/* Sets `stay` and `head`. */
void expect_network_stay(const struct network *network, const struct metric *metric,
                         const struct expectations *expected, struct expectation *item);

/* Adds to the overrun those who are in a loop when arrivals stop. */
void expect_add_loops(const struct network *network, const struct expectations *expected,
                      struct time_scales *scales);

/* `least_share` is that of the module with the fewest failures. */
double expect_fleet_stay(const struct fleet *fleet, const struct metric *metric,
                         const struct expectations *expected, double least_share);

/* Then raises the relaxation time and the reaches to what runs from the start show. */
enum status expect_try_start(const struct model *model, const struct solver_options *options,
                             struct expectations *expected, struct error *error) MUST_CHECK;

/* `flow` is that of an open stage with these times, and `first` must be set. */
void overrun_add(struct overrun *overrun, const struct distribution *times, double flow);

/* The time that it outlasts with this chance at most. */
double overrun_reach(const struct overrun *overrun, double chance);

/* The time after which a run has forgotten its start. */
double expect_warm_time(const struct time_scales *scales);

/* A warm-up that lasts so long, whether it counts time, events, failures or customers. */
double expect_warm_in_any_unit(const struct time_scales *scales);

/* The length in model time, or 0 when it is not known. */
double expect_time(const struct time_scales *scales, struct run_length length);

/* A mean number of customers or of machines down, which all other metrics follow. */
static inline bool expect_is_main_count(const struct metric *metric) {
    return metric->main && metric_definition(metric->kind)->unit == UNIT_COUNT;
}

/* The value, or for a share the smaller of it and its complement. */
double expect_size(const struct expectation *expected);

/* What a run adds up: the distance from the bound at which the metric starts. */
double expect_counted(const struct expectation *expected);

/* Whether a run with this error rests on few episodes away from a bound. */
bool expect_is_episodic(const struct expectation *expected, double se);

#endif
