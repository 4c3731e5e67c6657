/* No command gives a figure for a model without a long run. */
#include "tests/support/program.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "trivet.h"

static void assert_no_figures(const char *command, const char *words) {
    struct outcome outcome = program_run("trivet %s --threads 1 2>&1", command);
    assert_exit(&outcome, 3);
    assert_contains(outcome.out, words);
    assert_null(strstr(outcome.out, "\"metrics\""));
    outcome_free(&outcome);
}

#define OVERLOADED "data/models/web.yaml --set arrivals.front.rate=1.8"
#define DEADLOCKED "data/models/line.yaml --set stations.saw.capacity=9 --set stages.dry.next=cut"
#define CROSSING "tests/data/crossing.yaml --format json"

static void overload_and_deadlock_are_named(void **state) {
    (void)state;
    assert_no_figures("solve " OVERLOADED " --format json", "'disks' has load 1.08");
    assert_no_figures("solve " OVERLOADED " --solver sim --events 1000", "'disks' has load 1.08");
    assert_no_figures("validate " OVERLOADED " --format json", "'disks' has load 1.08");
    assert_no_figures("validate " OVERLOADED " --format junit", "has load 1.08");
    assert_no_figures("chain " OVERLOADED, "'disks' has load 1.08");
    assert_no_figures("solve " DEADLOCKED " --format json", "'saw' and 'oven'");
    assert_no_figures("validate " DEADLOCKED, "deadlock");
}

static void a_network_that_diverges_below_load_1_gets_none(void **state) {
    (void)state;
    assert_no_figures("solve " CROSSING " --solver mva", "without bound");
    assert_no_figures("solve " CROSSING " --solver sim --events 2000", "\"long_run\": false");
    assert_no_figures("solve " CROSSING " --solver markov --max-states 20000", "unsupported");
    assert_no_figures("solve " CROSSING " --max-states 20000", "\"long_run\": false");
    assert_no_figures("validate " CROSSING " --max-states 20000", "\"long_run\": false");
    assert_no_figures("optimize " CROSSING " --solver sim --minimize number", "No point is feas");
}

/* First come, first served can diverge too, with a load of 0.9 at each station: here a slow visit
 * is followed by many quick ones to the same station, so that customers leave it in bunches. */
static void an_approximation_waits_for_the_simulation(void **state) {
    (void)state;
    char text[4096] =
        "kind: network\narrivals: {in: {rate: 1}}\nstations: {A: {}, B: {}}\nstages:\n"
        "  in: {at: A, time: {mean: 0.001}, next: s0}\n"
        "  s0: {at: B, time: {mean: 0.88}, next: s1}\n"
        "  s21: {at: A, time: {mean: 0.899}}\n";
    for (int i = 1; i <= 20; i++) {
        text_append(text, sizeof text, "  s%d: {at: B, time: {mean: 0.001}, next: s%d}\n", i,
                    i + 1);
    }
    program_write("fcfs.yaml", text);
    assert_no_figures("solve $WORK/fcfs.yaml --solver mva --format json", "\"long_run\": false");
}

/* Eight arrivals in one unit of time fill both stations, and then each blocks the other. */
static void fixed_times_do_not_hide_a_deadlock(void **state) {
    (void)state;
    program_write("two-way.yaml",
                  "kind: network\narrivals: {a: {rate: 0.02}, c: {rate: 0.02}}\n"
                  "stations: {s: {capacity: 4}, t: {capacity: 4}}\nstages:\n"
                  "  a: {at: s, time: &fixed {dist: deterministic, mean: 1}, next: b}\n"
                  "  b: {at: t, time: *fixed}\n  c: {at: t, time: *fixed, next: d}\n"
                  "  d: {at: s, time: *fixed}\n");
    assert_no_figures("solve $WORK/two-way.yaml", "can end in deadlock, with stations 's' and 't'");
}

/* Short services at s and long ones at t fill t, and more arrivals s. No run is long enough. */
static void a_deadlock_that_is_not_ruled_out_leaves_no_interval(void **state) {
    (void)state;
    program_write("rework.yaml",
                  "kind: network\narrivals: {a: {rate: 0.01}}\n"
                  "stations: {s: {capacity: 4}, t: {capacity: 4}}\nstages:\n"
                  "  a: {at: s, time: &even {dist: uniform, min: 0.5, max: 1.5}, next: b}\n"
                  "  b: {at: t, time: *even, next: {a: 0.05, exit: 0.95}}\n");
    program_write("rework.csv", "number,time\n0.0211,1000000\n");
    program_write("study.yaml", "{format: 1, sections: {p: {kind: sweep, model: rework.yaml}}}");
    assert_no_figures("solve $WORK/rework.yaml --solver mva --format json", "end in deadlock");
    static const char *const commands[] = {
        "solve $WORK/rework.yaml --format json",
        "solve $WORK/rework.yaml --events 100000",
        "validate $WORK/rework.yaml --format json",
        "check $WORK/rework.yaml $WORK/rework.csv",
        "report $WORK/study.yaml -o $WORK/out --events 100000",
        "optimize $WORK/rework.yaml --set stations.s.capacity=4,5 --minimize number"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        struct outcome outcome = program_run("trivet %s --threads 1 2>&1", commands[i]);
        assert_exit(&outcome, 3);
        assert_contains(outcome.out, "deadlock");
        assert_null(strstr(outcome.out, "\"low\": 0"));
        assert_null(strstr(outcome.out, "too little data"));
        outcome_free(&outcome);
    }
}

