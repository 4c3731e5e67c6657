/* Fleets with repair times that are not phase-type. */
#ifndef MARKOV_FLEET_GENERAL_H
#define MARKOV_FLEET_GENERAL_H

#include "markov/fleet/rules.h"

/* The first module with such repairs, or NULL. */
const struct module *markov_fleet_general(const struct fleet *fleet);

/* STATUS_UNSUPPORTED, with the reason, if two of them can be under way at once. */
enum status markov_fleet_check_general(const struct fleet *fleet, struct error *error) MUST_CHECK;

/* The `clock` of the process. */
struct clock markov_fleet_clock(const void *context, const uint32_t *state);

#endif
