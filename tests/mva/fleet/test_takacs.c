/* Takacs' formula keeps its digits for every repair distribution, size and load. */
#include <gsl/gsl_integration.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdio.h>

#include "tests/mva/solved.h"

static const char *const DISTRIBUTIONS[] = {
    "dist: deterministic, mean: 1",
    "dist: erlang, mean: 1, phases: 40",
    "dist: hyperexponential, probs: [0.999, 0.001], means: [0.5, 500.5]",
    "dist: uniform, min: 0, max: 2",
    "dist: uniform, min: 0.999999, max: 1.000001",
    "dist: normal, mean: 0.5, sd: 0.8",
    "dist: normal, mean: 1, sd: 1e-7",
    "dist: lognormal, mean: 1, sd: 20",
    "dist: gamma, mean: 1, sd: 8",
    "dist: gamma, mean: 1, sd: 0.001",
    "dist: weibull, shape: 0.3, scale: 0.108",
    "dist: weibull, shape: 50, scale: 1",
    "dist: triangular, min: 0, mode: 0.5, max: 2.5",
    "dist: triangular, min: 0, mode: 0, max: 3",
    "dist: coxian, means: [0.5, 0.5, 0.5], probs: [0.6, 0.667]",
    "dist: coxian, means: [1e-7, 0.5, 500], probs: [1, 0.001]",
};

static void open_fleet(struct trial *trial, size_t machines, double rate, const char *repair,
                       const char *metrics) {
    char text[256];
    snprintf(text, sizeof text,
             "{kind: fleet, machines: %zu, modules: {m: {failure: {rate: %.17g}, repair: {%s}}}}",
             machines, rate, repair);
    trial_open(trial, text, NULL, metrics);
}

/* A gamma distribution of shape 1 goes through the quadrature, and must give the product form's
 * answer. */
static void exponential_repairs_give_the_product_form(void **state) {
    (void)state;
    static const size_t sizes[] = {2, 30, 400, 5000, 100000};
    static const double loads[] = {1e-12, 1e-4, 0.6, 0.999, 1.001, 1.3, 1000};
    for (size_t i = 0; i < COUNT_OF(sizes) * COUNT_OF(loads); i++) {
        const size_t machines = sizes[i / COUNT_OF(loads)];
        const char *metrics = machines == 400  ? "p_down.0,p_down.1,p_down.90,p_down.399,p_down.400"
                              : machines > 400 ? "availability,waiting_time,p_wait"
                                               : NULL;
        struct trial trials[2];
        for (size_t t = 0; t < 2; t++) {
            open_fleet(&trials[t], machines, loads[i % COUNT_OF(loads)] / (double)machines,
                       "mean: 1", metrics);
        }
        trials[1].model.fleet.modules[0].repair =
            (struct distribution){DIST_GAMMA, .mean = 1, .sd = 1};
        solved_as(&trials[0], RESULT_EXACT);
        solved_as(&trials[1], RESULT_EXACT);
        assert_contains(trials[1].result.method, "Takács");
        for (size_t m = 0; m < trials[0].metrics.count; m++) {
            const char *name = trials[0].metrics.items[m].name;
            assert_close(trial_number(&trials[1], name) + 1e-280,
                         trial_number(&trials[0], name) + 1e-280, 1e-10);
        }
        trial_close(&trials[0]);
        trial_close(&trials[1]);
    }
}

/* In light traffic the wait tends to Pollaczek and Khinchine's (N - 1) rate E S^2 / 2. */
static void tiny_waits_keep_their_digits(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(DISTRIBUTIONS); i++) {
        struct trial trial;
        open_fleet(&trial, 3000, 1e-25, DISTRIBUTIONS[i], NULL);
        solved_as(&trial, RESULT_EXACT);
        const struct distribution *repair = &trial.model.fleet.modules[0].repair;
        const double square = distribution_variance(repair) + pow(distribution_mean(repair), 2);
        assert_close(trial_number(&trial, "waiting_time"), 2999e-25 * square / 2, 1e-11);
        trial_close(&trial);
    }
}

static double weibull_discounted(double x, void *unused) {
    (void)unused;
    return exp(-0.7 * x) * gsl_ran_weibull_pdf(x, 2, 1.5);
}

static double lognormal_discounted(double x, void *unused) {
    (void)unused;
    return exp(-0.7 * x) * gsl_ran_lognormal_pdf(x, -log(5) / 2, sqrt(log(5)));
}

