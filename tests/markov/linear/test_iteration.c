/* The iteration must match elimination and closed forms to nine digits, or refuse. */
#include <math.h>

#include "tests/markov/chains.h"

static const struct markov_options ITERATE = {.threads = 1, .method = MARKOV_ITERATION};

/* Returns false if the model has several closed classes. */
static bool compare_methods(const char *text, const char *metrics) {
    struct markov_options options = {.threads = 1, .variances = true, .method = MARKOV_ELIMINATION};
    struct trial direct;
    struct trial iterated;
    const enum status status = chain_try(&direct, text, NULL, metrics, &options);
    if (status != STATUS_UNSUPPORTED) {
        assert_ok(status, &direct.error);
        options.method = MARKOV_ITERATION;
        chain_solve(&iterated, text, NULL, metrics, &options);
        chain_assert_same(&direct, &iterated, text);
        trial_close(&iterated);
    }
    trial_close(&direct);
    return status == STATUS_OK;
}

static void random_fleets_agree(void **state) {
    (void)state;
    gsl_rng *rng = chain_random(5);
    for (int turn = 0; turn < 30; turn++) {
        char text[CHAIN_TEXT];
        chain_random_fleet(rng, turn % 4 != 0, turn % 2 ? 4 : 1, 1500, text);
        assert_true(compare_methods(
            text, "waiting_time,waiting_variance,p_down.0,p_down.3,p_wait,time_to_stop"));
    }
    gsl_rng_free(rng);
}

static void random_networks_agree(void **state) {
    (void)state;
    gsl_rng *rng = chain_random(6);
    int compared = 0;
    for (int turn = 0; turn < 60; turn++) {
        char text[CHAIN_TEXT];
        chain_random_network(rng, turn % 2 ? 3 : 1, 1500, text);
        compared += compare_methods(text, "s0.p_number.0,s0.p_number.3,r.response_time");
    }
    assert_true(compared > 50);
    gsl_rng_free(rng);
}

/* Two busy loops that customers all but never cross between. Flow balance makes b's visits to d's
 * as 2 to 1, so the demands are 2, 2, 1 and 1, whatever the coupling. */
static const char LOOPS[] =
    "{kind: network, population: {a: 14}, stations: {w: {}, x: {}, y: {}, z: {}}, stages: {"
    "a: {at: w, time: {mean: 1}, next: b}, b: {at: x, time: {mean: 1}, next: {a: 0.5, c: 0.5}},"
    "c: {at: y, time: {mean: 1}, next: d}, d: {at: z, time: {mean: 1}, next: {c: 0.5, a: 0.5}}}}";

static enum status solve_loops(double coupling, const struct markov_options *options) {
    char settings[CHAIN_TEXT] = "";
    struct trial trial;
    chain_append(settings, "stages.b.next.a=%.17g stages.b.next.c=%.17g ", 1 - coupling, coupling);
    chain_append(settings, "stages.d.next.c=%.17g stages.d.next.a=%.17g", 1 - 2 * coupling,
                 2 * coupling);
    const enum status status = chain_try(&trial, LOOPS, settings, "c.p_number.14", options);
    double total = 0;
    for (int n = 0; n <= 14; n++) {
        total += (n + 1) * ldexp(15 - n, n);
    }
    if (status == STATUS_OK) {
        assert_close(trial_number(&trial, "c.p_number.14"), 1 / total, 1e-9);
    } else {
        assert_int_equal(status, STATUS_NUMERIC);
        assert_contains(trial.error.message, "could not prove");
        assert_int_equal(trial.result.values[0].state, VALUE_ABSENT);
    }
    trial_close(&trial);
    return status;
}

static void nearly_decomposable_chains_are_right_or_refused(void **state) {
    (void)state;
    for (int digits = 2; digits <= 20; digits += 3) {
        const enum status status = solve_loops(pow(10, -digits), &ITERATE);
        assert_true(status == STATUS_OK || digits > 8);
        assert_int_equal(solve_loops(pow(10, -digits), NULL), STATUS_OK);
    }
    assert_int_equal(solve_loops(1e-30, &ITERATE), STATUS_NUMERIC);
}

