/* What rows with a length amount to: running averages, summaries, and runs that empty at the end.
 */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "tests/validate/check/cases.h"
#include "validate/check/expect.h"

/* Its waiting time is 1, and has a variance of 29 / customers (Daley, 1968). */
static const char QUEUE[] = "{kind: queue, arrivals: {rate: 0.5}, service: {mean: 1}}";

static struct finding judged(const char *model, const char *table, enum verdict verdict) {
    struct check_case example = {.max_events = 20000000};
    assert_int_equal(check_case_open(&example, model, table), verdict);
    const struct finding first = example.check.findings[0];
    check_case_close(&example);
    return first;
}

/* One run that ends two errors high, and then two such runs. */
static void running_averages_are_not_replications(void **state) {
    (void)state;
    for (int runs = 1; runs <= 2; runs++) {
        for (int own = 0; own <= 1; own++) {
            char table[2048] = "";
            text_append(table, sizeof table, "customers,waiting_time%s\n",
                        own ? ",waiting_time.se" : "");
            for (int row = 0; row < 10 * runs; row++) {
                const double customers = 10000 * (row % 10 + 1);
                text_append(table, sizeof table, "%.0f,%.5f", customers, 1.034 + 0.0001 * row);
                text_append(table, sizeof table, own ? ",%.5f\n" : "\n", sqrt(29 / customers));
            }
            const struct finding found = judged(QUEUE, table, VERDICT_PASS);
            assert_int_equal(found.replications, runs);
            assert_int_equal(found.designs, 10);
        }
    }
}

static void a_long_row_does_not_hide_a_short_one(void **state) {
    (void)state;
    judged(QUEUE, "customers,waiting_time\n20000,1.031\n4000000,1.001\n", VERDICT_PASS);
    const struct finding found =
        judged(QUEUE, "customers,waiting_time\n20000,2.062\n4000000,1.001\n", VERDICT_FAIL);
    assert_close(found.reported, 2.062, 1e-12);
}

/* Runs of one time that report their counts, which spread as a Poisson count does or far more. */
static void measured_lengths_are_those_of_replications(void **state) {
    (void)state;
    for (int wide = 0; wide <= 1; wide++) {
        static char table[8192];
        strcpy(table, "customers,waiting_time\n");
        for (int row = 0; row < 200; row++) {
            text_append(table, sizeof table, "%d,%.4f\n",
                        100 + (row * 37 % 211) * (wide ? 2 : 1) / 2, 0.5 + 0.2 * sin(row));
        }
        const struct finding found =
            judged(QUEUE, table, wide ? VERDICT_INCONCLUSIVE : VERDICT_FAIL);
        assert_int_equal(found.replications, 200);
        assert_false(found.minor);
    }
}

static void several_summaries_count_as_their_runs(void **state) {
    (void)state;
#define SUMMARIES "customers,replications,waiting_time\n1000,100,"
    judged(QUEUE, SUMMARIES "1.004\n4000,100,0.995\n", VERDICT_PASS);
    judged(QUEUE, SUMMARIES "0.502\n4000,100,0.498\n", VERDICT_FAIL);
    assert_true(judged(QUEUE, SUMMARIES "1.004\n1000,100,0.995\n", VERDICT_INCONCLUSIVE).minor);
    assert_false(judged(QUEUE, SUMMARIES "0.702\n1000,100,0.695\n", VERDICT_INCONCLUSIVE).minor);
}

/* The machine stops at 100, or after an exponential time with mean 150 if that is less. */
static void fixed_times_make_honest_runs_tie(void **state) {
    (void)state;
    static const char model[] = "{kind: fleet, machines: 1, repairers: 0, modules: {a: {failure: "
                                "{dist: deterministic, mean: 100}}, b: {failure: {mean: 150}}}}";
    enum {
        RUNS = 200,
        COPIES = 8
    };
    for (int copied = 0; copied <= 1; copied++) {
        char table[4096] = "time_to_stop\n";
        struct check_case example = {.max_events = 4000000};
        for (int row = 0; row < RUNS; row++) {
            const double chance = ((copied ? row / COPIES : row) * 73 % RUNS + 0.5) / RUNS;
            text_append(table, sizeof table, "%.5f\n", fmin(100, -150 * log(chance)));
        }
        assert_int_not_equal(check_case_open(&example, model, table), VERDICT_FAIL);
        assert_int_equal(example.check.findings[0].repeated > 0, copied);
        check_case_close(&example);
    }
}

