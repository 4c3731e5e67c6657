/* The on-request metrics of a fleet, and fleets whose values theory gives in closed form. */
#include <math.h>
#include <stdio.h>

#include "tests/sim/runs.h"

#define ONE_MODULE(keys, module) "{kind: fleet, " keys ", modules: {A: {" module "}}}"
#define FIXED(mean) "{dist: deterministic, mean: " #mean "}"

static void waits_are_those_that_a_failing_unit_sees(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, "workshop", NULL,
               "p_wait,waiting_variance,wait_within.0,wait_within.1,wait_within.2",
               runs_options(1500000));
    assert_covers(&trial, "p_wait", 0.353362515);
    assert_covers(&trial, "waiting_variance", 4.170043272);
    assert_covers(&trial, "wait_within.0", 1 - 0.353362515);
    assert_covers(&trial, "wait_within.1", 0.749471);
    assert_covers(&trial, "wait_within.2", 0.824331);
    trial_close(&trial);
}

/* Anderson et al., section 11.9. */
static void p_wait_is_not_the_time_average(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, ONE_MODULE("machines: 6", "failure: {rate: 0.05}, repair: {rate: 0.5}"),
               NULL, "p_wait,p_down.0,down", runs_options(1000000));
    assert_covers(&trial, "p_wait", 0.4360);
    assert_covers(&trial, "p_down.0", 0.4845);
    assert_covers(&trial, "down", 0.8451);
    trial_close(&trial);
}

/* With rates 1, the states (none, first busy, second busy, both) have weights 2, 3, 1, 2. */
static void the_lowest_idle_repairer_takes_the_job(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial,
               ONE_MODULE("machines: 2, repairers: 3", "failure: {rate: 1}, repair: {rate: 1}"),
               NULL, "repairer.1.utilization,repairer.2.utilization,repairer.3.utilization",
               runs_options(400000));
    assert_covers(&trial, "repairer.1.utilization", 5.0 / 8);
    assert_covers(&trial, "repairer.2.utilization", 3.0 / 8);
    assert_covers(&trial, "repairer.3.utilization", 0);
    trial_close(&trial);
}

/* Three machines and one standby, rates 1 and 2: 0 to 4 failed have weights 16, 24, 36, 36, 18. */
static void every_place_is_as_available_as_the_fleet(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, ONE_MODULE("machines: 3, pool: 1", "failure: {rate: 1}, repair: {rate: 2}"),
               NULL, "machine.1.availability,machine.3.availability", runs_options(400000));
    assert_covers(&trial, "machine.1.availability", (3 * 40 + 2 * 36 + 36) / 390.0);
    assert_covers(&trial, "machine.3.availability", (3 * 40 + 2 * 36 + 36) / 390.0);
    trial_close(&trial);
}

/* One machine fails as each repair ends. Each runs 2 of every 6, and the crew never rests. */
static void a_fleet_without_chance_runs_its_cycle(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, ONE_MODULE("machines: 3", "failure: " FIXED(2) ", repair: " FIXED(2)), NULL,
               "availability,machine.1.availability,machine.3.availability,waiting_time",
               runs_options(0));
    assert_true(trial.result.pinned);
    assert_covers(&trial, "availability", 1.0 / 3);
    assert_covers(&trial, "machine.1.availability", 1.0 / 3);
    assert_covers(&trial, "machine.3.availability", 1.0 / 3);
    assert_covers(&trial, "waiting_time", 2);
    trial_close(&trial);
}

/* Both units are due after 10; the second fails as soon as the first is repaired. */
static void units_due_together_fail_one_at_a_time(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial,
               ONE_MODULE("machines: 1, repairers: 2",
                          "needed: 2, failure: " FIXED(10) ", repair: {mean: 1}"),
               NULL, NULL, runs_options(100000));
    assert_covers(&trial, "availability", 10.0 / 12);
    trial_close(&trial);
}

/* The spare fails at the instant that the other unit comes back, though no sum of 0.1s is exact. */
static void rounding_does_not_split_simultaneous_events(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial,
               "{kind: fleet, machines: 1, repairers: 2, modules: {"
               "A: {spares: 1, failure: " FIXED(0.1) ", repair: " FIXED(
                   0.1) "},"
                        "B: {spares: 1, failure: " FIXED(0.37) ", repair: " FIXED(0.03) "}}}",
               NULL, "down,time_to_stop", runs_options(200000));
    assert_true(trial_value(&trial, "down")->value == 0);
    assert_int_equal(trial_value(&trial, "time_to_stop")->state, VALUE_ABSENT);
    trial_close(&trial);
}

/* With exponential repairs only the mean life matters, however slowly the machines fall out of
 * step. */
