/* A correct simulator, started all new and without a warm-up, seldom fails: in short runs, near
 * saturation, with rare states, long-tailed repairs and few replications. */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/validate/check/judging.h"

enum {
    METRICS = 8,
};

#define MISS 0.004

struct repair_shop {
    size_t machines, repairers;
    double life;
    double slow_share, slow_repair; /* the other repairs have mean 1 */
    size_t counted[3];              /* the K of three p_down.K */
};

struct user_runs {
    double failures;
    size_t replications;
    bool with_length;
    bool as_se; /* the replications are summed up as a mean and its standard error */
};

static void simulate(const struct repair_shop *shop, double failures, gsl_rng *rng,
                     double *values) {
    double sums[METRICS] = {0};
    double down = 0, quick = 0, slow = 0, clock = 0;
    while (sums[3] < failures) {
        const double failing = ((double)shop->machines - down) / shop->life;
        const double total = failing + quick + slow / shop->slow_repair;
        const double step = gsl_ran_exponential(rng, 1 / total);
        const double pick = total * gsl_rng_uniform(rng);
        clock += step;
        sums[1] += down * step;
        sums[2] += (quick + slow) * step;
        for (size_t k = 0; k < 3; k++) {
            sums[5 + k] += down == (double)shop->counted[k] ? step : 0;
        }
        sums[3] += pick < failing;
        down += pick < failing ? 1 : -1;
        *(pick < failing + quick ? &quick : &slow) -= pick >= failing;
        if (quick + slow < fmin(down, (double)shop->repairers)) {
            *(gsl_rng_uniform(rng) < shop->slow_share ? &slow : &quick) += 1;
        }
    }
    for (size_t i = 0; i < METRICS; i++) {
        values[i] = sums[i] / clock;
    }
    values[0] = 1 - values[1] / (double)shop->machines;
    values[2] /= (double)shop->repairers;
    values[4] = fmax(0, sums[1] - sums[2]) / sums[3];
}

static void expect_shop(const struct repair_shop *shop, struct judging *judging) {
    char model[512];
    char metrics[256];
    snprintf(
        model, sizeof model,
        "{kind: fleet, machines: %zu, repairers: %zu, modules: {m: {failure: {mean: %g}, repair: "
        "{dist: hyperexponential, probs: [%g, %g], means: [1, %g]}}}}",
        shop->machines, shop->repairers, shop->life, 1 - shop->slow_share, shop->slow_share,
        shop->slow_repair);
    snprintf(
        metrics, sizeof metrics,
        "availability,down,utilization,throughput,waiting_time,p_down.%zu,p_down.%zu,p_down.%zu",
        shop->counted[0], shop->counted[1], shop->counted[2]);
    judging_open(judging, model, metrics);
}

static void count_verdicts(const struct repair_shop *shop, const struct user_runs *experiment,
                           struct judging *judging, gsl_rng *rng,
                           size_t (*counts)[VERDICT_FAIL + 1]) {
    const struct telling telling = {
        .shared.length = {experiment->with_length ? LENGTH_FAILURES : LENGTH_NONE,
                          experiment->failures},
        .runs = experiment->replications,
        .summary = experiment->as_se ? AS_ERROR : AS_ROWS};
    double values[METRICS][JUDGING_MOST_RUNS];
    struct finding findings[METRICS];
    for (size_t r = 0; r < experiment->replications; r++) {
        double run[METRICS];
        simulate(shop, experiment->failures, rng, run);
        for (size_t i = 0; i < METRICS; i++) {
            values[i][r] = run[i];
        }
    }
    judging_judge(judging, &telling, values, MISS, findings);
    for (size_t i = 0; i < METRICS; i++) {
        counts[i][findings[i].minor ? VERDICT_PASS : findings[i].verdict]++;
    }
}

/* Returns how many availabilities were within their limits. The bound is four standard deviations
 * above MISS. */
static size_t try_design(const struct repair_shop *shop, struct user_runs experiment,
                         size_t trials) {
    struct judging judging;
    size_t counts[METRICS][VERDICT_FAIL + 1] = {{0}};
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_taus2);
    expect_shop(shop, &judging);
    for (size_t t = 0; t < trials; t++) {
        count_verdicts(shop, &experiment, &judging, rng, counts);
    }
    gsl_rng_free(rng);
    judging_close(&judging);
    const double mean = MISS * (double)trials;
    for (size_t i = 0; i < METRICS; i++) {
        assert_in_range(counts[i][VERDICT_FAIL], 0, (size_t)(mean + 4 * sqrt(mean)));
    }
    return counts[0][VERDICT_PASS];
}

static const struct repair_shop light = {10, 1, 50, 0, 1, {0, 3, 6}};
static const struct repair_shop saturated = {30, 1, 20, 0, 1, {0, 10, 22}};
static const struct repair_shop crew = {1000, 20, 45, 0, 1, {0, 100, 170}};
static const struct repair_shop swamped = {200, 2, 10, 0, 1, {0, 150, 180}};
static const struct repair_shop long_tailed = {8, 2, 20, 0.002, 100, {0, 4, 8}};

static void bare_values_seldom_fail(void **state) {
    (void)state;
    const struct user_runs brief = {100, 1, true, false};
    const struct user_runs modest = {2000, 1, true, false};
    assert_true(try_design(&light, modest, 1000) > 980);
    try_design(&light, brief, 3000);
    try_design(&saturated, modest, 1000);
    try_design(&long_tailed, modest, 1000);
    assert_true(try_design(&saturated, brief, 3000) > 2970);
    for (size_t failures = 50; failures <= 800; failures *= 2) {
        try_design(&swamped, (struct user_runs){(double)failures, 1, true, false}, 100);
    }
    assert_true(try_design(&crew, modest, 500) > 490);
}

static void few_replications_seldom_fail(void **state) {
    (void)state;
    assert_true(try_design(&light, (struct user_runs){500, 3, false, false}, 1000) > 930);
    assert_true(try_design(&light, (struct user_runs){500, 3, true, false}, 1000) > 980);
    try_design(&light, (struct user_runs){300, 10, false, true}, 1000);
    try_design(&long_tailed, (struct user_runs){1000, 10, false, false}, 400);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bare_values_seldom_fail),
        cmocka_unit_test(few_replications_seldom_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
