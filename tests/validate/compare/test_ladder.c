#include "tests/validate/compare/validation.h"

#include "base/text.h"
#include "tests/support/random_model.h"
#include "validate/compare/ladder.h"
#include "validate/compare/own_audit.h"

static void open_ladder(struct validation_case *example, const char *model, const char *settings) {
    validation_open(example, model, settings, NULL);
    example->options.max_states = 3000;
    example->options.run.tolerance = 0.05;
    assert_ok(ladder_insert(&example->batch, &example->options, &example->error), &example->error);
}

static void assert_changes(const struct job *rung, const char *expected) {
    char text[1024] = "";
    for (size_t i = 0; i < rung->change_count; i++) {
        text_append(text, sizeof text, "%s\n", rung->changes[i]);
    }
    assert_string_equal(text, expected);
}

static void each_rung_says_what_it_changed(void **state) {
    (void)state;
    struct validation_case example;
    open_ladder(&example, "depot", "population.running=3");
    assert_changes(&example.batch.jobs[0],
                   "stations.test_fix.discipline: priority -> ps\n"
                   "stations.repair.discipline: priority -> ps\n"
                   "stages.test.time: {dist: uniform, min: 3, max: 7} -> {mean: 5}\n"
                   "stages.damaged.time: {dist: hyperexponential, probs: [0.95, 0.05], "
                   "means: [60, 2860]} -> {mean: 200}\n");
    assert_changes(&example.batch.jobs[1], "stages.test.time: {dist: uniform, min: 3, max: 7} -> "
                                           "{dist: erlang, mean: 5, phases: 4}\n");
    validation_close(&example);
}

static void the_markov_rung_keeps_two_moments_and_shrinks_to_fit(void **state) {
    (void)state;
    struct validation_case example;
    open_ladder(&example, "plant-a-spare",
                "machines=40 repairers=4 modules.A.repair={dist: lognormal, mean: 0.25, sd: 0.5}");
    const struct fleet *rung = &example.batch.jobs[1].model.fleet;
    assert_close(distribution_mean(&rung->modules[0].repair), 0.25, 1e-14);
    assert_close(distribution_variance(&rung->modules[0].repair), 0.25, 1e-14);
    assert_int_equal(rung->discipline, FLEET_STOPPED_FIRST);
    assert_in_range(rung->machines, 2, 13);

    validation_solve(&example);
    assert_int_equal(validation_judge(&example), VERDICT_PASS);
    assert_contains(example.validation.jobs[2].reason, "figures are estimates");
    validation_value(&example, SOLVER_MVA, "down")->value *= 2;
    assert_int_equal(validation_judge(&example), VERDICT_FAIL);
    assert_int_equal(example.validation.jobs[2].verdict, VERDICT_FAIL);
    validation_close(&example);
}

static void the_exact_solvers_take_the_rungs_of_any_fleet(void **state) {
    (void)state;
    for (unsigned long seed = 1; seed <= 40; seed++) {
        struct random_model model;
        struct validation_case example;
        random_model_fleet(seed, &model);
        open_ladder(&example, model.text, NULL);
        example.batch.jobs[2].wanted[SOLVER_MARKOV] = false;
        for (size_t i = 0; i <= LADDER_RUNGS; i++) {
            example.batch.jobs[i].wanted[SOLVER_SIM] = false;
        }
        validation_solve(&example);
        assert_int_equal(example.batch.jobs[0].results[SOLVER_MVA].kind, RESULT_EXACT);
        assert_int_equal(example.batch.jobs[1].results[SOLVER_MARKOV].kind, RESULT_EXACT);
        validation_close(&example);
    }
}

static double crew_load(const struct fleet *fleet) {
    const struct module *module = &fleet->modules[0];
    return (double)fleet->machines / (double)fleet->repairers *
           (1 + module->dormancy * (double)module->spares) * distribution_mean(&module->repair) /
           distribution_mean(&module->failure);
}

static void a_fleets_rungs_keep_its_load_and_two_regimes_do_not_pass(void **state) {
    (void)state;
    struct validation_case example;
    open_ladder(
        &example,
        "{kind: fleet, machines: 2000, discipline: stopped-first, preempt: restart, modules: "
        "{m: {failure: {mean: 2120}, repair: {dist: erlang, mean: 1, phases: 5}, spares: 1}}}",
        NULL);
    assert_true(example.batch.jobs[1].model.fleet.machines < 200);
    for (size_t i = 0; i < LADDER_RUNGS; i++) {
        assert_close(crew_load(&example.batch.jobs[i].model.fleet),
                     crew_load(&example.batch.jobs[2].model.fleet), 1e-12);
    }
    example.options.run.max_events = 50000000;
    example.batch.jobs[2].wanted[SOLVER_MARKOV] = false;
    validation_solve(&example);
    assert_int_equal(validation_judge(&example), VERDICT_INCONCLUSIVE);
    assert_contains(example.batch.jobs[2].results[SOLVER_SIM].reason, "two regimes");
    validation_close(&example);
}

