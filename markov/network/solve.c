/* Takes a network by the method that the extent of its chain calls for. */
#include <stdio.h>

#include "markov/network/metrics.h"
#include "markov/unbounded/general_cutoff.h"
#include "markov/unbounded/truncation.h"

static enum status solve(struct network_chain *chain, const struct markov_options *options,
                         struct value *values, struct error *error) {
    switch (chain->rules.extent) {
    case EXTENT_FINITE:
    case EXTENT_LEVELS:
        TRY(markov_network_chain_solve(chain, options, error));
        return markov_network_measure(chain, values, error);
    case EXTENT_TRUNCATED:
        return chain->rules.general ? markov_general_cutoff_solve(chain, options, values, error)
                                    : markov_truncation_solve(chain, options, values, error);
    }
    UNREACHABLE();
}

static void report(const struct network_chain *chain, struct result *result) {
    switch (chain->rules.extent) {
    case EXTENT_FINITE:
        markov_ctmc_report(&chain->ctmc, result);
        break;
    case EXTENT_LEVELS:
        markov_ctmc_report(&chain->tail.censored, result);
        snprintf(result->method, sizeof result->method,
                 "matrix-geometric, with %zu state%s for each longer queue", chain->tail.phases,
                 chain->tail.phases == 1 ? "" : "s");
        break;
    case EXTENT_TRUNCATED:
        markov_ctmc_report(&chain->ctmc, result);
        snprintf(result->method, sizeof result->method,
                 "%scut off at %zu customers, relative error below 1e-9",
                 chain->rules.general ? "Markov regenerative, " : "", chain->rules.bound);
        break;
    }
}

enum status markov_network_solve(const struct network *network, const struct metric_set *metrics,
                                 const struct markov_options *options, struct result *result,
                                 struct error *error) {
    struct network_chain chain = {0};
    enum status status = markov_network_plan(&chain.rules, network, metrics, 0, error);
    if (status == STATUS_OK) {
        status = solve(&chain, options, result->values, error);
    }
    if (status == STATUS_OK) {
        report(&chain, result);
    }
    markov_network_chain_free(&chain);
    return status;
}
