/* `trace --format visits` writes what `audit` reads, and the last rung of the ladder audits too. */
#include "tests/support/program.h"

static void expect(const char *line, int status, const char *output) {
    struct outcome outcome = program_run("%s", line);
    assert_exit(&outcome, status);
    assert_contains(outcome.out, output);
    outcome_free(&outcome);
}

/* Two machines fail at 3 and share a repairer who takes 2. */
static void a_fleets_log_has_a_row_for_each_failure(void **state) {
    (void)state;
    program_write("fixed.yaml", "kind: fleet\nmachines: 2\nmodules:\n  '=a, b': {failure: {dist: "
                                "deterministic, mean: 3}, repair: {dist: deterministic, mean: 2}}");
    expect("trivet trace $WORK/fixed.yaml --until 6 --format visits | cut -d, -f2-", 0,
           "module,unit,arrival,start,end,outcome\n\"'=a, b\",1,3,3,5,served\n\"'=a, "
           "b\",1,3,5,,served\n");
}

static void a_log_passes_its_own_model_and_fails_another(void **state) {
    (void)state;
    expect("trivet trace data/models/line.yaml --events 20000 --format visits >$WORK/line.csv && "
           "trivet audit data/models/line.yaml $WORK/line.csv",
           0, "pass");
    expect("trivet audit data/models/line.yaml $WORK/line.csv --set stations.oven.capacity=2", 1,
           "fail");
}

static void the_last_rung_is_audited(void **state) {
    (void)state;
    expect("trivet validate data/models/workshop.yaml --simplify", 0,
           "audit: pass, on a path of 5000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fleets_log_has_a_row_for_each_failure),
        cmocka_unit_test(a_log_passes_its_own_model_and_fails_another),
        cmocka_unit_test(the_last_rung_is_audited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
