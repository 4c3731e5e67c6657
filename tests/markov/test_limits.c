/* Chains that do not fit, and memory that runs out. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "markov/ctmc.h"
#include "markov/fleet/chain.h"
#include "tests/markov/chains.h"

static void large_chains_are_refused_with_a_size_and_a_way_forward(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        {"plant-a-spare", "machines=13 discipline=fcfs", "e+1", "other than fcfs"},
        {"plant-a-spare", "machines=100000 discipline=fcfs", "too many", "other than fcfs"},
        {"plant-a-spare", "machines=10000000 repairers=5000000", "too many", "fewer machines"},
        {"voting", "modules.pump.spares=10000 modules.sensor.repair.phases=10000", "states",
         "fewer"},
        {"plant-a", "machines=10000000", "about 20000001 states", "fewer machines"},
        {"depot-simple", "population.running=100", "about 96560646 states", "fewer customers"},
        {"two-chains", "population.think=9000000 population.plan=9000000", "e+27",
         "fewer customers"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        assert_int_equal(chain_try(&trial, cases[i][0], cases[i][1], NULL, NULL), STATUS_LIMIT);
        assert_contains(trial.error.message, cases[i][2]);
        assert_contains(trial.error.message, cases[i][3]);
        assert_contains(trial.error.message, "simulator");
        trial_close(&trial);
    }
}

/* No limit that the caller sets can take the chain past its 32-bit indices. */
static void the_limit_itself_is_limited(void **state) {
    (void)state;
    const struct markov_options options = {.threads = 1, .max_states = SIZE_MAX};
    struct trial trial;
    assert_int_equal(chain_try(&trial, "depot-simple", "population.running=300", NULL, &options),
                     STATUS_LIMIT);
    assert_contains(trial.error.message, "the limit is 100000000");
    trial_close(&trial);
}

static void a_metric_that_does_not_fit_leaves_the_others(void **state) {
    (void)state;
    const struct markov_options options = {.threads = 1, .max_states = 300};
    struct trial trial;
    chain_solve(&trial, "crew", NULL, "repairer.10.utilization", &options);
    assert_int_equal(trial_value(&trial, "repairer.10.utilization")->state, VALUE_ABSENT);
    assert_contains(trial_value(&trial, "repairer.10.utilization")->note, "too large");
    assert_close(trial_number(&trial, "throughput"), 17.919, 1e-4);
    trial_close(&trial);
}

struct chain_attempt {
    struct trial trial;
    struct markov_options options;
};

static enum status solve(void *context) {
    struct chain_attempt *attempt = context;
    struct trial *trial = &attempt->trial;
    return markov_solve(&trial->model, &trial->metrics, &attempt->options, &trial->result,
                        &trial->error);
}

static enum status list(void *context) {
    struct chain_attempt *attempt = context;
    struct chain_listing listing;
    const enum status status =
        markov_list(&attempt->trial.model, &attempt->options, &listing, &attempt->trial.error);
    arena_free(&listing.arena);
    return status;
}

static void every_allocation_may_fail(void **state) {
    (void)state;
    static const char requests[] = "p_wait,waiting_variance,wait_within.1,time_to_stop,"
                                   "availability_at.1e9,repairer.2.utilization";
    static const char *const cases[][3] = {
        {"voting", "machines=1", requests},
        {"workshop", NULL, requests},
        {"plant-a-spare", "discipline=fcfs", "machine.2.availability"},
        {"depot-markov", "population.running=1 stages.fix.time.mean=0", "overhaul.response_time"},
        {"depot-markov", "population.running=2 stages.running.time.mean=0", "parts.p_number.1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct chain_attempt attempt = {.options = {.threads = 2, .variances = true}};
        trial_open(&attempt.trial, cases[i][0], cases[i][1], cases[i][2]);
        fail_each_allocation(solve, &attempt);
        fail_each_allocation(list, &attempt);
        trial_close(&attempt.trial);
    }
}

static void every_allocation_of_the_iteration_may_fail(void **state) {
    (void)state;
    struct chain_attempt attempt = {.options = {.threads = 1, .method = MARKOV_ITERATION}};
    trial_open(&attempt.trial, "plant-a-spare", "machines=3", "time_to_stop");
    fail_each_allocation(solve, &attempt);
    trial_close(&attempt.trial);
}

enum {
    FAN = 9000
};

/* State 0 leads to so many others that the next round of the search runs in two threads. */
static void fan_out(const void *rules, const uint32_t *state, uint32_t *scratch,
                    struct sink *sink) {
    (void)rules;
    for (uint32_t i = 0; i < (*state == 0 ? FAN : 3); i++) {
        *scratch = (*state + i) % FAN;
        markov_emit(sink, scratch, 1, 1, 0);
    }
}

static enum status search(void *context) {
    const struct process process = {.width = 1, .largest = FAN, .scratch = 1, .expand = fan_out};
    const struct markov_options options = {.threads = 2, .max_states = FAN};
    const uint32_t start = 0;
    struct ctmc ctmc;
    enum status status = markov_ctmc_open(&ctmc, &process, &options, true, context);
    if (status == STATUS_OK) {
        status = markov_ctmc_build(&ctmc, &start, context);
    }
    assert_true(status != STATUS_OK || ctmc.moves.count == FAN + 3 * (FAN - 1));
    markov_ctmc_free(&ctmc);
    return status;
}

static void allocations_may_fail_inside_threads(void **state) {
    (void)state;
    struct error error;
    fail_each_allocation(search, &error);
}

/* Leaves the process 60 MB more than it has, which is too little for OpenBLAS's buffer. */
static bool limit_memory(void) {
    char text[64] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(text, sizeof text, file) || fclose(file) != 0) {
        return false;
    }
    const rlim_t bytes = strtoul(text, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) + (60 << 20);
    return setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes}) == 0;
}

