/* What is read from a program's printed output, and what must not be. The texts are made up, in the
 * styles of textbook programs and course work. */
#include "tests/support/load.h"
#include "tests/support/support.h"
#include "tests/validate/check/printed.h"
#include "validate/check/read/results.h"

static const struct example layouts[] = {
    {QUEUE,
     "One teller\n"
     "\n"
     "Mean interarrival time      1.250 minutes\n"
     "\n"
     "Mean service time           1.000 minutes\n"
     "\n"
     "Number of customers          5000\n"
     "\n"
     "\n"
     "Average delay in queue      3.912 minutes\n"
     "\n"
     "Average number in queue     3.104\n"
     "\n"
     "Server utilization          0.797\n"
     "\n"
     "Time simulation ended    6270.114 minutes\n",
     "waiting_time=3.912 queue_length=3.104 utilization=0.797 customers:5000", NULL},
    {QUEUE,
     "lambda=0.8 mu=1.0 rho=0.80\n"
     "L=3.98 Lq=3.18 W=4.97 Wq=3.97\n",
     "number=3.98 queue_length=3.18 response_time=4.97 waiting_time=3.97", NULL},
    {QUEUE,
     "L = 3.98\n"
     "Lq = 3.18\n"
     "rho = 0.799\n",
     "number=3.98 queue_length=3.18 utilization=0.799", NULL},
    {QUEUE,
     "2031-03-04 10:22:01,551 - desk - INFO - starting (seed 4)\n"
     "2031-03-04 10:22:03,007 - desk - INFO - Mean time in system: 5.02 min\n"
     "[10:22:03] [INFO] desk.stats: server utilisation 80.1%\n"
     "INFO:root:avg queue length=3.2\n",
     "response_time=5.02 utilization=0.801 queue_length=3.2", NULL},
    {QUEUE,
     "\033[1m=== Results ===\033[0m\n"
     "  \u2022 Mean sojourn time (W): \033[32m5.1\033[0m\n"
     "  - Utilization (%): 79.5\n"
     "  * Probability of waiting -> 0.79\n"
     "  P(wait > 0.5) = 0.7\n",
     "response_time=5.1 utilization=0.795 p_wait=0.79", NULL},
    {QUEUE,
     "[1] \"Mean number in system: 4.01\"\n"
     "[1] \"P(wait > 0) = 0.8\"\n",
     "number=4.01 p_wait=0.8", NULL},
    {QUEUE,
     "       Lq        Wq      util \n"
     "3.1812000 3.9701000 0.7990000 \n",
     "queue_length=3.1812 waiting_time=3.9701 utilization=0.799", NULL},
    {QUEUE,
     " Average delay in queue, 3.95\n"
     "Average number in queue 3.11\n"
     "The server was busy 79.9% of the time.\n"
     "The average time in the system was 4.9 minutes.\n",
     "waiting_time=3.95 queue_length=3.11 utilization=0.799 response_time=4.9", NULL},
    {QUEUE,
     " MEAN TIME IN SYSTEM =   0.50120E+01\n"
     " UTILIZATION.........0.8010\n",
     "response_time=5.012 utilization=0.801", NULL},
    {QUEUE,
     "Mean time in queue: 3,95\n"
     "Utilisation: 79,9 %\n",
     "waiting_time=3.95 utilization=0.799", NULL},
    {QUEUE, "Arrival rate? Enter max customers: Enter seed: Average time in system: 5.1\n",
     "response_time=5.1", NULL},
    {QUEUE,
     "Time in system\n"
     "  mean: 5.1\n"
     "  max: 40.2\n"
     "  min: 0.01\n"
     "Queue length: mean=3.1 min=0.0 max=31.0\n",
     "response_time=5.1 queue_length=3.1", NULL},
    {QUEUE, "Stats(Lq=3.1, util=0.8) \n", "queue_length=3.1 utilization=0.8", NULL},
    {QUEUE, "Mean & Theory & Simulation \\\\ \n$L$ & 4.0 & 3.9 \\\\ \n", "number=3.9", NULL},
    {QUEUE, "Lq=3.1,Wq=3.9,util=0.8\n", "queue_length=3.1 waiting_time=3.9 utilization=0.8", NULL},
    {QUEUE, "W = 5.1 min  Wq = 4.1 min | throughput 0.8 jobs/min\n",
     "response_time=5.1 waiting_time=4.1 throughput=0.8", NULL},
    {LOSSY,
     "arrivals: 20000\n"
     "lost: 4410 (22.05%)\n"
     "P0 = 0.11\n",
     "p_loss=0.2205 p_number.0=0.11", NULL},
    {LOSSY,
     "Blocking probability: 0.22\n"
     "Customers served: 15000\n",
     "p_loss=0.22", NULL},
    {FLEET,
     "Availability: 98.4 %\n"
     "Avg. machines down: 0.16\n"
     "Repairman busy fraction 0.148\n"
     "MTTF: 100.0\n"
     "MTTR: 1.5\n",
     "availability=0.984 down=0.16 utilization=0.148", NULL},
    {FLEET,
     "Mean repair time: 1.5\n"
     "Estimated MTTF: 10.2\n"
     "replications: 400\n",
     "time_to_stop=10.2 runs:400", NULL},
    {QUEUE,
     "  resource utilization mean_queue\n"
     "1   server       0.799       3.18\n",
     "utilization=0.799 queue_length=3.18", NULL},
    {QUEUE,
     "# A tibble: 1 x 2\n"
     "  mean_flow_time utilization\n"
     "           <dbl>       <dbl>\n"
     "1           4.98       0.799\n",
     "response_time=4.98 utilization=0.799", NULL},
    {QUEUE,
     "$Lq\n"
     "[1] 3.18\n"
     "\n"
     "W =\n"
     "\n"
     "    4.9800\n",
     "queue_length=3.18 response_time=4.98", NULL},
    {QUEUE,
     " 4.98  average time in system\n"
     "On average there were 3.18 customers in the queue\n",
     "response_time=4.98 queue_length=3.18", NULL},
    {QUEUE,
     "results:\n"
     "  queue:\n"
     "    mean_length: 3.18\n"
     "    max_length: 33\n",
     "queue_length=3.18", NULL},
    {QUEUE,
     "12:00:01.123 [main] INFO  c.e.Desk - utilization = 0.8\n"
     "level=info msg=\"done\" throughput=0.79\n",
     "utilization=0.8 throughput=0.79", NULL},
    {QUEUE,
     "P(N=2) = 0.128\n"
     "p95 number in system: 13.0\n"
     "P(N>2) = 0.5\n",
     "p_number.2=0.128", NULL},
    {FLEET,
     "P(0 down) = 0.85\n"
     "P(1 down) = 0.13\n"
     "Average machines waiting for repair: 0.012\n"
     "Mean downtime per failure: 1.6\n",
     "p_down.0=0.85 p_down.1=0.13 queue_length=0.012 response_time=1.6", NULL},
};

