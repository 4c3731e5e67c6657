/* A wrong value must not hide behind a wide error, a mean or rounding, and a correct one must not
 * fail on a run of ours or theirs that missed part of the model. */
#include "tests/validate/check/cases.h"

/* By the birth-and-death equations: availability 0.915704, waiting time 2.2055, p_down.5
 * 0.000137. */
#define FIVE "{kind: fleet, machines: 5, modules: {m: {failure: {mean: 100}, repair: {mean: 7}}}}"

#define ERRORS "availability,availability.se,waiting_time,waiting_time.se"
#define INTERVALS                                                                                  \
    "availability,availability.low,availability.high,waiting_time,waiting_time.low,"               \
    "waiting_time.high\n0.9157,0.9117,0.9197,"

static void a_wide_error_excuses_no_doubled_value(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {ERRORS ",replications\n0.9157,1e-4,22.01,9,10\n", VERDICT_INCONCLUSIVE},
        {ERRORS ",replications\n0.9157,1e-4,2.301,9,10\n", VERDICT_PASS},
        {INTERVALS "4.411,2.911,5.911\n", VERDICT_INCONCLUSIVE},
        {INTERVALS "1.103,0.403,1.803\n", VERDICT_INCONCLUSIVE},
        {INTERVALS "2.301,1.551,3.051\n", VERDICT_PASS}};
    expect_verdicts(FIVE, rows, COUNT_OF(rows));
}

static void few_replications_decide_what_no_short_run_gives(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"availability\n0.9141\n0.9177\n0.9153\n", VERDICT_PASS},
        {"waiting_time\n4.611\n4.702\n4.835\n", VERDICT_FAIL},
        {ERRORS "\n0.9157,7e-4,4.711,0.07\n", VERDICT_FAIL},
        {ERRORS "\n0.9157,7e-4,2.711,0.02\n", VERDICT_INCONCLUSIVE}};
    expect_verdicts(FIVE, rows, COUNT_OF(rows));
}

#define RUNS "availability,waiting_time,failures\n0.9155,2.231,1e5\n0.9160,2.187,1e5\n"

static void a_mean_hides_no_bad_replication(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {RUNS "0.9157,2.201,1e5\n", VERDICT_PASS},
        {RUNS "0.9157,1.701,1e5\n0.9157,2.701,1e5\n", VERDICT_INCONCLUSIVE},
        {RUNS "0.9157,2206.1,1e5\n", VERDICT_FAIL}};
    struct check_case example = {0};
    expect_verdicts(FIVE, rows, COUNT_OF(rows));
    assert_int_equal(check_case_open(&example, FIVE, RUNS "0.9157,4.411,1e5\n"), VERDICT_FAIL);
    assert_true(notes_contain(&example.check.warnings, "replications of waiting_time is 4.411"));
    check_case_close(&example);
}

#define HIGH                                                                                       \
    "0.9155,2.651\n0.9160,2.622\n0.9151,2.687\n0.9163,2.634\n0.9157,2.669\n0.9154,2.608\n0.9159,"  \
    "2.676\n0.9161,2.645\n0.9152,2.661\n0.9158,2.629\n0.9156,2.655\n"

static void a_stray_replication_excuses_no_others(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"availability,waiting_time\n" HIGH, VERDICT_FAIL},
        {"availability,waiting_time\n" HIGH "0.9153,5.301\n", VERDICT_FAIL},
        {"availability,waiting_time\n0.9155,2.231\n0.9160,2.187\n0.9151,2.201\n0.9163,2.195\n0."
         "9157,0.000\n",
         VERDICT_INCONCLUSIVE},
        {"availability,waiting_time\n0.9155,2.211\n0.9160,2.187\n0.9157,0.000\n",
         VERDICT_INCONCLUSIVE}};
    expect_verdicts(FIVE, rows, COUNT_OF(rows));
}

