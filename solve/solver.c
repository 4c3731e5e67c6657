#include "solve/solver.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/option.h"
#include "base/text.h"
#include "markov/markov.h"
#include "mva/mva.h"
#include "sim/sim.h"
#include "solve/long_run/long_run.h"
#include "solve/long_run/rare_deadlock.h"

const char *const solver_names[] = {"markov", "mva", "sim", NULL};

enum status solver_read_list(const char *option, const char *list, bool *wanted,
                             struct error *error) {
    for (size_t solver = 0; solver < SOLVER_COUNT; solver++) {
        wanted[solver] = !list;
    }
    while (list) {
        char name[64];
        int solver = 0;
        snprintf(name, sizeof name, "%.*s", (int)strcspn(list, ","), list);
        TRY(option_word(option, text_trim(name), solver_names, &solver, error));
        wanted[solver] = true;
        list = strchr(list, ',');
        list = list ? list + 1 : NULL;
    }
    return STATUS_OK;
}

struct solver_options solver_defaults(void) {
    return (struct solver_options){
        .run = {.seed = 1, .tolerance = 0.01, .confidence = 0.95, .threads = 1},
        .alpha = 0.001,
    };
}

static enum status call_solver(enum solver solver, const struct model *model,
                               const struct metric_set *metrics,
                               const struct solver_options *options, struct result *result,
                               struct sim_counters *counters, struct error *error) {
    const struct markov_options chain = {
        .threads = options->run.threads,
        .max_states = options->max_states,
        .variances = options->variances,
        .brief = options->brief,
        .stop = options->run.stop,
    };
    switch (solver) {
    case SOLVER_MARKOV:
        return markov_solve(model, metrics, &chain, result, error);
    case SOLVER_MVA:
        return mva_solve(model, metrics, result, error);
    case SOLVER_SIM:
        return sim_solve(model, metrics, &options->run, result, counters, error);
    case SOLVER_COUNT:
        break;
    }
    UNREACHABLE();
}

/* Where a deadlock may lie beyond the end of the run, its values stand without intervals. */
static enum status allow_for_deadlock(const struct model *model,
                                      const struct solver_options *options, struct result *result,
                                      struct error *error) {
    const enum status status =
        rare_deadlock_check(model, options->max_states, options->run.stop, error);
    if (status != STATUS_UNSUPPORTED) {
        return status;
    }
    result->assumes_long_run = true;
    result->pinned = false;
    snprintf(result->reason, sizeof result->reason, "%s", error->message);
    for (struct value *value = result->values; value < result->values + result->count; value++) {
        if (value->state == VALUE_KNOWN || value->state == VALUE_RARE) {
            value->state = VALUE_RARE;
            value->note = "blocking may end in deadlock";
            value->low = value->high = NAN;
        }
    }
    return STATUS_OK;
}

/* A simulation can mistake a slow climb for endless growth, where the structure rules it out. */
static enum status call_past_gate(enum solver solver, const struct model *model,
                                  const struct metric_set *metrics,
                                  const struct solver_options *options, struct result *result,
                                  struct sim_counters *counters, struct error *error) {
    bool certain = false;
    TRY(stop_check(options->run.stop, error));
    TRY(long_run_check(model, options->run.stop, &certain, error));
    const enum status status =
        call_solver(solver, model, metrics, options, result, counters, error);
    result->assumes_long_run = !certain && result->kind == RESULT_APPROXIMATE;
    if (status == STATUS_NO_LONG_RUN && certain && solver == SOLVER_SIM) {
        return FAIL(error, STATUS_LIMIT,
                    "the model has a long run, but its queues were still growing when the run "
                    "ended; allow more events");
    }
    return status == STATUS_OK && !certain && solver == SOLVER_SIM
               ? allow_for_deadlock(model, options, result, error)
               : status;
}

void solver_withdraw(struct result *result, bool no_long_run, const char *reason) {
    struct result empty = {
        .no_long_run = no_long_run, .count = result->count, .values = result->values};
    snprintf(empty.reason, sizeof empty.reason, "%s", reason);
    memset(result->values, 0, result->count * sizeof *result->values);
    *result = empty;
}

enum status solver_run(enum solver solver, const struct model *model,
                       const struct metric_set *metrics, const struct solver_options *options,
                       struct result *result, struct sim_counters *counters, struct error *error) {
    TRY(result_init(result, metrics, error));
    const enum status status =
        call_past_gate(solver, model, metrics, options, result, counters, error);
    if (stop_requested(options->run.stop)) {
        result_free(result);
        return stop_check(options->run.stop, error);
    }
    if (status == STATUS_OK) {
        return STATUS_OK;
    }
    if (status == STATUS_BAD_INPUT) {
        result_free(result);
        return status;
    }
    solver_withdraw(result, status == STATUS_NO_LONG_RUN, error->message);
    return STATUS_OK;
}

size_t solver_missing(const struct metric_set *metrics, const struct result *result) {
    size_t missing = 0;
    for (size_t i = 0; i < metrics->count; i++) {
        missing += metrics->items[i].shown && result->values[i].state == VALUE_ABSENT;
    }
    return missing;
}

void solver_heed(struct result *result, const struct result *simulated) {
    if (simulated->no_long_run) {
        solver_withdraw(result, true, simulated->reason);
    } else if (result->assumes_long_run && simulated->assumes_long_run) {
        solver_withdraw(result, false, simulated->reason);
    } else if (result->assumes_long_run && simulated->kind != RESULT_ESTIMATE) {
        solver_withdraw(result, false,
                        "its approximation assumes a long run, and no simulation could show that "
                        "this model has one");
    }
}

/* Lower is better, and 0 cannot be bettered. */
static size_t shortfall(const struct metric_set *metrics, const struct result *result) {
    if (result->kind == RESULT_UNSUPPORTED) {
        return result->no_long_run ? 0 : SIZE_MAX;
    }
    return solver_missing(metrics, result) +
           (result->kind == RESULT_APPROXIMATE ? metrics->count : 0);
}

enum status solver_run_best(const struct model *model, const struct metric_set *metrics,
                            const struct solver_options *options, struct result *result,
                            enum solver *chosen, struct error *error) {
    static const enum solver order[] = {SOLVER_MVA, SOLVER_MARKOV, SOLVER_SIM};
    *result = (struct result){0};
    for (size_t i = 0; i < COUNT_OF(order) && shortfall(metrics, result) > 0; i++) {
        struct result next;
        const enum status status =
            solver_run(order[i], model, metrics, options, &next, NULL, error);
        if (status != STATUS_OK) {
            result_free(result);
            return status;
        }
        if (order[i] == SOLVER_SIM) {
            solver_heed(result, &next);
        }
        if (result->kind == RESULT_UNSUPPORTED || next.no_long_run ||
            shortfall(metrics, &next) < shortfall(metrics, result)) {
            result_free(result);
            *result = next;
            *chosen = order[i];
        } else {
            result_free(&next);
        }
    }
    return STATUS_OK;
}

void solver_interval(const struct value *estimate, double miss, double *low, double *high) {
    sim_interval(estimate, miss, low, high);
}

enum status solver_repeat(const struct model *model, const struct metric_set *metrics,
                          const struct run_options *options, const struct repeat_plan *plan,
                          struct repeats *repeats, struct error *error) {
    *repeats = (struct repeats){0};
    const enum status status = sim_repeat(model, metrics, options, plan, repeats, error);
    return status == STATUS_NO_MEMORY ? status : stop_check(options->stop, error);
}

enum status solver_chain_size(const struct model *model, double *states, struct error *error) {
    return markov_size(model, states, error);
}