static void labels_are_read_in_any_layout(void **state) {
    (void)state;
    expect_all(layouts, COUNT_OF(layouts));
}

static const struct example objects[] = {
    {QUEUE,
     "starting\n"
     "{\"config\": {\"arrivalRate\": 0.8, \"rho\": 0.8, \"queueSize\": 5},\n"
     " \"results\": {\"avgWaitInQueue\": 3.9, \"mean-time-in-system\": 4.9, "
     "\"ServerUtilizationPct\": 79.0, \"maxQueueLength\": 30},\n"
     " \"theory\": {\"Lq\": 3.2}}\n"
     "done in 0.2 s\n",
     "waiting_time=3.9 response_time=4.9 utilization=0.79", NULL},
    {QUEUE, "{'L_q': np.float64(3.1), 'W': {'mean': 4.9, 'std': 4.7, 'ci95': [4.5, 5.3]}}\n",
     "queue_length=3.1 response_time=4.9[4.5,5.3]", NULL},
    {QUEUE,
     "{\"rep\": 1, \"Lq\": 3.1}\n"
     "{\"rep\": 2, \"Lq\": 3.3}\n",
     "queue_length=3.1 queue_length=3.3", NULL},
    {QUEUE, "{\"runs\": [{\"Lq\": 3.1}, {\"Lq\": 3.3}], \"summary\": {\"mean_Lq\": 3.2}}",
     "queue_length=3.1 queue_length=3.3", NULL},
    {LINE,
     "{\"stations\": [{\"name\": \"saw\", \"util\": 0.5}, {\"name\": \"oven\", \"util\": 0.75, "
     "\"meanResponseTime\": 6.1}], \"meanTimeInSystem\": 8.0}",
     "saw.utilization=0.5 oven.utilization=0.75 dry.response_time=6.1 response_time=8", NULL},
};

