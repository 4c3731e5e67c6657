/* A network's states in words, such as "think 2; save 3 (1 in service); queue at disk: save, save".
 * Empty stages are left out. */
#include "markov/network/network.h"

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
    }
    for (size_t k = 0; k < network->station_count; k++) {
        if (rules->stations[k].service == SERVICE_ORDERED) {
            write_queue(rules, state, k, words);
        }
    }
}

enum status markov_network_list(const struct network *network, const struct markov_options *options,
                                struct chain_listing *listing, struct error *error) {
    struct network_chain chain = {0};
    enum status status = markov_network_chain_solve(&chain, network, NULL, options, error);
    if (status == STATUS_OK) {
        status = markov_listing_fill(&chain.ctmc, write_state, listing, error);
    }
    markov_network_chain_free(&chain);
    return status;
}
