#include <gsl/gsl_cdf.h>
#include <math.h>

#include "sim/sampler.h"
#include "sim/tails.h"
#include "tests/sim/runs.h"

enum {
    DRAWS = 100000,
    CELLS = 400,
    STEPS = 50, /* of the quadrature in each cell */
};

static const struct time_law LAWS[] = {
    {TIME_EXPONENTIAL, .mean = 3},
    {TIME_ERLANG, .mean = 4, .phases = 3},
    {TIME_ERLANG, .mean = 4, .phases = 40},
    {TIME_HYPEREXPONENTIAL, .branches = 3, .probs = {0.6, 0.3, 0.1}, .means = {1, 4, 20}},
    {TIME_DETERMINISTIC, .mean = 2.5},
    {TIME_UNIFORM, .min = 3, .max = 7},
    {TIME_NORMAL, .mean = 4, .sd = 1},
    {TIME_NORMAL, .mean = 1, .sd = 2},
    {TIME_LOGNORMAL, .mean = 2, .sd = 1},
    {TIME_GAMMA, .mean = 2, .sd = 3},
    {TIME_GAMMA, .mean = 2, .sd = 0.9},
    {TIME_WEIBULL, .shape = 0.7, .scale = 2},
    {TIME_WEIBULL, .shape = 3, .scale = 2},
};

static double survival(const struct time_law *law, double t) {
    const double variation = pow(law->sd / law->mean, 2);
    double sum = 0;
    switch (law->kind) {
    case TIME_EXPONENTIAL:
        return exp(-t / law->mean);
    case TIME_ERLANG:
        return gsl_cdf_gamma_Q(t, (double)law->phases, law->mean / (double)law->phases);
    case TIME_HYPEREXPONENTIAL:
        for (size_t i = 0; i < law->branches; i++) {
            sum += law->probs[i] * exp(-t / law->means[i]);
        }
        return sum;
    case TIME_UNIFORM:
        return gsl_cdf_flat_Q(t, law->min, law->max);
    case TIME_NORMAL:
        return gsl_cdf_gaussian_Q(t - law->mean, law->sd) / gsl_cdf_gaussian_P(law->mean, law->sd);
    case TIME_LOGNORMAL:
        return gsl_cdf_lognormal_Q(t, log(law->mean / sqrt(1 + variation)), sqrt(log1p(variation)));
    case TIME_GAMMA:
        return gsl_cdf_gamma_Q(t, 1 / variation, law->mean * variation);
    case TIME_WEIBULL:
        return gsl_cdf_weibull_Q(t, law->scale, law->shape);
    default:
        return t <= law->mean;
    }
}

static double integral(const struct time_law *law, double from, double width, double power) {
    double sum = 0;
    for (int i = 0; i < STEPS; i++) {
        const double t = from + (i + 0.5) * width / STEPS;
        sum += pow(t, power) * survival(law, t) * width / STEPS;
    }
    return sum;
}

/* The Dvoretzky-Kiefer-Wolfowitz inequality bounds the distance between the two functions. */
static void check_law(const struct time_law *law, bool residual) {
    const double width = 7.3 * time_mean(law) / CELLS;
    struct stream stream;
    struct sampler sampler;
    stream_start(&stream, (struct stream_key){.seed = 1, .model = law->kind}, isa_best());
    sampler_start(&sampler, law);
    double shares[CELLS + 1] = {0};
    for (int i = 0; i < DRAWS; i++) {
        const double time = (residual ? sampler_draw_residual : sampler_draw)(&sampler, &stream);
        assert_true(time > 0);
        shares[(int)fmin(time / width, CELLS)] += 1.0 / DRAWS;
    }
    double seen = 0;
    double area = 0;
    for (int cell = 0; cell < CELLS; cell++) {
        seen += shares[cell];
        area += residual ? integral(law, cell * width, width, 0) / time_mean(law) : 0;
        const double expected = residual ? area : 1 - survival(law, (cell + 1) * width);
        assert_true(fabs(seen - expected) < sqrt(log(2 / RUNS_MISS) / (2 * DRAWS)));
    }
}

static void draws_follow_their_law(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(LAWS); i++) {
        check_law(&LAWS[i], false);
    }
}

static void residuals_follow_the_equilibrium_law(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(LAWS); i++) {
        check_law(&LAWS[i], true);
    }
}

/* E X^3 is the integral of 3 t^2 times the survival function. */
static void third_moments_match_quadrature(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(LAWS); i++) {
        const double mean = time_mean(&LAWS[i]);
        double expected = 0;
        for (int cell = 0; cell < CELLS; cell++) {
            expected += 3 * integral(&LAWS[i], cell * mean / 4, mean / 4, 2);
        }
        struct tails tails = {0};
        tails_add(&tails, &LAWS[i], 1);
        assert_close(tails.moments[3] * pow(tails.unit, 3), expected, 1e-4);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(draws_follow_their_law),
        cmocka_unit_test(residuals_follow_the_equilibrium_law),
        cmocka_unit_test(third_moments_match_quadrature),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