static void json_is_read_in_any_key_style(void **state) {
    (void)state;
    expect_all(objects, COUNT_OF(objects));
}

static const struct example decoys[] = {
    {QUEUE,
     "Parameters\n"
     "  Number of servers: 1\n"
     "  Utilization: 0.80\n"
     "  Queue size: 100\n"
     "\n"
     "Results\n"
     "  Max time in system: 44.1\n"
     "  Min time in system: 0.1\n"
     "  Total time in queue: 39012.5\n"
     "  Variance of time in system: 24.0\n"
     "  Customers in queue: 3\n"
     "  95th percentile response time: 15.0\n"
     "  Mean wait of those who waited: 5.0\n"
     "  Mean number in system: 3.9\n",
     "number=3.9", NULL},
    {QUEUE,
     "Metric              Theory   Simulated   Error\n"
     "-----------------------------------------------\n"
     "Time in system       5.000       4.910    1.8%\n"
     "Utilization          0.800       0.795    0.6%\n",
     "response_time=4.91 utilization=0.795", NULL},
    {QUEUE,
     "\u2502 Measure \u2502 Sim \u2502 Exact \u2502\n"
     "\u251c\u2500\u2500\u2500\u2524\n"
     "\u2502 Lq \u2502 3.11 \u2502 3.20 \u2502\n"
     "\u2502 W \u2502 4.9 \u2502 5.0 \u2502\n",
     "queue_length=3.11 response_time=4.9", NULL},
    {QUEUE,
     "              L    Wq\n"
     "analytic   4.00  4.00\n"
     "simulated  3.91  3.88\n",
     "number=3.91 waiting_time=3.88", NULL},
    {QUEUE,
     "Lq = 3.11 (theory 3.20)\n"
     "W: theoretical 5.0, simulated 4.9\n"
     "Expected L = 4.0, Wq = 4.0\n"
     "Utilization: 0.8 (analytical)\n",
     "queue_length=3.11 response_time=4.9", NULL},
    {QUEUE,
     "--- Theoretical ---\n"
     "utilization=0.8\n"
     "\n"
     "L=4.0\n"
     "--- Simulation ---\n"
     "Mean number in system: 3.9\n",
     "number=3.9", NULL},
    {QUEUE,
     "Theoretical values:\n"
     "utilization=0.8\n",
     "", NULL},
    {QUEUE,
     "Utilization (rho): 0.8\n"
     "\n"
     "Results:\n"
     "Lq: 3.1\n",
     "queue_length=3.1", NULL},
    {QUEUE,
     "Lq  3.11  3.20\n"
     "W  4.9\n",
     "response_time=4.9 ?Lq", NULL},
    {LOSSY,
     "Erlang B loss system\n"
     "Fraction of calls blocked: 0.21\n"
     "Erlang B blocking probability: 0.22\n",
     "p_loss=0.21", NULL},
    {FLEET,
     "Utilization: 0.15\n"
     "MTTF: 99.2\n",
     "utilization=0.15 ?MTTF", NULL},
    {QUEUE,
     "Final queue length: 3.0\n"
     "W: 4.9\n",
     "response_time=4.9", NULL},
    {QUEUE, "{\"params\": {\"mean_time_in_system\": 5.0}, \"Lq\": 3.1}", "queue_length=3.1", NULL},
};

