/* Regenerative cycles (Crane and Iglehart): the path between two visits to a state after which the
 * future is independent of the past. Cycles are independent and identically distributed, so no
 * warm-up can bias them.
 */
#ifndef SIM_ANALYSIS_REGENERATION_H
#define SIM_ANALYSIS_REGENERATION_H

#include "sim/engine.h"

struct regeneration {
    struct state_hash state_hash;
    double cycle_events;  /* on average, as the search saw it */
    uint64_t cycle_limit; /* events without a visit, after which a replication gives up */
};

/* Follows one path past its `warmup`, for many times `batch_size`, and takes the regeneration state
 * that it visited most. STATUS_UNSUPPORTED, with the reason, when none will do. */
enum status regeneration_find(const struct engine *engine, struct stream_key key, uint64_t warmup,
                              uint64_t batch_size, struct regeneration *found,
                              struct error *error) MUST_CHECK;

/* Goes on for at least `events`, and then to the next visit. False if a cycle exceeds
 * `cycle_limit`. */
bool regeneration_run(const struct regeneration *regeneration, const struct engine *engine,
                      void *group, uint64_t events, double *sums) MUST_CHECK;

#endif
