/* No approximation is absurd: each lies within the bounds, and obeys the operational laws. */
#include <math.h>

#include "mva/mva.h"
#include "tests/mva/solved.h"
#include "tests/support/program.h"
#include "tests/support/random_open.h"

static const double SLACK = 1e-8;

/* The two jobs take turns, so each waits for a rough cut and a finish equally often. */
static void a_station_that_nobody_leaves_is_always_busy(void **state) {
    (void)state;
    struct trial trial;
    solved_open(&trial, RESULT_APPROXIMATE, "lathe", NULL, NULL);
    assert_close(trial_number(&trial, "lathe.utilization"), 1, 1e-12);
    assert_close(trial_number(&trial, "rough.throughput"), 1.0 / 6, 1e-12);
    assert_close(trial_number(&trial, "rough.response_time"), 8, 1e-6);
    trial_close(&trial);
    solved_open(&trial, RESULT_APPROXIMATE, "lathe", "stations.lathe.servers=2 population.rough=3",
                NULL);
    assert_close(trial_number(&trial, "lathe.utilization"), 1, 1e-12);
    trial_close(&trial);
}

/* As the short times go to 0, the short job waits exactly while the long one is served, a tenth of
 * the time. Its cycle of 2 then takes 2 / 0.9. Two long jobs fill two servers a hundredth of the
 * time. */
static void short_visits_mostly_fall_between_long_ones(void **state) {
    (void)state;
    struct trial trial;
    static const char text[] =
        "{kind: network, population: {a: 1, x: 1}, stations: {D: {servers: infinite}, Q: {}},"
        "stages: {a: {at: D, time: {mean: 1}, next: b}, b: {at: Q, time: {mean: 1}, next: a},"
        "x: {at: D, time: {mean: 9e4}, next: y}, y: {at: Q, time: {mean: 1e4}, next: x}}}";
    solved_open(&trial, RESULT_APPROXIMATE, text, NULL, NULL);
    assert_close(trial_number(&trial, "b.response_time"), 2 / 0.9 - 1, 1e-3);
    trial_close(&trial);
    solved_open(&trial, RESULT_APPROXIMATE, text, "stations.Q.servers=2 population.x=2", NULL);
    assert_close(trial_number(&trial, "b.response_time"), 2 / 0.99 - 1, 0.5);
    trial_close(&trial);
}

static void values_that_can_be_far_off_say_so(void **state) {
    (void)state;
    struct outcome outcome = program_run("trivet solve data/models/plant-a-spare.yaml --solver mva "
                                         "--metrics availability,down");
    assert_contains(outcome.out, "\n  down: in models like this one");
    outcome_free(&outcome);
    outcome = program_run("trivet solve data/models/depot.yaml --solver mva --format json");
    assert_contains(outcome.out, "a factor of 2");
    outcome_free(&outcome);
}

static void assert_bounded(struct trial *trial, const char *text) {
    struct bounds bounds;
    const enum status status = mva_bounds(&trial->model, 1, &bounds, &trial->error);
    for (size_t r = 0; status == STATUS_OK && r < bounds.chain_count; r++) {
        const struct chain_bounds *chain = &bounds.chains[r];
        for (const struct bounds_row *row = chain->rows; row < chain->rows + chain->row_count;
             row++) {
            const struct bounds_range range = chain->unbalanced ? row->asymptotic : row->balanced;
            const double value = trial->model.kind == MODEL_FLEET
                                     ? trial_number(trial, "throughput")
                                     : trial_number_of(trial, "%s.throughput", chain->name);
            if (row->population == chain->population &&
                !(value >= range.low * (1 - SLACK) && value <= range.high * (1 + SLACK))) {
                fail_msg("%.10g is outside %.10g to %.10g in %s", value, range.low, range.high,
                         text);
            }
        }
    }
    arena_free(&bounds.arena);
}

