/* `audit` fails correct logs no more often than alpha, however untidy, and catches each planted
 * fault, a broken rule at its first occurrence. */
#include <math.h>
#include <string.h>

#include "tests/calibration/checked_model.h"
#include "tests/calibration/effort.h"
#include "tests/calibration/toy.h"
#include "tests/support/load.h"
#include "tests/support/random_open.h"
#include "tests/validate/audit/models.h"
#include "tests/validate/audit/naive.h"

enum {
    SEEDS_FOR_ONE = 100, /* a planted fault costs as much as so many correct logs */
    FEWEST_VISITS = 25,
    MOST_VISITS = 500000,
};

static const double ALPHAS[] = {0.001, 0.1};

struct alarms {
    size_t verdicts[COUNT_OF(ALPHAS)][VERDICT_FAIL + 1];
};

static const char *model_for(size_t index, struct random_model *random) {
    void (*const makers[])(unsigned long, struct random_model *) = {
        random_model_fleet, random_model_network, random_open_queue, random_open_network};
    if (index % 6 < COUNT_OF(makers)) {
        makers[index % 6](index / 6 + 1, random);
        return random->text;
    }
    return AUDIT_MODELS[index / 3 % COUNT_OF(AUDIT_MODELS)];
}

static double shortest_mean(const struct model *model) {
    double shortest = INFINITY;
    for (size_t m = 0; m < model->fleet.module_count; m++) {
        shortest = fmin(shortest, distribution_mean(&model->fleet.modules[m].repair));
    }
    for (size_t s = 0; s < model->network.stage_count; s++) {
        const double mean = distribution_mean(&model->network.stages[s].time);
        shortest = mean > 0 ? fmin(shortest, mean) : shortest;
    }
    return shortest;
}

/* Steps run from a millionth of the shortest mean service to three times it. */
static struct untidiness untidiness_for(const struct model *model, gsl_rng *rng) {
    struct untidiness untidiness = {0};
    untidiness.start = (enum naive_start)gsl_rng_uniform_int(rng, NAIVE_STARTS);
    untidiness.end = (enum naive_end)gsl_rng_uniform_int(rng, NAIVE_ENDS);
    bool *const switches[] = {&untidiness.reset, &untidiness.cut, &untidiness.shuffled,
                              &untidiness.no_losses, &untidiness.no_units};
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        *switches[i] = gsl_rng_uniform_int(rng, 2);
    }
    static const double steps[] = {0, 0, 0, 1e-6, 1e-3, 1e-2, 0.1, 1};
    const size_t form = gsl_rng_uniform_int(rng, COUNT_OF(steps));
    untidiness.step = steps[form] * pow(10, round(log10(shortest_mean(model))));
    untidiness.digits = form == 1 ? 6 : 0;
    untidiness.stamps = form == 2;
    return untidiness;
}

/* From 5 to 20,000 services, and one log in four shares them among 2 to 200 runs. */
static enum status audit_correct_log(const struct model *model, size_t index, double alpha,
                                     gsl_rng *rng, enum verdict *verdict, struct error *error) {
    gsl_rng_set(rng, index + 1);
    const struct untidiness untidiness = untidiness_for(model, rng);
    const double visits = 5 * pow(4000, sqrt(gsl_rng_uniform(rng)));
    const double runs = gsl_rng_uniform_int(rng, 4) == 0 ? 2 * pow(100, gsl_rng_uniform(rng)) : 1;
    struct naive naive = {model, SLIP_NONE, rng, .visits = (size_t)fmax(visits / runs, 5)};
    struct audit audit;
    const enum status status =
        naive_audit(&naive, &untidiness, (size_t)runs, model, alpha, &audit, error);
    *verdict = audit.verdict;
    for (size_t i = 0; i < audit.finding_count; i++) {
        print_message("log %zu at alpha %g: %s: %s\n", index, alpha, audit.findings[i].subject,
                      audit.findings[i].message);
    }
    audit_free(&audit);
    arena_free(&naive.arena);
    return status == STATUS_BAD_INPUT && strstr(error->message, "no visits") ? STATUS_OK : status;
}

