/* The bottleneck analysis: the depot's figures, and bounds that hold. */
#include <stdio.h>
#include <string.h>

#include "solve/bounds.h"
#include "tests/mva/solved.h"
#include "tests/support/program.h"

static double number_at(json_t *root, const char *path) {
    return json_number_value(json_at(json_at(root, "points/0/chains/0"), path));
}

static void the_depots_analysis_is_reproduced(void **state) {
    (void)state;
    static const struct {
        const char *path;
        double value;
    } figures[] = {
        {"stages/fix/visits", 0.28},      {"stages/parts/visits", 0.12},
        {"stages/test/demand", 5},        {"stages/fix/demand", 1.12},
        {"stages/faulty/demand", 25},     {"stages/damaged/demand", 80},
        {"stages/parts/demand", 60},      {"total_demand", 171.12},
        {"saturation", 33.389},           {"max_throughput", 0.0125},
        {"delayed_at_saturation", 31.25}, {"served_at_saturation", 2.139},
    };
    struct outcome outcome =
        program_run("trivet bounds data/models/depot-simple.yaml --format json");
    assert_exit(&outcome, 0);
    json_t *json = program_json(&outcome);
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        assert_close(number_at(json, figures[i].path), figures[i].value, 1e-14);
    }
    assert_true(json_is_true(json_at(json, "points/0/chains/0/stages/damaged/bottleneck")));
    assert_true(json_is_false(json_at(json, "points/0/chains/0/stages/parts/bottleneck")));
    json_decref(json);
    outcome_free(&outcome);
}

