/* JSIM files as networks. The expected values are those of the textbook queues. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "model/read/source.h"
#include "solve/solver.h"
#include "tests/model/jmt/jsim_fixture.h"
#include "tests/support/support.h"

static double solved(const char *text, const char *settings, const char *metric) {
    struct trial trial;
    struct error error;
    enum solver solver = SOLVER_COUNT;
    const struct solver_options options = solver_defaults();
    trial_open(&trial, text, settings, metric);
    result_free(&trial.result);
    assert_ok(
        solver_run_best(&trial.model, &trial.metrics, &options, &trial.result, &solver, &error),
        &error);
    assert_int_equal(trial.result.kind, RESULT_EXACT);
    const double value = trial_number(&trial, metric);
    trial_close(&trial);
    return value;
}

static struct jsim_fixture replaced(const char *text, const char *old, const char *new) {
    struct jsim_fixture fixture;
    const char *at = strstr(text, old);
    assert_non_null(at);
    snprintf(fixture.text, sizeof fixture.text, "%.*s%s%s", (int)(at - text), text, new,
             at + strlen(old));
    return fixture;
}

static void distributions_have_the_moments_of_their_samplers(void **state) {
    (void)state;
    const struct {
        const char *time;
        double mean, variance;
    } cases[] = {
        {RATE("4"), 0.25, 1.0 / 16},
        {TIME("DeterministicDistr", VALUE("t", "3")), 3, 0},
        {TIME("Erlang", VALUE("alpha", "0.8") VALUE("r", "4")), 5, 6.25},
        {TIME("GammaDistr", VALUE("alpha", "2.5") VALUE("beta", "4")), 10, 40},
        {TIME("Weibull", VALUE("alpha", "3") VALUE("r", "0.5")), 6, 180},
        {TIME("Uniform", VALUE("min", "1") VALUE("max", "7")), 4, 3},
        {TIME("Normal", VALUE("mean", "0") VALUE("standardDeviation", "2")), sqrt(8 / M_PI),
         4 - 8 / M_PI},
        {TIME("Lognormal", VALUE("mu", "-0.5") VALUE("sigma", "1")), 1, M_E - 1},
        {TIME("HyperExp", VALUE("p", "0.2") VALUE("lambda1", "0.1") VALUE("lambda2", "0.4")), 4,
         34},
        {TIME("CoxianDistr", VALUE("lambda0", "2") VALUE("lambda1", "1") VALUE("phi0", "0.75")),
         0.75, 0.6875},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        trial_open(&trial, replaced(JSIM("", MM1).text, RATE("0.5"), cases[i].time).text, NULL,
                   NULL);
        const struct distribution *time = &trial.model.network.stages[0].arrivals;
        assert_close(distribution_mean(time), cases[i].mean, 1e-12);
        assert_close(distribution_variance(time), cases[i].variance, 1e-12);
        trial_close(&trial);
    }
}

#define TWO_CLASSES(put, type)                                                                     \
    LINE(RATE("0.25"), RATE("0.25"), BUFFER("-1", "drop", put, ""),                                \
         SERVERS(type, "1", RATE("1"), RATE("1")))
#define RENEGING                                                                                   \
    ARRAY("Impatience", ENTRY("Reneging", DISTRIBUTION("Exponential", VALUE("lambda", "1"))),      \
          VALUE("i", "null"))
#define PRELOAD(count)                                                                             \
    "<preload><stationPopulations stationName='q'><classPopulation refClass='a' "                  \
    "population='" count "'/></stationPopulations></preload>"
#define WORKSHOP                                                                                   \
    LOOP("5", "0", FCFS,                                                                           \
         SERVERS("Server", "2", RATE("0.25"), ENTRY("DisabledServiceTimeStrategy", "")))

static void models_are_the_queues_that_they_describe(void **state) {
    (void)state;
    const struct {
        const char *parts[JSIM_PARTS];
        const char *settings, *metric;
        double value;
    } cases[] = {
        {{MM1}, NULL, "a@q.number", 1},
        {{MM1}, "arrivals.a.rate=0.75", "response_time", 4},
        {{LINE(RATE("0.5"), NO_ARRIVALS, ROOM("2", "drop"), SERVER(RATE("1")))},
         NULL,
         "a@q.p_loss",
         1.0 / 7},
        {{LINE(RATE("0.5"), NO_ARRIVALS, FCFS,
               SERVERS("PSServer", "1", TIME("DeterministicDistr", VALUE("t", "1")), RATE("1")))},
         NULL,
         "a@q.number",
         1},
        {{TWO_CLASSES("TailStrategy", "Server")}, NULL, "b@q.response_time", 2},
        {{TWO_CLASSES("TailStrategyPriority", "Server")}, NULL, "b@q.waiting_time", 0.5 / 0.75},
        {{TWO_CLASSES("FCFSPRStrategyPriority", "PreemptiveServer")},
         NULL,
         "b@q.response_time",
         1 / 0.75},
        /* Patience at the rate of service makes the number that of infinite servers. */
        {{LINE(RATE("2"), NO_ARRIVALS, BUFFER("-1", "drop", "TailStrategy", RENEGING),
               SERVER(RATE("1")))},
         NULL,
         "a@q.number",
         2},
        {{MM1, LINK("in", "out")}, NULL, "a@q.throughput", 0.25},
        {{OPEN SOURCE(RATE("0.5"), NO_ARRIVALS),
          NODE("q",
               FCFS SERVER(RATE("1")) ROUTER(CHANCES(CHANCE("q", "0.2") CHANCE("out", "0.8")))),
          SINK LINK("in", "q") LINK("q", "out") LINK("q", "q")},
         NULL,
         "q.utilization",
         0.625},
        {{OPEN SOURCE(RATE("2"), NO_ARRIVALS), SWITCH("s", ROW("1", "3"), ROW("0", "1")),
          DELAY("d", RATE("1"), RATE("0.5")), SINK LINK("in", "s") LINK("s", "d") LINK("d", "out")},
         NULL,
         "b@d.number",
         3},
        {{WORKSHOP}, NULL, "a@q.number", 1.66090884932},
        {{WORKSHOP, SINK LINK("q", "out")}, NULL, "a@q.number", 1.66090884932},
        {{WORKSHOP, PRELOAD("5")}, NULL, "a@q.number", 1.66090884932},
        {{WORKSHOP, PRELOAD("5")}, "population.a=1", "a.throughput", 1.0 / 14},
        {{LOOP("1", "1", FCFS, SERVER(RATE("1")))}, "population.a=0", "b.throughput", 1.0 / 11},
        /* The customer that finds no room waits, blocked, in place of queueing. */
        {{LOOP("2", "0", ROOM("1", "BAS blocking"), SERVER(RATE("0.1")))}, NULL, "a@d.number", 1.2},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_close(
            solved(jsim_fixture(cases[i].parts, "").text, cases[i].settings, cases[i].metric),
            cases[i].value, 1e-8);
    }
}

