/* The chain and the simulated path, for those who may not call a solver themselves. */
#ifndef SOLVE_VIEWS_H
#define SOLVE_VIEWS_H

#include "model/results/listing.h"
#include "solve/solver.h"

/* The caller frees the listing's arena. */
enum status view_chain(const struct model *model, const struct solver_options *options,
                       struct chain_listing *listing, struct error *error) MUST_CHECK;

/* The starting state, then each event until `options->events` have passed (0 for no limit) or the
 * next lies beyond `until`. A longer path with the same seed starts like a shorter one. */
enum status view_path(const struct model *model, const struct run_options *options, double until,
                      const struct trace_sink *sink, struct error *error) MUST_CHECK;

/* Exact values from MVA, or else from the chain. The result is unsupported when neither has any. */
enum status view_exact(const struct model *model, const struct metric_set *metrics,
                       const struct solver_options *options, struct result *result,
                       struct error *error) MUST_CHECK;

#endif
