#include "sim/fleet/rare/pilot.h"

#include <math.h>
#include <string.h>

#include "model/moments.h"
#include "sim/fleet/rare/levels.h"
#include "sim/fleet/rare/parts.h"

enum {
    FIRST_EVENTS = 4096, /* of the ordinary path alone */
    LEAST_STEPS = 2000,  /* of a round */
    STEPS_A_CLASS = 8,
    QUIET_ROUNDS = 4,    /* that found less than 1 % more classes that matter */
    BALANCED_ROUNDS = 2, /* each twice as long as the one before */
    AIMED_ROUNDS = 2,
    TRIAL_EVENTS = 16384,
    LEAST_STARTS = 8, /* from all new; branches make even one start show a likely stop */
};

static const double MOST_WORK = 1e8;  /* some ten seconds */
static const double LEAST_WORK = 1e6; /* that a pilot may do, however few events are allowed */

/* The shortest run has a length in events of the ordinary path, whatever the
 * branches cost. So the branches may cost at most this many times as much as that path. */
static const double MOST_BRANCHING = 6;

/* Early stops widen the interval of `time_to_stop` to first order. With more than this it would be
 * over 4 % wide, and plain runs of some hundred lives each do better. */
static const double MOST_EARLY_STOPS = 0.02;

/* Of the target. The table of hazards is no more accurate than this. */
static const double MOST_LEFT_OUT = 1e-5;

struct pilot {
    struct rare_plan *plan;
    struct branching *branching;
    double *sums;
    double work, most_work;
    double plain_work; /* for each event of the ordinary path, without branches */
    struct levels_finding found;
    struct branching_effort last;
};

static void run(struct pilot *pilot, double steps) {
    memset(pilot->sums, 0, 2 * pilot->plan->weighted * sizeof *pilot->sums);
    pilot->last = branching_run(pilot->branching, INFINITY, steps, pilot->sums);
    pilot->work += pilot->last.work;
}

static void run_round(struct pilot *pilot, double length, bool aim) {
    run(pilot, length * (LEAST_STEPS + STEPS_A_CLASS * (double)pilot->found.mattering));
    pilot->found = levels_update(&pilot->plan->classes, aim);
    pilot->work += pilot->found.work;
}

/* From all new, until the number of failed units has stopped growing. */
static void warm_up(struct pilot *pilot) {
    double before = -INFINITY;
    for (uint64_t events = FIRST_EVENTS; pilot->work < pilot->most_work; events *= 2) {
        run(pilot, (double)events);
        pilot->plain_work = pilot->last.work / pilot->last.events;
        const double failed = pilot->sums[FLEET_FAILED] / pilot->sums[SUM_TIME];
        if (failed < 1 || failed < 1.25 * before) {
            return;
        }
        before = failed;
    }
}

/* Each round sees one failure further than the last. False if it runs out of work. */
static bool explore(struct pilot *pilot) {
    size_t most = 0;
    for (int quiet = 0; quiet < QUIET_ROUNDS;) {
        if (pilot->work > pilot->most_work || pilot->plan->classes.full) {
            return false;
        }
        run_round(pilot, 1, false);
        quiet = pilot->found.mattering > most + most / 100 || !(pilot->found.target > 0)
                    ? 0
                    : quiet + 1;
        most = quiet == 0 ? pilot->found.mattering : most;
    }
    return true;
}

static void refine(struct pilot *pilot) {
    for (int round = 1; round <= BALANCED_ROUNDS; round++) {
        run_round(pilot, 1 << round, round == BALANCED_ROUNDS);
    }
    for (int round = 0; round < AIMED_ROUNDS; round++) {
        run_round(pilot, 2 << BALANCED_ROUNDS, true);
    }
}

static struct rare_cost thin_out(struct pilot *pilot) {
    const double branches = fmax(0, pilot->last.work / pilot->last.events - pilot->plain_work);
    const double thinning = fmax(1, branches / (MOST_BRANCHING * pilot->plain_work));
    levels_thin(&pilot->plan->classes, thinning);
    return (struct rare_cost){pilot->plain_work + branches / thinning, .thinning = thinning};
}

/* A class does not know the ages, so its paths can differ widely in what they add to the target. A
 * run that lacks the few large parts is too low and does not look skewed. So a trial run with the
 * final levels says how many events make the skewness 0.2, half of what an interval allows. */
