/* Chandy and Neuse's Linearizer. The share of its chain that a stage holds changes by shift(r, s)
 * when one customer of chain r leaves. With the shifts fixed, the equations of MVA at one
 * population are a fixed point; solving it at N and at each N - e_r renews the shifts. */
#include <math.h>
#include <string.h>

#include "mva/network/residence.h"

enum {
    PASSES = 3
};

static const double TOLERANCE = 1e-10;
static const double MAX_STEPS = 4e8; /* over all fixed points */

struct estimate {
    double *throughput; /* by chain */
    double *number;     /* by stage */
    double *busy;       /* by stage: servers at work */
};

struct shift {
    double share;
    double lead; /* see `foresee` */
};

struct linearizer {
    const struct demands *demands;
    const struct network *network;
    struct linearizer_run *iteration;
    struct estimate full, fewer;
    double *population;                /* by chain, of the fixed point in hand */
    struct shift *shift, *new_shift;   /* by chain and stage */
    double *residual, *present, *busy; /* see struct arrival */
    double *response, *service, *last_step;
    double *held, *flow; /* by station: one chain's customers there, and its visits */
};

/* How one sweep moved, relative to the values. */
struct convergence {
    double largest;
    double alignment; /* with the sweep before */
};

/* What a customer of chain r finds: the network without itself. */
static void foresee(struct linearizer *work, const struct estimate *estimate, size_t r) {
    const struct network *network = work->network;
    for (size_t s = 0; s < network->stage_count; s++) {
        const double population = work->population[network->stages[s].chain];
        const double others = population - (network->stages[s].chain == r);
        if (others <= 0 || estimate->number[s] == 0) {
            work->present[s] = work->busy[s] = 0;
            continue;
        }
        const struct shift shift = work->shift[r * network->stage_count + s];
        const double share = estimate->number[s] / population + shift.share;
        work->present[s] = others * fmin(1, fmax(0, share));
        const double busy = estimate->busy[s] * (others / population + shift.lead);
        work->busy[s] = fmin(work->present[s], fmax(0, busy));
    }
}

static void sum_by_station(struct linearizer *work, const struct estimate *estimate, size_t r) {
    const struct network *network = work->network;
    memset(work->held, 0, network->station_count * sizeof *work->held);
    memset(work->flow, 0, network->station_count * sizeof *work->flow);
    for (size_t s = 0; s < network->stage_count; s++) {
        if (network->stages[s].chain == r && work->demands->time[s] > 0) {
            work->held[network->stages[s].station] += estimate->number[s];
            work->flow[network->stages[s].station] +=
                estimate->throughput[r] * work->demands->visits[s];
        }
    }
}

static double cycle_time(struct linearizer *work, const struct estimate *estimate, size_t r) {
    const struct arrival arrival = {work->demands, work->residual,      work->present,
                                    work->busy,    work->population[r], estimate->throughput[r],
                                    estimate->busy};
    double cycle = 0;
    foresee(work, estimate, r);
    sum_by_station(work, estimate, r);
    for (size_t s = 0; s < work->network->stage_count; s++) {
        const size_t k = work->network->stages[s].station;
        if (work->network->stages[s].chain == r) {
            const double elsewhere = fmax(0, work->population[r] - work->held[k]);
            const double away = work->flow[k] > 0 ? elsewhere / work->flow[k] : 0;
            const struct visit visit = residence_estimate(&arrival, s, estimate->number[s], away);
            work->response[s] = work->demands->visits[s] * visit.response;
            work->service[s] = work->demands->visits[s] * visit.service;
            cycle += work->response[s];
        }
    }
    return cycle;
}

/* A damped step of `value` towards `target`. Returns their relative distance before it. */
static double approach(double *value, double target, double damping) {
    const double step = target - *value;
    const double relative = step == 0 ? 0 : step / (fmax(target, *value) + 1e-3);
    *value += damping * step;
    return relative;
}

static void update_chain(struct linearizer *work, struct estimate *estimate, size_t r,
                         double damping, struct convergence *progress) {
    const double population = work->population[r];
    const double throughput = population > 0 ? population / cycle_time(work, estimate, r) : 0;
    estimate->throughput[r] += damping * (throughput - estimate->throughput[r]);
    for (size_t s = 0; s < work->network->stage_count; s++) {
        if (work->network->stages[s].chain == r) {
            const double step =
                approach(&estimate->number[s], throughput * work->response[s], damping);
            const double load =
                approach(&estimate->busy[s], throughput * work->service[s], damping);
            progress->largest = fmax(progress->largest, fmax(fabs(step), fabs(load)));
            progress->alignment += (step + load) * work->last_step[s];
            work->last_step[s] = step + load;
        }
    }
}

/* A sweep that turns back on the one before halves the step, which then grows again slowly. Near
 * starvation the sweeps can circle instead, so many turns without progress lower its ceiling. */