static void a_bare_zero_has_the_decimals_of_its_neighbours(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"availability,p_down.3,failures\n0.91571,0.0,1e6\n", VERDICT_INCONCLUSIVE},
        {"availability,p_down.5,failures\n0.91571,0,1e6\n", VERDICT_INCONCLUSIVE},
        {"availability,p_down.5,failures\n0.916,0,1e6\n", VERDICT_PASS},
        {"availability,waiting_time,p_down.5,failures\n0.91571,2.2,0,1e6\n", VERDICT_INCONCLUSIVE},
        {"waiting_time,utilization,availability,failures\n2.2,0.3205,1,1e6\n",
         VERDICT_INCONCLUSIVE},
        {"availability,p_down.5,failures\n0.91571,0,1000\n", VERDICT_PASS},
        {"availability,p_down.5,failures\n0.91571,-0.0001,1000\n", VERDICT_INCONCLUSIVE}};
    expect_verdicts(FIVE, rows, COUNT_OF(rows));
}

#define SWEEP "modules.m.repair.mean,availability,failures\n7,0.91571,1e6\n"

/* With a mean repair of 1, availability is 0.989699. */
static void zeros_are_dropped_in_percent_in_sweeps_and_in_single_rows(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"availability,p_down.4,failures\n91.571%,0%,1e6\n", VERDICT_INCONCLUSIVE},
        {"availability,p_down.5 (%),failures\n91.571%,0.0,1e6\n", VERDICT_INCONCLUSIVE},
        {"availability,p_down.5,failures\n91.6%,0.0%,1e6\n", VERDICT_PASS},
        {"availability,p_down.5,failures\n91.571%,0%,1000\n", VERDICT_PASS},
        {SWEEP "1,1.0,1e6\n", VERDICT_INCONCLUSIVE},
        {SWEEP "1,0.98971,1e6\n", VERDICT_PASS},
        {"availability,waiting_time,failures\n1,2.231,1e5\n0.9999,2.187,1e5\n1,2.201,1e5\n",
         VERDICT_INCONCLUSIVE}};
    expect_verdicts(FIVE, rows, COUNT_OF(rows));
}

#define MEAN "throughput,waiting_time,failures,warmup,replications\n0.04579,"

/* One run of 300 failures has an error of a fifth of the waiting time, and the mean of 100 has 2 %.
 */
static void a_mean_without_an_error_is_held_to_its_replications(void **state) {
    (void)state;
    static const struct table_case rows[] = {{MEAN "2.231,300,100,100\n", VERDICT_PASS},
                                             {MEAN "1.115,300,100,100\n", VERDICT_FAIL},
                                             {MEAN "3.301,300,100,100\n", VERDICT_FAIL}};
    expect_verdicts(FIVE, rows, COUNT_OF(rows));
}

#define ROUNDED "waiting_time,waiting_time.se,failures,warmup,replications\n"

/* The value is 0.044 too high: three errors of 0.0149, but over four of 0.0100. */
static void an_error_may_have_been_rounded_down(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {ROUNDED "2.2495,0.01,2000,200,100\n", VERDICT_INCONCLUSIVE},
        {ROUNDED "2.2495,0.0100,2000,200,100\n", VERDICT_FAIL}};
    expect_verdicts(FIVE, rows, COUNT_OF(rows));
}

/* Pollaczek and Khinchine give 11.01, but runs of 1e6 customers meet no long time, and give 1. */
static void runs_may_have_met_no_long_time(void **state) {
    (void)state;
    struct check_case example = {0};
    assert_int_equal(
        check_case_open(&example,
                        "{kind: queue, arrivals: {rate: 0.5}, service: {dist: hyperexponential, "
                        "probs: [0.9999999, 0.0000001], means: [1, 10000]}}",
                        "waiting_time,waiting_time.se,replications\n1.0012,0.004,20\n"),
        VERDICT_INCONCLUSIVE);
    assert_contains(example.check.findings[0].remedy, "give the runs' length");
    check_case_close(&example);
}

