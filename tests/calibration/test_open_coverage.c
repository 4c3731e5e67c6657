/* How often the simulator's intervals hold the closed forms of single queues, as the load nears 1.
 * Services have a mean of 1. */
#include <math.h>
#include <stdio.h>

#include "solve/solver.h"
#include "tests/calibration/effort.h"

enum {
    LONGEST_QUEUE = 20000, /* at a load of 0.99 it leaves out 1e-87 */
    METRICS = 4,
    DEAREST_QUICK_ROW = 2,
};

static const char *const NAMES[METRICS] = {"number", "waiting_time", "throughput", "utilization"};

struct row {
    double load;
    size_t servers;
    size_t capacity; /* 0 for none */
    double sd;       /* of lognormal services; 0 for exponential ones */
    double tolerance;
    size_t cost; /* the row gets one seed in so many */
};

/* The tolerances ask for about the shortest run that gets intervals, which is the hardest case. */
static const struct row ROWS[] = {
    {0.5, 1, 0, 0, 0.05, 1},   {0.5, 1, 0, 2, 0.1, 2},   {0.9, 1, 0, 0, 0.1, 2},
    {0.9, 10, 0, 0, 0.1, 2},   {0.9, 1, 0, 2, 0.2, 10},  {0.9, 1, 10, 0, 0.05, 1},
    {0.99, 5, 50, 0, 0.05, 2}, {0.99, 1, 0, 0, 0.2, 50}, {0.99, 10, 0, 0, 0.2, 50},
};

struct measurement {
    struct trial trial;
    double tolerance;
    double exact[METRICS];
    size_t intervals[METRICS], misses[METRICS];
    size_t far_misses; /* runs with a value outside its 99.9 % interval */
};

/* The birth-death process, and for lognormal services the formula of Pollaczek and Khinchine. */
static void find_exact(const struct row *row, double *exact) {
    const double servers = (double)row->servers;
    const double rate = row->load * servers;
    double weight = 1;
    double total = 1;
    double waiting = 0;
    for (size_t n = 1; n <= (row->capacity > 0 ? row->capacity : LONGEST_QUEUE); n++) {
        weight *= rate / fmin((double)n, servers);
        total += weight;
        waiting += weight * fmax(0, (double)n - servers);
    }
    const double flow = rate * (1 - weight / total);
    waiting *= (row->sd > 0 ? (1 + row->sd * row->sd) / 2 : 1) / total;
    exact[0] = waiting + flow;
    exact[1] = waiting / flow;
    exact[2] = flow;
    exact[3] = flow / servers;
}

static enum status simulate(void *context, size_t index, int threads, struct error *error) {
    struct measurement *found = context;
    const struct trial *trial = &found->trial;
    struct solver_options options = solver_defaults();
    struct result result;
    bool far = false;
    options.run.seed = index + 1;
    options.run.threads = threads;
    options.run.tolerance = found->tolerance;
    TRY(solver_run(SOLVER_SIM, &trial->model, &trial->metrics, &options, &result, NULL, error));
#pragma omp critical
    {
        for (size_t i = 0; i < METRICS; i++) {
            const struct value *value = &result.values[metric_set_find(&trial->metrics, NAMES[i])];
            double low;
            double high;
            if (value->state == VALUE_KNOWN) {
                solver_interval(value, 1e-3, &low, &high);
                far = far || found->exact[i] < low || found->exact[i] > high;
                found->intervals[i]++;
                found->misses[i] += found->exact[i] < value->low || found->exact[i] > value->high;
            }
        }
        found->far_misses += far;
    }
    result_free(&result);
    return STATUS_OK;
}

static void open_row(const struct row *row, struct measurement *found) {
    char service[64] = "{mean: 1}";
    char capacity[32] = "none";
    char model[256];
    if (row->sd > 0) {
        snprintf(service, sizeof service, "{dist: lognormal, mean: 1, sd: %g}", row->sd);
    }
    if (row->capacity > 0) {
        snprintf(capacity, sizeof capacity, "%zu", row->capacity);
    }
    snprintf(model, sizeof model,
             "{kind: queue, arrivals: {rate: %g}, service: %s, servers: %zu, capacity: %s}",
             row->load * (double)row->servers, service, row->servers, capacity);
    trial_open(&found->trial, model, NULL, NULL);
    find_exact(row, found->exact);
    found->tolerance = row->tolerance;
}

static void check_row(const struct effort *effort, const struct row *row, size_t seeds) {
    struct measurement found = {0};
    open_row(row, &found);
    effort_each(effort, seeds, simulate, &found);
    trial_close(&found.trial);
    effort_print(effort, "| M/%s/%zu%s%.0zu | %g |", row->sd > 0 ? "G" : "M", row->servers,
                 row->capacity > 0 ? "/" : "", row->capacity, row->load);
    for (size_t i = 0; i < METRICS; i++) {
        effort_print(effort, " %zu of %zu |", found.intervals[i] - found.misses[i],
                     found.intervals[i]);
    }
    effort_print(effort, " %zu of %zu |\n", found.far_misses, seeds);
    for (size_t i = 0; i < METRICS; i++) {
        assert_true(2 * found.intervals[i] >= seeds);
        assert_false(effort_too_often(found.misses[i], found.intervals[i], 0.05));
    }
    assert_false(effort_too_often(found.far_misses, seeds, METRICS * 1e-3));
}

static void intervals_cover_the_closed_forms(void **state) {
    const struct effort *effort = *state;
    effort_print(effort,
                 "| Queue | Load | `number` | `waiting_time` | `throughput` | `utilization` | "
                 "Runs outside 99.9 %% |\n|---|---|---|---|---|---|---|\n");
    for (const struct row *row = ROWS; row < ROWS + COUNT_OF(ROWS); row++) {
        if (effort->full || row->cost <= DEAREST_QUICK_ROW) {
            check_row(effort, row, (effort->seeds + row->cost - 1) / row->cost);
        }
    }
}

int main(int count, char **words) {
    struct effort effort = effort_read(count, words, 12);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(intervals_cover_the_closed_forms, &effort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
