#include "sim/fleet/rare/engine.h"

#include <math.h>

#include "sim/fleet/facts.h"
#include "sim/fleet/rare/pilot.h"
#include "sim/fleet/rare/weighted.h"

enum {
    PILOT_ROUND = 1 << 29, /* far from those of the runs */
    LEAST_LONG_REPAIRS = 1000,
};

static const double BUDGET = 3e8; /* of work */

/* Balanced paths can be so alike that their spread comes from a few odd ones, which a run may lack.
 * So each event of the ordinary path is taken to have at least this coefficient of variation. */
static const double LEAST_VARIATION = 0.25;

bool fleet_rare_applies(const struct fleet *fleet) {
    for (size_t m = 0; m < fleet->module_count; m++) {
        if (fleet->modules[m].failure.kind != DIST_EXPONENTIAL) {
            return false;
        }
    }
    return fleet->repairers > 0;
}

static void *open_group(const struct engine *engine, struct arena *arena) {
    return branching_open(engine->plan, NULL, arena);
}

static void start_group(void *group, struct stream_key key) {
    branching_start(group, key, false);
}

static void start_congested(void *group, struct stream_key key, size_t probe) {
    (void)probe;
    branching_start(group, key, true);
}

static void run_group(void *group, uint64_t events, double *sums) {
    (void)branching_run(group, (double)events, INFINITY, sums);
}

static void run_trunk(void *group, uint64_t events, double *sums) {
    branching_run_trunk(group, events, sums);
}

static enum status check_halt(void *group, struct error *error) {
    return branching_overflowed(group)
               ? FAIL(error, STATUS_LIMIT,
                      "importance sampling met a way to a stop that its pilot had misjudged, or "
                      "too many failed units; try another --seed, or an exact solver")
               : STATUS_OK;
}

static void use_weighted_sums(const struct rare_plan *plan, struct engine *engine) {
    for (size_t i = 0; i < engine->metrics->count; i++) {
        struct estimand *estimand = &engine->estimands[i];
        if (estimand->form != ESTIMAND_RATIO && estimand->form != ESTIMAND_VARIANCE) {
            continue;
        }
        weighted_adapt(plan->fleet, &engine->metrics->items[i], plan->weighted, estimand);
        estimand->ceiling = plan->renews ? INFINITY : estimand->ceiling;
        if (estimand->form == ESTIMAND_RATIO) {
            estimand->spread =
                (struct known_spread){estimand->numerator, SUM_EVENTS, LEAST_VARIATION};
        }
    }
}

/* Long repairs are forced, so each gets about as many events as the commonest state, unless many
 * other events pass while it lasts. Those that `restart` draws anew are not forced. */
static double events_for_long_repairs(const struct engine *engine, double thinning) {
    const struct fleet *fleet = &engine->model->fleet;
    double rate = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        rate += ((double)module->needed + module->dormancy * (double)module->spares) /
                module->failure.mean;
    }
    const double meanwhile = 2 * (double)fleet->machines * rate * engine->relaxation_time;
    return fleet_may_have_two_regimes(fleet)
               ? engine->least_events
               : fmin(engine->least_events, LEAST_LONG_REPAIRS * thinning * (1 + meanwhile));
}

enum status fleet_rare_engine(uint64_t seed, bool renews, struct engine *engine,
                              struct error *error) {
    static const size_t monitored[] = {FLEET_BUSY, FLEET_FAILED};
    static const struct engine_type type = {
        .name = RUN_RARE_METHOD,
        .lanes = 1,
        .open = open_group,
        .start = start_group,
        .start_probe = start_congested,
        .run = run_group,
        .run_unmeasured = run_trunk,
        .check_halt = check_halt,
        .count = fleet_count,
    };
    const struct fleet *fleet = &engine->model->fleet;
    if (!fleet_rare_applies(fleet)) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "--method rare needs exponential lives; leave it out, and allow more events");
    }
    const struct rare_plan draft = {fleet, engine->metrics, engine->isa, renews,
                                    .weighted = engine->sum_count};
    struct rare_plan *plan = arena_copy(&engine->arena, &draft, 1, sizeof draft);
    const struct stream_key key = {seed, model_fingerprint(engine->model), PILOT_ROUND, 0};
    struct rare_cost cost;
    TRY(plan ? rare_pilot(plan, key, &engine->arena, &cost, error) : FAIL_MEMORY(error));
    use_weighted_sums(plan, engine);
    engine->type = &type;
    engine->plan = plan;
    engine->sum_count *= 2;
    engine->monitored = monitored;
    engine->monitored_count = COUNT_OF(monitored);
    engine->probe_count = !renews && fleet_may_have_two_regimes(fleet);
    engine->least_events = events_for_long_repairs(engine, cost.thinning);
    engine->budget = (uint64_t)fmax(1, BUDGET / cost.work);
    return STATUS_OK;
}
