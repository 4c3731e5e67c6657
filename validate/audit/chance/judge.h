/* Decides on the draws and choices, and says what was seen. */
#ifndef VALIDATE_AUDIT_CHANCE_JUDGE_H
#define VALIDATE_AUDIT_CHANCE_JUDGE_H

#include "validate/audit/chance/choices.h"

struct chances {
    size_t time_count, choice_count;
    struct draws *times; /* those without a path are not in use */
    struct choices *choices;
    bool averages_out; /* the errors of rounding may be taken to have mean 0 */
};

/* Adds a key for each, and a finding for each that fails. All together have the level `alpha`. */
void chances_judge(const struct chances *chances, double alpha, struct audit *audit);

#endif
