#include "tests/support/support.h"

#include <math.h>

#include "tests/support/load.h"

#define TIMES "failure: {rate: 1}, repair: {mean: 2}"
#define FLEET(more) "kind: fleet\nmachines: 2\nmodules:\n  A: {" TIMES "}\n" more

static void defaults_are_filled_in(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, FLEET(""), NULL, NULL);
    const struct fleet *fleet = &trial.model.fleet;
    assert_int_equal(fleet->repairers, 1);
    assert_int_equal(fleet->discipline, FLEET_FCFS);
    assert_int_equal(fleet->modules[0].needed, 1);
    assert_int_equal(fleet->modules[0].spares, 0);
    assert_false(fleet->has_economics);
    trial_close(&trial);
}

static void priority_defaults_to_shortest_repair(void **state) {
    (void)state;
    static const struct {
        const char *settings;
        size_t sensor, pump;
    } cases[] = {{"", 0, 1},
                 {"order=[pump,sensor]", 1, 0},
                 {"modules.pump.repair.rate=2", 0, 0},
                 {"modules.pump.repair.mean=0.1", 1, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        trial_open(&trial, "voting", cases[i].settings, NULL);
        assert_int_equal(trial.model.fleet.modules[0].rank, cases[i].sensor);
        assert_int_equal(trial.model.fleet.modules[1].rank, cases[i].pump);
        trial_close(&trial);
    }
}

static void every_time_has_its_moments(void **state) {
    (void)state;
    const struct {
        const char *setting;
        double mean, variance;
    } cases[] = {
        {"modules.A.repair={rate: 4}", 0.25, 0.0625},
        {"modules.A.repair={dist: erlang, mean: 6, phases: 3}", 6, 12},
        {"modules.A.repair={dist: hyperexponential, probs: [0.06, 0.94], means: [10, 1]}", 1.54,
         13.88 - 1.54 * 1.54},
        {"modules.A.repair={dist: deterministic, mean: 3}", 3, 0},
        {"modules.A.repair={dist: uniform, min: 3, max: 7}", 5, 16.0 / 12},
        {"modules.A.repair={dist: normal, mean: 0, sd: 1}", sqrt(2 / M_PI), 1 - 2 / M_PI},
        {"modules.A.repair={dist: normal, mean: 100, sd: 1}", 100, 1},
        {"modules.A.repair={dist: lognormal, mean: 2, sd: 3}", 2, 9},
        {"modules.A.repair={dist: gamma, mean: 2, sd: 3}", 2, 9},
        {"modules.A.repair={dist: weibull, shape: 2, scale: 1}", sqrt(M_PI) / 2, 1 - M_PI / 4},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        trial_open(&trial, FLEET(""), cases[i].setting, NULL);
        const struct distribution *dist = &trial.model.fleet.modules[0].repair;
        assert_close(distribution_mean(dist), cases[i].mean, 1e-14);
        assert_close(distribution_variance(dist), cases[i].variance, 1e-14);

        char again[256] = "modules.A.repair=";
        struct trial described;
        distribution_describe(dist, again + 17, sizeof again - 17);
        trial_open(&described, FLEET(""), again, NULL);
        assert_true(distribution_equal(dist, &described.model.fleet.modules[0].repair));
        trial_close(&described);
        trial_close(&trial);
    }
}

static void bad_input_names_line_key_and_expectation(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {FLEET("repairer: 2"), "", "model.yaml:5: repairer: unknown key; did you mean 'repairers'"},
        {FLEET("repairers: -1"), "", ":5: repairers: expected a whole number of 0 or more"},
        {FLEET("repairers: 1.5"), "", "found '1.5'"},
        {FLEET("repairers: 1,000"), "", "may mark decimals or thousands"},
        {FLEET("repairers: 1e30"), "", "repairers: 1e30 is too large"},
        {FLEET("machines: 3"), "", ":5: duplicate key 'machines': it is already on line 2"},
        {FLEET("Machines: 3"), "", "duplicate key"},
        {FLEET("discipline: fifo"), "", "did you mean 'fcfs'"},
        {FLEET("preempt: resume"), "", "needs the discipline stopped-first or priority"},
        {FLEET("order: [A]"), "", "needs `discipline: priority`"},
        {FLEET("format: 2"), "", "needs a newer Trivet"},
        {FLEET("---\nkind: fleet"), "", "a second document"},
        {FLEET("\tB: {}"), "", ":5: a tab among spaces"},
        {"```yaml\n" FLEET("```"), "", ":1: a Markdown fence"},
        {FLEET("\t\n \t# tabs that indent nothing\nformat: 2"), "", ":7: format"},
        {FLEET("economics: {revenue:3}"), "", "a space after the colon"},
        {FLEET("pool: [1"), "", "not valid YAML"},
        {FLEET("pool: 1"), "modules.A.spares=1", "pool does not go with module spares"},
        {FLEET(""), "modules.A.repair=4", "is 4 a rate or a mean?"},
        {FLEET(""), "modules.A.repair.mean=0", "modules.A.repair: expected a positive mean"},
        {FLEET(""), "modules.A.repair.mean=-1", "modules.A.repair.mean: expected a number of 0"},
        {FLEET(""), "modules.A.repair.mean=.nan", "found '.nan'"},
        {FLEET(""), "modules.A.repair.mean=inf", "found 'inf'"},
        {FLEET(""), "modules.A.repair.mean=1e999", "out of the range"},
        {FLEET(""), "modules.A.repair.rate=1e-320", "out of range"},
        {FLEET(""), "modules.A.repair={rate: 1, mean: 1}", "not both"},
        {FLEET(""), "modules.A.repair={dist: uniform, min: 2, max: 1}", "at least 'min'"},
        {FLEET(""), "modules.A.repair={dist: hyperexponential, probs: [0.5, 0.4], means: [1, 2]}",
         "they sum to 0.9"},
        {FLEET(""), "modules.A.dormancy=1.5",
         "(as set): modules.A.dormancy: expected a number from"},
        {FLEET(""), "machines.x=1", "no keys below"},
        {"voting", "order=[pump]", "the module 'sensor' is missing"},
        {"voting", "order=[pump,pump]", "listed twice"},
        {"voting", "order=[pump,senser]", "did you mean 'sensor'"},
        {"kidn: fleet", "", "did you mean 'kind'"},
        {"kind: fleet\nmachines: 1", "", "expected the key 'modules'"},
        {"no-such-model", "", "no-such-model.yaml: cannot open"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct model model;
        struct error error = {""};
        const enum status status = load_model(cases[i][0], cases[i][1], &model, &error);
        assert_contains(error.message, cases[i][2]);
        assert_int_equal(status, STATUS_BAD_INPUT);
    }
}

static uint64_t fingerprint(const char *text, const char *settings) {
    struct trial trial;
    trial_open(&trial, text, settings, NULL);
    const uint64_t hash = model_fingerprint(&trial.model);
    trial_close(&trial);
    return hash;
}

static void spelling_does_not_change_a_model(void **state) {
    (void)state;
    static const char *const same[][2] = {
        {FLEET("format: 1\nrepairers: 1e0\n---\n"), ""},
        {FLEET(""), "modules.A.repair.rate=0.5 modules.a.failure.mean=1"},
        {FLEET(""), "modules.A.failure.dist=erlang modules.A.failure.phases=1"},
        {"KIND: Fleet\nMachines: 2\nmodules:\n\tA:\n\t\tfailure: {Rate: "
         "1}\n\t\trepair:\n\t\t\trate: 0,5",
         ""},
        {"kind: fleet\nmachines: 2\nmodules: {A: {failure: {rate: 1,0}, repair: {rate: 0,5}}}", ""},
        {"{\"kind\":\"fleet\",\"machines\":2,\"modules\":{\"A\":{" TIMES "}}}", ""},
        {"kind: fleet\nmachines: 2\nmodules: {A: {failure: &t {mean: 1}, repair: {<<: *t, mean: "
         "2}}}",
         ""},
    };
    const uint64_t plain = fingerprint(FLEET(""), "");
    for (size_t i = 0; i < COUNT_OF(same); i++) {
        assert_int_equal(fingerprint(same[i][0], same[i][1]), plain);
    }
    assert_int_not_equal(fingerprint(FLEET(""), "machines=3"), plain);
    assert_int_not_equal(fingerprint(FLEET(""), "modules.A.repair.mean=2.0000001"), plain);
}

static void an_override_leaves_other_uses_of_an_anchor_alone(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, "kind: fleet\nmachines: 1\nmodules: {v1.2: &m {" TIMES "}, B: *m}",
               "modules.v1.2.repair.mean=7", NULL);
    assert_close(trial.model.fleet.modules[0].repair.mean, 7, 0);
    assert_close(trial.model.fleet.modules[1].repair.mean, 2, 0);
    trial_close(&trial);
}

