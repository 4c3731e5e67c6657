/* Each family's functions agree with one another and with closed forms. */
#include "tests/support/support.h"

#include <math.h>
#include <stdio.h>

#include "tests/support/load.h"

static enum status try_read(const char *text, struct distribution *dist, struct error *error) {
    char yaml[512];
    snprintf(yaml, sizeof yaml,
             "kind: fleet\nmachines: 1\nmodules: {m: {failure: {mean: 1}, repair: %s}}", text);
    struct model model = {0};
    const enum status status = load_model(yaml, NULL, &model, error);
    if (status == STATUS_OK) {
        *dist = model.fleet.modules[0].repair;
    }
    model_free(&model);
    return status;
}

static struct distribution read_one(const char *text) {
    struct distribution dist = {0};
    struct error error;
    assert_ok(try_read(text, &dist, &error), &error);
    return dist;
}

static const char *const SAMPLES[] = {
    "{mean: 2}",
    "{dist: erlang, mean: 2, phases: 3}",
    "{dist: hyperexponential, probs: [0.2, 0.5, 0.3], means: [1, 2, 4]}",
    "{dist: uniform, min: 1, max: 3}",
    "{dist: normal, mean: 1, sd: 2}",
    "{dist: lognormal, mean: 2, sd: 1}",
    "{dist: gamma, mean: 2, sd: 1.3}",
    "{dist: weibull, shape: 1.5, scale: 2}",
    "{dist: triangular, min: 1, mode: 2, max: 5}",
    "{dist: triangular, min: 0, mode: 0, max: 5}",
    "{dist: triangular, min: 1, mode: 5, max: 5}",
    "{dist: coxian, means: [1, 3, 1], probs: [0.7, 0.4]}",
};

/* E X^k is the integral of k t^(k-1) P(X > t). */
static void moments_tails_and_density_describe_one_distribution(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(SAMPLES); i++) {
        const struct distribution dist = read_one(SAMPLES[i]);
        const double end = distribution_longest(&dist, 1e-12);
        const double step = end / 20000;
        double moments[3] = {0};
        for (int n = 0; n < 20000; n++) {
            const double time = (n + 0.5) * step;
            for (int k = 0; k < 3; k++) {
                moments[k] += (k + 1) * pow(time, k) * distribution_tails(&dist, time).above * step;
            }
        }
        const double mean = distribution_mean(&dist);
        assert_close(mean, moments[0], 1e-5);
        assert_close(distribution_variance(&dist) + mean * mean, moments[1], 1e-5);
        assert_close(distribution_third_moment(&dist) * pow(mean, 3), moments[2], 1e-5);
        assert_true(distribution_tails(&dist, end).above <= 1.001e-12);

        const struct tail_chances before = distribution_tails(&dist, mean - 1e-5);
        const struct tail_chances after = distribution_tails(&dist, mean + 1e-5);
        assert_close(before.below + before.above, 1, 1e-14);
        assert_close(exp(distribution_log_density(&dist, mean)),
                     (after.below - before.below) / 2e-5, 1e-7);
    }
}

static void a_description_reads_back(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(SAMPLES); i++) {
        char text[256];
        const struct distribution dist = read_one(SAMPLES[i]);
        distribution_describe(&dist, text, sizeof text);
        assert_string_equal(text, SAMPLES[i]);
        for (size_t j = 0; j < COUNT_OF(SAMPLES); j++) {
            const struct distribution other = read_one(SAMPLES[j]);
            assert_int_equal(distribution_equal(&dist, &other), i == j);
        }
    }
}

/* With means a and b in a row, P(X > t) = (b exp(-t/b) - a exp(-t/a)) / (b - a), which starts as
 * 1 - t^2 / (2 a b). */
static void a_stiff_coxian_keeps_its_digits(void **state) {
    (void)state;
    const struct distribution dist = read_one("{dist: coxian, means: [1e-6, 1e6], probs: [1]}");
    assert_close(distribution_tails(&dist, 3e8).above, exp(-300) * 1e6 / (1e6 - 1e-6), 1e-12);
    assert_close(distribution_tails(&dist, 1e-20).below, 1e-40 / 2, 1e-12);
    assert_true(distribution_tails(&dist, 1e308).above == 0);
}

static void a_time_is_stored_in_its_simplest_form(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"{dist: coxian, means: [2], probs: []}", "{mean: 2}"},
        {"{dist: coxian, means: [2, 5, 1], probs: [0, 1]}", "{mean: 2}"},
        {"{dist: coxian, means: [2, 2, 9], probs: [1, 0]}", "{dist: erlang, mean: 4, phases: 2}"},
        {"{dist: triangular, min: 3, mode: 3, max: 3}", "{dist: deterministic, mean: 3}"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct distribution written = read_one(cases[i][0]);
        const struct distribution simplest = read_one(cases[i][1]);
        assert_true(distribution_equal(&written, &simplest));
    }
}

static void bad_parameters_are_named(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"{dist: coxian, means: [1, 2], probs: [0.5, 0.5]}", "one fewer 'probs'"},
        {"{dist: coxian, means: [1, 2, 3], probs: [0.5]}", "one fewer 'probs'"},
        {"{dist: coxian, means: [], probs: []}", "one fewer 'probs'"},
        {"{dist: coxian, means: [1, 2], probs: [1.5]}", "probs"},
        {"{dist: coxian, means: [1, 0], probs: [0.5]}", "means"},
        {"{dist: triangular, min: 1, mode: 4, max: 3}", "'mode' to lie"},
        {"{dist: triangular, min: 1, max: 3}", "mode"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct distribution dist;
        struct error error;
        assert_int_equal(try_read(cases[i][0], &dist, &error), STATUS_BAD_INPUT);
        assert_contains(error.message, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(moments_tails_and_density_describe_one_distribution),
        cmocka_unit_test(a_description_reads_back),
        cmocka_unit_test(a_stiff_coxian_keeps_its_digits),
        cmocka_unit_test(a_time_is_stored_in_its_simplest_form),
        cmocka_unit_test(bad_parameters_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
