/* One general time at once, against reference values and closed forms. */
#include <math.h>

#include "tests/markov/chains.h"

static void check_reference(const struct reference_case *reference, void *context) {
    struct trial trial;
    chain_solve(&trial, reference->model, reference->settings, reference->metric_list, NULL);
    for (size_t i = 0; i < reference->count; i++) {
        assert_close(trial_number(&trial, reference->values[i].metric), reference->values[i].value,
                     1e-9);
    }
    *(size_t *)context += reference->count;
    trial_close(&trial);
}

static void every_row_of_the_general_reference_is_met(void **state) {
    (void)state;
    size_t rows = 0;
    reference_each_general(MODEL_FLEET, check_reference, &rows);
    reference_each_general(MODEL_NETWORK, check_reference, &rows);
    assert_true(rows >= 291);
}

/* A repair of length 24 sees the other disk fail with chance p = 1 - exp(-x), x = 24 / life. The
 * pair is then down for 24 - p life in the mean, and a cycle lasts 24 + (1 - p) life / 2. */
static void a_mirrored_pair_keeps_its_digits_however_reliable(void **state) {
    (void)state;
    const double lives[] = {1e5, 1e12, 1e40};
    for (size_t i = 0; i < COUNT_OF(lives); i++) {
        const double life = lives[i];
        const double x = 24 / life;
        const double p = -expm1(-x);
        const double down = 12 * x * (1 - x / 3 + x * x / 12);
        char settings[CHAIN_TEXT] = "";
        chain_append(settings, "modules.disk.failure.mean=%g", life);
        assert_close(chain_number("duplex", settings, "down"), down / (24 + (1 - p) * life / 2),
                     1e-11);
        assert_close(chain_number("duplex", settings, "time_to_stop"), life + life / 2 / p, 1e-11);
        assert_close(chain_number("duplex", settings, "p_wait"), p, 1e-11);
    }
}

/* With one place, busy and idle times alternate. The share of busy time, U, has the variance rate
 * ((1 - U)^2 Var(busy) + U^2 Var(idle)) / the mean cycle. */
static void variance_rates_follow_renewal_theory(void **state) {
    (void)state;
    static const char *const services[] = {"{dist: deterministic, mean: 2}",
                                           "{dist: uniform, min: 0, max: 4}",
                                           "{dist: lognormal, mean: 2, sd: 3}"};
    const double variances[] = {0, 16.0 / 12, 9};
    const struct markov_options options = {.threads = 1, .variances = true};
    for (size_t i = 0; i < COUNT_OF(services); i++) {
        char settings[CHAIN_TEXT] = "";
        struct trial trial;
        chain_append(settings, "capacity=1 arrivals.rate=1 service=%s", services[i]);
        chain_solve(&trial, "teller", settings, NULL, &options);
        assert_close(chain_variance_rate(&trial, "utilization"), (variances[i] + 4) / 27, 1e-7);
        trial_close(&trial);
    }
}

/* Without a waiting room, the loss depends on the service only through its mean. */
static void erlangs_loss_formula_holds_for_heavy_tails(void **state) {
    (void)state;
    assert_close(
        chain_number("teller", "capacity=1 service={dist: lognormal, mean: 2, sd: 100}", "p_loss"),
        1.8 / 2.8, 1e-12);
}

/* Arrivals every 2 at a server of rate 1 find k customers with chance (1 - s) s^k, where
 * s = exp(-2 (1 - s)). The share of time with k is half that of finding k - 1. */
static void far_probabilities_of_an_unbounded_queue_keep_their_digits(void **state) {
    (void)state;
    double s = 0;
    for (int i = 0; i < 200; i++) {
        s = exp(-2 * (1 - s));
    }
    assert_close(chain_number("teller", "arrivals={dist: deterministic, mean: 2}", "p_number.100"),
                 (1 - s) * pow(s, 99) / 2, 1e-9);
}

