/* Finite chains of networks with arrivals, capacities and patience. */
#include <math.h>

#include "tests/markov/chains.h"

static const struct markov_options VARIED = {.threads = 1, .variances = true};

/* Two machines fail at rate 1 and one repairer works at rate 2: pi = (2, 2, 1) / 5. */
static void a_fleet_and_its_network_have_the_same_waits(void **state) {
    (void)state;
    struct trial fleet;
    struct trial network;
    chain_solve(&fleet,
                "{kind: fleet, machines: 2, modules: {m: {failure: {rate: 1}, repair: {rate: 2}}}}",
                NULL, "running,queue_length,failed,response_time,waiting_time,p_wait", &VARIED);
    chain_solve(
        &network,
        "{kind: network, population: {up: 2}, stations: {a: {servers: infinite}, b: {}}, regions: "
        "{shop: [fix]}, stages: "
        "{up: {at: a, time: {rate: 1}, next: fix}, fix: {at: b, time: {rate: 2}, next: up}}}",
        NULL,
        "fix.queue_length,shop.number,fix.waiting_time,fix.p_wait,fix.cycle_time,fix.wait_within.1,"
        "fix.p_loss,fix.response_time",
        &VARIED);
    const struct {
        const char *fleet, *network;
        double value;
    } pairs[] = {{"running", "up.number", 1.2},
                 {"queue_length", "fix.queue_length", 0.2},
                 {"failed", "shop.number", 0.8},
                 {"response_time", "fix.response_time", 2.0 / 3},
                 {"waiting_time", "fix.waiting_time", 1.0 / 6},
                 {"p_wait", "fix.p_wait", 1.0 / 3}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_close(trial_number(&fleet, pairs[i].fleet), pairs[i].value, 1e-12);
        assert_close(trial_number(&network, pairs[i].network), pairs[i].value, 1e-12);
        assert_close(chain_variance_rate(&network, pairs[i].network),
                     chain_variance_rate(&fleet, pairs[i].fleet), 1e-9);
    }
    assert_close(trial_number(&network, "fix.cycle_time"), 2 / 1.2, 1e-12);
    assert_close(trial_number(&network, "fix.wait_within.1"), 1 - exp(-2) / 3, 1e-9);
    assert_true(trial_number(&network, "fix.p_loss") == 0);
    trial_close(&fleet);
    trial_close(&network);
}

/* M/M/1/1 renews with each service, which loses a geometric number L of arrivals with mean a and
 * variance a (1 + a). A cycle adds L - p (L + 1) to the error, where p = a / (1 + a). */
static void the_variance_of_a_loss_follows_from_renewal_theory(void **state) {
    (void)state;
    const double a = 3;
    struct trial trial;
    chain_solve(&trial, "{kind: queue, arrivals: {rate: 3}, service: {mean: 1}, capacity: 1}", NULL,
                NULL, &VARIED);
    assert_close(trial_number(&trial, "p_loss"), a / (1 + a), 1e-12);
    assert_close(chain_variance_rate(&trial, "p_loss"), a / (1 + a) / (1 + 1 / a) / (a * a), 1e-9);
    trial_close(&trial);
}

/* Three customers, and a second station with no room to wait: it is idle, busy, or busy and
 * blocking, each a third of the time. */
static void a_blocked_customer_keeps_its_server(void **state) {
    (void)state;
    struct trial trial;
    chain_solve(
        &trial,
        "{kind: network, population: {cut: 3}, stations: {saw: {}, oven: {capacity: 1}}, stages: "
        "{cut: {at: saw, time: {mean: 1}, next: dry}, dry: {at: oven, time: {mean: 1}, next: "
        "cut}}}",
        NULL, "saw.blocked,saw.utilization,cut.queue_length,dry.p_wait,dry.wait_within.0", NULL);
    assert_int_equal(trial.result.states, 3);
    assert_close(trial_number(&trial, "saw.blocked"), 1.0 / 3, 1e-12);
    assert_close(trial_number(&trial, "saw.utilization"), 2.0 / 3, 1e-12);
    assert_close(trial_number(&trial, "cut.number"), 7.0 / 3, 1e-12);
    assert_close(trial_number(&trial, "cut.queue_length"), 4.0 / 3, 1e-12);
    assert_close(trial_number(&trial, "dry.wait_within.0"), 1, 1e-12);
    assert_true(trial_number(&trial, "dry.p_wait") == 0);
    trial_close(&trial);
}

static void a_lost_arrival_enters_no_region(void **state) {
    (void)state;
    const char *gate =
        "{kind: network, arrivals: {door: {rate: 1}}, stations: {desk: {capacity: 1}}, regions: "
        "{all: [door, work]}, stages: "
        "{door: {at: desk, time: {mean: 0}, next: work}, work: {at: desk, time: {mean: 2}}}}";
    assert_close(chain_number(gate, NULL, "all.response_time"), 2, 1e-12);
    assert_close(chain_number(gate, NULL, "door.throughput"), 1, 1e-12);
}