/* One run of 1,000 customers has an sd of 0.17, so it could not tell half the value. */
static void a_summary_counts_as_its_runs(void **state) {
    (void)state;
    static const char *const summaries[][2] = {
        {"replications,waiting_time.sd,customers", "100,0.17,1000"},
        {"replications,waiting_time.sd,customers", "20,0.17,1000"},
        {"replications,waiting_time.sd", "100,0.17"},
        {"replications,customers", "100,1000"}};
    for (size_t i = 0; i < 2 * COUNT_OF(summaries); i++) {
        char table[256];
        snprintf(table, sizeof table, "waiting_time,%s\n%g,%s\n", summaries[i / 2][0],
                 i % 2 ? 1.305 : 1.005, summaries[i / 2][1]);
        assert_int_equal(judged(QUEUE, table, i % 2 ? VERDICT_FAIL : VERDICT_PASS).replications, 1);
    }
}

/* Two of its errors are nine of those that 20 runs of that length would have. */
static void a_length_may_be_that_of_all_batches(void **state) {
    (void)state;
    judged(QUEUE, "replications,waiting_time,waiting_time.se,customers\n20,1.0340,0.0170,100000\n",
           VERDICT_PASS);
}

/* Lives with a mean of 2,000, cut to whole hours or to tens. The short ones tie most. */
static void few_digits_make_honest_runs_tie(void **state) {
    (void)state;
    static const char model[] =
        "{kind: fleet, machines: 1, repairers: 0, modules: {a: {failure: {mean: 2000}}}}";
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_taus2);
    for (int step = 1; step <= 10; step += 9) {
        static char table[32768];
        size_t length = (size_t)sprintf(table, "time_to_stop\n");
        for (int row = 0; row < 3000; row++) {
            const double life = step * round(gsl_ran_exponential(rng, 2000) / step);
            length += (size_t)snprintf(table + length, sizeof table - length, "%.0f\n", life);
        }
        assert_int_equal(judged(model, table, VERDICT_PASS).replications, 3000);
    }
    gsl_rng_free(rng);
}

/* A queue that moves 980 places at a speed of 0.05 adds 980^2 / 0.1 to a run's total, or takes it
 * away. And 1,000 jobs that start at one server wait at least 1000^2 / 2 in all. The last runs are
 * a separate simulator's, whose machines are still nearly in step. */
static void a_start_far_from_the_mean_fails_nothing(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"{kind: queue, arrivals: {rate: 1.05}, service: {mean: 1}, capacity: 1000}",
         "number,time\n970.40,1e6\n"},
        {"{kind: network, population: {a: 1000}, stations: {s: {}, t: {}}, stages: {a: {at: s, "
         "time: {mean: 1}, next: b}, b: {at: t, time: {mean: 1.05}, next: a}}}",
         "a.number,time\n29.60,1e6\n"},
        {"{kind: network, population: {a: 1000}, stations: {s: {}, t: {servers: infinite}}, "
         "stages: "
         "{a: {at: s, time: {mean: 1}, next: b}, b: {at: t, time: {mean: 2000}, next: a}}}",
         "a.response_time,time\n3.00,1e6\n"},
        {"{kind: fleet, machines: 100, modules: {m: {failure: {dist: deterministic, mean: 100}, "
         "repair: {mean: 0.2}}}}",
         "down,failures,warmup\n0.25239,500000,5000\n0.25211,500000,5000\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct check_case example = {.max_events = 4000000};
        assert_int_not_equal(check_case_open(&example, cases[i][0], cases[i][1]), VERDICT_FAIL);
        check_case_close(&example);
    }
}

