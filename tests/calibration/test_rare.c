/* How often the intervals of importance sampling hold the chain's value, on fleets that are known
 * to be hard for failure biasing. The seeds are shared out among the fleets. */
#include <math.h>

#include "sim/sim.h"
#include "solve/solver.h"
#include "tests/calibration/effort.h"

#define FLEET(keys, modules) "{kind: fleet, " keys ", modules: {" modules "}}"

/* Short runs are cheap, and are where a skewed estimate misses most. */
static const uint64_t EVENTS = 8192;
static const double FAR_MISS = 1e-4;

static const struct row {
    const char *title;
    const char *model;
} ROWS[] = {
    {"`stiff`", "stiff"},
    {"`duplex`", "duplex"},
    {"6 cold spares, fixed repairs",
     FLEET("machines: 1", "a: {failure: {mean: 20}, repair: {dist: deterministic, mean: 1}, "
                          "spares: 6}")},
    {"12 warm spares, 2 repairers",
     FLEET("machines: 1, repairers: 2",
           "a: {failure: {mean: 10}, repair: {mean: 1}, needed: 3, spares: 12, dormancy: 0.2}")},
    {"a rare, slow module that holds up the crew",
     FLEET("machines: 2, discipline: stopped-first",
           "a: {failure: {mean: 1000}, repair: {mean: 1}, spares: 3, dormancy: 0.5}, "
           "b: {failure: {mean: 1e11}, repair: {mean: 1000}, spares: 1}")},
    {"three unlike modules, pre-emption",
     FLEET("machines: 1, discipline: priority, preempt: resume",
           "a: {failure: {mean: 300}, repair: {mean: 1}, spares: 3}, "
           "b: {failure: {mean: 1e6}, repair: {mean: 8}, spares: 1}, "
           "c: {failure: {mean: 1e11}, repair: {mean: 20}}")},
    {"30 machines", FLEET("machines: 30, repairers: 2, discipline: random",
                          "a: {failure: {mean: 1000}, repair: {mean: 1}, spares: 2}")},
    {"a pool of 16, crew half busy",
     FLEET("machines: 5, pool: 16", "a: {failure: {mean: 10}, repair: {mean: 1}}")},
    {"1 repair in 10⁵ is 100 times as long",
     FLEET("machines: 1", "a: {failure: {mean: 1e4}, spares: 3, repair: "
                          "{dist: hyperexponential, probs: [0.99999, 1e-5], means: [1, 100]}}")},
    {"lognormal repairs, sd 1 mean",
     FLEET("machines: 1", "a: {failure: {mean: 1e4}, spares: 2, "
                          "repair: {dist: lognormal, mean: 1, sd: 1}}")},
};

/* The two that the method is for come first. */
static const char METRICS[] = "down,time_to_stop,utilization,throughput,waiting_time";

enum {
    GROUPS = 3 /* down, time_to_stop, and the rest */
};

struct tally {
    size_t far_misses;
    size_t intervals[GROUPS], misses[GROUPS];
};

struct measurement {
    struct trial trial; /* with the exact result */
    size_t first_seed;
    struct tally tally;
};

static void compare(struct tally *tally, size_t metric, const struct value *value, double exact) {
    const size_t group = metric < GROUPS ? metric : GROUPS - 1;
    double low = 0;
    double high = 0;
    sim_interval(value, FAR_MISS, &low, &high);
    tally->intervals[group]++;
    tally->misses[group] += exact < value->low || exact > value->high;
    tally->far_misses += exact < low || exact > high;
}

static enum status simulate(void *context, size_t index, int threads, struct error *error) {
    struct measurement *measurement = context;
    const struct trial *trial = &measurement->trial;
    struct solver_options options = solver_defaults();
    struct result result;
    options.run.method = METHOD_RARE;
    options.run.events = EVENTS;
    options.run.seed = measurement->first_seed + index;
    options.run.threads = threads;
    TRY(solver_run(SOLVER_SIM, &trial->model, &trial->metrics, &options, &result, NULL, error));
#pragma omp critical
    for (size_t i = 0; i < result.count; i++) {
        const struct value *exact = &trial->result.values[i];
        if (result.values[i].state == VALUE_KNOWN && exact->state == VALUE_KNOWN) {
            compare(&measurement->tally, i, &result.values[i], exact->value);
        }
    }
    result_free(&result);
    return STATUS_OK;
}

static void print(const struct effort *effort, const char *title, const struct tally *tally) {
    effort_print(effort, "| %s |", title);
    for (size_t group = 0; group < GROUPS; group++) {
        effort_print(effort, " %zu of %zu |", tally->misses[group], tally->intervals[group]);
    }
    effort_print(effort, " %zu |\n", tally->far_misses);
}

static void add(struct tally *total, const struct tally *part) {
    total->far_misses += part->far_misses;
    for (size_t group = 0; group < GROUPS; group++) {
        total->intervals[group] += part->intervals[group];
        total->misses[group] += part->misses[group];
    }
}

static struct tally measure(const struct effort *effort, size_t row, size_t seeds) {
    struct measurement measurement = {.first_seed = 1 + row * seeds};
    struct trial *trial = &measurement.trial;
    const struct solver_options options = solver_defaults();
    trial_open(trial, ROWS[row].model, NULL, METRICS);
    result_free(&trial->result);
    assert_int_equal(solver_run(SOLVER_MARKOV, &trial->model, &trial->metrics, &options,
                                &trial->result, NULL, &trial->error),
                     STATUS_OK);
    assert_int_equal(trial->result.kind, RESULT_EXACT);
    effort_each(effort, seeds, simulate, &measurement);
    trial_close(trial);
    return measurement.tally;
}

static void intervals_hold_the_exact_values(void **state) {
    const struct effort *effort = *state;
    const size_t seeds = (effort->seeds + COUNT_OF(ROWS) - 1) / COUNT_OF(ROWS);
    struct tally all = {0};
    effort_print(effort, "| Fleet | Misses at 95 %%: `down` | `time_to_stop` | others | "
                         "Misses at 99.99 %% |\n|---|---|---|---|---|\n");
    for (size_t row = 0; row < COUNT_OF(ROWS); row++) {
        const struct tally tally = measure(effort, row, seeds);
        print(effort, ROWS[row].title, &tally);
        assert_false(effort_too_often(tally.misses[0], tally.intervals[0], 0.05));
        assert_false(effort_too_often(tally.misses[1], tally.intervals[1], 0.05));
        add(&all, &tally);
    }
    print(effort, "all", &all);
    assert_true(2 * all.intervals[0] > seeds * COUNT_OF(ROWS));
    size_t intervals = 0;
    for (size_t group = 0; group < GROUPS; group++) {
        assert_false(effort_too_often(all.misses[group], all.intervals[group], 0.05));
        intervals += all.intervals[group];
    }
    assert_false(effort_too_often(all.far_misses, intervals, FAR_MISS));
}

int main(int count, char **words) {
    struct effort effort = effort_read(count, words, COUNT_OF(ROWS));
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(intervals_hold_the_exact_values, &effort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
