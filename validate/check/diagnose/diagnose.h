/* The three searches behind `check_diagnose`. Each adds to the check's hints. */
#ifndef VALIDATE_CHECK_DIAGNOSE_DIAGNOSE_H
#define VALIDATE_CHECK_DIAGNOSE_DIAGNOSE_H

#include "validate/check/check.h"

struct diagnosis {
    const struct source *source;
    const struct claim_list *claims;
    const struct check_options *options;
    struct check *check;
    struct error *error;
};

enum status diagnose_nearby(const struct diagnosis *diagnosis) MUST_CHECK;
enum status diagnose_laws(const struct diagnosis *diagnosis) MUST_CHECK;
enum status diagnose_flat(const struct diagnosis *diagnosis) MUST_CHECK;

#endif
