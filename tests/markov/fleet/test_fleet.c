/* Fleets against closed forms, and against what must hold for any fleet. */
#include <math.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_integration.h>

#include "tests/markov/chains.h"

static const char SIMPLE[] =
    "{kind: fleet, machines: 1, modules: {m: {failure: {rate: 0.25}, repair: {rate: 2}}}}";
static const double FAILURE = 0.25;
static const double REPAIR = 2;

/* The weights of a birth-death chain, in the wider range of a long double. */
static void birth_death(int machines, int repairers, long double load, long double *p) {
    long double total = p[0] = 1;
    for (int n = 1; n <= machines; n++) {
        p[n] = p[n - 1] * (machines - n + 1) * load / (n < repairers ? n : repairers);
        total += p[n];
    }
    for (int n = 0; n <= machines; n++) {
        p[n] /= total;
    }
}

static void tiny_probabilities_keep_their_digits(void **state) {
    (void)state;
    static const char *const rates[] = {"1e-9", "1e-3", "1", "1e9"};
    static const long double loads[] = {0.5e-9L, 0.5e-3L, 0.5L, 0.5e9L};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        char settings[CHAIN_TEXT] = "";
        long double p[26];
        struct trial trial;
        chain_append(settings, "machines=25 repairers=3 modules.m.failure.rate=%s", rates[i]);
        chain_solve(&trial, SIMPLE, settings, NULL, NULL);
        birth_death(25, 3, loads[i], p);
        for (int n = 0; n <= 25; n++) {
            assert_close(trial_number_of(&trial, "p_down.%d", n), (double)p[n], 1e-12);
        }
        trial_close(&trial);
    }
}

/* The levels span some 10^60000, and both tails underflow. */
static void a_huge_fleet_neither_overflows_nor_underflows(void **state) {
    (void)state;
    const struct markov_options options = {.threads = 1, .variances = true};
    const double down = FAILURE / (FAILURE + REPAIR);
    struct trial trial;
    chain_solve(&trial, SIMPLE, "machines=100000 repairers=100000", "down,p_down.0", &options);
    assert_close(trial_number(&trial, "down"), 1e5 * down, 1e-11);
    assert_true(trial_number(&trial, "p_down.0") == 0);
    assert_close(chain_variance_rate(&trial, "down"),
                 1e5 * 2 * down * (1 - down) / (FAILURE + REPAIR), 1e-9);
    trial_close(&trial);
}

/* A failing unit sees the fleet without its own machine, and then waits for an Erlang time. */
static void waits_in_a_queue_are_erlang_mixtures(void **state) {
    (void)state;
    long double p[12];
    double mean = 0;
    double square = 0;
    double waits = 0;
    double within = 0;
    birth_death(11, 2, FAILURE / REPAIR, p);
    for (int n = 2; n <= 11; n++) {
        const double stages = n - 1;
        waits += (double)p[n];
        mean += (double)p[n] * stages / (2 * REPAIR);
        square += (double)p[n] * stages * (stages + 1) / (4 * REPAIR * REPAIR);
        within += (double)p[n] * gsl_cdf_gamma_P(0.7, stages, 1 / (2 * REPAIR));
    }
    struct trial trial;
    chain_solve(&trial, SIMPLE, "machines=12 repairers=2",
                "p_wait,waiting_variance,wait_within.0,wait_within.0.7,wait_within.1e12", NULL);
    assert_close(trial_number(&trial, "p_wait"), waits, 1e-12);
    assert_close(trial_number(&trial, "waiting_variance"), square - mean * mean, 1e-12);
    assert_close(trial_number(&trial, "wait_within.0"), 1 - waits, 1e-12);
    assert_close(trial_number(&trial, "wait_within.0.7"), 1 - waits + within, 1e-12);
    assert_close(trial_number(&trial, "wait_within.1e12"), 1, 1e-12);
    trial_close(&trial);
}

/* Three machines, one repairer. A unit that finds one other waiting is served first or second with
 * equal chances; one that finds none may be joined by the third machine's unit. */
