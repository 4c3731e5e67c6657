/* Regenerative intervals: the states that are chosen, the values, and the refusals. */
#include <math.h>
#include <string.h>

#include "tests/sim/runs.h"

static struct run_options regenerative(uint64_t events) {
    struct run_options options = runs_options(events);
    options.intervals = INTERVALS_REGENERATIVE;
    return options;
}

static void assert_reference(const struct reference_case *reference, void *context) {
    const bool network =
        strncmp(reference->model, "depot", 5) == 0 || strcmp(reference->model, "two-chains") == 0;
    size_t *cases = context;
    if (strcmp(reference->model, "crew") == 0 || strcmp(reference->model, "stiff") == 0 ||
        (!network && ++*cases % 4 != 0)) {
        return;
    }
    struct trial trial;
    runs_solve(&trial, reference->model, reference->settings, reference->metric_list,
               regenerative(network ? 1000000 : 200000));
    assert_true(trial.result.cycles >= 500);
    for (size_t i = 0; i < reference->count; i++) {
        const struct reference_value *row = &reference->values[i];
        if (strncmp(row->metric, "se.", 3) != 0 && row->value > 0.05 &&
            fabs(row->value - 1) > 0.02) {
            assert_covers(&trial, row->metric, row->value);
        }
    }
    trial_close(&trial);
}

static void reference_values_are_covered(void **state) {
    (void)state;
    size_t cases = 0;
    assert_int_equal(reference_each(MODEL_NETWORK, assert_reference, &cases), 8);
    assert_true(reference_each(MODEL_FLEET, assert_reference, &cases) > 100);
}

/* Two machines with exponential lives of mean 1 and repairs of exactly 1. The best state is a
 * repair that begins with the other machine running. Every repair begins so, whereas only a share
 * 1/e of them leaves both running. Takács' formula gives the utilization. */
static void a_repair_that_has_just_begun_regenerates(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial,
               "{kind: fleet, machines: 2, modules: {A: {failure: {mean: 1}, "
               "repair: {dist: deterministic, mean: 1}}}}",
               NULL, NULL, regenerative(100000));
    assert_int_equal(2 * trial.result.cycles, trial.result.events);
    assert_covers(&trial, "utilization", 1 / (1 + exp(-1) / 2));
    trial_close(&trial);
}

/* A cold spare takes over, as new, just as its twin's repair begins: a cycle is the longer of a
 * life, uniform on (0, 2), and a repair of 1. Its mean is 5/4. */
static void a_cold_spare_regenerates(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial,
               "{kind: fleet, machines: 1, modules: {A: {spares: 1, failure: {dist: uniform, "
               "min: 0, max: 2}, repair: {dist: deterministic, mean: 1}}}}",
               NULL, NULL, regenerative(100000));
    assert_covers(&trial, "down", 0.2);
    trial_close(&trial);
}

/* Two customers go round two stations. A cycle begins when both services do, which is whenever the
 * slower one ends: once in two events. The state after the faster one has the same numbers as
 * others, and is no regeneration. The slower of two uniform times on (0, 1) has mean 2/3. */
static void a_service_under_way_does_not_regenerate(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial,
               "{kind: network, population: {a: 2}, stations: {x: {servers: 1}, y: {servers: 1}}, "
               "stages: {a: {at: x, time: {dist: uniform, min: 0, max: 1}, next: b}, "
               "b: {at: y, time: {dist: uniform, min: 0, max: 1}, next: a}}}",
               NULL, NULL, regenerative(0));
    assert_true(trial.result.pinned);
    assert_int_equal(2 * trial.result.cycles, trial.result.events);
    assert_covers(&trial, "a.throughput", 1.5);
    trial_close(&trial);
}

static void assert_refused(const char *model, const char *settings, struct run_options options,
                           const char *reason) {
    struct trial trial;
    trial_open(&trial, model, settings, NULL);
    assert_int_equal(
        sim_solve(&trial.model, &trial.metrics, &options, &trial.result, NULL, &trial.error),
        STATUS_UNSUPPORTED);
    assert_contains(trial.error.message, reason);
    trial_close(&trial);
}

static void refusals_say_why(void **state) {
    (void)state;
    assert_refused("depot", NULL, regenerative(2000), "too few regenerative cycles");
    assert_refused("{kind: fleet, machines: 3, modules: {A: {failure: {dist: erlang, mean: 9, "
                   "phases: 2}, repair: {mean: 1}}, B: {failure: {dist: erlang, mean: 9, "
                   "phases: 3}, repair: {mean: 1}}}}",
                   NULL, regenerative(0), "no regeneration state");
    assert_refused("{kind: network, population: {a: 60}, stations: {x: {servers: infinite}}, "
                   "stages: {a: {at: x, time: {dist: uniform, min: 0, max: 1}, next: a}}}",
                   NULL, regenerative(0), "not exponential was always under way");
    struct run_options steps = regenerative(0);
    steps.method = METHOD_FIXED_STEP;
    steps.dt = 0.1;
    assert_refused("workshop", NULL, steps, "leave out --method");
}

static void threads_change_no_digit(void **state) {
    (void)state;
    struct trial one;
    struct trial three;
    struct run_options options = regenerative(100000);
    runs_solve(&one, "depot", "population.running=3", NULL, options);
    options.threads = 3;
    runs_solve(&three, "depot", "population.running=3", NULL, options);
    runs_assert_same(&one.result, &three.result);
    assert_int_equal(one.result.cycles, three.result.cycles);
    trial_close(&one);
    trial_close(&three);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reference_values_are_covered),
        cmocka_unit_test(a_repair_that_has_just_begun_regenerates),
        cmocka_unit_test(a_cold_spare_regenerates),
        cmocka_unit_test(a_service_under_way_does_not_regenerate),
        cmocka_unit_test(refusals_say_why),
        cmocka_unit_test(threads_change_no_digit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
