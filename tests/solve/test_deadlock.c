/* With exponential times the chain sees every state that can be reached, so it knows whether
 * blocking can end in deadlock. The rule that names one beforehand is held to that. */
#include "tests/support/support.h"

#include <gsl/gsl_rng.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"
#include "markov/markov.h"
#include "solve/long_run/deadlock.h"
#include "solve/long_run/long_run.h"
#include "tests/support/load.h"

enum {
    TEXT_SIZE = 2048
};

#define WRITE(...) text_append(text, TEXT_SIZE, __VA_ARGS__)

/* The stages before `split` are one chain, and any others a second. */
struct plan {
    int split, stages;
    bool open[2];
    int at[7];
};

static int roll(gsl_rng *rng, int sides) {
    return (int)gsl_rng_uniform_int(rng, (unsigned long)sides);
}

/* The stages from `first` up to `end` follow one another, with a chord from some of them. */
static void write_chain(gsl_rng *rng, int first, int end, bool open, const int *at, char *text) {
    for (int i = first; i < end; i++) {
        const int chord = first + roll(rng, end - first);
        char next[16] = "exit";
        if (i + 1 < end || !open) {
            snprintf(next, sizeof next, "s%d", i + 1 < end ? i + 1 : first);
        }
        WRITE("  s%d: {at: k%d, time: {mean: %d}%s, ", i, at[i], i == first || roll(rng, 8) > 0,
              open && roll(rng, 4) == 0 ? ", patience: {mean: 1}" : "");
        if (chord == i + 1 || (!open && chord == first && i + 1 == end) || roll(rng, 2)) {
            WRITE("next: %s}\n", next);
        } else {
            WRITE("next: {%s: 0.5, s%d: 0.5}}\n", next, chord);
        }
    }
}

/* A station that open chains visit has a capacity, so that the chain is finite and small. */
static void write_station(gsl_rng *rng, const struct plan *plan, int k, char *text) {
    const int servers = 1 + (roll(rng, 3) == 0);
    const int discipline = roll(rng, 4);
    bool bounded = roll(rng, 3) > 0;
    for (int i = 0; i < plan->stages; i++) {
        bounded |= plan->at[i] == k && plan->open[i >= plan->split];
    }
    WRITE("  k%d: {servers: %d%s", k, servers, discipline == 0 ? ", discipline: ps" : "");
    if (bounded) {
        WRITE(", capacity: %d", servers + roll(rng, 2));
    }
    if (discipline == 1) {
        WRITE(", discipline: priority, preempt: %s, order: [", roll(rng, 2) ? "resume" : "none");
        for (int i = 0, top = roll(rng, plan->stages); i < plan->stages; i++) {
            if (plan->at[(top + i) % plan->stages] == k) {
                WRITE("s%d, ", (top + i) % plan->stages);
            }
        }
        WRITE("]");
    }
    WRITE("}\n");
}

static void write_sources(gsl_rng *rng, const struct plan *plan, bool open, char *text) {
    const char *key = open ? "arrivals:\n" : "population:\n";
    for (int i = 0; i < plan->stages; i++) {
        const bool head = i == 0 || i == plan->split;
        if (plan->open[i >= plan->split] != open || (open && !head)) {
            continue;
        }
        if (open) {
            WRITE("%s  s%d: {rate: 1}\n", key, i);
        } else {
            WRITE("%s  s%d: %d\n", key, i, head + roll(rng, 2));
        }
        key = "";
    }
}

static void write_network(gsl_rng *rng, char *text) {
    const int stations = 2 + roll(rng, 3);
    struct plan plan = {.split = 2 + roll(rng, 3)};
    plan.stages = plan.split + (roll(rng, 2) ? 2 + roll(rng, 2) : 0);
    plan.open[0] = roll(rng, 2);
    plan.open[1] = roll(rng, 2);
    for (int i = 0; i < plan.stages; i++) {
        plan.at[i] = roll(rng, stations);
    }
    WRITE("kind: network\n");
    write_sources(rng, &plan, false, text);
    write_sources(rng, &plan, true, text);
    WRITE("stations:\n");
    for (int k = 0; k < stations; k++) {
        write_station(rng, &plan, k, text);
    }
    WRITE("stages:\n");
    write_chain(rng, 0, plan.split, plan.open[0], plan.at, text);
    write_chain(rng, plan.split, plan.stages, plan.open[1], plan.at, text);
}

struct tally {
    size_t free, deadlocked, named, wrongly_named;
};

static void compare(const char *text, struct tally *tally) {
    const struct markov_options options = {.threads = 1, .max_states = 20000};
    struct trial trial;
    bool certain = false;
    trial_open(&trial, text, NULL, "s0.number");
    const bool named =
        long_run_check(&trial.model, NULL, &certain, &trial.error) == STATUS_NO_LONG_RUN;
    const enum status status =
        markov_solve(&trial.model, &trial.metrics, &options, &trial.result, &trial.error);
    if (status == STATUS_NO_LONG_RUN) {
        char suspects[MESSAGE_SIZE];
        assert_ok(deadlock_suspect(&trial.model.network, &trial.model.arena, suspects,
                                   sizeof suspects, &trial.error),
                  &trial.error);
        assert_true(suspects[0] != '\0');
        assert_false(certain);
        tally->deadlocked++;
        tally->named += named;
    } else if (status == STATUS_OK && named) {
        fprintf(stderr, "This cannot deadlock:\n%s", text);
        tally->wrongly_named++;
    }
    tally->free += status == STATUS_OK;
    trial_close(&trial);
}

static void a_named_deadlock_is_one_that_the_chain_reaches(void **state) {
    (void)state;
    const char *asked = getenv("TRIVET_MODELS");
    const unsigned long count = asked ? strtoul(asked, NULL, 10) : 1500;
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    struct tally tally = {0};
    for (unsigned long i = 0; i < count; i++) {
        char text[TEXT_SIZE] = "";
        struct model model;
        struct error error;
        write_network(rng, text);
        if (load_model(text, NULL, &model, &error) == STATUS_OK) { /* some start overfull */
            model_free(&model);
            compare(text, &tally);
        }
    }
    gsl_rng_free(rng);
    if (asked) {
        print_message("%zu of %zu deadlocks named; %zu of %zu other models refused\n", tally.named,
                      tally.deadlocked, tally.wrongly_named, tally.free);
    }
    assert_int_equal(tally.wrongly_named, 0);
    assert_true(tally.free > count / 10 && tally.deadlocked > count / 10);
    assert_true(tally.named > 0.5 * (double)tally.deadlocked);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_named_deadlock_is_one_that_the_chain_reaches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
