/* A printed label or value counts only as a whole, and what cannot be judged is not hidden. The
 * texts are made up. */
#include "tests/support/load.h"
#include "tests/support/support.h"
#include "tests/validate/check/cases.h"
#include "tests/validate/check/printed.h"

#define L "L: 4.0\n"

static const struct example words[] = {
    {QUEUE, "Probability of no wait: 0.21\n", "p_wait=0.79", NULL},
    {QUEUE, "Customers who did not wait: 21.0 %\n", "p_wait=0.79", NULL},
    {QUEUE, "P(wait = 0): 0.21 (95% CI 0.20 to 0.23)\n", "p_wait=0.79[0.77,0.8]", NULL},
    {QUEUE, "P(wait): 0.79\nP(no wait): 0.21\n", "p_wait=0.79", NULL},
    {QUEUE, L "P(wait): 0.79\nP(no wait): 0.79\n", "number=4 ?P(wait) ?P(no wait)", NULL},
    {QUEUE, "Probability of no customers in the system: 0.2\n", "p_number.0=0.2", NULL},
    {QUEUE, "Avg no of jobs in queue: 3.1\nNo. in system: 3.9\n", "queue_length=3.1 number=3.9",
     NULL},
    {QUEUE, L "Mean time in queue of customers who wait: 5.0\n", "number=4", NULL},
    {QUEUE, L "Mean queue time of delayed customers: 5.0\n", "number=4", NULL},
    {QUEUE, L "Mean wait of waiting customers: 5.0\n", "number=4", NULL},
    {QUEUE, "Mean number of queued jobs: 3.1\n", "queue_length=3.1", NULL},
    {QUEUE, "Throughput: 0.8 jobs per simulated time unit\n", "throughput=0.8", NULL},
    {QUEUE, "\u2705 Lq: 3.1\nrho = 0.8 < 1\n", "queue_length=3.1 utilization=0.8", NULL},
    {QUEUE, L "E[Wq | Wq > 0] = 5.0\n", "number=4", NULL},
    {QUEUE, L "Fraction waiting > 0.5 min: 0.72\n", "number=4", NULL},
    {QUEUE, L "Idle (1 - utilization): 0.2\n", "number=4", NULL},
    {QUEUE, L "P(N != 0) = 0.8\n", "number=4", NULL},
    {QUEUE, L "Throughput per customer: 0.2\n", "number=4", NULL},
    {QUEUE, L "Wq = 13.9 (95th percentile)\nMean service time (W - Wq) = 1.01\n", "number=4", NULL},
    {QUEUE, L "E[Wq|wait] = 5.01\n", "number=4", "E[Wq|wait]="},
    {QUEUE, L "Lq (min): 0.0\nLq (max): 41\n", "number=4 ?Lq (min)", NULL},
    {QUEUE, L "Time in queue: 0.00 min, 4.01 avg, 45.2 max\n", "number=4 ?Time in queue", NULL},
    {QUEUE, L "Customers who waited: 29.4% over 5 min\n", "number=4 ?Customers who waited", NULL},
    {QUEUE, L "Totals\nTime in queue: 400123.2\n", "number=4 ?Time in queue", NULL},
    {QUEUE, L "Wq = 4.000 vs 8.04\nW = 5.0 vs 9.04 simulated\n", "number=4 ?Wq ?W", NULL},
    {QUEUE, L "Wq = 4.02 vs 4.0 (theory)\n", "number=4 waiting_time=4.02", NULL},
    {QUEUE, L "Theory (simulation in brackets)\nWq: 4.000 (8.04)\n", "number=4 ?Wq", NULL},
    {QUEUE, L "95% waiting time in queue: 13.9\n", "number=4 ?waiting time in queue", NULL},
    {QUEUE, L "user time: 0.41\nsystem time: 0.03\n", "number=4 ?system time", NULL},
    {LOSSY, L "P(busy): 0.64\n", "number=4 ?P(busy)", NULL},
    {"{kind: queue, arrivals: {rate: 1}, service: {mean: 1}, patience: {mean: 2}}",
     L "Fraction lost: 0.3\n", "number=4 ?Fraction lost", NULL},
    {"{kind: fleet, machines: 3, pool: 2, modules: {m: {failure: {mean: 9}, repair: {mean: 1}}}}",
     "Availability: 0.98\nAverage machines available: 4.5\n",
     "availability=0.98 ?Average machines available", NULL},
    {QUEUE, L "Utilization: 20% idle\n", "number=4 ?Utilization", NULL},
    {QUEUE, L "Time in system: 4.0 (excluding service)\n", "number=4 ?Time in system", NULL},
    {QUEUE, "Lq: 3.1 (without the one in service)\n", "queue_length=3.1", NULL},
    {QUEUE, "Mean in queue (min): 4.1\n", "waiting_time=4.1", NULL},
    {LOSSY, L "P(all servers busy): 0.67\nServer A utilization: 0.9\n",
     "number=4 ?Server A utilization", NULL},
    {QUEUE, "Wq: 4.0000\nSample Wq: 2.0134\n", "waiting_time=4 ?Sample Wq", NULL},
    {QUEUE, "Steady-state Wq: 4.0000\nMonte Carlo Wq: 1.92\n", "?Steady-state Wq ?Monte Carlo Wq",
     NULL},
    {QUEUE, L "Total average waiting time in queue: 7.7\n",
     "number=4 ?Total average waiting time in queue", NULL},
    {QUEUE, L "Mean queue length by Welch: 7.7\n", "number=4 ?Mean queue length by Welch", NULL},
    {QUEUE, L "Memory usage: 45.2 %\nE[T_Q] = 7.7\n", "number=4 waiting_time=7.7", NULL},
    {QUEUE, "Mean time in system: 5.0\nMean time in system (DES): 9.1\n",
     "response_time=5 ?Mean time in system (DES)", NULL},
    {QUEUE, L "Average queueing time (not including service): 8.1\n", "number=4 waiting_time=8.1",
     NULL},
    {QUEUE, "Average number in system over time: 8.1\n", "number=8.1", NULL},
    {QUEUE, L "Time in queue min/avg/max = 0.00/8.1/61.2\n", "number=4 ?Time in queue min/avg/max",
     NULL},
    {QUEUE, L "Theoretical Wq: 4.0\nExpected Wq from simulation: 8.1\n",
     "number=4 ?Expected Wq from simulation", NULL},
    {QUEUE, L "    Expected  Calculated\nWq  4.0       8.1\n", "number=4 ?Wq Calculated", NULL},
    {QUEUE, L "Delayed customers\n  Mean time in queue: 5.2\n", "number=4 ?Mean time in queue",
     NULL},
    {QUEUE, "Lq: 3.2\nQueue statistics\n  Mean number of customers: 3.2\n",
     "queue_length=3.2 ?Mean number of customers", NULL},
    {QUEUE, "Lq: 3.2\nBusy period\n  Mean number of customers: 5.1\n",
     "queue_length=3.2 ?Mean number of customers", NULL},
    {QUEUE, L "Throughput: 238095.2 customers/s\n", "number=4 ?Throughput", NULL},
    {QUEUE, "Results with 3 servers\nL: 0.81\n", "", NULL},
    {LOSSY, L "Fraction of arrivals delayed: 0.52\n", "number=4 ?Fraction of arrivals delayed",
     NULL},
    {FLEET, "Availability: 0.98\nMachine statistics\n  Utilization: 98.1%\n",
     "availability=0.98 ?Utilization", NULL},
    {QUEUE, L "Wq = 4.000, simulation gives 8.02\n", "number=4 waiting_time=4 ?Wq simulation gives",
     NULL},
    {QUEUE, L "Average wait in queue per customer: 8.02\n", "number=4 waiting_time=8.02", NULL},
    {QUEUE, L "Max queue length: 43, average: 6.41\n", "number=4 queue_length=6.41", NULL},
    {QUEUE, L "W = 0.96743, p-value = 0.4715\n", "number=4 ?W", NULL},
    {QUEUE, L "What if we add a server?\nLq: 0.15\n", "number=4 ?Lq", NULL},
    {QUEUE, L "Mean W: 3.84\nMean S: 4.84\n", "number=4 ?Mean W", NULL},
    {QUEUE, L "Run 1: warm-up = 0, Wq = 4.13\nRun 2: warm-up = 100, Wq = 4.14\n", "number=4 ?Wq",
     NULL},
    {LOSSY, L "P(system busy): 0.89\n", "number=4 ?P(system busy)", NULL},
    {FLEET, "Throughput per machine: 0.01\nThroughput per hour: 0.1\n", "throughput=0.1", NULL},
    {FLEET, "Throughput: 0.01 per machine per hour\n", "?Throughput", NULL},
    {FLEET, "Per machine:\n throughput: 0.01\n availability: 0.98\n",
     "availability=0.98 ?throughput", NULL},
    {FLEET, "Availability (all machines): 0.85\n", "?Availability (all machines)", NULL},
    {FLEET, "P(all machines up): 0.85\nAvailability: 0.98\n", "availability=0.98", NULL},
};

