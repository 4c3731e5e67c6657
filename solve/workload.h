/* A model file with a sweep over it, and the batch that they give. */
#ifndef SOLVE_WORKLOAD_H
#define SOLVE_WORKLOAD_H

#include "solve/batch.h"

struct workload {
    struct source source;
    struct sweep sweep;
    struct batch batch;
};

/* A zeroed workload is allowed. */
void workload_free(struct workload *workload);

#endif
