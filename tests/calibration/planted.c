#include "tests/calibration/planted.h"

#define SLOW_SPARE                                                                                 \
    "{kind: fleet, machines: 2, discipline: stopped-first, preempt: resume, modules: {"            \
    "A: {failure: {mean: 4}, repair: {dist: erlang, mean: 2, phases: 4}, spares: 1}, "             \
    "B: {failure: {mean: 2}, repair: {mean: 0.2}}}}"

#define UNEQUAL_REPAIRS                                                                            \
    "{kind: fleet, machines: 6, discipline: priority, modules: {"                                  \
    "A: {failure: {mean: 4}, repair: {mean: 0.2}}, B: {failure: {mean: 12}, repair: {mean: 2}}}}"

const struct planted PLANTED[] = {
    {"a spare's failures charged to the other module", FAULT_SPARE_CHARGED_TO_OTHER,
     "`plant-b-spare`, hot", "plant-b-spare", "modules.B.dormancy=1", 5000, 0, NULL},
    {"a warm spare treated as cold", FAULT_DORMANCY_IGNORED, "`plant-b-spare`, dormancy 0.5",
     "plant-b-spare", "modules.B.dormancy=0.5", 10000, 0, "cold spares for B"},
    {"spares repaired only once the machine stops", FAULT_SPARES_NOT_REPAIRED, NULL,
     "plant-a-spare", NULL, 5000, 0, NULL},
    {"stopped machines still ageing", FAULT_STOPPED_AGEING, NULL, "plant-a", NULL, 50000, 0, NULL},
    {"pre-emption missing", FAULT_NO_PREEMPTION, "slow spare", SLOW_SPARE, NULL, 20000, 0,
     "no pre-emption"},
    {"pre-emption losing work", FAULT_WORK_LOST, "slow spare", SLOW_SPARE, NULL, 20000, 0,
     "restart"},
    {"priority order reversed", FAULT_ORDER_REVERSED, "unequal repairs", UNEQUAL_REPAIRS, NULL,
     50000, 0, "priorities reversed"},
    {"a freed repairer ignores the queue while another works", FAULT_SECOND_REPAIRER_IDLES, NULL,
     "workshop", NULL, 10000, 0, NULL},
    {"a failure rate 2 % off", FAULT_RATE_OFF, NULL, "workshop", "machines=1 repairers=1", 500000,
     0, "a failure mean of"},
    {"a rate taken for a mean", FAULT_RATE_AS_MEAN, NULL, "plant-a", NULL, 2000, 0,
     "rate and mean mixed up"},
    {"an Erlang mean given to each phase", FAULT_MEAN_PER_PHASE, NULL, "workshop-erlang", NULL,
     2000, 0, "whole mean"},
    {"negative normal times set to 0, not redrawn", FAULT_NORMAL_CLIPPED,
     "`workshop`, normal repairs", "workshop",
     "repairers=1 modules.machine.repair.dist=normal modules.machine.repair.sd=3", 20000, 0,
     "set to 0"},
    {"repair times cut to whole hours", FAULT_WHOLE_TICKS, NULL, "workshop", NULL, 20000, 0,
     "cut down to whole"},
    {"a mean of cycle means", FAULT_MEAN_OF_CYCLE_MEANS, NULL, "workshop", NULL, 5000, 0, NULL},
    {"no warm-up", FAULT_NO_WARMUP, "`plant-a`, 25 machines", "plant-a", "machines=25", 200, 100,
     "warm-up"},
    {"an integer division in utilization", FAULT_INTEGER_DIVISION, NULL, "workshop", NULL, 5000, 0,
     NULL},
    {"averages over events, not time", FAULT_AVERAGE_OVER_EVENTS, NULL, "workshop", NULL, 20000, 0,
     NULL},
    {"mean wait taken only over those who wait", FAULT_ONLY_WAITERS_COUNTED, NULL, "workshop", NULL,
     5000, 0, "only those who wait"},
    {"a hyperexponential time drawn as exponential", FAULT_BRANCHES_AVERAGED, NULL, "depot-markov",
     NULL, 200000, 0, "exponential"},
    {"priorities ignored in a network", FAULT_PRIORITY_IGNORED, "`two-chains`, `edit` first",
     "two-chains", "stations.cpu.discipline=priority stations.cpu.order=[edit,build]", 20000, 0,
     "discipline fcfs at cpu"},
    {"processor sharing run first come, first served", FAULT_NO_SHARING, NULL, "two-chains", NULL,
     10000, 0, "discipline fcfs at cpu"},
    {"a new random number for each routing branch", FAULT_ROUTE_REDRAWN, NULL, "depot-simple",
     "population.running=3", 100000, 0, "each branch of a route"},
};

const size_t PLANTED_COUNT = COUNT_OF(PLANTED);

void planted_open(const struct planted *row, struct checked_model *checked) {
    checked_model_open(checked, row->model, row->settings,
                       row->replications > 0 ? "down,throughput" : NULL);
}

enum status planted_simulate(const struct planted *row, const struct checked_model *checked,
                             bool faulty, uint64_t seed, struct claim_list *claims,
                             struct error *error) {
    const struct toy toy = {
        .model = &checked->model,
        .metrics = &checked->metrics,
        .fault = faulty ? row->fault : FAULT_NONE,
        .rng = gsl_rng_alloc(gsl_rng_mt19937),
        .warmup = row->replications > 0 ? 3 * row->events : 0,
        .events = row->events,
    };
    if (!toy.rng) {
        return FAIL_MEMORY(error);
    }
    double values[CHECKED_MOST_METRICS];
    enum status status = STATUS_OK;
    gsl_rng_set(toy.rng, seed);
    for (size_t i = 0; status == STATUS_OK && (i == 0 || i < row->replications); i++) {
        (toy.model->kind == MODEL_FLEET ? toy_fleet : toy_network)(&toy, values);
        status = checked_model_claim(checked, values, toy.events, claims, error);
    }
    for (size_t i = 0; row->replications > 0 && i < claims->count; i++) {
        claims->items[i].has_warmup = true;
        claims->items[i].warmup = (double)toy.warmup;
    }
    gsl_rng_free(toy.rng);
    return status;
}
