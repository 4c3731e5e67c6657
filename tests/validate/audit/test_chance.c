/* What the audit says of the draws. tests/calibration/test_audit.c measures its level and power. */
#include <math.h>

#include "tests/support/load.h"
#include "tests/validate/audit/expect.h"
#include "tests/validate/audit/models.h"
#include "tests/validate/audit/naive.h"

struct experiment {
    const char *model;
    const char *wrong; /* settings for the simulator alone */
    enum slip slip;
    size_t visits, runs;
    struct untidiness untidiness;
};

static void run(struct experiment experiment, struct audit *audit) {
    struct model model;
    struct model simulated;
    struct error error;
    assert_ok(load_model(experiment.model, NULL, &model, &error), &error);
    assert_ok(load_model(experiment.model, experiment.wrong, &simulated, &error), &error);
    struct naive naive = {&simulated, experiment.slip, gsl_rng_alloc(gsl_rng_mt19937),
                          .visits = experiment.visits};
    assert_non_null(naive.rng);
    assert_ok(naive_audit(&naive, &experiment.untidiness, experiment.runs + (experiment.runs == 0),
                          &model, 0.001, audit, &error),
              &error);
    gsl_rng_free(naive.rng);
    arena_free(&naive.arena);
    model_free(&model);
    model_free(&simulated);
}

/* With fixed times, any error in rebuilding one draw is a time that the model cannot give. */
static void fixed_times_are_rebuilt_exactly(void **state) {
    (void)state;
    static const struct {
        const char *model, *key;
        double mean;
    } cases[] = {
        {"{kind: queue, arrivals: {rate: 1.5}, servers: 2, discipline: ps, "
         "service: {dist: deterministic, mean: 1.1}}",
         "service", 1.1},
        {"{kind: network, arrivals: {a: {rate: 0.4}, b: {rate: 0.4}}, stations: {s: {speeds: [1, "
         "2], "
         "discipline: priority, order: [a, b], preempt: resume}}, stages: {"
         "a: {at: s, time: {mean: 1}}, b: {at: s, time: {dist: deterministic, mean: 1.3}}}}",
         "stages.b.time", 1.3},
        {"{kind: fleet, machines: 3, modules: {A: {needed: 2, spares: 2, dormancy: 0.3, "
         "failure: {dist: deterministic, mean: 7}, repair: {mean: 0.7}}, "
         "B: {failure: {mean: 5}, repair: {mean: 0.4}}}}",
         "modules.A.failure", 7},
        {"{kind: fleet, machines: 3, pool: 2, modules: {"
         "A: {failure: {dist: deterministic, mean: 7}, repair: {mean: 1}}, "
         "B: {failure: {mean: 5}, repair: {mean: 0.4}}}}",
         "modules.A.failure", 7},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct audit audit;
        run((struct experiment){cases[i].model, .visits = 2000}, &audit);
        assert_int_equal(audit.verdict, VERDICT_PASS);
        assert_true(audit_key_at(&audit, cases[i].key)->draws > 500);
        assert_close(audit_key_at(&audit, cases[i].key)->mean, cases[i].mean, 1e-9);
        audit_free(&audit);
    }
}

/* Those who are served never show their patience, and the mean of the others is far too low. */
static void censored_patience_keeps_its_mean(void **state) {
    (void)state;
    struct audit audit;
    run((struct experiment){CALLERS, .visits = 20000}, &audit);
    const struct audit_key *key = audit_key_at(&audit, "patience");
    assert_true(key->censored > key->draws);
    assert_close(key->mean, 2, 4 / sqrt((double)key->draws));
    assert_close(key->curve[(size_t)(1 / key->step)], 1 - exp(-0.5), 0.1);
    audit_free(&audit);
}

static void rounded_instants_pass_and_rounded_draws_fail(void **state) {
    (void)state;
    struct audit audit;
    run((struct experiment){"workshop", .visits = 60000, .untidiness = {.step = 0.5, .cut = true}},
        &audit);
    assert_int_equal(audit.verdict, VERDICT_PASS);
    audit_free(&audit);
    run((struct experiment){"workshop", .slip = SLIP_TICKS, .visits = 60000}, &audit);
    assert_int_equal(audit_key_at(&audit, "modules.machine.repair")->verdict, VERDICT_FAIL);
    const char *message = audit.findings[audit.finding_count - 1].message;
    assert_contains(message, "where the model has 4; times look rounded up to 0.5");
    audit_free(&audit);
}

static void a_short_or_coarse_log_is_inconclusive(void **state) {
    (void)state;
    const struct experiment experiments[] = {{DESKS, .visits = 5},
                                             {DESKS, .visits = 60},
                                             {DESKS, .visits = 2000, .untidiness = {.step = 100}}};
    for (size_t i = 0; i < COUNT_OF(experiments); i++) {
        struct audit audit;
        run(experiments[i], &audit);
        assert_int_equal(audit.verdict, VERDICT_INCONCLUSIVE);
        audit_free(&audit);
    }
}

static void an_error_of_the_detectable_size_shows(void **state) {
    (void)state;
    struct audit audit;
    run((struct experiment){DESKS, .visits = 5000}, &audit);
    const double error = audit_key_at(&audit, "service")->detectable;
    char wrong[64];
    snprintf(wrong, sizeof wrong, "service.mean=%g", 1 + 1.2 * error);
    assert_true(error < 0.1);
    audit_free(&audit);
    run((struct experiment){DESKS, wrong, .visits = 5000}, &audit);
    assert_int_equal(audit.finding_count, 1);
    assert_string_equal(audit.findings->subject, "service");
    audit_free(&audit);
}

/* Each run loses its longest services, which adds up to a large bias among those that are left. */
static void many_short_runs_without_their_last_customers_pass(void **state) {
    (void)state;
    struct audit audit;
    run((struct experiment){DESKS, .visits = 40, .runs = 1500, .untidiness = {.end = END_BY_VISIT}},
        &audit);
    assert_int_equal(audit.verdict, VERDICT_PASS);
    audit_free(&audit);
}

static void a_fleet_without_repairs_is_followed_from_all_new(void **state) {
    (void)state;
    const char *const model = "{kind: fleet, machines: 400, repairers: 0, modules: {A: {"
                              "failure: {dist: weibull, shape: 2, scale: 4}, repair: {mean: 1}}}}";
    struct audit audit;
    run((struct experiment){model, .visits = 1}, &audit);
    assert_int_equal(audit.verdict, VERDICT_PASS);
    audit_free(&audit);
    run((struct experiment){model, "modules.A.failure.shape=1", .visits = 1}, &audit);
    assert_int_equal(audit.verdict, VERDICT_FAIL);
    audit_free(&audit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fixed_times_are_rebuilt_exactly),
        cmocka_unit_test(censored_patience_keeps_its_mean),
        cmocka_unit_test(rounded_instants_pass_and_rounded_draws_fail),
        cmocka_unit_test(a_short_or_coarse_log_is_inconclusive),
        cmocka_unit_test(an_error_of_the_detectable_size_shows),
        cmocka_unit_test(many_short_runs_without_their_last_customers_pass),
        cmocka_unit_test(a_fleet_without_repairs_is_followed_from_all_new),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
