/* A network's states in words, such as "think 2; save 3 (1 in service); queue at disk: save, save".
 * Empty stages are left out, and blocked customers are named apart. */
#include "markov/network/network.h"
#include "markov/phases.h"

static void write_detail(const struct network_rules *rules, const uint32_t *state, size_t s,
                         struct words *words) {
    const struct stage_plan *stage = &rules->stages[s];
    const struct station_plan *station = &rules->stations[rules->network->stages[s].station];
    const bool listed = station->service == SERVICE_PREEMPTIVE;
    bool any = false;
    for (size_t i = 0; i < (listed ? station->servers : stage->phases); i++) {
        const uint32_t entry = state[stage->detail + i];
        if (entry == 0) {
            continue;
        }
        if (listed) {
            markov_words_add(words, "%s%u", any ? ", then " : " (begun: phase ", entry);
        } else if (stage->phases > 1) {
            markov_words_add(words, "%s%u in phase %zu", any ? ", " : " (", entry, i + 1);
        } else {
            markov_words_add(words, " (%u in service", entry);
        }
        any = true;
    }
    markov_words_add(words, "%s", any ? ")" : "");
}

static void write_queue(const struct network_rules *rules, const uint32_t *state, size_t k,
                        struct words *words) {
    const uint32_t *queue = state + rules->stations[k].queue;
    for (size_t i = 0; queue[i] != 0; i++) {
        if (i == 0) {
            markov_words_add(words, "; queue at %s: ", rules->network->stations[k].name);
        }
        markov_words_add(words, "%s%s", i ? ", " : "", rules->network->stages[queue[i] - 1].name);
    }
}

static void write_blocked(const struct network_rules *rules, const uint32_t *state, size_t k,
                          struct words *words) {
    const struct network *network = rules->network;
    const struct station_plan *plan = &rules->stations[k];
    for (size_t i = 0; i < plan->blocked_room && state[plan->blocked + i] != 0; i++) {
        const size_t hop = state[plan->blocked + i] - 1;
        markov_words_add(words, "%s%s for %s",
                         i ? ", then " : "; blocked: ", network->stages[rules->hops.from[hop]].name,
                         network->stages[rules->hops.items[hop].to].name);
    }
}

static void write_arrivals(const struct network_rules *rules, const uint32_t *state,
                           struct words *words) {
    for (size_t i = 0; i < rules->source_count; i++) {
        const struct source_plan *source = &rules->sources[i];
        if (phase_count(source->time) > 1) {
            markov_words_add(words, "; next arrival at %s in phase %u",
                             rules->network->stages[source->stage].name, state[source->phase] + 1);
        }
    }
}

static void write_state(const void *context, const uint32_t *state, struct words *words) {
    const struct network_rules *rules = context;
    const struct network *network = rules->network;
    for (size_t s = 0; s < network->stage_count; s++) {
        if (state[s] > 0) {
            markov_words_add(words, "%s%s %u", words->length ? "; " : "", network->stages[s].name,
                             state[s]);
        }
        if (state[s] > 0 && rules->stages[s].detail) {
            write_detail(rules, state, s, words);
        }
        if (rules->stages[s].begun && state[rules->stages[s].begun] > 0) {
            markov_words_add(words, " (%u begun)", state[rules->stages[s].begun]);
        }
    }
    if (words->length == 0) {
        markov_words_add(words, "empty");
    }
    for (size_t k = 0; k < network->station_count; k++) {
        if (rules->stations[k].service == SERVICE_ORDERED) {
            write_queue(rules, state, k, words);
        }
        write_blocked(rules, state, k, words);
    }
    write_arrivals(rules, state, words);
}

enum status markov_network_list(const struct network *network, const struct markov_options *options,
                                struct chain_listing *listing, struct error *error) {
    struct network_chain chain = {0};
    enum status status = markov_network_plan(&chain.rules, network, NULL, 0, error);
    if (status == STATUS_OK && chain.rules.extent != EXTENT_FINITE) {
        status = FAIL(
            error, STATUS_UNSUPPORTED,
            "the chain has no end; to list it, give each station that arrivals reach a `capacity`");
    }
    if (status == STATUS_OK) {
        status = markov_network_chain_solve(&chain, options, error);
    }
    if (status == STATUS_OK) {
        status = markov_listing_fill(&chain.ctmc, write_state, listing, error);
    }
    markov_network_chain_free(&chain);
    return status;
}