static void try_levels(struct pilot *pilot, struct branching *trial, struct rare_cost *cost) {
    double *target = &pilot->sums[pilot->plan->weighted + FLEET_DOWN];
    struct moments parts = {.unit = pilot->found.target};
    double failed = 0;
    for (double work = 0; parts.sums[0] < TRIAL_EVENTS && work < pilot->most_work;) {
        *target = 0;
        const struct branching_effort effort = branching_run(trial, 1, INFINITY, pilot->sums);
        work += 1 + effort.work;
        failed += effort.failed / parts.unit;
        double term = 1;
        for (size_t power = 0; power < COUNT_OF(parts.sums); power++) {
            parts.sums[power] += term;
            term *= *target / parts.unit;
        }
    }
    cost->least_events = moments_draws_to_normal(&parts) / 4; /* those are for a skewness of 0.1 */
    cost->depth = failed / parts.sums[1] - !pilot->plan->renews;
}

/* Units that start together wear out together. Returns the mean number of stops in two lives from
 * all new, or infinity if out of work. */
static double count_early_stops(struct pilot *pilot, struct branching *trial) {
    const double life = distribution_mean(&pilot->plan->fleet->modules->failure);
    double *stops = &pilot->sums[pilot->plan->weighted + FLEET_DOWN];
    double work = 0;
    size_t starts = 0;
    *stops = pilot->sums[SUM_EVENTS] = 0;
    for (; starts < LEAST_STARTS || pilot->sums[SUM_EVENTS] < TRIAL_EVENTS / 4.0; starts++) {
        branching_renew(trial);
        for (pilot->sums[SUM_TIME] = 0; pilot->sums[SUM_TIME] < 2 * life;) {
            work += 1 + branching_run(trial, 1, INFINITY, pilot->sums).work;
            if (work > pilot->most_work || branching_overflowed(trial)) {
                return INFINITY;
            }
        }
    }
    return *stops / (double)starts;
}

static enum status try_ages(struct pilot *pilot, struct stream_key key, struct arena *scratch,
                            struct rare_cost *cost, struct error *error) {
    struct rare_plan *plan = pilot->plan;
    struct branching *trial = branching_open(plan, NULL, scratch);
    if (!trial) {
        return FAIL_MEMORY(error);
    }
    key.replication++;
    branching_start(trial, key, false);
    try_levels(pilot, trial, cost);
    if (!isfinite(cost->least_events) || branching_overflowed(trial)) {
        return FAIL(error, STATUS_LIMIT,
                    "importance sampling did not reach a stop reliably; try another --seed, or "
                    "an exact solver");
    }
    plan->early_stops = plan->renews ? count_early_stops(pilot, trial) : 0;
    return plan->early_stops > MOST_EARLY_STOPS
               ? FAIL(error, STATUS_LIMIT, "stops are not rare while the fleet is new")
               : STATUS_OK;
}

static enum status learn(struct pilot *pilot, struct stream_key key, struct rare_cost *cost,
                         struct error *error) {
    branching_start(pilot->branching, key, false);
    warm_up(pilot);
    const bool explored = explore(pilot);
    if (explored) {
        refine(pilot);
    }
    if (!explored && !pilot->plan->classes.full && pilot->most_work < MOST_WORK) {
        return FAIL(error, STATUS_LIMIT,
                    "importance sampling needs a larger --max-events to find the ways to a stop");
    }
    if (!explored || pilot->plan->classes.full) {
        return FAIL(error, STATUS_LIMIT,
                    "the ways to a stop are too many or too long for importance sampling; use an "
                    "exact solver, or fewer modules or spares");
    }
    if (branching_left_out(pilot->branching) > MOST_LEFT_OUT * pilot->found.target) {
        return FAIL(error, STATUS_LIMIT,
                    "stops are so rare that they may hang on repairs too long for importance "
                    "sampling; use an exact solver, or repair times with an upper bound");
    }
    *cost = thin_out(pilot);
    return STATUS_OK;
}

enum status rare_pilot(struct rare_plan *plan, struct stream_key key, uint64_t max_events,
                       struct arena *arena, struct rare_cost *cost, struct error *error) {
    struct arena scratch = {0};
    struct pilot pilot = {
        .plan = plan,
        .most_work =
            max_events > 0 ? fmin(MOST_WORK, fmax(LEAST_WORK, (double)max_events)) : MOST_WORK,
        .branching = branching_open(plan, &plan->classes, &scratch),
        .sums = arena_array(&scratch, 2 * plan->weighted, sizeof *pilot.sums),
    };
    enum status status = pilot.branching && pilot.sums &&
                                 classes_open(&plan->classes, plan->fleet, plan->metrics,
                                              !plan->renews, arena, &scratch)
                             ? learn(&pilot, key, cost, error)
                             : FAIL_MEMORY(error);
    if (plan->classes.out_of_memory || (status == STATUS_OK && !parts_find(plan, arena))) {
        status = FAIL_MEMORY(error);
    }
    if (status == STATUS_OK && plan->hazard) {
        status = try_ages(&pilot, key, &scratch, cost, error);
    }
    arena_free(&scratch);
    return status;
}