static void every_word_of_a_label_counts(void **state) {
    (void)state;
    expect_all(words, COUNT_OF(words));
}

static const struct example values[] = {
    {QUEUE, "Lq: 1.26 \u00D7 10\u207B\u2074\n", "queue_length=0.000126", NULL},
    {QUEUE, "Lq: 1.26*10^-4\nL: 2.5 x 10**(1)\n", "queue_length=0.000126 number=25", NULL},
    {QUEUE, "Lq: 1.26\\times10^{-4}\nL: 1.5 E-02\n", "queue_length=0.000126 number=0.015", NULL},
    {QUEUE, "Customers: 10^6\nL: ~4.1\n", "number=4.1 customers:1e+06", NULL},
    {QUEUE, "W: 5.1s\nUtilization: 0.5\\%\n", "response_time=5.1 utilization=0.005", NULL},
    {QUEUE, "Wq: np.float64(4.1)\nTime in system is5.1\n", "waiting_time=4.1 response_time=5.1",
     NULL},
    {QUEUE, L "Wq: 0 days 00:04:00.600000\n", "number=4 ?Wq", NULL},
    {QUEUE, L "Wq: 0:08:01\nW: 8:01\n", "number=4 ?Wq ?W", NULL},
    {QUEUE, L "Wq: 4 min 3 s\nW: 5 minutes and 3 seconds\n", "number=4 ?Wq ?W", NULL},
    {QUEUE, L "Wq: 4m3.1s\nW: PT5M\n", "number=4 ?Wq ?W", NULL},
    {QUEUE, L "Wq =\n 0:08:01\n", "number=4 ?Wq", NULL},
    {QUEUE, L "W = 1/(mu-lambda) = 5.0\nWq = 3.2 / 0.8 = 4.0\n", "number=4 ?W ?Wq", NULL},
    {LOSSY, L "Blocking probability: 6790 of 1000000 (0.679%)\n",
     "number=4 p_loss=0.00679 ?Blocking probability", NULL},
    {QUEUE, "Utilization = 0.8\nStandard errors:\nW: 0.05\n", "utilization=0.8 ?W", NULL},
    {FLEET, "machine.1.availability: 0.41\n", "machine.1.availability=0.41", NULL},
    {LINE, "cut.number: 1.1\n", "cut.number=1.1", NULL},
    {QUEUE, L "T = 5.0\nW = 4.0\n", "number=4 ?W", NULL},
    {QUEUE, "Utilization = 0.8\nRelative errors (%):\nW: 0.05\n", "utilization=0.8 ?W", NULL},
    {QUEUE, "Finished with no errors\nW: 5.05\n", "response_time=5.05", NULL},
    {FLEET, "Repairer 1\n  Utilization: 0.738\nAvailability: 0.668\n",
     "availability=0.668 ?Utilization", NULL},
    {QUEUE, L "Time in queue------16.013\nW______5.01\n",
     "number=4 waiting_time=16.013 response_time=5.01", NULL},
    {QUEUE, L "Wq-16.01\nW\u20145.01\n", "number=4 ?Wq ?W", NULL},
    {QUEUE, L "Wq = 16/4\nW = 1.25 * 4\nLq = 3\u00BD\n", "number=4 ?Wq ?W ?Lq", NULL},
    {QUEUE, L "Wq: 4.1k\nW: 5.1 M\nLq: 3.2 thousand\n", "number=4 ?Wq ?W ?Lq", NULL},
    {QUEUE, L "Wq: <4.1\nW: > 5.1\nLq: less than 3.2\n", "number=4 ?Wq ?W ?Lq", NULL},
    {QUEUE, L "WQ = *******\n", "number=4 ?WQ", NULL},
    {QUEUE, L "Wq =\n\n 1.0e+03 *\n\n 0.0041 0.0039\n", "number=4 ?Wq", NULL},
    {QUEUE, "Metric  Mean\nL  4.0\nWq  <4.1\n", "number=4 ?Wq Mean", NULL},
    {QUEUE, "{\"L\": 4.0, \"Wq\": \"0:04:01\", \"model\": \"M/M/1\"}", "number=4 ?Wq", NULL},
    {QUEUE, "Metric,Mean,Sd\nL,4.0,0.1\nWq,#DIV/0!,0.1\nW,ca. 5.1,0.1\n",
     "number=4 ?Wq Mean ?W Mean", NULL},
    {QUEUE, "L: \uFF14\uFF0E\uFF11\n", "number=4.1", NULL},
    {LOSSY, L "P(loss): 1 in 5\n", "number=4 ?P(loss)", NULL},
    {LOSSY, L "P(loss): 220.1 per 1000\n", "number=4 ?P(loss)", NULL},
    {LOSSY, L "P(loss): 0.9 \u2030\n", "number=4 ?P(loss)", NULL},
    {QUEUE, L "Wq: 0:08:01\n", "number=4", "Wq="},
    {QUEUE, "Wq: 0:08:01\n", "", "Wq=waiting_time"},
};

