#include "base/blas_lock.h"

#include <cblas.h>
#include <pthread.h>

static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

void blas_lock(void) {
    if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL) {
        pthread_mutex_lock(&turn);
    }
}

void blas_unlock(void) {
    if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL) {
        pthread_mutex_unlock(&turn);
    }
}
