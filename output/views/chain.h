/* A listed Markov chain as output. States count from 1 in every format. */
#ifndef OUTPUT_VIEWS_CHAIN_H
#define OUTPUT_VIEWS_CHAIN_H

#include "model/results/listing.h"
#include "output/markup.h"

enum status show_chain(const char *heading, const struct chain_listing *chain,
                       const struct output *to, struct error *error) MUST_CHECK;

/* The moves out of a state. Start with `next` at 0, and ask for the states in order. */
struct chain_row {
    const struct listed_rate *first, *end;
    double total; /* -Q(i, i) */
};
struct chain_row chain_row(const struct chain_listing *chain, size_t state, size_t *next);

#endif
