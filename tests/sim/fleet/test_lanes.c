/* The vector lanes against the general engine, and each instruction set against the others. */
#include <math.h>
#include <string.h>

#include "sim/analysis/run_length.h"
#include "tests/sim/fleet/random_fleet.h"
#include "tests/sim/runs.h"

static void solve_on(struct trial *trial, const char *model, const char *settings,
                     const struct isa *isa) {
    const struct run_options options = runs_options(30001);
    struct engine engine = {0};
    trial_open(trial, model, settings, NULL);
    assert_ok(engine_choose(&trial->model, &trial->metrics, &options, &engine, &trial->error),
              &trial->error);
    engine.isa = isa;
    assert_ok(solve_with(&engine, &options, &trial->result, NULL, &trial->error), &trial->error);
    arena_free(&engine.arena);
}

static void instruction_sets_give_the_same_digits(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {"workshop", NULL},           {"plant-a", "machines=10"},
        {"pool", "pool=1"},           {"plant-a-spare", "machines=6 repairers=2"},
        {"voting", "preempt=resume"}, {"plant-a", "machines=8 discipline=priority"},
    };
    const struct isa *list[ISA_MAX];
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial portable;
        solve_on(&portable, cases[i][0], cases[i][1], &isa_portable);
        for (size_t j = isa_list(list); j-- > 0;) {
            struct trial trial;
            solve_on(&trial, cases[i][0], cases[i][1], list[j]);
            runs_assert_same(&trial.result, &portable.result);
            trial_close(&trial);
        }
        trial_close(&portable);
    }
}

/* Two intervals that each hold the true value overlap. */
static void assert_overlap(const struct value *a, const struct value *b, const char *text) {
    double lows[2];
    double highs[2];
    if (a->state != VALUE_KNOWN || b->state != VALUE_KNOWN) {
        return;
    }
    sim_interval(a, RUNS_MISS, &lows[0], &highs[0]);
    sim_interval(b, RUNS_MISS, &lows[1], &highs[1]);
    if (lows[0] > highs[1] || lows[1] > highs[0]) {
        fail_msg("%g against %g in\n%s", a->value, b->value, text);
    }
}

static bool compare_engines(const char *text) {
    static const char metrics[] = "availability,waiting_time,p_wait,p_down.0,p_down.1";
    struct trial lanes;
    struct trial general;
    struct run_options options = runs_options(200000);
    runs_solve(&lanes, text, NULL, metrics, options);
    const bool in_lanes = strstr(lanes.result.method, "lanes") != NULL;
    if (in_lanes) {
        options.method = METHOD_EVENTS;
        runs_solve(&general, text, NULL, metrics, options);
        assert_null(strstr(general.result.method, "lanes"));
        for (size_t i = 0; i < lanes.result.count; i++) {
            assert_overlap(&lanes.result.values[i], &general.result.values[i], text);
        }
        trial_close(&general);
    }
    trial_close(&lanes);
    return in_lanes;
}

static void lanes_agree_with_the_general_engine(void **state) {
    (void)state;
    size_t compared = 0;
    for (uint64_t number = 0; number < 60; number++) {
        char text[RANDOM_FLEET_SIZE];
        random_fleet(number, true, text);
        compared += compare_engines(text);
    }
    assert_true(compared >= 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instruction_sets_give_the_same_digits),
        cmocka_unit_test(lanes_agree_with_the_general_engine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
