#include "base/parallel.h"

#include <stdatomic.h>

enum status parallel_each(size_t count, int threads,
                          enum status (*task)(void *context, size_t index, int threads,
                                              struct error *error),
                          void *context, struct error *error) {
    if (threads == 1 || count < 2 * (size_t)threads) {
        for (size_t i = 0; i < count; i++) {
            TRY(task(context, i, threads, error));
        }
        return STATUS_OK;
    }
    enum status status = STATUS_OK;
    atomic_size_t first_failure = count;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (size_t i = 0; i < count; i++) {
        struct error own;
        const enum status outcome = i < first_failure ? task(context, i, 1, &own) : STATUS_OK;
#pragma omp critical(parallel_failure)
        if (outcome != STATUS_OK && i < first_failure) {
            first_failure = i;
            status = outcome;
            *error = own;
        }
    }
    return status;
}
