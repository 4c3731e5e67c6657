/* Elimination without subtraction (Grassmann, Taksar and Heyman, 1985). Each pivot is rebuilt as
 * the sum of the rates that still leave its state, and every other step adds terms of one sign.
 * So each entry of the inverse has a small relative error, however tiny it is. */
#include "markov/linear/dense.h"

#include <float.h>
#include <string.h>

#include <cblas.h>

#include "base/blas_lock.h"
#include "markov/linear/memory_limit.h"

enum {
    PLAIN_ROWS = 24,    /* up to here, a call costs more than it saves ... */
    MANY_BLOCKS = 1000, /* ... which tells only with this many */
    PANEL = 48,
    WORK_COLUMNS = 64,
};

bool markov_dense_prepare(struct dense_work *work, size_t blocks, size_t n, struct arena *arena) {
    work->count = n * WORK_COLUMNS;
    work->pivots = arena_array(arena, n, sizeof *work->pivots);
    work->numbers = arena_array(arena, work->count, sizeof *work->numbers);
    if (!work->pivots || !work->numbers) {
        return false;
    }
    for (size_t i = 0; i < n; i++) {
        work->pivots[i] = (lapack_int)i + 1;
    }
    work->plain_rows = !markov_memory_is_ample() ? n : blocks < MANY_BLOCKS ? 0 : PLAIN_ROWS;
    return true;
}

static bool is_usable(double pivot) {
    return pivot >= DBL_MIN && pivot <= DBL_MAX;
}

/* Gauss-Jordan in place. Rows and columns before k already hold the inverse of their corner. */
static bool invert_plainly(double *a, size_t n) {
    for (size_t k = 0; k < n; k++) {
        double *column = a + k * n;
        double pivot = 0;
        for (size_t j = k + 1; j <= n; j++) {
            pivot += a[k + j * n];
        }
        if (!is_usable(pivot)) {
            return false;
        }
        for (size_t j = 0; j <= n; j++) {
            if (j != k && a[k + j * n] != 0) {
                const double share = a[k + j * n] / pivot;
                dense_add(a + j * n, share, column, n);
                a[k + j * n] = share;
            }
        }
        column[k] = 1;
        for (size_t i = 0; i < n; i++) {
            column[i] /= pivot;
        }
    }
    return true;
}

/* LU of the leading `width` rows and columns of -Q. `rest` follows the sum of each row's entries
 * in the `beyond` columns to the right, as if they were one more column. */
static bool factor_corner(double *a, size_t stride, size_t width, size_t beyond) {
    double rest[PANEL] = {0};
    for (size_t j = width; j < width + beyond; j++) {
        dense_add(rest, 1, a + j * stride, width);
    }
    for (size_t k = 0; k < width; k++) {
        double *column = a + k * stride;
        double pivot = -rest[k];
        for (size_t j = k + 1; j < width; j++) {
            pivot -= a[k + j * stride];
        }
        if (!is_usable(pivot)) {
            return false;
        }
        column[k] = pivot;
        for (size_t i = k + 1; i < width; i++) {
            column[i] /= pivot;
        }
        for (size_t j = k + 1; j <= width; j++) {
            double *target = j < width ? a + j * stride : rest;
            dense_add(target + k + 1, -target[k], column + k + 1, width - k - 1);
        }
    }
    return true;
}

/* U12 = L11^-1 A12, L21 = A21 U11^-1, A22 -= L21 U12. The last column rides along in A12. */
static void update_trailing(double *a, int stride, int width, int below) {
    double *right = a + (size_t)width * (size_t)stride;
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, width, below + 1, 1,
                a, stride, right, stride);
    cblas_dtrsm(CblasColMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, below, width, 1,
                a, stride, a + width, stride);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, below, below + 1, width, -1, a + width,
                stride, right, stride, 1, right + width, stride);
}

/* dgetrf would pivot and subtract on the diagonal, so the factors are made here. */
static bool invert_with_lapack(double *a, size_t n, const struct dense_work *work) {
    for (size_t i = 0; i < n * (n + 1); i++) {
        a[i] = -a[i];
    }
    for (size_t k = 0; k < n; k += PANEL) {
        const size_t width = n - k < PANEL ? n - k : PANEL;
        const size_t below = n - k - width;
        if (!factor_corner(a + k + k * n, n, width, below + 1)) {
            return false;
        }
        if (below > 0) {
            update_trailing(a + k + k * n, (int)n, (int)width, (int)below);
        }
    }
    return LAPACKE_dgetri_work(LAPACK_COL_MAJOR, (lapack_int)n, a, (lapack_int)n, work->pivots,
                               work->numbers, (lapack_int)work->count) == 0;
}

bool markov_dense_invert(double *a, size_t n, const struct dense_work *work) {
    if (n <= work->plain_rows) {
        return invert_plainly(a, n);
    }
    blas_lock();
    const bool inverted = invert_with_lapack(a, n, work);
    blas_unlock();
    return inverted;
}

void markov_dense_apply(const double *a, size_t n, const double *x, double *y) {
    for (size_t j = 0; j < n; j++) {
        const double *column = a + j * n;
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t i = 0; i < n; i++) {
            sum += x[i] * column[i];
        }
        y[j] = sum;
    }
}

void markov_dense_multiply(const double *a, const double *b, size_t n, double *product) {
    if (n > PLAIN_ROWS && markov_memory_is_ample()) {
        const int size = (int)n;
        blas_lock();
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, size, size, 1, a, size, b,
                    size, 0, product, size);
        blas_unlock();
        return;
    }
    memset(product, 0, n * n * sizeof *product);
    for (size_t j = 0; j < n; j++) {
        for (size_t k = 0; k < n; k++) {
            dense_add(product + j * n, b[k + j * n], a + k * n, n);
        }
    }
}
