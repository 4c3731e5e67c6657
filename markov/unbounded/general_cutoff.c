/* As in truncation.c, cutting off at N open customers errs by the rate of cuts times a bound U on
 * the mean integral of 1 + n from a cut until the true process starts afresh in a fixed state o.
 * Here U rests on the levels of the one unbounded stage being alike from N / 4 on.
 *
 * Let a fresh start at a level up to N / 2 reach o or a cut in a mean time of at most t, and the
 * cut with a chance of at most p. Sums over all such starts serve as t and p. Let the wait for the
 * next fresh start have a root mean square of at most r, and the number A of arrivals in it one of
 * at most N / 16.
 *
 * From a level n above N / 2, the true process moves like the truncated one from N / 2 until it has
 * fallen by N / 4 or would be cut. Call that, with the wait for a fresh start, a round. It lasts at
 * most t + r in the mean, and adds at most 2 (n + N) (t + r) to the integral. It changes the level
 * by at most A - N / 4, or with chance p by N + A. With p <= 1 / 200, (n + N)^2 thus falls by at
 * least (n + N) N / 8 in the mean. So the rounds from a cut down to N / 2 cost at most 16 (t + r) /
 * N E (2 N + A)^2 < 70 N (t + r). With the wait before them and the way on to o, U <= 72 N (t + r)
 * + p U, which is below 100 N (t + r). The same fall proves that there is a long run. */
#include "markov/unbounded/general_cutoff.h"

#include <math.h>

#include "markov/network/general.h"
#include "markov/network/metrics.h"
#include "markov/network/service.h"
#include "markov/regenerative/regenerative.h"
#include "markov/regenerative/shape.h"

enum {
    FIRST_BOUND = 64,
    THIN = 4, /* states for each level, up to which the embedded matrix is a narrow band */
    MOST_STATES = 20 * 1000, /* unless the user sets a limit */
};

/* t is at least N / 2 jumps, so the doubt is at least 200 N^2 times the share of moves that are
 * cuts. */
static const double HOPELESS_CUTS = 1e-9 / 200;

static const double MOST_CHANCE = 1.0 / 200;
static const double LEAST_CUTS = 1e-230; /* a smaller share of the moves may be lost in underflow */

/* The truncated process, generated once more, and ended at o or a cut. */
struct ending {
    struct network_chain *chain;
    struct ctmc ctmc;
    uint32_t *level;
    bool *clocked;
    double residual; /* r */
    double high;     /* the share of time above level N / 2 */
};

/* Customers at finite stations can add to the level too. */
static double most_arrivals(const struct network_rules *rules, double residual) {
    double mean = 0;
    double others = 1;
    for (size_t i = 0; i < rules->source_count; i++) {
        const struct distribution *time = rules->sources[i].time;
        double fastest = 0;
        for (size_t p = 0; !is_general(time) && p < phase_count(time); p++) {
            fastest = fmax(fastest, phase_rate(time, p));
        }
        mean += fastest * residual;
    }
    for (size_t k = 0; k < rules->network->station_count; k++) {
        others += rules->stations[k].open ? (double)rules->network->stations[k].capacity : 0;
    }
    return others + mean + sqrt(mean);
}

static void survey(struct ending *ending, uint32_t *state) {
    struct network_chain *chain = ending->chain;
    const struct moves *moves = &ending->ctmc.moves;
    for (size_t i = 0; i < moves->states; i++) {
        markov_space_get(&ending->ctmc.space, i, state);
        const struct clock clock = markov_network_clock(&chain->rules, state);
        ending->level[i] = state[chain->rules.level_stage];
        ending->clocked[i] = clock.time != NULL;
        ending->high += ending->level[i] > chain->rules.bound / 2 ? chain->ctmc.pi[i] : 0;
        if (clock.time) {
            ending->residual =
                fmax(ending->residual, markov_shape_residual(clock.time) / clock.speed);
        }
        double out = 0;
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            out += moves->rate[e];
        }
        chain->fastest = fmax(chain->fastest, out);
    }
}

static bool starts_afresh(const struct ending *ending, size_t from, size_t move) {
    return !ending->clocked[from] ||
           ending->ctmc.moves.event[move] >> CLOCK_MARK_SHIFT == CLOCK_EXPIRES;
}

/* o is the target of the most frequent fresh start up to level N / 4. */
static void end_moves(const struct ending *ending) {
    const struct network_chain *chain = ending->chain;
    const struct moves *moves = &ending->ctmc.moves;
    uint32_t origin = STATE_END;
    double most = 0;
    for (size_t i = 0; i < moves->states; i++) {
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            const double flow = chain->ctmc.pi[i] * chain->ctmc.moves.rate[e];
            if (flow > most && starts_afresh(ending, i, e) &&
                ending->level[moves->to[e]] <= chain->rules.bound / 4) {
                most = flow;
                origin = moves->to[e];
            }
        }
    }
    for (size_t i = 0; i < moves->states; i++) {
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            if (plain_event(moves->event[e]) == event_of_cut(&chain->rules) ||
                (moves->to[e] == origin && starts_afresh(ending, i, e))) {
                moves->to[e] = STATE_END;
            }
        }
    }
}

