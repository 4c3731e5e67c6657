#include "solve/views.h"

#include "markov/markov.h"
#include "sim/sim.h"
#include "solve/long_run/long_run.h"

enum status view_chain(const struct model *model, const struct solver_options *options,
                       struct chain_listing *listing, struct error *error) {
    const struct markov_options chain = {
        .threads = options->run.threads,
        .max_states = options->max_states,
    };
    bool certain = false;
    *listing = (struct chain_listing){0};
    TRY(long_run_check(model, options->run.stop, &certain, error));
    return markov_list(model, &chain, listing, error);
}

enum status view_path(const struct model *model, const struct run_options *options, double until,
                      const struct trace_sink *sink, struct error *error) {
    return sim_trace(model, options, until, sink, error);
}

enum status view_exact(const struct model *model, const struct metric_set *metrics,
                       const struct solver_options *options, struct result *result,
                       struct error *error) {
    TRY(solver_run(SOLVER_MVA, model, metrics, options, result, NULL, error));
    if (result->kind == RESULT_EXACT && solver_missing(metrics, result) == 0) {
        return STATUS_OK;
    }
    result_free(result);
    return solver_run(SOLVER_MARKOV, model, metrics, options, result, NULL, error);
}
