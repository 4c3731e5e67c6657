/* A module or stage of which a run sees few visits end may have too little work to matter, and yet
 * stay for very long, because others overtake it or make it begin again. */
#ifndef SIM_ANALYSIS_RARE_VISITS_H
#define SIM_ANALYSIS_RARE_VISITS_H

#include "sim/analysis/replicate.h"

/* The squares of n exponential stays give their variance with a relative error of sqrt(6 / n). From
 * here on that is an eighth, and the run's own spread can be trusted. */
#define VISITS_ENOUGH 384.0

/* The visits of one module or stage. Zeroed if the discipline cannot hold them up. */
struct visits {
    size_t ended, change; /* positions among the sums; `change` is that of the number present */

    /* The rest are needed only if fewer than VISITS_ENOUGH ended. */
    double rate;
    double room;       /* the most that can be present */
    double stay, work; /* that the discipline adds to one visit, at most */
};

/* Whether times vary less than exponential ones. */
bool visits_are_regular(const struct distribution *time);

/* Those who go first at a station. */
struct overtakers {
    double rate, load; /* while none of them is there */
    bool regular;      /* their gaps may vary less than a Poisson stream's */
};

/* What a station's other customers leave to a visit. */
struct visit_prospects {
    const struct distribution *time;
    double speed;
    size_t servers;
    enum preempt preempt;
    double free;  /* the mean number of servers that the overtakers leave */
    double ahead; /* the mean work of those of them that wait */
    struct overtakers overtakers;
};

/* Sets `stay` and `work`. */
void visits_bound(const struct visit_prospects *prospects, struct visits *visits);

/* The errors that all such classes give a run. */
struct visit_errors {
    double share;               /* of the time that passes with their customers present */
    double number, busy, stays; /* of `enum visit_part`, for each unit of time */

    /* Factors on the run's length, for the class with the largest error. */
    double until_falling; /* from which that falls as a sampling error does */
    double until_seen;    /* at which enough visits have ended */
};

struct visit_errors visits_errors(const struct engine *engine, const struct outcome *outcome);

/* The error that they give the estimand's numerator, for each unit of time. */
double visits_error_of(const struct visit_errors *errors, const struct estimand *estimand);

/* Whether the number present of some class had not reached its level when measuring began. */
bool visits_pile_up(const struct engine *engine, const struct outcome *outcome);

#endif
