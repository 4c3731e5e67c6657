/* Results that leave out their length, warm-up or number of replications fail only if no such
 * experiment gives them, and pass only if a likely one does. */
#include <gsl/gsl_cdf.h>
#include <string.h>

#include "tests/validate/check/cases.h"
#include "tests/validate/check/judging.h"
#include "tests/validate/check/one_server.h"

#define ALPHA 0.001

static const struct one_server saturated = {40, 0, {.most = 50}, {.least = 1, .most = 1}};
static const struct one_server in_step = {200, 0, {.least = 333.33, .most = 333.33}, {.mean = 1}};
static const struct one_server seldom_idle = {0, 50, {.mean = 0.95}, {.least = 1, .most = 1}};
static const struct one_server seldom_full = {0, 8, {.mean = 1.5}, {.mean = 1}};
static const struct one_server long_tailed = {
    0, 0, {.mean = 3.3333}, {.mean = 0.7, .long_chance = 0.01, .long_mean = 30.7}};

struct design {
    size_t warmup, events;
    struct telling telling;
};

struct bench {
    const struct one_server *server;
    struct judging judging;
    gsl_rng *rng;
    double values[SERVER_METRICS][JUDGING_MOST_RUNS];
    struct finding findings[SERVER_METRICS];
};

static void bench_open(struct bench *bench, const struct one_server *server) {
    char model[512];
    char metrics[] = ONE_SERVER_METRICS;
    one_server_model(server, model, sizeof model);
    if (server->capacity == 0) {
        *strrchr(metrics, ',') = '\0';
    }
    bench->server = server;
    bench->rng = gsl_rng_alloc(gsl_rng_taus2);
    judging_open(&bench->judging, model, metrics);
    bench->judging.options.run.max_events = 4000000;
}

static void bench_close(struct bench *bench) {
    gsl_rng_free(bench->rng);
    judging_close(&bench->judging);
}

/* Judges new runs, whose share of losses is multiplied by `factor`. */
static void judge_runs(struct bench *bench, const struct design *design, double factor) {
    for (size_t r = 0; r < design->telling.runs; r++) {
        double run[SERVER_METRICS];
        one_server_run(bench->server, design->warmup, design->events, bench->rng, run);
        run[SERVER_P_LOSS] *= factor;
        for (size_t m = 0; m < SERVER_METRICS; m++) {
            bench->values[m][r] = run[m];
        }
    }
    judging_judge(&bench->judging, &design->telling, bench->values,
                  ALPHA / (double)bench->judging.count, bench->findings);
}

static void assert_none_fails(const struct one_server *server, const struct design *designs,
                              size_t count) {
    static struct bench bench;
    bench_open(&bench, server);
    for (size_t trial = 0; trial < 4 * count; trial++) {
        judge_runs(&bench, &designs[trial % count], 1);
        for (const struct finding *found = bench.findings;
             found < bench.findings + bench.judging.count; found++) {
            assert_int_not_equal(found->verdict, VERDICT_FAIL);
            assert_true(found->verdict == VERDICT_PASS || strpbrk(found->remedy, "0123456789"));
        }
    }
    bench_close(&bench);
}

static void unwarmed_runs_of_any_length_do_not_fail(void **state) {
    (void)state;
    static const struct design designs[] = {
        {0, 160, {.runs = 16}},   {0, 160, {.runs = 8, .summary = AS_ERROR}},
        {0, 700, {.runs = 16}},   {0, 700, {.runs = 8, .summary = AS_INTERVAL}},
        {0, 2500, {.runs = 16}},  {0, 10000, {.runs = 3}},
        {3000, 160, {.runs = 16}}};
    assert_none_fails(&saturated, designs, COUNT_OF(designs));
    assert_none_fails(&in_step, designs, COUNT_OF(designs));
}

static void runs_too_costly_to_repeat_may_have_started_in_step(void **state) {
    (void)state;
    static const struct design designs[] = {
        {0, 2500, {.shared.length = {LENGTH_EVENTS, 2500}, .runs = 10}},
        {0, 20000, {.shared.length = {LENGTH_EVENTS, 20000}, .runs = 1}}};
    assert_none_fails(&in_step, designs, COUNT_OF(designs));
}

