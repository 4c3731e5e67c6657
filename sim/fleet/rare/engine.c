#include "sim/fleet/rare/engine.h"

#include <float.h>
#include <math.h>

#include "sim/fleet/facts.h"
#include "sim/fleet/rare/ageing/lining_up.h"
#include "sim/fleet/rare/ageing/scope.h"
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

static bool units_age(const struct fleet *fleet) {
    for (size_t m = 0; m < fleet->module_count; m++) {
        if (fleet->modules[m].failure.kind != DIST_EXPONENTIAL) {
            return true;
        }
    }
    return false;
}

/* What the method needs and the fleet lacks, or NULL. */
static const char *obstacle(const struct fleet *fleet) {
    return units_age(fleet) ? ageing_obstacle(fleet) : NULL;
}

bool fleet_rare_applies(const struct fleet *fleet) {
    return fleet->repairers > 0 && !obstacle(fleet);
}

/* False when memory runs out. */
static bool tabulate_hazard(struct rare_plan *plan, struct arena *arena) {
    const struct module *module = plan->fleet->modules;
    struct hazard *hazard = arena_array(arena, 1, sizeof *hazard);
    plan->hazard = hazard;
    return hazard &&
           hazard_open(hazard, &module->failure, distribution_mean(&module->repair), arena);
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
        const size_t sum =
            estimand->form == ESTIMAND_RATIO ? estimand->numerator : estimand->squares;
        estimand->parts = &plan->parts[(sum - plan->weighted) * RARE_PART_SIZES];
        if (estimand->form == ESTIMAND_RATIO) {
            estimand->spread =
                (struct known_spread){estimand->numerator, SUM_EVENTS, LEAST_VARIATION};
        }
    }
}

/* On a running machine with all its spares. */
static double failure_rate(const struct module *module) {
    return ((double)module->needed + module->dormancy * (double)module->spares) /
           distribution_mean(&module->failure);
}

static double machine_failure_rate(const struct fleet *fleet) {
    double rate = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        rate += failure_rate(&fleet->modules[m]);
    }
    return rate;
}

/* Long lives are not forced, so they need all the events that a plain run does, or more. */
static double events_for_long_lives(const struct engine *engine, const struct hazard *hazard,
                                    const struct rare_cost *cost) {
    const double failures =
        lining_up_failures_to_sample(&engine->model->fleet, hazard, cost->depth);
    return fmax(fmax(engine->least_events, cost->least_events), 2 * failures);
}

/* The failures within one repair, after the first, on which a metric hangs whether or not a stop
 * does. */
static double further_failures(const struct fleet *fleet, const struct metric *metric) {
    const enum metric_kind kind = metric->kind;
    if (kind == METRIC_P_DOWN && metric->count > 1) {
        return (double)metric->count - 1;
    }
    if (kind == METRIC_REPAIRER_UTILIZATION) {
        return (double)metric->index;
    }
    return kind == METRIC_WAITING_TIME || kind == METRIC_P_WAIT || kind == METRIC_WAIT_WITHIN ||
                   kind == METRIC_WAITING_VARIANCE || kind == METRIC_QUEUE_LENGTH
               ? (double)fleet->repairers
               : 0;
}

/* A run that is long enough for the stops may be too short to give these an interval. */
static void require_crowds(const struct hazard *hazard, struct engine *engine) {
    const struct fleet *fleet = &engine->model->fleet;
    for (size_t i = 0; i < engine->metrics->count; i++) {
        const double further = further_failures(fleet, &engine->metrics->items[i]);
        engine->estimands[i].minimum_counts[0] = (struct minimum_count){
            SUM_EVENTS, 2 * lining_up_failures_for_a_crowd(fleet, hazard, further),
            "it depends on ages that importance sampling seldom meets; use an exact solver, or "
            "more --events"};
    }
}

/* Long repairs are forced, so each gets about as many events as the commonest state, unless many
 * other events pass while it lasts. Those that `restart` draws anew are not forced. */
static double events_for_long_repairs(const struct engine *engine, double thinning) {
    const struct fleet *fleet = &engine->model->fleet;
    const double rate = machine_failure_rate(fleet);
    const double meanwhile = 2 * (double)fleet->machines * rate * engine->relaxation_time;
    return fleet_may_have_two_regimes(fleet)
               ? engine->least_events
               : fmin(engine->least_events, LEAST_LONG_REPAIRS * thinning * (1 + meanwhile));
}

enum status fleet_rare_engine(const struct run_options *options, bool renews, struct engine *engine,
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
    if (obstacle(fleet)) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "where lives age, --method rare needs %s; use an exact solver, or leave it out "
                    "and allow more events",
                    obstacle(fleet));
    }
    const struct rare_plan draft = {fleet, engine->metrics, engine->isa, .renews = renews,
                                    .weighted = engine->sum_count};
    struct rare_plan *plan = arena_copy(&engine->arena, &draft, 1, sizeof draft);
    const struct stream_key key = {options->seed, model_fingerprint(engine->model), PILOT_ROUND, 0};
    struct rare_cost cost;
    if (!plan || (units_age(fleet) && !tabulate_hazard(plan, &engine->arena))) {
        return FAIL_MEMORY(error);
    }
    TRY(rare_pilot(plan, key, options->max_events, &engine->arena, &cost, error));
    use_weighted_sums(plan, engine);
    if (plan->hazard) {
        require_crowds(plan->hazard, engine);
    }
    engine->type = &type;
    engine->plan = plan;
    engine->sum_count *= 2;
    engine->monitored = monitored;
    engine->monitored_count = COUNT_OF(monitored);
    engine->probe_count = !renews && fleet_may_have_two_regimes(fleet);
    engine->least_events = plan->hazard ? events_for_long_lives(engine, plan->hazard, &cost)
                                        : events_for_long_repairs(engine, cost.thinning);
    engine->side_events = cost.work - 1;
    engine->budget = (uint64_t)fmax(1, BUDGET / cost.work);
    const double allowed = options->max_events > 0 ? (double)options->max_events : BUDGET;
    if (plan->hazard && options->events == 0 && engine->least_events * cost.work > allowed) {
        return FAIL(error, STATUS_LIMIT,
                    "stops depend on ages that importance sampling seldom meets; use an exact "
                    "solver, or --max-events %.1e",
                    fmin(2 * engine->least_events * cost.work, DBL_MAX));
    }
    return STATUS_OK;
}
