/* The error of cutting off arrivals at N open customers.
 *
 * Let f be at most c (1 + n) with n open customers, and have the true mean m. Let h(x) be the mean
 * integral of f - m from x until the true chain reaches a fixed state o, so that Q h = m - f. The
 * truncated chain, with pi' and Q', differs only in where a cut arrival leads, so
 *
 *     pi' f - m = pi' (Q' - Q) h,   which is at most   (the rate of cuts) 2 (c + m) U,
 *
 * where U bounds the mean integral of 1 + n until o from any state with n <= N + 1. A count also
 * misses what a cut arrival would add to it.
 *
 * From such a state, drift.c bounds by W the integral until the chain is among the states C within
 * its radius. From there it moves like the truncated chain until it reaches o or an arrival is cut.
 * If that takes a mean time of at most t and ends in a cut with a chance of at most p, then
 * U <= W + (N + 1) t + p U. Sums over all starts in C serve as t and p.
 *
 * The truncated chain has every state of C, since N leaves room, beyond the radius, for the further
 * customers that it takes to fill every server and finite station on the way to such a state. That
 * step is not proved; tests/markov/unbounded/test_truncation.c tries it on random networks. */
#include "markov/unbounded/truncation.h"

#include <math.h>

#include "markov/network/metrics.h"
#include "markov/network/service.h"
#include "markov/unbounded/drift.h"

enum {
    /* Unless the user sets a limit. The chain is solved at least twice, and a refusal should be
     * quick. */
    MOST_STATES = 400 * 1000
};

struct cutoff {
    struct network_chain *chain;
    struct markov_options options;
    size_t least; /* the bound that fills every server and finite station */
    struct drift drift;
    double decay; /* of the probability from one number of customers to the next, near the bound */
};

/* Plans the chain anew, with the first bound from `bound` on that leaves room beyond the radius. */
static enum status plan(struct cutoff *cutoff, double bound, struct error *error) {
    struct network_chain *chain = cutoff->chain;
    const struct network *network = chain->rules.network;
    const struct metric_set *metrics = chain->rules.metrics;
    for (double states = 0; bound <= (double)cutoff->options.max_states;) {
        markov_network_chain_free(chain);
        TRY(markov_network_plan(&chain->rules, network, metrics, (size_t)bound, error));
        TRY(markov_network_bound(&chain->rules, &states, error));
        if (states > (double)cutoff->options.max_states) {
            break;
        }
        TRY(markov_drift_find(&chain->rules, &cutoff->drift, error));
        if (1.1 * cutoff->drift.radius + (double)cutoff->least <= bound) {
            return STATUS_OK;
        }
        bound = ceil(1.25 * bound);
    }
    if (isfinite(cutoff->drift.radius)) {
        return FAIL(
            error, STATUS_UNSUPPORTED,
            "cutting off the queues with an error shown to be below 1e-9 takes more than %zu "
            "states; give the stations a `capacity`, raise --max-states, or use the simulator",
            cutoff->options.max_states);
    }
    return FAIL(error, STATUS_UNSUPPORTED,
                "the chain has no end, and within %zu states no bound was found on the error of "
                "cutting off its queues; give the stations a `capacity`, or use the simulator",
                cutoff->options.max_states);
}

/* The chain that ends at its likeliest state or at a cut. */
static enum status make_ending(const struct network_chain *chain, struct generator *q,
                               struct arena *arena, struct error *error) {
    const struct ctmc *ctmc = &chain->ctmc;
    struct moves moves = ctmc->moves;
    moves.to = arena_array(arena, moves.count, sizeof *moves.to);
    if (!moves.to) {
        return FAIL_MEMORY(error);
    }
    size_t likeliest = 0;
    for (size_t i = 0; i < moves.states; i++) {
        likeliest = ctmc->pi[i] > ctmc->pi[likeliest] ? i : likeliest;
    }
    for (size_t e = 0; e < moves.count; e++) {
        const bool ends =
            ctmc->moves.to[e] == likeliest || moves.event[e] == event_of_cut(&chain->rules);
        moves.to[e] = ends ? STATE_END : ctmc->moves.to[e];
    }
    return markov_generator_build(q, &moves, error);
}

