/* How long to run. A run is sized by earlier runs that are thrown away, so its own numbers do not
 * decide when it stops (Stein's two-stage procedure). */
#include "sim/analysis/run_length.h"

#include <math.h>
#include <stdio.h>

#include "sim/analysis/advice.h"
#include "sim/analysis/assess.h"
#include "sim/analysis/estimate.h"

enum {
    REPLICATIONS = 64,
    FEW_REPLICATIONS = 32, /* two groups of lanes, and twice the least that give an interval */
    MOST_REPLICATIONS = 256,
    HALVES = 2,
    LEAST_CYCLES = 1000,
    LEAST_BATCHES = 4,       /* of each of REPLICATIONS */
    WARMUP_SHARE = 64,       /* a longer run has a smaller error, and so needs a smaller bias */
    MOST_GROWTH_IF_RARE = 16 /* from a run that saw a main metric too rarely to size the next */
};

static const double CHEAP_EVENTS = 3e5; /* of further margin, which costs next to nothing */

static const double FALLBACK_EVENTS = 1e7; /* run when the tolerance is out of reach */

/* Of an engine's budget: about a second, below which a rival's pilot could cost more than it saves.
 */
static const double LONG_RUN_SHARE = 1.0 / 32;

struct solver {
    struct experiment experiment;
    double budget;
    struct warmup warmup;
    struct regeneration regeneration; /* zeroed unless the intervals are regenerative */
    struct outcome outcome;
    struct assessment last; /* of that outcome */
    struct result *result;
    struct sim_counters *counters;
    rival_method *rival; /* NULL once it has been asked */
    bool rival_won;
};

static bool regenerates(const struct solver *solver) {
    switch (solver->experiment.options->intervals) {
    case INTERVALS_REPLICATIONS:
        return false;
    case INTERVALS_REGENERATIVE:
        return true;
    }
    UNREACHABLE();
}

/* A verdict's interval from FEW_REPLICATIONS is 1.1 times as wide as from REPLICATIONS (Student's
 * quantiles at 1e-5), which 0.2 of the run makes up for. That is less than the 32 warm-ups that are
 * saved, of 1.25 times their least length, in a run of fewer than 200 warm-ups. */
static const double FEW_BELOW_WARMUPS = 200;

static size_t fewest_replications(const struct solver *solver) {
    return solver->experiment.engine->averages_many && !regenerates(solver) ? FEW_REPLICATIONS
                                                                            : REPLICATIONS;
}

/* More replications steady the standard error and feed more threads, but each has its warm-up. */
static size_t replications_for(const struct solver *solver, uint64_t events) {
    const bool short_run = (double)events < FEW_BELOW_WARMUPS * (double)solver->warmup.events;
    size_t count = short_run ? fewest_replications(solver) : REPLICATIONS;
    count = events < count ? (size_t)events : count;
    while (count < MOST_REPLICATIONS &&
           2 * count * solver->warmup.events <= events / WARMUP_SHARE) {
        count *= 2;
    }
    return count;
}

static enum status run(struct solver *solver, uint64_t events, struct error *error) {
    const size_t replications = replications_for(solver, events);
    const uint64_t scaled = events / replications / WARMUP_SHARE;
    const struct design design = {
        .replications = replications,
        .batches = regenerates(solver) ? 1 : HALVES,
        .warmup = scaled > solver->warmup.events ? scaled : solver->warmup.events,
        .events = events,
        .regeneration = regenerates(solver) ? &solver->regeneration : NULL,
    };
    TRY(replicate(&solver->experiment, design, &solver->outcome, error));
    if (solver->outcome.no_return) {
        return FAIL(
            error, STATUS_UNSUPPORTED,
            "too few regenerative cycles: a replication went %.2g events without a visit to "
            "the regeneration state; leave out --intervals",
            (double)solver->regeneration.cycle_limit);
    }
    solver->last = assess(&solver->experiment, &solver->warmup, &solver->outcome, solver->result);
    solver->warmup.events *= solver->last.warmup_was_short ? 4 : 1;
    return STATUS_OK;
}

