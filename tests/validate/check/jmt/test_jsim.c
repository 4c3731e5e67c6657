/* `trivet check` on the intervals that a JSIM file holds. */
#include <string.h>

#include "base/text.h"
#include "tests/model/jmt/jsim_fixture.h"
#include "tests/support/program.h"
#include "validate/check/jmt/jsim.h"

struct results_text {
    char text[2048];
};

/* One finished measure, whose interval is 2 % either way, after an earlier sample that is far off.
 */
static struct results_text stored(const char *type, const char *node, const char *class,
                                  double mean, const char *attributes) {
    struct results_text results = {""};
    text_append(
        results.text, sizeof results.text,
        "<results><measure %s name='x_%s' referenceStation='%s' referenceClass='%s'>"
        "<sample meanValue='99' lowerBound='98' upperBound='100'/>"
        "<sample meanValue='%.9g' lowerBound='%.9g' upperBound='%.9g'/></measure></results>",
        attributes, type, node, class, mean, 0.98 * mean, 1.02 * mean);
    return results;
}

#define FINISHED "alpha='0.99' state='1'"

static void assert_check(const char *file, const char *options, int status, const char *text) {
    program_write("m.jsimg", file);
    struct outcome outcome = program_run("trivet check $WORK/m.jsimg --threads 1 %s 2>&1", options);
    assert_exit(&outcome, status);
    assert_contains(outcome.out, text);
    outcome_free(&outcome);
}

#define TWO_SERVERS                                                                                \
    LINE(RATE("0.25"), RATE("0.75"), FCFS, SERVERS("Server", "2", RATE("1"), RATE("1")))
#define FEEDBACK LINE(RATE("0.25"), NO_ARRIVALS, FCFS, SERVER(RATE("1"))), LINK("q", "q")
#define LOSSES LINE(RATE("0.5"), NO_ARRIVALS, ROOM("2", "drop"), SERVER(RATE("1")))
#define ONE_MACHINE LOOP("1", "0", FCFS, SERVER(RATE("0.5")))
#define BLOCKING LOOP("2", "0", ROOM("1", "BAS blocking"), SERVER(RATE("0.1")))

/* The values are those of M/M/2, of M/M/1 with feedback, and of M/M/1/2. */
static void each_measure_has_its_meaning(void **state) {
    (void)state;
    const struct {
        const char *parts[JSIM_PARTS];
        const char *type, *node, *class;
        double value;
    } cases[] = {
        {{TWO_SERVERS}, "Utilization", "q", "", 0.5},
        {{TWO_SERVERS}, "Utilization", "q", "a", 0.125},
        {{TWO_SERVERS}, "Number of Customers", "q", "All classes", 4.0 / 3},
        {{TWO_SERVERS}, "Queue Time", "q", "b", 1.0 / 3},
        {{TWO_SERVERS}, "Throughput per Sink", "out", "b", 0.75},
        {{FEEDBACK}, "Throughput", "q", "", 0.5},
        {{FEEDBACK}, "Response Time", "q", "", 2},
        {{FEEDBACK}, "Residence Time", "q", "", 4},
        {{FEEDBACK}, "Response Time per Sink", "out", "", 4},
        {{LOSSES}, "Drop Rate", "q", "", 1.0 / 14},
        {{LOSSES}, "System Throughput", "", "", 3.0 / 7},
        {{LOSSES}, "System Response Time", "", "a", 4.0 / 3},
        {{LOSSES}, "System Number of Customers", "", "", 4.0 / 7},
        {{ONE_MACHINE}, "System Response Time", "", "", 12},
        {{ONE_MACHINE}, "Utilization", "d", "", 10.0 / 12},
        {{BLOCKING}, "Throughput", "q", "", 0.08},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (int wrong = 0; wrong < 2; wrong++) {
            const double mean = cases[i].value * (wrong ? 1.06 : 1.01);
            const struct results_text results =
                stored(cases[i].type, cases[i].node, cases[i].class, mean, FINISHED);
            assert_check(jsim_fixture(cases[i].parts, results.text).text, "", wrong,
                         wrong ? "stale" : "1 of 1 values pass");
        }
    }
}

static void an_interval_is_read_at_its_own_confidence(void **state) {
    (void)state;
    assert_check(JSIM(stored("Response Time", "q", "", 2.08, FINISHED).text, MM1).text, "", 1,
                 "stale");
    assert_check(
        JSIM(stored("Response Time", "q", "", 2.08, "alpha='0.9' state='1'").text, MM1).text, "", 0,
        "pass");
}

