/* Rows that differ in their replications, warm-up or length are not replications of one run. */
#include "tests/validate/check/cases.h"

#include <string.h>

#include "base/text.h"

#define QUEUE(room, service)                                                                       \
    "{kind: network, stations: {A: {servers: 1" room "}}, arrivals: {s: {mean: 1}}, "              \
    "stages: {s: {at: A, time: {mean: " service "}}}}"

/* One unit with a cold spare stops after (2 lambda + mu) / lambda^2 = 120. The first 50 customers
 * of the queue lose 0.00643, by recursion over arrivals. */
static void a_pilot_does_not_weigh_as_much_as_its_study(void **state) {
    (void)state;
    static const struct table_case stops[] = {
        {"replications,time_to_stop,time_to_stop.se\n10,51.51,13.66\n1000,116.41,3.64\n",
         VERDICT_PASS}};
    static const struct table_case losses[] = {
        {"replications,customers,warmup,s.p_loss,s.p_loss.se\n10,50,0,0,0\n1000,50,0,0.00624,0."
         "00057\n",
         VERDICT_INCONCLUSIVE},
        {"replications,customers,warmup,s.p_loss,s.p_loss.se\n10,50,0,0.002,0.002\n1000,50,0,0."
         "01462,0.00083\n",
         VERDICT_FAIL}};
    expect_verdicts("{kind: fleet, machines: 1, modules: {m: {spares: 1, dormancy: 0, failure: "
                    "{rate: 0.1}, repair: {rate: 1}}}}",
                    stops, COUNT_OF(stops));
    expect_verdicts(QUEUE(", capacity: 6", "0.5"), losses, COUNT_OF(losses));
}

/* The wait is 0.8^2 / 0.2 = 3.2. */
static void cuts_of_the_same_runs_count_once(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"warmup,customers,s.waiting_time\n0,100000,3.2449\n100,99900,3.2471\n200,99800,3."
         "2486\n500,99500,3.2520\n1000,99000,3.2514\n",
         VERDICT_PASS},
        {"warmup,customers,s.waiting_time\n0,100000,4.2449\n100,99900,4.2471\n200,99800,4.2486\n",
         VERDICT_FAIL},
        {"warmup,customers,time,s.waiting_time\n0,1e5,1e5,3.2449\n1000,1e5,1e5,3.2471\n200,1e5,1e5,"
         "3.2486\n5000,1e5,1e5,3.2520\n500,1e5,1e5,3.2514\n",
         VERDICT_PASS},
        {"customers,s.waiting_time\n60000,3.5354\n70000,3.4966\n80000,3.4172\n90000,3.3958\n100000,"
         "3.2909\n60000,3.4011\n70000,3.3815\n80000,3.3502\n90000,3.2947\n100000,3.3032\n60000,3."
         "3437\n70000,3.3129\n80000,3.2291\n90000,3.2542\n100000,3.1957\n60000,3.5447\n70000,3."
         "4856\n80000,3.3857\n90000,3.3407\n100000,3.3580\n60000,3.1720\n70000,3.2567\n80000,3."
         "2125\n90000,3.1993\n100000,3.1777\n",
         VERDICT_PASS}};
    expect_verdicts(QUEUE("", "0.8"), rows, COUNT_OF(rows));
}

/* Runs of 300 customers from empty wait about 7.8, and warmed ones 0.95^2 / 0.05 = 18.05. */
static void warm_ups_that_differ_still_count(void **state) {
    (void)state;
    for (int step = 1; step <= 7; step += 6) {
        char table[4096] = "warmup,customers,s.waiting_time,s.throughput\n";
        for (int i = 0; i < 60; i++) {
            text_append(table, sizeof table, "%d,300,%.3f,%.4f\n", 5000 + i * step % 60,
                        4 + 0.13 * (i * 37 % 60), 0.93 + 0.002 * (i * 13 % 60));
        }
        struct check_case example = {0};
        assert_int_not_equal(check_case_open(&example, QUEUE("", "0.95"), table), VERDICT_PASS);
        check_case_close(&example);
    }
}

