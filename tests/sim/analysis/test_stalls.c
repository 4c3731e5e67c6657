/* Episodes that a run may never meet, and that matter all the same. A value either has no interval,
 * or one that holds the truth. */
#include "tests/sim/runs.h"

#include <math.h>

static const char TERMINALS[] =
    "{kind: network, population: {think: 8}, stations: {users: {servers: infinite}, "
    "cpu: {speeds: [1, 1, 1, 1, 1, 1, 1, 1e-9]}}, stages: {"
    "think: {at: users, time: {mean: 60}, next: serve}, "
    "serve: {at: cpu, time: {mean: 1}, next: think}}}";

static const char BATCHES[] =
    "{kind: network, population: {think: 10}, stations: {users: {servers: infinite}, "
    "x: {speeds: [1e-9, 1]}, y: {speeds: [1e-9, 1]}, "
    "cpu: {speeds: [1, 1, 1, 1, 1, 1, 1, 1e-9, 1]}}, stages: {"
    "think: {at: users, time: {mean: 60}, next: a}, a: {at: x, time: {mean: 1}, next: b}, "
    "b: {at: y, time: {mean: 1}, next: serve}, serve: {at: cpu, time: {mean: 1}, next: think}}}";

static const char LIGHT[] =
    "{kind: network, arrivals: {serve: {rate: 0.001}}, stations: {cpu: {capacity: 6, "
    "speeds: [1, 1, 1, 1, 1e-9, 1e-8]}}, stages: {serve: {at: cpu, time: {mean: 1}}}}";

static const char DETOUR[] =
    "{kind: network, population: {a: 1}, stations: {x: {}, y: {}, slow: {speeds: [1e-7]}}, "
    "stages: {a: {at: x, time: {mean: 1}, next: {b: 0.9999999, c: 1e-7}}, "
    "b: {at: y, time: {mean: 1}, next: a}, c: {at: slow, time: {mean: 1}, next: a}}}";

static const char LOOP[] =
    "{kind: network, population: {a: 20}, stations: {x: {servers: infinite}}, "
    "stages: {a: {at: x, time: {mean: 1}, next: {b: 0.999999, c: 1e-6}}, "
    "b: {at: x, time: {mean: 1}, next: a}, "
    "c: {at: x, time: {mean: 1}, next: {c: 0.9999, a: 0.0001}}}}";

static const char BLOCKED[] =
    "{kind: network, population: {think: 5}, stations: {users: {servers: infinite}, gate: {}, "
    "cpu: {capacity: 4}}, stages: {think: {at: users, time: {mean: 150}, next: pass}, "
    "pass: {at: gate, time: {mean: 1e-7}, next: serve}, "
    "serve: {at: cpu, time: {mean: 1}, next: think}}}";

static const char SHARED[] =
    "{kind: network, population: {a: 1, b: 1}, stations: {away: {servers: infinite}, cpu: {}}, "
    "stages: {a: {at: away, time: {mean: 1}, next: quick}, "
    "quick: {at: cpu, time: {dist: deterministic, mean: 1e-9}, next: a}, "
    "b: {at: away, time: {mean: 1}, next: long}, long: {at: cpu, time: {mean: 1e-6}, next: b}}}";

static const char ALL_SERVERS[] =
    "{kind: network, population: {a: 1, b: 6}, stations: {away: {servers: infinite}, "
    "cpu: {servers: 6}}, stages: {"
    "a: {at: away, time: {dist: erlang, phases: 600, mean: 1}, next: quick}, "
    "quick: {at: cpu, time: {mean: 0.01}, next: a}, "
    "b: {at: away, time: {mean: 2100}, next: long}, long: {at: cpu, time: {mean: 700}, next: b}}}";

static const char UPSTREAM[] =
    "{kind: network, population: {b: 6}, arrivals: {g: {rate: 1}}, stations: {"
    "away: {servers: infinite}, gate: {capacity: 2}, cpu: {servers: 6, capacity: 6}}, stages: {"
    "g: {at: gate, time: {mean: 0.025}, next: quick}, quick: {at: cpu, time: {mean: 0.01}}, "
    "b: {at: away, time: {mean: 3000}, next: long}, long: {at: cpu, time: {mean: 1000}, next: b}}}";