static void a_deadlock_gets_no_value(void **state) {
    (void)state;
    struct trial trial;
    assert_int_equal(chain_try(&trial,
                               "{kind: network, arrivals: {x: {dist: erlang, mean: 9, phases: 2}}, "
                               "stations: {a: {capacity: 2}, b: {capacity: 1}}, stages: "
                               "{x: {at: a, time: {mean: 1}, next: y}, y: {at: b, time: {mean: 1}, "
                               "next: {x: 0.1, exit: 0.9}}}}",
                               NULL, NULL, NULL),
                     STATUS_NO_LONG_RUN);
    assert_contains(trial.error.message, "deadlock");
    trial_close(&trial);
}

static const char WARD[] =
    "{kind: network, arrivals: {u: {dist: hyperexponential, probs: [0.5, 0.5], means: [1, 3]}, "
    "door: {rate: 0.7}},"
    " stations: {doctor: {servers: 2, capacity: 4}, lab: {capacity: 2}}, regions: {all: [u, r, t]},"
    " stages: {door: {at: doctor, time: {mean: 0}, next: {r: 0.9, exit: 0.1}},"
    " u: {at: doctor, time: {dist: erlang, mean: 1, phases: 2}, next: {t: 0.5, r: 0.2, exit: 0.3}},"
    " r: {at: doctor, time: {dist: hyperexponential, probs: [0.3, 0.7], means: [2, 0.5]}, "
    "patience: {mean: 2}, next: {t: 0.3, exit: 0.7}},"
    " t: {at: lab, time: {mean: 1.5}}}}";

static const char *const RULES[] = {
    NULL,
    "stations.lab.when_full=drop",
    "stations.doctor.discipline=ps",
    "stations.doctor.discipline=priority stations.doctor.order=[u,r,door]",
    "stations.doctor.discipline=priority stations.doctor.order=[r,u,door] "
    "stations.doctor.preempt=restart",
    "stations.doctor.discipline=priority stations.doctor.order=[u,r,door] "
    "stations.doctor.preempt=resume",
};

/* The tagged customer's chain must agree at both ends of time with the flows of the plain chain. */
static void every_discipline_keeps_the_operational_laws(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(RULES); i++) {
        struct trial trial;
        double size = 0;
        chain_solve(&trial, WARD, RULES[i],
                    "r.wait_within.0,r.wait_within.60,r.p_wait,r.p_abandon,t.wait_within.0,t.p_"
                    "wait,t.p_loss,r.response_time,"
                    "number,all.number,all.response_time,response_time,throughput,lab.utilization",
                    NULL);
        assert_close(trial_number(&trial, "r.wait_within.0"), 1 - trial_number(&trial, "r.p_wait"),
                     1e-10);
        assert_close(trial_number(&trial, "t.wait_within.0"), 1 - trial_number(&trial, "t.p_wait"),
                     1e-10);
        assert_close(trial_number(&trial, "r.wait_within.60"),
                     1 - trial_number(&trial, "r.p_abandon"), 1e-9);
        const double u = trial_number(&trial, "u.throughput");
        const double r = trial_number(&trial, "r.throughput");
        const double t = trial_number(&trial, "t.throughput");
        assert_close(t, (0.5 * u + 0.3 * r) * (1 - trial_number(&trial, "t.p_loss")), 1e-10);
        assert_close(trial_number(&trial, "lab.utilization"), 1.5 * t, 1e-10);
        assert_close(trial_number(&trial, "door.throughput"), 0.7, 1e-10);
        assert_close(trial_number(&trial, "throughput"), 0.07 + 0.3 * u + 0.7 * r + t, 1e-10);
        const double number = trial_number(&trial, "number");
        assert_close(number / trial_number(&trial, "response_time"),
                     0.07 + number / trial_number(&trial, "all.response_time"), 1e-10);
        assert_ok(markov_size(&trial.model, &size, &trial.error), &trial.error);
        assert_true(size >= (double)trial.result.states);
        trial_close(&trial);
    }
}

static void a_finite_chain_is_listed_and_an_endless_one_is_not(void **state) {
    (void)state;
    struct trial trial;
    struct chain_listing listing;
    trial_open(&trial, "line",
               "stages.cut.time={mean: 1} stations.saw.capacity=1 stations.oven.capacity=1", NULL);
    assert_ok(markov_list(&trial.model, &VARIED, &listing, &trial.error), &trial.error);
    assert_int_equal(listing.state_count, 5);
    assert_string_equal(listing.states[0].words, "empty");
    assert_string_equal(listing.states[4].words, "dry 1; blocked: cut for dry");
    arena_free(&listing.arena);
    trial_close(&trial);
    trial_open(&trial, "teller", NULL, NULL);
    assert_int_equal(markov_list(&trial.model, &VARIED, &listing, &trial.error),
                     STATUS_UNSUPPORTED);
    assert_contains(trial.error.message, "capacity");
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fleet_and_its_network_have_the_same_waits),
        cmocka_unit_test(the_variance_of_a_loss_follows_from_renewal_theory),
        cmocka_unit_test(a_blocked_customer_keeps_its_server),
        cmocka_unit_test(a_lost_arrival_enters_no_region),
        cmocka_unit_test(a_deadlock_gets_no_value),
        cmocka_unit_test(every_discipline_keeps_the_operational_laws),
        cmocka_unit_test(a_finite_chain_is_listed_and_an_endless_one_is_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
