/* Finds the length of the warm-up, in pilot runs that are then thrown away. */
#ifndef SIM_ANALYSIS_WARMUP_H
#define SIM_ANALYSIS_WARMUP_H

#include "sim/analysis/probe.h"

enum {
    WARMUP_PROBE_SHARE = 16 /* one probe may take 1 / this of the budget */
};

#define WARMUP_MOST_DRIFT 4.5 /* standard errors */

struct warmup {
    bool settled;                /* false if the budget ran out first */
    uint64_t batch_size;         /* events; batch means this long are nearly independent */
    uint64_t events;             /* to discard from each replication */
    struct probe_finding probes; /* zeroed unless it is settled */
    struct slow_variable slow;   /* zeroed unless the budget is too small to wait for it */
    double budget_needed;        /* to settle, as far as a pilot that did not can tell */
};

/* `budget` bounds the events of one pilot, and those of the warm-ups of `replications`. */
enum status warmup_find(struct experiment *experiment, uint64_t budget, size_t replications,
                        struct warmup *warmup, struct error *error) MUST_CHECK;

/* Whether a monitored sum differs between the two halves of a run by more than chance allows. */
bool warmup_was_short(const struct engine *engine, const struct outcome *outcome);

/* Whether replications keep levels of their own, as when chance takes each to one of several closed
 * classes. Runs of equal numbers of events would give the slower classes too much weight. */
bool warmup_left_runs_apart(const struct engine *engine, const struct outcome *outcome,
                            const struct warmup *warmup);

#endif