#define ONLY_A FIELD("Is single class", "true") FIELD("Class", "a")
#define AT_Q FIELD("Station", "q")

static void what_if_steps_are_those_of_jsim(void **state) {
    (void)state;
    const struct {
        const char *parts[JSIM_PARTS];
        const char *what_if;
        size_t rows;
        const char *second;
    } cases[] = {
        {{MM1}, WHAT_IF("ArrivalRate", "0.9", "5", ONLY_A), 5, "arrivals.a.rate=0.6"},
        {{TWO_CLASSES("TailStrategy", "Server")},
         WHAT_IF("ArrivalRate", "140", "3", FIELD("Is single class", "false")),
         3,
         "arrivals.a.rate=0.3 arrivals.b.rate=0.3"},
        {{MM1}, WHAT_IF("ServiceTimes", "0.5", "3", ONLY_A AT_Q), 3, "stages.a@q.time.mean=0.75"},
        {{LOOP("1", "0", FCFS, SERVER(TIME("Uniform", VALUE("min", "1") VALUE("max", "3"))))},
         WHAT_IF("ServiceTimes", "4", "2", ONLY_A AT_Q),
         2,
         "stages.a@q.time={dist: uniform, min: 2, max: 6}"},
        {{MM1},
         WHAT_IF("NumberOfServers", "3", "10", FIELD("From", "1.0") AT_Q),
         3,
         "stations.q.servers=2"},
        {{LINE(RATE("0.5"), NO_ARRIVALS, ROOM("2", "drop"), SERVER(RATE("1")))},
         WHAT_IF("TotalStationCapacity", "8", "3", AT_Q),
         3,
         "stations.q.capacity=5"},
        {{LOOP("2", "0", FCFS, SERVER(RATE("1")))},
         WHAT_IF("NumberOfCustomer", "9", "3", ONLY_A),
         3,
         "population.a=5"},
        {{LOOP("1", "1", FCFS, SERVER(RATE("1")))},
         WHAT_IF("NumberOfCustomer", "6", "3", ""),
         3,
         "population.a=2 population.b=2"},
        {{LOOP("4", "0", FCFS, SERVER(RATE("1")))},
         WHAT_IF("PopulationMix", "0", "5", FIELD("From", "1") FIELD("Class", "a")),
         5,
         "population.a=3 population.b=1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct source source;
        struct error error;
        char settings[128];
        assert_ok(
            source_parse("m", jsim_fixture(cases[i].parts, cases[i].what_if).text, &source, &error),
            &error);
        assert_int_equal(source.what_if.count, cases[i].rows);
        point_describe(&source.what_if.rows[1], settings, sizeof settings);
        assert_string_equal(settings, cases[i].second);
        for (size_t row = 0; row < cases[i].rows; row++) {
            struct model model;
            assert_ok(source_build(&source, &source.what_if.rows[row], &model, &error), &error);
            model_free(&model);
        }
        source_free(&source);
    }
}

static void assert_refused(const char *text, const char *message) {
    struct source source;
    struct model model;
    struct error error;
    enum status status = source_parse("m.jsimg", text, &source, &error);
    status = status == STATUS_OK ? source_build(&source, NULL, &model, &error) : status;
    source_free(&source);
    assert_int_equal(status, STATUS_BAD_INPUT);
    assert_contains(error.message, "m.jsimg:");
    assert_contains(error.message, message);
}

#define BEFORE_SERVERS(parameter) "'Server'>", "'Server'>" parameter

static void what_trivet_lacks_is_refused_by_name(void **state) {
    (void)state;
    static const char *const edits[][3] = {
        {"'Router'", "'Fork'", "fork"},
        {"'Queue'", "'Join'", "join"},
        {"'Queue'", "'Storage'", "Petri net"},
        {"'Server'", "'GatedPollingServer'", "polling"},
        {"'Server'", "'Novelty'", "Novelty"},
        {"</sim>", "<blockingRegion name='r'/></sim>", "finite capacity region"},
        {"</sim>", "<novelty/></sim>", "novelty"},
        {"type='open'", "type='open' novelty='1'", "novelty"},
        {"name='size'", "name='size' novelty='1'", "novelty"},
        {"RandomStrategy", "RoundRobinStrategy", "RoundRobin"},
        {"TailStrategy", "HeadStrategy", "LCFS"},
        {"TailStrategy", "SJFStrategy", "SJF"},
        {"jmt.FCFSstrategy", "jmt.LCFSstrategy", "LCFS"},
        {"jmt.Exponential", "jmt.Pareto", "Pareto"},
        {"'lambda'", "'mean'", "lambda"},
        {RATE("1"), ENTRY("LoadDependentStrategy", ""), "load-dependent"},
        {RATE("1"), ENTRY("DisabledServiceTimeStrategy", ""), "Disabled"},
        {RANDOM, CHANCES(CHANCE("q", "0.7")), "sum to 0.7"},
        {RANDOM, CHANCES(CHANCE("out", "1")), "no connection"},
        {LINK("q", "out"), "", "no way on"},
        {LINK("q", "out"), LINK("q", "gone"), "no station 'gone'"},
        {BEFORE_SERVERS(COUNT("novelty", "1")), "novelty"},
        {BEFORE_SERVERS(COUNT("maxJobs", "2")), "twice"},
        {BEFORE_SERVERS(COUNT("PSPriorityUsed", "true")), "sharing with priorities"},
        {BEFORE_SERVERS(COUNT("serverPreemptive", "true")), "pre-emption"},
        {BEFORE_SERVERS(ARRAY("SwitchoverStrategy", RATE("1"), RATE("1"))), "setup"},
        {BEFORE_SERVERS(ARRAY("classParallelism", VALUE("p", "2"), VALUE("p", "1"))),
         "several servers"},
        {BEFORE_SERVERS(ARRAY("serversPerServerType", VALUE("p", "1"), VALUE("p", "1"))),
         "heterogeneous"},
        {BEFORE_SERVERS(ARRAY("PSStrategy", ENTRY("DPSStrategy", ""), "")), "DPS"},
        {"'Queue'>", "'Queue'>" ARRAY("Impatience", ENTRY("Balking", ""), ""), "Balking"},
        {FCFS, ROOM("3", "retrial"), "retrial"},
        {FCFS, ROOM("3", "waiting queue"), "waiting queue"},
        {FCFS, ROOM("3", "BAS blocking"), "would block 'in'"},
        {"</sim>", "</sim>" WHAT_IF("RoutingProbabilities", "1", "2", ""), "RoutingProbabilities"},
    };
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        assert_refused(replaced(JSIM("", MM1).text, edits[i][0], edits[i][1]).text, edits[i][2]);
    }
    assert_refused(JSIM("", WORKSHOP, PRELOAD("4")).text, "4 are placed");
    assert_refused(JSIM("", LOOP("2", "0", ROOM("1", "drop"), SERVER(RATE("1")))).text,
                   "closed chain");
    assert_refused(
        JSIM("", LOOP("1", "1", FCFS, SERVER(ENTRY("ZeroServiceTimeStrategy", "")))).text,
        "zero service time");
    assert_refused(replaced(JSIM("", TWO_CLASSES("TailStrategyPriority", "Server")).text,
                            "TailStrategyPriority", "TailStrategy")
                       .text,
                   "differ by class");
}

