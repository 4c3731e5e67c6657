/* Random models with one general time at once go through `validate`, which holds the chain to the
 * simulator and to the formulas. TRIVET_MODELS=1000 tries more, and prints how much was compared.
 */
#include <stdlib.h>
#include <string.h>

#include "tests/markov/chains.h"
#include "tests/validate/compare/validation.h"

struct comparisons {
    size_t models, formulas, simulated;
};

static int roll(gsl_rng *rng, unsigned long count) {
    return (int)gsl_rng_uniform_int(rng, count);
}

static double between(gsl_rng *rng, double low, double high) {
    return low + (high - low) * gsl_rng_uniform(rng);
}

static void add_general(gsl_rng *rng, char *text) {
    static const char *const spread[] = {"normal", "lognormal", "gamma"};
    const double mean = between(rng, 0.3, 1);
    const double share = between(rng, 0.1, 0.9);
    const int kind = roll(rng, 7);
    if (kind == 0) {
        chain_append(text, "{dist: deterministic, mean: %.3f}", mean);
    } else if (kind == 1) {
        chain_append(text, "{dist: uniform, min: %.3f, max: %.3f}", share * mean, 2 * mean);
    } else if (kind == 2) {
        chain_append(text, "{dist: triangular, min: 0, mode: %.3f, max: %.3f}", share * mean,
                     2 * mean);
    } else if (kind == 3) {
        chain_append(text, "{dist: weibull, shape: %.3f, scale: %.3f}", 0.5 + 2 * share, mean);
    } else {
        chain_append(text, "{dist: %s, mean: %.3f, sd: %.3f}", spread[kind - 4], mean,
                     1.5 * share * mean);
    }
}

static void add_module(gsl_rng *rng, int number, int spares, char *text) {
    const double life = between(rng, 2, 12);
    chain_append(text, "  m%d: {failure: {mean: %.3f}, spares: %d, ", number, life, spares);
    chain_append(text, "dormancy: %.1f, repair: ", spares ? roll(rng, 3) / 2.0 : 0);
    add_general(rng, text);
    chain_append(text, "}\n");
}

static void plain_fleet(gsl_rng *rng, char *text) {
    chain_append(text, "kind: fleet\nmachines: %d\nmodules:\n", 2 + roll(rng, 12));
    for (int m = roll(rng, 3); m >= 0; m--) {
        add_module(rng, m, 0, text);
    }
}

static void fleet_with_reserves(gsl_rng *rng, char *text) {
    static const char *const disciplines[] = {"fcfs",
                                              "random",
                                              "stopped-first",
                                              "priority",
                                              "stopped-first\npreempt: restart",
                                              "priority\npreempt: restart"};
    const int pool = roll(rng, 4) == 0 ? 2 : 0;
    chain_append(text, "kind: fleet\nmachines: %d\npool: %d\n", 1 + roll(rng, 3), pool);
    chain_append(text, "discipline: %s\nmodules:\n", disciplines[roll(rng, 6)]);
    for (int m = roll(rng, 2); m >= 0; m--) {
        add_module(rng, m, pool == 0 && m == 0, text);
    }
}

/* A closed and an open chain share a desk, and the open one can be blocked after it. */
static void mixed_network(gsl_rng *rng, char *text) {
    static const char *const desks[] = {
        "discipline: fcfs", "speeds: [1, 1.5, 0.8]", "discipline: priority, order: [call, work]",
        "discipline: priority, order: [call, work], preempt: restart"};
    chain_append(text, "kind: network\npopulation: {rest: %d}\n", 1 + roll(rng, 2));
    chain_append(text, "arrivals: {call: {rate: %.3f}}\n", between(rng, 0.2, 0.8));
    chain_append(text, "stations: {home: {servers: infinite}, lab: {capacity: 1}, ");
    chain_append(text, "desk: {capacity: 4, %s}}\nstages:\n", desks[roll(rng, 4)]);
    chain_append(text, "  rest: {at: home, time: {mean: 4}, next: work}\n  test: {at: lab, time: "
                       "{mean: 1}}\n  work: {at: desk, next: rest, time: ");
    add_general(rng, text);
    chain_append(text,
                 "}\n  call: {at: desk, next: {test: 0.5, exit: 0.5}, patience: {mean: 5}, time: ");
    add_general(rng, text);
    chain_append(text, "}\n");
}

static void queue(gsl_rng *rng, char *text) {
    static const char *const rooms[] = {"", "capacity: 6\n", "capacity: 5\npatience: {mean: 2}\n"};
    chain_append(text, "kind: queue\n%s", rooms[roll(rng, 3)]);
    chain_append(text, roll(rng, 2) ? "arrivals: {rate: 0.45}\nservice: "
                                    : "servers: 3\nservice: {mean: 0.45}\narrivals: ");
    add_general(rng, text);
}

static void try_model(const char *text, const char *metrics, double alpha,
                      struct comparisons *made) {
    struct validation_case example;
    validation_open(&example, text, NULL, metrics);
    example.options.run.events = 100000;
    example.options.run.tolerance = 0.05;
    example.options.alpha = alpha;
    validation_solve(&example);
    if (validation_judge(&example) == VERDICT_FAIL) {
        fail_msg("%s in\n%s", example.validation.jobs->reason, text);
    }
    const struct result *chain = &example.batch.jobs->results[SOLVER_MARKOV];
    const struct result *formulas = &example.batch.jobs->results[SOLVER_MVA];
    if (chain->kind == RESULT_EXACT && strstr(chain->method, "regenerative")) {
        made->models++;
        made->simulated += example.validation.tests;
        for (size_t i = 0; formulas->kind == RESULT_EXACT && i < chain->count; i++) {
            made->formulas +=
                chain->values[i].state == VALUE_KNOWN && formulas->values[i].state == VALUE_KNOWN;
        }
    }
    validation_close(&example);
}

static void try_models(void (*generate)(gsl_rng *, char *), const char *metrics,
                       size_t formulas_each) {
    const char *asked = getenv("TRIVET_MODELS");
    const size_t count = asked ? strtoul(asked, NULL, 10) : 20;
    gsl_rng *rng = chain_random(1);
    struct comparisons made = {0};
    for (size_t i = 0; i < count; i++) {
        char text[CHAIN_TEXT] = "";
        generate(rng, text);
        try_model(text, metrics, 0.001 / (double)count, &made);
    }
    if (asked) {
        print_message("%zu of %zu models: %zu values held to formulas, %zu to the simulator\n",
                      made.models, count, made.formulas, made.simulated);
    }
    assert_true(made.models >= count * 3 / 4);
    assert_true(made.formulas >= count * formulas_each);
    assert_true(made.simulated >= count * 4);
    gsl_rng_free(rng);
}

static void fleets_agree_with_takacs(void **state) {
    (void)state;
    try_models(plain_fleet, "p_wait,time_to_stop,waiting_time,p_down.0,p_down.1,p_down.2", 8);
}

static void spares_and_pools_agree_with_the_simulator(void **state) {
    (void)state;
    try_models(fleet_with_reserves, "p_wait,time_to_stop", 0);
}

static void mixed_networks_agree_with_the_simulator(void **state) {
    (void)state;
    try_models(mixed_network, NULL, 0);
}

static void queues_agree_with_both(void **state) {
    (void)state;
    try_models(queue, NULL, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fleets_agree_with_takacs),
        cmocka_unit_test(spares_and_pools_agree_with_the_simulator),
        cmocka_unit_test(mixed_networks_agree_with_the_simulator),
        cmocka_unit_test(queues_agree_with_both),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
