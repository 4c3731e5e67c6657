/* What the rules on overload and on deadlock both need to know of a stage or a time. */
#ifndef SOLVE_LONG_RUN_FACTS_H
#define SOLVE_LONG_RUN_FACTS_H

#include "base/status.h"
#include "model/network.h"

static inline bool takes_time(const struct stage *stage) {
    return stage->time.kind != DIST_ZERO;
}

static inline bool is_open(const struct network *network, const struct stage *stage) {
    return network->chains[stage->chain].open;
}

static inline bool blocks(const struct station *station) {
    return station->capacity > 0 && station->when_full == FULL_BLOCK;
}

/* Patience has no effect where every service starts at once. */
static inline bool may_give_up(const struct network *network, const struct stage *stage) {
    const struct station *station = &network->stations[stage->station];
    return stage->has_patience && takes_time(stage) && !station->infinite &&
           station->discipline != STATION_PS && station->capacity != station->servers;
}

/* Whether a draw can be both as short and as long as one likes. */
static inline bool takes_any_length(const struct distribution *time) {
    switch (time->kind) {
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
    case DIST_UNIFORM:
    case DIST_TRIANGULAR:
        return false;
    case DIST_EXPONENTIAL:
    case DIST_ERLANG:
    case DIST_HYPEREXPONENTIAL:
    case DIST_NORMAL:
    case DIST_LOGNORMAL:
    case DIST_GAMMA:
    case DIST_WEIBULL:
    case DIST_COXIAN:
        return true;
    }
    UNREACHABLE();
}

#endif