static void no_part_of_a_value_passes_for_the_whole(void **state) {
    (void)state;
    expect_all(values, COUNT_OF(values));
}

static const struct example unjudged[] = {
    {QUEUE, L "Wq: 4.0\n\nAfter warm-up:\nWq: 8.0\n", "number=4 ?Wq", NULL},
    {QUEUE, "Wq (after warm-up): 8.0\n", "waiting_time=8", NULL},
    {QUEUE, L "Wq: 4.0\nSeen 900 cars, Wq = 8.0\n", "number=4 ?Wq", NULL},
    {QUEUE, "Run 1: L=3.9\nRun 2: L=4.1\nMean L = 8.0\n", "number=3.9 number=4.1 ?Mean L", NULL},
    {QUEUE, "{\"waiting_time\": [8.1, 7.9, 8.0], \"number\": 4.0, \"Lq\": 3.1}",
     "number=4 queue_length=3.1 ?waiting_time", NULL},
    {QUEUE, L "Wq per run: [8.1, 7.9]\n", "number=4 ?Wq per run", NULL},
    {QUEUE, "Wq per run: [4.1, 3.9, 4.0]\nMean Wq: 4.0\n", "waiting_time=4", NULL},
    {QUEUE, "Wq per run: [8.1, 7.9, 8.0]\nMean Wq: 4.0\n", "waiting_time=4 ?Wq per run", NULL},
    {QUEUE, L "$Wq\n[1] 8.1 7.9 8.0\n", "number=4 ?$Wq", NULL},
    {QUEUE, L "Wq =\n\n 8.1\n 7.9\n", "number=4 ?Wq", NULL},
    {QUEUE, L "95% CI for Wq: (7.9, 8.1)\n", "number=4 ?95% CI for Wq", NULL},
    {QUEUE, L "Wq (lambda=0.8): 8.0\n", "number=4 ?Wq (lambda=0.8)", NULL},
    {QUEUE, L "L (class B): 1.0\nWq = Lq / lambda = 8.0\n",
     "number=4 ?L (class B) ?Wq = Lq / lambda", NULL},
    {QUEUE, L "Wq: \u20138.01\nW: \u00BD\n16.01 = Lq\n", "number=4 ?Wq ?W ?Lq", NULL},
    {QUEUE, "Wq,W\n4.1,5.1\n#DIV/0!,10.1\n", "waiting_time=4.1 ?W ?Wq", NULL},
    {QUEUE, "Throughput: 0.8 1/h\n", "throughput=0.8", NULL},
    {QUEUE, "Warm-up period\n Wq: 2.1\n L: 2.1\nSteady state\n L: 4.0\n", "number=4 ?Wq", NULL},
    {QUEUE, "Warm-up is over\nWq: 4.1\n", "waiting_time=4.1", NULL},
    {QUEUE, "metric,value,unit\nL,4.0,jobs\nthroughput,48.1,1/h\nW,5.1,min\n",
     "number=4 ?throughput value ?W value", NULL},
    {FLEET, "System availability: 0.99\nThroughput: 0.1\n", "throughput=0.1 ?System availability",
     NULL},
    {LINE, "saw:\nutilization: 0.5\noven:\nutilization: 0.75\nMean response time: 8.1\n",
     "saw.utilization=0.5 oven.utilization=0.75 ?oven Mean response time", NULL},
    {QUEUE, L "Wq: None\nWarm-up: None\n", "number=4 ?Wq", NULL},
    {QUEUE, L "Throughput: 812345.2 events/s\n", "number=4 ?Throughput", NULL},
    {QUEUE, L "Wq: 8.0 (close to theory)\n", "number=4 ?Wq", NULL},
    {QUEUE, "warmup=10\nnumber=4.0\nTime in queue: 8.0\n", "number=4 ?Time in queue|number=4",
     NULL},
    {QUEUE, "warmup=10\nnumber=4.0\nTime in queue: 8.0\n", "number=4", "Time in queue="},
    {CLOSED, "cpu utilization: 0.47\nSystem throughput: 0.9\n",
     "cpu.utilization=0.47 ?System throughput", NULL},
    {CLOSED, "cpu utilization: 0.47\ncpu residence time: 1.6\n",
     "cpu.utilization=0.47 ?cpu residence time", NULL},
    {CLOSED, "System throughput: 0.9\n", "cpu.throughput=0.9", "System throughput=cpu.throughput"},
    {LINE, L "Utilization: 0.5\nOverall utilization: 0.6\n", "number=4 ?Utilization", NULL},
};