static void the_workshop_is_insensitive_to_the_life_distribution(void **state) {
    (void)state;
    const char *const lives[] = {
        "{dist: deterministic, mean: 10}",
        "{dist: normal, mean: 10, sd: 0.01}",
        "{dist: weibull, shape: 0.5, scale: 5}",
        "{dist: lognormal, mean: 10, sd: 20}",
        "{dist: hyperexponential, probs: [0.99, 0.01], means: [5, 505]}",
    };
    for (size_t i = 0; i < COUNT_OF(lives); i++) {
        char text[256];
        struct trial trial;
        snprintf(text, sizeof text,
                 ONE_MODULE("machines: 5, repairers: 2", "repair: {mean: 4}, failure: %s"),
                 lives[i]);
        runs_solve(&trial, text, NULL, NULL, runs_options(600000));
        assert_covers(&trial, "waiting_time", 0.974134501);
        assert_covers(&trial, "p_down.0", 0.166091);
        trial_close(&trial);
    }
}

/* A clock near 1e15 cannot hold a time of 0.001. */
static void a_short_repair_is_not_lost_in_a_long_life(void **state) {
    (void)state;
    const char *const repairs[] = {FIXED(0.001), "{mean: 0.001}"};
    for (size_t i = 0; i < COUNT_OF(repairs); i++) {
        char text[256];
        struct trial trial;
        snprintf(text, sizeof text, ONE_MODULE("machines: 4", "failure: {mean: 1e15}, repair: %s"),
                 repairs[i]);
        runs_solve(&trial, text, NULL, NULL, runs_options(0));
        assert_true(trial.result.pinned);
        assert_close(trial_number(&trial, "down"), 4e-18, 0.03);
        trial_close(&trial);
    }
}

/* From k failed, the mean time to k + 1 is 10 plus 10 times that from k - 1 (Ross, section 7.7). */
static void time_to_stop_starts_from_all_new(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, "pool", NULL, "time_to_stop", runs_options(6000000));
    assert_covers(&trial, "time_to_stop", 12340);
    trial_close(&trial);
    runs_solve(&trial,
               ONE_MODULE("machines: 3", "failure: {dist: uniform, min: 4, max: 8}, "
                                         "repair: {mean: 1}"),
               NULL, "time_to_stop", runs_options(0));
    assert_covers(&trial, "time_to_stop", 5);
    assert_true(trial_value(&trial, "time_to_stop")->high < 5.05);
    trial_close(&trial);
}

/* Welders do not wait, so each is up with probability 2/3 + exp(-0.15 t) / 3. */
static void availability_at_follows_the_transient(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, "welders", NULL,
               "availability_at.0,availability_at.0.1,availability_at.5,availability_at.200",
               runs_options(0));
    for (size_t i = 0; i < 4; i++) {
        const struct metric *metric = &trial.metrics.items[i];
        assert_covers(&trial, metric->name, (2 + exp(-0.15 * metric->time)) / 3);
    }
    trial_close(&trial);
}

static void transients_out_of_reach_get_no_interval(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, "stiff", NULL, "time_to_stop,availability_at.1e-9,availability_at.1e30",
               runs_options(100000));
    assert_int_equal(trial.result.values[0].state, VALUE_ABSENT);
    assert_int_equal(trial.result.values[1].state, VALUE_RARE);
    assert_int_equal(trial.result.values[2].state, VALUE_ABSENT);
    assert_contains(trial.result.values[0].note, "--events");
    trial_close(&trial);
}

/* Finite-source queue with 3 machines and rates 1/2 and 1: the chances of 0 to 3 failed are as
 * 4, 6, 6 and 3. */
static void every_engine_counts_failed_units(void **state) {
    (void)state;
    for (enum run_method method = METHOD_AUTO; method <= METHOD_FIXED_STEP; method++) {
        struct trial trial;
        struct run_options options = runs_options(method == METHOD_FIXED_STEP ? 30000 : 300000);
        options.method = method;
        options.dt = 0.005;
        runs_solve(
            &trial,
            "{kind: fleet, machines: 3, modules: {m: {failure: {mean: 2}, repair: {mean: 1}}}}",
            NULL, "running,queue_length,failed,response_time", options);
        assert_covers(&trial, "running", 30.0 / 19);
        assert_covers(&trial, "queue_length", 12.0 / 19);
        assert_covers(&trial, "failed", 27.0 / 19);
        assert_covers(&trial, "response_time", 27.0 / 15);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_engine_counts_failed_units),
        cmocka_unit_test(waits_are_those_that_a_failing_unit_sees),
        cmocka_unit_test(p_wait_is_not_the_time_average),
        cmocka_unit_test(the_lowest_idle_repairer_takes_the_job),
        cmocka_unit_test(every_place_is_as_available_as_the_fleet),
        cmocka_unit_test(a_fleet_without_chance_runs_its_cycle),
        cmocka_unit_test(units_due_together_fail_one_at_a_time),
        cmocka_unit_test(rounding_does_not_split_simultaneous_events),
        cmocka_unit_test(the_workshop_is_insensitive_to_the_life_distribution),
        cmocka_unit_test(a_short_repair_is_not_lost_in_a_long_life),
        cmocka_unit_test(time_to_stop_starts_from_all_new),
        cmocka_unit_test(availability_at_follows_the_transient),
        cmocka_unit_test(transients_out_of_reach_get_no_interval),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
