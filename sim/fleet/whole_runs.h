/* An engine in which one whole run takes the place of an event, so that the replications, threads
 * and intervals of the long-run metrics serve those from all new too. */
#ifndef SIM_FLEET_WHOLE_RUNS_H
#define SIM_FLEET_WHOLE_RUNS_H

#include "sim/engine.h"

enum {
    RUNS_TOTAL = SUM_COMMON, /* of what each run observed */
    RUNS_FINISHED,
    RUNS_FAILURES,
    RUNS_COST, /* in events */
    RUNS_SUMS,
};

/* What each run observes. */
enum observation {
    OBSERVE_FIRST_STOP, /* the time at which a machine is first down */
    OBSERVE_SHARE_UP,   /* the share of machines that run at `time` */
    OBSERVE_NO_STOP,    /* 1 if no machine has been down by `time`, and otherwise 0 */
};

struct target {
    enum observation observation;
    double time;
    bool main;
    bool aged;         /* the units start at scattered ages, which only a probe may ask for */
    bool seldom;       /* stops are known to be rare */
    double cost_limit; /* the cost at which a replication gives up */
};

/* Its plan is a `struct target`. */
extern const struct engine_type fleet_whole_runs;

#endif
