/* The claims of exactness that rest on more than a textbook theorem, held to the Markov chain. */
#include "base/text.h"
#include "markov/markov.h"
#include "tests/mva/solved.h"

/* Returns how many values both solvers gave. */
static size_t compare_with(const char *model, const char *settings, const char *chain_settings,
                           const char *metrics) {
    struct trial ours;
    struct trial chain;
    solved_open(&ours, RESULT_EXACT, model, settings, metrics);
    trial_open(&chain, model, chain_settings, metrics);
    assert_ok(markov_solve(&chain.model, &chain.metrics, &(struct markov_options){.threads = 1},
                           &chain.result, &chain.error),
              &chain.error);
    size_t compared = 0;
    for (size_t i = 0; i < ours.metrics.count; i++) {
        if (ours.result.values[i].state == VALUE_KNOWN &&
            chain.result.values[i].state == VALUE_KNOWN) {
            assert_close(ours.result.values[i].value, chain.result.values[i].value, 1e-10);
            compared++;
        }
    }
    trial_close(&ours);
    trial_close(&chain);
    return compared;
}

static size_t compare(const char *model, const char *settings, const char *metrics) {
    return compare_with(model, settings, settings, metrics);
}

static void add_cycle(gsl_rng *random, unsigned long chain, unsigned long stations, char *text) {
    const unsigned long length = 1 + gsl_rng_uniform_int(random, 3);
    for (unsigned long i = 0; i < length; i++) {
        const unsigned long k = gsl_rng_uniform_int(random, stations);
        text_append(text, DRAWN_SIZE, "s%lu%lu: {at: k%lu, time: {mean: %lu}, next: s%lu%lu}, ",
                    chain, i, k, k + 1, chain, (i + 1) % length);
    }
}

/* Fixed routes through single first-come servers, where many customers can never pass one another.
 */
static void the_order_of_the_start_never_shows_in_a_claimed_value(void **state) {
    (void)state;
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    size_t distributions = 0;
    for (int i = 0; i < 300; i++) {
        char text[DRAWN_SIZE] =
            "{kind: network, stations: {k0: {}, k1: {}, k2: {}, k3: {}, k4: {}, "
            "k5: {}}, stages: {";
        for (unsigned long chain = 0; chain < 3; chain++) {
            add_cycle(random, chain, i % 4 < 2 ? 2 : 6, text);
        }
        text_append(text, sizeof text, "}, population: {s00: 2, s10: %d, s20: 1}}", 1 + i % 2);
        const size_t main_metrics = compare(text, NULL, "s00.number");
        distributions += compare(text, NULL, "s00.p_number.1") - main_metrics;
        assert_true(compare(text, NULL, "s00.p_wait,s10.queue_length") == main_metrics + 2);
    }
    assert_in_range(distributions, 10, 290);
    gsl_rng_free(random);
}

/* The central server: every station is a first-come server, but routes diverge after the first. */
static void routes_that_fork_leave_the_distributions_exact(void **state) {
    (void)state;
    static const char text[] =
        "{kind: network, population: {a: 3, x: 2}, stations: {C: {}, D: {}, E: {}}, stages: {"
        "a: {at: C, time: {mean: 1}, next: {b: 0.3, c: 0.7}},"
        "b: {at: D, time: {mean: 2}, next: a}, c: {at: E, time: {mean: 3}, next: a},"
        "x: {at: C, time: {mean: 1}, next: {y: 0.9, z: 0.1}},"
        "y: {at: D, time: {mean: 2}, next: x}, z: {at: E, time: {mean: 3}, next: x}}}";
    assert_int_equal(compare(text, NULL, "a.number,b.p_number.2,y.p_number.0"),
                     compare(text, NULL, "a.number") + 2);
}

