/* The operational laws of a network. */
#ifndef VALIDATE_COMPARE_LAWS_NETWORK_H
#define VALIDATE_COMPARE_LAWS_NETWORK_H

#include "model/model.h"
#include "validate/compare/law.h"

/* Appends them to `laws`. False when memory runs out. */
bool laws_of_network(const struct network *network, const struct sim_counters *counters,
                     double alpha, struct arena *arena, struct law_list *laws) MUST_CHECK;

#endif
