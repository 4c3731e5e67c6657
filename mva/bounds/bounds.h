/* What bounds.c takes from the other files here. */
#ifndef MVA_BOUNDS_BOUNDS_H
#define MVA_BOUNDS_BOUNDS_H

#include "model/results/bounds.h"
#include "mva/open/open.h"

struct bounded {
    struct open_network open;
    struct demands demands; /* of the closed chains */
    bool loses; /* open customers can be lost, so their loads may be less than offered */
};

/* The first station that can hold up a closed chain when this one has `population`, through open
 * customers or by blocking, or NULL. Nothing then bounds its throughput from below. */
const struct station *bounds_obstruction(const struct bounded *bounded, size_t chain,
                                         size_t population);

bool bounds_can_lose(const struct open_network *open);

/* Fills in all but the name. */
bool bounds_open_chain(const struct bounded *bounded, size_t chain, struct chain_bounds *summary,
                       struct arena *arena) MUST_CHECK;

/* Fills in a row whose population is set. `balanced` needs product form and no `speeds`. */
void bounds_fill_row(const struct bounded *bounded, size_t chain,
                     const struct chain_bounds *summary, struct bounds_row *row);

/* A fleet without spares or pool as one chain: a delay, then a stage at the crew for each module.
 */
enum status bounds_fleet_network(const struct fleet *fleet, struct network *network,
                                 struct arena *arena, struct error *error) MUST_CHECK;

#endif