static enum status try_correct_log(void *context, size_t index, int threads, struct error *error) {
    (void)threads;
    struct alarms *alarms = context;
    struct random_model random;
    struct model model;
    TRY(load_model(model_for(index, &random), NULL, &model, error));
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    enum status status = rng ? STATUS_OK : FAIL_MEMORY(error);
    for (size_t a = 0; status == STATUS_OK && a < COUNT_OF(ALPHAS); a++) {
        enum verdict verdict = VERDICT_PASS;
        status = audit_correct_log(&model, index, ALPHAS[a], rng, &verdict, error);
#pragma omp atomic
        alarms->verdicts[a][verdict]++;
    }
    gsl_rng_free(rng);
    model_free(&model);
    return status;
}

static void correct_logs_fail_no_more_often_than_alpha(void **state) {
    const struct effort *effort = *state;
    struct alarms alarms = {0};
    effort_each(effort, effort->seeds, try_correct_log, &alarms);
    effort_print(effort, "| Alpha | Pass | Inconclusive | Fail |\n|---|---|---|---|\n");
    for (size_t a = 0; a < COUNT_OF(ALPHAS); a++) {
        const size_t *counts = alarms.verdicts[a];
        effort_print(effort, "| %g | %zu | %zu | %zu |\n", ALPHAS[a], counts[VERDICT_PASS],
                     counts[VERDICT_INCONCLUSIVE], counts[VERDICT_FAIL]);
        assert_false(effort_too_often(counts[VERDICT_FAIL], effort->seeds, ALPHAS[a]));
        assert_true(counts[VERDICT_PASS] > effort->seeds / 4);
    }
}

/* The simulator has the slip, or runs the model with `wrong` in place of `settings`. */
struct planted {
    const char *title;
    const char *model, *settings, *wrong;
    enum slip slip;
    enum finding_kind kind;
    const char *subject;
    enum fault toy; /* the same fault in the simulator that reports averages to `check` */
};

#define RULE(name) .kind = FINDING_RULE, .subject = (name)
#define CHANCE(name) .kind = FINDING_CHANCE, .subject = (name)

