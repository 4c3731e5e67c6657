/* One model, against which many results are judged without solving it or repeating its runs anew.
 */
#ifndef TESTS_VALIDATE_CHECK_JUDGING_H
#define TESTS_VALIDATE_CHECK_JUDGING_H

#include "tests/support/support.h"
#include "validate/check/experiment.h"

enum {
    JUDGING_MOST_METRICS = 256,
    JUDGING_MOST_RUNS = 16,
};

/* How a user sums up the runs. */
enum summary {
    AS_ROWS,
    AS_ERROR,
    AS_INTERVAL,
};

struct telling {
    struct claim shared; /* its length and warm-up, if they are told */
    size_t runs;
    enum summary summary;
    bool counted; /* the number of runs behind an error or interval is told */
};

struct judging {
    struct model model;
    struct solver_options options;
    struct expectations expected;
    struct experiments experiments;
    size_t count; /* of shown metrics */
};

void judging_open(struct judging *judging, const char *model, const char *metrics);
void judging_close(struct judging *judging);

/* `values` is by metric and run; a metric whose first is NaN is not reported. Each is judged at
 * the level `miss`. */
void judging_judge(struct judging *judging, const struct telling *telling,
                   double (*values)[JUDGING_MOST_RUNS], double miss, struct finding *findings);

#endif
