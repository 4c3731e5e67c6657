/* What times with a least and a greatest value settle in an open chain: if customers come at least
 * a gap apart and none stays longer than n gaps, no more than n are ever there. */
#ifndef SIM_NETWORK_SPACING_H
#define SIM_NETWORK_SPACING_H

#include "sim/network/facts.h"

/* Whether its customers come so far apart that each has a server to itself. */
bool network_is_spaced(const struct network *network, const struct network_facts *facts,
                       size_t stage);

/* Whether every customer of the stage, which takes time, is served at once and never interrupted.
 */
bool network_never_waits(const struct network *network, const struct network_facts *facts,
                         size_t stage);

/* Whether every customer that comes to the stage gets in, at once or after being blocked. */
bool network_never_loses(const struct network *network, const struct network_facts *facts,
                         size_t stage);

/* A number that the stage's never exceeds. May be infinite. */
double network_most_at(const struct network *network, const struct network_facts *facts,
                       size_t stage);

/* Whether fixed times hand each of the stage's servers an arrival just as it becomes free. */
bool network_is_in_lockstep(const struct network *network, const struct network_facts *facts,
                            size_t stage);

/* Whether, in the long run, the stage keeps its server at work and all its customers wait. */
bool network_is_saturated(const struct network *network, const struct network_facts *facts,
                          size_t stage);

#endif
