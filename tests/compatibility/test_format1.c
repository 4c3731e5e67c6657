/* The files in format1/ were stored with release 1.0.0, and must never be edited. */
#include "tests/support/program.h"

#define STORED "tests/compatibility/format1"

static void expect(const char *line, const char *output) {
    struct outcome outcome = program_run("%s", line);
    assert_exit(&outcome, 0);
    assert_contains(outcome.out, output);
    outcome_free(&outcome);
}

static void models_still_give_their_baselines(void **state) {
    (void)state;
    static const char *const pairs[][3] = {
        {"fleet.yaml", "fleet.json", "(9 of 9 values pass"},
        {"fleet.yaml", "fleet.csv", "(4 of 4 values pass"},
        {"fleet.yaml", "validated.json", "Verdict: pass"},
        {"network.yaml", "network.json", "(18 of 18 values pass"},
        {"network.yaml", "simulated.csv", "(18 of 18 values pass"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        struct outcome outcome =
            program_run("trivet check " STORED "/%s " STORED "/%s", pairs[i][0], pairs[i][1]);
        assert_exit(&outcome, 0);
        assert_contains(outcome.out, pairs[i][2]);
        outcome_free(&outcome);
    }
}

static void assert_has_fields(json_t *now, json_t *stored) {
    const char *key = NULL;
    size_t index = 0;
    json_t *value = NULL;
    assert_non_null(now);
    json_object_foreach(stored, key, value) {
        assert_has_fields(json_object_get(now, key), value);
    }
    json_array_foreach(stored, index, value) {
        assert_has_fields(json_array_get(now, index), value);
    }
}

static void json_keeps_its_fields(void **state) {
    (void)state;
    static const char *const commands[][2] = {
        {"solve " STORED "/fleet.yaml", STORED "/fleet.json"},
        {"solve " STORED "/network.yaml", STORED "/network.json"},
        {"validate " STORED "/fleet.yaml --metrics down,p_wait", STORED "/validated.json"},
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        struct outcome outcome = program_run("trivet %s --format json", commands[i][0]);
        json_t *now = program_json(&outcome);
        json_t *stored = json_load_file(commands[i][1], 0, NULL);
        assert_non_null(stored);
        assert_has_fields(now, stored);
        json_decref(now);
        json_decref(stored);
        outcome_free(&outcome);
    }
}

static void a_study_gives_all_its_tables(void **state) {
    (void)state;
    expect("trivet report " STORED "/study.yaml -o $WORK/report >/dev/null && cd $WORK/report && "
           "echo *.csv",
           "bounds.demands-2.csv bounds.demands.csv bounds.summary-2.csv bounds.summary.csv "
           "bounds.throughput-2.csv bounds.throughput.csv intervals.csv printed.csv samples.csv "
           "samples.laws.csv steps.cost.csv steps.csv sweep.csv trace.csv");
}

static void a_program_built_on_the_first_header_runs(void **state) {
    (void)state;
#ifdef __SANITIZE_ADDRESS__
    skip(); /* an instrumented library is not what gets installed */
#endif
    expect("build=$(realpath $(dirname ${TRIVET:-build/trivet})) && cd " STORED " && "
           "cc program.c $build/libtrivet.so.1.* -o $WORK/program && "
           "ln -s $build/libtrivet.so.1.* $WORK/libtrivet.so.1 && "
           "LD_LIBRARY_PATH=$WORK $WORK/program && echo right",
           "right");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(models_still_give_their_baselines),
        cmocka_unit_test(json_keeps_its_fields),
        cmocka_unit_test(a_study_gives_all_its_tables),
        cmocka_unit_test(a_program_built_on_the_first_header_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
