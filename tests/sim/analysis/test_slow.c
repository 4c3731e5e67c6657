/* A pattern that outlasts the run is waited for or gets no interval. A harmless one costs nothing.
 */
#include <math.h>

#include "tests/sim/runs.h"

/* Customers go round in single file, and only the detour lets one overtake. */
static const char DETOUR[] =
    "{kind: network, population: {a1: 2, b1: 2}, stations: {s1: {}, s2: {}, z: {servers: "
    "infinite}}, stages: {"
    "a1: {at: s1, time: {mean: 5}, next: a2}, "
    "a2: {at: s2, time: {mean: 1}, next: {a1: 0.999999, a3: 0.000001}}, "
    "a3: {at: z, time: {mean: 5}, next: a1}, "
    "b1: {at: s1, time: {mean: 1}, next: b2}, b2: {at: s2, time: {mean: 5}, next: b1}}}";

static const char TWO_LIVES[] =
    "{kind: fleet, machines: 1, modules: {"
    "a: {failure: {dist: deterministic, mean: 100}, repair: {dist: deterministic, mean: 5}, "
    "spares: 1}, "
    "b: {failure: {dist: deterministic, mean: 100.0001}, repair: {dist: deterministic, mean: 5}}}}";

static const char TWO_STREAMS[] = "{kind: network, stations: {s: {}}, "
                                  "arrivals: {a: {dist: deterministic, mean: 1}, b: {dist: "
                                  "deterministic, mean: 1.000001}}, stages: {"
                                  "a: {at: s, time: {dist: deterministic, mean: 0.3}}, "
                                  "b: {at: s, time: {dist: deterministic, mean: 0.3}}}}";

static const char FULL_QUEUE[] =
    "{kind: network, arrivals: {a: {dist: deterministic, mean: 1}}, stations: {s: {capacity: 2}}, "
    "stages: {a: {at: s, time: {dist: deterministic, mean: 2.0000001}}}}";

static void assert_right(const char *model, const char *settings, const char *metric,
                         double exact) {
    struct trial trial;
    runs_solve(&trial, model, settings, metric, runs_options(1000000));
    assert_covers(&trial, metric, exact);
    trial_close(&trial);
}

static void an_order_that_seldom_changes_gets_no_interval(void **state) {
    (void)state;
    runs_assert_no_interval(DETOUR, NULL, "rare event, so the long run takes --events");
    runs_assert_no_interval(DETOUR, "stages.a2.next={a1: 0.999999, a3: 0.000001} stages.a3.at=s2",
                            "order");
    runs_assert_no_interval(DETOUR, "stages.a2.next=a3 stages.a3.time={mean: 0.000001}", "order");
}

/* The value is the chain's. */
static void an_order_that_changes_within_reach_is_waited_for(void **state) {
    (void)state;
    assert_right(DETOUR, "stages.a2.next={a1: 0.998, a3: 0.002}", "b2.response_time", 9.227788);
}

/* Equal times make all orders alike, two customers have only one, and processor sharing keeps none.
 * The values are the chain's.
 */
static void a_harmless_rare_route_keeps_its_interval(void **state) {
    (void)state;
    assert_right(DETOUR, "stages.a1.time.mean=1 stages.b2.time.mean=1", "b2.response_time", 2.5);
    assert_right(DETOUR, "population.a1=1 population.b1=1", "b2.response_time", 5.5);
    assert_right(DETOUR, "stations.s1.discipline=ps stations.s2.discipline=ps", "b2.response_time",
                 10.1087);
}

/* The first bring a tenth of the server's load. The second put two customers out of step. */
static void rare_visitors_that_matter_get_no_interval(void **state) {
    (void)state;
    runs_assert_no_interval(
        "{kind: network, arrivals: {a: {rate: 0.5}, v: {rate: 1e-9}}, "
        "stations: {s: {}, z: {servers: infinite}}, stages: {"
        "a: {at: s, time: {mean: 1}}, v: {at: s, time: {mean: 1}, next: w}, "
        "w: {at: z, time: {mean: 5}, next: {v: 0.99999999, exit: 0.00000001}}}}",
        NULL, "leave only by a rare route");
    runs_assert_no_interval("{kind: network, population: {a: 2}, arrivals: {v: {rate: 1e-8}}, "
                            "stations: {s: {servers: 2}, z: {servers: infinite}}, stages: {"
                            "a: {at: z, time: {dist: deterministic, mean: 10}, next: b}, "
                            "b: {at: s, time: {dist: deterministic, mean: 1}, next: a}, "
                            "v: {at: s, time: {mean: 3}}}}",
                            NULL, "rare visitors");
}

