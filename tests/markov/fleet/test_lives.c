/* Lives with phases, against closed forms and theorems. */
#include <math.h>

#include <gsl/gsl_cdf.h>

#include "tests/markov/chains.h"

static const char ONE[] =
    "{kind: fleet, machines: 1, modules: {m: {failure: {mean: 6}, repair: {mean: 2}}}}";
static const char TWO[] = "{kind: fleet, machines: 2, modules: {"
                          "m: {failure: {mean: 6}, repair: {mean: 2}}, "
                          "n: {failure: {mean: 9}, repair: {mean: 2}}}}";

/* Each has mean 6. The transform is E exp(-X / 2), the chance to end before a repair of mean 2. */
static const struct {
    const char *text;
    double transform;
} LIVES[] = {
    {"{dist: erlang, mean: 6, phases: 3}", 1.0 / 8},
    {"{dist: hyperexponential, probs: [0.25, 0.5, 0.25], means: [14, 2, 6]}",
     0.25 / 8 + 0.5 / 2 + 0.25 / 4},
    {"{dist: coxian, means: [2, 10], probs: [0.4]}", 0.5 * (0.6 + 0.4 / 6)},
};

static void solve_with(struct trial *trial, const char *model, const char *settings,
                       const char *life, const char *metrics) {
    char text[CHAIN_TEXT] = "";
    chain_append(text, "%s modules.m.failure=%s", settings, life);
    chain_solve(trial, model, text, metrics, NULL);
}

/* Without spares and pool, and with exponential repairs of one mean, the long run depends on the
 * lives by their means alone. So does a first-come wait. */
static void without_spares_only_the_mean_counts(void **state) {
    (void)state;
    static const char metrics[] = "availability,down,throughput,waiting_time,p_down.1,p_wait,"
                                  "waiting_variance,wait_within.1";
    static const char *const cases[][2] = {
        {ONE, "machines=10 repairers=2"},
        {ONE, "machines=4 modules.m.needed=2"},
        {TWO, "machines=4 repairers=2"},
    };
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        struct trial plain;
        chain_solve(&plain, cases[c][0], cases[c][1], metrics, NULL);
        for (size_t i = 0; i < COUNT_OF(LIVES); i++) {
            struct trial aged;
            solve_with(&aged, cases[c][0], cases[c][1], LIVES[i].text, metrics);
            assert_true(aged.result.states > plain.result.states);
            chain_assert_same(&plain, &aged, LIVES[i].text);
            trial_close(&aged);
        }
        trial_close(&plain);
    }
}

/* Each life after the first races a fresh repair and loses with the chance g, so the first stop
 * comes after 1 + 1 / g lives. A lost race costs the rest of a repair. */
static void one_cold_spare_or_standby_machine(void **state) {
    (void)state;
    static const char *const standbys[] = {"modules.m.spares=1", "pool=1"};
    for (size_t i = 0; i < COUNT_OF(LIVES); i++) {
        for (size_t s = 0; s < COUNT_OF(standbys); s++) {
            struct trial trial;
            const double g = LIVES[i].transform;
            solve_with(&trial, ONE, standbys[s], LIVES[i].text,
                       "availability,time_to_stop,throughput");
            assert_close(trial_number(&trial, "time_to_stop"), 6 * (1 + 1 / g), 1e-12);
            assert_close(trial_number(&trial, "availability"), 6 / (6 + 2 * g), 1e-12);
            assert_close(trial_number(&trial, "throughput"), 1 / (6 + 2 * g), 1e-12);
            trial_close(&trial);
        }
    }
}

/* The same race against a repair that takes 2: the life, of three phases of mean 2, loses with the
 * chance g, and the machine then stands for E (2 - X)+. */
static void one_cold_spare_and_a_fixed_repair(void **state) {
    (void)state;
    struct trial trial;
    const double g = gsl_cdf_gamma_P(2, 3, 2);
    const double stands = 2 * g - 6 * gsl_cdf_gamma_P(2, 4, 2);
    solve_with(&trial, ONE, "modules.m.spares=1 modules.m.repair={dist: deterministic, mean: 2}",
               LIVES[0].text, "down,time_to_stop,reliability_at.9");
    assert_close(trial_number(&trial, "time_to_stop"), 6 * (1 + 1 / g), 1e-10);
    assert_close(trial_number(&trial, "down"), stands / (6 + stands), 1e-10);
    assert_int_equal(trial_value(&trial, "reliability_at.9")->state, VALUE_ABSENT);
    trial_close(&trial);
}

