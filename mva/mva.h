/* Mean value analysis and its relatives: exact where theory allows, and labelled where not. */
#ifndef MVA_MVA_H
#define MVA_MVA_H

#include "model/result.h"

/* Fills in a result that `result_init` has prepared. An exact result leaves absent whatever it
 * cannot give exactly. */
enum status mva_solve(const struct model *model, const struct metric_set *metrics,
                      struct result *result, struct error *error) MUST_CHECK;

#endif