/* Failures and repairs alternate in many models, so each batch gets an even number of events. */
static uint64_t round_length(const struct solver *solver, double events) {
    const double unit = 2.0 * HALVES * MOST_REPLICATIONS;
    const double least = fmax((double)solver->warmup.batch_size * LEAST_BATCHES * REPLICATIONS,
                              LEAST_CYCLES * solver->regeneration.cycle_events);
    return (uint64_t)(unit * ceil(fmin(fmax(events, least), solver->budget) / unit));
}

/* The length of the next run, or 0 when the last one is to stand. */
static uint64_t next_length(const struct solver *solver, bool sized) {
    const double events = (double)solver->outcome.design.events;
    const double warmups = (double)solver->warmup.events * (double)fewest_replications(solver);
    if ((sized && solver->result->pinned) || !solver->warmup.settled ||
        solver->warmup.probes.apart || warmups > solver->budget ||
        (double)solver->experiment.done > 2 * fmax(solver->budget, FALLBACK_EVENTS)) {
        return 0;
    }
    if (solver->last.needed > solver->budget) {
        const double least = solver->experiment.engine->least_events;
        const uint64_t fallback =
            round_length(solver, fmax(FALLBACK_EVENTS, least <= solver->budget ? least : 0));
        return (double)fallback > events ? fallback : 0;
    }
    const double wanted =
        ASSESS_MARGIN * solver->last.needed + fmin(solver->last.needed, CHEAP_EVENTS);
    return round_length(
        solver, solver->last.main_is_rare ? fmin(wanted, MOST_GROWTH_IF_RARE * events) : wanted);
}

static enum status ask_rival(struct solver *solver, struct error *error) {
    const struct experiment *experiment = &solver->experiment;
    const double share = ASSESS_MARGIN * solver->last.needed / (double)experiment->engine->budget;
    rival_method *rival = solver->rival;
    if (!rival || share < LONG_RUN_SHARE || solver->last.needed > solver->budget) {
        return STATUS_OK;
    }
    solver->rival = NULL;
    return rival(experiment->engine, experiment->options, share, solver->result, solver->counters,
                 &solver->rival_won, error);
}

static enum status run_to_tolerance(struct solver *solver, struct error *error) {
    bool sized = false;
    for (uint64_t events = round_length(solver, 0); events > 0 && !solver->rival_won;) {
        TRY(run(solver, events, error));
        /* A first run that is far longer than needed would have been chosen by any pilot. */
        events =
            next_length(solver, sized || 2 * ASSESS_MARGIN * solver->last.needed < (double)events);
        sized = true;
        TRY(events > 0 ? ask_rival(solver, error) : STATUS_OK);
    }
    return STATUS_OK;
}

static void describe(const struct solver *solver, struct result *result) {
    result->kind = RESULT_ESTIMATE;
    snprintf(result->method, sizeof result->method, "%s%s", solver->experiment.engine->type->name,
             regenerates(solver) ? ", regenerative" : "");
    result->events = (uint64_t)outcome_total(&solver->outcome, SUM_EVENTS);
    result->warmup_events = solver->outcome.warmup_events;
    result->time = outcome_total(&solver->outcome, SUM_TIME);
    result->cycles = (uint64_t)outcome_total(&solver->outcome, SUM_CYCLES);
    result->replications = solver->outcome.design.replications;
    for (size_t i = 0; solver->last.doubt && i < result->count; i++) {
        if (result->values[i].state == VALUE_KNOWN && result->values[i].se > 0) {
            estimate_withdraw(&result->values[i], solver->last.doubt);
        }
    }
    if (!result->pinned) {
        advise(&solver->experiment, &solver->warmup, &solver->last, result);
    }
}

