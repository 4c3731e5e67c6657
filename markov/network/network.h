/* What markov.c asks of a network: size.c, metrics.c and words.c answer. Options have their
 * defaults filled in. */
#ifndef MARKOV_NETWORK_NETWORK_H
#define MARKOV_NETWORK_NETWORK_H

#include "markov/listing.h"
#include "markov/network/rules.h"

/* A network whose long run is solved. */
struct network_chain {
    struct network_rules rules;
    struct ctmc ctmc;
};

/* STATUS_UNSUPPORTED, with the reason, unless the network is a Markov chain. */
enum status markov_network_size(const struct network *network, double *states,
                                struct error *error) MUST_CHECK;

enum status markov_network_solve(const struct network *network, const struct metric_set *metrics,
                                 const struct markov_options *options, struct result *result,
                                 struct error *error) MUST_CHECK;

enum status markov_network_list(const struct network *network, const struct markov_options *options,
                                struct chain_listing *listing, struct error *error) MUST_CHECK;

/* `chain` is zeroed, and has to be freed whatever the status. */
enum status markov_network_chain_solve(struct network_chain *chain, const struct network *network,
                                       const struct metric_set *metrics,
                                       const struct markov_options *options,
                                       struct error *error) MUST_CHECK;
void markov_network_chain_free(struct network_chain *chain);

#endif