static void a_closed_networks_rung_keeps_its_load(void **state) {
    (void)state;
    struct validation_case example;
    open_ladder(&example,
                "{kind: network, population: {think: 900}, stations: {users: {servers: infinite}, "
                "desk: {servers: 20}}, stages: {think: {at: users, time: {mean: 100}, next: ask}, "
                "ask: {at: desk, time: {dist: deterministic, mean: 2}, next: think}}}",
                NULL);
    const struct network *rung = &example.batch.jobs[1].model.network;
    assert_true(rung->chains[0].population < 900);
    assert_close((double)rung->chains[0].population / distribution_mean(&rung->stages[0].time) *
                     distribution_mean(&rung->stages[1].time) / (double)rung->stations[1].servers,
                 0.9, 1e-12);
    validation_close(&example);
}

/* Half go round again, so the load is twice the arrival rate. */
static void an_open_rung_keeps_its_load_unless_only_losses_held_it(void **state) {
    (void)state;
    static const char model[] =
        "{kind: network, arrivals: {a: {dist: deterministic, mean: 4}}, stations: {s: {capacity: "
        "5}}, "
        "stages: {a: {at: s, time: {mean: 1}, patience: {dist: deterministic, mean: 3}, "
        "next: {a: 0.5, exit: 0.5}}}}";
    struct validation_case example;
    open_ladder(&example, model, "arrivals.a.mean=4,1");
    const struct job *jobs = example.batch.jobs;
    assert_close(jobs[0].model.network.stages[0].arrivals.mean, 4, 1e-12);
    assert_close(jobs[3].model.network.stages[0].arrivals.mean, 2 / 0.9, 1e-12);
    assert_int_equal(jobs[3].model.network.stations[0].capacity, 0);
    const struct stage *markov = &jobs[4].model.network.stages[0];
    assert_close(distribution_mean(&markov->arrivals), 1, 1e-12);
    assert_int_equal(markov->patience.kind, DIST_EXPONENTIAL);
    validation_close(&example);
}

static enum status derive_and_judge(void *context) {
    struct validation_case *example = context;
    static const bool exact[SOLVER_COUNT] = {true, true, false};
    struct batch batch;
    struct error error;
    enum status status = batch_open(&example->source, &example->sweep, NULL, exact, &batch, &error);
    if (status == STATUS_OK) {
        status = ladder_insert(&batch, &example->options, &error);
    }
    if (status == STATUS_OK) {
        struct validation validation;
        status = batch_judge(&batch, example->options.alpha, &validation, &error);
    }
    batch_free(&batch);
    return status;
}

/* In this path, some 6 failures come by chance within 2^-22 before the end of a repair. */
static void a_near_tie_does_not_fail_the_simulators_own_audit(void **state) {
    (void)state;
    struct validation_case example;
    struct own_audit audit;
    validation_open(&example,
                    "{kind: fleet, machines: 1000, repairers: 1000, modules: {A: {"
                    "failure: {mean: 1}, repair: {dist: deterministic, mean: 1}}}}",
                    NULL, NULL);
    assert_ok(own_audit_run(&example.batch.jobs[0].model, 1, 1e-3, &example.batch.arena, &audit,
                            &example.error),
              &example.error);
    assert_true(audit.visits > 40000);
    assert_null(audit.finding);
    validation_close(&example);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    struct validation_case example;
    validation_open(&example, "plant-a-normal", "machines=1,2", NULL);
    fail_each_allocation(derive_and_judge, &example);
    validation_close(&example);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_rung_says_what_it_changed),
        cmocka_unit_test(the_markov_rung_keeps_two_moments_and_shrinks_to_fit),
        cmocka_unit_test(the_exact_solvers_take_the_rungs_of_any_fleet),
        cmocka_unit_test(a_fleets_rungs_keep_its_load_and_two_regimes_do_not_pass),
        cmocka_unit_test(a_closed_networks_rung_keeps_its_load),
        cmocka_unit_test(an_open_rung_keeps_its_load_unless_only_losses_held_it),
        cmocka_unit_test(a_near_tie_does_not_fail_the_simulators_own_audit),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
