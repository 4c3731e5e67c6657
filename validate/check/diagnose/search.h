/* The search for what made a check fail. A cause *fits* when `check`, told of it, would fail no
 * value, pass some, and find all the failed ones near. Causes are ranked by a score: -2 ln of their
 * likelihood times their prior chance, of which each search below has the same and shares it
 * evenly. */
#ifndef VALIDATE_CHECK_DIAGNOSE_SEARCH_H
#define VALIDATE_CHECK_DIAGNOSE_SEARCH_H

#include "validate/check/check.h"

enum {
    MOST_SEARCHED_POINTS = 40
};

struct searched_point {
    struct point point;
    struct model model;
    const struct finding *findings;
    size_t count;
};

struct cause {
    const char *words;    /* what follows "the values fit" */
    struct point changes; /* to the model at the first point */
    double score;
};

struct diagnosis {
    const struct source *source;
    const struct claim_list *claims;
    struct check *check;
    struct error *error;
    struct check_options options; /* with small limits */

    /* Points with a failure come first, in their order, since sweeps mostly start small. */
    size_t point_count;
    struct searched_point points[MOST_SEARCHED_POINTS];
    bool all_points;

    size_t tried;
    size_t cause_count;
    struct cause *causes;
    struct arena arena;
};

/* `diagnosis_close` is due whatever this returns. */
enum status diagnosis_open(struct diagnosis *diagnosis) MUST_CHECK;
void diagnosis_close(struct diagnosis *diagnosis);

enum status diagnosis_add(struct diagnosis *diagnosis, struct cause cause) MUST_CHECK;

/* The model at a point with further changes. One that is not valid has fingerprint 0. */
enum status diagnosis_fingerprint(struct diagnosis *diagnosis, size_t point, struct point changes,
                                  uint64_t *fingerprint) MUST_CHECK;

/* The values that such a model gives to a list of `count` names, with NaN where it has none. They
 * are placed in the diagnosis's arena. */
enum status diagnosis_predict(struct diagnosis *diagnosis, size_t point, struct point changes,
                              const char *const *names, size_t count,
                              struct value **values) MUST_CHECK;

/* The same for the point's findings. */
enum status diagnosis_predict_findings(struct diagnosis *diagnosis, size_t point,
                                       struct point changes, struct value **values) MUST_CHECK;

/* The standard error of a finding, or its rounding where that is more. */
double finding_error(const struct finding *finding);

/* A cheap first test: whether the values lie nearer to the point's failures than the model does. */
bool diagnosis_nearer(const struct searched_point *point, const struct value *values);

/* Rewrites a claim as a cause would have it, and leaves its `metric` NULL to drop it. `scale` is
 * what the value was multiplied by. */
struct restatement {
    struct claim claim;
    struct point changes;
    double scale;
};
typedef void restate_claim(const void *context, size_t point, struct restatement *restated);

/* Checks the restated claims. The score is infinite unless they fit, and lacks the prior. */
enum status diagnosis_confirm(struct diagnosis *diagnosis, restate_claim *restate,
                              const void *context, double *score) MUST_CHECK;

/* The same for changes to the model, given by point. */
enum status diagnosis_confirm_changes(struct diagnosis *diagnosis, const struct point *changes,
                                      double *score) MUST_CHECK;

/* The changes as options, like " (--set pool=0)". NULL when memory runs out. */
const char *diagnosis_options(struct diagnosis *diagnosis, const struct point *changes);

/* These add causes, */
enum status diagnose_nearby(struct diagnosis *diagnosis) MUST_CHECK;
enum status diagnose_parameters(struct diagnosis *diagnosis) MUST_CHECK;
enum status diagnose_readings(struct diagnosis *diagnosis) MUST_CHECK;

/* and these add hints of their own. */
enum status diagnose_laws(const struct diagnosis *diagnosis) MUST_CHECK;
enum status diagnose_flat(const struct diagnosis *diagnosis) MUST_CHECK;

#endif
