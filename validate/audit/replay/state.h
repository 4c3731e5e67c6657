/* What the parts of the replay share. Each has a function for a run's start, for each step of an
 * instant, for the state after the instant, and for the end of a window, as far as it needs them.
 */
#ifndef VALIDATE_AUDIT_REPLAY_STATE_H
#define VALIDATE_AUDIT_REPLAY_STATE_H

#include "validate/audit/chance/judge.h"
#include "validate/audit/replay/window.h"

struct replay {
    const struct log *log;
    const struct plan *plan;
    struct breaches *breaches;
    struct survey survey;
    struct timeline timeline;
    uint32_t run;

    struct chances chances;
    struct draws *services, *patiences; /* by stage */
    struct draws *gaps;                 /* between arrivals by source, or lives by module */
    struct choices *routes;             /* by stage, then by source; or a crew's two choices */

    struct work_clock *clocks;
    struct flow *flow;
    struct crew *crew;
    struct ageing *ageing;
    struct arena arena;
};

/* For messages, in a function that has `replay`. */
#define WHO(row) log_who(replay->log, row).text
#define WHEN(time) log_when(replay->log, time).text
#define NOW WHEN(replay->timeline.now)

#define BREACH_NOW(rule, row, certainty, ...)                                                      \
    BREACH(replay->breaches, rule, row, replay->timeline.now, certainty, __VA_ARGS__)

/* Of a breach of order under pre-emption. Until the first departure, one who seems to wait may be
 * in a piece of its service that a warm-up has cut from the log, if the log leaves it a server. */
static inline enum certainty waiting_certainty(const struct replay *replay, size_t index) {
    const struct plan_station *station = &replay->plan->stations[index];
    const bool waits = station->preempt == PREEMPT_NONE ||
                       replay->timeline.now >= replay->survey.first_departure ||
                       occupancy_held(replay->timeline.places[index].now) >= station->servers;
    return waits ? CERTAIN : replay->survey.cold ? EARLY : EXCUSED;
}

#endif
