/* Metrics from all new, where rare long times carry much of the answer. */
#include "tests/sim/runs.h"

#include <gsl/gsl_randist.h>
#include <math.h>

#include "base/text.h"

/* With k long lives among n, the first failure comes at rate n - k + k / longer. */
static double mean_first_failure(unsigned machines, double chance, double longer) {
    double mean = 0;
    for (unsigned k = 0; k <= machines; k++) {
        mean += gsl_ran_binomial_pdf(k, chance, machines) / (machines - k + k / longer);
    }
    return mean;
}

static void solve_lives(struct trial *trial, unsigned machines, double chance, double longer,
                        struct run_options options) {
    char model[256] = "";
    text_append(model, sizeof model,
                "{kind: fleet, machines: %u, repairers: 2, modules: {m: {repair: {mean: 1}, "
                "failure: {dist: hyperexponential, probs: [%g, %g], means: [1, %g]}}}}",
                machines, 1 - chance, chance, longer);
    runs_solve(trial, model, NULL, "time_to_stop", options);
}

/* With a pool of 11 the chain gives 0.334744, and runs that all stop in the first wave 0.316. With
 * a pool of 2 it gives 0.0697924, and a survivor would not last long enough to matter. */
static void rare_survivors_of_the_first_wave_are_allowed_for(void **state) {
    (void)state;
    static const char model[] =
        "{kind: fleet, machines: 120, modules: {m: {repair: {mean: 0.15}, "
        "failure: {dist: hyperexponential, probs: [0.4, 0.6], means: [1, 100]}}}}";
    struct trial trial;
    struct run_options options = runs_options(0);
    options.max_events = 5000000;
    runs_solve(&trial, model, "pool=11", "time_to_stop", options);
    assert_int_equal(trial_value(&trial, "time_to_stop")->state, VALUE_RARE);
    trial_close(&trial);
    runs_solve(&trial, model, "pool=2", "time_to_stop", options);
    assert_covers(&trial, "time_to_stop", 0.0697924);
    trial_close(&trial);
}

/* The least of 500 such lives is Weibull with scale 1000 / 500^2.5, and mean Gamma(3.5) times it.
 */
static void without_spares_no_run_outlives_a_failure(void **state) {
    (void)state;
    struct trial trial;
    struct run_options options = runs_options(0);
    options.max_events = 20000000;
    runs_solve(&trial,
               "{kind: fleet, machines: 500, repairers: 0, modules: {m: {failure: {dist: weibull, "
               "shape: 0.4, scale: 1000}}}}",
               NULL, "time_to_stop", options);
    assert_covers(&trial, "time_to_stop", tgamma(3.5) * 1000 / pow(500, 2.5));
    trial_close(&trial);
}

static void runs_in_which_all_lives_are_long_are_met(void **state) {
    (void)state;
    struct run_options options = runs_options(0);
    options.max_events = 20000000;
    for (unsigned machines = 1; machines <= 8; machines *= 2) {
        struct trial trial;
        const double chance = round(1e3 * pow(2e-3, 1.0 / machines)) / 1e3;
        solve_lives(&trial, machines, chance, 100, options);
        assert_covers(&trial, "time_to_stop", mean_first_failure(machines, chance, 100));
        trial_close(&trial);
    }
}

/* The mean is 0.629962, and 0.505 without the one run in 40,000 that has two long lives. */
static void too_few_runs_to_meet_them_give_no_narrow_interval(void **state) {
    (void)state;
    struct run_options options = runs_options(0);
    options.max_events = 200000;
    for (options.seed = 1; options.seed <= 8; options.seed++) {
        struct trial trial;
        solve_lives(&trial, 2, 0.005, 10000, options);
        assert_int_equal(trial.result.values[0].state, VALUE_RARE);
        trial_close(&trial);
    }
    struct trial trial;
    options.max_events = 50000000;
    options.tolerance = 0.1;
    solve_lives(&trial, 2, 0.005, 10000, options);
    assert_covers(&trial, "time_to_stop", 0.629962);
    assert_true(trial.result.values[0].low > 0.53);
    trial_close(&trial);
}

/* One run in 1,000 meets a repair that stops the whole fleet, and about 600 runs are allowed. If
 * they meet none, the chance of it may still be 3 in 600. */
static void a_share_allows_for_a_repair_that_was_not_met(void **state) {
    (void)state;
    struct trial trial;
    struct run_options options = runs_options(0);
    options.max_events = 1200000;
    runs_solve(&trial,
               "{kind: fleet, machines: 50, modules: {m: {failure: {mean: 100}, repair: "
               "{dist: hyperexponential, probs: [0.999999, 1e-6], means: [1, 1e6]}}}}",
               NULL, "availability_at.2000", options);
    const struct value *value = trial.result.values;
    assert_true(value->state == VALUE_RARE ||
                (value->state == VALUE_KNOWN && value->low < value->value - 3.0 / 600));
    trial_close(&trial);
}

#define COLD_SPARES(keys, module) "{kind: fleet, machines: 1, " keys "modules: {m: {" module "}}}"

static void a_cold_spare_has_its_known_reliability(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, COLD_SPARES("", "failure: {mean: 10}, repair: {mean: 1}, spares: 1"), NULL,
               "reliability_at.50,reliability_at.0", runs_options(0));
    assert_covers(&trial, "reliability_at.50", 0.661970977);
    assert_covers(&trial, "reliability_at.0", 1);
    trial_close(&trial);
}

/* The first stop is the seventh event of a Poisson process, and is for good. */
static void without_repairers_spares_are_used_up(void **state) {
    (void)state;
    static const char *const models[] = {
        COLD_SPARES("repairers: 0, ", "failure: {mean: 4000}, repair: {mean: 1}, spares: 6"),
        COLD_SPARES("repairers: 0, pool: 6, discipline: priority, preempt: restart, ",
                    "failure: {mean: 4000}"),
    };
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        struct trial trial;
        runs_solve(&trial, models[i], NULL, "availability_at.30000,reliability_at.30000",
                   runs_options(0));
        assert_true(trial.result.pinned);
        assert_covers(&trial, "time_to_stop", 28000);
        assert_covers(&trial, "availability_at.30000", 0.378154694);
        assert_covers(&trial, "reliability_at.30000", 0.378154694);
        trial_close(&trial);
    }
}

static void without_repairers_only_metrics_from_all_new_exist(void **state) {
    (void)state;
    static const char *const refused[] = {"down", "p_down.1", "repairer.1.utilization"};
    struct trial trial;
    trial_open(&trial, "workshop", "repairers=0", NULL);
    assert_int_equal(trial.metrics.count, 1);
    assert_string_equal(trial.metrics.items[0].name, "time_to_stop");
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        struct metric metric;
        assert_int_equal(metric_parse(&trial.model, refused[i], &metric, &trial.error),
                         STATUS_BAD_INPUT);
        assert_contains(trial.error.message, "nothing is repaired");
    }
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rare_survivors_of_the_first_wave_are_allowed_for),
        cmocka_unit_test(without_spares_no_run_outlives_a_failure),
        cmocka_unit_test(runs_in_which_all_lives_are_long_are_met),
        cmocka_unit_test(too_few_runs_to_meet_them_give_no_narrow_interval),
        cmocka_unit_test(a_share_allows_for_a_repair_that_was_not_met),
        cmocka_unit_test(a_cold_spare_has_its_known_reliability),
        cmocka_unit_test(without_repairers_spares_are_used_up),
        cmocka_unit_test(without_repairers_only_metrics_from_all_new_exist),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
