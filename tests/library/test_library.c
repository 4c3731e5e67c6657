#include "tests/support/program.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>

#include "trivet.h"

/* plant-a with 10 machines, and the standard error of a run of one failure. */
#define AVAILABILITY 0.778247885077
#define UNIT_ERROR 0.503356849668

static trivet_model *load_fleet(void) {
    trivet_model *model = NULL;
    assert_int_equal(trivet_load("data/models/plant-a.yaml", &model, NULL), TRIVET_OK);
    assert_int_equal(trivet_set(model, "machines", "10", NULL), TRIVET_OK);
    return model;
}

static double solved(const trivet_model *model, const char *metric) {
    double value = 0;
    assert_int_equal(trivet_solve(model, metric, &value, NULL, NULL), TRIVET_OK);
    return value;
}

static void the_last_override_wins_and_a_bad_one_changes_nothing(void **state) {
    (void)state;
    trivet_model *model = NULL;
    trivet_message why;
    assert_int_equal(
        trivet_parse(
            "kind: fleet\r\nmachines: 3\r\nmodules: {m: {failure: {mean: 9}, repair: {mean: 3}}}",
            &model, &why),
        TRIVET_OK);
    assert_string_equal(why.text, "");
    static const char *const settings[][2] = {{"machines", "2"},
                                              {"machines", "1"},
                                              {"modules.m.repair.mean", "5"},
                                              {"modules.m.repair.rate", "1"}};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        assert_int_equal(trivet_set(model, settings[i][0], settings[i][1], &why), TRIVET_OK);
    }
    assert_int_equal(trivet_set(model, "machines", "0", &why), TRIVET_BAD_INPUT);
    assert_contains(why.text, "machines: expected a whole number");
    assert_close(solved(model, "availability"), 0.9, 1e-14);
    trivet_free(model);
}

static void an_estimate_comes_only_with_its_half_width(void **state) {
    (void)state;
    trivet_model *model = load_fleet();
    trivet_message why;
    double value = 0;
    double half_width = 1;
    assert_int_equal(trivet_solve(model, "availability", &value, &half_width, &why), TRIVET_OK);
    assert_close(value, AVAILABILITY, 1e-9);
    assert_close(half_width, 0, 0);

    /* Repairs a hair from exponential, which the chain does not take with two repairers. */
    assert_int_equal(
        trivet_set(model, "modules.A.repair", "{dist: gamma, mean: 1, sd: 1.000001}", &why),
        TRIVET_OK);
    assert_int_equal(trivet_set(model, "repairers", "2", &why), TRIVET_OK);
    assert_int_equal(trivet_solve(model, "down", &value, NULL, &why), TRIVET_INCONCLUSIVE);
    assert_true(isnan(value));
    assert_int_equal(trivet_solve(model, "down", &value, &half_width, &why), TRIVET_OK);
    assert_int_equal(trivet_set(model, "modules.A.repair", "{mean: 1}", &why), TRIVET_OK);
    assert_true(half_width <= 0.0105 * value);
    assert_true(fabs(value - solved(model, "down")) < 2 * half_width);
    trivet_free(model);
}

/* Seven lives of mean 4,000 follow one another. */
static void a_fleet_without_repairers_has_only_the_metrics_from_new(void **state) {
    (void)state;
    trivet_model *model = NULL;
    trivet_result *result = NULL;
    trivet_message why;
    double value = 0;
    assert_int_equal(trivet_parse("{kind: fleet, machines: 1, repairers: 0, modules: {m: {failure: "
                                  "{mean: 4000}, spares: 6}}}",
                                  &model, &why),
                     TRIVET_OK);
    assert_close(solved(model, "time_to_stop"), 28000, 1e-12);
    assert_close(solved(model, "availability_at.30000"), 0.378154694, 2e-9);
    assert_int_equal(trivet_solve(model, "availability", &value, NULL, &why), TRIVET_BAD_INPUT);
    assert_contains(why.text, "repairers: 0");
    assert_int_equal(trivet_judge(model, "time_to_stop", 28100, TRIVET_STANDARD_ERROR, 100, &why),
                     TRIVET_OK);
    assert_int_equal(trivet_judge(model, "time_to_stop", 24000, TRIVET_STANDARD_ERROR, 100, &why),
                     TRIVET_DISAGREE);
    assert_int_equal(trivet_validate(model, NULL, NULL, &result, &why), TRIVET_OK);
    trivet_result_free(result);
    trivet_free(model);
}

