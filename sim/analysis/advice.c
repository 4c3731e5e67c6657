#include "sim/analysis/advice.h"

#include <math.h>
#include <stdio.h>

static const double SLOW_MARGIN = 3; /* a beat is timed by doubling, and from a rough speed */

void advise(const struct experiment *experiment, const struct warmup *warmup,
            const struct assessment *last, struct result *result) {
    const double tolerance = 100 * experiment->options->tolerance;
    const double needed = ASSESS_MARGIN * last->needed;
    const struct slow_variable *slow = &warmup->slow;
    if (isinf(slow->events)) {
        snprintf(result->reason, sizeof result->reason, "%s, too slowly for any run to follow; %s",
                 slow->cause, slow->remedy);
    } else if (slow->cause) {
        snprintf(result->reason, sizeof result->reason,
                 "%s, so the long run takes --events %.1e or more; otherwise %s", slow->cause,
                 SLOW_MARGIN * warmup->budget_for_slow, slow->remedy);
    } else if (!warmup->settled) {
        snprintf(result->reason, sizeof result->reason,
                 "the simulation had not forgotten its start after %.2g events in each "
                 "replication, or chance settles each run in a pattern of its own; a larger "
                 "--events allows a longer warm-up",
                 (double)warmup->events);
    } else if (warmup->probes.apart) {
        snprintf(result->reason, sizeof result->reason,
                 "the model has two regimes: a run that began congested was still so after %.2g "
                 "events, so the long run is unknown; use an exact solver, or add capacity",
                 warmup->probes.events);
    } else if (last->doubt) {
        /* A run of fixed length needs only intervals, and not the tolerance. */
        const double least = fmax(experiment->engine->least_events, warmup->probes.least_events);
        const bool fixed = experiment->options->events > 0 && (double)result->events < least;
        snprintf(result->reason, sizeof result->reason, "%s; try --events %.1e", last->doubt,
                 fixed ? ASSESS_MARGIN * least : fmax(needed, 10 * (double)result->events));
    } else if (last->main_is_rare) {
        snprintf(result->reason, sizeof result->reason,
                 "%s was seen too rarely in %.2g events; pinning it to %g %% takes --events %.1e "
                 "or more",
                 last->worst->name, (double)result->events, tolerance, needed);
    } else {
        snprintf(result->reason, sizeof result->reason,
                 "%s is not pinned to %g %% after %.2g events; that takes about --events %.1e",
                 last->worst->name, tolerance, (double)result->events, needed);
    }
}
