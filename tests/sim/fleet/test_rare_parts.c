/* Importance sampling aims at stops. Other metrics must be right too, or have no interval. */
#include "tests/sim/runs.h"

#include <math.h>

#include "sim/analysis/estimate.h"

static void solve_rare(struct trial *trial, const char *model, const char *metrics, uint64_t seed) {
    struct run_options options = runs_options(0);
    options.method = METHOD_RARE;
    options.seed = seed;
    runs_solve(trial, model, NULL, metrics, options);
}

/* A third of the last repairer's work is done alone, after the others have finished. The value is
 * the Markov chain's. */
static void a_repairer_who_is_seldom_called_counts_in_full(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= 12; seed++) {
        struct trial trial;
        solve_rare(&trial,
                   "{kind: fleet, machines: 4, repairers: 3, modules: {"
                   "pump: {failure: {mean: 1000}, repair: {mean: 5}, spares: 1}}}",
                   "down,repairer.3.utilization", seed);
        assert_covers(&trial, "repairer.3.utilization", 3.65944e-6);
        trial_close(&trial);
    }
}

/* In 64,000 events, 95 % of a sum comes in 6,400 parts, 4 % in 16, and 1 % in a part that one run
 * in a thousand meets. */
static void parts_that_a_run_may_miss_set_the_least_error(void **state) {
    (void)state;
    const struct rare_parts parts[RARE_PART_SIZES] = {
        {0.1, 0.95}, {16 / 64e3, 0.04}, {1e-3 / 64e3, 0.01}};
    assert_close(estimate_error_from_parts(parts, 64e3), 64e3 * hypot(0.01, 0.04 / 4), 1e-12);
    assert_close(estimate_error_from_parts(parts, 64e4), 64e4 * 0.01, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_repairer_who_is_seldom_called_counts_in_full),
        cmocka_unit_test(parts_that_a_run_may_miss_set_the_least_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