/* Twice the bound leaves room for the errors of the numbers that it is made of. */
static enum status bound_doubt(struct ending *ending, double *times, struct error *error) {
    struct network_chain *chain = ending->chain;
    const struct moves *moves = &ending->ctmc.moves;
    const size_t cut = event_of_cut(&chain->rules);
    for (size_t i = 0; i < moves->states; i++) {
        times[i] = ending->level[i] <= chain->rules.bound / 2;
    }
    end_moves(ending);
    TRY(markov_ctmc_occupation(&ending->ctmc, times, error));
    double time = 0;
    double chance = 0;
    for (size_t i = 0; i < moves->states; i++) {
        time += times[i];
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            chance += plain_event(moves->event[e]) == cut ? times[i] * moves->rate[e] : 0;
        }
    }
    const double cost = 100 * (double)chain->rules.bound * (time + ending->residual);
    const double cuts = fmax(chain->flows[cut], LEAST_CUTS * chain->fastest);
    chain->doubt = chance <= MOST_CHANCE ? 2 * cuts * (2 * cost + 1 / chain->fastest) : INFINITY;
    return STATUS_OK;
}

/* A search from the same state numbers the states as before. */
static enum status find_doubt(struct ending *ending, struct error *error) {
    struct network_chain *chain = ending->chain;
    const struct network_rules *rules = &chain->rules;
    const size_t size = chain->ctmc.q.size;
    TRY(markov_ctmc_open(&ending->ctmc, &rules->process, &chain->ctmc.options, true, error));
    struct arena *arena = &ending->ctmc.arena;
    uint32_t *state = arena_array(arena, rules->process.width, sizeof *state);
    double *times = arena_array(arena, size, sizeof *times);
    ending->level = arena_array(arena, size, sizeof *ending->level);
    ending->clocked = arena_array(arena, size, sizeof *ending->clocked);
    if (!state || !times || !ending->level || !ending->clocked) {
        return FAIL_MEMORY(error);
    }
    markov_space_get(&chain->ctmc.space, 0, state);
    TRY(markov_ctmc_build(&ending->ctmc, state, error));
    survey(ending, state);
    if (ending->high > 0.6) {
        return FAIL(
            error, STATUS_UNSUPPORTED,
            "the queue at stage %s fills whatever room the chain gives it; give its station "
            "a `capacity`, or use the simulator",
            rules->network->stages[rules->level_stage].name);
    }
    chain->doubt = INFINITY;
    const bool hopeful = chain->flows[event_of_cut(rules)] * pow((double)rules->bound, 2) <
                             HOPELESS_CUTS * chain->fastest &&
                         16 * most_arrivals(rules, ending->residual) <= (double)rules->bound;
    return hopeful ? bound_doubt(ending, times, error) : STATUS_OK;
}

static enum status check_tails(const struct network *network, struct error *error) {
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        const struct distribution *time =
            stage->has_arrivals && is_general(&stage->arrivals) ? &stage->arrivals : &stage->time;
        if (is_general(time) && !isfinite(markov_shape_residual(time))) {
            return FAIL(
                error, STATUS_UNSUPPORTED,
                "with the heavy tail of the %s time at stage %s, a chain needs a `capacity` "
                "at every station that arrivals reach",
                distribution_name(time->kind), stage->name);
        }
    }
    return STATUS_OK;
}

static enum status solve_at(struct network_chain *chain, size_t bound,
                            const struct markov_options *options, struct error *error) {
    const struct network *network = chain->rules.network;
    const struct metric_set *metrics = chain->rules.metrics;
    markov_network_chain_free(chain);
    TRY(markov_network_plan(&chain->rules, network, metrics, bound, error));
    TRY(markov_network_chain_solve(chain, options, error));
    struct ending ending = {.chain = chain};
    const enum status status = find_doubt(&ending, error);
    markov_ctmc_free(&ending.ctmc);
    return status;
}

/* The chain is solved several times, so each gets little time. */
enum status markov_general_cutoff_solve(struct network_chain *chain,
                                        const struct markov_options *options, struct value *values,
                                        struct error *error) {
    struct markov_options each = *options;
    if (options->max_states == MARKOV_GENERAL_STATES) {
        each.max_states = MOST_STATES;
        each.brief = true;
    }
    TRY(check_tails(chain->rules.network, error));
    size_t bound = 4 * chain->rules.bound > FIRST_BOUND ? 4 * chain->rules.bound : FIRST_BOUND;
    for (size_t states = bound; states <= each.max_states; bound *= 2) {
        TRY(solve_at(chain, bound, &each, error));
        if (isfinite(chain->doubt)) {
            TRY(markov_network_measure(chain, values, error));
            if (chain->shortfall <= 1) {
                return STATUS_OK;
            }
        }
        states = 2 * chain->ctmc.q.size;
        if (options->method == MARKOV_AUTO && chain->ctmc.q.size <= THIN * bound) {
            each.method = MARKOV_ELIMINATION;
        }
    }
    return FAIL(error, STATUS_UNSUPPORTED,
                "cutting off the queue with an error shown to be below 1e-9 takes more than %zu "
                "states; give its station a `capacity`, raise --max-states, or use the simulator",
                each.max_states);
}
