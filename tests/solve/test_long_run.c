#include "tests/support/support.h"

#include "tests/support/random_open.h"

static void random_models_load(void **state) {
    (void)state;
    for (unsigned long seed = 1; seed <= 2000; seed++) {
        struct random_model model;
        struct trial trial;
        (seed % 3 ? random_open_network : random_open_queue)(seed, &model);
        trial_open(&trial, model.text, NULL, model.metrics);
        assert_true(network_has_arrivals(&trial.model.network));
        trial_close(&trial);
    }
}

static void open_case(const struct reference_case *reference, void *context) {
    (void)context;
    struct trial trial;
    trial_open(&trial, reference->model, reference->settings, reference->metric_list);
    trial_close(&trial);
}

static void reference_models_load(void **state) {
    (void)state;
    assert_int_equal(reference_each_general(MODEL_NETWORK, open_case, NULL), 18);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_models_load),
        cmocka_unit_test(reference_models_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