/* The server slows down for good once 21 are there, and then holds all but 40 x 0.05 of the 60. */
static void a_simulation_with_two_regimes_fails_nothing(void **state) {
    (void)state;
    struct check_case example = {.max_events = 1000000};
    assert_int_equal(
        check_case_open(
            &example,
            "{kind: network, population: {a: 60}, stations: {h: {servers: infinite}, u: {speeds: "
            "[4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 0.05]}}, stages: {a: "
            "{at: h, time: {dist: lognormal, mean: 40, sd: 40}, next: b}, b: {at: u, time: {dist: "
            "uniform, min: 0.5, max: 1.5}, next: a}}}",
            "b.number,b.number.se,replications\n58.001,0.01,20\n"),
        VERDICT_INCONCLUSIVE);
    assert_contains(example.check.findings[0].reason, "no honest interval");
    check_case_close(&example);
}

/* From empty, M/M/infinity holds 10000 (1 - exp(-t / 100)), whose mean up to t = 100 is 3678.8. */
static void a_costly_run_is_held_to_its_start(void **state) {
    (void)state;
    static const struct {
        struct table_case row;
        uint64_t max_events;
    } cases[] = {{{"number,time,warmup\n3678.8,100,0\n", VERDICT_PASS}, 1000000},
                 {{"number,time,warmup\n10001,100,0\n", VERDICT_FAIL}, 1000000},
                 {{"number,time,warmup\n10001,100,0\n", VERDICT_INCONCLUSIVE}, 100000}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct check_case example = {.max_events = cases[i].max_events};
        assert_int_equal(check_case_open(&example,
                                         "{kind: queue, arrivals: {rate: 100}, service: {mean: "
                                         "100}, servers: infinite}",
                                         cases[i].row.table),
                         cases[i].row.verdict);
        assert_false(example.check.findings[0].minor);
        check_case_close(&example);
    }
}

/* Ten machines fail together every 52 units of time or so. These runs of a separate simulator
 * discarded 45, 45 and 50,000, and the long-run value is 0.383. */
static void a_run_may_catch_any_part_of_the_waves(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"utilization,utilization.se,time,replications\n0.3909,0.0025,225,100\n",
         VERDICT_INCONCLUSIVE},
        {"utilization,utilization.se,time,warmup,replications\n0.3909,0.0025,225,45,100\n",
         VERDICT_PASS},
        {"utilization,utilization.se,time,warmup,replications\n0.3888,0.004,225,50000,30\n",
         VERDICT_PASS}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct check_case example = {.max_events = 4000000};
        assert_int_equal(
            check_case_open(
                &example,
                "{kind: fleet, machines: 10, modules: {m: {failure: {dist: "
                "deterministic, mean: 50}, repair: {dist: lognormal, mean: 2, sd: 1}}}}",
                rows[i].table),
            rows[i].verdict);
        check_case_close(&example);
    }
}

/* A separate simulator lost 12.7 % in the long run. With so few bursts in a run, the mean of the
 * runs' own ratios is 11.6 %. */
static void a_summary_may_be_a_ratio_of_totals(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"p_loss,replications,time,warmup\n0.1270,1000,480,480\n", VERDICT_PASS},
        {"p_loss,replications,time,warmup\n0.1160,1000,480,480\n", VERDICT_PASS},
        {"p_loss,replications,time,warmup\n0.1600,1000,480,480\n", VERDICT_FAIL}};
    expect_verdicts("{kind: queue, arrivals: {dist: hyperexponential, probs: [0.95, 0.05], means: "
                    "[0.1, 18]}, service: {mean: 0.5}, capacity: 40}",
                    rows, COUNT_OF(rows));
}

/* If the first of 100 customers comes at time 0, the last comes after 99 gaps, and 100 over that
 * time has the mean 100 / 98. */
