/* What one run shows: its values, whether they can be trusted, and how long a run would pin them.
 */
#ifndef SIM_ANALYSIS_ASSESS_H
#define SIM_ANALYSIS_ASSESS_H

#include "model/results/result.h"
#include "sim/analysis/warmup.h"

/* A sized run that falls short is replaced, which favours runs whose error came out too small. So a
 * run is this many times as long as it is thought to need. */
#define ASSESS_MARGIN 1.8

struct assessment {
    const char *doubt;          /* why none of the intervals can be trusted, or NULL */
    bool warmup_was_short;      /* that is why */
    double needed;              /* the events that would pin the main metrics */
    const struct metric *worst; /* the main metric that needs most */
    bool for_unmet_episodes;    /* and more for those than for its sampling error */
    bool for_rare_visits;       /* or for visits that others hold up */
    bool main_is_rare;          /* a main metric has no interval */
};

/* Sets the result's values, `fault` and `pinned`. */
struct assessment assess(const struct experiment *experiment, const struct warmup *warmup,
                         const struct outcome *outcome, struct result *result);

#endif
