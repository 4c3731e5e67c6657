/* The three solvers are held to one another on random queues and open and mixed networks.
 * TRIVET_MODELS=1000 tries more, and prints how much was compared. */
#include "tests/validate/compare/validation.h"

#include <stdio.h>
#include <stdlib.h>

#include "tests/support/random_open.h"

struct tally {
    size_t models;
    size_t failures;
    size_t exact_pairs; /* values that both exact solvers gave */
    size_t simulated;   /* values on which the simulator was held to an exact one */
    size_t checked;     /* models with a comparison of either kind */
};

static size_t count_exact_pairs(const struct job *job) {
    const struct result *chain = &job->results[SOLVER_MARKOV];
    const struct result *formulas = &job->results[SOLVER_MVA];
    size_t pairs = 0;
    for (size_t i = 0; i < job->metrics.count; i++) {
        pairs += chain->kind == RESULT_EXACT && chain->values[i].state == VALUE_KNOWN &&
                 formulas->kind == RESULT_EXACT && formulas->values[i].state == VALUE_KNOWN;
    }
    return pairs;
}

/* Every one of these models has a long run, so to deny it is a failure too. */
static void try_model(unsigned long seed, const struct random_model *model, double alpha,
                      struct tally *tally) {
    struct validation_case example;
    validation_open(&example, model->text, NULL, model->metrics);
    example.options.run.events = 200000;
    example.options.run.tolerance = 0.03;
    example.options.max_states = 20000;
    example.options.alpha = alpha;
    validation_solve(&example);
    const struct job *job = example.batch.jobs;
    if (validation_judge(&example) == VERDICT_FAIL || job_no_long_run(job)) {
        fprintf(stderr, "seed %lu: %s\n%s--metrics %s\n\n", seed, example.validation.jobs->reason,
                model->text, model->metrics);
        tally->failures++;
    }
    tally->exact_pairs += count_exact_pairs(job);
    tally->simulated += example.validation.tests;
    tally->checked += count_exact_pairs(job) + example.validation.tests > 0;
    validation_close(&example);
}

static void try_models(void (*generate)(unsigned long, struct random_model *)) {
    const char *asked = getenv("TRIVET_MODELS");
    struct tally tally = {.models = asked ? strtoul(asked, NULL, 10) : 60};
    for (unsigned long seed = 1; seed <= tally.models; seed++) {
        struct random_model model;
        generate(seed, &model);
        try_model(seed, &model, 0.001 / (double)tally.models, &tally);
    }
    if (asked) {
        print_message("%zu of %zu models compared: %zu pairs of exact values, %zu simulated\n",
                      tally.checked, tally.models, tally.exact_pairs, tally.simulated);
    }
    assert_int_equal(tally.failures, 0);
    assert_true(tally.checked >= tally.models / 2);
    assert_true(tally.exact_pairs >= tally.models * 3);
    assert_true(tally.simulated >= tally.models * 5);
}

static void solvers_agree_on_random_queues(void **state) {
    (void)state;
    try_models(random_open_queue);
}

static void solvers_agree_on_random_open_networks(void **state) {
    (void)state;
    try_models(random_open_network);
}

static void processor_sharing_starts_at_once_in_any_crowd(void **state) {
    (void)state;
    struct validation_case example;
    validation_open(&example, "teller", "discipline=ps arrivals.rate=0.95", "wait_within.0.1");
    example.options.run.events = 10000;
    validation_solve(&example);
    for (enum solver solver = SOLVER_MARKOV; solver < SOLVER_COUNT; solver++) {
        assert_close(validation_value(&example, solver, "wait_within.0.1")->value, 1, 1e-12);
    }
    validation_close(&example);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solvers_agree_on_random_queues),
        cmocka_unit_test(solvers_agree_on_random_open_networks),
        cmocka_unit_test(processor_sharing_starts_at_once_in_any_crowd),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
