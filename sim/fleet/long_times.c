#include "sim/fleet/long_times.h"

#include <math.h>

#include "model/moments.h"

static const double STEP = 1.05;   /* from one time to the next in the integral */
static const double NEVER = 1e-30; /* a chance that no life is long enough to make up for */

/* The fleet goes so long without a failure only if every unit in use has such a life. Without
 * spares or a pool this is the chance of no stop, exactly. With them, each place in a machine tries
 * several lives in a run, and the chance that one of those is long is at most their sum. */
static double chance_of_calm(const struct fleet *fleet, double failures, double time) {
    double chance = 1;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        const double places = (double)fleet->machines * (double)module->needed;
        const double units =
            (double)(fleet->machines + fleet->pool) * (double)(module->needed + module->spares);
        const double tries = (units + fmax(0, failures - 1)) / places;
        chance *= pow(fmin(1, tries * distribution_tails(&module->failure, time).above), places);
    }
    return chance;
}

/* The integral of the chance of calm where that is below `chance`, taken from the far end. */
double fleet_stop_time_beyond(const struct fleet *fleet, double failures, double chance) {
    double time = INFINITY;
    for (size_t m = 0; m < fleet->module_count; m++) {
        time = fmin(time, distribution_longest(&fleet->modules[m].failure, NEVER));
    }
    double beyond = 0;
    for (time = fmin(time, 1e300); time > 1e-300;) {
        const double calm = chance_of_calm(fleet, failures, time / STEP);
        if (calm > chance) {
            break;
        }
        beyond += calm * (time - time / STEP);
        time /= STEP;
    }
    return beyond;
}

double fleet_repairs_to_sample(const struct fleet *fleet) {
    struct moments repairs = {0};
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        moments_add(&repairs, &module->repair,
                    (double)module->needed / distribution_mean(&module->failure));
    }
    return fleet->repairers > 0 ? moments_draws_to_normal(&repairs) : 0;
}
