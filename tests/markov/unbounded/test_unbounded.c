/* Chains without end: matrix-geometric and truncated. */
#include <math.h>
#include <stdio.h>

#include "markov/unbounded/drift.h"
#include "tests/markov/chains.h"

static const struct markov_options VARIED = {.threads = 1, .variances = true};

/* With a mean service of 1, the variance rates are 2 rho (1 + rho) / (1 - rho)^4 for the number,
 * 2 rho for the busy time, and rho for the departures. */
static void one_server_keeps_its_digits_in_heavy_traffic(void **state) {
    (void)state;
    const double loads[] = {1e-6, 0.5, 0.9, 0.999, 0.99999};
    for (size_t i = 0; i < COUNT_OF(loads); i++) {
        const double rho = loads[i];
        char settings[64];
        struct trial trial;
        snprintf(settings, sizeof settings, "arrivals.rate=%.17g", rho);
        chain_solve(&trial, "teller", settings, "utilization,p_wait,wait_within.50,p_number.7",
                    &VARIED);
        assert_close(trial_number(&trial, "number"), rho / (1 - rho), 1e-9);
        assert_close(trial_number(&trial, "p_wait"), rho, 1e-9);
        assert_close(trial_number(&trial, "p_number.7"), (1 - rho) * pow(rho, 7), 1e-9);
        assert_close(trial_number(&trial, "wait_within.50"), 1 - rho * exp(-50 * (1 - rho)), 1e-9);
        assert_close(chain_variance_rate(&trial, "number"), 2 * rho * (1 + rho) / pow(1 - rho, 4),
                     1e-6);
        assert_close(chain_variance_rate(&trial, "utilization"), 2 * rho, 1e-6);
        assert_close(chain_variance_rate(&trial, "throughput"), rho, 1e-6);
        trial_close(&trial);
    }
}

static void nobody_waits_for_a_shared_server_however_many_share_it(void **state) {
    (void)state;
    assert_true(chain_number("teller", "arrivals.rate=0.99 discipline=ps", "wait_within.0.5") == 1);
}

/* Pollaczek and Khinchine. */
static void phases_keep_their_digits_in_heavy_traffic(void **state) {
    (void)state;
    const double waiting =
        chain_number("teller", "arrivals.rate=0.999 service={dist: erlang, mean: 1, phases: 30}",
                     "waiting_time");
    assert_close(waiting, 0.999 * (1 + 1.0 / 30) / (2 * (1 - 0.999)), 1e-9);
}

static void ten_thousand_servers_meet_erlangs_formula(void **state) {
    (void)state;
    double loss = 1;
    for (int n = 1; n <= 10000; n++) {
        loss = 9990 * loss / (n + 9990 * loss);
    }
    const double delay = loss / (1 - 0.999 * (1 - loss));
    struct trial trial;
    chain_solve(&trial, "teller", "arrivals.rate=9990 servers=10000",
                "p_wait,waiting_time,wait_within.0.1", &VARIED);
    assert_close(trial_number(&trial, "p_wait"), delay, 1e-9);
    assert_close(trial_number(&trial, "waiting_time"), delay / 10, 1e-9);
    assert_close(trial_number(&trial, "wait_within.0.1"), 1 - delay * exp(-1), 1e-9);
    assert_close(chain_variance_rate(&trial, "throughput"), 9990, 1e-6);
    trial_close(&trial);
    /* With a patience like the service, the number is that of infinite servers. */
    chain_solve(&trial, "teller", "arrivals.rate=10100 servers=10000 patience={mean: 1}", NULL,
                &VARIED);
    assert_close(trial_number(&trial, "number"), 10100, 1e-9);
    assert_close(chain_variance_rate(&trial, "number"), 2 * 10100, 1e-6);
    trial_close(&trial);
}

static const char LINE[] =
    "{kind: network, arrivals: {cut: {rate: 0.4}}, stations: {saw: {}, oven: {capacity: 1}}, "
    "stages: "
    "{cut: {at: saw, time: {mean: 1}, next: dry}, dry: {at: oven, time: {mean: 1}}}}";

