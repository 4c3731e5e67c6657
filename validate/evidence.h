/* The claims about one metric at one point, pooled and then weighed against what was expected. */
#ifndef VALIDATE_EVIDENCE_H
#define VALIDATE_EVIDENCE_H

#include "validate/check.h"
#include "validate/expect.h"

struct evidence {
    size_t count;
    double value, unit;
    enum basis basis; /* the best that the claims offer */
    double se, df;    /* their own */
    double se_at_df;  /* the same, with an interval read as Student's */
    bool df_assumed;
    double time; /* of all the runs together, or 0 */
    bool time_implied;
};

struct evidence evidence_pool(const struct claim *const *claims, size_t count,
                              const struct pace *pace, double confidence);

/* A length that the runs surely had, to judge by their own error; or 0. */
double evidence_implied_time(const struct evidence *evidence, const struct expectation *expected);

struct scales {
    double miss; /* the chance that this value may have of failing when it is right */
    double tolerance;
    bool main;
    bool steady;
    struct pace pace;
};

/* Fills in the numbers and the verdict. */
void evidence_weigh(const struct evidence *evidence, const struct expectation *expected,
                    const struct scales *scales, struct finding *finding);

#endif
