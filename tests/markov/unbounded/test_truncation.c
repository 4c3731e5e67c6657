/* The bound on the error of a cut assumes that no state with few customers is reached only through
 * states with many. */
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>

#include "markov/network/network.h"
#include "markov/network/service.h"
#include "tests/support/random_open.h"

enum {
    MOST_STATES = 20000,
    RADIUS = 2,
};

/* The states with at most RADIUS open customers, when arrivals are cut off `extra` above the least
 * bound. 0 if the chain is not truncated or is too large. */
static size_t count_inner_states(const struct network *network, size_t extra) {
    const struct markov_options options = {.threads = 1, .max_states = MOST_STATES};
    struct network_chain chain = {0};
    struct error error;
    double states = 0;
    size_t count = 0;
    assert_ok(markov_network_plan(&chain.rules, network, NULL, 0, &error), &error);
    const size_t bound = chain.rules.bound + extra;
    markov_network_chain_free(&chain);
    assert_ok(markov_network_plan(&chain.rules, network, NULL, bound, &error), &error);
    if (chain.rules.extent == EXTENT_TRUNCATED && !chain.rules.blocking &&
        markov_network_bound(&chain.rules, &states, &error) == STATUS_OK && states <= MOST_STATES) {
        assert_ok(markov_network_chain_solve(&chain, &options, &error), &error);
        uint32_t *state = arena_array(&chain.rules.arena, chain.rules.process.width, sizeof *state);
        for (size_t i = 0; i < chain.ctmc.space.count; i++) {
            markov_space_get(&chain.ctmc.space, i, state);
            count += open_customers(network, state) <= RADIUS;
        }
    }
    markov_network_chain_free(&chain);
    return count;
}

static void a_higher_cut_adds_no_state_within_the_radius(void **state) {
    (void)state;
    const char *asked = getenv("TRIVET_MODELS");
    const unsigned long count = asked ? strtoul(asked, NULL, 10) : 200;
    size_t compared = 0;
    for (unsigned long seed = 1; seed <= count; seed++) {
        struct random_model model;
        struct trial trial;
        double states = 0;
        random_open_network(seed, &model);
        trial_open(&trial, model.text, NULL, NULL);
        const size_t inner = markov_size(&trial.model, &states, &trial.error) == STATUS_OK
                                 ? count_inner_states(&trial.model.network, RADIUS + 3)
                                 : 0;
        if (inner > 0) {
            assert_int_equal(count_inner_states(&trial.model.network, RADIUS), inner);
            compared++;
        }
        trial_close(&trial);
    }
    if (asked) {
        print_message("%zu chains compared\n", compared);
    }
    assert_true(compared > count / 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_higher_cut_adds_no_state_within_the_radius),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