static void the_clock_of_one_run_is_not_replaced_by_an_option(void **state) {
    (void)state;
    struct check_case example = {.reading.length = {LENGTH_CUSTOMERS, 7000}};
    assert_int_equal(check_case_try(&example, QUEUE("", "0.8"),
                                    "time,s.waiting_time\n1000,2.1\n2000,2.6\n3000,2.5\n4000,2."
                                    "7\n5000,2.8\n6000,2.8\n7000,2.9\n"),
                     STATUS_BAD_INPUT);
    assert_non_null(strstr(example.error.message, "time rises from row to row"));
    check_case_close(&example);
}

/* The utilization is 0.8 times the rate, which was 0.1, 0.2333, 0.3667 and 0.5. */
static void a_rounded_sweep_is_named(void **state) {
    (void)state;
    struct check_case example = {.diagnose = true};
    assert_int_equal(check_case_open(&example, QUEUE("", "0.8"),
                                     "arrivals.s.rate,customers,A.utilization\n0.10,1e6,0.0800\n0."
                                     "23,1e6,0.1867\n0.37,1e6,0.2933\n0.50,1e6,0.4000\n"),
                     VERDICT_FAIL);
    assert_true(notes_contain(&example.check.hints, "even steps that were rounded"));
    check_case_close(&example);
}

/* The wait is 0.64 r / (1 - 0.8 r) at a rate r, and 0.533 at 0.5. */
static void only_rows_of_statistics_are_left_out(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"note,arrivals.s.rate,customers,s.waiting_time\naverage "
         "load,0.5,1e5,1.07\nfull,1,1e5,3.21\n",
         VERDICT_FAIL},
        {"run,arrivals.s.rate,customers,s.waiting_time\n1,1,1e5,3.21\n2,1,1e5,3.15\n3,1,1e5,3.26\n,"
         "0.5,1e5,1.07\n",
         VERDICT_FAIL},
        {"run\tcustomers\ts.waiting_time\nRun 1\t1e5\t3.21\nRun 2\t1e5\t3.15\n", VERDICT_PASS},
        {"run,customers,s.waiting_time\ntheory,1e5,3.2\nours,1e5,6.41\n", VERDICT_FAIL},
        {"customers,s.waiting_time\n1e5,3.21\n1e5,3.15\n1e5,3.27\n1e5,3.21\n1e5,0.06\n",
         VERDICT_PASS}};
    expect_verdicts(QUEUE("", "0.8"), rows, COUNT_OF(rows));
    struct check_case example = {0};
    assert_int_equal(
        check_case_try(&example, QUEUE("", "0.8"),
                       ",mean,sd\ns.waiting_time,3.21,0.06\nA.utilization,0.8,0.004\n"),
        STATUS_BAD_INPUT);
    check_case_close(&example);
}

/* The crowd passes through the middle stage, which holds fewer both at the start and in the long
 * run. The value is from a separate simulator, after a warm-up of 20. */
static void a_short_warm_up_may_overshoot(void **state) {
    (void)state;
    static const struct table_case rows[] = {
        {"b.number,b.number.sd,replications,time\n59.36,7.80,30,40\n", VERDICT_INCONCLUSIVE},
        {"b.number,b.number.sd,replications,time,warmup\n59.36,7.80,30,40,20\n", VERDICT_PASS}};
    expect_verdicts("{kind: network, population: {a: 100}, stations: {A: {}, B: {}, C: {}}, "
                    "stages: {a: {at: A, time: {mean: 0.3}, next: b}, b: {at: B, time: {mean: "
                    "0.6}, next: c}, c: {at: C, time: {mean: 1}, next: a}}}",
                    rows, COUNT_OF(rows));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pilot_does_not_weigh_as_much_as_its_study),
        cmocka_unit_test(cuts_of_the_same_runs_count_once),
        cmocka_unit_test(warm_ups_that_differ_still_count),
        cmocka_unit_test(the_clock_of_one_run_is_not_replaced_by_an_option),
        cmocka_unit_test(a_rounded_sweep_is_named),
        cmocka_unit_test(only_rows_of_statistics_are_left_out),
        cmocka_unit_test(a_short_warm_up_may_overshoot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
