/* The state of a fleet without spares, as counts of units. */
#ifndef MARKOV_FLEET_COUNTS_H
#define MARKOV_FLEET_COUNTS_H

#include "markov/fleet/rules.h"

/* Lays out the state and sets the transitions. */
enum status markov_counts_prepare(struct fleet_rules *rules, struct error *error) MUST_CHECK;

#endif
