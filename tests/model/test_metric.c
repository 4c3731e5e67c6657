#include "tests/support/support.h"

#include "base/text.h"

static void sets_hold_what_was_asked_and_the_main_metrics(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        {"plant-a", "", NULL,
         "availability down utilization throughput waiting_time p_down.0 p_down.1 p_down.2 "},
        {"workshop", "machines=31", NULL,
         "availability down utilization throughput waiting_time profit "},
        {"plant-a", "", "p_wait, down,p_wait", "p_wait down (utilization) (throughput) "},
        {"kind: network\npopulation: {'a, b': 1}\nstations: {s: }\n"
         "stages: {'a, b': {at: s, time: {mean: 1}, visits: 1}}",
         "", "a, b.number,s.utilization", "a, b.number s.utilization (a, b.throughput) "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        char names[256] = "";
        trial_open(&trial, cases[i][0], cases[i][1], cases[i][2]);
        for (size_t m = 0; m < trial.metrics.count; m++) {
            const struct metric *metric = &trial.metrics.items[m];
            text_append(names, sizeof names, metric->shown ? "%s " : "(%s) ", metric->name);
        }
        assert_string_equal(names, cases[i][3]);
        trial_close(&trial);
    }
}

static void names_carry_their_numbers(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, "workshop", "",
               "wait_within.0.5,availability_at.1e-3,p_down.4,repairer.2.utilization");
    assert_close(trial.metrics.items[0].time, 0.5, 0);
    assert_close(trial.metrics.items[1].time, 0.001, 0);
    assert_int_equal(trial.metrics.items[2].count, 4);
    assert_int_equal(trial.metrics.items[3].index, 1);
    trial_close(&trial);
}

static void bad_names_say_why(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"plant-a", "availabilty", "did you mean 'availability'"},
        {"plant-a", "down,", "unknown metric ''"},
        {"plant-a", "profit", "needs `economics`"},
        {"plant-a", "p_down.1.5", "a count"},
        {"plant-a", "wait_within.-1", "a time of 0 or more"},
        {"plant-a", "machine.3.availability", "from 1 to 2"},
        {"depot", "field.utilization", "infinite servers"},
        {"depot", "fix.numbr", "did you mean 'fix.number'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        struct metric_set set;
        trial_open(&trial, cases[i][0], NULL, NULL);
        assert_int_equal(metric_set_build(&trial.model, cases[i][1], &set, &trial.error),
                         STATUS_BAD_INPUT);
        assert_contains(trial.error.message, cases[i][2]);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sets_hold_what_was_asked_and_the_main_metrics),
        cmocka_unit_test(names_carry_their_numbers),
        cmocka_unit_test(bad_names_say_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
