#include "sim/slow/machine_cycle.h"

#include <math.h>

#include "sim/fleet/facts.h"
#include "sim/slow/harmonics.h"

struct watched {
    const struct fleet *fleet;
    const struct module *module;
};

/* The units of a module, other than the watched one, whose every failure stops the machine. */
static double stopping_units(const struct watched *watched, const struct module *module) {
    return module->spares > 0 ? 0 : (double)module->needed - (module == watched->module);
}

static double complex log_transform_of(const struct distribution *dist, double frequency,
                                       bool aligned) {
    const double complex value = harmonics_log_transform(dist, frequency);
    return aligned ? creal(value) : value;
}

/* The transform of a unit's stops in a running time t goes as exp(s t), where E exp(-s life) times
 * the repair's transform r is 1. For gamma lives of shape k the slowest root is
 * s = k (r^(1/k) - 1) / mean. Lives that vary more than exponential ones are taken as those. */
static double complex exponent_of_stops(const struct module *module, double frequency,
                                        bool aligned) {
    const double life = distribution_mean(&module->failure);
    const double variance = distribution_variance(&module->failure);
    const double complex repair = log_transform_of(&module->repair, frequency, aligned);
    if (!(variance > 0)) {
        return repair / life;
    }
    const double shape = fmax(1, life * life / variance);
    const double size = creal(repair) / shape;
    const double angle = remainder(cimag(repair), 2 * M_PI) / shape;
    const double real = expm1(size) * cos(angle) - 2 * pow(sin(angle / 2), 2);
    return shape / life * (real + I * exp(size) * sin(angle));
}

static double complex log_transform(void *context, double frequency, bool aligned) {
    const struct watched *watched = context;
    const struct module *own = watched->module;
    const double life = distribution_mean(&own->failure);
    double complex sum = log_transform_of(&own->failure, frequency, aligned);
    sum += own->spares == 0 ? log_transform_of(&own->repair, frequency, aligned) : 0;
    for (size_t m = 0; m < watched->fleet->module_count; m++) {
        const struct module *other = &watched->fleet->modules[m];
        sum += life * stopping_units(watched, other) * exponent_of_stops(other, frequency, aligned);
    }
    return sum;
}

static struct cycle cycle_of(struct watched *watched) {
    const struct fleet *fleet = watched->fleet;
    const double life = distribution_mean(&watched->module->failure);
    struct cycle cycle = {
        .context = watched,
        .log_transform = log_transform,
        .mean = life,
        .shortest = fmin(life, distribution_mean(&watched->module->repair)),
        .most_harmonics = INFINITY,
        .lattice = watched->module->failure.kind == DIST_DETERMINISTIC,
    };
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        const double failures = life * fleet_failure_rate(module);
        cycle.events += 2 * (double)fleet->machines * failures;
        if (module->spares == 0) {
            cycle.mean += failures * distribution_mean(&module->repair);
            cycle.lattice = cycle.lattice && module->repair.kind == DIST_DETERMINISTIC;
        }
    }
    return cycle;
}

/* With a pool a repair is not a stop, and sim/slow/in_step.c times the stops. */
void machine_cycle_allow_for(const struct engine *engine, struct slow_variable *found) {
    const struct fleet *fleet = &engine->model->fleet;
    for (size_t m = 0; fleet->machines > 1 && fleet->pool == 0 && m < fleet->module_count; m++) {
        if (fleet->modules[m].failure.kind != DIST_EXPONENTIAL) {
            struct watched watched = {fleet, &fleet->modules[m]};
            const struct cycle cycle = cycle_of(&watched);
            harmonics_allow_for(engine, &cycle, found);
        }
    }
}