/* Their throughput is then 1, with no spread but that of rounding. */
static void runs_in_which_the_server_never_rests_do_not_fail(void **state) {
    (void)state;
    static const struct design designs[] = {{3000, 2500, {.runs = 16}},
                                            {3000, 2500, {.runs = 8, .summary = AS_ERROR}}};
    assert_none_fails(&seldom_idle, designs, COUNT_OF(designs));
}

/* The runs lose some 130 customers in all. */
static void halved_losses_are_not_hidden(void **state) {
    (void)state;
    static const struct design designs[] = {
        {0, 640, {.runs = 16}}, {0, 640, {.shared.length = {LENGTH_EVENTS, 640}, .runs = 16}}};
    static struct bench bench;
    const struct finding *losses = &bench.findings[SERVER_P_LOSS];
    size_t far_off = 0;
    bench_open(&bench, &seldom_full);
    for (size_t trial = 0; trial < 40; trial++) {
        judge_runs(&bench, &designs[trial % COUNT_OF(designs)], 0.5);
        far_off += losses->z < -6;
        assert_false(losses->z < -6 && (losses->minor || losses->verdict == VERDICT_PASS));
    }
    bench_close(&bench);
    assert_true(far_off >= 10);
}

/* Returns the finding of the last column. */
static struct finding last_of(const struct one_server *server, const char *table,
                              enum verdict verdict) {
    struct check_case example = {0};
    char model[512];
    one_server_model(server, model, sizeof model);
    assert_int_equal(check_case_open(&example, model, table), verdict);
    const struct finding last = example.check.findings[example.check.count - 1];
    check_case_close(&example);
    return last;
}

/* Runs of 2,000 events gave these. */
static void a_summary_of_unwarmed_runs_passes(void **state) {
    (void)state;
    last_of(&saturated,
            "replications,r.number,r.number.sd,b.utilization,b.utilization.sd,r.throughput,"
            "r.throughput.sd\n30,14.5,0.492,0.995,0.00212,0.995,0.00233\n",
            VERDICT_PASS);
}

/* By Pollaczek and Khinchine the first is 5.247, and by mean value analysis the second is 2.43. */
static void a_wide_bound_lets_nothing_pass(void **state) {
    (void)state;
    struct finding last = last_of(&long_tailed,
                                  "replications,customers,b.utilization,b.utilization.se,"
                                  "r.response_time,r.response_time.se\n30,2000,0.3004,0.004,0,0\n",
                                  VERDICT_INCONCLUSIVE);
    assert_false(last.minor);
    assert_contains(last.remedy, "customers would settle it");
    last = last_of(&in_step, "replications,r.response_time,r.response_time.se\n16,1.2000,0.02\n",
                   VERDICT_INCONCLUSIVE);
    assert_false(last.minor);
}

/* With room for 16, the share lost is 0.000508, which most runs of 1,000 events do not see. */
static void a_precise_error_of_a_rare_value_decides(void **state) {
    (void)state;
    static const struct one_server roomy = {0, 16, {.mean = 1.5}, {.mean = 1}};
    last_of(&roomy, "r.p_loss,r.p_loss.se,replications\n0.000515,1e-5,20\n", VERDICT_PASS);
    last_of(&roomy, "r.p_loss,r.p_loss.se,replications\n0.000254,1e-5,20\n", VERDICT_FAIL);
}

/* The throughput is 2/3 x (1 - 0.01335) = 0.6578 and the response time 2.675. Two runs of 500
 * customers may be 15 % off in the second, and agree by chance, but not in the first. */
static void an_error_without_its_number_fails_what_no_short_run_gives(void **state) {
    (void)state;
    last_of(&seldom_full, "r.throughput,r.throughput.se\n0.7565,0.001\n", VERDICT_FAIL);
    last_of(&seldom_full, "r.throughput,r.throughput.se\n0.5591,0.001\n", VERDICT_FAIL);
    const struct finding last = last_of(
        &seldom_full, "r.response_time,r.response_time.se\n3.076,0.01\n", VERDICT_INCONCLUSIVE);
    assert_false(last.minor);
    assert_contains(last.remedy, "--replications); 10 or more");
    last_of(&seldom_full, "r.response_time,r.response_time.se,replications\n3.076,0.01,10\n",
            VERDICT_FAIL);
}

static enum verdict verdict_of(const char *model, const char *table) {
    struct check_case example = {.max_events = 4000000};
    const enum verdict verdict = check_case_open(&example, model, table);
    check_case_close(&example);
    return verdict;
}

