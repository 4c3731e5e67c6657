#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/calibration/toy.h"

enum {
    MOST_MACHINES = 40,
    MOST_MODULES = 2,
    MOST_JOBS = 120,
};

/* A failed unit. */
struct repair_job {
    size_t machine, module;
    bool in_repair;
    double work; /* left, or negative before it is drawn */
    double waited;
};

struct totals {
    double time, weight, down, busy;
    double p_down[MOST_MACHINES + 1];
    double repairs, waits, waited;
    double cycle_time, cycle_down, cycle_means, cycles;
};

struct shop {
    const struct toy *toy;
    const struct fleet *fleet;
    size_t failed[MOST_MACHINES][MOST_MODULES];
    size_t job_count, busy;
    struct repair_job jobs[MOST_JOBS]; /* in the order of failure */
    struct totals totals;
};

static bool has(const struct shop *shop, enum fault fault) {
    return shop->toy->fault == fault;
}

static bool is_short(const struct shop *shop, size_t machine, size_t module) {
    return shop->failed[machine][module] > shop->fleet->modules[module].spares;
}

static bool is_stopped(const struct shop *shop, size_t machine) {
    return is_short(shop, machine, 0) ||
           (shop->fleet->module_count > 1 && is_short(shop, machine, 1));
}

static double spare_rate(const struct shop *shop, size_t machine, size_t m) {
    const struct module *module = &shop->fleet->modules[m];
    const double spares = fmax(0, (double)module->spares - (double)shop->failed[machine][m]);
    return has(shop, FAULT_DORMANCY_IGNORED) ? 0 : spares * module->dormancy / module->failure.mean;
}

static double failure_rate(const struct shop *shop, size_t machine, size_t m) {
    const struct module *module = &shop->fleet->modules[m];
    if (has(shop, FAULT_STOPPED_AGEING) ? is_short(shop, machine, m) : is_stopped(shop, machine)) {
        return 0;
    }
    const size_t charged = has(shop, FAULT_SPARE_CHARGED_TO_OTHER) ? 1 - m : m;
    const double rate =
        (double)module->needed / module->failure.mean + spare_rate(shop, machine, charged);
    return has(shop, FAULT_RATE_OFF) && m == 0 ? 1.02 * rate : rate;
}

static bool is_urgent(const struct shop *shop, const struct repair_job *job) {
    return is_short(shop, job->machine, job->module);
}

/* The waiting job with the lowest goes first. */
static double turn(const struct shop *shop, const struct repair_job *job) {
    const double rank = (double)shop->fleet->modules[job->module].rank;
    if (shop->fleet->discipline == FLEET_FCFS) {
        return (double)(job - shop->jobs);
    }
    return 10 * !is_urgent(shop, job) + (has(shop, FAULT_ORDER_REVERSED) ? -rank : rank) +
           gsl_rng_uniform(shop->toy->rng);
}

static struct repair_job *next_job(struct shop *shop) {
    struct repair_job *best = NULL;
    double least = INFINITY;
    for (struct repair_job *job = shop->jobs; job < shop->jobs + shop->job_count; job++) {
        const bool ignored = has(shop, FAULT_SPARES_NOT_REPAIRED) && !is_urgent(shop, job);
        const double own = job->in_repair || ignored ? INFINITY : turn(shop, job);
        if (own < least) {
            least = own;
            best = job;
        }
    }
    return best;
}

static void begin(struct shop *shop, struct repair_job *job) {
    job->in_repair = true;
    shop->busy++;
    if (job->work < 0) {
        job->work = toy_draw(shop->toy, &shop->fleet->modules[job->module].repair);
    }
}

/* Right for one repairer. */
static void preempt(struct shop *shop) {
    struct repair_job *next = next_job(shop);
    for (struct repair_job *job = shop->jobs; next && job < shop->jobs + shop->job_count; job++) {
        if (job->in_repair && !is_urgent(shop, job) && is_urgent(shop, next)) {
            const bool lost = shop->fleet->preempt == PREEMPT_RESTART || has(shop, FAULT_WORK_LOST);
            job->in_repair = false;
            job->work = lost ? -1 : job->work;
            shop->busy--;
            begin(shop, next);
            return;
        }
    }
}

static void dispatch(struct shop *shop, bool after_failure) {
    const bool forgets = has(shop, FAULT_SECOND_REPAIRER_IDLES) && !after_failure && shop->busy > 0;
    for (struct repair_job *job;
         !forgets && shop->busy < shop->fleet->repairers && (job = next_job(shop));) {
        begin(shop, job);
    }
    if (shop->fleet->preempt != PREEMPT_NONE && !has(shop, FAULT_NO_PREEMPTION)) {
        preempt(shop);
    }
}