static const char SPARES[] = "{kind: fleet, machines: 1, repairers: 4, modules: {"
                             "program: {failure: {mean: 10}, repair: {mean: 1e-6}}, "
                             "disk: {failure: {mean: 100}, repair: {mean: 1}, spares: 2}}}";

static void assert_run_not_misled(const char *model, const char *metric, double exact,
                                  uint64_t events, uint64_t seed) {
    struct trial trial;
    struct run_options options = runs_options(events);
    options.seed = seed;
    runs_solve(&trial, model, NULL, metric, options);
    if (trial_value(&trial, metric)->state == VALUE_KNOWN) {
        assert_covers(&trial, metric, exact);
    } else {
        assert_int_equal(trial_value(&trial, metric)->state, VALUE_RARE);
    }
    trial_close(&trial);
}

static void assert_not_misled(const char *model, const char *metric, double exact) {
    assert_run_not_misled(model, metric, exact, 100000, 1);
}

/* The number at the server is a birth-death process. */
static double terminals_utilization(double think, const double speeds[8]) {
    double weight = 1;
    double total = 1;
    for (size_t n = 0; n < 8; n++) {
        weight *= (double)(8 - n) / think / speeds[n];
        total += weight;
    }
    return 1 - 1 / total;
}

static void a_slow_speed_that_is_seldom_met_counts(void **state) {
    (void)state;
    assert_not_misled(TERMINALS, "cpu.utilization",
                      terminals_utilization(60, (double[]){1, 1, 1, 1, 1, 1, 1, 1e-9}));
    assert_not_misled(DETOUR, "a.number", 1 / (3 - 1e-7));
}

/* Each server that waits for a batch keeps one customer, and passes the rest on at speed 1. Product
 * form gives the weights of the other eight. */
static void a_stall_over_several_stations_counts(void **state) {
    (void)state;
    double total = 0;
    double at_cpu = 0;
    for (int n = 0; n <= 8; n++) {
        for (int thinking = 0; n + thinking <= 8; thinking++) {
            const int ways = 8 - n - thinking + 1;
            const double weight =
                ways * pow(60, thinking) / tgamma(thinking + 1) * (n == 8 ? 1e9 : 1);
            total += weight;
            at_cpu += n * weight;
        }
    }
    assert_not_misled(BATCHES, "serve.number", at_cpu / total);
}

/* The eighth customer comes and goes about 90 times while seven are held. */
static void a_slow_speed_that_others_pass_counts(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= 4; seed++) {
        struct trial trial;
        struct run_options options = runs_options(300000);
        options.seed = seed;
        runs_solve(&trial, TERMINALS, "stations.cpu.speeds=[1,1,1,1,1,1,3e-5,1]", NULL, options);
        const struct value *busy = trial_value(&trial, "cpu.utilization");
        const double exact = terminals_utilization(60, (double[]){1, 1, 1, 1, 1, 1, 3e-5, 1});
        assert_true(busy->state == VALUE_RARE || (busy->low < exact && exact < busy->high));
        assert_false(trial.result.pinned);
        trial_close(&trial);
    }
}

/* The weights of 0 to 6 present are 1, 1e-3, 1e-6, 1e-9, 1e-12, 1e-6 and 0.1. */
static void a_slow_speed_under_a_light_load_counts(void **state) {
    (void)state;
    assert_not_misled(LIGHT, "serve.throughput", 0.001 * (1 - 0.1 / 1.101002));
}

/* A queue that is nearly always in the trap now and then escapes, and then stays short for long. */
static void an_escape_from_a_slow_speed_counts(void **state) {
    (void)state;
    double weight = 1;
    double total = 1;
    double present = 0;
    for (int n = 1; n <= 6; n++) {
        weight *= 0.05 / (n == 3 ? 5e-8 : 1);
        total += weight;
        present += n * weight;
    }
    struct trial trial;
    runs_solve(&trial, LIGHT, "arrivals.serve.rate=0.05 stations.cpu.speeds=[1,1,5e-8,1]", NULL,
               runs_options(1000000));
    if (trial_value(&trial, "number")->state != VALUE_RARE) {
        assert_covers(&trial, "number", present / total);
    }
    trial_close(&trial);
}