/* In step, both are down 8 / 168 of the time; in the long run, the square of that. */
static void machines_that_only_rare_stops_part_get_no_interval(void **state) {
    (void)state;
    runs_assert_no_interval(
        "{kind: fleet, machines: 2, repairers: 4, modules: {service: {"
        "failure: {dist: deterministic, mean: 160}, repair: {dist: deterministic, mean: 8}}, "
        "pump: {failure: {mean: 3000}, repair: {mean: 1}, spares: 1}}}",
        NULL, "rare stops");
}

static void a_beat_beyond_reach_gets_no_interval(void **state) {
    (void)state;
    runs_assert_no_interval(TWO_LIVES, NULL, "drift slowly");
    runs_assert_no_interval(TWO_LIVES, "modules.b.failure.mean=200.0000001", "drift slowly");
    runs_assert_no_interval(TWO_STREAMS, NULL, "drift slowly");
    runs_assert_no_interval(TWO_STREAMS, "arrivals.b.mean=1.000000001", "too slowly for any run");
    runs_assert_no_interval(FULL_QUEUE, NULL, "drift slowly");
    runs_assert_no_interval(TWO_LIVES,
                            "modules.a.failure={dist: uniform, min: 99.999, max: 100.001} "
                            "modules.b.failure={dist: normal, mean: 100, sd: 0.001}",
                            "keep their pattern");
}

/* With a repairer each, hot units are independent, and all three are down (100 / 1100)^3 of the
 * time. They start in step. */
static void regular_lives_are_given_time_to_part(void **state) {
    (void)state;
    static const char hot[] =
        "{kind: fleet, machines: 300, repairers: 900, modules: {m: {spares: 2, dormancy: 1, "
        "failure: {dist: normal, mean: 1000, sd: 60}, repair: {dist: uniform, min: 90, max: "
        "110}}}}";
    assert_right(hot, NULL, "down", 300 / 1331.0);
    runs_assert_no_interval(hot, "modules.m.failure.sd=1", "keep their pattern");
}

/* Erlang's loss formula holds for any service time: B(20, 60) = 0.674447. The crew is never idle,
 * so it repairs 10 in a unit of time, and 10 x 0.2 machines run. */
static void busy_servers_with_fixed_times_are_given_time_to_part(void **state) {
    (void)state;
    static const char loss[] = "{kind: queue, arrivals: {rate: 60}, servers: 20, capacity: 20, "
                               "service: {dist: deterministic, mean: 1}}";
    static const char crew[] = "{kind: fleet, machines: 30, repairers: 10, modules: {m: {failure: "
                               "{mean: 0.2}, repair: {dist: deterministic, mean: 1}}}}";
    struct trial trial;
    struct run_options options = runs_options(0);
    options.tolerance = 0.1;
    runs_solve(&trial, loss, NULL, "number", options);
    assert_covers(&trial, "number", 60 * (1 - 0.674447));
    trial_close(&trial);
    runs_assert_no_interval(loss, "capacity=40", "seldom idle");
    assert_right(crew, NULL, "down", 28);
    runs_solve(&trial, crew, NULL, "p_down.28", runs_options(1000000));
    assert_int_not_equal(trial_value(&trial, "p_down.28")->state, VALUE_KNOWN);
    trial_close(&trial);
}

/* Over a beat the phase is uniform. So b finds a under repair in 5 % of its lives, and then waits
 * 2.5 on average. A customer finds the other stream in service with chance 0.3, and waits 0.15. The
 * queue admits a customer half a gap after a place comes free, on average. */
static void a_beat_within_reach_is_waited_for(void **state) {
    (void)state;
    assert_right(TWO_LIVES, "modules.b.failure.mean=100.1", "availability", 100.1 / 105.225);
    assert_right(TWO_STREAMS, "arrivals.b.mean=1.001", "b.response_time", 0.345);
    assert_right(FULL_QUEUE, "stages.a.time.mean=2.001", "a.response_time", 2 * 2.001 - 0.5);
}

static void times_in_a_simple_ratio_keep_their_intervals(void **state) {
    (void)state;
    assert_right(TWO_LIVES, "modules.b.failure.mean=150 repairers=2", "availability", 150.0 / 155);
    assert_right(TWO_STREAMS, "arrivals.a.mean=0.7 arrivals.b.mean=2.1", "s.utilization", 4.0 / 7);
}

