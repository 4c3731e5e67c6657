/* Memory for the customers of a network. Open chains get more as they need it. */
#ifndef SIM_NETWORK_EVENTS_ROOM_H
#define SIM_NETWORK_EVENTS_ROOM_H

#include "sim/network/events/state.h"

#define NETWORK_MOST_BYTES 2e9

/* Makes room for so many customers, wherever they may be. False when memory runs out. */
bool room_make(struct network_sim *sim, uint32_t customers) MUST_CHECK;

/* These add a record to the unused ones, and see that the path has room for one more move. They
 * halt the replication and are false if that cannot be done. */
bool room_for_customer(struct network_sim *sim) MUST_CHECK;
bool room_for_move(struct network_sim *sim) MUST_CHECK;

#endif
