/* `trivet audit` as a user runs it, on Ciw's logs. */
#include "tests/support/program.h"

#define LOGS "tests/data/logs/"
#define AUDIT_DESKS "trivet audit " LOGS "desks.yaml "

static void expect(int status, const char *words, const char *command) {
    struct outcome outcome = program_run("(%s) 2>&1", command);
    assert_exit(&outcome, status);
    assert_contains(outcome.out, words);
    outcome_free(&outcome);
}

static void correct_logs_pass(void **state) {
    (void)state;
    expect(0, "Verdict: pass (1005 visits", AUDIT_DESKS LOGS "desks.ciw.csv");
    expect(0, "stages.cut.next", "trivet audit " LOGS "line.yaml " LOGS "line.ciw.csv");
    expect(0, "patience", "trivet audit " LOGS "callers.yaml - < " LOGS "callers.ciw.csv");
}

static void faults_fail_by_rule_or_by_chance(void **state) {
    (void)state;
    struct outcome outcome = program_run(AUDIT_DESKS LOGS "desks.last-first.ciw.csv --format json");
    assert_exit(&outcome, 1);
    json_t *json = program_json(&outcome);
    assert_string_equal(json_string_value(json_at(json, "verdict")), "fail");
    assert_int_equal(json_integer_value(json_at(json, "visits")), 603);
    assert_string_equal(json_string_value(json_at(json, "findings/0/kind")), "rule");
    assert_int_equal(json_integer_value(json_at(json, "findings/0/line")), 11);
    json_decref(json);
    outcome_free(&outcome);

    outcome = program_run(AUDIT_DESKS LOGS "desks.too-regular.ciw.csv --format json");
    assert_exit(&outcome, 1);
    json = program_json(&outcome);
    assert_int_equal(json_array_size(json_at(json, "findings")), 1);
    assert_string_equal(json_string_value(json_at(json, "findings/0/kind")), "chance");
    assert_string_equal(json_string_value(json_at(json, "findings/0/subject")), "service");
    json_decref(json);
    outcome_free(&outcome);
    expect(1, "<failure", AUDIT_DESKS LOGS "desks.too-regular.ciw.csv --format junit");
}

static void options_take_effect(void **state) {
    (void)state;
    expect(1, "3 in service for 2 servers", AUDIT_DESKS LOGS "desks.ciw.csv --set servers=2");
    expect(2, "cannot sweep", AUDIT_DESKS LOGS "desks.ciw.csv --set servers=2..3");
    expect(3, "inconclusive", AUDIT_DESKS LOGS "desks.ciw.csv --tolerance 0.05");
    expect(0, "pass",
           "sed 1s/arrival_date/came/ " LOGS "desks.ciw.csv | " AUDIT_DESKS
           "- --column came=arrival_date");
    expect(2, "one of the log's headers", AUDIT_DESKS LOGS "desks.ciw.csv --column came=arrival");
    expect(0, "service: pass",
           AUDIT_DESKS LOGS "desks.ciw.csv --plot $WORK/a.svg > /dev/null && cat $WORK/a.svg");
}

static void durations_take_the_unit_that_fits(void **state) {
    (void)state;
#define IN_MINUTES                                                                                 \
    "awk -F, 'NR == 1 {print \"arrival,start,end\"; next} "                                        \
    "{print \"PT\" $5 \"M,PT\" $7 \"M,PT\" $9 \"M\"}' " LOGS "desks.ciw.csv | " AUDIT_DESKS "-"
    expect(0, "taken as minutes", IN_MINUTES);
    expect(1, "Are both in one unit?", IN_MINUTES " --time-unit hours");
}

/* Per resource, simmer has no row for a customer who was turned away, and no column for a start. */
static void the_same_runs_pass_in_simmers_columns(void **state) {
    (void)state;
    for (int decimals = 1; decimals <= 6; decimals++) {
        struct outcome outcome = program_run(
            "for m in desks callers; do awk -F, 'NR == 1 {print \"name,start_time,end_time,"
            "activity_time,resource,replication\"; next} $16 != \"rejection\" {printf "
            "\"c%%d,%%.%df,%%.%df,%%.%df,desk,1\\n\", $1, $5, $11, $8}' " LOGS "$m.ciw.csv | "
            "trivet audit " LOGS "$m.yaml -; test $? = 0 -o $? = 3 -a %d = 1 || exit 1; done",
            decimals, decimals, decimals, decimals);
        assert_exit(&outcome, 0);
        outcome_free(&outcome);
    }
}

static void a_simulator_may_print_a_long_log(void **state) {
    (void)state;
    expect(0, "Verdict: pass (60000 visits in 2 runs",
           "sed 's/--tail/head++/' examples/simulators/desks-bug.c > $WORK/d.c && "
           "cc -o $WORK/d $WORK/d.c -lm && " AUDIT_DESKS
           "--run \"$WORK/d 30000 {seed} log\" --replications 2 && "
           "test $($WORK/d 30000 1 log | wc -c) -gt 1048576");
    expect(1, "share a seed", AUDIT_DESKS "--run \"$WORK/d 500 7 log\" --replications 2");
    expect(2, "exited with status 1", AUDIT_DESKS "--run false");
    expect(2, "its output:1:", AUDIT_DESKS "--run 'echo hello'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(correct_logs_pass),
        cmocka_unit_test(faults_fail_by_rule_or_by_chance),
        cmocka_unit_test(options_take_effect),
        cmocka_unit_test(durations_take_the_unit_that_fits),
        cmocka_unit_test(the_same_runs_pass_in_simmers_columns),
        cmocka_unit_test(a_simulator_may_print_a_long_log),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