static void only_a_simulated_mean_is_read(void **state) {
    (void)state;
    expect_all(decoys, COUNT_OF(decoys));
}

static const struct example ambiguities[] = {
    {QUEUE,
     "for 4000 jobs\n"
     "   average wait ............ =   5.10\n"
     "   average delay ........... =   4.10\n"
     "   average # in the node ... =   4.05\n",
     "number=4.05 customers:4000 ?average wait ?average delay", NULL},
    {QUEUE,
     "for 4000 jobs\n"
     "   average wait ............ =   5.10\n"
     "   average delay ........... =   4.10\n"
     "   average # in the node ... =   4.05\n",
     "response_time=5.1 waiting_time=4.1 number=4.05 customers:4000",
     "AVERAGE  wait ....=response_time"},
    {QUEUE, "Average waiting time: 4.0\n", "?Average waiting time", NULL},
    {QUEUE,
     "Average waiting time: 9.0\n"
     "Average time in system: 4.0\n",
     "waiting_time=9 response_time=4", NULL},
    {QUEUE,
     "Average waiting time: 4.0\n"
     "Wq: 4.00\n",
     "waiting_time=4 ?Average waiting time", NULL},
    {QUEUE,
     "Average waiting time (W): 4.0\n"
     "Average time in system (T): 5.0\n",
     "waiting_time=4 response_time=5", NULL},
    {QUEUE,
     "W: 4.0\n"
     "Mean response time: 5.0\n",
     "?W ?Mean response time", NULL},
    {QUEUE, "Mittlere Wartezeit: 4.0\n", "waiting_time=4", "mittlerewartezeit=waiting_time"},
    {LINE, "Mean wait: 5.5\nL: 4.0\n", "number=4 ?Mean wait", NULL},
    {QUEUE, "L (sim / theory): 3.9 / 4.0\nW (theory / sim): 5.0 / 4.9\n",
     "number=3.9 response_time=4.9", NULL},
    {FLEET, "Machine utilization: 0.98\n", "?Machine utilization", NULL},
    {CLOSED,
     "cpu mean queue length: 0.7\n"
     "disk utilization: 0.93\n",
     "disk.utilization=0.93 ?cpu mean queue length", NULL},
};

static void a_label_with_two_meanings_is_left_to_the_user(void **state) {
    (void)state;
    expect_all(ambiguities, COUNT_OF(ambiguities));
}

static const struct example repeats[] = {
    {QUEUE,
     "Run 1: W=4.9, util=0.79\n"
     "Run 2: W=5.1, util=0.81\n"
     "Mean over 2 runs: W=5.0, util=0.80\n",
     "response_time=4.9 utilization=0.79 response_time=5.1 utilization=0.81", NULL},
    {QUEUE,
     "Replication 1 of 2\n"
     "  Lq: 3.1\n"
     "Replication 2 of 2\n"
     "  Lq: 3.3\n"
     "\n"
     "Summary\n"
     "  Lq: 3.2 +/- 0.1\n",
     "queue_length=3.1 queue_length=3.3", NULL},
    {QUEUE,
     "rep  seed  Lq    max_q\n"
     "1    11    3.1   20\n"
     "2    12    3.3   25\n",
     "queue_length=3.1 queue_length=3.3", NULL},
    {QUEUE,
     "t=1000 mean time in system=3.1\n"
     "t=2000 mean time in system=4.4\n"
     "Done.\n"
     "Mean time in system: 4.8\n",
     "response_time=4.8", NULL},
    {QUEUE,
     "[ 50%] utilization 0.71\n"
     "[100%] utilization 0.79\n"
     "utilization 0.79\n",
     "utilization=0.79", NULL},
    {QUEUE,
     "Lq: 2.1\n"
     "Lq: 3.0\n",
     "?Lq", NULL},
    {QUEUE,
     "Lq: 2.1\n"
     "Lq: 3.0\n",
     "queue_length=3", "Lq=queue_length"},
    {QUEUE,
     "seed=1 lambda=0.5 Lq=0.5\n"
     "seed=2 lambda=0.8 Lq=3.2\n",
     "?Lq", NULL},
};