static void a_value_that_is_not_judged_is_left_open(void **state) {
    (void)state;
    expect_all(unjudged, COUNT_OF(unjudged));
}

static const struct example experiments[] = {
    {QUEUE, "Replications: 100\n" L, "number=4 runs:100", NULL},
    {QUEUE, L "Based on 30 independent runs\n", "number=4 runs:30", NULL},
    {QUEUE, "Results of 30 runs:\n" L, "number=4 runs:30", NULL},
    {QUEUE, "L (30 runs): 4.0\n", "number=4 runs:30", NULL},
    {QUEUE, "Metric  Mean  Reps\nL  4.0  30\n", "number=4 runs:30", NULL},
    {QUEUE, L "Mean Wq over 30 runs: 4.1\n", "number=4 waiting_time=4.1", NULL},
    {QUEUE, L "Replications: 30\nWq: 4.1\n", "number=4 waiting_time=4.1", NULL},
    {QUEUE, "L: 4.0 +/- 0.1 (95% CI, 30 runs)\n", "number=4[3.9,4.1] runs:30", NULL},
    {QUEUE, "Replications: 30\nnumber=4.0\n", "number=4 runs:30|number=4", NULL},
    {QUEUE, "Replications: 30\np_wait,throughput\n0.8,0.8\n", "p_wait=0.8 throughput=0.8 runs:30",
     NULL},
    {QUEUE, "Doing 3 of 30 runs\n" L, "number=4", NULL},
    {QUEUE, "Warm-up: 500 in all runs\n" L, "number=4", NULL},
    {QUEUE, "Mean time in queue for 5000 completions was 4.1\n", "waiting_time=4.1", NULL},
};