static void the_first_customer_may_come_at_time_zero(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"throughput,throughput.se,customers,replications\n1.0204,0.0007,100,20000\n",
         VERDICT_PASS},
        {"throughput,throughput.se,customers,replications\n1.0404,0.0007,100,20000\n",
         VERDICT_FAIL}};
    expect_verdicts("{kind: queue, arrivals: {rate: 1}, service: {mean: 0.01}}", rows,
                    COUNT_OF(rows));
}

#define WARD(time, next)                                                                           \
    "{kind: network, arrivals: {triage: {mean: 1}}, stations: {A: {servers: 2}, B: {servers: "     \
    "infinite}}, stages: {triage: {at: A, time: {mean: 1.2}, next: {ward: " time                   \
    "}}, ward: {at: B, " next "}}}"

/* The mean stay is 1.875 + 50, and its variance 47,500. Counting only those who came and left
 * within 10,000 lowers the mean by 4.75. In the second model, two customers are in the loop when
 * arrivals stop, and a separate simulator ran on for 23 % longer. */
static void those_present_at_the_end_stay_longest(void **state) {
    (void)state;
    static const struct table_case long_stays[] = {
        {"response_time,response_time.se,time,warmup,replications\n47.101,0.21,1e4,5000,100\n",
         VERDICT_PASS},
        {"response_time,response_time.se,time,warmup,replications\n40.101,0.21,1e4,5000,100\n",
         VERDICT_FAIL}};
    static const struct table_case loops[] = {
        {"throughput,A.utilization,triage.response_time,customers,"
         "warmup,replications\n0.8151,0.4881,1.861,500,0,200\n",
         VERDICT_PASS}};
    expect_verdicts(WARD("0.1, exit: 0.9", "time: {mean: 500}"), long_stays, COUNT_OF(long_stays));
    expect_verdicts(WARD("0.02, exit: 0.98", "time: {mean: 2}, next: {ward: 0.98, exit: 0.02}"),
                    loops, COUNT_OF(loops));
}

/* The second wave of failures is under way when the warm-up ends. Two separate simulators gave 5.7
 * for the waits that ended in the run, and 4.4 for the area under the queue over the failures. */
static void an_end_may_cut_through_a_wave(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"waiting_time,waiting_time.se,time,warmup,replications\n5.751,0.14,480,120,30\n",
         VERDICT_INCONCLUSIVE},
        {"waiting_time,waiting_time.se,time,warmup,replications\n25.751,0.14,480,120,30\n",
         VERDICT_FAIL}};
    expect_verdicts("{kind: fleet, machines: 20, modules: {m: {failure: {dist: uniform, min: 90, "
                    "max: 110}, repair: {dist: uniform, min: 2, max: 4}}}}",
                    rows, COUNT_OF(rows));
}

/* Sixty customers start at a station that holds 2.3 in the long run. A separate simulator gave
 * this for the waits that ended after the warm-up. */
static void an_end_may_cut_through_the_starting_queue(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"a.waiting_time,a.waiting_time.se,time,warmup,replications\n7.961,0.16,500,20,300\n",
         VERDICT_INCONCLUSIVE}};
    expect_verdicts("{kind: network, population: {a: 60}, stations: {A: {}, B: {}, C: {}}, stages: "
                    "{a: {at: A, time: {mean: 0.7}, next: b}, b: {at: B, time: {mean: 1}, next: "
                    "c}, c: {at: C, time: {mean: 0.5}, next: a}}}",
                    rows, COUNT_OF(rows));
}

/* One repair in 10,000 is long, and brings the variance of the wait to 6,975. Ten runs of a
 * separate simulator met none in their 2,000 failures each. */
