/* Queues that build up only when rare long services overlap. */
#include <math.h>

#include "sim/analysis/episodes.h"
#include "tests/sim/runs.h"

#define RARELY_LONG "{dist: hyperexponential, probs: [0.999, 0.001], means: [0.9, 100]}"

/* Nearly all of E S^2 = 200 lies in the long branch, and Lq = flow^2 E S^2 / 2 (1 - load). */
static void one_server_has_the_mean_of_pollaczek_and_khinchine(void **state) {
    (void)state;
    const struct distribution time = {DIST_HYPEREXPONENTIAL, .terms = 2, .probs = {1 - 1e-6, 1e-6},
                                      .means = {0.1, 1e4}};
    const struct service_flow flow = {&time, 4};
    const struct episode_station station = {&flow, 1, .servers = 1, .speed = 1, .room = INFINITY};
    const double ratio = episodes_at(&station, EPISODE_AREA).mean / (16 * 200 / (2 * (1 - 0.44)));
    assert_true(ratio > 0.8 && ratio < 1);
}

/* With half a customer a unit of time, two long services overlap 0.0005 x 0.05 times in it, for an
 * exponential time t of mean 50. The queue's area is then about 0.3 t^2, so they add a variance of
 * 2.5e-5 x 0.09 x 24 x 50^4 = 340. A closed model's queue stops growing, which takes off some. */
static void overlapping_services_set_a_floor_under_the_error(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"{kind: queue, arrivals: {rate: 0.5}, servers: 2, service: " RARELY_LONG "}", "number"},
        {"{kind: fleet, machines: 500, repairers: 2, modules: {a: {failure: {mean: 1000}, "
         "repair: " RARELY_LONG "}}}",
         "down"},
        {"{kind: network, population: {t: 500}, stations: {z: {servers: infinite}, s: {servers: "
         "2}}, stages: {t: {at: z, time: {mean: 1000}, next: w}, w: {at: s, next: t, "
         "time: " RARELY_LONG "}}}",
         "t.number"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (struct run_options options = runs_options(400000); options.seed <= 4; options.seed++) {
            struct trial trial;
            runs_solve(&trial, cases[i][0], NULL, NULL, options);
            assert_true(trial_value(&trial, cases[i][1])->se > sqrt(250 / trial.result.time));
            trial_close(&trial);
        }
    }
}

#define ONCE_IN_A_MILLION "{dist: hyperexponential, probs: [0.999999, 1e-6], means: [1, 300]}"

/* Behind one server that is held for t, arrivals at the rate r wait t - u, and the squares add up
 * to r t^3 / 3. A short queue is full for nearly all of t. */
static void a_long_service_adds_its_length_and_the_squared_waits(void **state) {
    (void)state;
    const struct distribution time = {DIST_HYPEREXPONENTIAL, .terms = 2, .probs = {1 - 1e-6, 1e-6},
                                      .means = {0.1, 1e4}};
    const struct service_flow flow = {&time, 0.1};
    struct episode_station station = {&flow, 1, .servers = 1, .speed = 1, .room = INFINITY};
    const double squares = episodes_at(&station, EPISODE_SQUARES).mean / (1e-7 * 0.1 * 6e12 / 3);
    assert_true(squares > 0.9 && squares < 1.1);
    station.room = station.reserve = 3;
    const double full = episodes_at(&station, EPISODE_TIME).mean / (1e-7 * 1e4);
    assert_true(full > 0.9 && full < 1.1);
}

/* The exact values are the Markov chain's. The error must reach them, even if it is then too large
 * for an interval. */
static void shares_and_variances_allow_for_a_missed_episode(void **state) {
    (void)state;
    static const struct {
        const char *model, *metric;
        uint64_t events;
        double exact;
    } cases[] = {
        {"{kind: fleet, machines: 5, repairers: 2, modules: {a: {failure: {mean: 20}, repair: "
         "{dist: "
         "hyperexponential, probs: [0.999, 0.001], means: [1, 30]}}}}",
         "waiting_variance", 400000, 0.0122282},
        {"{kind: fleet, machines: 3, modules: {a: {failure: {mean: 10}, repair: " ONCE_IN_A_MILLION
         "}}}",
         "waiting_variance", 3000000, 0.736366},
        {"{kind: fleet, machines: 4, modules: {a: {failure: {mean: 10}, repair: " ONCE_IN_A_MILLION
         "}}}",
         "p_down.4", 3000000, 0.00165171},
        {"{kind: queue, arrivals: {rate: 0.3}, capacity: 6, service: " ONCE_IN_A_MILLION "}",
         "p_number.6", 3000000, 0.000595716},
        {"{kind: queue, service: {mean: 2}, capacity: 8, arrivals: " ONCE_IN_A_MILLION "}",
         "p_number.0", 3000000, 0.00224258},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (struct run_options options = runs_options(cases[i].events); options.seed <= 4;
             options.seed++) {
            struct trial trial;
            runs_solve(&trial, cases[i].model, NULL, cases[i].metric, options);
            const struct value *value = trial_value(&trial, cases[i].metric);
            assert_int_equal(trial.result.fault, RUN_SOUND);
            assert_true(fabs(value->value - cases[i].exact) < 4 * value->se);
            trial_close(&trial);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_server_has_the_mean_of_pollaczek_and_khinchine),
        cmocka_unit_test(overlapping_services_set_a_floor_under_the_error),
        cmocka_unit_test(a_long_service_adds_its_length_and_the_squared_waits),
        cmocka_unit_test(shares_and_variances_allow_for_a_missed_episode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
