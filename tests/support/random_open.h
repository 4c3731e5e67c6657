/* Seeded random queues, and open and mixed networks, that use every key. Each has a long run: a
 * station that can grow has a load of at most 0.7, time blocked included, and none can deadlock. */
#ifndef TESTS_SUPPORT_RANDOM_OPEN_H
#define TESTS_SUPPORT_RANDOM_OPEN_H

#include "tests/support/random_model.h"

/* `kind: queue`. Most fall under a theorem. */
void random_open_queue(unsigned long seed, struct random_model *model);

/* In turn by seed: product form, one station with priorities, and twice anything. */
void random_open_network(unsigned long seed, struct random_model *model);

#endif
