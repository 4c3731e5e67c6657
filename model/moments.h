/* What a run must be like to have met the rare, long times of its model. No statistic of the
 * output can tell that a branch with probability 1e-6 has not come up yet; the model can. */
#ifndef MODEL_MOMENTS_H
#define MODEL_MOMENTS_H

#include "model/distribution.h"

/* A mixture of distributions, as weighted sums of their moments 0 to 3. Starts zeroed. */
struct moments {
    double unit; /* of time, so that cubes stay in range */
    double sums[4];
};

void moments_add(struct moments *mixture, const struct distribution *dist, double weight);

/* The draws after which their mean is close to normal. */
double moments_draws_to_normal(const struct moments *mixture);

/* The length of the times that carry the variance: the mean, for an exponential time. */
double moments_long_time(const struct moments *mixture);

/* How long machines or customers that start together stay in step, on a cycle of this mean and
 * variance. */
double moments_time_in_step(double cycle, double variance);

#endif
