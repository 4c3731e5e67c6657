#include "sim/fleet/relaxation.h"

#include <math.h>

#include "model/moments.h"
#include "sim/fleet/facts.h"

/* A fleet is large if so many units are failed in the mean. Their number then has a skewness of
 * about 1/16, and a start with none is 16 standard deviations off, which costs 3 relaxation times.
 */
static const double LARGE_FAILED = 256;

/* An aged start is warmed up for at least 6 lives, and bunching fades twice as fast as a phase. */
static const double GAP_LIVES = 12;

/* The machine's stops for other modules move a unit's failures too. They are a compound Poisson
 * sum, and do nothing until the first has come. The faster of the two causes decides. */
static double time_out_of_step(const struct fleet *fleet, const struct module *module) {
    const double life = distribution_mean(&module->failure);
    const double cycle = life + distribution_mean(&module->repair);
    const double own =
        distribution_variance(&module->failure) + distribution_variance(&module->repair);
    double stops = 0;
    double squares = 0;
    for (const struct module *other = fleet->modules; other < fleet->modules + fleet->module_count;
         other++) {
        if (other != module && other->spares == 0 && other->failure.kind != DIST_DETERMINISTIC) {
            const double repair = distribution_mean(&other->repair);
            stops += fleet_failure_rate(other);
            squares += fleet_failure_rate(other) *
                       (distribution_variance(&other->repair) + repair * repair);
        }
    }
    const double alone = moments_time_in_step(cycle, own);
    if (stops == 0) {
        return alone;
    }
    const double by_stops = fmax(1 / stops, moments_time_in_step(cycle, life * squares));
    return own > 0 ? fmin(alone, by_stops) : by_stops;
}

/* Whether ages are independent in the long run, as an aged start has them. So they are in a fleet
 * of product form, whose machines never wait or have one exponential repair. */
static bool has_independent_ages(const struct fleet *fleet) {
    const struct distribution *first = &fleet->modules[0].repair;
    bool alike = true;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct distribution *repair = &fleet->modules[m].repair;
        alike = alike && repair->kind == DIST_EXPONENTIAL &&
                distribution_mean(repair) == distribution_mean(first);
    }
    return !fleet_has_spares(fleet) && fleet->pool == 0 &&
           (alike || fleet->repairers >= fleet->machines);
}

/* The relaxation time of the units' ages. An aged start gives each unit in use its long-run age
 * distribution. Nearly deterministic lives keep their pattern of failures, so the random part of
 * the warm-up must then cover more than one period of it. Spares, a pool or a shared crew also
 * bunch or spread such lives, which takes half as long as forgetting a phase. */
static double relaxation_of_ages(const struct fleet *fleet, const struct module *module,
                                 const struct moments *lives, bool aged) {
    const double life = distribution_mean(&module->failure);
    if (module->failure.kind == DIST_EXPONENTIAL) {
        return 0;
    }
    if (!aged) {
        return fmax(time_out_of_step(fleet, module), moments_long_time(lives));
    }
    const bool regular = distribution_variance(&module->failure) < life * life / 16;
    const double least = module->spares > 0 ? life : regular ? life / 2 : 0;
    return regular && !has_independent_ages(fleet)
               ? fmax(least, time_out_of_step(fleet, module) / 2)
               : least;
}

void fleet_describe_relaxation(struct engine *engine) {
    const struct fleet *fleet = &engine->model->fleet;
    const bool aged = fleet_may_start_aged(fleet);
    struct moments repairs = {0};
    for (size_t m = 0; m < fleet->module_count; m++) {
        moments_add(&repairs, &fleet->modules[m].repair, fleet_failure_rate(&fleet->modules[m]));
    }
    double failures = moments_draws_to_normal(&repairs);
    engine->relaxation_time = moments_long_time(&repairs);
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        struct moments lives = {0};
        moments_add(&lives, &module->failure, 1);
        /* A module that hardly ever fails has too little effect to be waited for. */
        const double share = fleet_failure_rate(module) / repairs.sums[0];
        if (module->failure.kind != DIST_EXPONENTIAL) {
            failures =
                fmax(failures, moments_draws_to_normal(&lives) * fmin(1 / share, 100 * share));
        }
        const double ages = relaxation_of_ages(fleet, module, &lives, aged);
        if (aged && ages > fmax(engine->relaxation_time, distribution_mean(&module->failure))) {
            engine->relaxing = (struct slow_variable){
                .cause = "regular lives keep their pattern of failures for very long",
                .remedy = "let them vary more"};
        }
        engine->relaxation_time = fmax(engine->relaxation_time, ages);
    }
    engine->least_events = 2 * failures;
}

/* The failed units in the fluid limit, where failures come as fast as the slowest of three allows:
 * the places, the round of a machine that never waits, and the crew. With spares it is rough. */
static double fluid_failed(const struct fleet *fleet) {
    double work = 0; /* that a machine makes in a unit of its running time */
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        work += fleet_failure_rate(module) * distribution_mean(&module->repair);
    }
    const double all = (double)fleet->machines + (double)fleet->pool;
    const double unhindered = fmin((double)fleet->machines, all / (1 + work));
    const double served = (double)fleet->repairers / work;
    return served < unhindered ? all - served : unhindered * work;
}

bool fleet_is_large(const struct fleet *fleet) {
    return fluid_failed(fleet) >= LARGE_FAILED;
}

/* If all machines start running, their phases leave a gap as long as a repair. Independent machines
 * hide it from the pilot, which sees only means. It matters if it outlasts the least warm-up. */
static bool keeps_gap_of_start(const struct fleet *fleet) {
    bool keeps = false;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        const double life = distribution_mean(&module->failure);
        const double variance =
            distribution_variance(&module->failure) + distribution_variance(&module->repair);
        const double cycle = life + distribution_mean(&module->repair);
        keeps = keeps || moments_time_in_step(cycle, variance) > GAP_LIVES * life;
    }
    return keeps && fleet->machines > 1 && fleet->pool == 0 && fleet->repairers >= fleet->machines;
}

/* Without a pool and with a repairer for everyone, machines are independent and this share is
 * exact. Otherwise it is a few standard deviations off, as the start of a small fleet is, or the
 * pilot sees the drift. */
double fleet_share_failed_at_start(const struct fleet *fleet) {
    if (!(fleet_is_large(fleet) || keeps_gap_of_start(fleet)) || fleet_has_spares(fleet) ||
        !fleet_may_start_aged(fleet)) {
        return 0;
    }
    return fluid_failed(fleet) / ((double)fleet->machines + (double)fleet->pool);
}
