#include <stdio.h>

#include "tests/sim/runs.h"

static struct run_options stepping(double dt, uint64_t events) {
    struct run_options options = runs_options(events);
    options.method = METHOD_FIXED_STEP;
    options.dt = dt;
    return options;
}

/* The method's own long-run p_down for the workshop, calculated from its one-step chain. */
static void it_converges_to_its_own_biased_values(void **state) {
    (void)state;
    static const struct {
        double dt;
        uint64_t events;
        double shares[6];
    } rows[] = {
        {1, 2000000, {0.137179, 0.295131, 0.294741, 0.187843, 0.072386, 0.012721}},
        {0.5, 2000000, {0.154058, 0.313588, 0.280490, 0.171965, 0.067276, 0.012622}},
        {0.1, 500000, {0.164103, 0.328424, 0.268713, 0.161690, 0.064360, 0.012711}},
        {0.01, 100000, {0.165902, 0.331805, 0.266042, 0.159666, 0.063834, 0.012751}},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct trial trial;
        runs_solve(&trial, "workshop", NULL, NULL, stepping(rows[i].dt, rows[i].events));
        assert_int_equal(trial.result.events, rows[i].events);
        for (int k = 0; k < 6; k++) {
            char name[32];
            snprintf(name, sizeof name, "p_down.%d", k);
            assert_covers(&trial, name, rows[i].shares[k]);
        }
        assert_true(rows[i].dt < 0.5 || trial_value(&trial, "p_down.0")->high < 0.16);
        trial_close(&trial);
    }
}

/* One machine spends 1 / (rate dt) steps up and mean / dt under repair, as it should. */
static void a_lone_machine_with_two_modules_has_no_bias(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, "plant-a", "machines=1", "availability,p_wait,time_to_stop",
               stepping(0.2, 300000));
    assert_covers(&trial, "availability", 0.907319697337);
    assert_int_equal(trial_value(&trial, "p_wait")->state, VALUE_ABSENT);
    assert_int_equal(trial_value(&trial, "time_to_stop")->state, VALUE_ABSENT);
    trial_close(&trial);
}

static void it_says_why_it_refuses(void **state) {
    (void)state;
    static const struct {
        const char *model;
        double dt;
        enum status status;
        const char *words;
    } cases[] = {
        {"workshop", 4.5, STATUS_BAD_INPUT, "at most 4"},
        {"workshop", 0, STATUS_BAD_INPUT, "above 0"},
        {"workshop", 1e-9, STATUS_LIMIT, "larger step"},
        {"workshop-erlang", 0.1, STATUS_UNSUPPORTED, "exponential"},
        {"plant-a-spare", 0.1, STATUS_UNSUPPORTED, "spares"},
        {"pool", 0.1, STATUS_UNSUPPORTED, "pool"},
        {"depot", 0.1, STATUS_UNSUPPORTED, "fleets"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        const struct run_options options = stepping(cases[i].dt, 1000);
        trial_open(&trial, cases[i].model, NULL, NULL);
        assert_int_equal(
            sim_solve(&trial.model, &trial.metrics, &options, &trial.result, NULL, &trial.error),
            cases[i].status);
        assert_contains(trial.error.message, cases[i].words);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_converges_to_its_own_biased_values),
        cmocka_unit_test(a_lone_machine_with_two_modules_has_no_bias),
        cmocka_unit_test(it_says_why_it_refuses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
