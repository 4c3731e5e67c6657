/* The listed chain, and the count of states. */
#include <string.h>

#include "tests/markov/chains.h"

static const struct markov_options PLAIN = {.threads = 1};

static size_t find_state(const struct chain_listing *listing, const char *words) {
    for (size_t i = 0; i < listing->state_count; i++) {
        if (strcmp(listing->states[i].words, words) == 0) {
            return i;
        }
    }
    fail_msg("no state reads '%s'", words);
    return 0;
}

/* The words tell the states apart, the rates are in order, and the flows balance. */
static void check_listing(const struct chain_listing *listing) {
    double total = 0;
    for (size_t i = 0; i < listing->state_count; i++) {
        double in = 0;
        double out = 0;
        assert_int_equal(find_state(listing, listing->states[i].words), i);
        for (size_t r = 0; r < listing->rate_count; r++) {
            const struct listed_rate *rate = &listing->rates[r];
            const double flow = listing->states[rate->from].probability * rate->rate;
            in += rate->to == i ? flow : 0;
            out += rate->from == i ? flow : 0;
        }
        assert_close(in, out, 1e-11);
        total += listing->states[i].probability;
    }
    assert_close(total, 1, 1e-13);
    for (size_t r = 1; r < listing->rate_count; r++) {
        const struct listed_rate *rate = &listing->rates[r];
        assert_true(rate->rate > 0 && rate->from != rate->to);
        assert_true(rate[-1].from < rate->from ||
                    (rate[-1].from == rate->from && rate[-1].to < rate->to));
    }
}

static void list(const char *model, const char *settings, struct chain_listing *listing) {
    struct trial trial;
    trial_open(&trial, model, settings, NULL);
    assert_ok(markov_list(&trial.model, &PLAIN, listing, &trial.error), &trial.error);
    trial_close(&trial);
    check_listing(listing);
}

static void two_machines_have_seven_states(void **state) {
    (void)state;
    struct chain_listing listing;
    list("plant-b", "machines=2", &listing);
    assert_int_equal(listing.state_count, 7);
    assert_int_equal(find_state(&listing, "2 running"), 0);
    assert_int_equal(listing.rates[0].to,
                     find_state(&listing, "1 running; 1 stopped (A in repair)"));
    assert_close(listing.rates[0].rate, 2 * 0.2358, 1e-15);
    find_state(&listing, "1 stopped (A in repair); 1 stopped (B waiting)");
    arena_free(&listing.arena);
}

static void one_machine_with_a_spare_has_five(void **state) {
    (void)state;
    struct chain_listing listing;
    list("plant-b-spare", "machines=1", &listing);
    assert_int_equal(listing.state_count, 5);
    const double running =
        listing.states[0].probability +
        listing.states[find_state(&listing, "1 running (B in repair)")].probability;
    assert_close(running, chain_number("plant-b-spare", "machines=1", "availability"), 1e-13);
    arena_free(&listing.arena);
}

static void every_kind_of_state_has_words(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"pool", NULL,
         "10 running; 1 on standby; 1 stopped (machine in repair); 1 stopped (machine waiting)"},
        {"plant-a", "machines=3",
         "1 stopped (A in repair); #1 stopped (B waiting); #2 stopped (A waiting); queue: B of #1, "
         "A of #2"},
        {"voting", "machines=1 repairers=1 preempt=resume",
         "1 stopped (sensor waiting at phase 2, pump waiting, pump in repair)"},
        {"workshop-erlang", NULL, "3 running; 2 stopped (machine in repair at phase 3 each)"},
        {"two-chains", "population.think=2 population.plan=1",
         "save 2 (1 in service); write 1 (1 in service); queue at disk: save"},
        {"depot-markov", "population.running=2", "faulty 1; damaged 1 (1 in phase 2)"},
        {"depot-markov", "population.running=2 stations.repair.preempt=resume",
         "running 1; damaged 1 (begun: phase 1)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct chain_listing listing;
        list(cases[i][0], cases[i][1], &listing);
        find_state(&listing, cases[i][2]);
        arena_free(&listing.arena);
    }
}

static void random_fleets_list_soundly(void **state) {
    (void)state;
    gsl_rng *rng = chain_random(7);
    for (int turn = 0; turn < 30; turn++) {
        char text[CHAIN_TEXT];
        struct chain_listing listing;
        chain_random_fleet(rng, true, 1, 300, text);
        list(text, NULL, &listing);
        arena_free(&listing.arena);
    }
    gsl_rng_free(rng);
}

/* States are whole numbers, so rates that differ in the last digit give the same count. */
static void sizes_are_exact_where_every_arrangement_occurs(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"plant-a", "machines=30 repairers=4"},
        {"plant-a", "machines=9 repairers=2 discipline=priority"},
        {"plant-a-spare", "machines=6"},
        {"plant-a-spare", "machines=6 modules.A.dormancy=0.30000000000000004"},
        {"plant-a-spare", "machines=5 repairers=10"},
        {"pool", NULL},
        {"workshop-erlang", NULL},
        {"two-chains", NULL},
        {"depot-markov", "population.running=5"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        double size = 0;
        chain_solve(&trial, cases[i][0], cases[i][1], NULL, NULL);
        assert_ok(markov_size(&trial.model, &size, &trial.error), &trial.error);
        assert_close(size, (double)trial.result.states, 1e-12);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_machines_have_seven_states),
        cmocka_unit_test(one_machine_with_a_spare_has_five),
        cmocka_unit_test(every_kind_of_state_has_words),
        cmocka_unit_test(random_fleets_list_soundly),
        cmocka_unit_test(sizes_are_exact_where_every_arrangement_occurs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