static double integral(double (*integrand)(double, void *)) {
    gsl_integration_workspace *space = gsl_integration_workspace_alloc(200);
    gsl_function function = {integrand, NULL};
    double value = 0;
    double error = 0;
    assert_int_equal(gsl_integration_qagiu(&function, 0, 0, 1e-12, 200, space, &value, &error), 0);
    gsl_integration_workspace_free(space);
    return value;
}

/* With two machines, a repair makes the other wait unless that one outlives it. */
static void two_machines_show_each_distributions_transform(void **state) {
    (void)state;
    const struct {
        const char *dist;
        double transform; /* at 0.7 */
    } cases[] = {
        {"dist: deterministic, mean: 2", exp(-1.4)},
        {"dist: erlang, mean: 3, phases: 3", pow(1.7, -3)},
        {"dist: gamma, mean: 1, sd: 4", pow(1 + 0.7 * 16, -1.0 / 16)},
        {"dist: hyperexponential, probs: [0.25, 0.75], means: [1, 10]", 0.25 / 1.7 + 0.75 / 8},
        {"dist: triangular, min: 1, mode: 2, max: 5",
         2 * (3 * exp(-0.7) - 4 * exp(-1.4) + exp(-3.5)) / (12 * 0.49)},
        {"dist: triangular, min: 0, mode: 0, max: 2", 2 * (exp(-1.4) + 0.4) / 1.96},
        {"dist: triangular, min: 0, mode: 2, max: 2", 2 * (1 - 2.4 * exp(-1.4)) / 1.96},
        {"dist: coxian, means: [1, 1, 1], probs: [0.5, 1]", (0.5 + 0.5 / 1.7 / 1.7) / 1.7},
        {"dist: coxian, means: [1, 1.000000001], probs: [1]", 1 / 1.7 / 1.7000000007},
        {"dist: coxian, means: [1e-9, 1e6, 1], probs: [0.25, 1]",
         (0.75 + 0.25 / 700001 / 1.7) / (1 + 7e-10)},
        {"dist: uniform, min: 1, max: 3", (exp(-0.7) - exp(-2.1)) / 1.4},
        {"dist: normal, mean: 1, sd: 2",
         exp(0.98 - 0.7) * erfc(0.9 / M_SQRT2) / erfc(-0.5 / M_SQRT2)},
        {"dist: weibull, shape: 1.5, scale: 2", integral(weibull_discounted)},
        {"dist: lognormal, mean: 1, sd: 2", integral(lognormal_discounted)},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        open_fleet(&trial, 2, 0.7, cases[i].dist, "p_wait");
        solved_as(&trial, RESULT_EXACT);
        assert_close(trial_number(&trial, "p_wait"), 1 - cases[i].transform, 1e-11);
        trial_close(&trial);
    }
}

/* The distribution comes from level crossing and the means from Takacs' sum. */
static void the_distribution_agrees_with_the_means(void **state) {
    (void)state;
    static const double rates[] = {1e-6, 0.03, 2};
    for (size_t i = 0; i < COUNT_OF(DISTRIBUTIONS) * COUNT_OF(rates); i++) {
        struct trial trial;
        open_fleet(&trial, 30, rates[i % COUNT_OF(rates)], DISTRIBUTIONS[i / COUNT_OF(rates)],
                   NULL);
        solved_as(&trial, RESULT_EXACT);
        double waiting = 0;
        for (size_t k = 2; k <= 30; k++) {
            waiting += trial_number_of(&trial, "p_down.%zu", k) * (double)(k - 1);
        }
        assert_close(waiting / trial_number(&trial, "throughput"),
                     trial_number(&trial, "waiting_time"), 1e-10);
        trial_close(&trial);
    }
}

static void thousands_of_machines_near_saturation_stay_exact(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(DISTRIBUTIONS); i++) {
        struct trial trial;
        open_fleet(&trial, 5000, 1.01 / 5000, DISTRIBUTIONS[i], "utilization,p_down.3");
        solved_as(&trial, RESULT_EXACT);
        assert_in_range(100 * trial_number(&trial, "utilization"), 80, 99);
        assert_int_equal(trial_value(&trial, "p_down.3")->state, VALUE_ABSENT);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exponential_repairs_give_the_product_form),
        cmocka_unit_test(tiny_waits_keep_their_digits),
        cmocka_unit_test(two_machines_show_each_distributions_transform),
        cmocka_unit_test(the_distribution_agrees_with_the_means),
        cmocka_unit_test(thousands_of_machines_near_saturation_stay_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
