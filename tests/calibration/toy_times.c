#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

#include "tests/calibration/toy.h"

static double draw_normal(const struct toy *toy, const struct distribution *dist) {
    double time = -1;
    while (time < 0) {
        time = dist->mean + gsl_ran_gaussian(toy->rng, dist->sd);
        time = toy->fault == FAULT_NORMAL_CLIPPED ? fmax(time, 0) : time;
    }
    return time;
}

static double branch_mean(const struct toy *toy, const struct distribution *dist) {
    size_t branch = 0;
    for (double rest = gsl_rng_uniform(toy->rng) - dist->probs[0];
         rest > 0 && branch + 1 < dist->terms;) {
        rest -= dist->probs[++branch];
    }
    return toy->fault == FAULT_BRANCHES_AVERAGED ? distribution_mean(dist) : dist->means[branch];
}

static double draw(const struct toy *toy, const struct distribution *dist) {
    const double phases = (double)dist->phases;
    switch (dist->kind) {
    case DIST_ERLANG:
        return gsl_ran_erlang(
            toy->rng, dist->mean / (toy->fault == FAULT_MEAN_PER_PHASE ? 1 : phases), phases);
    case DIST_HYPEREXPONENTIAL:
        return gsl_ran_exponential(toy->rng, branch_mean(toy, dist));
    case DIST_NORMAL:
        return draw_normal(toy, dist);
    case DIST_ZERO:
    case DIST_EXPONENTIAL:
        return gsl_ran_exponential(toy->rng,
                                   toy->fault == FAULT_RATE_AS_MEAN ? 1 / dist->mean : dist->mean);
    case DIST_DETERMINISTIC:
    case DIST_UNIFORM:
    case DIST_LOGNORMAL:
    case DIST_GAMMA:
    case DIST_WEIBULL:
    case DIST_TRIANGULAR:
    case DIST_COXIAN:
        break;
    }
    abort(); /* no model with a planted fault has such a time */
}

double toy_draw(const struct toy *toy, const struct distribution *dist) {
    const double time = draw(toy, dist);
    return toy->fault == FAULT_WHOLE_TICKS ? floor(time) : time;
}
