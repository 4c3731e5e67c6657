/* Servers with regular times that seldom idle finish in the pattern in which they started. Waits,
 * losses and the spread of a queue depend on that pattern, and only idling changes it. */
#ifndef SIM_SLOW_SERVERS_H
#define SIM_SLOW_SERVERS_H

#include "sim/engine.h"

/* Each raises `found` to the events in which such servers forget their pattern, and is false when
 * memory runs out. */
bool servers_watch_fleet(const struct engine *engine, const struct slow_search *search,
                         struct slow_variable *found, struct arena *arena) MUST_CHECK;
bool servers_watch_network(const struct engine *engine, const struct slow_search *search,
                           struct slow_variable *found, struct arena *arena) MUST_CHECK;

#endif
