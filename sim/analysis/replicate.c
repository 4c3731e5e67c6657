#include "sim/analysis/replicate.h"

#include <math.h>
#include <string.h>

enum {
    LONGEST_STRETCH = 1 << 20, /* events between two additions to a total */
};

static const double MOST_BYTES = 0x1p31; /* for the groups of all threads together */

struct worker {
    struct experiment *experiment;
    struct outcome *outcome;
    uint64_t planned;
    void *group;
    double *stretch;  /* by lane and sum */
    double *lost;     /* the same: what rounding took from the totals */
    size_t first;     /* replication in lane 0 */
    size_t lanes;     /* in use */
    bool no_return;   /* to the regeneration state */
    enum status halt; /* of the replication in lane 0, after which the worker runs no more */
    struct error error;
};

static void report(struct worker *worker, uint64_t events) {
    struct experiment *experiment = worker->experiment;
#pragma omp critical(trivet_sim_progress)
    {
        experiment->done += events;
        if (experiment->options->progress) {
            experiment->options->progress(experiment->options->context, experiment->done,
                                          experiment->done > worker->planned ? experiment->done
                                                                             : worker->planned);
        }
    }
}

static bool is_stopped(const struct worker *worker) {
    return stop_requested(worker->experiment->options->stop);
}

static void run_stretch(struct worker *worker, uint64_t events, bool measured) {
    const struct engine *engine = worker->experiment->engine;
    memset(worker->stretch, 0, engine->type->lanes * engine->sum_count * sizeof *worker->stretch);
    if (measured || !engine->type->run_unmeasured) {
        engine->type->run(worker->group, events, worker->stretch);
    } else {
        engine->type->run_unmeasured(worker->group, events, worker->stretch);
    }
    report(worker, events * worker->lanes);
}

/* Adds the last stretch to a batch of the first `lanes` lanes, by Kahan's compensated sum. */
static void keep_stretch(struct worker *worker, size_t batch, size_t lanes) {
    const struct outcome *outcome = worker->outcome;
    const size_t count = outcome->sum_count;
    for (size_t lane = 0; lane < lanes; lane++) {
        double *totals =
            &outcome->sums[((worker->first + lane) * outcome->design.batches + batch) * count];
        for (size_t i = 0; i < count; i++) {
            const double term = worker->stretch[lane * count + i] + worker->lost[lane * count + i];
            const double total = totals[i] + term;
            worker->lost[lane * count + i] = term - (total - totals[i]);
            totals[i] = total;
        }
    }
}

static void run_batch(struct worker *worker, size_t batch, uint64_t events, size_t kept_lanes) {
    memset(worker->lost, 0, worker->lanes * worker->outcome->sum_count * sizeof *worker->lost);
    while (events > 0 && !is_stopped(worker)) {
        const uint64_t stretch = events < LONGEST_STRETCH ? events : LONGEST_STRETCH;
        run_stretch(worker, stretch, kept_lanes > 0 && !worker->outcome->design.monitored_only);
        keep_stretch(worker, batch, kept_lanes);
        events -= stretch;
    }
}

/* Returns its events. Once one replication has failed to return, the rest are not worth running. */
static uint64_t run_cycles(struct worker *worker, uint64_t events) {
    const struct engine *engine = worker->experiment->engine;
    memset(worker->stretch, 0, engine->sum_count * sizeof *worker->stretch);
    worker->no_return =
        worker->no_return || !regeneration_run(worker->outcome->design.regeneration, engine,
                                               worker->group, events, worker->stretch);
    report(worker, (uint64_t)worker->stretch[SUM_EVENTS]);
    return (uint64_t)worker->stretch[SUM_EVENTS];
}

/* Returns the events before the first cycle. */
static uint64_t run_regenerative(struct worker *worker) {
    const struct design *design = &worker->outcome->design;
    const uint64_t each = (design->events - 1) / design->replications + 1;
    const uint64_t before = run_cycles(worker, 1);
    memset(worker->lost, 0, worker->outcome->sum_count * sizeof *worker->lost);
    for (uint64_t done = 0; done < each && !worker->no_return && !is_stopped(worker);) {
        done += run_cycles(worker, each - done < LONGEST_STRETCH ? each - done : LONGEST_STRETCH);
        keep_stretch(worker, 0, 1);
    }
    return before;
}

/* A nearly deterministic model runs in a cycle. Warm-ups of random length begin measuring at
 * a random point of that cycle, which turns the effect of the ends from bias into variance.
 * The sum of two uniform lengths covers a cycle far more evenly than one. */
static uint64_t vary_warmup(uint64_t warmup, struct stream_key key) {
    struct generators generators;
    generators_seed(&generators, 0, key, UINT64_MAX);
    const uint64_t range = warmup / 4 + 1;
    return warmup + generators.words[0][0] % range + generators.words[1][0] % range;
}

/* The first replications take the events left over. Lanes share the length of their warm-up, and
 * a fleet's failed units are odd and even by turns, so an odd length would make all lanes err to
 * one side: they get their events in pairs. */
