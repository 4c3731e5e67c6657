/* The operational laws, checked on a simulation's own counters. */
#ifndef VALIDATE_COMPARE_LAWS_H
#define VALIDATE_COMPARE_LAWS_H

#include "model/model.h"
#include "model/results/counters.h"
#include "validate/compare/law.h"

/* A correct simulation breaks any of the laws with probability at most `alpha`. The list is
 * placed in `arena`. */
enum status laws_check(const struct model *model, const struct sim_counters *counters, double alpha,
                       struct arena *arena, struct law_list *laws, struct error *error) MUST_CHECK;

#endif