static void settle(struct linearizer *work, struct estimate *estimate) {
    double damping = 1;
    double ceiling = 1;
    double best = INFINITY;
    int turns = 0;
    memset(work->last_step, 0, work->network->stage_count * sizeof *work->last_step);
    for (size_t sweep = 0; sweep < work->iteration->limit; sweep++) {
        struct convergence progress = {0};
        for (size_t r = 0; r < work->network->chain_count; r++) {
            update_chain(work, estimate, r, damping, &progress);
        }
        if (progress.largest < TOLERANCE) {
            return;
        }
        turns = progress.largest < best ? 0 : turns + (progress.alignment < 0);
        best = fmin(best, progress.largest);
        if (turns == 8) {
            ceiling = fmax(ceiling / 2, 1e-3);
            best = INFINITY;
        }
        damping = progress.alignment < 0 ? fmax(damping / 2, 1e-6) : fmin(ceiling, damping * 1.1);
    }
    work->iteration->settled = false;
}

static struct shift find_shift(const struct linearizer *work, size_t s) {
    const size_t chain = work->network->stages[s].chain;
    const double all = (double)work->network->chains[chain].population;
    const double rest = work->population[chain];
    if (rest == 0 || work->full.busy[s] == 0) {
        return (struct shift){0};
    }
    return (struct shift){work->fewer.number[s] / rest - work->full.number[s] / all,
                          work->fewer.busy[s] / work->full.busy[s] - rest / all};
}

static void renew_shifts(struct linearizer *work) {
    const struct network *network = work->network;
    const size_t stages = network->stage_count;
    for (size_t r = 0; r < network->chain_count; r++) {
        memcpy(work->fewer.throughput, work->full.throughput,
               network->chain_count * sizeof(double));
        memcpy(work->fewer.number, work->full.number, stages * sizeof(double));
        memcpy(work->fewer.busy, work->full.busy, stages * sizeof(double));
        work->population[r]--;
        settle(work, &work->fewer);
        for (size_t s = 0; s < stages; s++) {
            work->new_shift[r * stages + s] = find_shift(work, s);
        }
        work->population[r]++;
    }
    memcpy(work->shift, work->new_shift, network->chain_count * stages * sizeof *work->shift);
}

static bool allocate(struct linearizer *work, struct arena *arena) {
    const struct network *network = work->network;
    const struct {
        double **array;
        size_t count;
    } arrays[] = {
        {&work->full.busy, network->stage_count},
        {&work->fewer.throughput, network->chain_count},
        {&work->fewer.number, network->stage_count},
        {&work->fewer.busy, network->stage_count},
        {&work->population, network->chain_count},
        {&work->residual, network->stage_count},
        {&work->present, network->stage_count},
        {&work->busy, network->stage_count},
        {&work->response, network->stage_count},
        {&work->service, network->stage_count},
        {&work->last_step, network->stage_count},
        {&work->held, network->station_count},
        {&work->flow, network->station_count},
    };
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        *arrays[i].array = arena_array(arena, arrays[i].count, sizeof(double));
        if (!*arrays[i].array) {
            return false;
        }
    }
    const size_t shifts = network->chain_count * network->stage_count;
    work->shift = arena_array(arena, shifts, sizeof *work->shift);
    work->new_shift = arena_array(arena, shifts, sizeof *work->new_shift);
    return work->shift && work->new_shift;
}

/* The first sweep starts from an empty network, in which nobody waits. */
static void start(struct linearizer *work) {
    const struct network *network = work->network;
    for (size_t r = 0; r < network->chain_count; r++) {
        work->population[r] = (double)network->chains[r].population;
    }
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct distribution *dist = &network->stages[s].time;
        const double time = work->demands->time[s];
        const double spread =
            time > 0 ? sqrt(distribution_variance(dist)) / distribution_mean(dist) : 0;
        work->residual[s] = time * (1 + fmin(spread * spread, 1e12)) / 2;
    }
}

/* Shares the budget among the fixed points, and gives up the shifts if that leaves too little. */
static void plan(const struct demands *demands, struct linearizer_run *iteration) {
    const struct network *network = demands->network;
    double sweep = 20 + 4 * (double)network->chain_count * (double)network->stage_count;
    for (size_t k = 0; k < network->station_count; k++) {
        sweep += demands->centres[k].delay ? 0 : pow((double)demands->centres[k].stage_count, 2);
    }
    const double fixed_points = 1 + PASSES * ((double)network->chain_count + 1);
    iteration->linearized = MAX_STEPS / sweep / fixed_points >= 200;
    iteration->settled = true;
    if (iteration->limit == 0) {
        const double sweeps = MAX_STEPS / sweep / (iteration->linearized ? fixed_points : 1);
        iteration->limit = (size_t)fmax(200, fmin(200000, sweeps));
    }
}

enum status network_linearize(const struct demands *demands, struct linearizer_run *iteration,
                              struct network_answer *answer, struct arena *arena,
                              struct error *error) {
    struct linearizer work = {.demands = demands,
                              .network = demands->network,
                              .iteration = iteration,
                              .full = {.throughput = answer->throughput, .number = answer->number}};
    if (!allocate(&work, arena)) {
        return FAIL_MEMORY(error);
    }
    plan(demands, iteration);
    start(&work);
    settle(&work, &work.full);
    for (int pass = 0; iteration->linearized && iteration->settled && pass < PASSES; pass++) {
        renew_shifts(&work);
        settle(&work, &work.full);
    }
    TRY(network_make_feasible(demands, answer, work.full.busy, arena, error));
    for (size_t s = 0; s < work.network->stage_count; s++) {
        answer->occupied[work.network->stages[s].station] += work.full.busy[s];
        answer->queued[s] = fmax(0, answer->number[s] - work.full.busy[s]);
    }
    return STATUS_OK;
}
