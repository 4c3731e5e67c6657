/* The serial build of OpenBLAS gives two threads that call it at once the same work buffer. Every
 * call to BLAS or LAPACK stands between these two, which do nothing under the other builds. */
#ifndef MARKOV_LINEAR_BLAS_LOCK_H
#define MARKOV_LINEAR_BLAS_LOCK_H

void markov_blas_lock(void);
void markov_blas_unlock(void);

#endif