/* The first are those of test_power.c that show in a path, on the same models. */
static const struct planted FAULTS[] = {
    {"a warm spare treated as cold", "plant-b-spare", "modules.B.dormancy=0.5",
     "modules.B.dormancy=0", SLIP_NONE, CHANCE("modules.B.failure"), .toy = FAULT_DORMANCY_IGNORED},
    {"stopped machines still ageing", "plant-a", NULL, NULL, SLIP_STOPPED_AGEING, RULE(NULL),
     .toy = FAULT_STOPPED_AGEING},
    {"pre-emption missing", SLOW_SPARE, NULL, "preempt=none", SLIP_NONE, RULE("repairers"),
     .toy = FAULT_NO_PREEMPTION},
    {"pre-emption losing work", SLOW_SPARE, NULL, "preempt=restart", SLIP_NONE,
     CHANCE("modules.A.repair"), .toy = FAULT_WORK_LOST},
    {"priority order reversed", UNEQUAL_REPAIRS, NULL, "order=[B,A]", SLIP_NONE, RULE("repairers"),
     .toy = FAULT_ORDER_REVERSED},
    {"a repairer idles", "workshop", NULL, "repairers=1", SLIP_NONE, RULE("repairers")},
    {"a failure rate 2 % off", "workshop", "machines=1 repairers=1",
     "machines=1 repairers=1 modules.machine.failure.mean=9.804", SLIP_NONE,
     CHANCE("modules.machine.failure"), .toy = FAULT_RATE_OFF},
    {"a rate taken for a mean", "plant-a", NULL, "modules.A.failure.rate=4.75", SLIP_NONE,
     CHANCE("modules.A.failure"), .toy = FAULT_RATE_AS_MEAN},
    {"an Erlang mean given to each phase", "workshop-erlang", NULL,
     "modules.machine.repair.mean=12", SLIP_NONE, CHANCE("modules.machine.repair")},
    {"times rounded up to 0.5", "workshop", NULL, NULL, SLIP_TICKS,
     CHANCE("modules.machine.repair")},
    {"priorities ignored in a network", "two-chains",
     "stations.cpu.discipline=priority stations.cpu.order=[edit,build]",
     "stations.cpu.discipline=fcfs", SLIP_NONE, RULE("cpu"), .toy = FAULT_PRIORITY_IGNORED},
    {"processor sharing run first come, first served", "two-chains", NULL,
     "stations.cpu.discipline=fcfs", SLIP_NONE, RULE("cpu"), .toy = FAULT_NO_SHARING},

    {"the newest customer served first", DESKS, NULL, NULL, SLIP_NEWEST_FIRST, RULE("queue")},
    {"the newest failure repaired first", "workshop", NULL, NULL, SLIP_NEWEST_FIRST,
     RULE("repairers")},
    {"a server too many", DESKS, NULL, "servers=4", SLIP_NONE, RULE("queue")},
    {"a server too few", DESKS, "servers=4", "servers=3", SLIP_NONE, RULE("queue")},
    {"a place too many", CALLERS, NULL, "capacity=7", SLIP_NONE, RULE("queue")},
    {"a place too few", CALLERS, NULL, "capacity=5", SLIP_NONE, RULE("queue")},
    {"patience twice too long", CALLERS, NULL, "patience.mean=4", SLIP_NONE, CHANCE("patience")},
    {"service too regular", DESKS, NULL, "service.dist=erlang service.phases=2", SLIP_NONE,
     CHANCE("service")},
    {"sharing without slowing down", DESKS, "discipline=ps", "servers=infinite", SLIP_NONE,
     CHANCE("service")},
    {"speeds ignored", SPEEDS, NULL, "stations.cpu.speeds=[1]", SLIP_NONE,
     CHANCE("stages.run.time")},
    {"one number for a gap and a service", DESKS, NULL, NULL, SLIP_NUMBER_REUSED,
     CHANCE("service")},
    {"one number for a life and its repair", "workshop", NULL, NULL, SLIP_NUMBER_REUSED,
     CHANCE("modules.machine.repair")},
    {"one number for two services", DESKS, NULL, NULL, SLIP_NUMBER_REPEATED, CHANCE("service")},
    {"one number for a service and a route", FORK, NULL, NULL, SLIP_ROUTE_BY_SERVICE,
     CHANCE("stages.sort.next")},
    {"a route's chance off by 0.1", FORK, NULL,
     "stages.sort.next.left=0.6 stages.sort.next.right=0.4", SLIP_NONE, CHANCE("stages.sort.next")},
    {"dropping in place of blocking", FORK, NULL, "stations.pack.when_full=drop", SLIP_NONE,
     RULE("pack")},
    {"blocking although there is room", FORK, NULL, "stations.pack.capacity=1", SLIP_NONE,
     RULE(NULL)},
    {"the newest blocked customer let in", FORK, NULL, NULL, SLIP_NEWEST_UNBLOCKED, RULE(NULL)},
    {"the earliest arrival pre-empted", TRIAGE, NULL, NULL, SLIP_WRONG_VICTIM, RULE("doctors")},
    {"no pre-emption in a network", TRIAGE, NULL, "stations.doctors.preempt=none", SLIP_NONE,
     RULE("doctors")},
    {"a customer keeps its server", REWORK, NULL, NULL, SLIP_KEEPS_SERVER, RULE("bench")},
    {"the newest spare takes over", COLD_SPARES, NULL, NULL, SLIP_NEWEST_SPARE, RULE("pump")},
    {"the newest standby machine takes over", POOL, NULL, NULL, SLIP_NEWEST_SPARE, RULE(NULL)},
    {"warm Weibull spares treated as hot", WARM_SPARES, NULL, "modules.pump.dormancy=1", SLIP_NONE,
     CHANCE("modules.pump.failure")},
    {"a random order that takes the oldest", "workshop", "discipline=random repairers=1", NULL,
     SLIP_TIES_TO_OLDEST, CHANCE("discipline")},
    {"always the oldest repair pre-empted", BUSY_CREW, NULL, NULL, SLIP_WRONG_VICTIM,
     CHANCE("preempt")},
};

/* A cold start with all digits, so that line n + 2 is row n. */
static bool is_caught(const struct planted *fault, struct naive *naive, const struct model *model) {
    struct audit audit;
    struct error error;
    assert_ok(naive_audit(naive, &(struct untidiness){0}, 1, model, ALPHAS[0], &audit, &error),
              &error);
    bool caught = false;
    for (size_t i = 0; i < audit.finding_count; i++) {
        const struct audit_finding *finding = &audit.findings[i];
        caught |= finding->kind == fault->kind &&
                  (!fault->subject || strcmp(finding->subject, fault->subject) == 0);
    }
    if (caught && isfinite(naive->first_slip)) {
        const struct naive_row *row = &naive->rows[audit.findings->line - 2];
        const double times[] = {row->arrival, row->start, row->end, row->depart};
        bool first = false;
        for (size_t i = 0; i < COUNT_OF(times); i++) {
            first |= times[i] == naive->first_slip;
        }
        assert_true(first);
    }
    audit_free(&audit);
    return caught;
}

