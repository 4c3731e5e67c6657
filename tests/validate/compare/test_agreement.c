/* The three solvers are held to one another on random models. TRIVET_MODELS=5000 tries more. */
#include "tests/validate/compare/validation.h"

#include <stdio.h>
#include <stdlib.h>

#include "tests/support/random_model.h"

struct agreement_counts {
    size_t failures;
    size_t exact_pairs; /* models that both exact solvers took */
    size_t simulated;   /* values on which the simulator was held to an exact one */
};

static void try_model(unsigned long seed, const struct random_model *model, double alpha,
                      struct agreement_counts *counts) {
    struct validation_case example;
    validation_open(&example, model->text, NULL, model->metrics);
    example.options.run.events = 200000;
    example.options.run.tolerance = 0.03;
    example.options.max_states = 20000;
    example.options.alpha = alpha;
    validation_solve(&example);
    const struct job *job = example.batch.jobs;
    if (validation_judge(&example) == VERDICT_FAIL) {
        fprintf(stderr, "seed %lu: %s\n%s--metrics %s\n\n", seed, example.validation.jobs->reason,
                model->text, model->metrics);
        counts->failures++;
    }
    counts->exact_pairs += job->results[SOLVER_MARKOV].kind == RESULT_EXACT &&
                           job->results[SOLVER_MVA].kind == RESULT_EXACT;
    counts->simulated += example.validation.tests;
    validation_close(&example);
}

static void try_models(void (*generate)(unsigned long, struct random_model *)) {
    const char *asked = getenv("TRIVET_MODELS");
    const unsigned long count = asked ? strtoul(asked, NULL, 10) : 100;
    struct agreement_counts counts = {0};
    for (unsigned long seed = 1; seed <= count; seed++) {
        struct random_model model;
        generate(seed, &model);
        try_model(seed, &model, 0.001 / (double)count, &counts);
    }
    assert_int_equal(counts.failures, 0);
    assert_true(counts.exact_pairs >= count / 10);
    assert_true(counts.simulated >= count * 5);
}

static void solvers_agree_on_random_fleets(void **state) {
    (void)state;
    try_models(random_model_fleet);
}

static void solvers_agree_on_random_networks(void **state) {
    (void)state;
    try_models(random_model_network);
}

static void a_fleet_written_as_a_network_gives_the_same_numbers(void **state) {
    (void)state;
    static const char network[] =
        "kind: network\npopulation: {up: 5}\nregions: {shop: [A, B]}\n"
        "stations: {floor: {servers: infinite}, crew: {servers: 1}}\nstages:\n"
        "  up: {at: floor, time: {rate: 0.5}, next: {A: 0.6, B: 0.4}}\n"
        "  A: {at: crew, time: {rate: 3.8533}, next: up}\n"
        "  B: {at: crew, time: {dist: erlang, mean: 0.3, phases: 2}, next: up}\n";
    struct validation_case as_fleet;
    struct validation_case as_network;
    validation_open(&as_fleet, "plant-a",
                    "machines=5 modules.A.failure.rate=0.3 modules.B.failure.rate=0.2 "
                    "modules.B.repair={dist: erlang, mean: 0.3, phases: 2}",
                    NULL);
    validation_open(&as_network, network, NULL, NULL);
    validation_solve(&as_fleet);
    validation_solve(&as_network);
    assert_int_equal(validation_judge(&as_network), VERDICT_PASS);
    const double up = validation_value(&as_network, SOLVER_MARKOV, "up.number")->value;
    const double flow = validation_value(&as_network, SOLVER_MARKOV, "up.throughput")->value;
    const double busy = validation_value(&as_network, SOLVER_MARKOV, "crew.utilization")->value;
    const double away = validation_value(&as_network, SOLVER_MARKOV, "shop.response_time")->value;
    for (enum solver solver = SOLVER_MARKOV; solver <= SOLVER_MVA; solver++) {
        assert_close(validation_value(&as_fleet, solver, "availability")->value, up / 5, 1e-11);
        assert_close(validation_value(&as_fleet, solver, "throughput")->value, flow, 1e-11);
        assert_close(validation_value(&as_fleet, solver, "utilization")->value, busy, 1e-11);
        assert_close(validation_value(&as_fleet, solver, "waiting_time")->value, away - busy / flow,
                     1e-11);
    }
    validation_close(&as_network);
    validation_close(&as_fleet);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solvers_agree_on_random_fleets),
        cmocka_unit_test(solvers_agree_on_random_networks),
        cmocka_unit_test(a_fleet_written_as_a_network_gives_the_same_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
