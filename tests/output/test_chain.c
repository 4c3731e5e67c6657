#include <stdlib.h>
#include <string.h>

#include "tests/support/program.h"

static json_t *chain_json(const char *arguments) {
    struct outcome outcome = program_run("trivet chain data/models/%s --format json", arguments);
    assert_exit(&outcome, 0);
    json_t *json = program_json(&outcome);
    outcome_free(&outcome);
    return json;
}

static void the_classic_chains_have_their_states(void **state) {
    (void)state;
    json_t *plain = chain_json("plant-b.yaml");
    json_t *spare = chain_json("plant-b-spare.yaml --set machines=1");
    assert_int_equal(json_array_size(json_at(plain, "states")), 7);
    assert_int_equal(json_array_size(json_at(plain, "transitions")), 12);
    assert_int_equal(json_array_size(json_at(spare, "states")), 5);
    /* The worker is idle in the first state, and its published utilization is 27.6414 %. */
    assert_close(json_number_value(json_at(plain, "states/0/probability")), 1 - 0.276414, 1e-6);
    json_decref(plain);
    json_decref(spare);
}

static void the_exported_matrix_is_a_generator_that_the_probabilities_balance(void **state) {
    (void)state;
    json_t *json = chain_json("depot-markov.yaml");
    struct outcome outcome = program_run(
        "trivet chain data/models/depot-markov.yaml --format mtx >$WORK/q && grep -v ^%% $WORK/q");
    char *at = outcome.out;
    const size_t size = strtoul(at, &at, 10);
    assert_int_equal(strtoul(at, &at, 10), size);
    assert_int_equal(json_array_size(json_at(json, "states")), size);
    double *rows = arena_array(&outcome.arena, size, sizeof *rows);
    double *flows = arena_array(&outcome.arena, size, sizeof *flows);
    for (size_t entries = strtoul(at, &at, 10); entries > 0; entries--) {
        const size_t from = strtoul(at, &at, 10) - 1;
        const size_t to = strtoul(at, &at, 10) - 1;
        const double rate = strtod(at, &at);
        assert_true(from < size && to < size && (rate < 0) == (from == to));
        rows[from] += rate;
        flows[to] += rate * json_number_value(json_at(json_array_get(json_at(json, "states"), from),
                                                      "probability"));
    }
    assert_string_equal(at, "\n");
    for (size_t i = 0; i < size; i++) {
        assert_close(1 + rows[i], 1, 1e-14);
        assert_close(1 + flows[i], 1, 1e-14);
    }
    json_decref(json);
    outcome_free(&outcome);
}

static void names_stay_text_in_every_format(void **state) {
    (void)state;
    static const char *const expected[][2] = {
        {"table", "a\"];\\N<b>| in repair"},
        {"dot", "a&quot;];\\\\N&lt;b&gt;| in repair"},
        {"csv", "\"1 stopped (a\"\"];\\N<b>| in repair)\",-4,1:4"},
        {"markdown", "a\"\\];\\\\N&lt;b&gt;\\| in repair"},
        {"latex", "\\textbackslash{}N\\textless{}b"},
        {"mtx", "%%MatrixMarket matrix coordinate real general\n"},
    };
    program_write("odd.yaml", "{kind: fleet, machines: 1, modules: "
                              "{'a\"];\\N<b>|': {failure: {rate: 1}, repair: {rate: 4}}}}");
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        struct outcome outcome =
            program_run("trivet chain $WORK/odd.yaml --format %s", expected[i][0]);
        assert_exit(&outcome, 0);
        assert_contains(outcome.out, expected[i][1]);
        outcome_free(&outcome);
    }
}

static void what_has_no_single_chain_is_refused(void **state) {
    (void)state;
    struct outcome uniform = program_run("trivet chain data/models/depot.yaml");
    struct outcome sweep = program_run("trivet chain data/models/plant-b.yaml --set machines=1,2");
    assert_exit(&uniform, 3);
    assert_contains(uniform.err, "uniform");
    assert_exit(&sweep, 2);
    assert_contains(sweep.err, "one model");
    outcome_free(&uniform);
    outcome_free(&sweep);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_classic_chains_have_their_states),
        cmocka_unit_test(the_exported_matrix_is_a_generator_that_the_probabilities_balance),
        cmocka_unit_test(names_stay_text_in_every_format),
        cmocka_unit_test(what_has_no_single_chain_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
