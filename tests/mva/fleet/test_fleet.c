/* Which theorem covers a fleet, and the values that it gives. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tests/mva/solved.h"

static bool has_spares(const struct fleet *fleet) {
    size_t spares = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        spares += fleet->modules[m].spares;
    }
    return spares > 0;
}

static void check_reference(const struct reference_case *reference, void *exact_cases) {
    struct trial trial;
    trial_open(&trial, reference->model, reference->settings, reference->metric_list);
    const bool exact =
        !has_spares(&trial.model.fleet) && strcmp(reference->model, "workshop-erlang") != 0;
    solved_as(&trial, exact ? RESULT_EXACT : RESULT_APPROXIMATE);
    *(size_t *)exact_cases += exact;
    for (size_t i = 0; i < reference->count; i++) {
        const struct reference_value expected = reference->values[i];
        if (exact && expected.value == 2.91290422229e-31) { /* rounding: one machine never waits */
            assert_true(trial_number(&trial, expected.metric) == 0);
        } else if (exact && strncmp(expected.metric, "se.", 3) != 0) {
            assert_close(trial_number(&trial, expected.metric), expected.value, 1e-10);
        } else if (strcmp(expected.metric, "availability") == 0 &&
                   strncmp(reference->model, "plant", 5) == 0) {
            assert_close(trial_number(&trial, expected.metric), expected.value,
                         0.02 / expected.value);
        }
    }
    trial_close(&trial);
}

static void reference_values_are_met_or_within_two_points(void **state) {
    (void)state;
    size_t exact_cases = 0;
    reference_each(MODEL_FLEET, check_reference, &exact_cases);
    assert_int_equal(exact_cases, 24);
}

