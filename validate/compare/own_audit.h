/* Holds a path of our own simulator to the model's definition, as `trivet audit` would. */
#ifndef VALIDATE_COMPARE_OWN_AUDIT_H
#define VALIDATE_COMPARE_OWN_AUDIT_H

#include "model/model.h"
#include "validate/verdict.h"

struct own_audit {
    size_t visits; /* 0 when no path was audited */
    enum verdict verdict;
    const char *finding; /* the first, or NULL */
};

/* A path that cannot be simulated or audited leaves `audited` zeroed. */
enum status own_audit_run(const struct model *model, uint64_t seed, double alpha,
                          struct arena *arena, struct own_audit *audited,
                          struct error *error) MUST_CHECK;

#endif