static void fleets_stay_within_the_bounds_and_the_laws(void **state) {
    (void)state;
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    for (int i = 0; i < 1000; i++) {
        char text[DRAWN_SIZE];
        solved_draw_fleet(random, text);
        struct trial trial;
        trial_open(&trial, text, NULL, "running,failed,queue_length,response_time");
        assert_ok(solved_attempt(&trial), &trial.error);
        const struct fleet *fleet = &trial.model.fleet;
        const double failed = trial_number(&trial, "failed");
        const double down = trial_number(&trial, "down");
        double units = 1;
        for (size_t m = 0; m < fleet->module_count; m++) {
            units += (double)fleet->modules[m].spares;
        }
        assert_bounded(&trial, text);
        assert_close(trial_number(&trial, "running") + down, (double)fleet->machines, SLACK);
        assert_close(trial_number(&trial, "queue_length") +
                         trial_number(&trial, "utilization") * (double)fleet->repairers,
                     failed, SLACK);
        const double most = fleet->pool > 0 ? down + (double)fleet->pool
                                            : down + (units - 1) * (double)fleet->machines;
        if (!(failed >= down * (1 - SLACK) && failed <= most * (1 + SLACK))) {
            fail_msg("%g units have failed with %g machines down in %s", failed, down, text);
        }
        trial_close(&trial);
    }
    gsl_rng_free(random);
}

/* Every stage holds at least those in service, and every closed chain all its customers. */
static void assert_lawful(const struct trial *trial, const char *text) {
    const struct network *network = &trial->model.network;
    double customers[16] = {0};
    double busy[16] = {0};
    assert_true(network->chain_count <= 16 && network->station_count <= 16);
    for (const struct stage *s = network->stages; s < network->stages + network->stage_count; s++) {
        const double number = trial_number_of(trial, "%s.number", s->name);
        const double work =
            trial_number_of(trial, "%s.throughput", s->name) * distribution_mean(&s->time);
        if (!(number >= (network->stations[s->station].speed_count ? 0 : work * (1 - SLACK)))) {
            fail_msg("stage %s holds %g and serves %g in %s", s->name, number, work, text);
        }
        customers[s->chain] += number;
        busy[s->station] += work;
    }
    for (size_t r = 0; r < network->chain_count && !network->chains[r].open; r++) {
        assert_close(customers[r], (double)network->chains[r].population, SLACK);
    }
    for (size_t k = 0; k < network->station_count; k++) {
        const struct station *station = &network->stations[k];
        if (!station->infinite && station->speed_count == 0 &&
            fabs(trial_number_of(trial, "%s.utilization", station->name) *
                     (double)station->servers -
                 busy[k]) > SLACK * busy[k]) {
            fail_msg("station %s has %g servers at work in %s", station->name, busy[k], text);
        }
    }
}

static size_t check_network(const char *text) {
    struct trial trial;
    trial_open(&trial, text, NULL, NULL);
    const enum status status = solved_attempt(&trial);
    assert_true(status == STATUS_OK || status == STATUS_UNSUPPORTED);
    if (status == STATUS_OK) {
        assert_bounded(&trial, text);
        assert_lawful(&trial, text);
    }
    const bool approximate = status == STATUS_OK && trial.result.kind == RESULT_APPROXIMATE;
    trial_close(&trial);
    return approximate;
}

static void networks_stay_within_the_bounds_and_the_laws(void **state) {
    (void)state;
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    size_t approximate[3] = {0};
    for (unsigned long seed = 0; seed < 400; seed++) {
        char text[DRAWN_SIZE];
        struct random_model model;
        solved_draw_network(random, false, text);
        approximate[0] += check_network(text);
        random_model_network(seed, &model);
        approximate[1] += check_network(model.text);
        random_open_network(seed, &model);
        approximate[2] += check_network(model.text);
    }
    assert_true(approximate[0] > 200 && approximate[1] > 50 && approximate[2] > 50);
    gsl_rng_free(random);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_station_that_nobody_leaves_is_always_busy),
        cmocka_unit_test(short_visits_mostly_fall_between_long_ones),
        cmocka_unit_test(values_that_can_be_far_off_say_so),
        cmocka_unit_test(fleets_stay_within_the_bounds_and_the_laws),
        cmocka_unit_test(networks_stay_within_the_bounds_and_the_laws),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
