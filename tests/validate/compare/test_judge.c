#include "tests/validate/compare/validation.h"

static void solve_plant(struct sitting *sitting, const char *settings) {
    sitting_open(sitting, "plant-a", settings, NULL);
    sitting_solve(sitting);
}

static void a_solver_with_a_rate_three_percent_off_fails(void **state) {
    (void)state;
    for (enum solver solver = SOLVER_MARKOV; solver < SOLVER_COUNT; solver++) {
        struct sitting right;
        struct sitting wrong;
        solve_plant(&right, "machines=5");
        solve_plant(&wrong, "machines=5 modules.A.failure.rate=0.216815");
        assert_int_equal(sitting_judge(&right), VERDICT_PASS);

        const struct result kept = right.batch.jobs->results[solver];
        right.batch.jobs->results[solver] = wrong.batch.jobs->results[solver];
        wrong.batch.jobs->results[solver] = kept;
        assert_int_equal(sitting_judge(&right), VERDICT_FAIL);
        assert_contains(right.batch.jobs->reason,
                        solver == SOLVER_SIM ? "standard errors" : "by markov but");
        sitting_close(&wrong);
        sitting_close(&right);
    }
}

static void exact_solvers_must_agree_to_nine_digits_on_tiny_values_too(void **state) {
    (void)state;
    struct sitting sitting;
    solve_plant(&sitting, "machines=13");
    struct value *value = sitting_value(&sitting, SOLVER_MVA, "p_down.13");
    value->value *= 1 + 5e-10;
    assert_int_equal(sitting_judge(&sitting), VERDICT_PASS);
    value->value *= 1 + 1e-9;
    assert_int_equal(sitting_judge(&sitting), VERDICT_FAIL);
    assert_contains(sitting.batch.jobs->reason, "p_down.13");
    sitting_close(&sitting);
}

static void counters_that_break_a_law_fail(void **state) {
    (void)state;
    struct sitting sitting;
    solve_plant(&sitting, "machines=5");
    sitting.batch.jobs->model.fleet.modules[0].repair.mean *= 1.2;
    assert_int_equal(sitting_judge(&sitting), VERDICT_FAIL);
    assert_contains(sitting.batch.jobs->reason, "the simulation breaks");
    sitting_close(&sitting);
}

static void a_short_run_is_inconclusive(void **state) {
    (void)state;
    struct sitting sitting;
    sitting_open(&sitting, "plant-a", "machines=5", NULL);
    sitting.options.run.events = 2000;
    sitting_solve(&sitting);
    assert_int_equal(sitting_judge(&sitting), VERDICT_INCONCLUSIVE);
    assert_contains(sitting.batch.jobs->reason, "events");
    sitting_close(&sitting);
}

static void an_approximation_decides_nothing(void **state) {
    (void)state;
    struct sitting sitting;
    sitting_open(&sitting, "plant-a-spare", NULL, NULL);
    sitting_solve(&sitting);
    struct job *job = sitting.batch.jobs;
    assert_int_equal(job->results[SOLVER_MVA].kind, RESULT_APPROXIMATE);
    sitting_value(&sitting, SOLVER_MVA, "availability")->value = 0.5;
    assert_int_equal(sitting_judge(&sitting), VERDICT_PASS);
    job->results[SOLVER_MARKOV].kind = RESULT_UNSUPPORTED;
    assert_int_equal(sitting_judge(&sitting), VERDICT_INCONCLUSIVE);
    assert_contains(job->reason, "--simplify");
    sitting_close(&sitting);
}

static void a_rare_value_fails_nothing(void **state) {
    (void)state;
    struct sitting sitting;
    sitting_open(&sitting, "welders", NULL, NULL);
    sitting_solve(&sitting);
    assert_int_equal(sitting_value(&sitting, SOLVER_SIM, "p_down.20")->state, VALUE_RARE);
    assert_int_equal(sitting_judge(&sitting), VERDICT_PASS);
    sitting_close(&sitting);
}

static void a_longer_sweep_widens_the_simultaneous_intervals_and_nothing_else(void **state) {
    (void)state;
    struct sitting alone;
    struct sitting sweep;
    solve_plant(&alone, "machines=2");
    sitting_open(&sweep, "plant-a", "machines=2..7", NULL);
    sweep.options.run.threads = 2;
    sitting_solve(&sweep);
    assert_int_equal(sitting_judge(&alone), VERDICT_PASS);
    assert_int_equal(sitting_judge(&sweep), VERDICT_PASS);
    const struct value *shown = sitting_value(&alone, SOLVER_SIM, "availability");
    assert_close(sitting_value(&sweep, SOLVER_SIM, "availability")->low, shown->low, 0);
    assert_true(alone.batch.jobs->comparisons->low < shown->low);
    assert_true(sweep.batch.jobs->comparisons->low < alone.batch.jobs->comparisons->low);
    sitting_close(&sweep);
    sitting_close(&alone);
}

static void the_best_solver_is_exact_where_it_can_be(void **state) {
    (void)state;
    static const struct {
        const char *model, *settings;
        enum solver best;
    } cases[] = {
        {"crew", "", SOLVER_MVA},
        {"plant-a-spare", "", SOLVER_MARKOV},
        {"plant-a-spare", "modules.A.repair.dist=deterministic", SOLVER_SIM},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct sitting sitting;
        sitting_open(&sitting, cases[i].model, cases[i].settings, NULL);
        for (size_t solver = 0; solver < SOLVER_COUNT; solver++) {
            sitting.batch.jobs->wanted[solver] = false;
        }
        sitting_solve(&sitting);
        assert_int_equal(job_solver(sitting.batch.jobs), cases[i].best);
        sitting_close(&sitting);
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