static void the_metrics_on_request_agree(void **state) {
    (void)state;
    static const char metrics[] =
        "p_wait,waiting_variance,wait_within.0.01,wait_within.3,time_to_stop,"
        "availability_at.2,machine.2.availability,repairer.1.utilization,"
        "waiting_time,p_down.0,p_down.4";
    static const struct {
        const char *model, *settings;
        size_t values;
    } cases[] = {
        {"workshop", "machines=12 repairers=3 modules.machine.needed=2", 12},
        {"workshop", "repairers=4 discipline=random", 12},
        {"workshop", "repairers=5", 13},
        {"pool", "repairers=2 modules.machine.failure.mean=9", 12},
        {"pool", "repairers=13 modules.machine.repair={dist: erlang, mean: 9, phases: 2}", 10},
        {"plant-a", "machines=6", 10},
        {"plant-a",
         "machines=6 discipline=stopped-first modules.A.failure.rate=1e-9 "
         "modules.B.failure.rate=1e-8",
         10},
        {"workshop-erlang", "repairers=1 machines=25", 10},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(compare(cases[i].model, cases[i].settings, metrics) >= cases[i].values);
    }
}

static void coxian_repairs_agree_with_takacs(void **state) {
    (void)state;
    static const char *const repairs[] = {
        "means: [1, 3], probs: [0.4]", "means: [2, 2, 2], probs: [0.9, 0.5]",
        "means: [1e-6, 1, 1e4], probs: [0.5, 1e-4]", "means: [3, 1e-8, 1], probs: [1, 0.5]"};
    for (size_t i = 0; i < COUNT_OF(repairs); i++) {
        char text[DRAWN_SIZE] = "";
        text_append(text, sizeof text,
                    "{kind: fleet, machines: 9, modules: {b: {failure: {mean: 70}, repair: {mean: "
                    "1}}, a: {failure: {mean: 30}, repair: {dist: coxian, %s}}}}",
                    repairs[i]);
        assert_true(compare(text, NULL, "p_wait,waiting_time,p_down.0,p_down.5,p_down.9") >= 8);
    }
}

/* Under processor sharing and at a delay, only the mean of a time matters. */
static void coxian_services_keep_product_form(void **state) {
    (void)state;
    static const char text[] =
        "{kind: network, population: {a: 4}, stations: {C: {discipline: ps}, D: {servers: 4}}, "
        "stages: {a: {at: C, time: {dist: coxian, means: [1, 3], probs: [0.4]}, next: b}, "
        "b: {at: D, time: {dist: coxian, means: [2, 2, 9], probs: [0.5, 0.2]}, next: a}}}";
    assert_true(compare(text, NULL, "a.response_time,a.p_number.2") >= 6);
}

/* Closed chains at several servers beside open ones, with and without `speeds`. The chain gets a
 * capacity that fewer than 1e-14 of arrivals meet. */
static void waits_at_a_shared_station_agree(void **state) {
    (void)state;
    static const char *const desks[] = {"servers: 2", "servers: 4", "speeds: [0.8, 1.7, 1.2]"};
    for (size_t i = 0; i < COUNT_OF(desks); i++) {
        char settings[DRAWN_SIZE] = "";
        text_append(settings, sizeof settings,
                    "arrivals.call.rate=0.005 stages.call.time.mean=2 stations.desk={%s}",
                    desks[i]);
        char cut_off[DRAWN_SIZE] = "";
        text_append(cut_off, sizeof cut_off, "%s stations.desk.capacity=12", settings);
        assert_true(
            compare_with("mixed", settings, cut_off,
                         "work.p_wait,call.p_wait,work.waiting_time,call.queue_length,"
                         "call.p_number.2,work.p_number.1,desk.utilization,work.wait_within.1,"
                         "call.wait_within.1") >= 13);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_of_the_start_never_shows_in_a_claimed_value),
        cmocka_unit_test(routes_that_fork_leave_the_distributions_exact),
        cmocka_unit_test(the_metrics_on_request_agree),
        cmocka_unit_test(coxian_repairs_agree_with_takacs),
        cmocka_unit_test(coxian_services_keep_product_form),
        cmocka_unit_test(waits_at_a_shared_station_agree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
