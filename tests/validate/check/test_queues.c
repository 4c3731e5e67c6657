/* Correct results of M/M/c/K queues, from a simulator of the test's own that starts empty and
 * follows each customer until it leaves. */
#include <gsl/gsl_randist.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/validate/check/judging.h"

#define METRICS_OF_A_QUEUE                                                                         \
    "waiting_time,response_time,number,queue_length,utilization,throughput,p_wait,p_loss"
#define MISS 0.002

enum {
    METRICS = 8,
    MOST_SERVERS = 3,
    CAPACITY = 20,
};

struct queue {
    double load;
    size_t servers;
    bool finite;
};

struct totals {
    double served, waited, stayed, delayed, end;
};

static void serve(const struct queue *queue, double now, double service, double *free_at,
                  double *leaves, struct totals *totals) {
    size_t server = 0;
    size_t place = 0;
    for (size_t i = 1; i < queue->servers; i++) {
        server = free_at[i] < free_at[server] ? i : server;
    }
    while (queue->finite && place < CAPACITY && leaves[place] > now) {
        place++;
    }
    if (place < CAPACITY) {
        const double wait = fmax(0, free_at[server] - now);
        leaves[place] = free_at[server] = now + wait + service;
        *totals = (struct totals){totals->served + 1, totals->waited + wait,
                                  totals->stayed + wait + service, totals->delayed + (wait > 0),
                                  fmax(totals->end, leaves[place])};
    }
}

static void simulate(const struct queue *queue, size_t customers, gsl_rng *rng,
                     double (*values)[JUDGING_MOST_RUNS], size_t run) {
    double free_at[MOST_SERVERS] = {0};
    double leaves[CAPACITY] = {0};
    struct totals sum = {0};
    double now = 0;
    for (size_t i = 0; i < customers; i++) {
        now += gsl_ran_exponential(rng, 1 / (queue->load * (double)queue->servers));
        serve(queue, now, gsl_ran_exponential(rng, 1), free_at, leaves, &sum);
    }
    const double found[METRICS] = {sum.waited / sum.served,
                                   sum.stayed / sum.served,
                                   sum.stayed / sum.end,
                                   sum.waited / sum.end,
                                   (sum.stayed - sum.waited) / sum.end / (double)queue->servers,
                                   sum.served / sum.end,
                                   sum.delayed / sum.served,
                                   1 - sum.served / (double)customers};
    for (size_t m = 0; m < METRICS; m++) {
        values[m][run] = found[m];
    }
}

struct counts {
    size_t values, passed, doubted, failed;
};

static void try_telling(const struct queue *queue, struct judging *judging, size_t customers,
                        struct telling telling, struct counts *counts) {
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_taus2);
    const size_t trials = (size_t)fmin(200, 1e6 / (double)(customers * telling.runs));
    for (size_t trial = 0; trial < trials; trial++) {
        double values[METRICS][JUDGING_MOST_RUNS];
        struct finding findings[METRICS];
        for (size_t run = 0; run < telling.runs; run++) {
            simulate(queue, customers, rng, values, run);
        }
        judging_judge(judging, &telling, values, MISS, findings);
        for (const struct finding *found = findings; found < findings + METRICS; found++) {
            counts->values++;
            counts->passed += found->verdict == VERDICT_PASS;
            counts->doubted += found->verdict == VERDICT_INCONCLUSIVE && !found->minor;
            counts->failed += found->verdict == VERDICT_FAIL;
        }
    }
    gsl_rng_free(rng);
}

static void try_queue(struct queue queue, struct counts *counts) {
    static const size_t lengths[] = {20, 1000, 100000};
    struct judging judging;
    char model[256];
    snprintf(model, sizeof model,
             "{kind: queue, arrivals: {rate: %g}, service: {mean: 1}, servers: %zu%s}",
             queue.load * (double)queue.servers, queue.servers,
             queue.finite ? ", capacity: 20" : "");
    judging_open(&judging, model, METRICS_OF_A_QUEUE);
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        const struct claim told = {.length = {LENGTH_CUSTOMERS, (double)lengths[i]}};
        const struct claim from_start = {.length = told.length, .has_warmup = true};
        try_telling(&queue, &judging, lengths[i], (struct telling){told, .runs = 1}, counts);
        try_telling(&queue, &judging, lengths[i], (struct telling){from_start, .runs = 1}, counts);
        try_telling(&queue, &judging, lengths[i], (struct telling){from_start, .runs = 10}, counts);
    }
    struct counts untold = {0};
    try_telling(&queue, &judging, 100, (struct telling){.runs = 10}, &untold);
    try_telling(&queue, &judging, 1000, (struct telling){.runs = 10}, &untold);
    counts->failed += untold.failed;
    judging_close(&judging);
}

static void correct_queues_seldom_fail(void **state) {
    (void)state;
    static const double loads[] = {0.5, 0.9, 0.99};
    struct counts counts = {0};
    for (size_t i = 0; i < COUNT_OF(loads); i++) {
        try_queue((struct queue){loads[i], 1, false}, &counts);
        try_queue((struct queue){loads[i], MOST_SERVERS, true}, &counts);
    }
    assert_true((double)counts.failed <= MISS * (double)counts.values);
    assert_true((double)counts.doubted <= MISS * (double)counts.values);
    assert_true(10 * counts.passed > counts.values);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(correct_queues_seldom_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
