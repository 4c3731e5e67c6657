/* The chain of a fleet. Options have their defaults filled in. */
#ifndef MARKOV_FLEET_FLEET_H
#define MARKOV_FLEET_FLEET_H

#include "markov/fleet/rules.h"
#include "markov/listing.h"

/* A fleet whose long run is solved. */
struct fleet_chain {
    struct fleet_rules rules;
    struct ctmc ctmc;
};

/* STATUS_UNSUPPORTED, with the reason, unless the fleet is a Markov chain. */
enum status markov_fleet_size(const struct fleet *fleet, bool keep_modules, double *states,
                              struct error *error) MUST_CHECK;

enum status markov_fleet_solve(const struct fleet *fleet, const struct metric_set *metrics,
                               const struct markov_options *options, struct result *result,
                               struct error *error) MUST_CHECK;

enum status markov_fleet_list(const struct fleet *fleet, const struct markov_options *options,
                              struct chain_listing *listing, struct error *error) MUST_CHECK;

/* `chain` is zeroed, and has to be freed whatever the status. */
enum status markov_fleet_chain_solve(struct fleet_chain *chain, const struct fleet *fleet,
                                     const struct metric_set *metrics, size_t watched,
                                     const struct markov_options *options,
                                     struct error *error) MUST_CHECK;
void markov_fleet_chain_free(struct fleet_chain *chain);

/* The metrics that take a chain of their own, or more than a stationary vector. */
enum status markov_fleet_waits(const struct fleet_chain *chain, struct result *result,
                               struct error *error) MUST_CHECK;
enum status markov_fleet_time_to_stop(const struct fleet_chain *chain, struct value *value,
                                      struct error *error) MUST_CHECK;
enum status markov_fleet_availability_at(struct fleet_chain *chain, double time,
                                         struct value *value, struct error *error) MUST_CHECK;

/* A metric that proves too costly or too delicate stays absent, and the others stand. */
static inline enum status fleet_excuse(enum status status, struct value *value) {
    if (status == STATUS_LIMIT) {
        value->note = "this would take too large a chain, or too many steps of it";
    } else if (status == STATUS_NUMERIC) {
        value->note = "the chain cannot give this to nine digits";
    }
    return status == STATUS_NO_MEMORY ? status : STATUS_OK;
}

#endif