static void values_are_judged_by_each_kind_of_evidence(void **state) {
    (void)state;
    const double error = UNIT_ERROR / 1000;
    trivet_model *model = load_fleet();
    const struct {
        trivet_evidence evidence;
        double amount;
    } cases[] = {{TRIVET_FAILURES, 1e6},
                 {TRIVET_EVENTS, 2e6},
                 {TRIVET_TIME, 1e6 / solved(model, "throughput")},
                 {TRIVET_STANDARD_ERROR, error},
                 {TRIVET_CALCULATED, 3.5 * error}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        trivet_message why;
        assert_int_equal(trivet_judge(model, "availability", AVAILABILITY + 2.5 * error,
                                      cases[i].evidence, cases[i].amount, &why),
                         TRIVET_OK);
        assert_int_equal(trivet_judge(model, "availability", AVAILABILITY + 5 * error,
                                      cases[i].evidence, cases[i].amount, &why),
                         TRIVET_DISAGREE);
        assert_contains(why.text, "availability");
    }
    assert_int_equal(trivet_judge(model, "p_down.10", 0, TRIVET_FAILURES, 1000, NULL),
                     TRIVET_INCONCLUSIVE);
    trivet_free(model);
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    trivet_model *model = load_fleet();
    trivet_model *none = model;
    trivet_message why;
    double value = 0;
    assert_int_equal(trivet_load("missing.yaml", &none, &why), TRIVET_BAD_INPUT);
    assert_null(none);
    assert_int_equal(trivet_parse("kind: fleet", &none, &why), TRIVET_BAD_INPUT);
    assert_int_equal(trivet_load(NULL, NULL, NULL), TRIVET_BAD_INPUT);
    assert_int_equal(trivet_set(none, "machines", "1", &why), TRIVET_BAD_INPUT);
    assert_int_equal(trivet_solve(model, "down,availability", &value, NULL, &why),
                     TRIVET_BAD_INPUT);
    assert_int_equal(trivet_judge(model, "dwn", 1, TRIVET_TIME, 1e6, &why), TRIVET_BAD_INPUT);
    assert_contains(why.text, "did you mean 'down'");
    assert_int_equal(trivet_judge(model, "down", NAN, TRIVET_TIME, 1e6, &why), TRIVET_BAD_INPUT);
    assert_int_equal(trivet_judge(model, "down", 1, TRIVET_TIME, 0, &why), TRIVET_BAD_INPUT);
    trivet_free(model);
    trivet_free(NULL);
}

static void threads_may_share_a_model(void **state) {
    (void)state;
    trivet_model *model = NULL;
    int right = 0;
    assert_int_equal(trivet_load("data/models/voting.yaml", &model, NULL), TRIVET_OK);
#pragma omp parallel for num_threads(4) reduction(+ : right)
    for (int i = 0; i < 16; i++) {
        double value = 0;
        right += trivet_solve(model, "down", &value, NULL, NULL) == TRIVET_OK &&
                 fabs(value - 0.58209846058) < 1e-10 &&
                 trivet_judge(model, "down", 0.5821, TRIVET_FAILURES, 1e6, NULL) == TRIVET_OK;
    }
    assert_int_equal(right, 16);
    trivet_free(model);
}

static void the_hosts_locale_changes_nothing(void **state) {
    (void)state;
    struct outcome made = program_run("localedef -i de_DE -f ISO-8859-1 $WORK/de_DE");
    assert_exit(&made, 0);
    outcome_free(&made);
    setenv("LOCPATH", getenv("WORK"), 1);
    assert_non_null(setlocale(LC_NUMERIC, "de_DE"));

    trivet_model *model = load_fleet();
    assert_close(solved(model, "availability"), AVAILABILITY, 1e-9);
    assert_string_equal(localeconv()->decimal_point, ",");
    trivet_free(model);
    setlocale(LC_NUMERIC, "C");
}

static enum status use_everything(void *context) {
    (void)context;
    trivet_model *model = NULL;
    trivet_status status = trivet_load("data/models/workshop.yaml", &model, NULL);
    double value = 0;
    double half_width = 0;
    status = status ? status : trivet_set(model, "machines", "1", NULL);
    status = status ? status : trivet_solve(model, "down", &value, &half_width, NULL);
    status = status ? status : trivet_judge(model, "down", 4.0 / 14, TRIVET_CALCULATED, 0, NULL);
    trivet_free(model);
    return status == TRIVET_OK          ? STATUS_OK
           : status == TRIVET_NO_MEMORY ? STATUS_NO_MEMORY
                                        : STATUS_NUMERIC;
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    fail_each_allocation(use_everything, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_last_override_wins_and_a_bad_one_changes_nothing),
        cmocka_unit_test(an_estimate_comes_only_with_its_half_width),
        cmocka_unit_test(a_fleet_without_repairers_has_only_the_metrics_from_new),
        cmocka_unit_test(values_are_judged_by_each_kind_of_evidence),
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(threads_may_share_a_model),
        cmocka_unit_test(the_hosts_locale_changes_nothing),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
