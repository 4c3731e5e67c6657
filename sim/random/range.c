#include "sim/random/range.h"

#include <math.h>

#include "base/status.h"

struct time_range time_range(const struct distribution *dist) {
    switch (dist->kind) {
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
        return (struct time_range){dist->mean, dist->mean};
    case DIST_UNIFORM:
    case DIST_TRIANGULAR:
        return (struct time_range){dist->min, dist->max};
    case DIST_EXPONENTIAL:
    case DIST_ERLANG:
    case DIST_HYPEREXPONENTIAL:
    case DIST_NORMAL:
    case DIST_LOGNORMAL:
    case DIST_GAMMA:
    case DIST_WEIBULL:
    case DIST_COXIAN:
        return (struct time_range){0, INFINITY};
    }
    UNREACHABLE();
}