/* Without spares a machine stops for every repair, whatever the phase. */
static void a_harmless_beat_keeps_its_interval(void **state) {
    (void)state;
    assert_right(TWO_LIVES, "modules.a.spares=0", "availability", 1 / (1.05 + 5 / 100.0001));
}

static const char SERVICED[] =
    "{kind: fleet, machines: 4, repairers: 4, modules: {service: {"
    "failure: {dist: deterministic, mean: 22}, repair: {dist: deterministic, mean: 2}}, "
    "belt: {failure: {mean: 300}, repair: {dist: normal, mean: 24, sd: 1}}}}";

static const char ROUNDS[] =
    "{kind: network, population: {run: 4}, stations: {z: {servers: infinite}}, stages: {"
    "run: {at: z, time: {dist: deterministic, mean: 22}, next: {svc: 0.95, fix: 0.05}}, "
    "svc: {at: z, time: {dist: deterministic, mean: 2}, next: run}, "
    "fix: {at: z, time: {dist: normal, mean: 24, sd: 0.8}, next: svc}}}";

static double one_of_four(double chance) {
    return 4 * chance * pow(1 - chance, 3);
}

/* The machines and customers are independent, so their number is binomial. The delays are a whole
 * cycle, half of one, or nearly regular. */
static void delays_that_hardly_shift_a_cycle_are_waited_for(void **state) {
    (void)state;
    assert_right(SERVICED, NULL, "p_down.1", one_of_four(1 - 1 / (24.0 / 22 + 24.0 / 300)));
    assert_right(SERVICED,
                 "modules.belt.failure={dist: normal, mean: 44, sd: 1} "
                 "modules.belt.repair={dist: normal, mean: 2, sd: 0.2}",
                 "p_down.1", one_of_four(3.0 / 25));
    assert_right(ROUNDS, NULL, "svc.p_number.1", one_of_four(2 / 25.2));
    assert_right(ROUNDS, "stages.fix.time={dist: normal, mean: 12, sd: 0.4}", "svc.p_number.1",
                 one_of_four(2 / 24.6));
}

static void delays_that_shift_a_cycle_too_slowly_get_no_interval(void **state) {
    (void)state;
    runs_assert_no_interval(SERVICED, "modules.belt.repair.sd=0.01", "hardly shift");
    runs_assert_no_interval(ROUNDS, "stages.fix.time.sd=0.01", "hardly shift");
    runs_assert_no_interval(ROUNDS, "stages.fix.time={dist: deterministic, mean: 48.001}",
                            "hardly shift");
}

/* Each customer is at the stage in the same 2 of every 24, unless it is on the detour. */
static void a_delay_of_exactly_a_cycle_keeps_them_in_step(void **state) {
    (void)state;
    assert_right(ROUNDS, "stages.fix.time={dist: deterministic, mean: 24}", "svc.p_number.4",
                 pow(1 / 1.05, 4) / 12);
}

/* If none started in repair, none would be down for a sixth of every cycle. */
static void regular_machines_start_at_any_phase(void **state) {
    (void)state;
    assert_right("{kind: fleet, machines: 40, repairers: 40, modules: {service: {failure: "
                 "{dist: normal, mean: 20, sd: 0.01}, repair: {dist: deterministic, mean: 4}}}}",
                 NULL, "p_down.6", 3838380 * pow(1.0 / 6, 6) * pow(5.0 / 6, 34));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_order_that_seldom_changes_gets_no_interval),
        cmocka_unit_test(an_order_that_changes_within_reach_is_waited_for),
        cmocka_unit_test(a_harmless_rare_route_keeps_its_interval),
        cmocka_unit_test(rare_visitors_that_matter_get_no_interval),
        cmocka_unit_test(machines_that_only_rare_stops_part_get_no_interval),
        cmocka_unit_test(a_beat_beyond_reach_gets_no_interval),
        cmocka_unit_test(busy_servers_with_fixed_times_are_given_time_to_part),
        cmocka_unit_test(regular_lives_are_given_time_to_part),
        cmocka_unit_test(a_beat_within_reach_is_waited_for),
        cmocka_unit_test(times_in_a_simple_ratio_keep_their_intervals),
        cmocka_unit_test(a_harmless_beat_keeps_its_interval),
        cmocka_unit_test(delays_that_hardly_shift_a_cycle_are_waited_for),
        cmocka_unit_test(delays_that_shift_a_cycle_too_slowly_get_no_interval),
        cmocka_unit_test(a_delay_of_exactly_a_cycle_keeps_them_in_step),
        cmocka_unit_test(regular_machines_start_at_any_phase),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
