/* Visits that a run seldom sees end, because others overtake them or make them begin again. */
#include "tests/sim/runs.h"

#include <math.h>
#include <string.h>

static const char STARVED[] =
    "{kind: fleet, machines: 16, repairers: 1, discipline: stopped-first, modules: {"
    "a: {failure: {mean: 1}, repair: {mean: 1}}, "
    "b: {failure: {mean: 1e6}, repair: {mean: 2}, spares: 1}}}";

static const char RESTARTED[] =
    "{kind: fleet, machines: 2, repairers: 1, discipline: stopped-first, preempt: restart, "
    "modules: {a: {failure: {mean: 1}, repair: {mean: 0.5}}, b: {failure: {mean: 1e6}, "
    "repair: {dist: erlang, mean: 30, phases: 20}, spares: 2}}}";

static const char OPEN[] =
    "{kind: network, arrivals: {h: {rate: 1}, l: {rate: 1e-7}}, stations: {q: {capacity: 200, "
    "discipline: priority, order: [h, l], preempt: restart}}, stages: {h: {at: q, time: "
    "{mean: 0.5}}, l: {at: q, time: {dist: erlang, mean: 30, phases: 10}}}}";

static const char CROWDED_OUT[] =
    "{kind: network, population: {t: 16}, arrivals: {l: {rate: 1e-7}}, stations: {"
    "z: {servers: infinite}, q: {discipline: priority, order: [h, l], capacity: 20}}, stages: {"
    "h: {at: q, time: {mean: 1}, next: t}, t: {at: z, time: {mean: 1}, next: h}, "
    "l: {at: q, time: {mean: 2}}}}";

static const char SHARED[] =
    "{kind: network, population: {s: 1}, arrivals: {v: {mean: 1000}}, "
    "stations: {q: {discipline: ps}}, stages: {s: {at: q, time: {mean: 0.5}, next: s}, "
    "v: {at: q, time: {dist: deterministic, mean: 0.1}}}}";

static void assert_withheld(const char *model, const char *metric, struct run_options options) {
    struct trial trial;
    runs_solve(&trial, model, NULL, metric, options);
    assert_int_equal(trial_value(&trial, metric)->state, VALUE_RARE);
    assert_non_null(strstr(trial_value(&trial, metric)->note, "rare visits"));
    trial_close(&trial);
}

/* The crew is idle for 1 / (e 16!) of the time, so in the long run each machine has a failed b that
 * waits. With one machine running and one under repair, 14 + 16 wait, at a throughput of 1. A short
 * run sees only the 14. If b fails often, the machine that runs has 1 + 1/300 failures and
 * 1 + 2/300 work for each unit of time. */
static void a_starved_module_counts(void **state) {
    (void)state;
    struct run_options options = runs_options(50000);
    assert_withheld(STARVED, "waiting_time", options);
    assert_withheld(STARVED, "waiting_time", runs_by_events(50000));
    options.method = METHOD_RARE;
    assert_withheld(STARVED, "waiting_time", options);

    struct trial trial;
    runs_solve(&trial, STARVED, "modules.b.failure.mean=300", NULL, runs_options(0));
    assert_covers(&trial, "waiting_time", (31 - 300.0 / 302) * 302 / 301);
    trial_close(&trial);
}

/* A try at b succeeds with chance (1 + 2 x 1.5)^-20, so the crew is nearly always busy. */
static void a_repair_that_hardly_ever_finishes_counts(void **state) {
    (void)state;
    assert_withheld(RESTARTED, "utilization", runs_options(100000));
}

/* A try succeeds with chance p = (1 + 3)^-10, and all tries together take (1 - p) / p. */
static void a_service_that_hardly_ever_finishes_counts(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, OPEN, NULL, "q.utilization", runs_options(300000));
    const struct value *busy = trial_value(&trial, "q.utilization");
    const double exact = 0.5 + 1e-7 * (pow(4, 10) - 1);
    assert_true(busy->state == VALUE_RARE || (busy->low < exact && exact < busy->high));
    assert_false(trial.result.pinned);
    trial_close(&trial);
}

/* Starved customers come to fill the station's room, and block the others. */
static void starved_arrivals_count_unless_they_give_up(void **state) {
    (void)state;
    assert_withheld(CROWDED_OUT, "t.number", runs_options(100000));
    struct trial trial;
    runs_solve(&trial, CROWDED_OUT, "stages.l.patience.mean=5", NULL, runs_options(100000));
    assert_covers(&trial, "t.number", 1);
    trial_close(&trial);
}

/* Without b it is the repairman model, whose weights are 1, 1 and 1/2. */
static void a_harmless_module_costs_no_long_run(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, RESTARTED, "preempt=resume", NULL, runs_options(0));
    assert_true(trial.result.pinned && trial.result.events < 3000000);
    assert_covers(&trial, "utilization", 0.6);
    trial_close(&trial);
}

/* With one customer always there, a visit takes 2 S / (1 - load). Most runs see no two meet. */
static void a_nearly_constant_time_allows_for_meetings(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial, SHARED, NULL, NULL, runs_options(1000000));
    assert_covers(&trial, "v.response_time", 0.2 / (1 - 0.1 / 1000));
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_starved_module_counts),
        cmocka_unit_test(a_repair_that_hardly_ever_finishes_counts),
        cmocka_unit_test(a_service_that_hardly_ever_finishes_counts),
        cmocka_unit_test(starved_arrivals_count_unless_they_give_up),
        cmocka_unit_test(a_harmless_module_costs_no_long_run),
        cmocka_unit_test(a_nearly_constant_time_allows_for_meetings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
