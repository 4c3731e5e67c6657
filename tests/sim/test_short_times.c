/* Times with much of their mass below what the usual clock resolves. */
#include <gsl/gsl_cdf.h>
#include <stdio.h>

#include "tests/sim/runs.h"

#define GAMMA(sd) "{dist: gamma, mean: 1, sd: " #sd "}"
#define FIXED "{dist: deterministic, mean: 1}"
#define MIXTURE "{dist: hyperexponential, probs: [0.5, 0.5], means: [1e-18, 2]}"
#define QUEUE(arrivals, service, more)                                                             \
    "{kind: queue, arrivals: " arrivals ", service: " service ", " more "}"

static void assert_value(const char *model, const char *metric, struct run_options options,
                         double exact) {
    struct trial trial;
    runs_solve(&trial, model, NULL, metric, options);
    assert_covers(&trial, metric, exact);
    trial_close(&trial);
}

static void assert_withheld(const struct trial *trial, const char *metric) {
    assert_int_equal(trial_value(trial, metric)->state, VALUE_ABSENT);
    assert_contains(trial_value(trial, metric)->note, "too short for the simulator's clock");
}

/* Each service turns away the N arrivals within it, so E N / (1 + E N) are lost. With gamma times
 * of shape k, n gaps are shorter than a service if a beta(n k, k) variable is below 1/2. */
static void a_loss_queue_follows_the_renewal_formula(void **state) {
    (void)state;
    double lost = 0;
    for (int n = 1; n < 2000; n++) {
        lost += gsl_cdf_beta_P(0.5, n / 25.0, 1 / 25.0);
    }
    assert_value(QUEUE(GAMMA(5), GAMMA(5), "capacity: 1"), "p_loss", runs_options(6000000),
                 lost / (1 + lost));
}

/* Two customers in a ring, or a machine and its standby, begin two times together in each cycle.
 * One waits if the other's time is the longer, which by symmetry is half the time. */
static void either_of_two_equal_times_ends_first(void **state) {
    (void)state;
    const char *const times[] = {GAMMA(5), MIXTURE};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        char model[500];
        snprintf(model, sizeof model,
                 "{kind: network, population: {a: 2}, stations: {x: {}, y: {}}, stages: "
                 "{a: {at: x, time: %s, next: b}, b: {at: y, time: %s, next: a}}}",
                 times[i], times[i]);
        assert_value(model, "a.p_wait", runs_by_events(500000), 0.5);
        assert_value(model, "a.p_wait", runs_options(500000), 0.5);
        snprintf(model, sizeof model,
                 "{kind: fleet, machines: 1, pool: 1, repairers: 1, "
                 "modules: {m: {failure: %s, repair: %s}}}",
                 times[i], times[i]);
        assert_value(model, "p_wait", runs_options(500000), 0.5);
    }
}

/* A customer that queues again at once waits for the whole of the next service, however short. */
static void a_wait_too_short_for_the_clock_is_a_wait(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial,
               "{kind: network, population: {a: 2}, stations: {x: {}, y: {servers: infinite}}, "
               "stages: {a: {at: x, time: " MIXTURE ", next: {a: 0.5, b: 0.5}}, "
               "b: {at: y, time: {mean: 2}, next: a}}}",
               NULL, "a.p_wait,a.wait_within.0", runs_by_events(400000));
    /* A share p of services end with the other customer waiting. Then p / 2 begin so, and in a
     * quarter of the rest it returns in time: p = p / 2 + (1 - p / 2) / 4. */
    assert_covers(&trial, "a.p_wait", 0.4);
    assert_covers(&trial, "a.wait_within.0", 0.6);
    trial_close(&trial);
}

/* Without losses, the order of two close events changes nothing but who waited. */
static void a_long_queue_withholds_only_what_depends_on_the_order(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial,
               QUEUE("{dist: hyperexponential, probs: [0.5, 0.5], means: [1e-18, 8]}", MIXTURE,
                     "servers: 1"),
               NULL, "utilization,p_wait", runs_by_events(400000));
    assert_covers(&trial, "utilization", 0.25);
    assert_withheld(&trial, "p_wait");
    trial_close(&trial);
}

static void what_no_clock_can_order_has_no_value(void **state) {
    (void)state;
    const char *const models[] = {
        QUEUE(GAMMA(30), GAMMA(30), "capacity: 1"), /* the draws underflow */
        QUEUE(GAMMA(5), "{mean: 1}", "patience: " GAMMA(5)),
        QUEUE("{dist: weibull, shape: 0.2, scale: 0.01}", FIXED, "patience: " FIXED),
        QUEUE("{dist: lognormal, mean: 1, sd: 1e6}", FIXED, "patience: " FIXED),
        "{kind: fleet, machines: 100, repairers: 90, modules: {m: {spares: 1, failure: " MIXTURE
        ", repair: " MIXTURE "}}}",
    };
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        struct trial trial;
        struct run_options options = runs_options(400000);
        options.max_events = options.events;
        runs_solve(&trial, models[i], NULL, "throughput", options);
        assert_withheld(&trial, "throughput");
        assert_false(trial.result.pinned);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_loss_queue_follows_the_renewal_formula),
        cmocka_unit_test(either_of_two_equal_times_ends_first),
        cmocka_unit_test(a_wait_too_short_for_the_clock_is_a_wait),
        cmocka_unit_test(a_long_queue_withholds_only_what_depends_on_the_order),
        cmocka_unit_test(what_no_clock_can_order_has_no_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
