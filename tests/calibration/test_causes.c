/* How often `check` names the true cause of a failure first, and whether it ever offers a wrong one
 * alone. The faults are those of planted.c, and slips in the model or in what is reported. */
#include <string.h>

#include "tests/calibration/effort.h"
#include "tests/calibration/planted.h"

enum {
    SEEDS_FOR_ONE = 200, /* a run here costs as much as so many elsewhere */
    QUICK_STRIDE = 4,    /* `make test` takes every fourth fault */
    EVENTS = 200000,
};

#define QUEUE "{kind: queue, arrivals: {rate: 2.2}, service: {mean: 1}, servers: 3}"
#define OF_QUEUE "number,waiting_time,utilization,throughput"
#define OF_FLEET "availability,utilization,throughput,waiting_time"
#define OF_LINE "cut.number,dry.number,saw.utilization,oven.utilization,response_time"

struct slip {
    const char *title;
    const char *model, *meant, *simulated; /* the last two are settings */
    const char *labels, *measured;         /* metrics, the second NULL when they are the first */
    double scale;                          /* of the first value, or 0 */
    const char *cause;
};

static const struct slip SLIPS[] = {
    {"a repair mean 3 % off", "workshop", NULL, "modules.machine.repair={mean: 4.12}", OF_FLEET,
     .cause = "a repair mean of"},
    {"a machine too many", "plant-a", "machines=8", "machines=9", OF_FLEET,
     .cause = "one more machine"},
    {"a repairer too few", "workshop", "repairers=3", "repairers=2", OF_FLEET,
     .cause = "one fewer repairer"},
    {"a pool for spares", "workshop", "modules.machine.spares=1", "pool=1", OF_FLEET,
     .cause = "a pool in place"},
    {"spares for a pool", "workshop", "pool=1", "modules.machine.spares=1", OF_FLEET,
     .cause = "in place of the pool"},
    {"a dormancy of 0.2 for 0.5", "plant-b-spare", "modules.B.dormancy=0.5",
     "modules.B.dormancy=0.2", OF_FLEET, .cause = "a dormancy for B"},
    {"response for waiting time in a fleet", "workshop", NULL, NULL, "waiting_time,availability",
     "response_time,availability", .cause = "is the response_time"},
    {"machines running for availability", "workshop", NULL, NULL, "availability,throughput",
     "running,throughput", .cause = "is the running"},
    {"response for waiting time in a queue", QUEUE, NULL, NULL, "waiting_time", "response_time",
     .cause = "is the response_time"},
    {"number in system for number in queue", QUEUE, NULL, NULL, "queue_length,utilization",
     "number,utilization", .cause = "is the number"},
    {"busy servers for utilization", QUEUE, NULL, NULL, "utilization,number", NULL, 3,
     "busy servers"},
    {"minutes for hours", QUEUE, NULL, NULL, "waiting_time,utilization", NULL, 60,
     "60 times too large"},
    {"a server too many", QUEUE, NULL, "servers=4", OF_QUEUE, .cause = "one more server"},
    {"an arrival rate 4 % off", QUEUE, NULL, "arrivals={rate: 2.11}", OF_QUEUE,
     .cause = "an interarrival mean"},
    {"constant service", QUEUE, NULL, "service={dist: deterministic, mean: 1}", OF_QUEUE,
     .cause = "never vary"},
    {"a capacity without the servers", QUEUE, "capacity=5", "capacity=8", OF_QUEUE ",p_loss",
     .cause = "does not count the servers"},
    {"a capacity one too small", QUEUE, "capacity=6", "capacity=5", OF_QUEUE ",p_loss",
     .cause = "one fewer place"},
    {"nobody gives up", "callers", NULL, "patience=none", OF_QUEUE, .cause = "never give up"},
    {"a patience a third too long", "callers", NULL, "patience={mean: 2.7}", OF_QUEUE ",p_abandon",
     .cause = "a patience mean"},
    {"dropping for blocking", "line", NULL, "stations.oven.when_full=drop", OF_LINE,
     .cause = "dropped, not blocked"},
    {"a route of 0.7 for 0.8", "line", NULL, "stages.cut.next={dry: 0.7, exit: 0.3}", OF_LINE,
     .cause = "a chance from cut"},
    {"a service mean 5 % off", "web", NULL, "stages.store.time={mean: 0.84}",
     "front.number,store.number,disks.utilization,store.throughput",
     .cause = "a service mean at store"},
    {"a customer too many", "mixed", NULL, "population.rest=4",
     "rest.number,work.number,call.response_time", .cause = "one more customer"},
};

enum naming {
    NAMED_FIRST,
    NAMED_LATER,
    NAMED_NONE,
    NAMED_OTHERS,
    NAMED_WRONG_ALONE,
    NOT_FAILED,
    NAMINGS,
};

struct measurement {
    const struct planted *planted; /* one of these two */
    const struct slip *slip;
    struct checked_model meant, simulated;
    size_t counts[NAMINGS];
    char wrong[MESSAGE_SIZE];
};

