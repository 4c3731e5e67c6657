/* Keeps the rungs of an open network from overload. */
#ifndef VALIDATE_COMPARE_RUNG_LOAD_H
#define VALIDATE_COMPARE_RUNG_LOAD_H

#include "model/model.h"

/* For a rung that has lost its capacities or patience, and has exponential times: thins the
 * arrivals if they would load a station too heavily. */
enum status rung_limit_load(struct network *network, struct error *error) MUST_CHECK;

/* Whether other times with the same means could overload it, through blocking, losses or lost work.
 */
bool rung_load_depends_on_shapes(const struct network *network);

/* Whether the station has customers, and all come from outside. */
bool rung_is_all_open(const struct network *network, size_t station);

/* Gives each unlimited queue of such a station a capacity, beyond which it drops customers. False
 * if there is none. */
bool rung_bound_queues(struct network *network);

#endif
