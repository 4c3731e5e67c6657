/* A listed Markov chain for other programs: Matrix Market and Graphviz. */
#ifndef OUTPUT_VIEWS_CHAIN_EXPORT_H
#define OUTPUT_VIEWS_CHAIN_EXPORT_H

#include <stdio.h>

#include "model/results/listing.h"

/* The generator Q with its diagonal. Comments give each state's words and probability. */
void show_chain_mtx(const char *heading, const struct chain_listing *chain, FILE *out);

void show_chain_dot(const char *heading, const struct chain_listing *chain, FILE *out);

#endif
