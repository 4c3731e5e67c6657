/* Random open networks get more arrivals than they were made for. Where the chain then decides
 * whether there is a long run, the rule that decides beforehand may not say the opposite. */
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>

#include "markov/markov.h"
#include "solve/long_run/long_run.h"
#include "tests/support/random_open.h"

struct tally {
    size_t stable, unstable, named, contradicted;
};

static void crowd(struct network *network, double factor) {
    for (size_t i = 0; i < network->stage_count; i++) {
        struct stage *stage = &network->stages[i];
        if (stage->has_arrivals) {
            const double mean = distribution_mean(&stage->arrivals) / factor;
            stage->arrivals = (struct distribution){.kind = DIST_EXPONENTIAL, .mean = mean};
        }
    }
}

static void compare(unsigned long seed, struct tally *tally) {
    const struct markov_options options = {.threads = 1, .max_states = 3000};
    struct random_model model;
    struct trial trial;
    bool certain = false;
    random_open_network(4 * (seed / 2) + 2 + seed % 2, &model); /* those with anything in them */
    trial_open(&trial, model.text, NULL, "number");
    crowd(&trial.model.network, (double[]){2, 3.5, 7}[seed % 3]);
    const bool named =
        long_run_check(&trial.model, NULL, &certain, &trial.error) == STATUS_NO_LONG_RUN;
    const enum status status =
        markov_solve(&trial.model, &trial.metrics, &options, &trial.result, &trial.error);
    tally->stable += status == STATUS_OK;
    tally->unstable += status == STATUS_NO_LONG_RUN;
    tally->named += status == STATUS_NO_LONG_RUN && named;
    if (status == STATUS_OK ? named : status == STATUS_NO_LONG_RUN && certain) {
        fprintf(stderr, "seed %lu: %s\n%s", seed, trial.error.message, model.text);
        tally->contradicted++;
    }
    trial_close(&trial);
}

static void the_chain_never_contradicts_the_loads(void **state) {
    (void)state;
    const char *asked = getenv("TRIVET_MODELS");
    const unsigned long count = asked ? strtoul(asked, NULL, 10) : 300;
    struct tally tally = {0};
    for (unsigned long seed = 1; seed <= count; seed++) {
        compare(seed, &tally);
    }
    if (asked) {
        print_message("%zu of %zu overloads named; %zu models had a long run\n", tally.named,
                      tally.unstable, tally.stable);
    }
    assert_int_equal(tally.contradicted, 0);
    assert_true(tally.stable > count / 10 && tally.named > count / 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_chain_never_contradicts_the_loads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
