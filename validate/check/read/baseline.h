/* The JSON of an earlier `solve`, as claims. */
#ifndef VALIDATE_CHECK_READ_BASELINE_H
#define VALIDATE_CHECK_READ_BASELINE_H

#include "validate/check/read/results.h"

enum status results_from_baseline(const char *text, const struct results_options *options,
                                  struct claim_list *list, struct error *error) MUST_CHECK;

#endif
