/* What the theorems and approximations ask of a discipline or a distribution. */
#ifndef MVA_ASSUMPTIONS_H
#define MVA_ASSUMPTIONS_H

#include "base/status.h"
#include "model/model.h"

static inline bool repairs_in_arrival_order(const struct fleet *fleet) {
    switch (fleet->discipline) {
    case FLEET_FCFS:
        return true;
    case FLEET_RANDOM:
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        return false;
    }
    UNREACHABLE();
}

static inline bool repairs_urgent_first(const struct fleet *fleet) {
    switch (fleet->discipline) {
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        return true;
    case FLEET_FCFS:
    case FLEET_RANDOM:
        return false;
    }
    UNREACHABLE();
}

/* Otherwise it serves by rank, and in order of arrival within a rank. */
static inline bool shares_processor(const struct station *station) {
    switch (station->discipline) {
    case STATION_PS:
        return true;
    case STATION_FCFS:
    case STATION_PRIORITY:
        return false;
    }
    UNREACHABLE();
}

/* Whether a customer can be there and not in service. */
static inline bool has_waiting_room(const struct station *station) {
    return !station->infinite && !shares_processor(station) &&
           station->capacity != station->servers;
}

static inline bool interrupts_service(enum preempt preempt) {
    switch (preempt) {
    case PREEMPT_RESUME:
    case PREEMPT_RESTART:
        return true;
    case PREEMPT_NONE:
        return false;
    }
    UNREACHABLE();
}

static inline bool loses_work(enum preempt preempt) {
    switch (preempt) {
    case PREEMPT_RESTART:
        return true;
    case PREEMPT_NONE:
    case PREEMPT_RESUME:
        return false;
    }
    UNREACHABLE();
}

/* A fixed time can keep customers in step for ever. A time with a density lets them drift apart. */
static inline bool is_fixed_time(const struct distribution *dist) {
    switch (dist->kind) {
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
        return true;
    case DIST_EXPONENTIAL:
    case DIST_ERLANG:
    case DIST_HYPEREXPONENTIAL:
    case DIST_UNIFORM:
    case DIST_NORMAL:
    case DIST_LOGNORMAL:
    case DIST_GAMMA:
    case DIST_WEIBULL:
    case DIST_TRIANGULAR:
    case DIST_COXIAN:
        return false;
    }
    UNREACHABLE();
}

#endif
