/* The long-run metrics of a solved network. */
#ifndef MARKOV_NETWORK_METRICS_H
#define MARKOV_NETWORK_METRICS_H

#include "markov/network/network.h"

/* Fills in the values of the rules' metrics, and raises `shortfall` where truncation may show. */
enum status markov_network_measure(struct network_chain *chain, struct value *values,
                                   struct error *error) MUST_CHECK;

#endif
