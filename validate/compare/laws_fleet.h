/* The operational laws of a fleet. */
#ifndef VALIDATE_COMPARE_LAWS_FLEET_H
#define VALIDATE_COMPARE_LAWS_FLEET_H

#include "model/model.h"
#include "validate/compare/law.h"

/* Appends them to `laws`. False when memory runs out. */
bool laws_of_fleet(const struct fleet *fleet, const struct sim_counters *counters, double alpha,
                   struct arena *arena, struct law_list *laws) MUST_CHECK;

#endif
