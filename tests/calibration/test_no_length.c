/* `check` on replications that come without their length, from a simulator that shares nothing with
 * ours. Each trial draws its replications from a pool of twice as many runs as there are seeds.
 * The level is that of one value, since the values of a run fail together. */
#include <gsl/gsl_randist.h>
#include <stdlib.h>
#include <string.h>

#include "tests/calibration/effort.h"
#include "tests/validate/check/judging.h"
#include "tests/validate/check/one_server.h"

#define MISS 0.02
#define FAULT 1.15

enum {
    WARMUP = 2000,
    QUICK_ROWS = 2,
};

static const struct row {
    const char *title;
    struct one_server server;
} ROWS[] = {
    {"5 customers", {5, 0, {.mean = 14}, {.mean = 1}}},
    {"room for 8", {0, 8, {.mean = 1.5}, {.mean = 1}}},
    {"M/G/1 at load 0.5", {0, 0, {.mean = 2}, {.least = 0.5, .most = 1.5}}},
    {"M/M/1 at load 0.9", {0, 0, {.mean = 1.11}, {.mean = 1}}},
    {"rare long services",
     {0, 0, {.mean = 3.3333}, {.mean = 0.7, .long_chance = 0.01, .long_mean = 30.7}}},
    {"saturated", {40, 0, {.most = 50}, {.least = 1, .most = 1}}},
    {"100 customers", {100, 0, {.mean = 95}, {.mean = 1}}},
    {"nearly in step", {20, 0, {.least = 25, .most = 35}, {.mean = 1}}},
};

static const size_t EVENTS[] = {250, 1000, 4000, 16000};

static const struct telling TELLINGS[] = {{.runs = 2},
                                          {.runs = 3},
                                          {.runs = 5},
                                          {.runs = 10},
                                          {.runs = 16},
                                          {.runs = 5, .summary = AS_ERROR},
                                          {.runs = 10, .summary = AS_INTERVAL}};

struct run {
    double values[SERVER_METRICS];
};

struct bench {
    const struct effort *effort;
    struct judging judging;
    gsl_rng *rng;
    struct run *pool;
    size_t pooled;

    size_t compared, failures, most_failures, caught, excesses;
};

/* The fault is in the response time, and is judged at the default alpha. */
static void try_once(struct bench *bench, const struct telling *telling, size_t *failures) {
    struct run runs[JUDGING_MOST_RUNS];
    double values[SERVER_METRICS][JUDGING_MOST_RUNS];
    struct finding findings[SERVER_METRICS];
    gsl_ran_choose(bench->rng, runs, telling->runs, bench->pool, bench->pooled, sizeof *runs);
    for (size_t i = 0; i < SERVER_METRICS * telling->runs; i++) {
        values[i % SERVER_METRICS][i / SERVER_METRICS] =
            runs[i / SERVER_METRICS].values[i % SERVER_METRICS];
    }
    judging_judge(&bench->judging, telling, values, MISS, findings);
    for (size_t m = 0; m < bench->judging.count; m++) {
        failures[m] += findings[m].verdict == VERDICT_FAIL;
        bench->compared += findings[m].verdict != VERDICT_INCONCLUSIVE;
    }
    if (telling->runs == JUDGING_MOST_RUNS) {
        for (size_t r = 0; r < telling->runs; r++) {
            values[SERVER_RESPONSE_TIME][r] *= FAULT;
        }
        judging_judge(&bench->judging, telling, values, 0.001 / (double)bench->judging.count,
                      findings);
        bench->caught += findings[SERVER_RESPONSE_TIME].verdict == VERDICT_FAIL;
    }
}

static void try_pool(struct bench *bench, size_t events) {
    for (const struct telling *telling = TELLINGS; telling < TELLINGS + COUNT_OF(TELLINGS);
         telling++) {
        size_t failures[SERVER_METRICS] = {0};
        const size_t trials = telling->runs * events < SHORTEST_RUN ? 0 : bench->effort->seeds;
        for (size_t trial = 0; trial < trials; trial++) {
            try_once(bench, telling, failures);
        }
        for (size_t m = 0; m < bench->judging.count; m++) {
            bench->failures += failures[m];
            bench->most_failures =
                failures[m] > bench->most_failures ? failures[m] : bench->most_failures;
            bench->excesses += effort_too_often(failures[m], trials, MISS);
        }
    }
}

static void try_row(struct bench *bench, const struct row *row) {
    const size_t lengths = bench->effort->full ? COUNT_OF(EVENTS) : 2;
    char model[512];
    char metrics[] = ONE_SERVER_METRICS;
    one_server_model(&row->server, model, sizeof model);
    if (row->server.capacity == 0) {
        *strrchr(metrics, ',') = '\0';
    }
    judging_open(&bench->judging, model, metrics);
    effort_print(bench->effort, "| %s |", row->title);
    for (size_t length = 0; length < lengths; length++) {
        bench->caught = 0;
        for (size_t warmup = 0; warmup <= WARMUP; warmup += WARMUP) {
            for (size_t r = 0; r < bench->pooled; r++) {
                one_server_run(&row->server, warmup, EVENTS[length], bench->rng,
                               bench->pool[r].values);
            }
            try_pool(bench, EVENTS[length]);
        }
        effort_print(bench->effort, " %.0f",
                     50 * (double)bench->caught / (double)bench->effort->seeds);
    }
    effort_print(bench->effort, " | %zu of %zu | %zu of %zu |\n", bench->failures, bench->compared,
                 bench->most_failures, bench->effort->seeds);
    judging_close(&bench->judging);
}

static void correct_replications_fail_no_more_often_than_alpha(void **state) {
    const struct effort *effort = *state;
    const size_t pooled = JUDGING_MOST_RUNS + 2 * effort->seeds;
    struct run *pool = calloc(pooled, sizeof *pool);
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_taus2);
    size_t wrong = 0;
    assert_non_null(pool);
    effort_print(
        effort,
        "| One server | 15 %% off is caught (%%) in 16 runs of 250, 1,000, 4,000, 16,000 "
        "events | Fail at %g, of values decided | In the worst case |\n|---|---|---|---|\n",
        MISS);
    for (size_t r = 0; r < (effort->full ? COUNT_OF(ROWS) : QUICK_ROWS); r++) {
        struct bench bench = {effort, .rng = rng, .pool = pool, .pooled = pooled};
        try_row(&bench, &ROWS[r]);
        wrong += bench.excesses + (bench.compared == 0) +
                 effort_too_often(bench.failures, bench.compared, MISS);
    }
    gsl_rng_free(rng);
    free(pool);
    assert_int_equal(wrong, 0);
}

int main(int count, char **words) {
    struct effort effort = effort_read(count, words, 10);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(correct_replications_fail_no_more_often_than_alpha, &effort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