static void every_format_and_refusal_reaches_the_user(void **state) {
    (void)state;
    static const struct {
        const char *arguments;
        int status;
        const char *text;
    } cases[] = {
        {"depot-simple.yaml", 0, "33.389"},
        {"depot.yaml --format markdown", 0, "serves by priority"},
        {"two-chains.yaml --format latex", 0, "one visit to plan"},
        {"workshop.yaml --set repairers=1,2 --format csv", 0,
         "\n2,running,,repairers,,saturation,7\n"},
        {"callers.yaml", 0, "count every arrival"},
        {"plant-a-spare.yaml", 3, "without spares"},
        {"depot.yaml --set stations.test_fix.preempt=restart", 3, "'test'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct outcome outcome = program_run("trivet bounds data/models/%s", cases[i].arguments);
        assert_exit(&outcome, cases[i].status);
        assert_contains(cases[i].status == 0 ? outcome.out : outcome.err, cases[i].text);
        outcome_free(&outcome);
    }
}

static void assert_inside(double value, struct bounds_range range) {
    if (!(value >= range.low * (1 - 1e-10) && value <= range.high * (1 + 1e-10))) {
        fail_msg("%.12g is outside %.12g to %.12g", value, range.low, range.high);
    }
}

/* Returns the number of rows that had balanced bounds. */
static size_t check_rows(const char *model, const struct chain_bounds *chain) {
    size_t i = 0;
    for (; i < chain->row_count && chain->rows[i].population <= 100; i++) {
        char settings[64];
        snprintf(settings, sizeof settings, "population.%s=%zu", chain->name,
                 chain->rows[i].population);
        struct trial trial;
        solved_open(&trial, RESULT_EXACT, model, settings, NULL);
        const double throughput = trial_number_of(&trial, "%s.throughput", chain->name);
        assert_inside(throughput, chain->rows[i].asymptotic);
        if (!chain->unbalanced) {
            assert_inside(throughput, chain->rows[i].balanced);
        }
        trial_close(&trial);
    }
    return chain->unbalanced ? 0 : i;
}

static void bounds_enclose_the_exact_throughput_of_random_networks(void **state) {
    (void)state;
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    size_t balanced = 0;
    for (int i = 0; i < 150; i++) {
        char text[DRAWN_SIZE];
        solved_draw_network(random, true, text);
        struct trial trial;
        struct bounds bounds;
        trial_open(&trial, text, NULL, NULL);
        assert_ok(bounds_find(&trial.model, 5, &bounds, &trial.error), &trial.error);
        for (size_t r = 0; r < bounds.chain_count; r++) {
            balanced += check_rows(text, &bounds.chains[r]);
        }
        bounds_free(&bounds);
        trial_close(&trial);
    }
    assert_true(balanced > 500);
    gsl_rng_free(random);
}

static const struct bounds_row *own_row(const struct chain_bounds *chain) {
    const struct bounds_row *row = chain->rows;
    while (row->population != chain->population) {
        row++;
    }
    return row;
}

static void check_reference(const struct reference_case *reference, void *checked) {
    struct trial trial;
    struct bounds bounds;
    trial_open(&trial, reference->model, reference->settings, NULL);
    const bool fleet = trial.model.kind == MODEL_FLEET;
    const enum status status = bounds_find(&trial.model, 3, &bounds, &trial.error);
    for (size_t i = 0; status == STATUS_OK && i < reference->count; i++) {
        if (strcmp(reference->values[i].metric, fleet ? "throughput" : "running.throughput") == 0) {
            const struct bounds_row *row = own_row(bounds.chains);
            assert_inside(reference->values[i].value,
                          bounds.chains->unbalanced ? row->asymptotic : row->balanced);
            ++*(size_t *)checked;
        }
    }
    bounds_free(&bounds);
    trial_close(&trial);
}

static void bounds_enclose_the_reference_values_without_product_form_too(void **state) {
    (void)state;
    size_t checked = 0;
    reference_each(MODEL_FLEET, check_reference, &checked);
    reference_each(MODEL_NETWORK, check_reference, &checked);
    assert_int_equal(checked, 31);
}

/* With equal demands and no delay, X = n / ((n + K - 1) D). */
static void the_balanced_bounds_of_a_balanced_network_meet(void **state) {
    (void)state;
    struct trial trial;
    struct bounds bounds;
    trial_open(&trial,
               "{kind: network, population: {a: 7}, stations: {A: {}, B: {}}, stages: {"
               "a: {at: A, time: {mean: 2}, visits: 1}, b: {at: B, time: {mean: 1}, visits: 2}}}",
               NULL, NULL);
    assert_ok(bounds_find(&trial.model, 20, &bounds, &trial.error), &trial.error);
    assert_close(own_row(bounds.chains)->balanced.low, 7.0 / 16, 1e-15);
    assert_close(own_row(bounds.chains)->balanced.high, 7.0 / 16, 1e-15);
    bounds_free(&bounds);
    trial_close(&trial);
}

static void an_open_chain_gets_loads_and_its_largest_rate(void **state) {
    (void)state;
    struct outcome outcome = program_run("trivet bounds data/models/web.yaml --format json");
    assert_exit(&outcome, 0);
    json_t *json = program_json(&outcome);
    assert_close(number_at(json, "stages/front/visits"), 2.5, 1e-14);
    assert_close(number_at(json, "stages/front/load"), 0.5, 1e-14);
    assert_close(number_at(json, "bottleneck_load"), 0.6, 1e-14);
    assert_close(number_at(json, "max_arrival_rate"), 1 / 0.6, 1e-14);
    json_decref(json);
    outcome_free(&outcome);
}

/* An open chain takes a quarter of the desk. A capacity of 3 blocks from four customers on. */
static void open_load_and_blocking_leave_only_the_upper_bounds(void **state) {
    (void)state;
    struct trial trial;
    struct bounds bounds;
    trial_open(&trial, "mixed", "population.rest=9", NULL);
    assert_ok(bounds_find(&trial.model, 20, &bounds, &trial.error), &trial.error);
    assert_close(own_row(bounds.chains)->asymptotic.high, 0.75 / 2, 1e-14);
    assert_true(own_row(bounds.chains)->asymptotic.low == 0 && bounds.chains->unbalanced);
    bounds_free(&bounds);
    trial_close(&trial);
    trial_open(&trial,
               "{kind: network, population: {a: 5}, stations: {A: {}, B: {capacity: 3}}, stages: {"
               "a: {at: A, time: {mean: 1}, next: b}, b: {at: B, time: {mean: 1}, next: a}}}",
               NULL, NULL);
    assert_ok(bounds_find(&trial.model, 20, &bounds, &trial.error), &trial.error);
    assert_true(bounds.chains->rows[2].asymptotic.low > 0);
    assert_true(bounds.chains->rows[3].asymptotic.low == 0 && bounds.chains->unbalanced);
    bounds_free(&bounds);
    trial_close(&trial);
}

static enum status attempt(void *context) {
    struct trial *trial = context;
    struct bounds bounds;
    const enum status status = bounds_find(&trial->model, 20, &bounds, &trial->error);
    bounds_free(&bounds);
    return status;
}

static void every_failed_allocation_is_reported(void **state) {
    (void)state;
    static const char *const models[] = {"two-chains", "plant-a", "mixed"};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        struct trial trial;
        trial_open(&trial, models[i], NULL, NULL);
        fail_each_allocation(attempt, &trial);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_depots_analysis_is_reproduced),
        cmocka_unit_test(every_format_and_refusal_reaches_the_user),
        cmocka_unit_test(bounds_enclose_the_exact_throughput_of_random_networks),
        cmocka_unit_test(bounds_enclose_the_reference_values_without_product_form_too),
        cmocka_unit_test(the_balanced_bounds_of_a_balanced_network_meet),
        cmocka_unit_test(an_open_chain_gets_loads_and_its_largest_rate),
        cmocka_unit_test(open_load_and_blocking_leave_only_the_upper_bounds),
        cmocka_unit_test(every_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
