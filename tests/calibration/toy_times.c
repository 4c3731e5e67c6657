#include <gsl/gsl_randist.h>
#include <math.h>

#include "tests/calibration/toy.h"

static double draw_normal(const struct toy *toy, const struct time_law *law) {
    double time = -1;
    while (time < 0) {
        time = law->mean + gsl_ran_gaussian(toy->rng, law->sd);
        time = toy->fault == FAULT_NORMAL_CLIPPED ? fmax(time, 0) : time;
    }
    return time;
}

static double branch_mean(const struct toy *toy, const struct time_law *law) {
    size_t branch = 0;
    for (double rest = gsl_rng_uniform(toy->rng) - law->probs[0];
         rest > 0 && branch + 1 < law->branches;) {
        rest -= law->probs[++branch];
    }
    return toy->fault == FAULT_BRANCHES_AVERAGED ? time_mean(law) : law->means[branch];
}

static double draw(const struct toy *toy, const struct time_law *law) {
    const double phases = (double)law->phases;
    switch (law->kind) {
    case TIME_ERLANG:
        return gsl_ran_erlang(
            toy->rng, law->mean / (toy->fault == FAULT_MEAN_PER_PHASE ? 1 : phases), phases);
    case TIME_HYPEREXPONENTIAL:
        return gsl_ran_exponential(toy->rng, branch_mean(toy, law));
    case TIME_NORMAL:
        return draw_normal(toy, law);
    default:
        return gsl_ran_exponential(toy->rng,
                                   toy->fault == FAULT_RATE_AS_MEAN ? 1 / law->mean : law->mean);
    }
}

double toy_draw(const struct toy *toy, const struct time_law *law) {
    const double time = draw(toy, law);
    return toy->fault == FAULT_WHOLE_TICKS ? floor(time) : time;
}
