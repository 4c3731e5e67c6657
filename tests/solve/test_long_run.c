/* Each verdict here follows from the traffic equations, or from a way into deadlock or an argument
 * against one that is short enough to check by hand. */
#include "tests/support/support.h"

#include <stdio.h>

#include "solve/long_run/long_run.h"
#include "tests/support/random_open.h"

enum finding {
    NONE,
    UNDECIDED,
    CERTAIN,
};

static void expect(const char *model, const char *settings, enum finding expected,
                   const char *words) {
    struct trial trial;
    bool certain = false;
    trial_open(&trial, model, settings, NULL);
    const enum status status = long_run_check(&trial.model, NULL, &certain, &trial.error);
    const enum finding found = status == STATUS_NO_LONG_RUN ? NONE : certain ? CERTAIN : UNDECIDED;
    if (found != expected) {
        fprintf(stderr, "%s %s\n%s\n", model, settings ? settings : "", trial.error.message);
    }
    assert_int_equal(found, expected);
    assert_true(status == STATUS_OK || status == STATUS_NO_LONG_RUN);
    if (words) {
        assert_contains(trial.error.message, words);
    }
    trial_close(&trial);
}

#define FIXED(mean) "{dist: deterministic, mean: " #mean "}"

static void one_queue_is_refused_from_load_1(void **state) {
    (void)state;
    expect("teller", "arrivals.rate=0.999999", CERTAIN, NULL);
    expect("teller", "arrivals.rate=1", NONE, "load 1,");
    expect("teller", "arrivals.rate=10 service.mean=0.1", NONE, "load 1,");
    expect("teller", "arrivals={mean: 0.1} service.mean=0.3 servers=3", NONE, "with 4 servers");
    expect("teller", "arrivals.rate=5 servers=2", NONE, "load 2.5,");
    expect("teller", "arrivals.rate=5 servers=infinite", CERTAIN, NULL);
    expect("teller", "arrivals.rate=5 capacity=100", CERTAIN, NULL);
    expect("teller", "arrivals.rate=5 patience={mean: 50}", CERTAIN, NULL);
    expect("teller", "arrivals.rate=5 patience={mean: 1} discipline=ps", NONE, "load 5,");
}

static void clockwork_keeps_up_at_load_1(void **state) {
    (void)state;
    expect("teller", "arrivals=" FIXED(1) " service=" FIXED(1), UNDECIDED, NULL);
    expect("teller", "arrivals=" FIXED(1) " service=" FIXED(1.01), NONE, "load 1.01,");
    expect("teller", "arrivals=" FIXED(1), NONE, "load 1,");
    expect("teller", "arrivals.rate=1 service=" FIXED(1), NONE, "load 1,");
}

static void feedback_and_blocking_count_in_the_load(void **state) {
    (void)state;
    expect("web", NULL, CERTAIN, NULL);
    expect("web", "arrivals.front.rate=1.8", NONE, "'disks' has load 1.08,");
    expect("line", NULL, UNDECIDED, NULL);
    expect("line", "stages.dry.time.mean=2.5", NONE, "'oven' has load 1.2,");
    expect("line", "stages.dry.time.mean=2.5 stations.oven.when_full=drop", CERTAIN, NULL);
    expect("mixed", "population.rest=300", CERTAIN, NULL);
    expect("mixed", "arrivals.call.rate=0.4", NONE, "'desk' has load 1,");
    expect("crossing", NULL, UNDECIDED, NULL);
}

static const char tandem[] = "kind: network\narrivals: {a: {rate: 1}}\n"
                             "stations: {A: {capacity: 1}, B: {}}\nstages:\n"
                             "  a: {at: A, time: {mean: 1}, next: b}\n"
                             "  b: {at: B, time: {mean: 1.9}}\n";

/* Erlang's loss formula lets half of the customers through A. */
static void losses_upstream_thin_the_flow(void **state) {
    (void)state;
    expect(tandem, NULL, CERTAIN, NULL);
    expect(tandem, "stages.b.time.mean=2.2", NONE, "'B' has load 1.1,");
    expect(tandem, "stages.b.next={a: 0.1, exit: 0.9}", UNDECIDED, NULL);
}

static const char shared[] = "kind: network\narrivals: {a: {rate: 3}, b: {rate: 0.5}}\n"
                             "stations: {desk: {}}\nstages:\n"
                             "  a: {at: desk, time: {mean: 1}, patience: {mean: 1}}\n"
                             "  b: {at: desk, time: {mean: 1}}\n";

static void patience_relieves_only_its_own_stage(void **state) {
    (void)state;
    expect(shared, NULL, UNDECIDED, NULL);
    expect(shared, "arrivals.b.rate=1.5", NONE, "load at least 1.5,");
    expect(shared, "arrivals.b.rate=1.5 stages.b.patience={mean: 9}", CERTAIN, NULL);
}

