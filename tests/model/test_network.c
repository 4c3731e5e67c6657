#include "tests/support/support.h"

#include "tests/support/load.h"

#define HEAD "kind: network\nstations: {s: {}, t: {servers: infinite}}\n"
#define VISITS                                                                                     \
    HEAD "population: {a: 2}\nstages:\n"                                                           \
         "  a: {at: s, time: {mean: 1}, visits: 1}\n"                                              \
         "  b: {at: t, time: {mean: 2}, visits: 3}\n"
#define SECOND_CHAIN "  c: {at: s, time: {mean: 1}, visits: 2}\n"

static void routing_finds_the_chains(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, "two-chains", "population.save=2", NULL);
    const struct network *network = &trial.model.network;
    assert_int_equal(network->chain_count, 2);
    assert_string_equal(network->chains[1].name, "plan");
    assert_int_equal(network->chains[0].population, 6);
    assert_int_equal(network->chains[1].population, 3);
    for (size_t i = 0; i < network->stage_count; i++) {
        assert_int_equal(network->stages[i].chain, i / 3);
    }
    trial_close(&trial);
}

static void visits_become_routes(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, VISITS SECOND_CHAIN, "population.c=1 stages.b.chain=a", NULL);
    const struct stage *stages = trial.model.network.stages;
    assert_int_equal(trial.model.network.chain_count, 2);
    assert_int_equal(stages[1].route_count, 2);
    assert_close(stages[1].routes[0].probability, 0.25, 0);
    assert_close(stages[1].routes[1].probability, 0.75, 0);
    assert_int_equal(stages[2].route_count, 1);
    trial_close(&trial);
}

static void a_single_route_can_be_split_by_overrides(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, "depot", "stages.running.next.test=0.75 stages.running.next.fix=0.25", NULL);
    const struct stage *running = &trial.model.network.stages[0];
    assert_int_equal(running->route_count, 2);
    assert_close(running->routes[0].probability, 0.75, 0);
    trial_close(&trial);
}

static void an_order_gives_ranks(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, "depot", "stations.repair.order=[faulty,damaged]", NULL);
    static const size_t ranks[] = {0, 1, 0, 0, 1, 0};
    for (size_t i = 0; i < COUNT_OF(ranks); i++) {
        assert_int_equal(trial.model.network.stages[i].rank, ranks[i]);
    }
    trial_close(&trial);
}

/* Most of these pairs do not sum to 1 in binary. */
static void probabilities_that_sum_to_one_in_decimal_are_accepted(void **state) {
    (void)state;
    for (int first = 1; first < 99; first++) {
        struct arena arena = {0};
        struct trial trial;
        trial_open(&trial, "depot-simple",
                   arena_printf(&arena,
                                "stages.test.next={running: 0.%02d, faulty: 0.%02d, damaged: 0.01}",
                                first, 99 - first),
                   NULL);
        assert_close(trial.model.network.stages[1].routes[0].probability, first / 100.0, 1e-15);
        trial_close(&trial);
        arena_free(&arena);
    }
}

static void bad_networks_are_refused_by_name(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"depot", "stages.test.next.running=0.2",
         "stages.test.next: expected probabilities that sum to 1"},
        {"depot", "stages.test.next.running=0.10000001", "they sum to 1.00000001"},
        {"depot", "stages.parts.next=parts", "no route leads back from 'parts'"},
        {"depot", "stages.fix.next=damaged", "leave 'running', 'test', 'faulty' for good"},
        {"depot", "stages.damaged.next=fix", "never reach 'parts'"},
        {"depot", "stages.damaged.next={fix: 1, parts: 0}", "never reach 'parts'"},
        {"depot", "stages.damaged.next=fix population.parts=1",
         "never reach 'parts', or leave for good"},
        {"depot", "stages.damaged.next=fix stages.parts.next=parts", "its chain has no customers"},
        {"depot", "population.running=0", "the chain of 'running' has no customers"},
        {"depot", "population.runing=1", "no stage 'runing'; did you mean 'running'"},
        {"depot", "stages.fix.at=bench", "no station 'bench'"},
        {"depot", "stages.fix.next=[running]", "stages.fix.next: expected a name"},
        {"depot", "stations.repair.order=[damaged]", "the stage 'faulty' is missing"},
        {"depot", "stations.repair.order=[damaged,faulty,fix]", "'fix' is not served here"},
        {"depot", "regions.fix=[test]", "'fix' names both a region and a stage"},
        {"depot", "regions.r=[]", "at least one stage"},
        {"depot", "stations.field.speeds=[1,2]", "for a station with one server"},
        {"depot", "stations.store.speeds=[1,0]", "expected a positive number"},
        {"depot", "stations.store.servers=many", "'infinite'"},
        {"depot", "stations.store.preempt=resume", "needs `discipline: priority`"},
        {"two-chains", "stations.disk.discipline=priority", "'order' of its stages: save, write"},
        {VISITS, "stages.a.time.mean=0 stages.b.time.mean=0", "the chain of 'a' has no time in it"},
        {VISITS, "stages.b.next=a", "cannot mix 'next' and 'visits'"},
        {VISITS, "stages.b.visits=0", "stages.b.visits: expected a positive number"},
        {VISITS SECOND_CHAIN, "population.c=1", "model.yaml:6: stages.b: expected the key 'chain'"},
        {VISITS "  \"c\\td\": {at: s}\n", "", "without control characters"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct model model;
        struct error error = {""};
        const enum status status = load_model(cases[i][0], cases[i][1], &model, &error);
        assert_contains(error.message, cases[i][2]);
        assert_int_equal(status, STATUS_BAD_INPUT);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(routing_finds_the_chains),
        cmocka_unit_test(visits_become_routes),
        cmocka_unit_test(a_single_route_can_be_split_by_overrides),
        cmocka_unit_test(an_order_gives_ranks),
        cmocka_unit_test(probabilities_that_sum_to_one_in_decimal_are_accepted),
        cmocka_unit_test(bad_networks_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
