/* How often a whole run of `validate` fails correct solvers. A run too short to compare any
 * estimate with an exact value says nothing about that, so it is left out of the denominator. */
#include <math.h>

#include "tests/calibration/effort.h"
#include "tests/calibration/models.h"
#include "tests/support/load.h"
#include "validate/compare/judge.h"

enum {
    ALPHAS = 3,
    LONGEST_SHORT_RUN = 100000,
    SHORT_BUDGET = 1000000, /* so that a warm-up that cannot end gives up soon */
};

/* The default comes last. The larger ones give something to count. */
static const double ALPHA[ALPHAS] = {0.1, 0.01, 0.001};

struct row {
    const char *title;
    const char *model;
    const char *settings;
    enum solver exact;
    uint64_t events; /* 0 for a length that grows with the seed, from 1 to LONGEST_SHORT_RUN */
};

static const struct row SWEEPS[] = {
    {"`plant-a`, 1 to 13 machines", "plant-a", "machines=1..13", SOLVER_MVA, 20000},
    {"`workshop`, 1 to 30 machines, 1 and 3 repairers", "workshop", "machines=1..30 repairers=1,3",
     SOLVER_MVA, 20000},
    {"`welders`, `p_down` as low as 3e-10", "welders", NULL, SOLVER_MVA, 300000},
    {"`two-chains`, 1 to 4 thinking", "two-chains", "population.think=1..4", SOLVER_MVA, 10000},
};

static const struct row SHORT_RUNS[] = {
    {"`plant-a`, 10 machines", "plant-a", "machines=10", SOLVER_MVA, 0},
    {"`stiff`, `down` = 1e-14", "stiff", NULL, SOLVER_MARKOV, 0},
    {"`pool`, `down` = 1e-4", "pool", NULL, SOLVER_MVA, 0},
    {"`crew` of 10, 1,000 machines, far overloaded", "crew", "machines=1000 repairers=10",
     SOLVER_MVA, 0},
    {"Weibull lives, shape 0.4", MODEL_HEAVY_LIVES, NULL, SOLVER_MVA, 0},
    {"Weibull lives, shape 30", MODEL_REGULAR_LIVES, NULL, SOLVER_MVA, 0},
    {"a rare, long repair", MODEL_RARE_LONG_REPAIR, NULL, SOLVER_MVA, 0},
    {"`depot-markov`", "depot-markov", NULL, SOLVER_MARKOV, 0},
    {"a network with two regimes", MODEL_TRAP, NULL, SOLVER_MVA, 0},
    {"a loop that is seldom entered", MODEL_SELDOM_ENTERED_LOOP, NULL, SOLVER_MVA, 0},
};

struct measurement {
    const struct row *row;
    size_t seeds;
    struct source source;
    struct sweep sweep;
    size_t tests;
    size_t compared; /* runs that made a comparison, or failed on an operational law alone */
    size_t failures[ALPHAS];
    size_t passes; /* at the default alpha */
};

static enum status judge(struct measurement *found, struct batch *batch,
                         struct solver_options options, struct error *error) {
    TRY(batch_solve(batch, &options, error));
    if (batch->jobs[0].results[found->row->exact].kind != RESULT_EXACT) {
        return FAIL(error, STATUS_UNSUPPORTED, "no exact value for %s", found->row->title);
    }
    struct validation validation;
    bool failed = false;
    for (size_t i = 0; i < ALPHAS; i++) {
        TRY(batch_judge(batch, ALPHA[i], &validation, error));
        failed = failed || validation.verdict == VERDICT_FAIL;
#pragma omp atomic
        found->failures[i] += validation.verdict == VERDICT_FAIL;
    }
#pragma omp atomic
    found->compared += validation.tests > 0 || failed;
#pragma omp atomic
    found->passes += validation.verdict == VERDICT_PASS;
#pragma omp atomic
    found->tests += validation.tests;
    return STATUS_OK;
}

static enum status validate(void *context, size_t index, int threads, struct error *error) {
    struct measurement *found = context;
    struct solver_options options = solver_defaults();
    bool wanted[SOLVER_COUNT] = {[SOLVER_SIM] = true};
    struct batch batch;
    wanted[found->row->exact] = true;
    options.run.seed = index + 1;
    options.run.threads = threads;
    options.run.events = found->row->events;
    if (options.run.events == 0) {
        options.run.events =
            (uint64_t)pow(LONGEST_SHORT_RUN, (double)index / (double)(found->seeds - 1));
        options.run.max_events = SHORT_BUDGET;
    }
    enum status status = batch_open(&found->source, &found->sweep, NULL, wanted, &batch, error);
    if (status == STATUS_OK) {
        status = judge(found, &batch, options, error);
    }
    batch_free(&batch);
    return status;
}

/* Returns whether the runs failed too often. A decisive run passed or failed at the default alpha.
 */
static bool assess(const struct effort *effort, const char *title,
                   const struct measurement *found) {
    bool too_often = false;
    effort_print(effort, "| %s | %zu | %zu | %zu | %zu |", title, found->seeds, found->compared,
                 found->passes + found->failures[ALPHAS - 1], found->tests);
    for (size_t i = 0; i < ALPHAS; i++) {
        effort_print(effort, " %zu |", found->failures[i]);
        too_often = too_often || effort_too_often(found->failures[i], found->compared, ALPHA[i]);
    }
    effort_print(effort, "\n");
    return too_often;
}

static struct measurement measure(const struct effort *effort, const struct row *row) {
    struct measurement found = {.row = row, .seeds = effort->seeds};
    struct error error;
    assert_ok(load_source(row->model, &found.source, &error), &error);
    assert_ok(load_sweep(row->settings, &found.sweep, &error), &error);
    effort_each(effort, effort->seeds, validate, &found);
    assert_true(row->events == 0 || found.tests > 5 * effort->seeds);
    sweep_free(&found.sweep);
    source_free(&found.source);
    return found;
}

static void add(struct measurement *total, const struct measurement *found) {
    total->seeds += found->seeds;
    total->compared += found->compared;
    total->tests += found->tests;
    total->passes += found->passes;
    for (size_t i = 0; i < ALPHAS; i++) {
        total->failures[i] += found->failures[i];
    }
}

static void measure_all(const struct effort *effort, const struct row *rows, size_t count) {
    struct measurement total = {0};
    size_t too_often = 0;
    effort_print(effort, "| Model | Runs | With a comparison | Decisive | Comparisons "
                         "| Fail at 0.1 | at 0.01 | at 0.001 |\n"
                         "|---|---|---|---|---|---|---|---|\n");
    for (size_t i = 0; i < count; i++) {
        const struct measurement found = measure(effort, &rows[i]);
        too_often += assess(effort, rows[i].title, &found);
        add(&total, &found);
    }
    /* The rows share their seeds, so the total is not binomial and is only printed. */
    assess(effort, "all", &total);
    assert_true(total.compared > 0);
    assert_int_equal(too_often, 0);
}

static void sweeps_fail_no_more_often_than_alpha(void **state) {
    measure_all(*state, SWEEPS, COUNT_OF(SWEEPS));
}

static void short_runs_fail_no_more_often_than_alpha(void **state) {
    measure_all(*state, SHORT_RUNS, COUNT_OF(SHORT_RUNS));
}

int main(int count, char **words) {
    struct effort effort = effort_read(count, words, 12);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(sweeps_fail_no_more_often_than_alpha, &effort),
        cmocka_unit_test_prestate(short_runs_fail_no_more_often_than_alpha, &effort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
