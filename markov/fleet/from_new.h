/* The metrics of a fleet that starts with every unit new. */
#ifndef MARKOV_FLEET_FROM_NEW_H
#define MARKOV_FLEET_FROM_NEW_H

#include "markov/fleet/chain.h"

enum status markov_fleet_time_to_stop(const struct fleet_chain *chain, struct value *value,
                                      struct error *error) MUST_CHECK;
enum status markov_fleet_availability_at(struct fleet_chain *chain, double time,
                                         struct value *value, struct error *error) MUST_CHECK;
enum status markov_fleet_reliability_at(const struct fleet_chain *chain, double time,
                                        struct value *value, struct error *error) MUST_CHECK;

#endif