#define PATIENT "stages.a.patience=none "
#define RESTART "stations.desk={discipline: priority, order: [a, b], preempt: restart} "

static void speeds_and_restarts_change_the_work(void **state) {
    (void)state;
    expect(shared, PATIENT "stations.desk.speeds=[1,4]", CERTAIN, NULL);
    expect(shared, PATIENT "stations.desk.speeds=[9,2]", NONE, "load 1.75,");
    expect(shared, PATIENT RESTART "stages.a.time.mean=0.2", NONE, "load 1.1,");
    expect(shared,
           PATIENT RESTART "stages.a.time.mean=0.2 stages.b.time={dist: gamma, mean: 1, sd: 3}",
           UNDECIDED, NULL);
    expect(shared, PATIENT RESTART "stages.a.time.mean=0.1 stages.b.time=" FIXED(1), UNDECIDED,
           NULL);
    expect("mixed", "stations.desk={discipline: priority, order: [work, call]}", UNDECIDED, NULL);
}

static const char rework[] = "kind: network\narrivals: {a: {rate: 0.01}}\n"
                             "stations: {A: {capacity: 30}, B: {capacity: 20}}\nstages:\n"
                             "  a: {at: A, time: {mean: 1}, next: b}\n"
                             "  b: {at: B, time: {mean: 1}, next: {a: 0.1, exit: 0.9}}\n";

static void an_open_cycle_can_deadlock_however_rarely(void **state) {
    (void)state;
    expect(rework, NULL, NONE, "deadlock, with stations 'A' and 'B'");
    expect(rework, "stations.B.servers=3 stages.a.time=" FIXED(1), NONE, "deadlock");
    expect(rework, "stations.B.capacity=none", UNDECIDED, NULL);
    expect(rework, "stations.A.when_full=drop", UNDECIDED, NULL);
    expect(rework, "stages.b.patience={mean: 5}", UNDECIDED, NULL);
    expect(rework, "stages.b.patience={mean: 5} stations.B.capacity=1", NONE, "deadlock");
    /* B is done before A, and each customer that leaves A makes room for the one at B. */
    expect(rework, "stages.a.time=" FIXED(1) " stages.b.time=" FIXED(0.1), UNDECIDED, NULL);
}

static const char ring[] =
    "kind: network\npopulation: {rest: 4}\n"
    "stations: {home: {servers: infinite}, A: {capacity: 2}, B: {capacity: 3}}\nstages:\n"
    "  rest: {at: home, time: {mean: 1}, next: a}\n"
    "  a: {at: A, time: {mean: 1}, next: b}\n"
    "  b: {at: B, time: {mean: 1}, next: {a: 0.5, rest: 0.5}}\n";

static void a_closed_cycle_needs_enough_customers(void **state) {
    (void)state;
    expect(ring, NULL, UNDECIDED, NULL);
    expect(ring, "population.rest=5", NONE, "'A' and 'B'");
    expect(ring, "population.rest=50 stages.b.next=rest", UNDECIDED, NULL);
    expect(ring, "stages.b.next=rest stations.home={capacity: 4} population={rest: 4, a: 2, b: 2}",
           UNDECIDED, NULL);
    expect(ring, "stages.b.next=rest stations.home={capacity: 4} population={rest: 4, a: 2, b: 3}",
           NONE, "'home', 'A' and 'B'");
}

static void random_stable_models_are_never_refused(void **state) {
    (void)state;
    size_t shown = 0;
    for (unsigned long seed = 1; seed <= 1500; seed++) {
        struct random_model model;
        struct trial trial;
        bool certain = false;
        (seed % 3 ? random_open_network : random_open_queue)(seed, &model);
        trial_open(&trial, model.text, NULL, model.metrics);
        assert_ok(long_run_check(&trial.model, NULL, &certain, &trial.error), &trial.error);
        shown += certain;
        trial_close(&trial);
    }
    assert_true(shown > 1000);
}

static enum status check_it(void *context) {
    struct trial *trial = context;
    bool certain = false;
    return long_run_check(&trial->model, NULL, &certain, &trial->error);
}

static void survives_failed_allocations(void **state) {
    (void)state;
    const char *const models[] = {tandem, ring};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        struct trial trial;
        trial_open(&trial, models[i], NULL, NULL);
        fail_each_allocation(check_it, &trial);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_queue_is_refused_from_load_1),
        cmocka_unit_test(clockwork_keeps_up_at_load_1),
        cmocka_unit_test(feedback_and_blocking_count_in_the_load),
        cmocka_unit_test(losses_upstream_thin_the_flow),
        cmocka_unit_test(patience_relieves_only_its_own_stage),
        cmocka_unit_test(speeds_and_restarts_change_the_work),
        cmocka_unit_test(an_open_cycle_can_deadlock_however_rarely),
        cmocka_unit_test(a_closed_cycle_needs_enough_customers),
        cmocka_unit_test(random_stable_models_are_never_refused),
        cmocka_unit_test(survives_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