/* The first of 25, 50, 100, ... services with which every seed is caught. */
static size_t visits_needed(const struct planted *fault, size_t seeds, size_t most) {
    struct model model;
    struct model wrong;
    struct error error;
    assert_ok(load_model(fault->model, fault->settings, &model, &error), &error);
    assert_ok(
        load_model(fault->model, fault->wrong ? fault->wrong : fault->settings, &wrong, &error),
        &error);
    struct naive naive = {&wrong, fault->slip, gsl_rng_alloc(gsl_rng_mt19937),
                          .visits = FEWEST_VISITS};
    assert_non_null(naive.rng);
    for (size_t seed = 1; seed <= seeds && naive.visits <= most; seed++) {
        gsl_rng_set(naive.rng, seed);
        if (!is_caught(fault, &naive, &model)) {
            naive.visits *= 2;
            seed = 0;
        }
    }
    gsl_rng_free(naive.rng);
    arena_free(&naive.arena);
    model_free(&model);
    model_free(&wrong);
    return naive.visits;
}

static bool check_catches(const struct checked_model *checked, const struct toy *toy, size_t seed) {
    double values[CHECKED_MOST_METRICS];
    struct claim_list claims = {0};
    struct check check = {0};
    struct error error;
    gsl_rng_set(toy->rng, seed);
    (toy->model->kind == MODEL_FLEET ? toy_fleet : toy_network)(toy, values);
    assert_ok(checked_model_claim(checked, values, toy->events, &claims, &error), &error);
    assert_ok(checked_model_check(checked, &claims, seed, ALPHAS[0], &check, &error), &error);
    const bool caught = check.verdict == VERDICT_FAIL;
    check_free(&check);
    claims_free(&claims);
    return caught;
}

/* The same search for `check`, on all default metrics of one run. A repair is two events. */
static size_t visits_for_check(const struct planted *fault, size_t seeds) {
    struct checked_model checked;
    checked_model_open(&checked, fault->model, fault->settings, NULL);
    struct toy toy = {&checked.model, &checked.metrics, fault->toy,
                      .rng = gsl_rng_alloc(gsl_rng_mt19937)};
    size_t visits = FEWEST_VISITS;
    assert_non_null(toy.rng);
    for (size_t seed = 1; seed <= seeds && visits <= MOST_VISITS; seed++) {
        toy.events = checked.model.kind == MODEL_FLEET ? 2 * visits : visits;
        if (!check_catches(&checked, &toy, seed)) {
            visits *= 2;
            seed = 0;
        }
    }
    gsl_rng_free(toy.rng);
    checked_model_close(&checked);
    return visits;
}

static void each_fault_is_caught(void **state) {
    const struct effort *effort = *state;
    const size_t seeds = (effort->seeds + SEEDS_FOR_ONE - 1) / SEEDS_FOR_ONE;
    size_t escaped = 0;
    effort_print(effort,
                 "| Fault | By | Services to catch %zu of %zu | For check |\n|---|---|---|---|\n",
                 seeds, seeds);
    for (const struct planted *fault = FAULTS; fault < FAULTS + COUNT_OF(FAULTS); fault++) {
        const size_t visits = visits_needed(fault, seeds, MOST_VISITS);
        effort_print(effort, "| %s | %s | %zu |", fault->title,
                     fault->kind == FINDING_RULE ? "rule" : "chance", visits);
        if (effort->full && fault->toy != FAULT_NONE) {
            effort_print(effort, " %zu", visits_for_check(fault, seeds));
        }
        effort_print(effort, " |\n");
        if (visits > MOST_VISITS) {
            print_message("escaped: %s\n", fault->title);
            escaped++;
        }
    }
    assert_int_equal(escaped, 0);
}

int main(int count, char **words) {
    struct effort effort = effort_read(count, words, 60);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(correct_logs_fail_no_more_often_than_alpha, &effort),
        cmocka_unit_test_prestate(each_fault_is_caught, &effort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
