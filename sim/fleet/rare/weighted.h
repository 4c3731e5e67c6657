/* The sums of all paths of a rare-event run, each with its weight. They are laid out as
 * sim/fleet/sums.h says, but only some are kept. */
#ifndef SIM_FLEET_RARE_WEIGHTED_H
#define SIM_FLEET_RARE_WEIGHTED_H

#include "sim/fleet/rare/outlook.h"

/* Adds the path's stay until its next event. The caller keeps FLEET_DELAYED. */
void weighted_add_stay(struct path_rules *rules, const struct metric_set *metrics,
                       const struct fleet_path *path, const struct outlook *next, double weight,
                       double *sums);

/* Turns a plain run's ratio or variance into one of these sums, which begin at `first`. */
void weighted_adapt(const struct fleet *fleet, const struct metric *metric, size_t first,
                    struct estimand *estimand);

#endif