static void statistics_under_numbered_rows_are_no_replications(void **state) {
    (void)state;
    const struct finding found =
        judged(QUEUE,
               "customers,run,WAITING_TIME\n1e5,1,1.013\n1e5,2,0.984\n1e5,3,1.002\n"
               "1e5,95% CI,0.036\n1e5,Mean,1.000\n1e5,Spread,0.015\n1e5,,0.029\n",
               VERDICT_PASS);
    assert_int_equal(found.replications, 3);
    static const char *const labels[][5] = {
        {"Run 1", "Run 2", "Run 3", "Standard deviation", "95% CI"},
        {"1", "2", "3", "", ""},
        {"1", "2", "3", "Mittelwert", "Stabw"},
        {"Ann", "Bo", "Cy", "Std Dev", "Half width"}};
    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        const char *const *row = labels[i];
        char table[256] = "";
        text_append(table, sizeof table,
                    "run,customers,WAITING_TIME\n%s,1e5,1.013\n%s,1e5,0.984\n%s,1e5,1.002\n%s,1e5,"
                    "0.015\n%s,1e5,0.036\n",
                    row[0], row[1], row[2], row[3], row[4]);
        assert_int_equal(judged(QUEUE, table, VERDICT_PASS).replications, 3);
    }
}

/* In the long run there are 90.007, and 48 units of time are some 3,200 customers. */
static void a_warmup_beside_two_units_of_length_has_neither(void **state) {
    (void)state;
    judged("{kind: queue, arrivals: {rate: 66}, service: {rate: 60}, capacity: 100}",
           "number,number.se,replications,time,warmup,customers\n89.912,0.6,100,48,48,3168\n",
           VERDICT_PASS);
}

/* A life with a mean of 100 lasts 100 with a chance of 1 / e. */
static void rows_of_0_and_1_are_outcomes(void **state) {
    (void)state;
    for (int halved = 0; halved <= 1; halved++) {
        char table[8192] = "reliability_at.100\n";
        for (int row = 0; row < 3000; row++) {
            text_append(table, sizeof table, "%s",
                        row * 37 % 1000 < (halved ? 184 : 368) ? "1\n" : "0\n");
        }
        judged("{kind: fleet, machines: 1, repairers: 0, modules: {a: {failure: {mean: 100}}}}",
               table, halved ? VERDICT_FAIL : VERDICT_PASS);
    }
}

/* A derived value scatters far more than the 0.017 of a measured one. One bad run stands out. */
static void a_noisy_estimator_is_no_bad_replication(void **state) {
    (void)state;
#define ROWS "customers,waiting_time\n1e5,"
    judged(QUEUE, ROWS "0.62\n1e5,1.71\n1e5,1.13\n1e5,0.41\n1e5,1.32\n1e5,0.84\n",
           VERDICT_INCONCLUSIVE);
    judged(QUEUE, ROWS "0.99\n1e5,1.71\n1e5,1.01\n1e5,0.98\n1e5,1.02\n1e5,1.00\n", VERDICT_FAIL);
}

static void the_rounding_of_a_clock_is_no_wait(void **state) {
    (void)state;
    static const char model[] =
        "{kind: queue, arrivals: {rate: 2}, service: {mean: 3}, servers: infinite}";
    judged(model, "number,waiting_time,customers\n6.0021,-1.5234567890123e-15,1e5\n", VERDICT_PASS);
    judged(model, "number,waiting_time,customers\n6.0021,0.012345,1e5\n", VERDICT_FAIL);
}

static void what_contradicts_the_model_or_itself_is_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"{\"servers\":2,\"number\":1.001,\"elapsed\":0.3}\n", "--set servers=2"},
        {"waiting_time,response_time\ns,min\n60.2,2.01\n", "different units"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct check_case example = {.reading.length = {LENGTH_CUSTOMERS, 1e6}};
        assert_int_equal(check_case_try(&example, QUEUE, cases[i][0]), STATUS_BAD_INPUT);
        assert_contains(example.error.message, cases[i][1]);
        check_case_close(&example);
    }
}

/* The share that abandons is 1.536e-6 by Barrer's formula, which no short run of ours can show. */
static void our_own_doubt_is_not_hidden_behind_a_pass(void **state) {
    (void)state;
    struct check_case example = {.reading.exact = true, .max_events = 1000000};
    assert_int_equal(check_case_open(&example,
                                     "{kind: queue, arrivals: {rate: 0.5}, service: {mean: 1}, "
                                     "patience: {dist: deterministic, mean: 24}}",
                                     "p_abandon,utilization\n3.07211e-05,0.499999\n"),
                     VERDICT_INCONCLUSIVE);
    assert_contains(example.check.findings[0].remedy, "--max-events");
    check_case_close(&example);
}