static void speeds_that_fall_a_little_cost_no_long_run(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, TERMINALS, "stages.think.time.mean=16 stations.cpu.speeds=[1,0.9,0.8]", NULL,
               runs_options(0));
    assert_true(trial.result.pinned && trial.result.events < 3000000);
    assert_covers(&trial, "cpu.utilization",
                  terminals_utilization(16, (double[]){1, 0.9, 0.8, 0.8, 0.8, 0.8, 0.8, 0.8}));
    trial_close(&trial);
}

static void a_server_that_waits_for_a_batch_is_no_stall(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, TERMINALS, "stages.think.time.mean=20 stations.cpu.speeds=[1e-9,1e-9,1]",
               NULL, runs_options(100000));
    /* Two customers stay for good, and the other six make a repairman model with load 1/20. */
    double weight = 1;
    double total = 1;
    for (size_t n = 6; n > 0; n--) {
        weight *= (double)n / 20;
        total += weight;
    }
    assert_covers(&trial, "serve.throughput", 1 - 1 / total);
    trial_close(&trial);
}

/* Customers are independent, and visit c 1e-6 / 1e-4 times for each visit to a. */
static void a_rare_route_into_a_long_loop_counts(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, LOOP, NULL, NULL, runs_options(1000000));
    assert_covers(&trial, "a.number", 20 / (2 - 1e-6 + 1e-6 / 1e-4));
    trial_close(&trial);
}

/* A fifth customer finds four at the server as often as four alone would all be there, and is then
 * blocked for one service. A quick one meets a long service with chance 1e-6. */
static void a_rare_wait_behind_a_long_service_counts(void **state) {
    (void)state;
    const double x = 1.0 / 150;
    const double full = 24 * pow(x, 4) / (1 + 4 * x + 12 * x * x + 24 * pow(x, 3) + 24 * pow(x, 4));
    assert_not_misled(BLOCKED, "pass.response_time", 1e-7 + full);
    assert_not_misled(BLOCKED, "pass.p_number.1", 5.0 / 151 * (1e-7 + full));
    assert_not_misled(SHARED, "quick.response_time", 1e-9 + 1e-6 * 1e-6);
}

/* Six independent long customers hold all six servers for a share p^6 of the time, in which the
 * others stand still or are lost. Otherwise the gate is M/M/1/2. These seeds meet no such time. */
static void a_rare_hold_counts_in_flows_and_losses(void **state) {
    (void)state;
    assert_run_not_misled(ALL_SERVERS, "a.throughput", (1 - pow(0.25, 6)) / 1.01, 1600000, 4);
    assert_run_not_misled(UPSTREAM, "g.p_loss", 0.000625 / 1.025625 + pow(0.25, 6), 2000000, 2);
}

/* The disks alone are Erlang's loss system with three servers and load 0.01. */
static void a_rare_long_stop_among_brief_ones_counts(void **state) {
    (void)state;
    const double all_failed = 1e-6 / 6 / (1 + 0.01 + 1e-4 / 2 + 1e-6 / 6);
    assert_not_misled(SPARES, "down", 1e-7 + all_failed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slow_speed_that_is_seldom_met_counts),
        cmocka_unit_test(a_stall_over_several_stations_counts),
        cmocka_unit_test(a_slow_speed_that_others_pass_counts),
        cmocka_unit_test(a_slow_speed_under_a_light_load_counts),
        cmocka_unit_test(an_escape_from_a_slow_speed_counts),
        cmocka_unit_test(speeds_that_fall_a_little_cost_no_long_run),
        cmocka_unit_test(a_server_that_waits_for_a_batch_is_no_stall),
        cmocka_unit_test(a_rare_route_into_a_long_loop_counts),
        cmocka_unit_test(a_rare_wait_behind_a_long_service_counts),
        cmocka_unit_test(a_rare_hold_counts_in_flows_and_losses),
        cmocka_unit_test(a_rare_long_stop_among_brief_ones_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
