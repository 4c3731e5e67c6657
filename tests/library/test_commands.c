#include "tests/support/program.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "trivet.h"

#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

static trivet_model *load(const char *path, const char *const *settings) {
    trivet_model *written = NULL;
    trivet_model *model = NULL;
    assert_int_equal(trivet_load(path, &written, NULL), TRIVET_OK);
    assert_int_equal(trivet_derive(written, settings, &model, NULL), TRIVET_OK);
    trivet_free(written);
    return model;
}

/* M/M/1 with arrivals at 0.9 and a mean service of m has 0.9 m / (1 - 0.9 m) customers. */
static void a_sweep_gives_every_value_and_leaves_the_model_alone(void **state) {
    (void)state;
    trivet_model *model = load("data/models/teller.yaml", LIST("service.mean", "0.1"));
    trivet_result *result = NULL;
    trivet_message why;
    assert_int_equal(
        trivet_solve_all(model,
                         LIST("set=service.mean=0.5,1,2", "metrics=number", "metrics=utilization"),
                         NULL, &result, &why),
        TRIVET_INCONCLUSIVE);
    assert_contains(why.text, "no long run at service.mean=2");
    double number = 0;
    assert_int_equal(trivet_solve(model, "number", &number, NULL, NULL), TRIVET_OK);
    assert_close(number, 0.09 / 0.91, 1e-12);
    trivet_free(model);

    assert_close(trivet_result_find(result, "utilization")->value, 0.45, 1e-12);
    const trivet_value *value = trivet_result_value(result, 2);
    assert_string_equal(value->settings, "service.mean=1");
    assert_int_equal(value->point, 1);
    assert_int_equal(value->quality, TRIVET_EXACT);
    assert_close(value->low, 9, 1e-12);
    value = trivet_result_value(result, 5);
    assert_int_equal(value->quality, TRIVET_NO_LONG_RUN);
    assert_true(isnan(value->value));
    assert_null(trivet_result_value(result, 6));
    assert_null(trivet_result_find(result, "p_wait"));
    trivet_result_free(result);
}

static void assert_prints_as(trivet_result *result, const char *arguments) {
    static const char *const formats[] = {"table", "json", "csv", "markdown", "latex"};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        struct outcome outcome = program_run("trivet %s --format %s", arguments, formats[i]);
        char *text = NULL;
        assert_int_equal(trivet_result_text(result, formats[i], &text, NULL), TRIVET_OK);
        assert_string_equal(text, outcome.out);
        free(text);
        outcome_free(&outcome);
    }
    trivet_result_free(result);
}

static void results_print_as_the_program_does(void **state) {
    (void)state;
    trivet_model *model = load("data/models/plant-b.yaml", NULL);
    trivet_result *result = NULL;
    assert_int_equal(trivet_solve_all(model,
                                      LIST("solver=sim", "seed=7", "events=1e5", "threads=2"), NULL,
                                      &result, NULL),
                     TRIVET_OK);
    assert_prints_as(result, "solve data/models/plant-b.yaml --solver sim --seed 7 --events 1e5");
    assert_int_equal(
        trivet_validate(model, LIST("set=machines=1..2", "tolerance=5%"), NULL, &result, NULL),
        TRIVET_OK);
    assert_prints_as(result,
                     "validate data/models/plant-b.yaml --set machines=1..2 --tolerance 5%");
    assert_int_equal(
        trivet_check(model, "data/tables/plant-b.counts.csv", NULL, NULL, &result, NULL),
        TRIVET_OK);
    assert_prints_as(result, "check data/models/plant-b.yaml data/tables/plant-b.counts.csv");
    trivet_free(model);
}

static void a_text_is_checked_as_printed_unless_it_is_unrounded(void **state) {
    (void)state;
    static const char text[] = "L,service.mean\n0.818,0.5\n"; /* 9 / 11 */
    trivet_model *model = load("data/models/teller.yaml", NULL);
    trivet_result *result = NULL;
    trivet_message why;
    assert_int_equal(
        trivet_check_text(model, text, LIST("exact", "column=L=number"), NULL, &result, &why),
        TRIVET_OK);
    trivet_result_free(result);
    assert_int_equal(trivet_check_text(model, text, LIST("exact", "column=L=number", "unrounded"),
                                       NULL, &result, &why),
                     TRIVET_DISAGREE);
    assert_contains(why.text, "number at service.mean=0.5");
    assert_int_equal(trivet_result_comparison(result, 0)->verdict, TRIVET_DISAGREE);
    assert_close(trivet_result_comparison(result, 0)->expected, 9.0 / 11, 1e-12);
    assert_null(trivet_result_comparison(result, 1));
    trivet_result_free(result);
    trivet_free(model);
}

static void an_audit_names_the_line_of_a_broken_rule(void **state) {
    (void)state;
    static const char two_at_once[] = "arrival,start,end\n1.25,1.25,5.5\n2.125,2.125,3.75\n";
    trivet_model *model = load("data/models/teller.yaml", NULL);
    trivet_result *result = NULL;
    assert_int_equal(trivet_audit_text(model, two_at_once, NULL, NULL, &result, NULL),
                     TRIVET_DISAGREE);
    assert_string_equal(trivet_result_finding(result, 0)->kind, "rule");
    assert_int_equal(trivet_result_finding(result, 0)->line, 3);
    trivet_result_free(result);

    char path[4096];
    program_write("log.csv", two_at_once);
    snprintf(path, sizeof path, "%s/log.csv", getenv("WORK"));
    assert_int_equal(trivet_audit(model, path, LIST("set=servers=2"), NULL, &result, NULL),
                     TRIVET_INCONCLUSIVE);
    assert_null(trivet_result_finding(result, 0));
    assert_prints_as(result, "audit data/models/teller.yaml $WORK/log.csv --set servers=2");
    trivet_free(model);
}

