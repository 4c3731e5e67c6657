#include "sim/fleet/clock.h"

#include <math.h>

static double units_of_machine(const struct fleet *fleet) {
    double units = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        units += (double)fleet->modules[m].needed + (double)fleet->modules[m].spares;
    }
    return units;
}

double fleet_clock_records(const struct fleet *fleet) {
    return ((double)fleet->machines + (double)fleet->pool) * units_of_machine(fleet);
}

double fleet_longest_fixed_life(const struct fleet *fleet) {
    if (units_of_machine(fleet) == 1 && fleet->modules->repair.kind != DIST_DETERMINISTIC) {
        return 0;
    }
    double longest = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct distribution *life = &fleet->modules[m].failure;
        longest = fmax(longest, life->kind == DIST_DETERMINISTIC ? distribution_mean(life) : 0);
    }
    return longest;
}

/* Below its limit the clock resolves 2^-26 of the shortest mean time. The tie window is 16 such
 * roundings: a deterministic repair that ends within 2^-22 of that mean after a failure counts as
 * simultaneous with it. Fixed lives keep machines in step over many events, so the window then
 * holds 4,096 roundings of the clock, and 64 of the longest life unless that blurs the shortest
 * time. */
struct sim_clock fleet_usual_clock(const struct fleet *fleet) {
    double shortest = INFINITY;
    bool ties = false;
    for (const struct module *module = fleet->modules;
         module < fleet->modules + fleet->module_count; module++) {
        shortest = fmin(shortest, fmin(distribution_mean(&module->failure),
                                       distribution_mean(&module->repair)));
        ties = ties || module->failure.kind == DIST_DETERMINISTIC ||
               module->repair.kind == DIST_DETERMINISTIC;
    }
    const double life = fleet_longest_fixed_life(fleet);
    const double window = fmax(0x1p-22 * shortest, fmin(0x1p-46 * life, 0x1p-10 * shortest));
    return (struct sim_clock){(life > 0 ? 0x1p18 : 0x1p26) * shortest, ties ? window : 0};
}

struct sim_clock fleet_clock(const struct fleet *fleet, const struct metric_set *metrics) {
    struct sim_clock clock = fleet_usual_clock(fleet);
    const double usual = clock.limit;
    for (double tried = INFINITY; clock.limit < tried;) {
        tried = clock.limit;
        const double chance = misorder_chance(fleet_misorder(fleet, clock), metrics);
        clock.limit = sim_clock_finer_limit(clock, usual, chance, fleet_clock_records(fleet));
    }
    return clock;
}

/* The end of a repair begins a life and the next repair. A fixed time carries a short one forward,
 * to meet another of its own distribution. Between two fixed times that can run at once and would
 * tie, one short time decides the order by itself. */
struct misorder fleet_misorder(const struct fleet *fleet, struct sim_clock clock) {
    struct short_times times = {.resolution = sim_clock_resolution(clock)};
    size_t lives = 0;
    size_t repairs = 0;
    for (const struct module *module = fleet->modules;
         module < fleet->modules + fleet->module_count; module++) {
        short_times_add(&times, &module->failure, 1);
        short_times_add(&times, &module->repair, 1);
        lives += module->failure.kind == DIST_DETERMINISTIC;
        repairs += module->repair.kind == DIST_DETERMINISTIC;
    }
    const size_t fixed = lives + (repairs < fleet->repairers ? repairs : fleet->repairers);
    const bool carried = lives > 0 || (repairs > 0 && fleet->repairers > 1);
    const double lost = short_times_lost(&times);
    return (struct misorder){
        .chance = fmax(short_times_race(&times, carried), fixed > 1 ? lost : 0),
        .long_wait = fixed > 0 && fleet->module_count > 1 ? lost : 0,
        .changes_path = units_of_machine(fleet) > 1 || fleet->discipline != FLEET_FCFS,
    };
}
