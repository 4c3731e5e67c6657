/* reliability_at.T and fleets without repairers, against closed forms. */
#include <math.h>

#include <gsl/gsl_cdf.h>

#include "tests/markov/chains.h"

static const char DUPLEX[] =
    "{kind: fleet, machines: 1, modules: {m: {failure: {mean: 10}, repair: {mean: 1}, spares: 1}}}";
static const char UNREPAIRED[] =
    "{kind: fleet, machines: 1, repairers: 0, modules: {m: {failure: {mean: 4000}, spares: 6}}}";

static double value_at(const char *model, const char *settings, const char *kind, double time) {
    char metric[CHAIN_TEXT] = "";
    chain_append(metric, "%s_at.%.17g", kind, time);
    return chain_number(model, settings, metric);
}

static void the_textbook_values(void **state) {
    (void)state;
    assert_close(value_at(DUPLEX, NULL, "reliability", 50), 0.661970977, 1e-9);
    assert_close(chain_number(UNREPAIRED, NULL, "time_to_stop"), 28000, 1e-13);
    assert_close(value_at(UNREPAIRED, NULL, "availability", 30000), 0.378154694, 2e-9);
}

/* One machine with a cold spare and repairs of mean 1. The two rates of decay are the roots of
 * s^2 - (2 f + 1) s + f^2. */
static double duplex_log_reliability(double failure, double time) {
    const double fast = (2 * failure + 1 + sqrt(4 * failure + 1)) / 2;
    const double slow = failure * failure / fast;
    return -slow * time + log1p(-slow * expm1((slow - fast) * time) / (fast - slow));
}

/* Near 1, the distance from 1 must be right to the last bits that a double has for it. */
static void assert_chance(double got, double logarithm) {
    assert_close(got, exp(logarithm), 1e-9);
    assert_true(fabs((1 - got) + expm1(logarithm)) <= 2e-16 - 1e-9 * expm1(logarithm));
}

static void a_cold_spare_at_every_time_scale(void **state) {
    (void)state;
    static const double failures[] = {3, 0.1, 1e-4, 1e-8};
    static const double exponents[] = {1e-14, 1e-9, 1e-3, 1, 30, 600};
    for (size_t f = 0; f < COUNT_OF(failures); f++) {
        char settings[CHAIN_TEXT] = "";
        const double rate = failures[f];
        chain_append(settings, "modules.m.failure={rate: %g}", rate);
        for (size_t e = 0; e < COUNT_OF(exponents); e++) {
            const double time = exponents[e] * (1 + rate) / (rate * rate);
            assert_chance(value_at(DUPLEX, settings, "reliability", time),
                          duplex_log_reliability(rate, time));
        }
        assert_true(value_at(DUPLEX, settings, "reliability", 0) == 1);
        assert_true(value_at(DUPLEX, settings, "reliability", 1e300) == 0);
    }
}

/* With a repairer each, machines are independent. Their chain is too stiff to step through and too
 * large to square, and takes the quasi-stationary way; that of one machine is squared. */
static void a_large_fleet_that_seldom_stops(void **state) {
    (void)state;
    static const char one[] = "modules.m.failure.mean=1e5 "
                              "modules.m.repair={dist: erlang, mean: 1, phases: 9}";
    char five[CHAIN_TEXT] = "";
    chain_append(five, "machines=5 repairers=5 discipline=random %s", one);
    static const double times[] = {1e5, 1e9, 1e11};
    for (size_t t = 0; t < COUNT_OF(times); t++) {
        const double alone = value_at(DUPLEX, one, "reliability", times[t]);
        assert_close(value_at(DUPLEX, five, "reliability", times[t]), pow(alone, 5), 1e-9);
    }
}

static void without_repairs_lives_add_up(void **state) {
    (void)state;
    static const double times[] = {1, 400, 30000, 1e6, 2.4e6};
    for (size_t t = 0; t < COUNT_OF(times); t++) {
        const double time = times[t];
        const double failed = gsl_cdf_gamma_P(time, 7, 4000);
        const double logarithm =
            failed < 0.5 ? log1p(-failed) : log(gsl_cdf_gamma_Q(time, 7, 4000));
        assert_chance(value_at(UNREPAIRED, NULL, "reliability", time), logarithm);
        assert_chance(value_at(UNREPAIRED, "machines=3 discipline=priority preempt=resume",
                               "availability", time),
                      logarithm);
        assert_chance(value_at(UNREPAIRED, "modules.m.spares=0 pool=6", "availability", time),
                      logarithm);
        if (time < 1e6) {
            assert_chance(value_at(UNREPAIRED, "machines=3", "reliability", time), 3 * logarithm);
        }
    }
    assert_true(value_at(UNREPAIRED, NULL, "availability", 1e200) == 0);
    assert_close(value_at(UNREPAIRED, "machines=2000 modules.m.spares=0", "availability", 8000),
                 exp(-2), 1e-10);
    assert_close(
        chain_number(UNREPAIRED, "modules.m.dormancy=1 modules.m.spares=2", "time_to_stop"),
        4000 * (1 + 1 / 2.0 + 1 / 3.0), 1e-13);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_textbook_values),
        cmocka_unit_test(a_cold_spare_at_every_time_scale),
        cmocka_unit_test(a_large_fleet_that_seldom_stops),
        cmocka_unit_test(without_repairs_lives_add_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
