/* From a value's limits to its verdict. */
#ifndef VALIDATE_CHECK_WEIGH_H
#define VALIDATE_CHECK_WEIGH_H

#include "validate/check/limits/limits.h"

/* Fills in the numbers and the verdict. */
void weigh(const struct weighing *weighing, struct finding *finding);

#endif
