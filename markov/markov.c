#include "markov/markov.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "markov/erlang.h"
#include "markov/fleet/fleet.h"
#include "markov/fleet/general.h"
#include "markov/fleet/lives.h"
#include "markov/linear/memory_limit.h"
#include "markov/network/general.h"
#include "markov/network/network.h"

/* States times phases. The first takes seconds to search. With some ten moves from a state, the
 * second uses up the numbers that a search may write (states/store.c). */
static const double SLOW_ERLANG = 1e8;
static const double HOPELESS_ERLANG = 1e9;

enum {
    FEW_LIFE_PHASES = 10
};

static enum status find_size(const struct model *model, bool keep_modules, double *states,
                             struct error *error) {
    switch (model->kind) {
    case MODEL_FLEET:
        return markov_fleet_size(&model->fleet, keep_modules, states, error);
    case MODEL_NETWORK:
        return markov_network_size(&model->network, states, error);
    }
    UNREACHABLE();
}

enum status markov_size(const struct model *model, double *states, struct error *error) {
    return find_size(model, false, states, error);
}

/* The first repair, service or time between arrivals that is not phase-type, or NULL. */
static const struct distribution *general_time(const struct model *model) {
    switch (model->kind) {
    case MODEL_FLEET: {
        const struct module *module = markov_fleet_general(&model->fleet);
        return module ? &module->repair : NULL;
    }
    case MODEL_NETWORK:
        return markov_network_general(&model->network);
    }
    UNREACHABLE();
}

static const char *smaller_fleet(const struct fleet *fleet, bool keep_modules) {
    if ((keep_modules || !markov_fleet_counts_suffice(fleet)) &&
        markov_fleet_is_ordered(fleet, false)) {
        return "fewer machines, or a discipline other than fcfs, whose queue order takes the room";
    }
    return "fewer machines, spares or phases";
}

static const char *way_forward(const struct model *model, bool keep_modules) {
    switch (model->kind) {
    case MODEL_FLEET:
        return smaller_fleet(&model->fleet, keep_modules);
    case MODEL_NETWORK:
        return network_has_arrivals(&model->network)
                   ? "a small `capacity` at each station, fewer phases"
                   : "fewer customers or phases";
    }
    UNREACHABLE();
}

static void describe_size(double states, char *text, size_t size) {
    if (isfinite(states)) {
        snprintf(text, size, states < 1e12 ? "about %.0f states" : "about %.1e states", states);
    } else {
        snprintf(text, size, "too many states to count");
    }
}

/* Blocking and pre-emption make the count of an open or finite network loose, so the search decides
 * unless the count is far beyond the limit. */
static double slack_of_count(const struct model *model) {
    switch (model->kind) {
    case MODEL_FLEET:
        return 1;
    case MODEL_NETWORK:
        return network_is_plain_closed(&model->network) ? 1 : 30;
    }
    UNREACHABLE();
}

static enum status admit(const struct model *model, const struct markov_options *options,
                         double *states, struct error *error) {
    TRY(find_size(model, options->keep_modules, states, error));
    if (*states <= slack_of_count(model) * (double)options->max_states) {
        return STATUS_OK;
    }
    char size[64];
    describe_size(*states, size, sizeof size);
    return FAIL(error, STATUS_LIMIT, "the chain would have %s, and the limit is %zu", size,
                options->max_states);
}

/* Adds the size to a lack of memory, and a way forward to every refusal that has one. */
static void advise(const struct model *model, const struct markov_options *options, double states,
                   enum status status, struct error *error) {
    if (status == STATUS_NO_MEMORY && states > 0) {
        char size[64];
        describe_size(states, size, sizeof size);
        error_format(error, "out of memory for a chain of %s", size);
    }
    const bool admitted = states <= (double)options->max_states;
    if (options->brief && admitted && (status == STATUS_NUMERIC || status == STATUS_LIMIT)) {
        const struct error cause = *error;
        error_format(error, "%s; it got little time here, and gets more with --solvers markov,mva",
                     cause.message);
    } else if (status == STATUS_LIMIT || status == STATUS_NO_MEMORY || status == STATUS_NUMERIC) {
        const struct error cause = *error;
        error_format(error, "%s; try %s, or use the simulator", cause.message,
                     way_forward(model, options->keep_modules));
    }
}

static struct markov_options with_defaults(const struct markov_options *options, size_t limit) {
    struct markov_options filled = *options;
    filled.threads = markov_usable_threads(options->threads);
    filled.max_states = options->max_states ? options->max_states : limit;
    filled.max_states = filled.max_states < MOST_MOVES ? filled.max_states : MOST_MOVES;
    return filled;
}

/* Rounding can lift a share a hair above 1. */
static enum status tidy_values(const struct metric_set *metrics, struct result *result,
                               struct error *error) {
    for (size_t i = 0; i < metrics->count; i++) {
        struct value *value = &result->values[i];
        if (value->state == VALUE_KNOWN && !isfinite(value->value)) {
            *value = (struct value){.note = "beyond the range of double precision"};
        } else if (value->state == VALUE_KNOWN && metric_is_share(metrics->items[i].kind)) {
            value->value = fmin(value->value, 1);
        }
    }
    return isfinite(result->residual)
               ? STATUS_OK
               : FAIL(error, STATUS_NUMERIC, "the flows of the chain overflow");
}