/* This runs first, so that the child has no buffer or thread of OpenMP to inherit. */
static void a_memory_limit_gives_an_answer_or_a_refusal(void **state) {
    (void)state;
#ifdef __SANITIZE_ADDRESS__
    skip(); /* the sanitizer needs terabytes of address space */
#endif
    struct chain_attempt small = {.options = {.threads = 8}};
    struct chain_attempt large = small;
    trial_open(&small.trial, "plant-a-spare", "machines=5", "availability_at.1");
    trial_open(&large.trial, "depot-simple", "population.running=40", NULL);
    const pid_t child = fork();
    if (child == 0) {
        alarm(60);
        const bool solved = limit_memory() && solve(&small) == STATUS_OK;
        const bool refused = solve(&large) == STATUS_NO_MEMORY &&
                             strstr(large.trial.error.message, "about 1221759 states; try");
        _exit(solved && refused ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    trial_close(&small.trial);
    trial_close(&large.trial);
}

/* Solves by iteration with the limits on the search and on the cycles cut to these shares. */
static enum status solve_with_effort(double searching, double iterating) {
    const struct markov_options options = {
        .threads = 1, .max_states = MARKOV_DEFAULT_STATES, .method = MARKOV_ITERATION};
    struct trial trial;
    struct fleet_chain chain = {0};
    trial_open(&trial, "plant-a-spare", "machines=8", NULL);
    struct error *error = &trial.error;
    assert_ok(
        markov_fleet_rules(&chain.rules, &trial.model.fleet, NULL, WATCH_NOTHING, false, error),
        error);
    assert_ok(markov_ctmc_open(&chain.ctmc, &chain.rules.process, &options, false, error), error);
    chain.ctmc.space.allowance *= searching;
    chain.ctmc.equations.effort = iterating;
    enum status status = markov_ctmc_build(&chain.ctmc, chain.rules.start, error);
    if (status == STATUS_OK) {
        status = markov_ctmc_solve(&chain.ctmc, error);
    }
    markov_fleet_chain_free(&chain);
    trial_close(&trial);
    return status;
}

static void work_that_runs_out_is_a_refusal(void **state) {
    (void)state;
    assert_int_equal(solve_with_effort(1, 1), STATUS_OK);
    assert_int_equal(solve_with_effort(1e-6, 1), STATUS_LIMIT);
    assert_int_equal(solve_with_effort(1, 5e-6), STATUS_NUMERIC);
}

/* Too stiff to step through, and too large to square. No wait outlasts 1,500 repairs by much. */
static void a_wait_is_surely_over_after_a_very_long_time(void **state) {
    (void)state;
    static const char fleet[] =
        "{kind: fleet, machines: 1500, modules: {m: {failure: {mean: 1}, repair: {"
        "dist: hyperexponential, probs: [0.5, 0.5], means: [1e-6, 1e6]}}}}";
    assert_true(chain_number(fleet, NULL, "wait_within.1e12") == 1);

    /* A long time is not always long enough: half of all waits are behind a slow repair. */
    const double share =
        chain_number(fleet, "machines=2 modules.m.failure.mean=1e-15", "wait_within.9e6");
    assert_close(share, 1 - exp(-9) / 2, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_memory_limit_gives_an_answer_or_a_refusal),
        cmocka_unit_test(large_chains_are_refused_with_a_size_and_a_way_forward),
        cmocka_unit_test(the_limit_itself_is_limited),
        cmocka_unit_test(a_metric_that_does_not_fit_leaves_the_others),
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(every_allocation_of_the_iteration_may_fail),
        cmocka_unit_test(allocations_may_fail_inside_threads),
        cmocka_unit_test(work_that_runs_out_is_a_refusal),
        cmocka_unit_test(a_wait_is_surely_over_after_a_very_long_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
