/* `check` catches each planted fault, and passes the same simulator without it. */
#include <gsl/gsl_rng.h>

#include "tests/calibration/checked_model.h"
#include "tests/calibration/effort.h"
#include "tests/calibration/toy.h"

enum {
    SEEDS_FOR_ONE = 25 /* a run here costs as much as so many elsewhere */
};

#define SLOW_SPARE                                                                                 \
    "{kind: fleet, machines: 2, discipline: stopped-first, preempt: resume, modules: {"            \
    "A: {failure: {mean: 4}, repair: {dist: erlang, mean: 2, phases: 4}, spares: 1}, "             \
    "B: {failure: {mean: 2}, repair: {mean: 0.2}}}}"

#define UNEQUAL_REPAIRS                                                                            \
    "{kind: fleet, machines: 6, discipline: priority, modules: {"                                  \
    "A: {failure: {mean: 4}, repair: {mean: 0.2}}, B: {failure: {mean: 12}, repair: {mean: 2}}}}"

struct row {
    const char *title;
    enum fault fault;
    const char *name; /* of the model, where it is not a file's */
    const char *model;
    const char *settings;
    uint64_t events;
    size_t
        replications; /* with these, the values come with the warm-up that they should have had */
};

static const struct row ROWS[] = {
    {"a spare's failures charged to the other module", FAULT_SPARE_CHARGED_TO_OTHER,
     "`plant-b-spare`, hot", "plant-b-spare", "modules.B.dormancy=1", 5000, 0},
    {"a warm spare treated as cold", FAULT_DORMANCY_IGNORED, "`plant-b-spare`, dormancy 0.5",
     "plant-b-spare", "modules.B.dormancy=0.5", 10000, 0},
    {"spares repaired only once the machine stops", FAULT_SPARES_NOT_REPAIRED, NULL,
     "plant-a-spare", NULL, 5000, 0},
    {"stopped machines still ageing", FAULT_STOPPED_AGEING, NULL, "plant-a", NULL, 50000, 0},
    {"pre-emption missing", FAULT_NO_PREEMPTION, "slow spare", SLOW_SPARE, NULL, 20000, 0},
    {"pre-emption losing work", FAULT_WORK_LOST, "slow spare", SLOW_SPARE, NULL, 20000, 0},
    {"priority order reversed", FAULT_ORDER_REVERSED, "unequal repairs", UNEQUAL_REPAIRS, NULL,
     50000, 0},
    {"a freed repairer ignores the queue while another works", FAULT_SECOND_REPAIRER_IDLES, NULL,
     "workshop", NULL, 10000, 0},
    {"a failure rate 2 % off", FAULT_RATE_OFF, NULL, "workshop", "machines=1 repairers=1", 500000,
     0},
    {"a rate taken for a mean", FAULT_RATE_AS_MEAN, NULL, "plant-a", NULL, 2000, 0},
    {"an Erlang mean given to each phase", FAULT_MEAN_PER_PHASE, NULL, "workshop-erlang", NULL,
     2000, 0},
    {"negative normal times set to 0, not redrawn", FAULT_NORMAL_CLIPPED,
     "`workshop`, normal repairs", "workshop",
     "repairers=1 modules.machine.repair.dist=normal modules.machine.repair.sd=3", 20000, 0},
    {"repair times cut to whole hours", FAULT_WHOLE_TICKS, NULL, "workshop", NULL, 20000, 0},
    {"a mean of cycle means", FAULT_MEAN_OF_CYCLE_MEANS, NULL, "workshop", NULL, 5000, 0},
    {"no warm-up", FAULT_NO_WARMUP, "`plant-a`, 25 machines", "plant-a", "machines=25", 200, 100},
    {"an integer division in utilization", FAULT_INTEGER_DIVISION, NULL, "workshop", NULL, 5000, 0},
    {"averages over events, not time", FAULT_AVERAGE_OVER_EVENTS, NULL, "workshop", NULL, 20000, 0},
    {"mean wait taken only over those who wait", FAULT_ONLY_WAITERS_COUNTED, NULL, "workshop", NULL,
     5000, 0},
    {"a hyperexponential time drawn as exponential", FAULT_BRANCHES_AVERAGED, NULL, "depot-markov",
     NULL, 200000, 0},
    {"priorities ignored in a network", FAULT_PRIORITY_IGNORED, "`two-chains`, `edit` first",
     "two-chains", "stations.cpu.discipline=priority stations.cpu.order=[edit,build]", 20000, 0},
    {"processor sharing run first come, first served", FAULT_NO_SHARING, NULL, "two-chains", NULL,
     10000, 0},
    {"a new random number for each routing branch", FAULT_ROUTE_REDRAWN, NULL, "depot-simple",
     "population.running=3", 100000, 0},
};

struct measurement {
    const struct row *row;
    struct checked_model checked;
    size_t caught; /* with the fault */
    size_t passed; /* without it */
};

static enum status simulate(const struct measurement *found, const struct toy *toy,
                            struct claim_list *claims, struct error *error) {
    const size_t replications = found->row->replications;
    double values[CHECKED_MOST_METRICS];
    for (size_t i = 0; i == 0 || i < replications; i++) {
        (toy->model->kind == MODEL_FLEET ? toy_fleet : toy_network)(toy, values);
        TRY(checked_model_claim(&found->checked, values, toy->events, claims, error));
    }
    for (size_t i = 0; replications > 0 && i < claims->count; i++) {
        claims->items[i].has_warmup = true;
        claims->items[i].warmup = (double)toy->warmup;
    }
    return STATUS_OK;
}

/* Each seed is run without the fault and with it. */
static enum status simulate_and_check(void *context, size_t index, int threads,
                                      struct error *error) {
    (void)threads;
    struct measurement *found = context;
    const bool faulty = index % 2;
    const struct toy toy = {
        .model = &found->checked.model,
        .metrics = &found->checked.metrics,
        .fault = faulty ? found->row->fault : FAULT_NONE,
        .rng = gsl_rng_alloc(gsl_rng_mt19937),
        .warmup = found->row->replications > 0 ? 3 * found->row->events : 0,
        .events = found->row->events,
    };
    if (!toy.rng) {
        return FAIL_MEMORY(error);
    }
    struct claim_list claims = {0};
    struct check check = {0};
    gsl_rng_set(toy.rng, index / 2 + 1);
    enum status status = simulate(found, &toy, &claims, error);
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
    gsl_rng_free(toy.rng);
    return status;
}

static void print_row(const struct effort *effort, const struct measurement *found) {
    const struct row *row = found->row;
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
    for (const struct row *row = ROWS; row < ROWS + COUNT_OF(ROWS); row++) {
        struct measurement found = {.row = row};
        checked_model_open(&found.checked, row->model, row->settings,
                           row->replications > 0 ? "down,throughput" : NULL);
        effort_each(effort, 2 * seeds, simulate_and_check, &found);
        print_row(effort, &found);
        escaped += seeds - found.caught;
        refused += seeds - found.passed;
        checked_model_close(&found.checked);
    }
    assert_int_equal(escaped, 0);
    assert_false(effort_too_often(refused, seeds * COUNT_OF(ROWS), 0.001) || refused >= seeds);
}

int main(int count, char **words) {
    struct effort effort = effort_read(count, words, 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(each_fault_is_caught, &effort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
