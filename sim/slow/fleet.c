#include "sim/slow/fleet.h"

#include <math.h>

#include "sim/fleet/events/events.h"
#include "sim/fleet/events/sums.h"
#include "sim/fleet/facts.h"
#include "sim/slow/in_step.h"
#include "sim/slow/machine_cycle.h"
#include "sim/slow/phases.h"
#include "sim/slow/servers.h"

enum {
    HARMONICS = 64 /* of a phase; a pattern of more cycles spreads the failures evenly */
};

/* Each module is two sources: its failures anywhere, and those on the first machine. The second are
 * timed by that machine's running time, in which random repairs do not hide a phase. */
enum {
    GROUP_FLEET,
    GROUP_MACHINE,
};

struct path {
    struct fleet_sim *sim;
    double running;
};

static double step(void *context, struct phases *phases) {
    struct path *path = context;
    struct fleet_sim *sim = path->sim;
    path->running += sim->machines[0].place != FLEET_NONE ? fleet_sim_time_to_event(sim) : 0;
    const struct fleet_sim_event event = fleet_sim_step(sim);
    const struct unit *unit = &sim->units[event.unit];
    if (!event.repair) {
        phases_mark(phases, unit->module, sim->sums[SUM_TIME]);
    }
    if (!event.repair && unit->machine == 0) {
        phases_mark(phases, sim->fleet->module_count + unit->module, path->running);
    }
    return sim->sums[SUM_TIME];
}

static struct lattice lattice_of(const struct fleet *fleet) {
    struct lattice lattice = {0};
    for (const struct module *module = fleet->modules;
         module < fleet->modules + fleet->module_count; module++) {
        lattice_add(&lattice, &module->failure);
        lattice_add(&lattice, &module->repair);
        lattice.inexact = lattice.inexact || (phases_is_narrow(&module->failure) &&
                                              module->dormancy > 0 && module->dormancy < 1);
    }
    return lattice;
}

static bool watch_phases(const struct engine *engine, const struct slow_search *search,
                         struct slow_variable *found, struct arena *arena) {
    const struct fleet *fleet = &engine->model->fleet;
    const struct lattice lattice = lattice_of(fleet);
    if (!lattice_is_fine(&lattice)) {
        return true;
    }
    const size_t count = fleet->module_count;
    struct path path = {fleet_sim_open(fleet, engine->metrics, engine->isa, arena), 0};
    size_t *groups = arena_array(arena, 2 * count, sizeof *groups);
    if (!path.sim || !groups) {
        return false;
    }
    for (size_t m = 0; m < count; m++) {
        const bool narrow = phases_is_narrow(&fleet->modules[m].failure);
        groups[m] = narrow ? GROUP_FLEET : PHASES_UNWATCHED;
        groups[count + m] = narrow ? GROUP_MACHINE : PHASES_UNWATCHED;
    }
    path.sim->gathered = NULL; /* it would hide a drift of less than the tie window in a cycle */
    fleet_sim_seed(path.sim, search->key);
    fleet_sim_reset(path.sim, false);
    fleet_sim_begin_sums(path.sim);
    return phases_watch(&(struct phase_path){&path, step, 2 * count, groups, lattice}, search,
                        found, arena);
}

/* Harmonic (p, q) of two renewal streams with means a and b turns at the rate |p / a - q / b|, and
 * fades at 2 pi^2 (p^2 var a / a^3 + q^2 var b / b^3). Returns how long the slowest lasts. */
static double time_in_phase(const struct distribution *first, const struct distribution *second) {
    const double a = distribution_mean(first);
    const double b = distribution_mean(second);
    const double spread_a = distribution_variance(first) / (a * a * a);
    const double spread_b = distribution_variance(second) / (b * b * b);
    double longest = 0;
    for (int cycles = 1; cycles <= HARMONICS; cycles++) {
        const double p = round(cycles * fmax(1, a / b));
        const double q = round(cycles * fmax(1, b / a));
        const double fading = 2 * M_PI * M_PI * (p * p * spread_a + q * q * spread_b);
        longest = fmax(longest, 1 / fmax(fading, fabs(p / a - q / b)));
    }
    return longest;
}

/* Random ages scatter the phases over the replications, whose spread is then an honest error unless
 * all miss a short stretch of phase that matters. With nearly fixed times no noise covers that.
 * Machines push each other out of such a stretch, but the units of one machine cannot. */
static void allow_for_aged(const struct fleet *fleet, struct slow_variable *found) {
    const struct module *end = fleet->modules + fleet->module_count;
    double rate = 0;
    for (const struct module *a = fleet->modules; a < end; a++) {
        if (!phases_is_narrow(&a->failure) || !phases_is_narrow(&a->repair)) {
            return;
        }
        rate += 2 * (double)fleet->machines * (double)a->needed / distribution_mean(&a->failure);
    }
    for (const struct module *a = fleet->modules; a < end; a++) {
        for (const struct module *b = a->needed > 1 ? a : a + 1; b < end; b++) {
            slow_raise(found, rate * time_in_phase(&a->failure, &b->failure),
                       "nearly fixed lives keep their pattern of failures for very long",
                       "let them vary more");
        }
    }
}

/* The phases within a machine matter only if work goes on during its repairs. */
bool slow_in_fleet(const struct engine *engine, const struct slow_search *search,
                   struct slow_variable *found, struct arena *arena) {
    const struct fleet *fleet = &engine->model->fleet;
    const bool aged = fleet_may_start_aged(fleet);
    if (!servers_watch_fleet(engine, search, found, arena)) {
        return false;
    }
    if (!aged) {
        machine_cycle_allow_for(engine, found);
    }
    if (!fleet_has_spares(fleet) && fleet->pool == 0) {
        return aged || fleet->machines == 1 || watch_phases(engine, search, found, arena);
    }
    if (aged) {
        allow_for_aged(fleet, found);
        return true;
    }
    return watch_phases(engine, search, found, arena) &&
           in_step_watch(engine, search, found, arena);
}