static void random_order_widens_the_waits(void **state) {
    (void)state;
    long double p[3];
    birth_death(2, 1, FAILURE / REPAIR, p);
    const double out = FAILURE + REPAIR;
    /* Moments of the wait when alone in the queue (a) and with a rival (b), by first steps. */
    const double shrink = 1 - FAILURE / out / 2;
    const double a1 = (1 / out + FAILURE / out / REPAIR) / shrink;
    const double b1 = 1 / REPAIR + a1 / 2;
    const double a2 = (2 * a1 / out + FAILURE / out * 2 * b1 / REPAIR) / shrink;
    const double b2 = 2 * b1 / REPAIR + a2 / 2;
    const double mean = (double)p[1] * a1 + (double)p[2] * b1;
    assert_close(chain_number(SIMPLE, "machines=3 discipline=random", "waiting_variance"),
                 (double)p[1] * a2 + (double)p[2] * b2 - mean * mean, 1e-12);
}

/* Two machines and two repairers: the second works from a failure that finds the first busy. */
static void the_first_idle_repairer_takes_the_job(void **state) {
    (void)state;
    const double down = FAILURE / (FAILURE + REPAIR);
    const double both = down * down;
    const double second_alone = both * REPAIR / (FAILURE + REPAIR);
    assert_close(chain_number(SIMPLE, "machines=2 repairers=2", "repairer.2.utilization"),
                 both + second_alone, 1e-13);
    assert_true(chain_number(SIMPLE, "machines=2 repairers=3", "repairer.3.utilization") == 0);
}

/* The mean time to climb from k to k + 1 failed units is (1 + repair x that from k - 1) / failure.
 */
static void time_to_stop_keeps_its_digits_when_stiff(void **state) {
    (void)state;
    double climb = 0;
    double total = 0;
    for (int k = 0; k <= 8; k++) {
        climb = (1 + REPAIR * climb) / 1e-7;
        total += climb;
    }
    for (int method = MARKOV_ELIMINATION; method <= MARKOV_ITERATION; method++) {
        const struct markov_options options = {.threads = 1, .method = (enum markov_method)method};
        struct trial trial;
        chain_solve(&trial, SIMPLE, "modules.m.spares=8 modules.m.failure.rate=1e-7",
                    "time_to_stop", &options);
        assert_close(trial_number(&trial, "time_to_stop"), total, 1e-10);
        trial_close(&trial);
    }
    assert_close(chain_number("plant-a", "machines=7", "time_to_stop"), 1 / (7 * 0.3731), 1e-13);
}

static void a_time_beyond_double_precision_is_left_out(void **state) {
    (void)state;
    struct trial trial;
    chain_solve(&trial, SIMPLE, "modules.m.spares=60 modules.m.failure.rate=1e-7",
                "time_to_stop,utilization", NULL);
    assert_int_equal(trial_value(&trial, "time_to_stop")->state, VALUE_ABSENT);
    assert_non_null(trial_value(&trial, "time_to_stop")->note);
    assert_close(trial_number(&trial, "utilization"), 1e-7 / REPAIR, 1e-12);
    trial_close(&trial);
}

/* With a repairer each, machines are independent two-state processes. */
static void availability_is_right_at_every_time(void **state) {
    (void)state;
    static const double times[] = {0, 1e-300, 1e-12, 1e-3, 0.5, 3, 40, 1e4, 1e9, 1e18, 1e300};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        char metric[CHAIN_TEXT] = "";
        chain_append(metric, "availability_at.%g", times[i]);
        const double rate = FAILURE + REPAIR;
        const double expected = (REPAIR + FAILURE * exp(-rate * times[i])) / rate;
        assert_close(chain_number(SIMPLE, NULL, metric), expected, 1e-9);
        assert_close(chain_number(SIMPLE, "machines=300 repairers=300", metric), expected, 1e-9);
    }
}

/* The first fleet is too slow to step to its limit. With a repairer each, the machines are
 * independent, so the distribution at every time is known. */