/* In the long run the number is 9. A separate simulator gave 6.04 for 200 customers after 20. */
static void a_stated_warmup_may_be_too_short(void **state) {
    (void)state;
    static const char model[] = "{kind: queue, arrivals: {rate: 0.9}, service: {mean: 1}}";
    assert_int_equal(
        verdict_of(model, "number,number.se,replications,warmup\n6.0435,0.34641,100,20\n"),
        VERDICT_INCONCLUSIVE);
    assert_int_equal(
        verdict_of(model, "number,number.se,replications,warmup\n6.0435,0.1,100,1e4\n"),
        VERDICT_FAIL);
}

/* Runs of 5 customers, of 120 customers, and of 2.5 units of time. The last two meet far fewer
 * episodes than are due in the long run, and so their errors are under 5 % of that value. */
static void many_very_short_runs_do_not_fail(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"{kind: queue, arrivals: {rate: 0.9}, service: {mean: 1}}",
         "number,number.se,replications\n0.85792,0.0081033,5000\n"},
        {"{kind: queue, arrivals: {rate: 0.9}, service: {mean: 1}, capacity: 30}",
         "p_loss,p_loss.se,replications\n0.00020833,0.00013775,200\n"},
        {"{kind: queue, arrivals: {rate: 40}, service: {mean: 1}, servers: 50}",
         "waiting_time,waiting_time.se,replications\n0.00010429,5.6011e-05,200\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(verdict_of(cases[i][0], cases[i][1]), VERDICT_INCONCLUSIVE);
    }
}

/* Ten runs of ten customers, at a load whose long-run wait is 10. */
static void a_failure_says_when_it_assumes_a_length(void **state) {
    (void)state;
    static const struct one_server busy = {0, 0, {.mean = 1.1}, {.mean = 1}};
    assert_true(
        last_of(&busy, "r.waiting_time,r.waiting_time.se,replications\n1.3,0.2,10\n", VERDICT_FAIL)
            .assumes_length);
    assert_false(
        last_of(&busy, "r.waiting_time,r.waiting_time.se,replications\n31.3,0.3,10\n", VERDICT_FAIL)
            .assumes_length);
}

/* For normal runs with a bias of d true errors. Where their spread is too small, at the level
 * `tail`, nothing is allowed for it. The sum is over the logarithm of the spread's p-value. */
static double chance_of_failing(double d, double tail, double df) {
    const double t = gsl_cdf_tdist_Qinv(tail, df);
    const double step = -log(tail) / 200;
    double sum = 0;
    for (int i = 0; i < 600; i++) {
        const double p = exp(-(i + 0.5) * step);
        const double limit = t * sqrt(gsl_cdf_chisq_Pinv(p, df) / df);
        const double allowed = p > tail ? limits_bias_allowance(d, 1, tail, df) : 0;
        sum += 2 * p * sinh(step / 2) *
               (gsl_cdf_ugaussian_Q(limit + allowed - d) + gsl_cdf_ugaussian_Q(limit + d));
    }
    return sum;
}

static void the_allowance_for_a_start_keeps_the_level(void **state) {
    (void)state;
    static const double dfs[] = {2, 4, 9, 29};
    for (size_t i = 0; i < COUNT_OF(dfs); i++) {
        for (int step = -6; step <= 6; step++) {
            const double ratio = chance_of_failing(exp2(step), ALPHA / 2, dfs[i]) / ALPHA;
            assert_true(ratio > 0.4 && ratio < 1.005);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unwarmed_runs_of_any_length_do_not_fail),
        cmocka_unit_test(runs_too_costly_to_repeat_may_have_started_in_step),
        cmocka_unit_test(runs_in_which_the_server_never_rests_do_not_fail),
        cmocka_unit_test(halved_losses_are_not_hidden),
        cmocka_unit_test(a_summary_of_unwarmed_runs_passes),
        cmocka_unit_test(a_wide_bound_lets_nothing_pass),
        cmocka_unit_test(a_precise_error_of_a_rare_value_decides),
        cmocka_unit_test(an_error_without_its_number_fails_what_no_short_run_gives),
        cmocka_unit_test(a_stated_warmup_may_be_too_short),
        cmocka_unit_test(many_very_short_runs_do_not_fail),
        cmocka_unit_test(a_failure_says_when_it_assumes_a_length),
        cmocka_unit_test(the_allowance_for_a_start_keeps_the_level),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
