/* A solved chain, written out for a reader. */
#ifndef MARKOV_LISTING_H
#define MARKOV_LISTING_H

#include "markov/ctmc.h"

/* A text that grows. It remembers a failed allocation, so that writers need not check. */
struct words {
    char *text;
    size_t length, room;
    bool failed;
};

void markov_words_add(struct words *words, const char *format, ...) PRINTF_LIKE(2, 3);

typedef void state_writer(const void *rules, const uint32_t *state, struct words *words);

enum status markov_listing_fill(const struct ctmc *ctmc, state_writer *write,
                                struct chain_listing *listing, struct error *error) MUST_CHECK;

#endif
