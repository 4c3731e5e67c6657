/* The levels are aimed at stops. Another metric may hang on states that they leave rare, and a run
 * that misses these would give a narrow interval that is too low. The pilot knows how frequent each
 * class really is, and so how often a run will meet each part of a sum. */
#ifndef SIM_FLEET_RARE_PARTS_H
#define SIM_FLEET_RARE_PARTS_H

#include "sim/fleet/rare/branching.h"

/* Fills in the plan's `parts`, from the final levels. False when memory runs out. */
bool parts_find(struct rare_plan *plan, struct arena *arena) MUST_CHECK;

#endif
