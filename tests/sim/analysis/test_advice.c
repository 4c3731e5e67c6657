/* The length that an inconclusive run asks for settles it, and is not far more than would. */
#include <stdlib.h>
#include <string.h>

#include "tests/sim/runs.h"

static const char TERMINALS[] =
    "{kind: network, population: {think: 8}, stations: {users: {servers: infinite}, "
    "cpu: {speeds: [1, 1, 1, 1, 1, 1, 1e-3, 1]}}, stages: {"
    "think: {at: users, time: {mean: 200}, next: serve}, "
    "serve: {at: cpu, time: {mean: 1}, next: think}}}";

static struct run_options up_to(uint64_t max_events, double tolerance) {
    struct run_options options = runs_options(0);
    options.max_events = max_events;
    options.tolerance = tolerance;
    return options;
}

/* The `--events` of a reason that has these words. */
static uint64_t advised(const char *model, const char *settings, struct run_options options,
                        const char *words) {
    struct trial trial;
    runs_solve(&trial, model, settings, NULL, options);
    assert_false(trial.result.pinned);
    assert_contains(trial.result.reason, words);
    const char *flag = strstr(trial.result.reason, "--events ");
    const double events = flag ? strtod(flag + strlen("--events "), NULL) : 0;
    trial_close(&trial);
    return (uint64_t)events;
}

static bool is_pinned_by(const char *model, const char *settings, struct run_options options,
                         uint64_t events) {
    struct trial trial;
    options.events = events;
    runs_solve(&trial, model, settings, NULL, options);
    const bool pinned = trial.result.pinned;
    trial_close(&trial);
    return pinned;
}

static void an_unmet_episode_fades_in_proportion_to_the_length(void **state) {
    (void)state;
    const struct run_options options = up_to(100000, 0.02);
    const uint64_t events = advised(TERMINALS, NULL, options, "long episodes");
    assert_true(is_pinned_by(TERMINALS, NULL, options, events));
    assert_false(is_pinned_by(TERMINALS, NULL, options, events / 4));
}

static void a_slow_last_speed_is_not_taken_for_the_usual_one(void **state) {
    (void)state;
    const char *settings = "stations.cpu.speeds=[1,1,1,1,1,1,1,1e-3]";
    const struct run_options options = up_to(1000000, 0.01);
    const uint64_t events = advised(TERMINALS, settings, options, "--events");
    assert_true(events < 30000000 && is_pinned_by(TERMINALS, settings, options, events));
}

static void a_warmup_that_did_not_end_says_what_it_needs(void **state) {
    (void)state;
    const char *const fleets[] = {"machines=100000 repairers=10", "machines=3000 repairers=300"};
    for (size_t i = 0; i < COUNT_OF(fleets); i++) {
        const struct run_options options = up_to(10000, 0.05);
        const uint64_t events = advised("crew", fleets[i], options, "forgotten its start");
        assert_true(events < 20000000 && is_pinned_by("crew", fleets[i], options, events));
    }
}

static void importance_sampling_is_named_with_its_length(void **state) {
    (void)state;
    struct run_options options = up_to(300000, 0.002);
    const uint64_t events = advised("stiff", NULL, options, "--method rare --events");
    options.method = METHOD_RARE;
    options.max_events = 0;
    assert_true(is_pinned_by("stiff", NULL, options, events));
}

static void a_length_beyond_patience_or_reach_is_called_so(void **state) {
    (void)state;
    const struct run_options options = up_to(100000, 0.01);
    assert_true(advised(TERMINALS, "stations.cpu.speeds=[1,1,1,1,1,1,1,1e-10]", options,
                        "days of one core") > 0);
    assert_int_equal(advised("teller", "arrivals.rate=0.99999999", options, "an exact solver"), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unmet_episode_fades_in_proportion_to_the_length),
        cmocka_unit_test(a_slow_last_speed_is_not_taken_for_the_usual_one),
        cmocka_unit_test(a_warmup_that_did_not_end_says_what_it_needs),
        cmocka_unit_test(importance_sampling_is_named_with_its_length),
        cmocka_unit_test(a_length_beyond_patience_or_reach_is_called_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