/* An alternating renewal process with means u and d has the variance rate
 * (d^2 var U + u^2 var D) / (u + d)^3, and independent machines divide it. */
static void the_variance_of_availability_sees_the_shape(void **state) {
    (void)state;
    const struct markov_options options = {.threads = 1, .variances = true};
    for (size_t i = 0; i < COUNT_OF(LIVES); i++) {
        struct trial trial;
        char settings[CHAIN_TEXT] = "";
        chain_append(settings, "machines=3 repairers=3 modules.m.failure=%s", LIVES[i].text);
        chain_solve(&trial, ONE, settings, "availability,machine.1.availability", &options);
        const double spread = distribution_variance(&trial.model.fleet.modules[0].failure);
        const double rate = (4 * spread + 36 * 4) / 512;
        assert_close(chain_variance_rate(&trial, "machine.1.availability"), rate, 1e-9);
        assert_close(chain_variance_rate(&trial, "availability"), rate / 3, 1e-9);
        trial_close(&trial);
    }
}

static void lives_from_all_new(void **state) {
    (void)state;
    struct trial trial;
    const double mixed = 0.25 * exp(-5 / 14.0) + 0.5 * exp(-5 / 2.0) + 0.25 * exp(-5 / 6.0);
    solve_with(&trial, ONE, "machines=2 modules.m.needed=2", LIVES[1].text, "reliability_at.5");
    assert_close(trial_number(&trial, "reliability_at.5"), pow(mixed, 4), 1e-12);
    trial_close(&trial);

    solve_with(&trial, ONE, "repairers=0 modules.m.spares=3", LIVES[0].text, "availability_at.30");
    assert_close(trial_number(&trial, "time_to_stop"), 24, 1e-12);
    assert_close(trial_number(&trial, "availability_at.30"), gsl_cdf_gamma_Q(30, 12, 2), 1e-12);
    trial_close(&trial);

    solve_with(&trial, ONE, "repairers=0 modules.m.spares=2 modules.m.dormancy=1", LIVES[1].text,
               "reliability_at.5");
    assert_close(trial_number(&trial, "reliability_at.5"), 1 - pow(1 - mixed, 3), 1e-12);
    trial_close(&trial);
}

/* A warm spare has aged d X when the first life X ends, so the machine lasts X + (Y - d X)+. For
 * Erlang-2 lives with phases of mean 1, E (Y - a)+ = (2 + a) exp(-a). */
static void a_warm_spare_keeps_its_age(void **state) {
    (void)state;
    const double d = 0.3;
    assert_close(chain_number(ONE,
                              "repairers=0 modules.m.spares=1 modules.m.dormancy=0.3 "
                              "modules.m.failure={dist: erlang, mean: 2, phases: 2}",
                              "time_to_stop"),
                 2 + 2 / pow(1 + d, 2) + 2 * d / pow(1 + d, 3), 1e-12);
}

