/* A Coxian time whose first phase is the faster equals a hyperexponential one. Their chains have
 * different phases, and must give the same metrics under every discipline. */
#include "tests/markov/chains.h"

/* (1/2 + 1/2 / (1 + 4 s)) / (1 + s) = 1/3 / (1 + s) + 2/3 / (1 + 4 s) */
static const char *const TIMES[] = {
    "{dist: coxian, means: [1, 4], probs: [0.5]}",
    "{dist: hyperexponential, means: [1, 4], "
    "probs: [0.3333333333333333, 0.6666666666666667]}",
};

/* The time goes between `before` and `after`. */
static void assert_same_with_both(const char *before, const char *after, const char *settings,
                                  const char *metrics) {
    struct trial trials[2];
    for (size_t t = 0; t < 2; t++) {
        char text[CHAIN_TEXT] = "";
        chain_append(text, "%s%s%s", before, TIMES[t], after);
        chain_solve(&trials[t], text, settings, metrics,
                    &(struct markov_options){.threads = 1, .variances = true});
    }
    chain_assert_same(&trials[0], &trials[1], settings);
    trial_close(&trials[0]);
    trial_close(&trials[1]);
}

static void fleets_cannot_tell_the_two_apart(void **state) {
    (void)state;
    static const char *const settings[] = {
        "discipline=fcfs",
        "discipline=random pool=1",
        "modules.a.spares=1 discipline=fcfs",
        "modules.a.spares=1 discipline=stopped-first",
        "modules.a.spares=1 discipline=stopped-first preempt=resume",
        "modules.a.spares=1 discipline=stopped-first preempt=restart"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        assert_same_with_both("{kind: fleet, machines: 3, repairers: 2, modules: {"
                              "b: {failure: {mean: 20}, repair: {mean: 2}}, "
                              "a: {failure: {mean: 9}, repair: ",
                              "}}}", settings[i],
                              "waiting_time,p_wait,waiting_variance,wait_within.1,time_to_stop,"
                              "availability_at.3,repairer.2.utilization");
    }
}

static void networks_cannot_tell_the_two_apart(void **state) {
    (void)state;
    static const char *const stations[] = {"discipline: fcfs", "discipline: ps",
                                           "discipline: priority, order: [x, a]",
                                           "discipline: priority, order: [x, a], preempt: resume",
                                           "discipline: priority, order: [x, a], preempt: restart"};
    for (size_t i = 0; i < COUNT_OF(stations); i++) {
        char after[CHAIN_TEXT] = "";
        chain_append(after, "}}, stations: {D: {}, C: {servers: 2, %s}}}", stations[i]);
        assert_same_with_both("{kind: network, population: {b: 4}, stages: {"
                              "b: {at: D, time: {mean: 1}, next: {a: 0.6, x: 0.4}}, "
                              "x: {at: C, time: {mean: 2}, next: b}, "
                              "a: {at: C, next: {a: 0.2, b: 0.8}, time: ",
                              after, "population.b=5", NULL);
    }
}

static void a_triangular_time_is_refused_with_the_reason(void **state) {
    (void)state;
    struct trial trial;
    assert_int_equal(chain_try(&trial, "workshop",
                               "modules.machine.repair={dist: triangular, min: 1, mode: 2, max: 4}",
                               NULL, NULL),
                     STATUS_UNSUPPORTED);
    assert_contains(trial.error.message, "is triangular; with several repairers, a chain needs");
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fleets_cannot_tell_the_two_apart),
        cmocka_unit_test(networks_cannot_tell_the_two_apart),
        cmocka_unit_test(a_triangular_time_is_refused_with_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
