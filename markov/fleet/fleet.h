/* What markov.c asks of a fleet: size.c, metrics.c and words.c answer. Options have their defaults
 * filled in. */
#ifndef MARKOV_FLEET_FLEET_H
#define MARKOV_FLEET_FLEET_H

#include "markov/fleet/rules.h"
#include "markov/listing.h"

/* STATUS_UNSUPPORTED, with the reason, unless the fleet is a Markov chain. */
enum status markov_fleet_size(const struct fleet *fleet, bool keep_modules, double *states,
                              struct error *error) MUST_CHECK;

enum status markov_fleet_solve(const struct fleet *fleet, const struct metric_set *metrics,
                               const struct markov_options *options, struct result *result,
                               struct error *error) MUST_CHECK;

enum status markov_fleet_list(const struct fleet *fleet, const struct markov_options *options,
                              struct chain_listing *listing, struct error *error) MUST_CHECK;

#endif
