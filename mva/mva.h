/* Mean value analysis and its relatives: exact where theory allows, and labelled where not. */
#ifndef MVA_MVA_H
#define MVA_MVA_H

#include "model/results/bounds.h"
#include "model/results/result.h"

/* Fills in a result that `result_init` has prepared. An exact result leaves absent whatever it
 * cannot give exactly. */
enum status mva_solve(const struct model *model, const struct metric_set *metrics,
                      struct result *result, struct error *error) MUST_CHECK;

/* The rows cover 1 to twice the saturation point, and the model's own population, in about `rows`
 * steps. `bounds->arena` is to be freed whatever the status. */
enum status mva_bounds(const struct model *model, size_t rows, struct bounds *bounds,
                       struct error *error) MUST_CHECK;

#endif