static enum status load_with_metrics(void *context) {
    const char *const *words = context;
    struct model model;
    struct metric_set metrics = {0};
    struct error error;
    enum status status = load_model(words[0], words[1], &model, &error);
    if (status == STATUS_OK) {
        status = metric_set_build(&model, words[2], &metrics, &error);
    }
    metric_set_free(&metrics);
    model_free(&model);
    return status;
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    const char *cases[][3] = {
        {"voting", "machines=1..2 order=[pump,sensor] modules.pump.failure.dist=exponential", NULL},
        {"depot", "stations.store.speeds=[1,2]", "fix.number,parts.p_number.1"},
        {"kind: fleet\nmachines: 2\nmodules:\n\tA: {failure: &t {mean: 1,5}, repair: {<<: *t}}", "",
         NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        fail_each_allocation(load_with_metrics, cases[i]);
    }
}

static void count_values(const struct reference_case *reference, void *context) {
    struct trial trial;
    trial_open(&trial, reference->model, reference->settings, reference->metric_list);
    trial_close(&trial);
    *(size_t *)context += reference->count;
}

static void every_reference_row_loads(void **state) {
    (void)state;
    size_t values = 0;
    reference_each(MODEL_FLEET, count_values, &values);
    reference_each(MODEL_NETWORK, count_values, &values);
    assert_int_equal(values, 874);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_are_filled_in),
        cmocka_unit_test(priority_defaults_to_shortest_repair),
        cmocka_unit_test(every_time_has_its_moments),
        cmocka_unit_test(bad_input_names_line_key_and_expectation),
        cmocka_unit_test(spelling_does_not_change_a_model),
        cmocka_unit_test(an_override_leaves_other_uses_of_an_anchor_alone),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(every_reference_row_loads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
