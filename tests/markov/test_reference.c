/* Every reference value that a chain can give. */
#include <math.h>
#include <string.h>

#include "tests/markov/chains.h"

/* The sanitizers would take a minute over the one chain above this size. */
#ifdef __SANITIZE_ADDRESS__
static const size_t MOST_STATES = 150000;
#else
static const size_t MOST_STATES = 0;
#endif

struct reference_counts {
    size_t values, errors;
};

static double reference_number(const struct trial *trial, const char *metric) {
    if (strncmp(metric, "se.", 3) != 0) {
        return trial_number(trial, metric);
    }
    return sqrt(chain_variance_rate(trial, metric + 3) * trial_number(trial, "throughput"));
}

static void check_case(const struct reference_case *reference, void *context) {
    struct reference_counts *counts = context;
    struct markov_options options = {.threads = 2, .max_states = MOST_STATES};
    for (size_t i = 0; i < reference->count; i++) {
        options.variances |= strncmp(reference->values[i].metric, "se.", 3) == 0;
    }
    struct trial trial;
    const enum status status =
        chain_try(&trial, reference->model, reference->settings, reference->metric_list, &options);
    if (status != STATUS_LIMIT || MOST_STATES == 0) {
        assert_ok(status, &trial.error);
    }
    for (size_t i = 0; status == STATUS_OK && i < reference->count; i++) {
        const struct reference_value *expected = &reference->values[i];
        const double got = reference_number(&trial, expected->metric);
        counts->values++;
        /* That one is the reference's own rounding: one machine never waits. */
        const double right = expected->value == 2.91290422229e-31 ? 0 : expected->value;
        if (!(fabs(got - right) <= 1e-9 * fabs(right))) {
            print_error("%s %s: %s is %.12g, not %.12g\n", reference->model, reference->settings,
                        expected->metric, got, expected->value);
            counts->errors++;
        }
    }
    trial_close(&trial);
}

static void check_kind(enum model_kind kind, size_t least) {
    struct reference_counts counts = {0};
    reference_each(kind, check_case, &counts);
    assert_int_equal(counts.errors, 0);
    assert_true(counts.values >= least);
}

static void fleets(void **state) {
    (void)state;
    check_kind(MODEL_FLEET, 650);
}

static void networks(void **state) {
    (void)state;
    check_kind(MODEL_NETWORK, 100);
}

static void both_methods_solve_thirteen_machines_with_spares(void **state) {
    (void)state;
    struct trial trials[2];
    for (int i = 0; i < 2; i++) {
        const struct markov_options options = {.threads = 1,
                                               .method = i ? MARKOV_ITERATION : MARKOV_ELIMINATION};
        chain_solve(&trials[i], "plant-a-spare", "machines=13", NULL, &options);
        assert_contains(trials[i].result.method, i ? "iteration" : "elimination");
    }
    chain_assert_same(&trials[0], &trials[1], "plant-a-spare");
    trial_close(&trials[0]);
    trial_close(&trials[1]);
}

static void assert_printed(double got, double printed, double last_digit) {
    assert_close(got, printed, last_digit / 2 / printed);
}

static void workshop(void **state) {
    (void)state;
    static const double profits[] = {16.60538, 22.71273, 22.34408, 20.55784, 18.57143};
    for (size_t i = 0; i < COUNT_OF(profits); i++) {
        char settings[CHAIN_TEXT] = "";
        chain_append(settings, "repairers=%zu", i + 1);
        assert_printed(chain_number("workshop", settings, "profit"), profits[i], 1e-5);
    }
    assert_printed(chain_number("workshop", NULL, "p_wait"), 0.353362515, 1e-9);
    assert_printed(chain_number("workshop", NULL, "waiting_time"), 0.974134501, 1e-9);
    assert_printed(chain_number("workshop", NULL, "waiting_variance"), 4.170043272, 1e-9);
    assert_printed(chain_number("workshop", NULL, "wait_within.1"), 0.749471, 1e-6);
    assert_printed(chain_number("workshop", NULL, "wait_within.2"), 0.824331, 1e-6);
}

static void anderson_and_ross(void **state) {
    (void)state;
    static const char anderson[] =
        "{kind: fleet, machines: 6, modules: {m: {failure: {rate: 0.05}, repair: {rate: 0.5}}}}";
    assert_printed(chain_number(anderson, NULL, "p_down.0"), 0.4845, 1e-4);
    assert_printed(chain_number(anderson, NULL, "down"), 0.8451, 1e-4);
    assert_printed(chain_number(anderson, NULL, "p_wait"), 0.4360, 1e-4);
    assert_close(chain_number("pool", NULL, "time_to_stop"), 12340, 1e-12);
}

static void bolch_and_lazowska(void **state) {
    (void)state;
    static const char bolch[] =
        "{kind: network, population: {a: 6}, stations: {w: {}, x: {}, y: {}, z: {}}, stages: {"
        "a: {at: w, time: {mean: 0.02}, visits: 1}, b: {at: x, time: {mean: 0.2}, visits: 0.4},"
        "c: {at: y, time: {mean: 0.4}, visits: 0.2}, d: {at: z, time: {mean: 0.6}, visits: 0.1}}}";
    static const char servers[] =
        "population.a=3 stations.w.servers=2 stations.z.servers=infinite stages.a.time.mean=0.5 "
        "stages.b.time.mean=0.6 stages.c.time.mean=0.8 stages.d.time.mean=1 stages.b.visits=0.5 "
        "stages.c.visits=0.5 stages.d.visits=1";
    static const char lazowska[] =
        "{kind: network, population: {a: 1, c: 1}, stations: {x: {discipline: ps}, "
        "y: {discipline: ps}}, stages: {a: {at: x, time: {mean: 1}, next: b}, b: {at: y, time: "
        "{mean: 3}, next: a}, c: {at: x, time: {mean: 2}, next: d}, d: {at: y, time: {mean: 4}, "
        "next: c}}}";
    static const char *const names[] = {"a.number", "b.number", "c.number", "d.number"};
    static const double numbers[2][4] = {{.244, 2.261, 2.261, 1.234}, {.624, .473, .686, 1.217}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_printed(chain_number(bolch, NULL, names[i]), numbers[0][i], 1e-3);
        assert_printed(chain_number(bolch, servers, names[i]), numbers[1][i], 1e-3);
    }
    assert_printed(chain_number(bolch, NULL, "a.throughput"), 9.920, 1e-3);
    assert_close(chain_number(lazowska, NULL, "a.throughput"), 3.0 / 19, 1e-13);
    assert_close(chain_number(lazowska, NULL, "c.throughput"), 2.0 / 19, 1e-13);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fleets),
        cmocka_unit_test(networks),
        cmocka_unit_test(both_methods_solve_thirteen_machines_with_spares),
        cmocka_unit_test(workshop),
        cmocka_unit_test(anderson_and_ross),
        cmocka_unit_test(bolch_and_lazowska),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
