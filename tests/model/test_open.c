/* Open and mixed networks and `kind: queue`, as the reader takes or refuses them. */
#include "tests/support/support.h"

#include "base/text.h"
#include "tests/support/load.h"

static const char QUEUE[] = "kind: queue\narrivals: {rate: 2}\nservice: {mean: 1}\nservers: 3\n";

static const char LINE[] = "kind: network\narrivals: {cut: {rate: 0.6}}\n"
                           "stations: {saw: {}, oven: {capacity: 3}}\nstages:\n"
                           "  cut: {at: saw, time: {mean: 1}, next: {dry: 0.8, exit: 0.2}}\n"
                           "  dry: {at: oven, time: {mean: 1}}\n";

static const char MIXED[] = "kind: network\npopulation: {rest: 3}\narrivals: {call: {rate: 0.1}}\n"
                            "stations: {home: {servers: 3}, desk: {discipline: ps}}\nstages:\n"
                            "  call: {at: desk, time: {mean: 2.5}}\n"
                            "  rest: {at: home, time: {mean: 6}, next: work}\n"
                            "  work: {at: desk, time: {mean: 2}, next: rest}\n";

static void chains_are_open_or_closed(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, MIXED, NULL, NULL);
    const struct network *network = &trial.model.network;
    assert_int_equal(network->chain_count, 2);
    assert_true(!network->chains[0].open && network->chains[0].population == 3);
    assert_true(network->chains[1].open && network->stages[0].chain == 1);
    assert_true(network->stages[0].exit == 1 && network->stages[0].arrivals.mean == 10);
    assert_true(network->stages[1].exit == 0 && !network->stages[1].has_arrivals);
    trial_close(&trial);
}

static void a_stage_named_exit_is_a_stage(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, LINE, "stages.exit={at: saw, time: {mean: 1}}", NULL);
    const struct stage *stages = trial.model.network.stages;
    assert_true(stages[0].exit == 0 && stages[0].route_count == 2 && stages[2].exit == 1);
    trial_close(&trial);
}

static void a_queue_is_a_network_of_one_stage(void **state) {
    (void)state;
    struct trial queue;
    struct trial network;
    trial_open(&queue, QUEUE, "capacity=5 patience=none patience.mean=2", NULL);
    trial_open(&network,
               "kind: network\narrivals: {a: {rate: 2}}\nstations: {s: {servers: 3, capacity: 5}}\n"
               "stages: {a: {at: s, time: {mean: 1}, patience: {mean: 2}}}",
               NULL, NULL);
    assert_int_equal(model_fingerprint(&queue.model), model_fingerprint(&network.model));
    trial_close(&queue);
    trial_open(&queue, QUEUE, "capacity=6 patience={mean: 2}", NULL);
    assert_int_not_equal(model_fingerprint(&queue.model), model_fingerprint(&network.model));
    trial_close(&queue);
    trial_close(&network);
}

static void defaults_are_those_that_apply(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {QUEUE, "number throughput response_time queue_length waiting_time p_wait p_loss p_abandon "
                "utilization "},
        {LINE, "cut.number cut.throughput cut.response_time cut.queue_length cut.waiting_time "
               "cut.p_wait dry.number dry.throughput dry.response_time dry.queue_length "
               "dry.waiting_time dry.p_wait saw.utilization saw.blocked oven.utilization number "
               "throughput response_time "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        char names[512] = "";
        trial_open(&trial, cases[i][0], NULL, NULL);
        for (size_t m = 0; m < trial.metrics.count; m++) {
            text_append(names, sizeof names, "%s ", trial.metrics.items[m].name);
        }
        assert_string_equal(names, cases[i][1]);
        trial_close(&trial);
    }
}

static void bad_input_is_named(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {LINE, "stages.dry.next=dry", "no way out: no route leads from 'dry'"},
        {LINE, "stages.cut.next=exit stages.dry.next=cut", "never reach 'dry'"},
        {LINE, "population.dry=1", "an open chain has no 'population'"},
        {LINE, "stages.dry.visits=1", "an open chain needs 'next'"},
        {LINE, "arrivals={rate: 1}", "such as {cut: {rate: 1}}"},
        {LINE, "arrivals.cut={mean: 0}", "a positive mean"},
        {LINE, "stations.oven.servers=4", "capacity of 3 is below the 4 servers"},
        {MIXED, "stations.home={servers: 2, capacity: 2}", "below the starting population of 3"},
        {MIXED, "stages.rest.time.mean=0 stations.desk.capacity=2", "starting population of 3"},
        {MIXED, "stations.desk={capacity: 2, when_full: drop}", "`drop` would take customers"},
        {MIXED, "stages.work.patience={mean: 1}", "`patience` would take customers"},
        {MIXED, "stages.work.next={rest: 0.5, exit: 0.5}", "closed chain cannot exit"},
        {QUEUE, "servers=infinite capacity=4", "write `servers: 4`"},
        {QUEUE, "capacity=0", "below the 3 servers"},
        {QUEUE, "discipline=priority", "fcfs"},
        {QUEUE, "population=3", "a queue is open, and has no 'population'"},
        {QUEUE, "capacity=unlimited", "write 'none'"},
        {LINE, "stages.dry.next=out", "'exit' leaves the network"},
        {LINE, "stages.dry.capacity=3", "belongs to a station"},
        {LINE, "stations.oven.patience.mean=3", "belongs to a stage"},
        {LINE, "stages.dry.arrivals.rate=3", "belongs at the top"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct model model;
        struct error error;
        assert_int_equal(load_model(cases[i][0], cases[i][1], &model, &error), STATUS_BAD_INPUT);
        assert_contains(error.message, cases[i][2]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(chains_are_open_or_closed),
        cmocka_unit_test(a_stage_named_exit_is_a_stage),
        cmocka_unit_test(a_queue_is_a_network_of_one_stage),
        cmocka_unit_test(defaults_are_those_that_apply),
        cmocka_unit_test(bad_input_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