static void a_large_fleet_is_at_its_limit_after_a_long_time_and_no_sooner(void **state) {
    (void)state;
    static const char critical[] = "machines=100000 repairers=9091";
    assert_close(chain_number("crew", critical, "availability_at.1e12"),
                 chain_number("crew", critical, "availability"), 1e-12);
    for (int time = 1; time <= 64; time *= 4) {
        char metric[CHAIN_TEXT] = "";
        chain_append(metric, "availability_at.%d", time);
        const double rate = FAILURE + REPAIR;
        assert_close(chain_number(SIMPLE, "machines=1300 repairers=1300", metric),
                     (REPAIR + FAILURE * exp(-rate * time)) / rate, 1e-9);
    }
}

/* The fast module is down for a share of 1e-3 and settles at once; the slow one takes 1e9 times as
 * long. To within 1e-9, the slow module then ages at 1 / 1.001 of its rate. */
static void availability_follows_a_stiff_fleet(void **state) {
    (void)state;
    static const char stiff[] = "{kind: fleet, machines: 3, repairers: 3, modules: {"
                                "fast: {failure: {rate: 1}, repair: {rate: 1000}},"
                                "slow: {failure: {rate: 1e-9}, repair: {rate: 1e-9}}}}";
    const double failure = 1e-9 / 1.001;
    const double rate = failure + 1e-9;
    assert_close(chain_number(stiff, NULL, "availability_at.5e8"),
                 (1e-9 + failure * exp(-rate * 5e8)) / rate / 1.001, 1e-9);
}

/* One machine alternates between two independent times, so renewal theory applies. */
static void variances_follow_renewal_theory(void **state) {
    (void)state;
    const struct markov_options options = {.threads = 1, .variances = true};
    struct trial trial;
    chain_solve(&trial, "workshop-erlang",
                "machines=1 economics.revenue=8 economics.repairer_cost=2",
                "throughput,down,profit,waiting_time,p_wait,machine.1.availability", &options);
    const double up = 10;
    const double down = 4;
    const double cycle = pow(up + down, 3);
    const double share = (down * down * up * up + up * up * down * down / 3) / cycle;
    assert_close(chain_variance_rate(&trial, "throughput"), (up * up + down * down / 3) / cycle,
                 1e-12);
    assert_close(chain_variance_rate(&trial, "down"), share, 1e-12);
    assert_close(chain_variance_rate(&trial, "machine.1.availability"), share, 1e-12);
    assert_close(chain_variance_rate(&trial, "profit"), 64 * share, 1e-12);
    assert_true(chain_variance_rate(&trial, "waiting_time") == 0);
    assert_true(chain_variance_rate(&trial, "p_wait") == 0);
    trial_close(&trial);
}

/* Two machines, one repairer. A failure waits with chance p, whatever the last one did, and then
 * for an exponential time. So p_wait is a mean of independent trials. */
static void variances_of_ratios_are_those_of_the_sums(void **state) {
    (void)state;
    const struct markov_options options = {.threads = 1, .variances = true};
    struct trial trial;
    chain_solve(&trial, SIMPLE, "machines=2", "waiting_time,p_wait", &options);
    const double p = FAILURE / (FAILURE + REPAIR);
    const double failures = trial_number(&trial, "throughput");
    assert_close(chain_variance_rate(&trial, "p_wait"), p * (1 - p) / failures, 1e-12);
    assert_close(chain_variance_rate(&trial, "waiting_time"),
                 (2 * p - p * p) / (REPAIR * REPAIR) / failures, 1e-12);
    trial_close(&trial);
}

static double machine_variance(const char *model, const char *settings) {
    const struct markov_options options = {.threads = 1, .variances = true};
    struct trial trial;
    chain_solve(&trial, model, settings, "machine.1.availability,machine.2.availability", &options);
    const double rate = chain_variance_rate(&trial, "machine.2.availability");
    trial_close(&trial);
    return rate;
}

/* With a repairer for every unit, a machine varies as it does alone. Two machines with one
 * repairer and rates of 1 have five equally likely states, whose Poisson equation, solved in
 * fractions, gives 4 / 15. */
