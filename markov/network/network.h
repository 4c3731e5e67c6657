/* What markov.c asks of a network: size.c, solve.c and words.c answer. Options have their
 * defaults filled in. */
#ifndef MARKOV_NETWORK_NETWORK_H
#define MARKOV_NETWORK_NETWORK_H

#include "markov/listing.h"
#include "markov/network/rules.h"
#include "markov/unbounded/tail.h"

/* A network whose long run is solved. */
struct network_chain {
    struct network_rules rules;
    struct ctmc ctmc;
    double *flows;    /* the rate of each event, if the moves are labelled */
    struct tail tail; /* with EXTENT_LEVELS */

    /* With EXTENT_TRUNCATED: a mean m of something that is at most c (1 + the open customers) errs
     * by at most doubt (c + m). `shortfall` is the most by which that has been too much. */
    double doubt, shortfall;
    double fastest; /* the c of the total rate of all moves */
};

/* STATUS_UNSUPPORTED, with the reason, unless the network is a Markov chain. */
enum status markov_network_size(const struct network *network, double *states,
                                struct error *error) MUST_CHECK;

enum status markov_network_solve(const struct network *network, const struct metric_set *metrics,
                                 const struct markov_options *options, struct result *result,
                                 struct error *error) MUST_CHECK;

enum status markov_network_list(const struct network *network, const struct markov_options *options,
                                struct chain_listing *listing, struct error *error) MUST_CHECK;

/* At least the number of states under these rules, for a network with arrivals or a capacity. */
enum status markov_network_bound(struct network_rules *rules, double *states,
                                 struct error *error) MUST_CHECK;

/* `chain` is zeroed but for its planned rules, and has to be freed whatever the status. */
enum status markov_network_chain_solve(struct network_chain *chain,
                                       const struct markov_options *options,
                                       struct error *error) MUST_CHECK;
void markov_network_chain_free(struct network_chain *chain);

#endif
