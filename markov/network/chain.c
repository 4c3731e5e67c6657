/* Generates a network's chain and finds its long run. */
#include "markov/network/features.h"
#include "markov/network/general.h"
#include "markov/network/moves.h"
#include "markov/network/network.h"

static enum status refuse_deadlock(struct network_chain *chain, struct error *error) {
    struct network_rules *rules = &chain->rules;
    uint32_t *state = arena_array(&rules->arena, rules->process.width, sizeof *state);
    bool *stuck = arena_array(&rules->arena, rules->network->station_count, sizeof *stuck);
    if (!state || !stuck) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; rules->blocking && i < chain->ctmc.space.count; i++) {
        markov_space_get(&chain->ctmc.space, i, state);
        const size_t k = markov_network_deadlock(rules, state, stuck);
        if (k != SIZE_MAX) {
            return FAIL(error, STATUS_NO_LONG_RUN,
                        "blocking at station %s can end in deadlock, so there is no long run; give "
                        "it more `capacity`",
                        rules->network->stations[k].name);
        }
    }
    return STATUS_OK;
}

static bool needs_labels(const struct network_rules *rules) {
    bool needs = !network_is_plain_closed(rules->network);
    for (size_t i = 0; rules->metrics && i < rules->metrics->count; i++) {
        const enum metric_kind kind = rules->metrics->items[i].kind;
        needs = needs || kind == METRIC_STAGE_P_WAIT || kind == METRIC_STAGE_WAIT_WITHIN;
    }
    return needs;
}

/* The rate at which a general service ends is no feature of a state. */
static void count_finishing(const struct network_chain *chain) {
    const struct network_rules *rules = &chain->rules;
    for (size_t s = 0; s < rules->network->stage_count; s++) {
        double rate = 0;
        for (size_t h = rules->hops.first[s]; h < rules->hops.first[s + 1]; h++) {
            rate += chain->flows[h] + chain->flows[event_of_loss(rules, h)];
        }
        chain->ctmc.means[feature_of_rate(rules->network, s)] = rate;
    }
}

static enum status find_flows(struct network_chain *chain, struct error *error) {
    const struct moves *moves = &chain->ctmc.moves;
    chain->flows = arena_array(&chain->rules.arena, event_count(&chain->rules), sizeof(double));
    if (!chain->flows) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < moves->states; i++) {
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            chain->flows[moves->event[e]] += chain->ctmc.pi[i] * moves->rate[e];
        }
    }
    if (chain->rules.general) {
        count_finishing(chain);
    }
    return STATUS_OK;
}

static enum status solve_finite(struct network_chain *chain, const uint32_t *start,
                                struct error *error) {
    TRY(markov_ctmc_build(&chain->ctmc, start, error));
    TRY(refuse_deadlock(chain, error));
    TRY(markov_ctmc_close(&chain->ctmc, error));
    return markov_ctmc_solve(&chain->ctmc, error);
}

static enum status solve_levels(struct network_chain *chain, const uint32_t *start,
                                struct error *error) {
    const struct network_rules *rules = &chain->rules;
    const struct network *network = rules->network;
    chain->tail = (struct tail){
        .ctmc = &chain->ctmc,
        .place = rules->level_stage,
        .base = rules->bound - 2,
        .station = network->stations[network->stages[rules->level_stage].station].name};
    TRY(markov_tail_build(&chain->tail, start, error));
    TRY(refuse_deadlock(chain, error));
    return markov_tail_solve(&chain->tail, error);
}

enum status markov_network_chain_solve(struct network_chain *chain,
                                       const struct markov_options *options, struct error *error) {
    struct network_rules *rules = &chain->rules;
    TRY(markov_network_rules(rules, error));
    rules->process.expand = markov_network_expand;
    rules->process.observe = markov_network_observe;
    rules->process.clock = rules->general ? markov_network_clock : NULL;
    uint32_t *start = arena_array(&rules->arena, rules->process.width, sizeof *start);
    if (!start) {
        return FAIL_MEMORY(error);
    }
    markov_network_start(rules, start);
    const bool labelled = options->variances || rules->general || needs_labels(rules);
    TRY(markov_ctmc_open(&chain->ctmc, &rules->process, options, labelled, error));
    TRY((rules->extent == EXTENT_LEVELS ? solve_levels : solve_finite)(chain, start, error));
    return labelled ? find_flows(chain, error) : STATUS_OK;
}

void markov_network_chain_free(struct network_chain *chain) {
    markov_tail_free(&chain->tail);
    markov_ctmc_free(&chain->ctmc);
    arena_free(&chain->rules.arena);
    *chain = (struct network_chain){0};
}