static void one_machine_varies_by_itself(void **state) {
    (void)state;
    const struct markov_options options = {.threads = 1, .variances = true};
    struct trial alone;
    chain_solve(&alone, "plant-a-spare", "machines=1 repairers=2", NULL, &options);
    assert_close(machine_variance("plant-a-spare", "machines=4 repairers=8"),
                 chain_variance_rate(&alone, "availability"), 1e-11);
    trial_close(&alone);
    assert_close(
        machine_variance(SIMPLE, "machines=2 modules.m.failure.rate=1 modules.m.repair.rate=1"),
        4.0 / 15, 1e-12);
}

static const char EVERYTHING[] =
    "availability,down,utilization,throughput,waiting_time,p_down.0,p_down.1,p_down.3,p_wait,"
    "waiting_variance,wait_within.0.3,time_to_stop,availability_at.1.5,repairer.1.utilization";

static void lumping_changes_nothing(void **state) {
    (void)state;
    gsl_rng *rng = chain_random(1);
    for (int turn = 0, done = 0; done < 40; turn++) {
        struct markov_options options = {.threads = 1, .variances = true, .max_states = 1500};
        char text[CHAIN_TEXT];
        struct trial lumped;
        struct trial listed;
        assert_true(turn < 200);
        chain_random_fleet(rng, false, 1, 100, text);
        chain_solve(&lumped, text, NULL, EVERYTHING, &options);
        options.keep_modules = true;
        if (chain_try(&listed, text, NULL, EVERYTHING, &options) != STATUS_LIMIT &&
            listed.result.states < 300) {
            chain_assert_same(&lumped, &listed, text);
            done++;
        }
        trial_close(&lumped);
        trial_close(&listed);
    }
    gsl_rng_free(rng);
}

/* Each repairer's share comes from a chain of its own. */
static void check_crew(const char *text, const struct trial *trial) {
    const size_t crew = trial->model.fleet.repairers;
    double busy = 0;
    for (size_t i = 1; i <= crew; i++) {
        char metric[CHAIN_TEXT] = "";
        chain_append(metric, "repairer.%zu.utilization", i);
        busy += chain_number(text, NULL, metric);
    }
    assert_close(busy, (double)crew * trial_number(trial, "utilization"), 1e-9);
}

static void spares_obey_the_operational_laws(void **state) {
    (void)state;
    gsl_rng *rng = chain_random(2);
    for (int turn = 0; turn < 60; turn++) {
        char text[CHAIN_TEXT];
        struct trial trial;
        double size = 0;
        chain_random_fleet(rng, true, 1, 600, text);
        chain_solve(&trial, text, NULL, "availability,p_wait,wait_within.0", NULL);
        const struct fleet *fleet = &trial.model.fleet;
        assert_ok(markov_size(&trial.model, &size, &trial.error), &trial.error);
        assert_in_range(trial.result.states, (size_t)(size / 8), (size_t)(size + 0.5));
        assert_close(trial_number(&trial, "availability") +
                         trial_number(&trial, "down") / (double)fleet->machines,
                     1, 1e-12);
        if (fleet->preempt == PREEMPT_NONE) {
            assert_close(trial_number(&trial, "p_wait") + trial_number(&trial, "wait_within.0"), 1,
                         1e-12);
        }
        if (fleet->module_count == 1 && fleet->preempt != PREEMPT_RESTART) {
            assert_close(trial_number(&trial, "throughput") *
                             distribution_mean(&fleet->modules[0].repair),
                         trial_number(&trial, "utilization") * (double)fleet->repairers, 1e-11);
        }
        check_crew(text, &trial);
        trial_close(&trial);
    }
    gsl_rng_free(rng);
}

enum {
    NODES = 40
};

/* The tagged unit's distribution must integrate to the mean of Little's law, and to the variance.
 */
