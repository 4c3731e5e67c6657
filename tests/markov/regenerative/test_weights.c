/* The number of Poisson events within a general time. */
#include "markov/regenerative/weights.h"

#include <math.h>

#include "tests/support/support.h"

typedef long double formula(const struct distribution *time, long double rate, long double k);

/* Holds each weight above 1e-250 to the formula. Returns how many there were. */
static size_t check(struct distribution time, double rate, size_t count, formula *expected) {
    struct poisson_weights weights = {0};
    struct error error;
    size_t compared = 0;
    assert_ok(markov_weights_find(&weights, &time, rate, count, &error), &error);
    for (size_t k = 0; k < count; k += 1 + k / 20) {
        const double chance = (double)expected(&time, rate, (long double)k);
        if (chance > 1e-250) {
            assert_close(weights.exactly[k], chance, 1e-12);
            compared++;
        }
    }
    assert_close(weights.at_least[0], 1, 1e-15);
    arena_free(&weights.arena);
    return compared;
}

static long double poisson(long double mean, long double k) {
    return expl(k * logl(mean) - mean - lgammal(k + 1));
}

static long double at_the_mean(const struct distribution *time, long double rate, long double k) {
    return poisson(rate * time->mean, k);
}

static long double negative_binomial(const struct distribution *time, long double rate,
                                     long double k) {
    const long double shape = powl((long double)time->mean / time->sd, 2);
    const long double scale = rate * time->mean / shape;
    return expl(lgammal(k + shape) - lgammal(shape) - lgammal(k + 1) + k * logl(scale) -
                (k + shape) * log1pl(scale));
}

/* The integral of the Poisson probability up to the mean, taken once or twice. */
static long double integral(long double mean, long double k, int times) {
    long double sum = 0;
    for (int j = 1; j < 2000; j++) {
        sum += poisson(mean, k + j) * (times == 2 ? j - 1 : 1);
    }
    return sum;
}

static long double uniform_from_0(const struct distribution *time, long double rate,
                                  long double k) {
    return integral(rate * time->max, k, 1) / (rate * time->max);
}

static long double falling_from_0(const struct distribution *time, long double rate,
                                  long double k) {
    return 2 * integral(rate * time->max, k, 2) / powl(rate * time->max, 2);
}

/* The trapezoidal rule in the time's logarithm, on the model's own density. */
static long double by_trapezoids(const struct distribution *time, long double rate, long double k) {
    const double step = 1.0 / 64;
    long double sum = 0;
    for (int i = -150 * 64; i < 20 * 64; i++) {
        const double t = exp(i * step);
        sum += expl(distribution_log_density(time, t)) * t * poisson(rate * t, k);
    }
    return sum * step;
}

static void fixed_and_narrow_times_give_poisson_weights(void **state) {
    (void)state;
    const enum distribution_kind kinds[] = {DIST_DETERMINISTIC, DIST_NORMAL, DIST_LOGNORMAL,
                                            DIST_GAMMA};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const struct distribution time = {.kind = kinds[i], .mean = 2, .sd = 2e-10};
        assert_true(check(time, 1e-6, 64, at_the_mean) > 25);
        assert_true(check(time, 200, 1024, at_the_mean) > 80);
    }
}

static void gamma_times_give_negative_binomial_weights(void **state) {
    (void)state;
    const double deviations[] = {0.01, 0.7, 3, 30};
    for (size_t i = 0; i < COUNT_OF(deviations); i++) {
        const struct distribution time = {.kind = DIST_GAMMA, .mean = 1, .sd = deviations[i]};
        assert_true(check(time, 1e-5, 64, negative_binomial) > 25);
        assert_true(check(time, 50, 1024, negative_binomial) > 70);
    }
}

static void bounded_times_keep_their_far_weights(void **state) {
    (void)state;
    const struct distribution uniform = {.kind = DIST_UNIFORM, .max = 3};
    const struct distribution falling = {.kind = DIST_TRIANGULAR, .max = 3};
    assert_true(check(uniform, 0.01, 256, uniform_from_0) > 40);
    assert_true(check(uniform, 40, 1024, uniform_from_0) > 80);
    assert_true(check(falling, 5, 256, falling_from_0) > 60);
}

static void heavy_tails_and_truncation_are_followed(void **state) {
    (void)state;
    const struct distribution times[] = {{.kind = DIST_LOGNORMAL, .mean = 1, .sd = 10},
                                         {.kind = DIST_WEIBULL, .shape = 0.3, .scale = 1},
                                         {.kind = DIST_WEIBULL, .shape = 3, .scale = 1},
                                         {.kind = DIST_NORMAL, .mean = 1, .sd = 2}};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        assert_true(check(times[i], 2, 64, by_trapezoids) > 30);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fixed_and_narrow_times_give_poisson_weights),
        cmocka_unit_test(gamma_times_give_negative_binomial_weights),
        cmocka_unit_test(bounded_times_keep_their_far_weights),
        cmocka_unit_test(heavy_tails_and_truncation_are_followed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
