/* The change of measure: each class's level, from the Markov chain that the classes would form. */
#ifndef SIM_FLEET_RARE_LEVELS_H
#define SIM_FLEET_RARE_LEVELS_H

#include "sim/fleet/rare/classes.h"

struct levels_finding {
    double target;    /* for each real event; 0 until the pilot has reached a stop */
    size_t mattering; /* classes that could add a fair part of it */
    double work;      /* in the units of branching.h */
};

/* Balanced levels give all classes that could matter as many visits, so that no way to a stop has
 * to be guessed to be the likely one. With `aim`, most visits go to those that did lead to stops.
 */
struct levels_finding levels_update(struct classes *classes, bool aim);

/* Leaves `factor` times fewer branches in every class. */
void levels_thin(struct classes *classes, double factor);

#endif
