/* Waits in closed networks and fleets. */
#include <math.h>

#include "tests/mva/solved.h"

static const char shop[] =
    "{kind: network, population: {run: 3}, stations: {F: {servers: infinite}, B: {}}, stages: {"
    "run: {at: F, time: {mean: 2}, next: fix}, fix: {at: B, time: {mean: 1}, next: run}},"
    "regions: {all: [run, fix]}}";

/* 0 to 3 at the bench have the weights 4, 6, 6, 3, and an arrival finds 0 to 2 as 2, 2, 1. */
static void one_server_follows_the_arrival_theorem(void **state) {
    (void)state;
    struct trial trial;
    solved_open(&trial, RESULT_EXACT, shop, NULL, "fix.queue_length,fix.cycle_time,all.number");
    assert_contains(trial.result.method, "exact MVA");
    assert_close(trial_number(&trial, "fix.queue_length"), 12.0 / 19, 1e-14);
    assert_close(trial_number(&trial, "fix.cycle_time"), 3 * 19.0 / 15, 1e-14);
    assert_close(trial_number(&trial, "all.number"), 3, 1e-14);
    trial_close(&trial);
    solved_open(&trial, RESULT_EXACT, shop, NULL,
                "fix.waiting_time,fix.p_wait,fix.wait_within.2,run.p_wait");
    assert_close(trial_number(&trial, "fix.waiting_time"), 0.8, 1e-14);
    assert_close(trial_number(&trial, "fix.p_wait"), 0.6, 1e-14);
    assert_close(trial_number(&trial, "fix.wait_within.2"), 1 - exp(-2), 1e-14);
    assert_true(trial_number(&trial, "run.p_wait") == 0);
    trial_close(&trial);
}

/* With x = 1e-20, an arrival finds both others with chance x^2 / (1 + x)^2. */
static void tiny_waits_keep_their_digits(void **state) {
    (void)state;
    struct trial trial;
    solved_open(&trial, RESULT_EXACT, shop, "stations.B.servers=2 stages.run.time.mean=1e20",
                "fix.waiting_time,fix.p_wait");
    assert_close(trial_number(&trial, "fix.p_wait"), 1e-40, 1e-13);
    assert_close(trial_number(&trial, "fix.waiting_time"), 0.5e-40, 1e-13);
    trial_close(&trial);
}

static void the_same_shop_as_a_fleet(void **state) {
    (void)state;
    struct trial trial;
    solved_open(&trial, RESULT_EXACT,
                "{kind: fleet, machines: 3, modules: {m: {failure: {mean: 2}, repair: {mean: 1}}}}",
                NULL, "running,queue_length,failed,response_time");
    assert_close(trial_number(&trial, "running"), 30.0 / 19, 1e-14);
    assert_close(trial_number(&trial, "queue_length"), 12.0 / 19, 1e-14);
    assert_close(trial_number(&trial, "failed"), 27.0 / 19, 1e-14);
    assert_close(trial_number(&trial, "response_time"), 1.8, 1e-14);
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_server_follows_the_arrival_theorem),
        cmocka_unit_test(tiny_waits_keep_their_digits),
        cmocka_unit_test(the_same_shop_as_a_fleet),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