static void check_wait_moments(const char *settings, const gsl_integration_glfixed_table *table) {
    char metrics[CHAIN_TEXT] = "waiting_time,waiting_variance";
    double times[NODES];
    double weights[NODES];
    for (size_t i = 0; i < NODES; i++) {
        assert_int_equal(gsl_integration_glfixed_point(0, 40, i, &times[i], &weights[i], table), 0);
        chain_append(metrics, ",wait_within.%.17g", times[i]);
    }
    struct trial trial;
    chain_solve(&trial, "voting", settings, metrics, NULL);
    double mean = 0;
    double square = 0;
    for (size_t i = 0; i < NODES; i++) {
        const double longer = 1 - trial_number_of(&trial, "wait_within.%.17g", times[i]);
        mean += weights[i] * longer;
        square += weights[i] * 2 * times[i] * longer;
    }
    assert_close(mean, trial_number(&trial, "waiting_time"), 1e-6);
    assert_close(square - mean * mean, trial_number(&trial, "waiting_variance"), 1e-5);
    trial_close(&trial);
}

static void waits_add_up_under_every_discipline(void **state) {
    (void)state;
    static const char *const variants[] = {
        "discipline=fcfs preempt=none", "discipline=random preempt=none",
        "discipline=priority preempt=none", "discipline=stopped-first preempt=resume",
        "discipline=priority preempt=restart"};
    gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc(NODES);
    assert_non_null(table);
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        char settings[CHAIN_TEXT] = "";
        chain_append(settings, "machines=2 modules.pump.repair.mean=0.75 %s", variants[i]);
        check_wait_moments(settings, table);
    }
    gsl_integration_glfixed_table_free(table);
}

static void resuming_matters_only_with_phases(void **state) {
    (void)state;
    assert_close(chain_number("plant-a-spare", "machines=3 repairers=2 preempt=resume", "down"),
                 chain_number("plant-a-spare", "machines=3 repairers=2 preempt=restart", "down"),
                 1e-13);
    assert_true(chain_number("voting", "preempt=resume", "utilization") <
                chain_number("voting", "preempt=restart", "utilization"));
}

static void other_distributions_are_refused_with_the_reason(void **state) {
    (void)state;
    struct trial trial;
    assert_int_equal(chain_try(&trial, "plant-a-normal", "repairers=2", NULL, NULL),
                     STATUS_UNSUPPORTED);
    assert_contains(trial.error.message, "repair time of module A is normal");
    assert_int_equal(trial.result.kind, RESULT_UNSUPPORTED);
    trial_close(&trial);
    assert_int_equal(chain_try(&trial, "workshop",
                               "modules.machine.failure={dist: weibull, shape: 2, scale: 9}", NULL,
                               NULL),
                     STATUS_UNSUPPORTED);
    assert_contains(trial.error.message, "failure time of module machine is weibull");
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiny_probabilities_keep_their_digits),
        cmocka_unit_test(a_huge_fleet_neither_overflows_nor_underflows),
        cmocka_unit_test(waits_in_a_queue_are_erlang_mixtures),
        cmocka_unit_test(random_order_widens_the_waits),
        cmocka_unit_test(the_first_idle_repairer_takes_the_job),
        cmocka_unit_test(time_to_stop_keeps_its_digits_when_stiff),
        cmocka_unit_test(a_time_beyond_double_precision_is_left_out),
        cmocka_unit_test(availability_is_right_at_every_time),
        cmocka_unit_test(a_large_fleet_is_at_its_limit_after_a_long_time_and_no_sooner),
        cmocka_unit_test(availability_follows_a_stiff_fleet),
        cmocka_unit_test(variances_follow_renewal_theory),
        cmocka_unit_test(variances_of_ratios_are_those_of_the_sums),
        cmocka_unit_test(one_machine_varies_by_itself),
        cmocka_unit_test(lumping_changes_nothing),
        cmocka_unit_test(spares_obey_the_operational_laws),
        cmocka_unit_test(waits_add_up_under_every_discipline),
        cmocka_unit_test(resuming_matters_only_with_phases),
        cmocka_unit_test(other_distributions_are_refused_with_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
