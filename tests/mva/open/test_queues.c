/* Single queues against their formulas. Long figures come from sums in 60 digits, and from chains
 * solved by uniformization. */
#include <math.h>

#include "tests/mva/solved.h"

struct expectation {
    const char *settings, *method, *metric;
    double value, tolerance;
};

static void check(const struct expectation *cases, size_t count) {
    for (const struct expectation *c = cases; c < cases + count; c++) {
        struct trial trial;
        solved_open(&trial, RESULT_EXACT, "teller", c->settings, c->metric);
        assert_string_equal(trial.result.method, c->method);
        assert_close(trial_number(&trial, c->metric), c->value, c->tolerance);
        trial_close(&trial);
    }
}

#define FIXED "service={dist: deterministic, mean: 1} "
#define CLOCK(mean) "arrivals={dist: deterministic, mean: " #mean "} "

static void erlangs_formulas_keep_their_digits_at_10000_servers(void **state) {
    (void)state;
    static const struct expectation cases[] = {
        {"servers=10000 arrivals.rate=9900", "Erlang C", "p_wait", 2.22776928864148e-1, 1e-11},
        {"servers=10000 arrivals.rate=9900", "Erlang C", "wait_within.0.01", 0.918044947903567,
         1e-11},
        {"servers=10000 arrivals.rate=8000", "Erlang C", "p_wait", 6.14766476190217e-103, 1e-11},
        {"servers=10000 arrivals.rate=9999.99", "Erlang C", "wait_within.0.01", 2.24975998612603e-4,
         1e-9},
        {FIXED "servers=10000 capacity=10000 arrivals.rate=8000", "Erlang B", "p_loss",
         1.22953295238043e-103, 1e-11},
        {"servers=10000 arrivals.rate=10100 patience={mean: 2}", "Erlang A", "p_abandon",
         1.02632610051794e-2, 1e-11},
    };
    check(cases, COUNT_OF(cases));
}

static void heavy_and_light_traffic_keep_their_digits(void **state) {
    (void)state;
    static const struct expectation cases[] = {
        {"arrivals.rate=0.999999", "Erlang C", "number", 999999, 1e-9},
        {"arrivals.rate=1e-30", "Erlang C", "queue_length", 1e-60, 1e-14},
        {"arrivals.rate=0.5", "Erlang C", "p_number.900", 0x1p-901, 1e-14},
        {"arrivals.rate=1 capacity=999999", "M/M/c/K", "p_loss", 1e-6, 1e-10},
        {"arrivals.rate=1e30 capacity=3", "M/M/c/K", "throughput", 1, 1e-14},
        {FIXED "arrivals.rate=0.999999", "Pollaczek–Khinchine", "waiting_time", 499999.5, 1e-9},
        {CLOCK(1) "service.mean=0.999999", "G/M/c", "waiting_time", 499999.166666778 * 0.999999,
         1e-9},
        {CLOCK(100), "G/M/c", "p_wait", 3.720075976020836e-44, 1e-12},
    };
    check(cases, COUNT_OF(cases));
}

static void distributions_of_the_wait_and_the_number(void **state) {
    (void)state;
    const struct expectation cases[] = {
        {"servers=20 arrivals.rate=22 patience={mean: 3}", "Erlang A", "wait_within.0.25",
         0.395571953783565, 1e-12},
        {"servers=2 arrivals.rate=3 capacity=6 patience={mean: 2}", "Erlang A", "wait_within.1",
         0.52982392311766, 1e-12},
        {"servers=2 arrivals.rate=3 capacity=6 patience={mean: 2}", "Erlang A", "wait_within.1e9",
         1 - 0.30626865672, 1e-10},
        {"servers=2 arrivals.rate=3 capacity=6", "M/M/c/K", "wait_within.1", 0.427588054723418,
         1e-12},
        {FIXED, "Pollaczek–Khinchine", "p_number.2", 0.1 * (exp(1.8) - 1.9 * exp(0.9)), 1e-12},
        {FIXED, "Pollaczek–Khinchine", "wait_within.0", 0.1, 1e-12},
        {FIXED "discipline=ps", "M/G/c under ps", "p_number.2", 0.081, 1e-13},
        {FIXED "discipline=ps capacity=2", "M/G/c/K under ps", "p_loss", 0.81 / 2.71, 1e-13},
        {FIXED "servers=infinite", "M/G/∞", "p_number.2", 0.405 * exp(-0.9), 1e-13},
        {CLOCK(0.5) "servers=infinite", "Little's law", "number", 2, 1e-14},
        {CLOCK(1.25), "G/M/c", "wait_within.2", 1 - 0.6286297965 * exp(-2 * 0.3713702035), 1e-9},
        {CLOCK(0.5) "servers=3", "G/M/c", "p_wait", 0.2211275429312, 1e-11},
        {CLOCK(0.5) "servers=3", "G/M/c", "p_number.0", 0.05266537238658, 1e-11},
        {CLOCK(0.5) "servers=3", "G/M/c", "p_number.2", 0.3459420912281, 1e-11},
        {CLOCK(0.5) "servers=3", "G/M/c", "p_number.5", 0.03584362951028, 1e-11},
    };
    check(cases, COUNT_OF(cases));
}