static void newer_parameters_are_accepted_where_they_change_nothing(void **state) {
    (void)state;
    const struct jsim_fixture fixture = replaced(
        JSIM("", MM1).text,
        BEFORE_SERVERS(COUNT("PSPriorityUsed", "false") COUNT("serverPreemptive", "false") COUNT(
            "maxRunning", "-1") ARRAY("classParallelism", VALUE("p", "1"), VALUE("p", "1"))
                           ARRAY("serverCompatibilities", VALUE("c", "true"), VALUE("c", "true"))));
    assert_close(solved(fixture.text, NULL, "a@q.number"), 1, 1e-12);
}

static enum status attempt(void *text) {
    struct source source;
    struct error error;
    const enum status status = source_parse("m", text, &source, &error);
    source_free(&source);
    return status;
}

static bool has_caveat(const char *text) {
    struct source source;
    struct error error;
    assert_ok(source_parse("m", text, &source, &error), &error);
    const bool caveat = source.caveat;
    source_free(&source);
    return caveat;
}

static void only_blocking_gets_a_warning(void **state) {
    (void)state;
    struct jsim_fixture blocking =
        JSIM("", LOOP("2", "0", ROOM("1", "BAS blocking"), SERVER(RATE("1"))));
    struct jsim_fixture plain = JSIM("", LOOP("2", "0", FCFS, SERVER(RATE("1"))));
    assert_true(has_caveat(blocking.text));
    assert_false(has_caveat(plain.text));
}

static void every_failed_allocation_is_reported(void **state) {
    (void)state;
    struct jsim_fixture model = JSIM(WHAT_IF("NumberOfCustomer", "4", "2", ""),
                                     LOOP("1", "1", ROOM("1", "BAS blocking"), SERVER(RATE("1"))));
    fail_each_allocation(attempt, model.text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distributions_have_the_moments_of_their_samplers),
        cmocka_unit_test(models_are_the_queues_that_they_describe),
        cmocka_unit_test(what_if_steps_are_those_of_jsim),
        cmocka_unit_test(what_trivet_lacks_is_refused_by_name),
        cmocka_unit_test(newer_parameters_are_accepted_where_they_change_nothing),
        cmocka_unit_test(only_blocking_gets_a_warning),
        cmocka_unit_test(every_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
