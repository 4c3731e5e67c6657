/* One operational law: two totals of a run, and how far they may differ. */
#ifndef VALIDATE_COMPARE_LAW_H
#define VALIDATE_COMPARE_LAW_H

#include "model/distribution.h"
#include "model/results/counters.h"

struct law {
    const char *name; /* such as "flow balance of A" */
    double observed;
    double expected;
    double allowed; /* the largest difference that chance and the ends of the run explain */
    bool holds;
};

struct law_list {
    size_t count;
    struct law *items;
};

/* Two totals that must agree but for `rounding`. */
struct law law_of_identity(double observed, double expected, double rounding);

/* Two totals of time, kept in different ways over a run of length `time`. */
struct law law_of_areas(double observed, double expected, double time);

/* The mean of an account against that of its distribution, wrongly failed with probability `alpha`.
 */
struct law law_of_mean(struct time_account account, const struct distribution *dist, double alpha);

/* Appends a law, named "`title` of `subject`" or, with no subject, by the title alone. False when
 * memory runs out. */
bool laws_add(struct law_list *laws, struct law law, const char *title, const char *subject,
              struct arena *arena) MUST_CHECK;

#endif
