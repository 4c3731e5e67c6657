/* Values come from an exact solver where one applies, and variances from the chain. Our own
 * replications fill in the rest. */
#include "validate/check/expect.h"

#include <math.h>

#include "solve/solver.h"

enum {
    PILOT_RUNS = 4,
    MOST_PILOT_EVENTS = 20000000,
    LEAST_PILOT_EVENTS = 500000,
    MOST_STATES_FOR_VARIANCES = 300000, /* beyond it, simulating them is quicker */
};

static bool is_steady(enum metric_kind kind) {
    switch (metric_definition(kind)->basis) {
    case OVER_TIME:
    case OVER_CUSTOMERS:
        return true;
    case FROM_NEW:
        return false;
    }
    UNREACHABLE();
}

static bool lacks_value(const struct expectations *expected) {
    for (size_t i = 0; i < expected->metrics.count; i++) {
        if (expected->items[i].solver == SOLVER_COUNT && !expected->items[i].undefined) {
            return true;
        }
    }
    return false;
}

static bool lacks_rate(const struct expectations *expected) {
    for (size_t i = 0; i < expected->metrics.count; i++) {
        const struct expectation *item = &expected->items[i];
        const struct metric *metric = &expected->metrics.items[i];
        if (metric->shown && is_steady(metric->kind) && !item->has_rate && !item->undefined) {
            return true;
        }
    }
    return false;
}

static void take_exact(const struct value *value, enum solver solver, struct expectation *item) {
    item->undefined = item->undefined || value->state == VALUE_UNDEFINED;
    if (value->state != VALUE_KNOWN) {
        return;
    }
    if (item->solver == SOLVER_COUNT) {
        item->solver = solver;
        item->value = (struct value){.state = VALUE_KNOWN, .value = value->value};
    }
    item->has_rate = value->has_variance_rate;
    item->variance_rate = value->variance_rate;
    item->rate_df = INFINITY;
}

/* A model without a long run has none of the values, and nor has one that may deadlock. */
static void heed_no_long_run(const struct result *result, struct expectations *expected) {
    const bool none =
        result->no_long_run || (result->kind == RESULT_ESTIMATE && result->assumes_long_run);
    const char *reason = none ? arena_printf(&expected->arena, "%s", result->reason) : NULL;
    for (size_t i = 0; none && i < expected->metrics.count; i++) {
        expected->items[i].undefined = true;
        expected->items[i].no_long_run = reason;
        expected->items[i].undecided = !result->no_long_run;
    }
}

static enum status solve_exactly(enum solver solver, const struct model *model,
                                 const struct solver_options *options,
                                 struct expectations *expected, struct error *error) {
    struct result result;
    TRY(solver_run(solver, model, &expected->metrics, options, &result, NULL, error));
    for (size_t i = 0; result.kind == RESULT_EXACT && i < result.count; i++) {
        take_exact(&result.values[i], solver, &expected->items[i]);
    }
    heed_no_long_run(&result, expected);
    result_free(&result);
    return STATUS_OK;
}

/* Variances are pooled over the runs by their degrees of freedom. The value is the last run's. */
static void take_simulated(const struct value *value, double time, bool steady,
                           struct expectation *item) {
    const bool open = item->solver == SOLVER_COUNT || item->solver == SOLVER_SIM;
    if (open && value->state == VALUE_UNDEFINED) {
        item->undefined = true;
    } else if (open && value->state != VALUE_ABSENT && !item->undefined) {
        item->solver = SOLVER_SIM;
        item->value = *value;
        item->simulated = steady ? time : INFINITY;
    }
    if (steady && value->state == VALUE_KNOWN && !(item->has_rate && isinf(item->rate_df))) {
        const double before = item->has_rate ? item->rate_df : 0;
        const double df = value->se > 0 ? value->df : 1e6;
        item->rate_df = before + df;
        item->variance_rate =
            (before * item->variance_rate + df * value->se * value->se * time) / item->rate_df;
        item->has_rate = true;
    }
}

/* A run without a length sets it in `options`. */
static enum status simulate(const struct model *model, uint64_t stream,
                            struct solver_options *options, struct expectations *expected,
                            struct error *error) {
    struct solver_options own = *options;
    struct result result;
    own.run.plain = true;
    own.run.seed = (options->run.seed ^ OWN_STREAMS) + stream;
    TRY(solver_run(SOLVER_SIM, model, &expected->metrics, &own, &result, NULL, error));
    for (size_t i = 0; result.kind == RESULT_ESTIMATE && i < result.count; i++) {
        take_simulated(&result.values[i], result.time, is_steady(expected->metrics.items[i].kind),
                       &expected->items[i]);
        expected->simulated = result.time;
        expected->fault = result.fault;
    }
    options->run.events = result.events > LEAST_PILOT_EVENTS ? result.events : LEAST_PILOT_EVENTS;
    heed_no_long_run(&result, expected);
    result_free(&result);
    return STATUS_OK;
}

