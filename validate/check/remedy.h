/* What would settle an inconclusive value. These write the finding's `remedy`. */
#ifndef VALIDATE_CHECK_REMEDY_H
#define VALIDATE_CHECK_REMEDY_H

#include "validate/check/limits/limits.h"

/* What it takes for a difference of `wanted` to fail. */
void remedy_sharpen(const struct weighing *weighing, const struct limits *limits, double wanted,
                    struct finding *finding);

void remedy_print_digits(const struct weighing *weighing, double wanted, struct finding *finding);
void remedy_allow_events(double factor, struct finding *finding);
void remedy_give_one_length(struct finding *finding);
void remedy_tell_warmup(struct finding *finding);
void remedy_look_at_stray(double stray, struct finding *finding);
void remedy_leave_out_length(struct finding *finding);
void remedy_tell_length(const struct weighing *weighing, struct finding *finding);

/* For a value that has no limits. */
void remedy_make_comparable(const struct weighing *weighing, struct finding *finding);

#endif
