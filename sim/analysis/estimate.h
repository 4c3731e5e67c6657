/* From the sums of independent replications to a value with its interval. */
#ifndef SIM_ANALYSIS_ESTIMATE_H
#define SIM_ANALYSIS_ESTIMATE_H

#include "model/results/result.h"
#include "sim/analysis/replicate.h"

/* A value nearer to 0 or to its ceiling than this many standard errors rests on too few episodes
 * for the central limit theorem. */
#define ESTIMATE_LEAST_ERRORS 14.0

/* A run that met no episode of some kind was due fewer than 3, with 95 % confidence. An error of
 * this many episodes takes a 95 % interval that far. */
#define ESTIMATE_UNMET_EPISODES 1.5

/* What the sums cannot show, and the caller knows from the model or a pilot. May be zeroed. */
struct safeguards {
    /* Bounds the share of the run that one episode away from the ceiling could take: a value close
     * to its ceiling then gets a wide interval instead of being marked rare. */
    double unseen;

    double missed;   /* relative: what a few episodes that the run did not meet could change */
    double skewness; /* that the estimator may have without the replications showing it */

    /* The errors from rare visits: as a share of the way to the nearer bound, and of the numerator
     * in a unit of time. */
    double visit_share, visit_sum;
};

struct value estimate(const struct estimand *estimand, const struct outcome *outcome,
                      struct safeguards safeguards, double confidence);

/* The largest factor by which the run falls short of the minimum counts. */
double estimate_count_shortfall(const struct estimand *estimand, const struct outcome *outcome);

/* Keeps the value and takes its interval away. */
void estimate_withdraw(struct value *value, const char *note);

/* The least error of a sum with these parts, which may be NULL, after so many events. */
double estimate_error_from_parts(const struct rare_parts *parts, double events);

#endif