static enum status solve_model(const struct model *model, const struct metric_set *metrics,
                               const struct markov_options *options, struct result *result,
                               struct error *error) {
    switch (model->kind) {
    case MODEL_FLEET:
        return markov_fleet_solve(&model->fleet, metrics, options, result, error);
    case MODEL_NETWORK:
        return markov_network_solve(&model->network, metrics, options, result, error);
    }
    UNREACHABLE();
}

/* Each machine in a state takes a number for each phase of its lives, so long lives make the same
 * number of states many times the work. */
static bool has_long_lives(const struct model *model) {
    switch (model->kind) {
    case MODEL_FLEET:
        return markov_lives_most_phases(&model->fleet) > FEW_LIFE_PHASES;
    case MODEL_NETWORK:
        return false;
    }
    UNREACHABLE();
}

static struct markov_options for_solving(const struct model *model,
                                         const struct markov_options *options) {
    const bool costly = general_time(model) || has_long_lives(model);
    return with_defaults(options, costly ? MARKOV_GENERAL_STATES : MARKOV_DEFAULT_STATES);
}

static enum status solve_as_written(const struct model *model, const struct metric_set *metrics,
                                    const struct markov_options *options, struct result *result,
                                    struct error *error) {
    const struct markov_options filled = for_solving(model, options);
    double states = 0;
    enum status status = admit(model, &filled, &states, error);
    memset(result->values, 0, result->count * sizeof *result->values);
    if (status == STATUS_OK) {
        status = solve_model(model, metrics, &filled, result, error);
    }
    if (status == STATUS_OK) {
        status = tidy_values(metrics, result, error);
    }
    if (status != STATUS_OK) {
        advise(model, &filled, states, status, error);
        result->kind = RESULT_UNSUPPORTED;
        memset(result->values, 0, result->count * sizeof *result->values);
    }
    return status;
}

static enum status solve_as_gamma(const struct model *model, const struct metric_set *metrics,
                                  const struct markov_options *options, struct result *result) {
    struct error ignored;
    struct model whole;
    TRY(model_derive(model, &whole, &ignored));
    markov_erlang_to_gamma(&whole, markov_erlang_longest(model));
    const enum status status = solve_as_written(&whole, metrics, options, result, &ignored);
    model_free(&whole);
    return status;
}

/* States times Erlang phases, or 0 if the chain would be refused at once. */
static double erlang_work(const struct model *model, const struct markov_options *options) {
    const struct markov_options filled = for_solving(model, options);
    const size_t phases = markov_erlang_longest(model);
    struct error ignored;
    double states = 0;
    return phases > 0 && admit(model, &filled, &states, &ignored) == STATUS_OK
               ? states * (double)phases
               : 0;
}

static bool is_complete(const struct result *result) {
    bool complete = true;
    for (size_t i = 0; i < result->count; i++) {
        complete = complete && result->values[i].state != VALUE_ABSENT;
    }
    return complete;
}

/* A long Erlang time is far quicker as one gamma time, but its phases give more metrics. */
enum status markov_solve(const struct model *model, const struct metric_set *metrics,
                         const struct markov_options *options, struct result *result,
                         struct error *error) {
    const double work = erlang_work(model, options);
    if (work > SLOW_ERLANG && solve_as_gamma(model, metrics, options, result) == STATUS_OK &&
        (work > HOPELESS_ERLANG || (!options->variances && is_complete(result)))) {
        return STATUS_OK;
    }
    const enum status status = solve_as_written(model, metrics, options, result, error);
    if (status == STATUS_LIMIT && markov_erlang_longest(model) > 0 &&
        solve_as_gamma(model, metrics, options, result) == STATUS_OK) {
        return STATUS_OK;
    }
    return status;
}

static enum status list_model(const struct model *model, const struct markov_options *options,
                              struct chain_listing *listing, struct error *error) {
    switch (model->kind) {
    case MODEL_FLEET:
        return markov_fleet_list(&model->fleet, options, listing, error);
    case MODEL_NETWORK:
        return markov_network_list(&model->network, options, listing, error);
    }
    UNREACHABLE();
}

enum status markov_list(const struct model *model, const struct markov_options *options,
                        struct chain_listing *listing, struct error *error) {
    struct markov_options filled = with_defaults(options, MARKOV_DEFAULT_LISTED);
    filled.keep_modules = true;
    filled.variances = false;
    double states = 0;
    *listing = (struct chain_listing){0};
    if (general_time(model)) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "a %s time has no rate to list; a chain needs exponential, Erlang, "
                    "hyperexponential or Coxian times for that",
                    distribution_name(general_time(model)->kind));
    }
    enum status status = admit(model, &filled, &states, error);
    if (status == STATUS_OK) {
        status = list_model(model, &filled, listing, error);
    }
    if (status != STATUS_OK) {
        advise(model, &filled, states, status, error);
        arena_free(&listing->arena);
        *listing = (struct chain_listing){0};
    }
    return status;
}
