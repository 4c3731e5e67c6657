/* A run that follows its last customers until they leave lasts until the longest service ends.
 *
 * By Little's law, flow x E[(S - x)+] of those in service have more than x to go, which bounds the
 * chance that any has. */
#include <math.h>

#include "validate/check/expect.h"

#define NEGLIGIBLE 1e-15

static double time_of(const struct overrun *overrun, size_t step) {
    return overrun->first * exp2((double)step / 4);
}

void overrun_add(struct overrun *overrun, const struct distribution *times, double flow) {
    const double longest = distribution_longest(times, NEGLIGIBLE);
    double sum = 0;
    overrun->mean = 0;
    for (size_t step = OVERRUN_STEPS; step-- > 0;) {
        const double time = time_of(overrun, step);
        const double width = time_of(overrun, step + 1) - time;
        sum += time < longest ? flow * width * distribution_tails(times, time).above : 0;
        overrun->beyond[step] += sum;
        overrun->mean += width * fmin(1, overrun->beyond[step]);
    }
}

double overrun_reach(const struct overrun *overrun, double chance) {
    size_t step = 0;
    while (step < OVERRUN_STEPS && overrun->beyond[step] > chance) {
        step++;
    }
    return time_of(overrun, step);
}
