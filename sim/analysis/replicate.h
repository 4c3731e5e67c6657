/* Runs independent replications on threads. Each has its own stream and its own row of the
 * outcome, so the number of threads changes nothing. */
#ifndef SIM_ANALYSIS_REPLICATE_H
#define SIM_ANALYSIS_REPLICATE_H

#include "sim/analysis/regeneration.h"

/* One call of the simulator, through all its rounds. */
struct experiment {
    const struct engine *engine;
    const struct run_options *options;
    struct stream_key key; /* `round` counts up, so no stream is used twice */
    uint64_t done;         /* events so far, pilots and warm-ups included */
};

struct design {
    size_t replications;
    size_t batches;  /* of equal length, into which each replication is cut */
    uint64_t warmup; /* of each replication: at least this, and at most 3/2 of it */
    uint64_t events; /* measured, over all replications */

    /* May be NULL. Otherwise each replication is one batch of whole cycles, from its first visit to
     * the state, and so a little longer than asked for. */
    const struct regeneration *regeneration;

    bool monitored_only; /* no other sums are wanted but the common ones */
};

struct outcome {
    struct design design;
    size_t sum_count;
    double *sums; /* by replication, batch and sum */
    uint64_t warmup_events;
    bool no_return; /* a replication did not come back to the regeneration state */
    struct arena arena;
};

/* Replaces what `outcome` held; it is zeroed before its first use. */
enum status replicate(struct experiment *experiment, struct design design, struct outcome *outcome,
                      struct error *error) MUST_CHECK;

/* One sum of one replication, over the batches from `first` up to `end`. */
double outcome_sum(const struct outcome *outcome, size_t replication, size_t first, size_t end,
                   size_t sum);

/* One sum over everything that was measured. */
double outcome_total(const struct outcome *outcome, size_t sum);

#endif
