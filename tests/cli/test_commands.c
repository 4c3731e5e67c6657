/* The contract of `validate` and `solve` that scripts rely on: fields, streams and exit statuses.
 */
#include "tests/support/program.h"

#include <string.h>

#include "cli/command.h"

#define FLEET "data/models/plant-a.yaml"

static void assert_text_at(json_t *json, const char *path, const char *expected) {
    assert_string_equal(json_string_value(json_at(json, path)), expected);
}

static void validate_writes_the_documented_json(void **state) {
    (void)state;
    struct outcome outcome =
        program_run("trivet validate data/models/plant-a-spare.yaml --format=json "
                    "--set order=[B,A] --set discipline=priority --set machines=1,2");
    assert_exit(&outcome, 0);
    assert_string_equal(outcome.err, "");
    json_t *json = program_json(&outcome);
    json_t *solvers = json_at(json, "points/1/solvers");
    assert_int_equal(json_integer_value(json_at(json, "format")), 1);
    assert_text_at(json, "verdict", "pass");
    assert_text_at(json, "points/1/verdict", "pass");
    assert_text_at(json, "points/1/params/order/1", "A");
    assert_int_equal(json_integer_value(json_at(json, "points/1/params/machines")), 2);
    assert_text_at(solvers, "markov/status", "exact");
    assert_text_at(solvers, "mva/status", "approximate");
    assert_text_at(solvers, "sim/status", "estimate");
    assert_true(json_integer_value(json_at(solvers, "markov/states")) > 7);
    assert_true(json_number_value(json_at(solvers, "markov/residual")) < 1e-12);
    assert_true(json_integer_value(json_at(solvers, "sim/events")) > 1000);
    assert_true(json_is_string(json_at(solvers, "mva/reason")));
    assert_true(json_is_real(json_at(solvers, "mva/metrics/down/error")));
    assert_true(json_real_value(json_at(solvers, "sim/metrics/down/low")) <
                json_real_value(json_at(solvers, "sim/metrics/down/high")));
    json_decref(json);
    outcome_free(&outcome);
}

static void solve_has_no_verdict_and_only_the_metrics_asked_for(void **state) {
    (void)state;
    struct outcome outcome =
        program_run("trivet solve data/models/stiff.yaml --metrics down --format json");
    assert_exit(&outcome, 0);
    json_t *json = program_json(&outcome);
    json_t *metrics = json_at(json, "points/0/solvers/markov/metrics");
    assert_null(strstr(outcome.out, "verdict"));
    assert_int_equal(json_object_size(metrics), 1);
    assert_close(json_real_value(json_at(metrics, "down/value")), 1.05731292455e-14, 1e-9);
    json_decref(json);
    outcome_free(&outcome);
}

