/* The simulator and the audit were each written from the definition alone, and must agree. */
#include <stdlib.h>

#include "tests/support/program.h"
#include "tests/support/random_open.h"
#include "tests/validate/audit/models.h"

enum {
    USUAL_MODELS = 10
};

/* Returns whether it passed. The log is audited whole, and without the visits that have no end. */
static bool audit_trace(const char *model, unsigned long seed) {
    program_write("model.yaml", model);
    struct outcome outcome = program_run(
        "cd $WORK && trivet trace model.yaml --format visits --events 3000 --seed %lu > log.csv && "
        "awk -F, 'NR == 1 {for (i = 1; i <= NF; i++) if ($i == \"end\") end = i} $end != \"\"' "
        "log.csv > ended.csv && { trivet audit model.yaml ended.csv --alpha 1e-6; test $? != 1; } "
        "&& "
        "trivet audit model.yaml log.csv --alpha 1e-6",
        seed);
    const int status = outcome.status;
    if (status != 0 && status != 3) {
        fail_msg("seed %lu of\n%s\n%s%s", seed, model, outcome.out, outcome.err);
    }
    outcome_free(&outcome);
    return status == 0;
}

static void traces_of_random_models_pass(void **state) {
    (void)state;
    void (*const makers[])(unsigned long, struct random_model *) = {
        random_model_fleet, random_model_network, random_open_queue, random_open_network};
    const char *asked = getenv("TRIVET_MODELS");
    const unsigned long count = asked ? strtoul(asked, NULL, 10) : USUAL_MODELS;
    for (size_t kind = 0; kind < COUNT_OF(makers); kind++) {
        unsigned long passed = 0;
        for (unsigned long seed = 1; seed <= count; seed++) {
            struct random_model model;
            makers[kind](seed, &model);
            passed += audit_trace(model.text, seed);
        }
        assert_true(passed >= count * 9 / 10);
    }
}

static void traces_of_the_finer_points_pass(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(AUDIT_MODELS); i++) {
        assert_true(audit_trace(AUDIT_MODELS[i], 1));
    }
}

/* The short stage has the clock set back about every 260 units of time, in the midst of visits. A
 * visit's arrival is the departure from the one before, to the last digit. */
static void an_instant_has_one_stamp(void **state) {
    (void)state;
    assert_true(audit_trace(
        "{kind: network, population: {fix: 4}, stations: {b: {servers: 2, discipline: priority, "
        "order: [test, fix], preempt: resume}}, stages: {test: {at: b, time: {mean: 0.001}, next: "
        "fix}, fix: {at: b, time: {dist: deterministic, mean: 10.1}, next: test}}}",
        1));
    struct outcome outcome =
        program_run("cd $WORK && awk -F, 'NR == 1 {for (i = 1; i <= NF; i++) at[$i] = i; next} "
                    "{who = $at[\"customer\"]; stamp = $at[\"arrival\"] \"\"} "
                    "who in due {seen++; wrong += stamp != due[who]} "
                    "{due[who] = $at[\"outcome\"] == \"preempted\" ? stamp : $at[\"end\"] \"\"} "
                    "END {exit wrong > 0 || seen < 2900}' log.csv");
    assert_int_equal(outcome.status, 0);
    outcome_free(&outcome);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(traces_of_random_models_pass),
        cmocka_unit_test(traces_of_the_finer_points_pass),
        cmocka_unit_test(an_instant_has_one_stamp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
