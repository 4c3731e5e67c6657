/* What a run must be like to have met the rare, long times of its model. No statistic of the
 * output can tell that a branch with probability 1e-6 has not come up yet; the model can. */
#ifndef SIM_ANALYSIS_TAILS_H
#define SIM_ANALYSIS_TAILS_H

#include "model/distribution.h"

/* A mixture of laws, as weighted sums of their moments 0 to 3. Starts zeroed. */
struct tails {
    double unit; /* of time, so that cubes stay in range */
    double moments[4];
};

void tails_add(struct tails *tails, const struct distribution *dist, double weight);

/* The draws after which their mean is close to normal. */
double tails_draws(const struct tails *tails);

/* The length of the times that carry the variance: the mean, for an exponential law. */
double tails_reach(const struct tails *tails);

/* How long machines or customers that start together stay in step, on a cycle of this mean and
 * variance. */
double tails_time_in_step(double cycle, double variance);

#endif