static void bad_options_are_refused_by_name(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"sead=1", "did you mean 'seed'"}, {"seed", "needs a value"},
        {"seed=-1", "seed: expected"},     {"solver=best", "markov, mva, sim"},
        {"failures=9", "no option"},       {"dt=1", "go together"},
        {"set=servers=0", "servers"},      {"metrics=nmber", "did you mean 'number'"}};
    trivet_model *model = load("data/models/teller.yaml", NULL);
    trivet_model *derived = model;
    trivet_result *result = NULL;
    trivet_message why;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(trivet_solve_all(model, LIST(cases[i][0]), NULL, &result, &why),
                         TRIVET_BAD_INPUT);
        assert_contains(why.text, cases[i][1]);
        assert_null(result);
    }
    assert_int_equal(trivet_derive(model, LIST("servers"), &derived, &why), TRIVET_BAD_INPUT);
    assert_null(derived);
    assert_int_equal(trivet_check(model, NULL, NULL, NULL, &result, &why), TRIVET_BAD_INPUT);
    assert_int_equal(trivet_check_text(model, NULL, NULL, NULL, &result, &why), TRIVET_BAD_INPUT);
    assert_int_equal(trivet_validate(NULL, NULL, NULL, NULL, NULL), TRIVET_BAD_INPUT);
    trivet_free(model);
}

static void *stop_soon(void *stop) {
    usleep(100000);
    trivet_stop_request(stop);
    return NULL;
}

/* The simulation would take weeks. The chain has two million states. */
static void a_long_call_can_be_stopped(void **state) {
    (void)state;
    const char *const *const cases[] = {LIST("solver=sim", "events=1e15", "threads=2"),
                                        LIST("intervals=regenerative", "events=1e15"),
                                        LIST("solver=markov", "set=machines=54")};
    trivet_model *model = load("data/models/plant-a-spare.yaml", NULL);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        trivet_stop *stop = trivet_stop_new();
        trivet_result *result = NULL;
        pthread_t thread;
        assert_int_equal(pthread_create(&thread, NULL, stop_soon, stop), 0);
        assert_int_equal(trivet_solve_all(model, cases[i], stop, &result, NULL), TRIVET_STOPPED);
        assert_null(result);
        pthread_join(thread, NULL);
        assert_int_equal(trivet_check_text(model, "down\n1\n", LIST("exact"), stop, &result, NULL),
                         TRIVET_STOPPED);
        trivet_stop_free(stop);
    }
    trivet_free(model);
}

static void threads_may_share_a_model_and_its_results(void **state) {
    (void)state;
    trivet_model *model = load("data/models/teller.yaml", NULL);
    trivet_result *shared = NULL;
    int right = 0;
    assert_int_equal(trivet_solve_all(model, NULL, NULL, &shared, NULL), TRIVET_OK);
#pragma omp parallel for num_threads(4) reduction(+ : right)
    for (int i = 0; i < 64; i++) {
        trivet_result *own = NULL;
        char *text = NULL;
        right += trivet_solve_all(model, LIST("solver=markov"), NULL, &own, NULL) == TRIVET_OK &&
                 fabs(trivet_result_find(own, "number")->value - 9) < 1e-9 &&
                 trivet_result_text(shared, "json", &text, NULL) == TRIVET_OK;
        free(text);
        trivet_result_free(own);
    }
    assert_int_equal(right, 64);
    trivet_result_free(shared);
    trivet_free(model);
}

static enum status use_commands(void *model) {
    trivet_model *derived = NULL;
    trivet_result *solved = NULL;
    trivet_result *checked = NULL;
    char *text = NULL;
    trivet_status status = trivet_derive(model, LIST("servers", "1"), &derived, NULL);
    status = status ? status
                    : trivet_solve_all(derived, LIST("set=servers=1,2", "metrics=number"), NULL,
                                       &solved, NULL);
    status = status ? status : trivet_result_text(solved, "table", &text, NULL);
    status =
        status ? status
               : trivet_check_text(derived, "number\n9.000\n", LIST("exact"), NULL, &checked, NULL);
    free(text);
    trivet_result_free(solved);
    trivet_result_free(checked);
    trivet_free(derived);
    return status == TRIVET_OK          ? STATUS_OK
           : status == TRIVET_NO_MEMORY ? STATUS_NO_MEMORY
                                        : STATUS_NUMERIC;
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    trivet_model *model = load("data/models/teller.yaml", NULL);
    fail_each_allocation(use_commands, model);
    trivet_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sweep_gives_every_value_and_leaves_the_model_alone),
        cmocka_unit_test(results_print_as_the_program_does),
        cmocka_unit_test(a_text_is_checked_as_printed_unless_it_is_unrounded),
        cmocka_unit_test(an_audit_names_the_line_of_a_broken_rule),
        cmocka_unit_test(bad_options_are_refused_by_name),
        cmocka_unit_test(a_long_call_can_be_stopped),
        cmocka_unit_test(threads_may_share_a_model_and_its_results),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
