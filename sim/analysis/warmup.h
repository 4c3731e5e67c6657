/* Finds how long a replication remembers its start, in pilot runs that are then thrown away. */
#ifndef SIM_ANALYSIS_WARMUP_H
#define SIM_ANALYSIS_WARMUP_H

#include "sim/analysis/replicate.h"

struct warmup {
    bool settled;    /* false if the budget ran out first */
    uint64_t span;   /* events; stretches this long are nearly independent */
    uint64_t events; /* to discard from each replication */
};

/* `budget` bounds the events of one pilot, and those of the warm-ups of `replications`. */
enum status warmup_find(struct study *study, uint64_t budget, size_t replications,
                        struct warmup *warmup, struct error *error) MUST_CHECK;

/* Whether a watched sum differs between the two halves of a run by more than chance allows. */
bool warmup_was_short(const struct engine *engine, const struct outcome *outcome);

#endif
