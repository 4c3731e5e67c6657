/* Open and mixed networks: the reference values, and where each theorem ends. */
#include <math.h>
#include <string.h>

#include "tests/mva/solved.h"

static void check_reference(const struct reference_case *reference, void *context) {
    size_t *kinds = context;
    struct trial trial;
    trial_open(&trial, reference->model, reference->settings, reference->metric_list);
    if (network_has_arrivals(&trial.model.network) && solved_attempt(&trial) == STATUS_OK) {
        kinds[trial.result.kind]++;
        for (size_t i = 0; i < reference->count; i++) {
            const struct reference_value *known = &reference->values[i];
            if (trial.result.kind == RESULT_EXACT) {
                assert_close(trial_number(&trial, known->metric), known->value, 1e-10);
            } else if (!trial_value(&trial, known->metric)->note) {
                assert_close(trial_number(&trial, known->metric), known->value, 0.15);
            }
        }
    }
    trial_close(&trial);
}

/* M/D/1/5, M/E3/2 and the line with blocking have no formula. */
static void the_reference_values_are_reproduced(void **state) {
    (void)state;
    size_t kinds[RESULT_ESTIMATE] = {0};
    reference_each_general(MODEL_NETWORK, check_reference, kinds);
    assert_int_equal(kinds[RESULT_EXACT], 11);
    assert_int_equal(kinds[RESULT_APPROXIMATE], 3);
}

static const char tandem[] =
    "{kind: network, arrivals: {a: {rate: 0.5}}, stations: {A: {}, B: {}}, stages: {"
    "a: {at: A, time: {mean: 1}, next: b}, b: {at: B, time: {dist: deterministic, mean: 1}}}}";

static const char ranks[] =
    "{kind: network, arrivals: {a: {rate: 0.25}, b: {rate: 0.25}}, stations: {A: {discipline: "
    "priority, order: [a, b]}}, stages: {a: {at: A, time: {mean: 1}}, b: {at: A, time: {mean: "
    "2}}}}";

static const char door[] =
    "{kind: network, arrivals: {in: {rate: 2}}, stations: {A: {}, B: {}}, stages: {"
    "in: {at: B, time: {mean: 0}, next: {a: 0.25, exit: 0.75}}, a: {at: A, time: {mean: 1}}}}";

static void theorems_apply_however_the_model_is_written(void **state) {
    (void)state;
    static const struct {
        const char *model, *settings, *metric;
        double value;
    } cases[] = {
        {tandem, NULL, "b.waiting_time", 0.5},
        {tandem, "stations.B.capacity=1 stations.B.when_full=drop", "throughput", 1.0 / 3},
        {tandem, "stations.B.capacity=1 stations.B.when_full=drop", "response_time", 8.0 / 3},
        {tandem, "stations.A.speeds=[1,2]", "a.p_number.0", 0.6},
        {tandem, "stations.A.speeds=[1,2]", "A.utilization", 0.4},
        {tandem, "stations.A.capacity=1 stations.B.servers=infinite", "b.number", 1.0 / 3},
        {ranks, NULL, "a.waiting_time", 1.25 / 0.75},
        {ranks, NULL, "b.waiting_time", 1.25 / 0.75 / 0.25},
        {ranks, "stations.A.preempt=resume", "a.p_wait", 0.25},
        {ranks, "stations.A.preempt=restart", "b.response_time", 2 / 0.75 + 1.25 / 0.75 / 0.25},
        {ranks, "stations.A={}", "a.waiting_time", 5},
        {ranks, "stations.A={discipline: ps}", "a.p_number.1", 0.25},
        {ranks, "stations.A.servers=2 stages.b.time.mean=1", "a.waiting_time", 0.1 / 1.75},
        {door, NULL, "response_time", 0.5},
        {door, "stations.A.capacity=1", "throughput", 1.5 + 1.0 / 3},
        {door, "stations.A.capacity=1", "in.throughput", 2},
        {door, "arrivals.in={dist: coxian, means: [0.25, 0.5], probs: [0.5]}", "a.number", 1},
        {"mixed", "population.rest=1", "call.number", (1 + 4.0 / 13) / 3},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        solved_open(&trial, RESULT_EXACT, cases[i].model, cases[i].settings, cases[i].metric);
        assert_close(trial_number(&trial, cases[i].metric), cases[i].value, 1e-11);
        trial_close(&trial);
    }
}

static void nothing_is_exact_past_a_theorems_conditions(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {tandem, "stages.b.next={b: 0.1, exit: 0.9}"},
        {tandem, "stages.b.next={a: 0.1, exit: 0.9}"},
        {tandem, "stages.a.time={dist: erlang, mean: 1, phases: 2} stages.b.time={mean: 1}"},
        {tandem, "stations.A.capacity=4 stages.b.time={mean: 1}"},
        {tandem, "stations.B.speeds=[1,2]"},
        {tandem, "arrivals.a={dist: erlang, mean: 2, phases: 2}"},
        {tandem, "stations.B.capacity=3 stages.b.time={mean: 1}"},
        {ranks, "stages.a.next={b: 0.1, exit: 0.9}"},
        {ranks, "stations.A.servers=2"},
        {ranks, "stations.A={capacity: 5}"},
        {door, "stages.a.patience={dist: deterministic, mean: 1}"},
        {"mixed", "stations.desk.discipline=fcfs"},
        {"mixed", "arrivals.call={dist: erlang, mean: 10, phases: 2}"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        solved_open(&trial, RESULT_APPROXIMATE, cases[i][0], cases[i][1], NULL);
        assert_contains(trial.result.reason, "station '");
        trial_close(&trial);
    }
}

static void crossed_priorities_get_no_value(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, "crossing", NULL, NULL);
    assert_int_equal(solved_attempt(&trial), STATUS_UNSUPPORTED);
    assert_contains(trial.error.message, "without bound");
    trial_close(&trial);
}

static void every_failed_allocation_is_reported(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"mixed", "stations.desk.servers=2"},
                                           {"callers", NULL},
                                           {ranks, "stations.A.preempt=resume"},
                                           {door, "arrivals.in={dist: deterministic, mean: 1}"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        trial_open(&trial, cases[i][0], cases[i][1], NULL);
        fail_each_allocation(solved_attempt, &trial);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reference_values_are_reproduced),
        cmocka_unit_test(theorems_apply_however_the_model_is_written),
        cmocka_unit_test(nothing_is_exact_past_a_theorems_conditions),
        cmocka_unit_test(crossed_priorities_get_no_value),
        cmocka_unit_test(every_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
