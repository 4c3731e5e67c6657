/* `check` on values that come with a length and no interval: one run of a correct simulator, from
 * the model's start and with no warm-up, as most printed tables are made. A run in which no value
 * passed or failed is left out of the false-alarm rate's denominator. */
#include <math.h>

#include "sim/engine.h"
#include "tests/calibration/checked_model.h"
#include "tests/calibration/effort.h"

enum {
    ALPHAS = 2,
    LONGEST_SHORT_RUN = 30000,
    MOST_SHORT_SEEDS = 100, /* each short run is repeated thousands of times */
    QUICK_SHORT_SEEDS = 4,
};

static const double ALPHA[ALPHAS] = {0.1, 0.001};

struct row {
    const char *title;
    const char *model;
    const char *settings;
    uint64_t events; /* 0 for a length that grows with the seed, from 1 to LONGEST_SHORT_RUN */
};

static const struct row ROWS[] = {
    {"`plant-a`, 2 machines", "plant-a", NULL, 50000},
    {"`plant-a`, 6 machines", "plant-a", "machines=6", 50000},
    {"`plant-a-spare`, 3 machines", "plant-a-spare", "machines=3", 50000},
    {"`workshop-erlang`", "workshop-erlang", NULL, 20000},
    {"`crew` of 20, 200 machines", "crew", NULL, 200000},
    {"`depot-markov`", "depot-markov", NULL, 100000},
    {"`workshop`", "workshop", NULL, 0},
    {"`welders`", "welders", NULL, 0},
    {"`pool`", "pool", NULL, 0},
    {"`crew` of 100, 1,000 machines", "crew", "machines=1000 repairers=100", 0},
    {"`depot-markov`", "depot-markov", NULL, 0},
};

struct measurement {
    const struct row *row;
    size_t seeds;
    struct checked_model checked;
    struct engine engine;
    size_t judged, covered;  /* values that passed or failed, and those within 1.96 errors */
    size_t compared[ALPHAS]; /* runs with such a value */
    size_t failures[ALPHAS];
    size_t passes;
};

static enum status simulate(const struct measurement *found, size_t index, uint64_t events,
                            struct claim_list *claims, struct error *error) {
    const struct engine *engine = &found->engine;
    double values[CHECKED_MOST_METRICS];
    void *group = engine->type->open(engine, &claims->arena);
    double *sums = arena_array(&claims->arena, engine->sum_count, sizeof *sums);
    if (!group || !sums) {
        return FAIL_MEMORY(error);
    }
    engine->type->start(group, (struct stream_key){.seed = index + 1});
    engine->type->run(group, events, sums);
    for (size_t i = 0; i < engine->metrics->count; i++) {
        const struct estimand *own = &engine->estimands[i];
        const double ratio =
            sums[own->denominator] > 0 ? sums[own->numerator] / sums[own->denominator] : 0;
        values[i] = own->offset + own->scale * fmin(ratio, own->ceiling);
    }
    return checked_model_claim(&found->checked, values, events, claims, error);
}

static void tally(struct measurement *found, const struct check *check, size_t level) {
    found->compared[level] += check->counts[VERDICT_PASS] + check->counts[VERDICT_FAIL] > 0;
    found->failures[level] += check->verdict == VERDICT_FAIL;
    found->passes += level == ALPHAS - 1 && check->verdict == VERDICT_PASS;
    for (size_t i = 0; level == ALPHAS - 1 && i < check->count; i++) {
        const struct finding *finding = &check->findings[i];
        const bool judged = finding->verdict != VERDICT_INCONCLUSIVE && finding->se > 0;
        found->judged += judged;
        found->covered += judged && fabs(finding->z) <= 1.959964;
    }
}

static enum status simulate_and_check(void *context, size_t index, int threads,
                                      struct error *error) {
    (void)threads;
    struct measurement *found = context;
    const double growing = pow(LONGEST_SHORT_RUN, (double)index / (double)(found->seeds - 1));
    const uint64_t events = found->row->events > 0 ? found->row->events : (uint64_t)growing;
    struct claim_list claims = {0};
    enum status status = simulate(found, index, events, &claims, error);
    for (size_t level = 0; status == STATUS_OK && level < ALPHAS; level++) {
        struct check check;
        status =
            checked_model_check(&found->checked, &claims, index + 1, ALPHA[level], &check, error);
#pragma omp critical
        tally(found, &check, level);
        check_free(&check);
    }
    claims_free(&claims);
    return status;
}

/* Returns whether the row is out of its bounds. */
static bool assess(const struct effort *effort, const struct measurement *found) {
    const double coverage = (double)found->covered / (double)found->judged;
    bool wrong = false;
    if (found->row->events > 0) {
        effort_print(effort, "| %s | %.0f | %.1f |", found->row->title, (double)found->row->events,
                     100 * coverage);
        wrong = (effort->seeds >= 1000 && fabs(coverage - 0.95) > 0.015) ||
                effort_too_often(effort->seeds - found->passes, effort->seeds, ALPHA[ALPHAS - 1]);
    } else {
        effort_print(effort, "| %s | 1 to %d | |", found->row->title, LONGEST_SHORT_RUN);
    }
    for (size_t level = 0; level < ALPHAS; level++) {
        effort_print(effort, " %zu of %zu |", found->failures[level], found->compared[level]);
        wrong =
            wrong || effort_too_often(found->failures[level], found->compared[level], ALPHA[level]);
    }
    effort_print(effort, " %zu |\n", found->passes + found->failures[ALPHAS - 1]);
    return wrong;
}

static void correct_values_fail_no_more_often_than_alpha(void **state) {
    const struct effort *effort = *state;
    const struct run_options options = {.method = METHOD_EVENTS};
    size_t wrong = 0;
    effort_print(effort, "| Model | Events | Within 1.96 errors (%%) "
                         "| Fail at 0.1, of runs with a comparison | at 0.001 | Decisive |\n"
                         "|---|---|---|---|---|---|\n");
    for (const struct row *row = ROWS; row < ROWS + COUNT_OF(ROWS); row++) {
        const size_t most = effort->full ? MOST_SHORT_SEEDS : QUICK_SHORT_SEEDS;
        const size_t seeds = row->events > 0 || effort->seeds < most ? effort->seeds : most;
        struct measurement found = {.row = row, .seeds = seeds};
        struct error error;
        checked_model_open(&found.checked, row->model, row->settings, NULL);
        assert_ok(engine_choose(&found.checked.model, &found.checked.metrics, &options,
                                &found.engine, &error),
                  &error);
        effort_each(effort, seeds, simulate_and_check, &found);
        wrong += assess(effort, &found);
        arena_free(&found.engine.arena);
        checked_model_close(&found.checked);
    }
    assert_int_equal(wrong, 0);
}

int main(int count, char **words) {
    struct effort effort = effort_read(count, words, 10);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(correct_values_fail_no_more_often_than_alpha, &effort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