/* An episode of something rare adds no more than this to its total, as a rule. */
static double episode(const struct metric *metric, const struct expectation *item,
                      const struct time_scales *scales) {
    const struct metric_definition *definition = metric_definition(metric->kind);
    const double tau = scales->relaxation_time;
    switch (definition->unit) {
    case UNIT_RATE:
        return 2;
    case UNIT_COUNT:
        return 2 * tau;
    case UNIT_SHARE:
        return definition->basis == OVER_TIME ? tau : fmax(tau, item->stay);
    case UNIT_TIME:
        return fmax(tau, item->value.value) * fmax(tau, item->stay);
    case UNIT_TIME_SQUARED:
    case UNIT_MONEY:
        return INFINITY;
    }
    UNREACHABLE();
}

/* What our own runs hardly saw is a Poisson sum of episodes, whose variance rate is about twice
 * their size times the mean. Twice that is taken as a bound. A run with a fault bounds nothing. */
static void bound_rare(struct expectations *expected) {
    for (size_t i = 0; expected->scales.known && i < expected->metrics.count; i++) {
        struct expectation *item = &expected->items[i];
        const struct metric *metric = &expected->metrics.items[i];
        const double size = episode(metric, item, &expected->scales);
        const bool rare = item->value.state == VALUE_RARE;
        if (item->solver == SOLVER_COUNT || !is_steady(metric->kind) || isinf(size) ||
            (rare && expected->fault != RUN_SOUND) || expected->simulated == 0 ||
            (item->has_rate && !item->bounded && !rare)) {
            continue;
        }
        const double value = item->value.value;
        const double distance = fmax(0, fmin(value - item->floor, item->ceiling - value));
        item->unseen = rare ? 3 * distance + 30 * size / expected->simulated : 0;
        item->variance_rate = 4 * size * (distance + item->unseen);
        item->rate_df = INFINITY;
        item->has_rate = item->bounded = true;
    }
}

static enum status wants_chain(const struct model *model, const struct expectations *expected,
                               bool scatter, bool *wanted, struct error *error) {
    double states = 0;
    *wanted = lacks_value(expected);
    if (*wanted || !scatter) {
        return STATUS_OK;
    }
    const enum status status = solver_chain_size(model, &states, error);
    *wanted = status == STATUS_OK && states <= MOST_STATES_FOR_VARIANCES;
    return status == STATUS_NO_MEMORY ? status : STATUS_OK;
}

static enum status find(const struct model *model, bool scatter, struct solver_options options,
                        struct expectations *expected, struct error *error) {
    const uint64_t budget = options.run.max_events;
    bool chain = false;
    options.variances = scatter;
    options.run.events = 0;
    if (options.run.max_events > MOST_PILOT_EVENTS) {
        options.run.max_events = MOST_PILOT_EVENTS;
    }
    TRY(solve_exactly(SOLVER_MVA, model, &options, expected, error));
    TRY(wants_chain(model, expected, scatter, &chain, error));
    if (chain) {
        TRY(solve_exactly(SOLVER_MARKOV, model, &options, expected, error));
    }
    const bool rates = scatter && lacks_rate(expected);
    const uint64_t runs = rates ? PILOT_RUNS : lacks_value(expected);
    for (uint64_t run = 0; run < runs && run * options.run.events < budget; run++) {
        TRY(simulate(model, run, &options, expected, error));
    }
    return STATUS_OK;
}

enum status expect_open(const struct model *model, const char *metrics, bool scatter,
                        const struct solver_options *options, struct expectations *expected,
                        struct error *error) {
    *expected = (struct expectations){0};
    const bool needs_waiting_time =
        scatter && model->kind == MODEL_FLEET && !model_lacks_repairers(model);
    const char *names =
        arena_printf(&expected->arena, "%s%s", metrics, needs_waiting_time ? ",waiting_time" : "");
    if (!names) {
        return FAIL_MEMORY(error);
    }
    TRY(metric_set_build(model, names, &expected->metrics, error));
    expected->items =
        arena_array(&expected->arena, expected->metrics.count, sizeof *expected->items);
    if (!expected->items) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < expected->metrics.count; i++) {
        expected->items[i].solver = SOLVER_COUNT;
        expected->items[i].steady = is_steady(expected->metrics.items[i].kind);
    }
    TRY(find(model, scatter, *options, expected, error));
    expect_time_scales(model, expected);
    TRY(scatter ? expect_try_start(model, options, expected, error) : STATUS_OK);
    bound_rare(expected);
    return STATUS_OK;
}

enum status expect_sharpen(const struct model *model, double time,
                           const struct solver_options *options, struct expectations *expected,
                           struct error *error) {
    struct solver_options longer = *options;
    const double events = fmin(time * expected->scales.events, (double)options->run.max_events);
    if (!expected->scales.known || events <= expected->simulated * expected->scales.events) {
        return STATUS_OK;
    }
    for (size_t i = 0; i < expected->metrics.count; i++) {
        struct expectation *item = &expected->items[i];
        item->has_rate = item->has_rate && !item->bounded;
        item->bounded = false;
        item->unseen = 0;
    }
    longer.run.events = (uint64_t)events;
    TRY(simulate(model, PILOT_RUNS, &longer, expected, error));
    expect_time_scales(model, expected);
    TRY(expect_try_start(model, options, expected, error));
    bound_rare(expected);
    return STATUS_OK;
}

void expect_free(struct expectations *expected) {
    metric_set_free(&expected->metrics);
    arena_free(&expected->arena);
}
