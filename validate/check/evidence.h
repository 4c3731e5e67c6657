/* The claims about one metric at one point, pooled and then weighed against what was expected. */
#ifndef VALIDATE_CHECK_EVIDENCE_H
#define VALIDATE_CHECK_EVIDENCE_H

#include "validate/check/check.h"
#include "validate/check/expect.h"

struct evidence {
    size_t count;
    double value, unit;
    enum basis basis; /* the best that the claims offer */
    double se, df;    /* their own */
    double se_at_df;  /* the same, with an interval read as Student's */
    bool df_assumed;
    double time;       /* of all the runs together, or 0 */
    bool time_implied; /* then `time` is a lower bound */
    double time_shown; /* and this is the best guess */
};

struct evidence evidence_pool(const struct claim *const *claims, size_t count,
                              const struct time_scales *scales, double confidence);

/* A rare value has no usable error of its own, but the errors of the others at its point show a
 * length that the runs surely had. `metrics` gives each one's position in `expected`. */
void evidence_imply_lengths(struct evidence *evidence, const size_t *metrics, size_t count,
                            const struct expectations *expected);

struct criteria {
    double miss; /* the chance that this value may have of failing when it is right */
    double tolerance;
    bool main;
    bool steady;
    struct time_scales scales;
};

/* Fills in the numbers and the verdict. */
void evidence_weigh(const struct evidence *evidence, const struct expectation *expected,
                    const struct criteria *criteria, struct finding *finding);

#endif
