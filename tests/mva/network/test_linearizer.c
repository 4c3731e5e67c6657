/* The approximation for networks is close, lawful and honest about settling. */
#include <math.h>
#include <string.h>

#include "mva/network/network.h"
#include "tests/mva/solved.h"

static struct network_answer linearize(struct trial *trial, struct linearizer_run *iteration) {
    struct arena *arena = &trial->model.arena;
    struct demands demands;
    struct network_answer answer;
    assert_ok(demands_build(&trial->model.network, &demands, arena, &trial->error), &trial->error);
    assert_ok(network_answer_init(&trial->model.network, &answer, arena, &trial->error),
              &trial->error);
    assert_ok(network_linearize(&demands, iteration, &answer, arena, &trial->error), &trial->error);
    return answer;
}

/* The figure is from a separate script of Chandy and Neuse's three passes. It is 0.7 % above the
 * exact throughput, where Schweitzer's step alone is 3.5 % below. */
static void without_corrections_it_is_the_published_algorithm(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, "depot-simple", "population.running=40", NULL);
    struct linearizer_run iteration = {0};
    assert_close(linearize(&trial, &iteration).throughput[0], 0.011971924776065878, 1e-8);
    assert_true(iteration.settled && iteration.linearized);
    trial_close(&trial);
}

static void running_out_of_sweeps_is_not_taken_for_settling(void **state) {
    (void)state;
    struct trial trial;
    trial_open(&trial, "depot", NULL, NULL);
    struct linearizer_run iteration = {.limit = 3};
    linearize(&trial, &iteration);
    assert_false(iteration.settled);
    trial_close(&trial);
}

static void a_lattice_past_the_limit_gets_the_approximation(void **state) {
    (void)state;
    struct trial trial;
    solved_open(&trial, RESULT_APPROXIMATE, "two-chains",
                "population.think=100000 population.plan=100000", NULL);
    assert_contains(trial.result.reason, "too many");
    assert_string_equal(trial.result.method, "Linearizer");
    assert_close(trial_number(&trial, "cpu.utilization"), 1, 1e-4);
    trial_close(&trial);
}

static void assert_operational_laws(const struct trial *trial) {
    const struct network *network = &trial->model.network;
    double customers[3] = {0};
    double busy[3] = {0};
    for (const struct stage *s = network->stages; s < network->stages + network->stage_count; s++) {
        const double throughput = trial_number_of(trial, "%s.throughput", s->name);
        assert_true(throughput > 0 && trial_number_of(trial, "%s.number", s->name) > 0);
        customers[s->chain] += trial_number_of(trial, "%s.number", s->name);
        busy[s->station] += throughput * distribution_mean(&s->time);
    }
    for (size_t r = 0; r < network->chain_count; r++) {
        assert_close(customers[r], (double)network->chains[r].population, 1e-8);
    }
    for (size_t k = 0; k < network->station_count; k++) {
        const struct station *station = &network->stations[k];
        if (!station->infinite && station->speed_count == 0) {
            assert_close(trial_number_of(trial, "%s.utilization", station->name),
                         busy[k] / (double)station->servers, 1e-8);
        }
    }
}

static void random_networks_obey_the_operational_laws_and_nearly_all_settle(void **state) {
    (void)state;
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    int unsettled = 0;
    for (int i = 0; i < 500; i++) {
        char text[DRAWN_SIZE];
        solved_draw_network(random, false, text);
        struct trial trial;
        trial_open(&trial, text, NULL, NULL);
        assert_ok(solved_attempt(&trial), &trial.error);
        if (strstr(trial.result.method, "not settled")) {
            assert_contains(trial.result.reason, "had not settled");
            unsettled++;
        }
        assert_operational_laws(&trial);
        trial_close(&trial);
    }
    assert_true(unsettled < 5);
    gsl_rng_free(random);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_corrections_it_is_the_published_algorithm),
        cmocka_unit_test(running_out_of_sweeps_is_not_taken_for_settling),
        cmocka_unit_test(a_lattice_past_the_limit_gets_the_approximation),
        cmocka_unit_test(random_networks_obey_the_operational_laws_and_nearly_all_settle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
