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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(traces_of_random_models_pass),
        cmocka_unit_test(traces_of_the_finer_points_pass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
