#include "tests/validate/compare/validation.h"

static void solve_fleet(struct validation_case *example, const char *settings) {
    validation_open(example, "plant-a", settings, NULL);
    validation_solve(example);
}

static void a_solver_with_a_rate_three_percent_off_fails(void **state) {
    (void)state;
    for (enum solver solver = SOLVER_MARKOV; solver < SOLVER_COUNT; solver++) {
        struct validation_case right;
        struct validation_case wrong;
        solve_fleet(&right, "machines=5");
        solve_fleet(&wrong, "machines=5 modules.A.failure.rate=0.216815");
        assert_int_equal(validation_judge(&right), VERDICT_PASS);

        const struct result kept = right.batch.jobs->results[solver];
        right.batch.jobs->results[solver] = wrong.batch.jobs->results[solver];
        wrong.batch.jobs->results[solver] = kept;
        assert_int_equal(validation_judge(&right), VERDICT_FAIL);
        assert_contains(right.validation.jobs->reason,
                        solver == SOLVER_SIM ? "standard errors" : "by markov but");
        validation_close(&wrong);
        validation_close(&right);
    }
}

static void exact_solvers_must_agree_to_nine_digits_on_tiny_values_too(void **state) {
    (void)state;
    struct validation_case example;
    solve_fleet(&example, "machines=13");
    struct value *value = validation_value(&example, SOLVER_MVA, "p_down.13");
    value->value *= 1 + 5e-10;
    assert_int_equal(validation_judge(&example), VERDICT_PASS);
    value->value *= 1 + 1e-9;
    assert_int_equal(validation_judge(&example), VERDICT_FAIL);
    assert_contains(example.validation.jobs->reason, "p_down.13");
    validation_close(&example);
}

static void counters_that_break_a_law_fail(void **state) {
    (void)state;
    struct validation_case example;
    solve_fleet(&example, "machines=5");
    example.batch.jobs->model.fleet.modules[0].repair.mean *= 1.2;
    assert_int_equal(validation_judge(&example), VERDICT_FAIL);
    assert_contains(example.validation.jobs->reason, "the simulation breaks");
    validation_close(&example);
}

static void a_short_run_is_inconclusive(void **state) {
    (void)state;
    struct validation_case example;
    validation_open(&example, "plant-a", "machines=5", NULL);
    example.options.run.events = 2000;
    validation_solve(&example);
    assert_int_equal(validation_judge(&example), VERDICT_INCONCLUSIVE);
    assert_contains(example.validation.jobs->reason, "events");
    validation_close(&example);
}

static void an_approximation_decides_nothing(void **state) {
    (void)state;
    struct validation_case example;
    validation_open(&example, "plant-a-spare", NULL, NULL);
    validation_solve(&example);
    struct job *job = example.batch.jobs;
    assert_int_equal(job->results[SOLVER_MVA].kind, RESULT_APPROXIMATE);
    validation_value(&example, SOLVER_MVA, "availability")->value = 0.5;
    assert_int_equal(validation_judge(&example), VERDICT_PASS);
    job->results[SOLVER_MARKOV].kind = RESULT_UNSUPPORTED;
    assert_int_equal(validation_judge(&example), VERDICT_INCONCLUSIVE);
    assert_contains(example.validation.jobs->reason, "--simplify");
    validation_close(&example);
}

static void a_rare_value_fails_nothing(void **state) {
    (void)state;
    struct validation_case example;
    validation_open(&example, "welders", NULL, NULL);
    validation_solve(&example);
    assert_int_equal(validation_value(&example, SOLVER_SIM, "p_down.20")->state, VALUE_RARE);
    assert_int_equal(validation_judge(&example), VERDICT_PASS);
    validation_close(&example);
}

static void a_longer_sweep_widens_the_simultaneous_intervals_and_nothing_else(void **state) {
    (void)state;
    struct validation_case alone;
    struct validation_case sweep;
    solve_fleet(&alone, "machines=2");
    validation_open(&sweep, "plant-a", "machines=2..7", NULL);
    sweep.options.run.threads = 2;
    validation_solve(&sweep);
    assert_int_equal(validation_judge(&alone), VERDICT_PASS);
    assert_int_equal(validation_judge(&sweep), VERDICT_PASS);
    const struct value *shown = validation_value(&alone, SOLVER_SIM, "availability");
    assert_close(validation_value(&sweep, SOLVER_SIM, "availability")->low, shown->low, 0);
    assert_true(alone.validation.jobs->comparisons->low < shown->low);
    assert_true(sweep.validation.jobs->comparisons->low < alone.validation.jobs->comparisons->low);
    validation_close(&sweep);
    validation_close(&alone);
}

static void the_best_solver_is_exact_where_it_can_be(void **state) {
    (void)state;
    static const struct {
        const char *model, *settings;
        enum solver best;
    } cases[] = {
        {"crew", "", SOLVER_MVA},
        {"plant-a-spare", "", SOLVER_MARKOV},
        {"plant-a-spare", "modules.A.repair.dist=deterministic", SOLVER_MARKOV},
        {"plant-a-spare", "modules.A.repair.dist=deterministic repairers=2", SOLVER_SIM},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct validation_case example;
        validation_open(&example, cases[i].model, cases[i].settings, NULL);
        for (size_t solver = 0; solver < SOLVER_COUNT; solver++) {
            example.batch.jobs->wanted[solver] = false;
        }
        validation_solve(&example);
        assert_int_equal(job_solver(example.batch.jobs), cases[i].best);
        validation_close(&example);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_solver_with_a_rate_three_percent_off_fails),
        cmocka_unit_test(exact_solvers_must_agree_to_nine_digits_on_tiny_values_too),
        cmocka_unit_test(counters_that_break_a_law_fail),
        cmocka_unit_test(a_short_run_is_inconclusive),
        cmocka_unit_test(an_approximation_decides_nothing),
        cmocka_unit_test(a_rare_value_fails_nothing),
        cmocka_unit_test(a_longer_sweep_widens_the_simultaneous_intervals_and_nothing_else),
        cmocka_unit_test(the_best_solver_is_exact_where_it_can_be),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