static void repeats_are_replications_only_if_they_say_so(void **state) {
    (void)state;
    expect_all(repeats, COUNT_OF(repeats));
}

static const struct example stations[] = {
    {LINE,
     "Line: saw -> oven\n"
     "\n"
     "Station saw:\n"
     "  utilization: 0.50\n"
     "  mean time in queue: 1.0\n"
     "Station oven:\n"
     "  utilization: 0.75\n"
     "  mean time in queue: 4.5\n"
     "\n"
     "Mean time in system: 8.1\n",
     "saw.utilization=0.5 cut.waiting_time=1 oven.utilization=0.75 dry.waiting_time=4.5 "
     "response_time=8.1",
     NULL},
    {LINE,
     "Station   Utilization   Lq     Max queue\n"
     "saw       50.1%         0.51   12\n"
     "oven      74.8%         2.20   25\n",
     "saw.utilization=0.501 cut.queue_length=0.51 oven.utilization=0.748 dry.queue_length=2.2",
     NULL},
    {LINE,
     "[NODE 0]:\n"
     " utilization = 0.5\n"
     "[NODE 1]:\n"
     " utilization = 0.75\n",
     "saw.utilization=0.5 oven.utilization=0.75", NULL},
    {LINE,
     "Node 1: L=1.0 W=2.0\n"
     "Node 2: L=3.0 W=6.0\n"
     "Node 3: L=9.0\n",
     "cut.number=1 cut.response_time=2 dry.number=3 dry.response_time=6", NULL},
    {LINE,
     "oven\n"
     " utilization: 0.75\n"
     " mean time in system: 8.0\n",
     "oven.utilization=0.75 ?oven mean time in system", NULL},
    {LINE,
     "saw\n"
     " mean response time: 2.0\n"
     "kiln\n"
     " mean response time: 6.0\n",
     "cut.response_time=2 ?mean response time", NULL},
    {LINE,
     "Work      Average number   Average\n"
     "station   in queue         utilization\n"
     "   1      0.51             0.50\n"
     "   2      2.20             0.75\n",
     "cut.queue_length=0.51 saw.utilization=0.5 dry.queue_length=2.2 oven.utilization=0.75", NULL},
    {LINE,
     "Average delay in queue (1)   1.0\n"
     "Queue 2: Lq = 2.25\n",
     "cut.waiting_time=1 dry.queue_length=2.25", NULL},
};

static void stations_are_told_apart(void **state) {
    (void)state;
    expect_all(stations, COUNT_OF(stations));
}