static void a_count_of_replications_is_used_where_it_applies(void **state) {
    (void)state;
    expect_all(experiments, COUNT_OF(experiments));
}

static enum verdict verdict_of(const char *model, const char *text,
                               struct results_options reading) {
    struct check_case example = {.reading = reading};
    const enum verdict verdict = check_case_open(&example, model, text);
    check_case_close(&example);
    return verdict;
}

static void a_count_that_may_be_of_replications_is_asked_about(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"metric,mean,sd,n\nwaiting_time,7.9,2.6,100\n",
         "waiting_time=7.9 customers:1000 ?waiting_time n"},
        {"metric,mean,sd,n\nwaiting_time,7.9,2.6,998\n", "waiting_time=7.9 customers:1000"},
        {"Trials: 1000\nWq: 7.9\n", "waiting_time=7.9 customers:1000 ?Trials"},
        {"Replications: 1000\nWq: 7.9\n", "waiting_time=7.9 customers:1000 runs:1000"},
    };
    const struct results_options options = {.length = {LENGTH_CUSTOMERS, 1000}};
    struct source source;
    struct error error;
    assert_ok(load_source(QUEUE, &source, &error), &error);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct claim_list list = {0};
        char got[MESSAGE_SIZE] = "";
        assert_ok(results_parse("out.txt", cases[i][0], &source, &options, &list, &error), &error);
        describe_claims(&list, got, sizeof got);
        assert_string_equal(got, cases[i][1]);
        claims_free(&list);
    }
    source_free(&source);
}