static enum status simulate_slip(const struct measurement *found, uint64_t seed,
                                 struct claim_list *claims, struct error *error) {
    const struct repeat_plan plan = {
        .length = {LENGTH_EVENTS, EVENTS}, .runs = 1, .most_events = 1e8};
    struct run_options options = solver_defaults().run;
    struct repeats repeats = {0};
    double values[CHECKED_MOST_METRICS] = {0};
    options.seed = seed;
    enum status status = solver_repeat(&found->simulated.model, &found->simulated.metrics, &options,
                                       &plan, &repeats, error);
    for (size_t i = 0; repeats.runs > 0 && i < found->simulated.metrics.count; i++) {
        values[i] = repeats.values[i] ? repeats.values[i][0] : 0;
    }
    values[0] *= found->slip->scale > 0 ? found->slip->scale : 1;
    arena_free(&repeats.arena);
    return status == STATUS_OK ? checked_model_claim(&found->meant, values, EVENTS, claims, error)
                               : status;
}

static enum naming naming_of(const struct check *check, const char *cause) {
    size_t offered = 0;
    for (size_t i = 0; i < check->hints.count; i++) {
        const char *hint = check->hints.lines[i];
        if (strncmp(hint, "All the reported values fit", 27) != 0 &&
            strncmp(hint, "They also fit", 13) != 0) {
            continue;
        }
        if (cause && strstr(hint, cause)) {
            return offered == 0 ? NAMED_FIRST : NAMED_LATER;
        }
        offered++;
    }
    return check->verdict != VERDICT_FAIL ? NOT_FAILED
           : offered == 0                 ? NAMED_NONE
           : offered > 1                  ? NAMED_OTHERS
                                          : NAMED_WRONG_ALONE;
}

static enum status simulate_and_diagnose(void *context, size_t index, int threads,
                                         struct error *error) {
    (void)threads;
    struct measurement *found = context;
    const struct check_options options = {.solver = solver_defaults()};
    struct claim_list claims = {0};
    struct check check = {0};
    enum status status = found->slip ? simulate_slip(found, index + 1, &claims, error)
                                     : planted_simulate(found->planted, &found->meant, true,
                                                        index + 1, &claims, error);
    if (status == STATUS_OK) {
        status = check_claims(&found->meant.source, &claims, &options, &check, error);
    }
    if (status == STATUS_OK) {
        status = check_diagnose(&found->meant.source, &claims, &options, &check, error);
    }
    const enum naming naming =
        naming_of(&check, found->slip ? found->slip->cause : found->planted->cause);
#pragma omp critical
    {
        found->counts[naming]++;
        if (naming != NAMED_FIRST && check.hints.count > 0) {
            strncpy(found->wrong, check.hints.lines[0], sizeof found->wrong - 1);
        }
    }
    check_free(&check);
    claims_free(&claims);
    return status;
}

static void measure(const struct effort *effort, size_t row, size_t *totals) {
    struct measurement found = {0};
    if (row < PLANTED_COUNT) {
        found.planted = &PLANTED[row];
        planted_open(found.planted, &found.meant);
    } else {
        const struct slip *slip = found.slip = &SLIPS[row - PLANTED_COUNT];
        checked_model_open(&found.meant, slip->model, slip->meant, slip->labels);
        checked_model_open(&found.simulated, slip->model, slip->simulated,
                           slip->measured ? slip->measured : slip->labels);
    }
    effort_each(effort, (effort->seeds + SEEDS_FOR_ONE - 1) / SEEDS_FOR_ONE, simulate_and_diagnose,
                &found);
    effort_print(effort, "| %s |", found.slip ? found.slip->title : found.planted->title);
    for (size_t i = 0; i < NAMINGS; i++) {
        effort_print(effort, " %zu |", found.counts[i]);
        totals[i] += found.counts[i];
    }
    effort_print(effort, " %.90s |\n", found.wrong);
    checked_model_close(&found.meant);
    checked_model_close(&found.simulated);
}

static void the_true_cause_is_named_first(void **state) {
    const struct effort *effort = *state;
    size_t totals[NAMINGS] = {0};
    size_t failed = 0;
    effort_print(
        effort,
        "| Fault | First | Later | No cause | Several wrong | One wrong | Not failed | Instead |\n"
        "|---|---|---|---|---|---|---|---|\n");
    for (size_t row = 0; row < PLANTED_COUNT + COUNT_OF(SLIPS); row++) {
        const bool nameable = row >= PLANTED_COUNT || PLANTED[row].cause;
        if (effort->full || (nameable && row % QUICK_STRIDE == 0)) {
            measure(effort, row, totals);
        }
    }
    effort_print(effort, "| all |");
    for (size_t i = 0; i < NAMINGS; i++) {
        effort_print(effort, " %zu |", totals[i]);
        failed += i == NOT_FAILED ? 0 : totals[i];
    }
    effort_print(effort, " |\n");
    assert_int_equal(totals[NOT_FAILED], 0);
    assert_int_equal(totals[NAMED_WRONG_ALONE], 0);
    assert_true(5 * totals[NAMED_FIRST] >= 4 * failed);
}

int main(int count, char **words) {
    struct effort effort = effort_read(count, words, 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(the_true_cause_is_named_first, &effort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
