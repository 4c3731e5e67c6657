/* The metrics of a fleet that start from all new. */
#ifndef SIM_FLEET_TRANSIENT_H
#define SIM_FLEET_TRANSIENT_H

#include "model/results/result.h"
#include "model/run.h"

/* Fills in those metrics of the set, each from independent runs of its own. If stops are known to
 * be `seldom`, importance sampling is tried first. */
enum status fleet_transients(const struct model *model, const struct metric_set *metrics,
                             const struct run_options *options, bool seldom, struct result *result,
                             struct error *error) MUST_CHECK;

/* The whole result for a fleet with no repairers, which has no other metrics. */
enum status fleet_without_repairs(const struct model *model, const struct metric_set *metrics,
                                  const struct run_options *options, struct result *result,
                                  struct error *error) MUST_CHECK;

#endif