static void a_variance_may_have_met_no_long_time(void **state) {
    (void)state;
    struct check_case example = {.max_events = 1000000};
    assert_int_equal(
        check_case_open(&example,
                        "{kind: fleet, machines: 5, modules: {m: {failure: {mean: 100}, repair: "
                        "{dist: hyperexponential, probs: [0.9999, 0.0001], means: [2, 3000]}}}}",
                        "waiting_variance,waiting_variance.se,replications\n0.7049,0.049,10\n"),
        VERDICT_INCONCLUSIVE);
    check_case_close(&example);
}

/* New units with this life fail early, and a separate simulator had 15.7 down in the first 200
 * units of time. Exponential lives give 7.5, as does the long run nearly. */
static void a_summary_is_held_to_its_start(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"throughput,down,down.se,time,warmup,replications\n1.101,15.21,1.1,200,0,10\n",
         VERDICT_PASS},
        {"throughput,down,down.se,time,warmup,replications\n1.101,7.481,0.5,200,0,10\n",
         VERDICT_INCONCLUSIVE}};
    expect_verdicts("{kind: fleet, machines: 50, repairers: 4, modules: {a: {failure: {dist: "
                    "weibull, shape: 0.5, scale: 20.0}, repair: {mean: 3.6}}}}",
                    rows, COUNT_OF(rows));
}

/* Pollaczek and Khinchine give 2.923. A program that forgets the wait prints the service time. */
static void a_single_digit_beside_many_was_not_cut_off(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"utilization,response_time,customers\n0.48012,2,2e5\n", VERDICT_INCONCLUSIVE},
        {"utilization,response_time,customers\n0.48012,3,2e5\n", VERDICT_PASS}};
    expect_verdicts(
        "{kind: queue, arrivals: {rate: 0.24}, service: {dist: deterministic, mean: 2}}", rows,
        COUNT_OF(rows));
}

/* The queue grows throughout, and a separate simulator gave a wait of 7.36. */
static void the_ends_of_a_run_double_no_value(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"throughput,waiting_time,time,warmup,replications\n9.701,7.361,50,0,100\n", VERDICT_PASS},
        {"throughput,waiting_time,time,warmup,replications\n9.701,14.72,50,0,100\n",
         VERDICT_INCONCLUSIVE}};
    expect_verdicts("{kind: fleet, machines: 500, repairers: 10, modules: {m: {failure: {mean: "
                    "30}, repair: {mean: 1}}}}",
                    rows, COUNT_OF(rows));
}

#define FILLING "{kind: queue, arrivals: {mean: 1}, service: {mean: 1.2}, capacity: 40}"
#define FILLED "throughput,number,p_loss,time,replications\n"

/* The long run holds 35.0. A separate simulator gave these from empty, and after a warm-up but with
 * a capacity of 22. */
static void the_values_of_a_run_share_its_start(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {FILLED "0.8162,21.546,0.0495,240,50\n", VERDICT_PASS},
        {FILLED "0.8328,17.178,0.1606,240,50\n", VERDICT_INCONCLUSIVE}};
    struct check_case example = {.diagnose = true, .max_events = 4000000};
    expect_verdicts(FILLING, rows, COUNT_OF(rows));
    assert_int_equal(
        check_case_open(&example, FILLING, "number,time,warmup,replications\n35.02,480,0,400\n"),
        VERDICT_FAIL);
    assert_true(notes_contain(&example.check.hints, "more warm-up than is stated"));
    check_case_close(&example);
}

/* The first of three machines fails after 10 on average, and by time 1 with chance 0.095. Ten runs
 * may well miss that, but not ten means that are as sharp as those of a thousand runs. */
