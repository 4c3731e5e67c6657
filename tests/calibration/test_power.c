/* `check` catches each planted fault, and passes the same simulator without it. */
#include "tests/calibration/effort.h"
#include "tests/calibration/planted.h"

enum {
    SEEDS_FOR_ONE = 25 /* a run here costs as much as so many elsewhere */
};

struct measurement {
    const struct planted *row;
    struct checked_model checked;
    size_t caught; /* with the fault */
    size_t passed; /* without it */
};

/* Each seed is run without the fault and with it. */
static enum status simulate_and_check(void *context, size_t index, int threads,
                                      struct error *error) {
    (void)threads;
    struct measurement *found = context;
    const bool faulty = index % 2;
    struct claim_list claims = {0};
    struct check check = {0};
    enum status status =
        planted_simulate(found->row, &found->checked, faulty, index / 2 + 1, &claims, error);
    if (status == STATUS_OK) {
        status = checked_model_check(&found->checked, &claims, index / 2 + 1, 0.001, &check, error);
    }
#pragma omp critical
    {
        found->caught += faulty && check.verdict == VERDICT_FAIL;
        found->passed += !faulty && check.verdict == VERDICT_PASS;
    }
    check_free(&check);
    claims_free(&claims);
    return status;
}

static void print_row(const struct effort *effort, const struct measurement *found) {
    const struct planted *row = found->row;
    effort_print(effort, row->name ? "| %s | %s | " : "| %s | `%s` | ", row->title,
                 row->name ? row->name : row->model);
    if (row->replications > 0) {
        effort_print(effort, "%zu x ", row->replications);
    }
    effort_print(effort, "%.0f | %zu | %zu |\n", (double)row->events, found->caught, found->passed);
}

static void each_fault_is_caught(void **state) {
    const struct effort *effort = *state;
    const size_t seeds = (effort->seeds + SEEDS_FOR_ONE - 1) / SEEDS_FOR_ONE;
    size_t escaped = 0;
    size_t refused = 0;
    effort_print(effort,
                 "| Fault | Model | Events | Caught, of %zu | Passed without it |\n"
                 "|---|---|---|---|---|\n",
                 seeds);
    for (const struct planted *row = PLANTED; row < PLANTED + PLANTED_COUNT; row++) {
        struct measurement found = {.row = row};
        planted_open(row, &found.checked);
        effort_each(effort, 2 * seeds, simulate_and_check, &found);
        print_row(effort, &found);
        escaped += seeds - found.caught;
        refused += seeds - found.passed;
        checked_model_close(&found.checked);
    }
    assert_int_equal(escaped, 0);
    assert_false(effort_too_often(refused, seeds * PLANTED_COUNT, 0.001) || refused >= seeds);
}

int main(int count, char **words) {
    struct effort effort = effort_read(count, words, 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(each_fault_is_caught, &effort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
