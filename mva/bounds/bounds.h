/* What bounds.c takes from row.c and fleet.c. */
#ifndef MVA_BOUNDS_BOUNDS_H
#define MVA_BOUNDS_BOUNDS_H

#include "model/results/bounds.h"
#include "mva/network/network.h"

/* The greatest speed of a finite station with any number of customers, relative to that with one.
 */
double bounds_top_speed(const struct station *station);

/* Fills in a row whose population is set. `balanced` needs product form and no `speeds`. */
void bounds_fill_row(const struct demands *demands, size_t chain,
                     const struct chain_bounds *summary, struct bounds_row *row);

/* A fleet without spares or pool as one chain: a delay, then a stage at the crew for each module.
 */
enum status bounds_fleet_network(const struct fleet *fleet, struct network *network,
                                 struct arena *arena, struct error *error) MUST_CHECK;

#endif