/* Warm spares are listed in order, and hot and cold ones only counted. */
static void warm_spares_tend_to_hot_and_cold(void **state) {
    (void)state;
    static const char *const pairs[][2] = {{"1", "0.999999999999"}, {"0", "1e-12"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        struct trial trials[2];
        for (size_t side = 0; side < 2; side++) {
            char settings[CHAIN_TEXT] = "";
            chain_append(settings, "modules.m.needed=2 modules.m.spares=2 modules.m.dormancy=%s",
                         pairs[i][side]);
            solve_with(&trials[side], ONE, settings, LIVES[0].text, "down,time_to_stop,p_wait");
        }
        assert_true(trials[1].result.states > trials[0].result.states);
        chain_assert_same(&trials[0], &trials[1], pairs[i][1]);
        trial_close(&trials[0]);
        trial_close(&trials[1]);
    }
}

static void the_states_are_counted_beforehand(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {ONE, "machines=10"},
        {ONE, "machines=3 pool=3 repairers=2"},
        {ONE, "machines=2 pool=2 modules.m.needed=2"},
        {ONE, "machines=2 modules.m.spares=2 modules.m.dormancy=0.5"},
        {ONE, "machines=3 modules.m.spares=1 modules.m.dormancy=1 discipline=random"},
        {ONE, "machines=3 pool=2 repairers=0"},
        {TWO, "machines=2 pool=2 repairers=4"},
        {TWO, "machines=2 pool=2 discipline=priority"},
        {TWO, "modules.m.spares=1 modules.n.spares=1 discipline=priority preempt=resume"},
    };
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        struct trial trial;
        double size = 0;
        solve_with(&trial, cases[c][0], cases[c][1], LIVES[0].text, NULL);
        assert_ok(markov_size(&trial.model, &size, &trial.error), &trial.error);
        assert_in_range(trial.result.states, (size_t)(size / 2), (size_t)(size + 0.5));
        trial_close(&trial);
    }
}

static void a_time_is_what_it_is_however_it_is_written(void **state) {
    (void)state;
    static const char *const same[][2] = {
        {"{dist: weibull, shape: 1, scale: 6}", "{mean: 6}"},
        {"{dist: gamma, mean: 6, sd: 6}", "{mean: 6}"},
        {"{dist: gamma, mean: 6, sd: 3}", "{dist: erlang, mean: 6, phases: 4}"},
        {"{dist: gamma, mean: 1, sd: 0.1}", "{dist: erlang, mean: 1, phases: 100}"},
        {"{dist: gamma, mean: 6, sd: 3.46410161513775}", "{dist: erlang, mean: 6, phases: 3}"},
    };
    for (size_t i = 0; i < COUNT_OF(same); i++) {
        struct trial trials[2];
        for (size_t side = 0; side < 2; side++) {
            solve_with(&trials[side], ONE, "pool=1", same[i][side], "time_to_stop");
        }
        assert_true(model_fingerprint(&trials[0].model) == model_fingerprint(&trials[1].model));
        chain_assert_same(&trials[0], &trials[1], same[i][0]);
        trial_close(&trials[0]);
        trial_close(&trials[1]);
    }
    struct trial trial;
    assert_int_equal(
        chain_try(&trial, ONE, "modules.m.failure={dist: gamma, mean: 6, sd: 3.464}", NULL, NULL),
        STATUS_UNSUPPORTED);
    assert_contains(trial.error.message, "is gamma");
    trial_close(&trial);
}

/* The closed form of one_cold_spare_and_a_fixed_repair, for an exponential life and a gamma repair,
 * which the life outlasts with the chance (1 + 2 / (6 k))^-k. */
static void too_many_phases_are_taken_as_one_gamma_time(void **state) {
    (void)state;
    const struct markov_options options = {.threads = 1, .max_states = 500};
    struct trial trial;
    chain_solve(&trial, ONE, "pool=1 modules.m.repair={dist: gamma, mean: 2, sd: 0.1}",
                "time_to_stop", &options);
    assert_int_equal(trial.model.fleet.modules[0].repair.phases, 400);
    assert_int_equal(trial.result.states, 3);
    assert_close(trial_number(&trial, "time_to_stop"),
                 6 * (1 + 1 / (1 - pow(1 + 2 / 2400.0, -400))), 1e-10);
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_spares_only_the_mean_counts),
        cmocka_unit_test(one_cold_spare_or_standby_machine),
        cmocka_unit_test(one_cold_spare_and_a_fixed_repair),
        cmocka_unit_test(the_variance_of_availability_sees_the_shape),
        cmocka_unit_test(lives_from_all_new),
        cmocka_unit_test(a_warm_spare_keeps_its_age),
        cmocka_unit_test(warm_spares_tend_to_hot_and_cold),
        cmocka_unit_test(the_states_are_counted_beforehand),
        cmocka_unit_test(a_time_is_what_it_is_however_it_is_written),
        cmocka_unit_test(too_many_phases_are_taken_as_one_gamma_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