static void pollaczek_and_khinchine_hold_near_saturation(void **state) {
    (void)state;
    assert_close(chain_number("teller",
                              "arrivals.rate=0.97 service={dist: uniform, min: 0, max: 2}",
                              "waiting_time"),
                 0.97 * (4.0 / 3) / (2 * 0.03), 1e-9);
}

/* A thousand arrivals come within each service, so the chance of none underflows. */
static void a_swamped_server_never_rests(void **state) {
    (void)state;
    static const char swamped[] =
        "arrivals.rate=1000 capacity=5 service={dist: deterministic, mean: 1}";
    assert_close(chain_number("teller", swamped, "throughput"), 1, 1e-12);
    assert_close(chain_number("teller", swamped, "number"), 5 - 1e-3, 1e-12);
}

static void what_is_not_regenerative_is_refused_with_the_reason(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"plant-a-normal", "repairers=2", "several repairers"},
        {"duplex", "machines=2 discipline=stopped-first preempt=resume", "`resume`"},
        {"depot", "stations.test_fix.servers=2", "several customers at once"},
        {"depot", "stations.test_fix={discipline: ps}", "several customers at once"},
        {"depot", "stations.test_fix.preempt=resume", "`resume`"},
        {"depot", "stages.parts.time.dist=deterministic", "another station"},
        {"line", "arrivals.cut={dist: deterministic, mean: 2}", "beside it"},
        {"line", "stations.oven={}", "`capacity`"},
        {"teller", "patience={dist: deterministic, mean: 2}", "patience"},
        {"teller", "service={dist: lognormal, mean: 1, sd: 2}", "heavy tail"},
        {"line", "stations.oven.capacity=1 stages.dry.time.mean=2", "fills whatever room"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        assert_int_equal(chain_try(&trial, cases[i][0], cases[i][1], NULL, NULL),
                         STATUS_UNSUPPORTED);
        assert_contains(trial.error.message, cases[i][2]);
        trial_close(&trial);
    }
}

static void what_follows_a_running_time_is_absent(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"duplex", "wait_within.1"},
                                           {"duplex", "waiting_variance"},
                                           {"duplex", "availability_at.10"},
                                           {"duplex", "reliability_at.10"},
                                           {"clinic", "test.wait_within.1"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        chain_solve(&trial, cases[i][0], NULL, cases[i][1], NULL);
        assert_int_equal(trial_value(&trial, cases[i][1])->state, VALUE_ABSENT);
        assert_contains(trial_value(&trial, cases[i][1])->note, "phase-type");
        trial_close(&trial);
    }
}

struct regenerative_attempt {
    struct trial trial;
    struct markov_options options;
};

static enum status solve(void *context) {
    struct regenerative_attempt *attempt = context;
    struct trial *trial = &attempt->trial;
    return markov_solve(&trial->model, &trial->metrics, &attempt->options, &trial->result,
                        &trial->error);
}

static void every_allocation_may_fail(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"duplex", NULL, "time_to_stop"},
        {"teller", "arrivals.rate=0.1 service={dist: deterministic, mean: 1}", NULL}};
    for (size_t i = 0; i < 3; i++) {
        struct regenerative_attempt attempt = {
            .options = {
                .threads = 1, .variances = true, .method = i % 2 ? MARKOV_ITERATION : MARKOV_AUTO}};
        trial_open(&attempt.trial, cases[i / 2][0], cases[i / 2][1], cases[i / 2][2]);
        fail_each_allocation(solve, &attempt);
        trial_close(&attempt.trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_of_the_general_reference_is_met),
        cmocka_unit_test(a_mirrored_pair_keeps_its_digits_however_reliable),
        cmocka_unit_test(variance_rates_follow_renewal_theory),
        cmocka_unit_test(erlangs_loss_formula_holds_for_heavy_tails),
        cmocka_unit_test(far_probabilities_of_an_unbounded_queue_keep_their_digits),
        cmocka_unit_test(pollaczek_and_khinchine_hold_near_saturation),
        cmocka_unit_test(a_swamped_server_never_rests),
        cmocka_unit_test(what_is_not_regenerative_is_refused_with_the_reason),
        cmocka_unit_test(what_follows_a_running_time_is_absent),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