/* The cycle has three places, and so have the chains together, but one of them never enters it. */
static void a_deadlock_that_no_times_allow_costs_no_interval(void **state) {
    (void)state;
    program_write("few.yaml",
                  "kind: network\npopulation: {a: 2, rest: 1}\n"
                  "stations: {s: {capacity: 2}, t: {capacity: 1}, home: {}}\nstages:\n"
                  "  a: {at: s, time: &even {dist: uniform, min: 0.5, max: 1.5}, next: b}\n"
                  "  b: {at: t, time: *even, next: a}\n"
                  "  rest: {at: home, time: {mean: 1}, next: rest}\n");
    struct outcome outcome = program_run("trivet solve $WORK/few.yaml --solver sim --threads 1");
    assert_exit(&outcome, 0);
    outcome_free(&outcome);
}

static void each_cause_in_a_sweep_is_named(void **state) {
    (void)state;
    program_write("pair.yaml", "kind: network\narrivals: {a: {rate: 1}}\n"
                               "stations: {s1: {}, s2: {}}\nstages:\n"
                               "  a: {at: s1, time: {mean: 0.5}, next: b}\n"
                               "  b: {at: s2, time: {mean: 0.5}}\n");
    struct outcome outcome = program_run("trivet solve $WORK/pair.yaml --metrics number "
                                         "--set stages.a.time.mean=0.5,2 "
                                         "--set stages.b.time.mean=0.5,1.5");
    assert_exit(&outcome, 3);
    assert_contains(outcome.out, "'s1'");
    assert_contains(outcome.out, "'s2'");
    outcome_free(&outcome);
}

/* M/M/1 at load 0.5 holds one customer on average. */
static void the_rest_of_a_sweep_keeps_its_figures(void **state) {
    (void)state;
    struct outcome outcome = program_run(
        "trivet solve data/models/teller.yaml --set arrivals.rate=1.5,0.5 --format json");
    assert_exit(&outcome, 3);
    json_t *json = program_json(&outcome);
    assert_true(json_is_false(json_at(json, "points/0/long_run")));
    assert_close(json_number_value(json_at(json, "points/1/solvers/mva/metrics/number/value")), 1,
                 1e-12);
    json_decref(json);
    outcome_free(&outcome);
}

/* Erlang C, at 30 erlangs: 34 servers answer 76 % within 20 seconds, and 35 answer 84 %. */
static void optimize_passes_over_overloaded_points(void **state) {
    (void)state;
    struct outcome outcome = program_run(
        "trivet optimize data/models/call-centre.yaml --set patience=none --set servers=28..37 "
        "--minimize servers --subject-to 'wait_within.20>=80%%'");
    assert_exit(&outcome, 0);
    assert_contains(outcome.out, "Best: servers=35");
    assert_contains(outcome.out, "No long run at servers=28 (and 2 more)");
    outcome_free(&outcome);
}

/* The line passes 2/3 of a customer per unit of time, and the formulas only refuse 0.8. */
static void optimize_names_no_point_that_may_have_no_long_run(void **state) {
    (void)state;
    program_write("tight.yaml", "kind: network\narrivals: {a: {rate: 1}}\n"
                                "stations: {s: {}, t: {capacity: 1}}\nstages:\n"
                                "  a: {at: s, time: {mean: 1}, next: b}\n"
                                "  b: {at: t, time: {mean: 1}}\n");
    assert_no_figures("optimize $WORK/tight.yaml --solver mva --set arrivals.a.rate=0.8,1.2 "
                      "--maximize throughput",
                      "No winner");
}

static void a_report_says_where(void **state) {
    (void)state;
    program_write("study.yaml", "format: 1\nsections:\n  load: {kind: sweep, model: teller.yaml, "
                                "metrics: [number], set: {arrivals.rate: '0.5,1.25'}}\n");
    struct outcome outcome = program_run(
        "cp data/models/teller.yaml $WORK; trivet report $WORK/study.yaml -o $WORK/out; code=$?; "
        "cat $WORK/out/index.html $WORK/out/load.csv; exit $code");
    assert_exit(&outcome, 3);
    assert_contains(outcome.out, "has load 1.25");
    assert_contains(outcome.out, "1.25,number,,,,");
    outcome_free(&outcome);
}

static void the_library_gives_the_reason(void **state) {
    (void)state;
    trivet_model *model = NULL;
    trivet_message message;
    double value = 0;
    assert_int_equal(trivet_load("data/models/teller.yaml", &model, &message), TRIVET_OK);
    assert_int_equal(trivet_set(model, "arrivals.rate", "2", &message), TRIVET_OK);
    assert_int_equal(trivet_solve(model, "number", &value, NULL, &message), TRIVET_INCONCLUSIVE);
    assert_true(isnan(value));
    assert_contains(message.text, "no long run: the queue has load 2");
    trivet_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(overload_and_deadlock_are_named),
        cmocka_unit_test(a_network_that_diverges_below_load_1_gets_none),
        cmocka_unit_test(an_approximation_waits_for_the_simulation),
        cmocka_unit_test(fixed_times_do_not_hide_a_deadlock),
        cmocka_unit_test(a_deadlock_that_is_not_ruled_out_leaves_no_interval),
        cmocka_unit_test(a_deadlock_that_no_times_allow_costs_no_interval),
        cmocka_unit_test(each_cause_in_a_sweep_is_named),
        cmocka_unit_test(the_rest_of_a_sweep_keeps_its_figures),
        cmocka_unit_test(optimize_passes_over_overloaded_points),
        cmocka_unit_test(optimize_names_no_point_that_may_have_no_long_run),
        cmocka_unit_test(a_report_says_where),
        cmocka_unit_test(the_library_gives_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