static void pass_time(struct shop *shop, double elapsed) {
    struct totals *totals = &shop->totals;
    const double weight = has(shop, FAULT_AVERAGE_OVER_EVENTS) ? 1 : elapsed;
    const size_t whole_crews = shop->busy / shop->fleet->repairers;
    size_t down = 0;
    for (size_t machine = 0; machine < shop->fleet->machines; machine++) {
        down += is_stopped(shop, machine);
    }
    totals->time += elapsed;
    totals->weight += weight;
    totals->down += weight * (double)down;
    totals->p_down[down] += weight;
    totals->busy += weight * (has(shop, FAULT_INTEGER_DIVISION)
                                  ? (double)whole_crews
                                  : (double)shop->busy / (double)shop->fleet->repairers);
    totals->cycle_time += elapsed;
    totals->cycle_down += elapsed * (double)down;
    for (struct repair_job *job = shop->jobs; job < shop->jobs + shop->job_count; job++) {
        job->work -= job->in_repair ? elapsed : 0;
        job->waited += job->in_repair ? 0 : elapsed;
    }
}

static void finish(struct shop *shop, struct repair_job *job) {
    struct totals *totals = &shop->totals;
    totals->repairs++;
    totals->waits += job->waited > 0 || !has(shop, FAULT_ONLY_WAITERS_COUNTED);
    totals->waited += job->waited;
    shop->failed[job->machine][job->module]--;
    shop->busy--;
    memmove(job, job + 1, (size_t)(&shop->jobs[--shop->job_count] - job) * sizeof *job);
    if (shop->job_count == 0) {
        totals->cycles++;
        totals->cycle_means += totals->cycle_down / totals->cycle_time;
        totals->cycle_down = totals->cycle_time = 0;
    }
}

/* Returns the rate of all failures, and picks the next one. */
static double race(const struct shop *shop, struct repair_job *failure) {
    const size_t modules = shop->fleet->module_count;
    double below[MOST_MACHINES * MOST_MODULES + 1] = {0};
    size_t count = 0;
    for (size_t machine = 0; machine < shop->fleet->machines; machine++) {
        for (size_t m = 0; m < modules; m++, count++) {
            below[count + 1] = below[count] + failure_rate(shop, machine, m);
        }
    }
    const double pick = below[count] * gsl_rng_uniform(shop->toy->rng);
    *failure = (struct repair_job){.work = -1};
    for (size_t i = 1; i < count && below[i] <= pick; i++) {
        *failure = (struct repair_job){i / modules, i % modules, .work = -1};
    }
    return below[count];
}

static void step(struct shop *shop) {
    struct repair_job failure;
    const double rate = race(shop, &failure);
    double lead = rate > 0 ? gsl_ran_exponential(shop->toy->rng, 1 / rate) : INFINITY;
    struct repair_job *done = NULL;
    for (struct repair_job *job = shop->jobs; job < shop->jobs + shop->job_count; job++) {
        if (job->in_repair && job->work < lead) {
            lead = job->work;
            done = job;
        }
    }
    pass_time(shop, lead);
    if (done) {
        finish(shop, done);
    } else {
        shop->failed[failure.machine][failure.module]++;
        shop->jobs[shop->job_count++] = failure;
    }
    dispatch(shop, !done);
}

static double report(const struct shop *shop, const struct metric *metric) {
    const struct totals *totals = &shop->totals;
    const double down = has(shop, FAULT_MEAN_OF_CYCLE_MEANS) ? totals->cycle_means / totals->cycles
                                                             : totals->down / totals->weight;
    const double running = (double)shop->fleet->machines - down;
    switch (metric->kind) {
    case METRIC_AVAILABILITY:
        return running / (double)shop->fleet->machines;
    case METRIC_DOWN:
        return down;
    case METRIC_UTILIZATION:
        return totals->busy / totals->weight;
    case METRIC_THROUGHPUT:
        return totals->repairs / totals->time;
    case METRIC_WAITING_TIME:
        return totals->waited / fmax(1, totals->waits);
    case METRIC_PROFIT:
        return shop->fleet->revenue * running -
               shop->fleet->repairer_cost * (double)shop->fleet->repairers;
    case METRIC_P_DOWN:
        return totals->p_down[metric->count] / totals->weight;
    case METRIC_P_WAIT:
    case METRIC_WAITING_VARIANCE:
    case METRIC_WAIT_WITHIN:
    case METRIC_TIME_TO_STOP:
    case METRIC_AVAILABILITY_AT:
    case METRIC_RELIABILITY_AT:
    case METRIC_MACHINE_AVAILABILITY:
    case METRIC_REPAIRER_UTILIZATION:
    case METRIC_RUNNING:
    case METRIC_QUEUE_LENGTH:
    case METRIC_FAILED:
    case METRIC_RESPONSE_TIME:
        CASES_OF_NETWORK_METRICS
        break;
    }
    abort(); /* these simulators give only the default metrics */
}

void toy_fleet(const struct toy *toy, double *values) {
    struct shop shop = {.toy = toy, .fleet = &toy->model->fleet};
    for (uint64_t i = 0; i < toy->warmup && toy->fault != FAULT_NO_WARMUP; i++) {
        step(&shop);
    }
    shop.totals = (struct totals){0};
    for (uint64_t i = 0; i < toy->events; i++) {
        step(&shop);
    }
    for (size_t i = 0; i < toy->metrics->count; i++) {
        values[i] = report(&shop, &toy->metrics->items[i]);
    }
}
