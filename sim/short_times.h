/* Times too short for the clock. A gamma time with an sd of 5 means is below 1e-16 of its mean in
 * one draw of five. Two such times that begin together end together, and a rule for ties then
 * decides what chance should. */
#ifndef SIM_SHORT_TIMES_H
#define SIM_SHORT_TIMES_H

#include "model/results/result.h"

enum {
    SHORT_TIME_BANDS = 14,        /* longer times end within the resolution under once in 1e8 */
    SHORT_TIME_MOST_RECORDS = 64, /* customers or units, if the clock is to be set back often */
};

struct sim_clock {
    double limit; /* the clock is set back to 0 when it passes this */
    double tie;   /* the window for fixed times, or 0 */
};

/* Band 0 reaches up to the resolution, and each other four times as far as the one before. Starts
 * zeroed but for the resolution. */
struct short_times {
    double resolution;
    double most[SHORT_TIME_BANDS][2]; /* the two largest chances that a time has of the band */
};

/* What a clock does to a model. The chances are rough upper bounds, for each event. */
struct misorder {
    double chance;     /* that two events come in the wrong order */
    double long_wait;  /* that a wait of a fixed and a short time counts as the fixed one */
    bool changes_path; /* the order decides more than who is counted as waiting */
};

/* A limit of 0 leaves only the underflow of the draws. */
double sim_clock_resolution(struct sim_clock clock);

/* The next limit to try for a clock with so great a `chance` of misordering. It is the same if that
 * is negligible or cannot be lowered. Each setting back takes a look at all `records`. */
double sim_clock_finer_limit(struct sim_clock clock, double usual, double chance, double records);

/* The time that an event takes, as a multiple of that with the usual clock. */
double sim_clock_cost(struct sim_clock clock, double records);

/* `speed` is the fastest at which the time runs down. */
void short_times_add(struct short_times *times, const struct distribution *dist, double speed);

/* The greatest chance that one time is below the resolution. */
double short_times_lost(const struct short_times *times);

/* That two which begin together end within it. They may be of one distribution if `alike`. */
double short_times_race(const struct short_times *times, bool alike);

/* The greatest chance that the path or one of the metrics is affected. */
double misorder_chance(struct misorder misorder, const struct metric_set *metrics);

/* Takes out of the result each value whose bias may be noticeable beside its error. */
void short_times_withhold(struct misorder misorder, const struct metric_set *metrics,
                          struct result *result);

#endif
