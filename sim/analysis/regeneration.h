/* Regenerative cycles (Crane and Iglehart): the path between two visits to a state after which the
 * future owes nothing to the past. Cycles are independent and alike, so no warm-up can bias them.
 */
#ifndef SIM_ANALYSIS_REGENERATION_H
#define SIM_ANALYSIS_REGENERATION_H

#include "sim/engine.h"

struct regeneration {
    struct mark mark;
    double cycle_events; /* on average, as the search saw it */
    uint64_t patience;   /* events without a visit, after which a replication gives up */
};

/* Follows one path past its `warmup`, for many times `span`, and takes the regeneration state that
 * it visited most. STATUS_UNSUPPORTED, with the reason, when none will do. */
enum status regeneration_find(const struct engine *engine, struct stream_key key, uint64_t warmup,
                              uint64_t span, struct regeneration *found,
                              struct error *error) MUST_CHECK;

/* Goes on for at least `events`, and then to the next visit. False if patience runs out. */
bool regeneration_run(const struct regeneration *regeneration, const struct engine *engine,
                      void *group, uint64_t events, double *sums) MUST_CHECK;

#endif