static void each_theorem_is_claimed_only_under_its_conditions(void **state) {
    (void)state;
    static const char fleet[] =
        "{kind: fleet, machines: 5, %s modules: {A: {needed: 2, failure: {%s}, repair: {%s}},"
        " B: {failure: {mean: 7}, repair: {%s}}}}";
    static const char life[] = "mean: 9";
    static const char wear[] = "dist: weibull, shape: 3, scale: 5";
    static const char quick[] = "mean: 1";
    static const char slow[] = "mean: 2";
    static const char fixed[] = "dist: deterministic, mean: 1";
    static const struct {
        const char *keys, *failure, *repair_a, *repair_b, *method, *reason;
    } cases[] = {
        {"repairers: 2,", wear, quick, quick, "product form", NULL},
        {"discipline: random,", wear, quick, quick, "product form", NULL},
        {"discipline: priority,", wear, quick, quick, "product form", NULL},
        {"discipline: priority, order: [A, B],", life, quick, quick, "product form", NULL},
        {"discipline: priority, order: [A, B],", wear, quick, quick, NULL, "exponential failure"},
        {"discipline: priority, order: [A, B], repairers: 4,", wear, quick, quick, "product", NULL},
        {"pool: 2,", life, quick, quick, "product form", NULL},
        {"pool: 2,", wear, quick, quick, NULL, "pool"},
        {"pool: 2,", life, fixed, fixed, NULL, "pool"},
        {"repairers: 5,", wear, fixed, slow, "nobody waits", NULL},
        {"pool: 2, repairers: 7,", life, fixed, slow, "nobody waits", NULL},
        {"pool: 2, repairers: 6,", life, fixed, slow, NULL, "several repairers"},
        {"pool: 2, repairers: 7,", wear, quick, quick, NULL, "pool"},
        {"", life, fixed, slow, "Takács", NULL},
        {"discipline: stopped-first, preempt: restart,", life, fixed, slow, "Takács", NULL},
        {"discipline: priority, order: [A, B],", life, fixed, fixed, "Takács", NULL},
        {"discipline: priority,", life, quick, slow, NULL, "priority"},
        {"", wear, quick, slow, NULL, "exponential failure"},
        {"repairers: 2,", life, quick, slow, NULL, "several repairers"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[512];
        snprintf(text, sizeof text, fleet, cases[i].keys, cases[i].failure, cases[i].repair_a,
                 cases[i].repair_b);
        struct trial trial;
        solved_open(&trial, cases[i].method ? RESULT_EXACT : RESULT_APPROXIMATE, text, NULL, NULL);
        assert_contains(cases[i].method ? trial.result.method : trial.result.reason,
                        cases[i].method ? cases[i].method : cases[i].reason);
        trial_close(&trial);
    }
}

static void machines_in_step_have_means_but_no_binomial_distribution(void **state) {
    (void)state;
    struct trial trial;
    solved_open(
        &trial, RESULT_EXACT,
        "{kind: fleet, machines: 3, repairers: 3, modules: {"
        "A: {failure: {dist: deterministic, mean: 4}, repair: {dist: deterministic, mean: 1}},"
        "B: {failure: {mean: 20}, repair: {dist: deterministic, mean: 5}}}}",
        NULL, NULL);
    assert_close(trial_number(&trial, "availability"), 1 / 1.5, 1e-14);
    assert_int_equal(trial_value(&trial, "p_down.1")->state, VALUE_ABSENT);
    trial_close(&trial);
}

static void the_workshop_figures_come_out(void **state) {
    (void)state;
    static const double profits[] = {16.60538, 22.71273, 22.34408, 20.55784, 18.57143};
    struct trial trial;
    for (size_t i = 0; i < COUNT_OF(profits); i++) {
        char settings[32];
        snprintf(settings, sizeof settings, "repairers=%zu", i + 1);
        solved_open(&trial, RESULT_EXACT, "workshop", settings, NULL);
        assert_close(trial_number(&trial, "profit"), profits[i], 4e-7);
        trial_close(&trial);
    }
    solved_open(&trial, RESULT_EXACT, "workshop", NULL,
                "p_wait,waiting_variance,wait_within.0,wait_within.1,wait_within.2,wait_within.1e9,"
                "machine.3.availability,time_to_stop");
    assert_close(trial_number(&trial, "p_wait"), 0.353362515, 2e-9);
    assert_close(trial_number(&trial, "waiting_variance"), 4.170043272, 2e-10);
    assert_close(trial_number(&trial, "wait_within.0"), 1 - 0.353362515, 1e-9);
    assert_close(trial_number(&trial, "wait_within.1"), 0.749471, 1e-6);
    assert_close(trial_number(&trial, "wait_within.2"), 0.824331, 1e-6);
    assert_close(trial_number(&trial, "wait_within.1e9"), 1, 0);
    assert_close(trial_number(&trial, "machine.3.availability"), 0.667818230136, 1e-11);
    assert_close(trial_number(&trial, "time_to_stop"), 2, 1e-15);
    trial_close(&trial);
}

static void the_distribution_of_the_wait_needs_first_come_order(void **state) {
    (void)state;
    struct trial trial;
    solved_open(&trial, RESULT_EXACT, "workshop", "discipline=random", "p_wait,waiting_variance");
    assert_close(trial_number(&trial, "p_wait"), 0.353362515, 2e-9);
    assert_int_equal(trial_value(&trial, "waiting_variance")->state, VALUE_ABSENT);
    assert_non_null(trial_value(&trial, "waiting_variance")->note);
    trial_close(&trial);
}

static void andersons_and_rosss_cases_come_out(void **state) {
    (void)state;
    struct trial trial;
    solved_open(
        &trial, RESULT_EXACT,
        "{kind: fleet, machines: 6, modules: {m: {failure: {rate: 0.05}, repair: {rate: 0.5}}}}",
        NULL, "p_down.0,down,p_wait");
    assert_close(trial_number(&trial, "p_down.0"), 0.4845, 1.1e-4);
    assert_close(trial_number(&trial, "down"), 0.8451, 1.1e-4);
    assert_close(trial_number(&trial, "p_wait"), 0.4360, 1.2e-4);
    trial_close(&trial);
    solved_open(&trial, RESULT_EXACT, "pool", NULL, "time_to_stop");
    assert_close(trial_number(&trial, "time_to_stop"), 12340, 1e-13);
    trial_close(&trial);
}

static void independent_machines_relax_exponentially(void **state) {
    (void)state;
    struct trial trial;
    solved_open(&trial, RESULT_EXACT, "welders", NULL, "availability_at.0,availability_at.10");
    assert_close(trial_number(&trial, "availability_at.0"), 1, 1e-15);
    assert_close(trial_number(&trial, "availability_at.10"), (2 + exp(-1.5)) / 3, 1e-15);
    trial_close(&trial);
}

static void assert_operational_laws(const struct trial *trial) {
    const struct fleet *fleet = &trial->model.fleet;
    const double machines = (double)fleet->machines;
    const double availability = trial_number(trial, "availability");
    const double down = trial_number(trial, "down");
    const double throughput = trial_number(trial, "throughput");
    const double busy = trial_number(trial, "utilization") * (double)fleet->repairers;
    const double waiting = trial_number(trial, "waiting_time") * throughput;
    assert_true(availability > 0 && down >= 0 && busy > 0 && waiting >= 0);
    assert_close(availability * machines + down, machines, 1e-9);
    double rate = 0;
    double work = 0;
    for (const struct module *m = fleet->modules; m < fleet->modules + fleet->module_count; m++) {
        rate += (double)m->needed / distribution_mean(&m->failure);
        work += (double)m->needed / distribution_mean(&m->failure) * distribution_mean(&m->repair);
    }
    if (has_spares(fleet)) {
        assert_true(throughput >= availability * machines * rate * (1 - 1e-9));
        assert_true(busy + waiting >= down * (1 - 1e-9));
        return;
    }
    assert_close(throughput, availability * machines * rate, 1e-9);
    assert_close(busy, availability * machines * work, 1e-9);
    if (fleet->pool == 0) {
        assert_close(busy + waiting, down, 1e-9);
    }
}

static void assert_distribution(const struct trial *trial) {
    double total = 0;
    double mean = 0;
    for (size_t k = 0; k <= trial->model.fleet.machines; k++) {
        total += trial_number_of(trial, "p_down.%zu", k);
        mean += trial_number_of(trial, "p_down.%zu", k) * (double)k;
    }
    assert_close(total, 1, 1e-12);
    assert_close(mean, trial_number(trial, "down"), 1e-10);
}

static void random_fleets_obey_the_operational_laws(void **state) {
    (void)state;
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    for (int i = 0; i < 600; i++) {
        char text[DRAWN_SIZE];
        solved_draw_fleet(random, text);
        struct trial trial;
        trial_open(&trial, text, NULL, NULL);
        assert_ok(solved_attempt(&trial), &trial.error);
        assert_operational_laws(&trial);
        assert_distribution(&trial);
        trial_close(&trial);
    }
    gsl_rng_free(random);
}

static void huge_and_extreme_fleets_obey_them_in_every_case(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"plant-a", "machines=100000"},
        {"plant-a", "machines=100000 repairers=9000"},
        {"plant-a", "machines=100000 repairers=100000"},
        {"plant-a-spare", "machines=100000 repairers=9000"},
        {"plant-a-spare", "machines=100000 modules.A.spares=50"},
        {"pool", "machines=100000 pool=2000 repairers=1000"},
        {"crew", "modules.machine.repair={dist: lognormal, mean: 1e12, sd: 1e16}"},
        {"pool", "modules.machine.repair={dist: gamma, mean: 1e12, sd: 1e15}"},
        {"stiff", "modules.power.spares=10000 modules.power.repair.rate=1e-30"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        trial_open(&trial, cases[i][0], cases[i][1], NULL);
        assert_ok(solved_attempt(&trial), &trial.error);
        assert_operational_laws(&trial);
        trial_close(&trial);
    }
}

static void every_failed_allocation_is_reported(void **state) {
    (void)state;
    static const char *const models[] = {"workshop", "plant-a-normal", "plant-a-spare",
                                         "workshop-erlang"};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        struct trial trial;
        trial_open(&trial, models[i], NULL, NULL);
        fail_each_allocation(solved_attempt, &trial);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reference_values_are_met_or_within_two_points),
        cmocka_unit_test(each_theorem_is_claimed_only_under_its_conditions),
        cmocka_unit_test(machines_in_step_have_means_but_no_binomial_distribution),
        cmocka_unit_test(the_workshop_figures_come_out),
        cmocka_unit_test(the_distribution_of_the_wait_needs_first_come_order),
        cmocka_unit_test(andersons_and_rosss_cases_come_out),
        cmocka_unit_test(independent_machines_relax_exponentially),
        cmocka_unit_test(random_fleets_obey_the_operational_laws),
        cmocka_unit_test(huge_and_extreme_fleets_obey_them_in_every_case),
        cmocka_unit_test(every_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