static void a_sharp_neighbour_shows_how_many_runs_a_row_holds(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"reliability_at.1,time_to_stop\n1,9.712\n1,10.31\n1,10.12\n1,9.853\n1,10.44\n1,9.621\n"
         "1,9.934\n1,10.07\n1,10.25\n1,9.708\n",
         VERDICT_INCONCLUSIVE},
        {"reliability_at.1,time_to_stop\n0.911,9.712\n0.897,10.31\n0.903,10.12\n0.915,9.853\n"
         "0.892,10.44\n0.908,9.621\n0.901,9.934\n0.913,10.07\n0.899,10.25\n0.906,9.708\n",
         VERDICT_PASS}};
    expect_verdicts(
        "{kind: fleet, machines: 3, modules: {m: {failure: {mean: 30}, repair: {mean: 2}}}}", rows,
        COUNT_OF(rows));
}

/* M/M/1/8 at load 0.5 loses 0.5^8 x 0.5 / (1 - 0.5^9) = 0.00196, and is busy for 0.499. */
static void a_zero_with_an_exponent_is_not_rounded(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"p_loss,utilization,customers\n0.00E+00,4.99E-01,1000000\n", VERDICT_FAIL},
        {"p_loss,utilization,customers\n1.97E-03,4.99E-01,1000000\n", VERDICT_PASS}};
    expect_verdicts("{kind: queue, arrivals: {rate: 0.5}, service: {mean: 1}, capacity: 8}", rows,
                    COUNT_OF(rows));
}

/* The allowance for the ends of short runs is wider than the 5 % of the time that it is idle. */
static void the_ends_of_a_run_excuse_no_server_that_is_never_idle(void **state) {
    (void)state;
#define SHORT_RUNS                                                                                 \
    "utilization,utilization.se,throughput,throughput.se,replications,customers,warmup\n"
    static const struct table_case rows[] = {
        {SHORT_RUNS "1.0000,0.0000,0.9529,0.0033,200,500,3000\n", VERDICT_INCONCLUSIVE},
        {SHORT_RUNS "0.9521,0.0032,0.9529,0.0033,200,500,3000\n", VERDICT_PASS}};
    expect_verdicts("{kind: queue, arrivals: {rate: 0.95}, service: {mean: 1}}", rows,
                    COUNT_OF(rows));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wide_error_excuses_no_doubled_value),
        cmocka_unit_test(few_replications_decide_what_no_short_run_gives),
        cmocka_unit_test(a_mean_hides_no_bad_replication),
        cmocka_unit_test(a_bare_zero_has_the_decimals_of_its_neighbours),
        cmocka_unit_test(zeros_are_dropped_in_percent_in_sweeps_and_in_single_rows),
        cmocka_unit_test(a_mean_without_an_error_is_held_to_its_replications),
        cmocka_unit_test(an_error_may_have_been_rounded_down),
        cmocka_unit_test(runs_may_have_met_no_long_time),
        cmocka_unit_test(a_simulation_with_two_regimes_fails_nothing),
        cmocka_unit_test(a_costly_run_is_held_to_its_start),
        cmocka_unit_test(a_run_may_catch_any_part_of_the_waves),
        cmocka_unit_test(a_summary_may_be_a_ratio_of_totals),
        cmocka_unit_test(the_values_of_a_run_share_its_start),
        cmocka_unit_test(the_first_customer_may_come_at_time_zero),
        cmocka_unit_test(those_present_at_the_end_stay_longest),
        cmocka_unit_test(an_end_may_cut_through_a_wave),
        cmocka_unit_test(an_end_may_cut_through_the_starting_queue),
        cmocka_unit_test(a_stray_replication_excuses_no_others),
        cmocka_unit_test(a_variance_may_have_met_no_long_time),
        cmocka_unit_test(a_summary_is_held_to_its_start),
        cmocka_unit_test(a_single_digit_beside_many_was_not_cut_off),
        cmocka_unit_test(the_ends_of_a_run_double_no_value),
        cmocka_unit_test(a_sharp_neighbour_shows_how_many_runs_a_row_holds),
        cmocka_unit_test(a_zero_with_an_exponent_is_not_rounded),
        cmocka_unit_test(the_ends_of_a_run_excuse_no_server_that_is_never_idle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
