/* Someone else's simulation experiment, and what it gave each time that we repeated it. */
#ifndef MODEL_RESULTS_REPEATS_H
#define MODEL_RESULTS_REPEATS_H

#include "base/arena.h"

enum length_kind {
    LENGTH_NONE,
    LENGTH_FAILURES,
    LENGTH_EVENTS,    /* failures and repairs, or services finished */
    LENGTH_CUSTOMERS, /* arrivals from outside */
    LENGTH_TIME,
};

struct run_length {
    enum length_kind kind;
    double amount;
};

/* Each run begins at the model's own start. Without a length, it ends when the metrics from all
 * new are known, and gives only those. */
struct repeat_plan {
    struct run_length warmup, length;
    size_t runs;
    double most_events; /* of one run; if any needs more, there are no values */
};

struct repeats {
    size_t runs;
    double **values; /* by metric and run; NULL for a metric that the runs do not measure */
    float **weights; /* likewise: the customers or the time that each value is a mean over */
    double *times;   /* by run: how long its measured part lasted */
    struct arena arena;
};

#endif