static enum status count(struct solver *solver, struct sim_counters *counters,
                         struct error *error) {
    const struct engine *engine = solver->experiment.engine;
    double *totals = arena_array(&solver->outcome.arena, engine->sum_count, sizeof *totals);
    if (!totals) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < engine->sum_count; i++) {
        totals[i] = outcome_total(&solver->outcome, i);
    }
    return engine->type->count(engine, totals, counters) ? STATUS_OK : FAIL_MEMORY(error);
}

/* The search predicts the number of cycles, so a run is never kept or refused on its own outcome.
 */
static enum status find_cycles(struct solver *solver, struct error *error) {
    struct experiment *experiment = &solver->experiment;
    if (!solver->warmup.settled) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "found no regeneration state: the simulation had not forgotten its start after "
                    "%.2g events; try --events %.1e",
                    (double)solver->warmup.events,
                    advice_to_settle(experiment->engine, &solver->warmup));
    }
    experiment->key.round++;
    TRY(regeneration_find(experiment->engine, experiment->key, solver->warmup.events,
                          solver->warmup.batch_size, &solver->regeneration, error));
    const double events =
        experiment->options->events > 0 ? (double)experiment->options->events : solver->budget;
    const double cycle = solver->regeneration.cycle_events;
    if (events < LEAST_CYCLES * cycle) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "too few regenerative cycles: %.0f events hold about %.0f, and an interval "
                    "needs %d; try --events %.1e",
                    events, events / cycle, LEAST_CYCLES, 2 * LEAST_CYCLES * cycle);
    }
    return STATUS_OK;
}

/* It has a round of its own, so that the other runs have the same numbers with it or without. */
static enum status check_growth(const struct solver *solver, bool suspected, struct error *error) {
    const struct experiment *experiment = &solver->experiment;
    const struct engine *engine = experiment->engine;
    const double budget = fmax((double)experiment->options->events, solver->budget / 8);
    struct stream_key key = experiment->key;
    key.round = UINT32_MAX;
    return engine->type->check_growth
               ? engine->type->check_growth(engine, key, (uint64_t)budget, suspected, error)
               : STATUS_OK;
}

static enum status solve(struct solver *solver, struct error *error) {
    const uint64_t events = solver->experiment.options->events;
    const double pilot_budget =
        events > 0 ? fmax((double)events, solver->budget / 8) : solver->budget / 2;
    if (regenerates(solver) && !solver->experiment.engine->type->cycles) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "regenerative intervals need the event simulator; leave out --method");
    }
    TRY(check_growth(solver, false, error));
    TRY(warmup_find(&solver->experiment, (uint64_t)pilot_budget, fewest_replications(solver),
                    &solver->warmup, error));
    TRY(regenerates(solver) ? find_cycles(solver, error) : STATUS_OK);
    TRY(events > 0 ? run(solver, events, error) : run_to_tolerance(solver, error));
    if (solver->rival_won) {
        return STATUS_OK;
    }
    const bool unexplained = !solver->warmup.settled && !solver->warmup.slow.cause;
    TRY(unexplained ? check_growth(solver, true, error) : STATUS_OK);
    describe(solver, solver->result);
    return solver->counters ? count(solver, solver->counters, error) : STATUS_OK;
}

enum status solve_against(const struct engine *engine, rival_method *rival,
                          const struct run_options *options, struct result *result,
                          struct sim_counters *counters, bool *won, struct error *error) {
    struct solver solver = {
        .experiment = {engine, options, {options->seed, model_fingerprint(engine->model), 0, 0}, 0},
        .budget = options->max_events > 0
                      ? ceil((double)options->max_events / (1 + engine->side_events))
                      : (double)engine->budget,
        .result = result,
        .counters = counters,
        .rival = rival,
    };
    const enum status status = solve(&solver, error);
    arena_free(&solver.outcome.arena);
    arena_free(&solver.warmup.probes.arena);
    *won = solver.rival_won;
    return status;
}

enum status solve_with(const struct engine *engine, const struct run_options *options,
                       struct result *result, struct sim_counters *counters, struct error *error) {
    bool won = false;
    return solve_against(engine, NULL, options, result, counters, &won, error);
}