static void a_simulated_value_serves_where_none_is_exact(void **state) {
    (void)state;
    static const char *const parts[] = {
        LINE(TIME("Uniform", VALUE("min", "1") VALUE("max", "3")), NO_ARRIVALS, FCFS,
             SERVERS("Server", "2", TIME("Uniform", VALUE("min", "0") VALUE("max", "4")),
                     RATE("1"))),
        NULL};
    assert_check(jsim_fixture(parts, stored("Utilization", "q", "", 0.5, FINISHED).text).text, "",
                 0, "simulated");
    assert_check(jsim_fixture(parts, stored("Utilization", "q", "", 0.55, FINISHED).text).text, "",
                 1, "stale");
}

#define STEP(mean, low, high)                                                                      \
    "<sample validity='true' meanValue='" mean "' lowerBound='" low "' upperBound='" high "'/>"
#define MEASURE(type, samples)                                                                     \
    "<measure alpha='0.99' name='q_All classes_" type "' referenceStation='q'>" samples "</"       \
    "measure>"
#define RATES WHAT_IF("ArrivalRate", "0.75", "2", FIELD("Class", "a"))
#define NUMBERS MEASURE("Number of Customers", STEP("1", "0.98", "1.02") STEP("3", "2.9", "3.1"))

static void what_if_results_belong_to_their_steps(void **state) {
    (void)state;
    assert_check(JSIM(RATES "<results>" NUMBERS "</results>", MM1).text, "", 0,
                 "2 of 2 values pass");
    assert_check(JSIM(RATES "<results>" NUMBERS "</results>", MM1).text,
                 "--set stages.a@q.time.mean=0.9", 1, "2 of 2 values fail");
    assert_check(JSIM(WHAT_IF("Seed", "2", "2", "") "<results>" NUMBERS "</results>", MM1).text, "",
                 1, "1 of 2 values fail");
    assert_check(JSIM("<results>" NUMBERS "</results>", MM1).text, "", 2, "2 what-if steps");
}

static void what_cannot_be_judged_never_passes(void **state) {
    (void)state;
    const struct jsim_fixture power =
        JSIM(RATES "<results>" NUMBERS MEASURE(
                 "Tardiness", STEP("1", "0.9", "1.1") STEP("1", "0.9", "1.1")) "</results>",
             MM1);
    assert_check(power.text, "", 3, "Tardiness");
    assert_check(power.text, "--metrics q.number", 0, "2 of 2 values pass");
    assert_check(power.text, "--metrics q.numbers", 2, "q.numbers");
    assert_check(JSIM("", MM1).text, "", 2, "no stored results");
    assert_check(
        JSIM("<results>" MEASURE("Utilization", "<sample meanValue='0.51'/>") "</results>", MM1)
            .text,
        "", 3, "no interval");
    assert_check(JSIM("<results>" MEASURE("Utilization", "") "</results>", MM1).text, "", 3,
                 "no interval");
    assert_check(
        JSIM("<results>" MEASURE("Utilization",
                                 "<sample meanValue='NaN' upperBound='Infinity'/>") "</results>",
             MM1)
            .text,
        "", 3, "no interval");
    assert_check(JSIM(stored("Utilization", "q", "", 0.7, "alpha='0.99' state='2'").text, MM1).text,
                 "", 3, "not finished");
    assert_check(JSIM(stored("Utilization", "gone", "", 0.5, FINISHED).text, MM1).text, "", 2,
                 "no station 'gone'");
    assert_check(JSIM(stored("Number of Customers", "q", "", 1.2, FINISHED).text, BLOCKING).text,
                 "", 3, "blocked");
    assert_check(JSIM(stored("Utilization", "q", "", 0.5, FINISHED).text, MM1).text,
                 "--set arrivals.a.rate=2", 3, "load");
}

static enum status attempt(void *source) {
    struct sweep sweep = {.axis_count = 1, .axes = &((struct source *)source)->what_if};
    const struct check_options options = {.solver = solver_defaults()};
    struct check check = {0};
    struct error error;
    const enum status status = check_jsim(source, &sweep, "q.number", &options, &check, &error);
    const bool passed = check.verdict == VERDICT_PASS;
    check_free(&check);
    return status == STATUS_OK && !passed ? STATUS_NO_MEMORY : status;
}

static void every_failed_allocation_is_reported(void **state) {
    (void)state;
    struct source source;
    struct error error;
    assert_ok(
        source_parse("m", JSIM(RATES "<results>" NUMBERS "</results>", MM1).text, &source, &error),
        &error);
    fail_each_allocation(attempt, &source);
    source_free(&source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_measure_has_its_meaning),
        cmocka_unit_test(an_interval_is_read_at_its_own_confidence),
        cmocka_unit_test(a_simulated_value_serves_where_none_is_exact),
        cmocka_unit_test(what_if_results_belong_to_their_steps),
        cmocka_unit_test(what_cannot_be_judged_never_passes),
        cmocka_unit_test(every_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