static void exit_statuses_and_their_messages(void **state) {
    (void)state;
    static const struct {
        const char *line;
        int status;
        const char *out, *err;
    } cases[] = {
        {"--version", 0, "trivet " TRIVET_VERSION, ""},
        {"example workshop | trivet validate -", 0, "Verdict: pass", ""},
        {"validate " FLEET " --solvers markov,mva --format junit", 0, "failures=\"0\"", ""},
        {"validate data/models/workshop.yaml --method fixed-step --dt 1", 1, "standard errors", ""},
        {"validate data/models/workshop.yaml --method fixed-step --dt 1 --format junit", 1,
         "<failure", ""},
        {"validate " FLEET " --events 2000", 3, "Verdict: inconclusive", ""},
        {"validate " FLEET " --solvers markov", 3, "two solvers", ""},
        {"validate " FLEET " --solvers markov,mva --metrics availability_at.1", 0,
         "1 had no second solver", ""},
        {"validate " FLEET " --max-states 1", 0, "markov: unsupported", ""},
        {"validate data/models/depot.yaml --set stations.test_fix.servers=2 --events 100000", 3,
         "--simplify", ""},
        {"solve data/models/plant-a-normal.yaml --set repairers=2 --solver markov", 3,
         "unsupported", "normal"},
        {"solve " FLEET " --set machines=1..1000000", 3, "", "limit"},
        {"solve " FLEET " --metrics down --metrics throughput", 0, "down", ""},
        {"validate " FLEET " --solvers markov --solvers mva", 0, "Verdict: pass", ""},
        {"solve " FLEET " --solver sim --confidence 90% --tolerance 5%", 0, "90 % interval", ""},
        {"solve " FLEET " --solver sim --tolerance 5% --set machines=5 --metrics p_down.5", 0,
         "try --events", ""},
        {"bounds " FLEET " --seed 2 --threads 1", 0, "bottleneck", ""},
        {"chain " FLEET " --seed 2 --threads 1", 0, "7 states", ""},
        {"trace " FLEET " --time 1", 0, "start", ""},
        {"trace " FLEET " --plot $WORK/path.png", 2, "", "end its name with .svg"},
        {"chain " FLEET " --events 5", 2, "", "`trivet chain --help` lists them"},
        {"solve " FLEET " --metrics avail", 2, "", "did you mean 'availability'"},
        {"", 2, "", "Usage"},
        {"valdate " FLEET, 2, "", "did you mean 'validate'"},
        {"validate", 2, "", "usage: trivet validate MODEL"},
        {"validate " FLEET " " FLEET, 2, "", "unexpected"},
        {"validate " FLEET " --seeed 1", 2, "", "did you mean --seed"},
        {"validate " FLEET " --seed", 2, "", "needs a value"},
        {"validate " FLEET " --events -5", 2, "", "--events: expected a whole number"},
        {"validate " FLEET " --confidence 95", 2, "", "between 0 and 1"},
        {"validate " FLEET " --solvers markov,", 2, "", "expected one of markov, mva, sim"},
        {"validate " FLEET " --dt 1", 2, "", "go together"},
        {"validate " FLEET " --set repairers=0..1 --metrics down", 2, "", "(at repairers=0)"},
        {"solve " FLEET " --format junit", 2, "", "--format"},
        {"example plant", 2, "", "did you mean 'plant-a'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct outcome outcome = program_run("trivet %s", cases[i].line);
        assert_exit(&outcome, cases[i].status);
        assert_contains(outcome.out, cases[i].out);
        assert_contains(outcome.err, cases[i].err);
        assert_true(*cases[i].out || !*outcome.out);
        outcome_free(&outcome);
    }
}

static void every_command_has_help_with_examples(void **state) {
    (void)state;
    for (const struct command *const *command = commands; *command; command++) {
        struct outcome outcome = program_run("trivet %s --help", (*command)->name);
        assert_exit(&outcome, 0);
        assert_contains(outcome.out, "Examples:\n  trivet ");
        outcome_free(&outcome);
    }
}

static void threads_change_nothing_and_seeds_do(void **state) {
    (void)state;
    struct outcome outcome = program_run(
        "run() { trivet validate data/models/voting.yaml --set machines=1..4 --events 50000 "
        "--format json \"$@\" | cksum; }\n"
        "one=$(run --threads 1)\n"
        "test \"$one\" = \"$(run --threads 2)\" && test \"$one\" = \"$(run --threads 3)\" &&\n"
        "test \"$one\" != \"$(run --seed 2)\"");
    assert_exit(&outcome, 0);
    outcome_free(&outcome);
}

static void a_sweep_split_by_gnu_parallel_concatenates_to_the_whole(void **state) {
    (void)state;
    struct outcome outcome = program_run(
        "set -e; solve='trivet solve " FLEET " --solver sim --events 20000 --format csv'\n"
        "$solve --set machines=1..4 --set repairers=1,2 >$WORK/whole.csv\n"
        "HOME=$WORK parallel -k $solve --threads 1 --set machines={} --set repairers=1,2 ::: 1 2 3 "
        "4 |\n"
        "  awk 'NR == 1 { header = $0 } NR == 1 || $0 != header' >$WORK/parts.csv\n"
        "cmp $WORK/whole.csv $WORK/parts.csv; wc -l <$WORK/parts.csv");
    assert_exit(&outcome, 0);
    assert_string_equal(outcome.out, "69\n"); /* a header, and 7 + 8 + 9 + 10 metrics twice */
    outcome_free(&outcome);
}

#define TELLER "echo '{kind: queue, arrivals: {rate: 0.5}, service: {mean: 1}}' >$WORK/q.yaml; "

/* Only the first point, at load 2, has no long run. The last is M/M/1 at load 0.3. */
static void a_long_sweep_is_one_document_with_the_worst_verdict(void **state) {
    (void)state;
    struct outcome outcome =
        program_run(TELLER "trivet validate $WORK/q.yaml --solvers markov,mva --metrics number "
                           "--set arrivals.rate=2,0.0001..0.3:0.0001 --format json");
    assert_exit(&outcome, 3);
    json_t *json = program_json(&outcome);
    assert_string_equal(json_string_value(json_at(json, "verdict")), "inconclusive");
    assert_int_equal(json_array_size(json_at(json, "points")), 3001);
    assert_close(json_number_value(json_at(json, "points/3000/solvers/mva/metrics/number/value")),
                 0.3 / 0.7, 1e-12);
    json_decref(json);
    outcome_free(&outcome);
    outcome = program_run(TELLER "trivet solve $WORK/q.yaml --metrics number --format csv "
                                 "--set arrivals.rate=0.0001..0.3:0.0001 | sort | uniq -u | wc -l");
    assert_string_equal(outcome.out, "3001\n");
    outcome_free(&outcome);
    outcome =
        program_run(TELLER "trivet solve $WORK/q.yaml --set arrivals.rate=0.0001..0.3:0.0001,x");
    assert_exit(&outcome, 2);
    assert_string_equal(outcome.out, "");
    outcome_free(&outcome);
}

static void names_stay_text_in_every_format(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"table", "=<b>|\"a_\" & 5%\\é.number"},
        {"json", "\"=<b>|\\\"a_\\\" & 5%\\\\é.number\""},
        {"csv", "\"'=<b>|\"\"a_\"\" & 5%\\é.number\""},
        {"markdown", "| =&lt;b&gt;\\|\"a\\_\" &amp; 5%\\\\é.number |"},
        {"latex",
         "=\\textless{}b\\textgreater{}\\textbar{}\"a\\_\" \\& 5\\%\\textbackslash{}é.number &"},
        {"junit", "&lt;&amp;&gt;.yaml\""},
    };
    program_write("<&>.yaml",
                  "kind: network\npopulation: {a: 2}\nstations: {s: {}, t: {}}\nstages:\n"
                  "  a: {at: s, time: {mean: 1}, visits: 1}\n"
                  "  '=<b>|\"a_\" & 5%\\é': {at: t, time: {mean: 1}, visits: 1}\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct outcome outcome = program_run(
            "trivet validate $WORK/'<&>.yaml' --solvers markov,mva --format %s", cases[i][0]);
        assert_exit(&outcome, 0);
        assert_contains(outcome.out, cases[i][1]);
        outcome_free(&outcome);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(validate_writes_the_documented_json),
        cmocka_unit_test(solve_has_no_verdict_and_only_the_metrics_asked_for),
        cmocka_unit_test(exit_statuses_and_their_messages),
        cmocka_unit_test(every_command_has_help_with_examples),
        cmocka_unit_test(threads_change_nothing_and_seeds_do),
        cmocka_unit_test(a_sweep_split_by_gnu_parallel_concatenates_to_the_whole),
        cmocka_unit_test(a_long_sweep_is_one_document_with_the_worst_verdict),
        cmocka_unit_test(names_stay_text_in_every_format),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