static void run_measured(struct worker *worker) {
    const struct design *design = &worker->outcome->design;
    const uint64_t unit = worker->experiment->engine->type->lanes > 1 ? 2 : 1;
    const uint64_t each = design->events / unit / design->replications;
    const uint64_t left = design->events - each * unit * design->replications;
    for (size_t batch = 0; batch < design->batches; batch++) {
        const uint64_t units = each / design->batches + (batch < each % design->batches);
        run_batch(worker, batch, units * unit, worker->lanes);
    }
    for (uint64_t step = 1; step <= unit; step++) {
        const size_t takers = (size_t)((left + unit - step) / unit);
        const size_t own = takers > worker->first ? takers - worker->first : 0;
        run_batch(worker, design->batches - 1, own > 0, own < worker->lanes ? own : worker->lanes);
    }
}

/* Returns the events of its warm-ups. */
static uint64_t run_group(struct worker *worker, size_t first) {
    const struct engine_type *type = worker->experiment->engine->type;
    const struct design *design = &worker->outcome->design;
    const size_t rest = design->replications - first;
    struct stream_key key = worker->experiment->key;
    key.replication = (uint32_t)first;
    worker->first = first;
    worker->lanes = rest < type->lanes ? rest : type->lanes;
    type->start(worker->group, key);
    if (design->regeneration) {
        return run_regenerative(worker);
    }
    const uint64_t warmup = vary_warmup(design->warmup, key);
    run_batch(worker, 0, warmup, 0);
    run_measured(worker);
    return warmup * worker->lanes;
}

static bool open_worker(struct worker *worker, struct arena *arena) {
    const struct engine *engine = worker->experiment->engine;
    const size_t count = engine->type->lanes * engine->sum_count;
    worker->stretch = arena_array(arena, count, sizeof *worker->stretch);
    worker->lost = arena_array(arena, count, sizeof *worker->lost);
    worker->group = engine->type->open(engine, arena);
    return worker->stretch && worker->lost && worker->group;
}

static uint64_t run_unless_halted(struct worker *worker, size_t first) {
    const struct engine_type *type = worker->experiment->engine->type;
    if (worker->halt != STATUS_OK || is_stopped(worker)) {
        return 0;
    }
    const uint64_t warmups = run_group(worker, first);
    worker->halt = type->check_halt ? type->check_halt(worker->group, &worker->error) : STATUS_OK;
    return warmups;
}

/* Groups are handed out in order, so the first to halt is run on any number of threads. */
static void keep_first_halt(const struct worker *worker, struct worker *first) {
#pragma omp critical(trivet_sim_halt)
    if (worker->halt != STATUS_OK && (first->halt == STATUS_OK || worker->first < first->first)) {
        *first = *worker;
    }
}

static int thread_count(const struct experiment *experiment, size_t groups) {
    const double fitting = MOST_BYTES / ((double)experiment->engine->group_bytes + 1);
    return (int)fmax(1, fmin(fmin(experiment->options->threads, (double)groups), fitting));
}

static enum status run_groups(struct experiment *experiment, struct outcome *outcome,
                              struct error *error) {
    const struct design *design = &outcome->design;
    const size_t lanes = experiment->engine->type->lanes;
    const size_t groups = (design->replications + lanes - 1) / lanes;
    const uint64_t planned =
        experiment->done + design->events + design->warmup * design->replications * 5 / 4;
    uint64_t warmups = 0;
    bool opened = true;
    bool no_return = false;
    struct worker halted = {0};
#pragma omp parallel num_threads(thread_count(experiment, groups)) reduction(+ : warmups)               \
    reduction(&& : opened) reduction(|| : no_return)
    {
        struct arena arena = {0};
        struct worker worker = {.experiment = experiment, .outcome = outcome, .planned = planned};
        opened = open_worker(&worker, &arena);
#pragma omp for schedule(dynamic)
        for (size_t group = 0; group < groups; group++) {
            warmups += opened ? run_unless_halted(&worker, group * lanes) : 0;
        }
        no_return = worker.no_return;
        keep_first_halt(&worker, &halted);
        arena_free(&arena);
    }
    outcome->no_return = no_return;
    outcome->warmup_events = warmups;
    TRY(stop_check(experiment->options->stop, error));
    if (halted.halt != STATUS_OK) {
        *error = halted.error;
        return halted.halt;
    }
    return opened ? STATUS_OK : FAIL_MEMORY(error);
}

enum status replicate(struct experiment *experiment, struct design design, struct outcome *outcome,
                      struct error *error) {
    arena_free(&outcome->arena);
    outcome->design = design;
    outcome->sum_count = experiment->engine->sum_count;
    outcome->sums = arena_array(&outcome->arena, design.replications * design.batches,
                                outcome->sum_count * sizeof *outcome->sums);
    experiment->key.round++;
    return outcome->sums ? run_groups(experiment, outcome, error) : FAIL_MEMORY(error);
}

double outcome_sum(const struct outcome *outcome, size_t replication, size_t first, size_t end,
                   size_t sum) {
    const size_t row = replication * outcome->design.batches;
    double total = 0;
    for (size_t batch = first; batch < end; batch++) {
        total += outcome->sums[(row + batch) * outcome->sum_count + sum];
    }
    return total;
}

double outcome_total(const struct outcome *outcome, size_t sum) {
    double total = 0;
    for (size_t replication = 0; replication < outcome->design.replications; replication++) {
        total += outcome_sum(outcome, replication, 0, outcome->design.batches, sum);
    }
    return total;
}