/* Marks the states of C, and finds the decay over the last quarter of the way to the bound. */
static void survey(struct cutoff *cutoff, uint32_t *state, double *inside) {
    const struct network_chain *chain = cutoff->chain;
    const size_t top = chain->rules.bound - 1;
    const size_t span = top / 4 + 1;
    double near = 0;
    double far = 0;
    for (size_t i = 0; i < chain->ctmc.q.size; i++) {
        markov_space_get(&chain->ctmc.space, i, state);
        const size_t n = open_customers(chain->rules.network, state);
        inside[i] = (double)n <= cutoff->drift.radius;
        near += n == top ? chain->ctmc.pi[i] : 0;
        far += n == top - span ? chain->ctmc.pi[i] : 0;
    }
    cutoff->decay = pow(near / far, 1 / (double)span);
}

/* `times` are those spent in each state after a start from every state of C. Twice the bound leaves
 * room for the errors of the numbers that it is made of. */
static double doubt_from(const struct cutoff *cutoff, const double *times) {
    const struct network_chain *chain = cutoff->chain;
    const struct moves *moves = &chain->ctmc.moves;
    const size_t cut = event_of_cut(&chain->rules);
    double time = 0;
    double chance = 0;
    for (size_t i = 0; i < moves->states; i++) {
        time += times[i];
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            chance += moves->event[e] == cut ? times[i] * moves->rate[e] : 0;
        }
    }
    const double cost =
        (cutoff->drift.cost + (double)(chain->rules.bound + 1) * time) / (1 - chance);
    return chance < 0.5 ? 2 * chain->flows[cut] * (2 * cost + 1 / cutoff->drift.fastest) : INFINITY;
}

static enum status find_doubt(struct cutoff *cutoff, struct error *error) {
    struct network_chain *chain = cutoff->chain;
    struct arena arena = {0};
    struct generator q = {0};
    struct equations equations = {.q = &q,
                                  .method = cutoff->options.method,
                                  .threads = cutoff->options.threads,
                                  .effort = chain->ctmc.equations.effort,
                                  .stop = cutoff->options.stop};
    double *times = arena_array(&arena, chain->ctmc.q.size, sizeof *times);
    uint32_t *state = arena_array(&arena, chain->rules.process.width, sizeof *state);
    enum status status =
        times && state ? make_ending(chain, &q, &arena, error) : FAIL_MEMORY(error);
    if (status == STATUS_OK) {
        survey(cutoff, state, times);
        status = markov_equations_occupation(&equations, times, error);
    }
    if (status == STATUS_OK) {
        chain->doubt = doubt_from(cutoff, times);
        chain->fastest = cutoff->drift.fastest;
    }
    markov_equations_free(&equations);
    markov_generator_free(&q);
    arena_free(&arena);
    return status;
}

/* Aims at a tenth of the error that is allowed, since U grows with the bound. */
static double next_bound(const struct cutoff *cutoff) {
    const double bound = (double)cutoff->chain->rules.bound;
    const double more = log(10 * cutoff->chain->shortfall) / -log(cutoff->decay);
    return ceil(isfinite(more) && more > 0 ? 1.05 * bound + more : 1.5 * bound);
}

enum status markov_truncation_solve(struct network_chain *chain,
                                    const struct markov_options *options, struct value *values,
                                    struct error *error) {
    struct cutoff cutoff = {.chain = chain, .options = *options, .least = chain->rules.bound};
    if (options->max_states == MARKOV_DEFAULT_STATES) {
        cutoff.options.max_states = options->brief ? MOST_STATES / 10 : MOST_STATES;
    }
    double bound = (double)cutoff.least;
    for (;;) {
        TRY(plan(&cutoff, bound, error));
        TRY(markov_network_chain_solve(chain, &cutoff.options, error));
        TRY(find_doubt(&cutoff, error));
        chain->shortfall = isfinite(chain->doubt) ? 0 : INFINITY;
        TRY(markov_network_measure(chain, values, error));
        if (chain->shortfall <= 1) {
            return STATUS_OK;
        }
        bound = next_bound(&cutoff);
    }
}