/* Its response time is exactly 2, which no cut makes 1. */
static void one_digit_is_not_cut_by_a_whole_unit(void **state) {
    (void)state;
    struct check_case example = {.reading.exact = true};
    assert_int_equal(check_case_open(&example, QUEUE, "response_time,utilization\n1,0.500\n"),
                     VERDICT_INCONCLUSIVE);
    check_case_close(&example);
}

/* Pollaczek and Khinchine give 0.81 / 0.2. */
static void a_half_may_be_rounded_up(void **state) {
    (void)state;
    struct check_case example = {.reading.exact = true};
    assert_int_equal(
        check_case_open(
            &example,
            "{kind: queue, arrivals: {rate: 0.9}, service: {dist: deterministic, mean: 1}}",
            "queue_length\n4.1\n"),
        VERDICT_PASS);
    check_case_close(&example);
}

static void a_numbered_row_is_no_comment(void **state) {
    (void)state;
    judged(QUEUE, "run,customers,waiting_time\n#1,1e5,2.004\n2,1e5,1.004\n", VERDICT_FAIL);
}

/* Lindley's recursion gave this, for a wait of 9. Its batches are short, and so is their error. */
static void short_batches_understate_the_error(void **state) {
    (void)state;
    judged("{kind: queue, arrivals: {rate: 0.9}, service: {mean: 1}}",
           "waiting_time,waiting_time.se,replications,customers,warmup\n5.708,0.39,20,10000,2000\n",
           VERDICT_INCONCLUSIVE);
}

/* With exponential times, flow x E[(S - x)+] is flow x mean x exp(-x / mean). The longest of the
 * rests of 50 services has a mean of ln 50 + 0.577 means. */
static void the_last_service_may_be_long(void **state) {
    (void)state;
    const struct distribution times = {.kind = DIST_EXPONENTIAL, .mean = 2};
    struct overrun overrun = {.first = 0.01};
    overrun_add(&overrun, &times, 25);
    assert_true(overrun_reach(&overrun, 1e-4) >= 2 * log(50 / 1e-4));
    assert_true(overrun_reach(&overrun, 1e-4) < 1.4 * 2 * log(50 / 1e-4));
    assert_true(overrun.mean > 2 * (log(50) + 0.577) && overrun.mean < 3 * (log(50) + 0.577));

    /* A separate simulator gave this. In the long run it is 82 %. */
    judged("{kind: queue, servers: 20, capacity: 20, arrivals: {mean: 0.5}, service: {dist: "
           "lognormal, mean: 10, sd: 30}}",
           "utilization,customers,warmup\n0.4734282,2000,0\n", VERDICT_INCONCLUSIVE);

    /* And this where the doors close at 48 and the clock runs on. Until 48 it is 88 %. */
    judged("{kind: queue, servers: 50, arrivals: {rate: 45}, service: {mean: 1}}",
           "utilization,utilization.se,replications,time,warmup\n0.82305,0.0028,100,48,0\n",
           VERDICT_INCONCLUSIVE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(running_averages_are_not_replications),
        cmocka_unit_test(a_long_row_does_not_hide_a_short_one),
        cmocka_unit_test(a_summary_counts_as_its_runs),
        cmocka_unit_test(a_length_may_be_that_of_all_batches),
        cmocka_unit_test(measured_lengths_are_those_of_replications),
        cmocka_unit_test(several_summaries_count_as_their_runs),
        cmocka_unit_test(fixed_times_make_honest_runs_tie),
        cmocka_unit_test(few_digits_make_honest_runs_tie),
        cmocka_unit_test(a_start_far_from_the_mean_fails_nothing),
        cmocka_unit_test(statistics_under_numbered_rows_are_no_replications),
        cmocka_unit_test(a_warmup_beside_two_units_of_length_has_neither),
        cmocka_unit_test(rows_of_0_and_1_are_outcomes),
        cmocka_unit_test(a_noisy_estimator_is_no_bad_replication),
        cmocka_unit_test(the_rounding_of_a_clock_is_no_wait),
        cmocka_unit_test(what_contradicts_the_model_or_itself_is_refused),
        cmocka_unit_test(our_own_doubt_is_not_hidden_behind_a_pass),
        cmocka_unit_test(one_digit_is_not_cut_by_a_whole_unit),
        cmocka_unit_test(a_numbered_row_is_no_comment),
        cmocka_unit_test(a_half_may_be_rounded_up),
        cmocka_unit_test(short_batches_understate_the_error),
        cmocka_unit_test(the_last_service_may_be_long),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
