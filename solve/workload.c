#include "solve/workload.h"

void workload_free(struct workload *workload) {
    batch_free(&workload->batch);
    sweep_free(&workload->sweep);
    source_free(&workload->source);
}