/* Three equal stations in a ring make all states equally likely, and plain sweeps crawl. */
static void a_slowly_mixing_chain_converges(void **state) {
    (void)state;
    static const char ring[] =
        "{kind: network, population: {a: 150}, stations: {x: {}, y: {}, z: {}}, stages: {"
        "a: {at: x, time: {mean: 1}, next: b}, b: {at: y, time: {mean: 1}, next: c},"
        "c: {at: z, time: {mean: 1}, next: a}}}";
    struct trial trial;
    chain_solve(&trial, ring, NULL, "b.p_number.150", &ITERATE);
    assert_close(trial_number(&trial, "b.p_number.150"), 2.0 / (151 * 152), 1e-9);
    assert_close(trial_number(&trial, "c.throughput"), 150.0 / 152, 1e-9);
    trial_close(&trial);

    /* The number at c is now geometric with ratio 0.001, so most states underflow. */
    chain_solve(&trial, ring, "stages.c.time.mean=0.001", "c.p_number.50,c.p_number.90", &ITERATE);
    const double total = 151 / 0.999 - 0.001 / (0.999 * 0.999);
    assert_close(trial_number(&trial, "c.p_number.50"), 101 * 1e-150 / total, 1e-9);
    assert_int_equal(trial_value(&trial, "c.p_number.90")->state, VALUE_ABSENT);
    assert_contains(trial_value(&trial, "c.p_number.90")->note, "too small");
    trial_close(&trial);
}

static void the_stiff_fleet_keeps_its_tiniest_share(void **state) {
    (void)state;
    const struct markov_options eliminate = {.threads = 1, .method = MARKOV_ELIMINATION};
    struct trial direct;
    struct trial iterated;
    chain_solve(&direct, "stiff", "machines=3", NULL, &eliminate);
    chain_solve(&iterated, "stiff", "machines=3", NULL, &ITERATE);
    assert_true(trial_number(&direct, "p_down.3") < 1e-38);
    chain_assert_same(&direct, &iterated, "stiff");
    trial_close(&direct);
    trial_close(&iterated);
}

/* Most states lie far below 1e-250. To first order, a machine stops when its three hot units fail
 * before the first is repaired, and stays so until one of two repairers is done. */
static void a_reliable_fleet_converges_though_most_states_underflow(void **state) {
    (void)state;
    static const char fleet[] =
        "{kind: fleet, machines: 36, repairers: 2, discipline: random, modules: {m: {"
        "failure: {mean: 1e8}, repair: {mean: 1}, spares: 2, dormancy: 1}}}";
    struct trial trial;
    chain_solve(&trial, fleet, NULL, "down", &ITERATE);
    assert_close(trial_number(&trial, "down"), 36 * 3e-8 * (2e-8 / 2) * (1e-8 / 2), 1e-5);
    trial_close(&trial);
}

static void threads_change_no_digit(void **state) {
    (void)state;
    struct trial trials[2];
    for (int i = 0; i < 2; i++) {
        const struct markov_options options = {.threads = i ? 3 : 1};
        chain_solve(&trials[i], "depot-simple", "population.running=25", NULL, &options);
        assert_contains(trials[i].result.method, "iteration");
    }
    for (size_t i = 0; i < trials[0].metrics.count; i++) {
        assert_true(trials[0].result.values[i].value == trials[1].result.values[i].value);
    }
    trial_close(&trials[0]);
    trial_close(&trials[1]);
}

static void several_threads_may_solve_at_once(void **state) {
    (void)state;
    const struct markov_options options = {.threads = 2};
    struct trial trials[4];
    enum status statuses[4];
    for (size_t i = 0; i < COUNT_OF(trials); i++) {
        trial_open(&trials[i], "plant-a-spare", "machines=7", NULL);
    }
#pragma omp parallel for num_threads(4)
    for (size_t i = 0; i < COUNT_OF(trials); i++) {
        statuses[i] = markov_solve(&trials[i].model, &trials[i].metrics, &options,
                                   &trials[i].result, &trials[i].error);
    }
    for (size_t i = COUNT_OF(trials); i-- > 0;) {
        assert_ok(statuses[i], &trials[i].error);
        assert_true(trial_number(&trials[i], "down") == trial_number(&trials[0], "down"));
        trial_close(&trials[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_fleets_agree),
        cmocka_unit_test(random_networks_agree),
        cmocka_unit_test(nearly_decomposable_chains_are_right_or_refused),
        cmocka_unit_test(a_slowly_mixing_chain_converges),
        cmocka_unit_test(the_stiff_fleet_keeps_its_tiniest_share),
        cmocka_unit_test(a_reliable_fleet_converges_though_most_states_underflow),
        cmocka_unit_test(threads_change_no_digit),
        cmocka_unit_test(several_threads_may_solve_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