/* A capacity that is all but never reached changes neither a value nor a variance. */
static void a_large_capacity_gives_the_same(void **state) {
    (void)state;
    const struct {
        const char *model, *settings, *capacity, *metrics;
    } cases[] = {
        {"teller",
         "servers=2 arrivals={dist: hyperexponential, probs: [0.4, 0.6], means: [0.3, 1.2]} "
         "service={dist: erlang, mean: 1, phases: 3}",
         "capacity=200", "p_wait,waiting_time,response_time,utilization,p_number.4,wait_within.2"},
        {LINE,
         "arrivals.cut.rate=0.3 stations.oven.capacity=2 stages.dry.next={cut: 0.2, exit: 0.8}",
         "stations.saw={capacity: 250, when_full: drop}",
         "saw.blocked,dry.p_wait,cut.p_wait,response_time,dry.wait_within.1"},
        {"mixed",
         "stations.desk={discipline: priority, order: [work, call], preempt: resume} "
         "arrivals.call.rate=0.05",
         "stations.desk.capacity=200",
         "call.p_wait,work.cycle_time,call.waiting_time,work.wait_within.1"},
        {"mixed", NULL, "stations.desk.capacity=200", "call.response_time,desk.utilization"},
        {"teller", "arrivals={dist: erlang, mean: 0.3, phases: 2} servers=2 patience={mean: 2}",
         "capacity=100", "p_abandon,p_wait,wait_within.1"},
        {"teller", "arrivals.rate=0.4 discipline=ps service={dist: erlang, mean: 1, phases: 2}",
         "capacity=50", "response_time"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char settings[CHAIN_TEXT] = "";
        struct trial endless;
        struct trial finite;
        chain_append(settings, "%s %s", cases[i].settings ? cases[i].settings : "",
                     cases[i].capacity);
        chain_solve(&endless, cases[i].model, cases[i].settings, cases[i].metrics, &VARIED);
        chain_solve(&finite, cases[i].model, settings + (settings[0] == ' '), cases[i].metrics,
                    &VARIED);
        assert_true(endless.result.values[0].has_variance_rate);
        chain_assert_same(&endless, &finite, cases[i].model);
        trial_close(&endless);
        trial_close(&finite);
    }
}

/* Two equal stations without a buffer between them pass 2/3 of what either could. */
static void blocking_raises_the_true_load(void **state) {
    (void)state;
    struct trial trial;
    assert_int_equal(chain_try(&trial, LINE, "arrivals.cut.rate=0.7", NULL, NULL),
                     STATUS_NO_LONG_RUN);
    assert_contains(trial.error.message, "station saw has a true load of 1.05");
    trial_close(&trial);
    assert_close(chain_number(LINE, "arrivals.cut.rate=0.666", "dry.throughput"), 0.666, 1e-9);
}

/* Cobham's formula, and the insensitivity of infinite servers. */
static void truncation_meets_the_classical_formulas(void **state) {
    (void)state;
    const char *ranks = "{kind: network, arrivals: {a: {rate: 0.2}, b: {rate: 0.2}}, stations: {s: "
                        "{discipline: priority, order: [a, b]}},"
                        " stages: {a: {at: s, time: {mean: 1}}, b: {at: s, time: {mean: 1.5}}}}";
    assert_close(chain_number(ranks, NULL, "b.waiting_time"), (0.2 + 0.2 * 2.25) / (0.8 * 0.5),
                 1e-9);
    assert_close(chain_number("teller",
                              "servers=infinite arrivals.rate=5 service={dist: hyperexponential, "
                              "probs: [0.5, 0.5], means: [0.5, 1.5]}",
                              "p_number.2"),
                 12.5 * exp(-5), 1e-9);
}

/* Jackson's theorem, with a central server that each customer visits five times. */
static void truncation_copes_with_feedback(void **state) {
    (void)state;
    assert_close(chain_number("web", "arrivals.front.rate=1.25", "front.number"), 0.625 / 0.375,
                 1e-9);
    const char *central =
        "{kind: network, arrivals: {c: {rate: 0.05}}, stations: {cpu: {}, one: {}, two: {}}, "
        "stages: {"
        "c: {at: cpu, time: {mean: 0.8}, next: {a: 0.4, b: 0.4, exit: 0.2}}, a: {at: one, time: "
        "{mean: 1}, next: c}, b: {at: two, time: {mean: 2}, next: c}}}";
    assert_close(chain_number(central, NULL, "number"), 0.25 + 1.0 / 9 + 0.25, 1e-9);
}

/* M/M/1 with rates 1 and 2 has Q n^2 = 3 - 2 n, so no radius below 1.5 is right. The mean integral
 * of 1 + n while it goes down from n to n - 1 is n + 2. */
static void the_drift_bound_holds_for_one_server(void **state) {
    (void)state;
    struct trial trial;
    struct network_rules rules;
    struct drift drift;
    trial_open(&trial, "teller", "arrivals.rate=1 service.mean=0.5", NULL);
    assert_ok(markov_network_plan(&rules, &trial.model.network, NULL, 50, &trial.error),
              &trial.error);
    assert_ok(markov_drift_find(&rules, &drift, &trial.error), &trial.error);
    assert_true(drift.radius >= 1.5 && drift.radius < 10);
    double cost = 0;
    for (size_t n = 51; (double)n > drift.radius; n--) {
        cost += (double)n + 2;
    }
    assert_true(drift.cost >= cost);
    arena_free(&rules.arena);
    trial_close(&trial);
}

/* Rybko and Stolyar's network has load 0.7 at both stations, and no long run. */
static void an_unstable_network_gets_no_value(void **state) {
    (void)state;
    const char *crossing =
        "{kind: network, arrivals: {a1: {rate: 1}, b1: {rate: 1}}, stations: {"
        "left: {discipline: priority, order: [b2, a1], preempt: resume}, right: {discipline: "
        "priority, order: [a2, b1], preempt: resume}},"
        " stages: {a1: {at: left, time: {mean: 0.1}, next: a2}, a2: {at: right, time: {mean: 0.6}},"
        " b1: {at: right, time: {mean: 0.1}, next: b2}, b2: {at: left, time: {mean: 0.6}}}}";
    struct trial trial;
    assert_int_equal(chain_try(&trial, crossing, NULL, NULL, NULL), STATUS_UNSUPPORTED);
    assert_contains(trial.error.message, "no bound was found");
    trial_close(&trial);
}

static enum status attempt(void *context) {
    struct trial *trial = context;
    return markov_solve(&trial->model, &trial->metrics, &VARIED, &trial->result, &trial->error);
}

static void each_allocation_may_fail(void **state) {
    (void)state;
    const char *const settings[] = {"service={dist: erlang, mean: 1, phases: 2}",
                                    "patience={mean: 1}"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        struct trial trial;
        trial_open(&trial, "teller", settings[i], "p_wait,wait_within.1");
        fail_each_allocation(attempt, &trial);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_server_keeps_its_digits_in_heavy_traffic),
        cmocka_unit_test(nobody_waits_for_a_shared_server_however_many_share_it),
        cmocka_unit_test(phases_keep_their_digits_in_heavy_traffic),
        cmocka_unit_test(ten_thousand_servers_meet_erlangs_formula),
        cmocka_unit_test(a_large_capacity_gives_the_same),
        cmocka_unit_test(blocking_raises_the_true_load),
        cmocka_unit_test(truncation_meets_the_classical_formulas),
        cmocka_unit_test(truncation_copes_with_feedback),
        cmocka_unit_test(the_drift_bound_holds_for_one_server),
        cmocka_unit_test(an_unstable_network_gets_no_value),
        cmocka_unit_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
