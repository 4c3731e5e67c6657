/* Fleets that are too large, and memory that runs out. */
#include "tests/sim/runs.h"
#include "validate/compare/laws.h"

struct attempt {
    struct trial trial;
    struct run_options options;
};

static enum status solve_and_check(void *context) {
    struct attempt *attempt = context;
    struct trial *trial = &attempt->trial;
    struct sim_counters counters = {0};
    struct law_list laws;
    enum status status = sim_solve(&trial->model, &trial->metrics, &attempt->options,
                                   &trial->result, &counters, &trial->error);
    if (status == STATUS_OK) {
        status = laws_check(&trial->model, &counters, 1e-3, &counters.arena, &laws, &trial->error);
    }
    arena_free(&counters.arena);
    return status;
}

static enum status ignore(void *context, const struct trace_event *event, struct error *error) {
    (void)context;
    (void)event;
    (void)error;
    return STATUS_OK;
}

static enum status trace(void *context) {
    struct attempt *attempt = context;
    const struct trace_sink sink = {.words = true, .take = ignore, .context = NULL};
    return sim_trace(&attempt->trial.model, &attempt->options, 10, &sink, &attempt->trial.error);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    static const struct {
        const char *metrics;
        enum run_method method;
        int threads;
    } cases[] = {
        {NULL, METHOD_AUTO, 2},
        {NULL, METHOD_FIXED_STEP, 1},
        {"p_down.1,time_to_stop", METHOD_EVENTS, 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct attempt attempt = {.options = runs_options(16)};
        attempt.options.method = cases[i].method;
        attempt.options.threads = cases[i].threads;
        attempt.options.dt = 4;
        trial_open(&attempt.trial, "workshop", "machines=1 discipline=priority", cases[i].metrics);
        fail_each_allocation(solve_and_check, &attempt);
        if (cases[i].method == METHOD_EVENTS) {
            fail_each_allocation(trace, &attempt);
        }
        trial_close(&attempt.trial);
    }
}

static void too_many_units_are_refused_at_once(void **state) {
    (void)state;
    struct attempt attempt = {.options = runs_options(0)};
    trial_open(&attempt.trial, "voting", "machines=10000000 modules.pump.spares=10000", NULL);
    assert_int_equal(solve_and_check(&attempt), STATUS_LIMIT);
    assert_contains(attempt.trial.error.message, "100040000000 units");
    assert_int_equal(trace(&attempt), STATUS_LIMIT);
    trial_close(&attempt.trial);
}

/* More than 4,096 repairers take a second word of the index of idle ones. */
static void a_large_crew_is_used_in_full(void **state) {
    (void)state;
    struct trial trial;
    struct run_options options = runs_options(1000000);
    options.method = METHOD_EVENTS;
    runs_solve(&trial, "welders", "machines=4500 repairers=4500 modules.torch.failure.mean=0.5",
               NULL, options);
    assert_covers(&trial, "down", 4500 / 1.05);
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(too_many_units_are_refused_at_once),
        cmocka_unit_test(a_large_crew_is_used_in_full),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
