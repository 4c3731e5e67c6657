/* What the laws of fleets and of networks are built from. */
#ifndef VALIDATE_COMPARE_LAWS_SHARED_H
#define VALIDATE_COMPARE_LAWS_SHARED_H

#include "validate/compare/laws.h"

/* Two totals that must agree but for `rounding`. */
struct law law_of_identity(double observed, double expected, double rounding);

/* Two totals of time, kept in different ways over a run of length `time`. */
struct law law_of_areas(double observed, double expected, double time);

/* The mean of an account against that of its law, wrongly failed with probability `alpha`. */
struct law law_of_mean(struct time_account account, const struct distribution *law, double alpha);

/* Appends a law, named "`title` of `subject`" or, with no subject, by the title alone. False when
 * memory runs out. */
bool laws_add(struct law_list *laws, struct law law, const char *title, const char *subject,
              struct arena *arena) MUST_CHECK;

bool laws_of_fleet(const struct fleet *fleet, const struct sim_counters *counters, double alpha,
                   struct arena *arena, struct law_list *laws) MUST_CHECK;
bool laws_of_network(const struct network *network, const struct sim_counters *counters,
                     double alpha, struct arena *arena, struct law_list *laws) MUST_CHECK;

#endif