static const struct example qualifiers[] = {
    {QUEUE,
     "Replications: 20\n"
     "W = 5.0 \u00b1 0.2 (95% CI)\n"
     "Lq: 3.1, 95% CI [2.9, 3.3]\n"
     "Utilization: 0.80 (se 0.01)\n"
     "L: 4.0 (90% CI: 3.9 to 4.1)\n",
     "response_time=5[4.8,5.2] queue_length=3.1[2.9,3.3] utilization=0.8~0.01 number=4 runs:20",
     NULL},
    {QUEUE,
     "Metric   Mean   Std dev   95% CI\n"
     "Wq       4.0    0.9       (3.6, 4.4)\n",
     "waiting_time=4[3.6,4.4]", NULL},
    {QUEUE,
     "Results (mean of 10 replications, 95% CI)\n"
     "W: 4.98 [4.9, 5.1]\n"
     "Mean service time: 1.0 +/- 0.01\n",
     "response_time=4.98[4.9,5.1] runs:10", NULL},
    {QUEUE, "{\"Lq\": 3.1, \"service\": {\"mean\": 1.0, \"se\": 0.01}}", "queue_length=3.1", NULL},
    {QUEUE, "W = 5.0 +/- 0.2\n", "response_time=5~0.2", NULL},
    {QUEUE,
     "Customers served: 9000\n"
     "W = 5.0 +/- 0.2\n",
     "response_time=5 customers:9000", NULL},
    {QUEUE,
     "W: 5.0 hours\n"
     "Wq: 240.0 minutes\n"
     "L: 4.0\n",
     "number=4 ?W ?Wq", NULL},
    {QUEUE,
     "Mean service time: 1.0 hours\n"
     "W: 5.0 hours\n"
     "Wq: 240.0 minutes\n",
     "response_time=5 ?Wq", NULL},
    {QUEUE,
     "Mean service time: 60.0 minutes\n"
     "W: 300.0 minutes\n"
     "L: 4.0\n",
     "number=4 ?W", NULL},
    {QUEUE,
     "Number of customers: 1000\n"
     "Warm-up: 100\n"
     "L: 4.0\n",
     "number=4", NULL},
    {QUEUE,
     "Simulation time: 12.5 s\n"
     "L: 4.0\n",
     "number=4", NULL},
    {QUEUE,
     "Simulated time: 50000\n"
     "L: 4.0\n",
     "number=4 time:50000", NULL},
    {CLOSED,
     "Number of customers: 3\n"
     "cpu utilization: 0.47\n",
     "cpu.utilization=0.47", NULL},
    {FLEET,
     "Shop with 10 machines: 20,000 failures simulated\n"
     "utilization: 0.15\n",
     "utilization=0.15 failures:20000", NULL},
};

static void errors_units_and_lengths_count_only_where_certain(void **state) {
    (void)state;
    expect_all(qualifiers, COUNT_OF(qualifiers));
}

static void a_table_may_use_the_same_names(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"servers,Lq,Avg time in system\n2,0.15,1.19\n", "queue_length=0.15 response_time=1.19"},
        {"servers,mean wait\n2,0.19\n", "--column 'mean wait=response_time'"},
        {"mean wait,mean delay\n0.19,1.19\n", "--column 'mean delay=response_time'"},
        {"rho,Lq\n0.8,3.2\n", "unknown column 'rho'"},
        {"Lq theory\n3.2\n", "unknown column"},
        {"W (hours),Wq (min)\n5.0,240.0\n", "different units"},
    };
    struct source source;
    struct error error;
    assert_ok(load_source(QUEUE, &source, &error), &error);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct claim_list list = {0};
        char got[MESSAGE_SIZE] = "";
        const enum status status = results_parse("r.csv", cases[i][0], &source,
                                                 &(struct results_options){0}, &list, &error);
        describe_claims(&list, got, sizeof got);
        assert_contains(status == STATUS_OK ? got : error.message, cases[i][1]);
        claims_free(&list);
    }
    source_free(&source);
}

static enum status read_report(void *source) {
    struct claim_list list = {0};
    struct error error;
    const enum status status =
        results_parse("out.txt",
                      "Jobs: 900\nMetric  Sim  Theory\nLq  3.1  3.2\n{\"W\": [4.9]}\nmean wait: "
                      "4.0\nL = 4.0 +/- 0.2 (95% CI)\n",
                      source, &(struct results_options){0}, &list, &error);
    claims_free(&list);
    return status;
}

static void a_failed_allocation_is_reported(void **state) {
    (void)state;
    struct source source;
    struct error error;
    assert_ok(load_source(QUEUE, &source, &error), &error);
    fail_each_allocation(read_report, &source);
    source_free(&source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(labels_are_read_in_any_layout),
        cmocka_unit_test(json_is_read_in_any_key_style),
        cmocka_unit_test(only_a_simulated_mean_is_read),
        cmocka_unit_test(a_label_with_two_meanings_is_left_to_the_user),
        cmocka_unit_test(repeats_are_replications_only_if_they_say_so),
        cmocka_unit_test(stations_are_told_apart),
        cmocka_unit_test(errors_units_and_lengths_count_only_where_certain),
        cmocka_unit_test(a_table_may_use_the_same_names),
        cmocka_unit_test(a_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