/* A unit with a hot spare stops after (3 f + r) / (2 f^2), for rates f and r: here 72928.57. */
static void the_zeros_of_a_whole_number_may_be_rounding(void **state) {
    (void)state;
    static const char model[] = "{kind: fleet, machines: 1, modules: {m: {failure: {mean: 1000}, "
                                "repair: {mean: 7}, spares: 1, dormancy: 1}}}";
    static const struct {
        const char *text;
        enum verdict verdict;
    } cases[] = {
        {"time_to_stop\n72930\n", VERDICT_PASS},
        {"time_to_stop\n72930.0\n", VERDICT_PASS},
        {"time_to_stop\n72900\n", VERDICT_PASS},
        {"time_to_stop\n73000\n", VERDICT_INCONCLUSIVE},
        {"time_to_stop\n70000\n", VERDICT_INCONCLUSIVE},
        {"time_to_stop\n72931\n", VERDICT_FAIL},
        {"time_to_stop\n72930.00\n", VERDICT_FAIL},
        {"time_to_stop\n72950\n", VERDICT_FAIL},
        {"time_to_stop\n80000\n", VERDICT_FAIL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const enum verdict got =
            verdict_of(model, cases[i].text, (struct results_options){.exact = true});
        if (got != cases[i].verdict) {
            fail_msg("%s gave %s", cases[i].text, verdict_name(got));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_word_of_a_label_counts),
        cmocka_unit_test(no_part_of_a_value_passes_for_the_whole),
        cmocka_unit_test(a_value_that_is_not_judged_is_left_open),
        cmocka_unit_test(a_count_of_replications_is_used_where_it_applies),
        cmocka_unit_test(a_count_that_may_be_of_replications_is_asked_about),
        cmocka_unit_test(the_zeros_of_a_whole_number_may_be_rounding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