/* This Coxian time is exponential with mean 1, which the solver does not see. */
static void the_general_formulas_reduce_to_erlangs(void **state) {
    (void)state;
    static const struct expectation cases[] = {
        {"servers=10000 service.mean=9900 arrivals={dist: coxian, means: [0.5, 1], probs: [0.5]}",
         "G/M/c", "p_wait", 2.22776928864148e-1, 1e-9},
        {"arrivals.rate=0.5 service={dist: coxian, means: [0.5, 1], probs: [0.5]}",
         "Pollaczek–Khinchine", "p_number.200", 0x1p-201, 1e-10},
    };
    check(cases, COUNT_OF(cases));
}

static void what_no_theorem_gives_is_left_out(void **state) {
    (void)state;
    static const char *const cases[][2] = {{FIXED, "wait_within.1"},
                                           {CLOCK(2) "servers=infinite", "p_number.1"},
                                           {CLOCK(0.0125) "servers=100", "p_number.3"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        solved_open(&trial, RESULT_EXACT, "teller", cases[i][0], cases[i][1]);
        assert_int_equal(trial_value(&trial, cases[i][1])->state, VALUE_ABSENT);
        assert_non_null(trial_value(&trial, cases[i][1])->note);
        trial_close(&trial);
    }
}

static void a_load_of_one_gets_no_value(void **state) {
    (void)state;
    static const char *const cases[] = {"arrivals.rate=1", CLOCK(1),
                                        FIXED "servers=3 arrivals.rate=3"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        trial_open(&trial, "teller", cases[i], NULL);
        assert_int_equal(solved_attempt(&trial), STATUS_UNSUPPORTED);
        assert_contains(trial.error.message, "load of 1");
        trial_close(&trial);
    }
}

/* Fixed times that fit lose nobody, and those that do not lose what the servers cannot do. The last
 * two are from Palm's formula for G/M/c/c; Erlang's B would give 0.110 for both. */
static void approximate_losses_follow_the_regularity_of_arrivals(void **state) {
    (void)state;
    static const struct expectation cases[] = {
        {FIXED CLOCK(0.25) "servers=4 capacity=4", .value = 0, .tolerance = 0.001},
        {FIXED CLOCK(0.25) "servers=5 capacity=5", .value = 0, .tolerance = 1e-9},
        {FIXED CLOCK(0.25) "servers=3 capacity=3", .value = 0.25, .tolerance = 0.001},
        {CLOCK(0.333333333333) "servers=5 capacity=5", .value = 0.0334, .tolerance = 0.01},
        {"arrivals={dist: erlang, phases: 2, mean: 0.333333333333} servers=5 capacity=5",
         .value = 0.0729, .tolerance = 0.01},
    };
    for (const struct expectation *c = cases; c < cases + COUNT_OF(cases); c++) {
        struct trial trial;
        solved_open(&trial, RESULT_APPROXIMATE, "teller", c->settings, "p_loss");
        assert_true(fabs(trial_number(&trial, "p_loss") - c->value) < c->tolerance);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(erlangs_formulas_keep_their_digits_at_10000_servers),
        cmocka_unit_test(heavy_and_light_traffic_keep_their_digits),
        cmocka_unit_test(distributions_of_the_wait_and_the_number),
        cmocka_unit_test(the_general_formulas_reduce_to_erlangs),
        cmocka_unit_test(what_no_theorem_gives_is_left_out),
        cmocka_unit_test(a_load_of_one_gets_no_value),
        cmocka_unit_test(approximate_losses_follow_the_regularity_of_arrivals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
