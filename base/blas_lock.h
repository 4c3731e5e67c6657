/* The serial build of OpenBLAS gives two threads that call it at once the same work buffer. Every
 * call to BLAS or LAPACK stands between these two, which do nothing under the other builds. */
#ifndef BASE_BLAS_LOCK_H
#define BASE_BLAS_LOCK_H

void blas_lock(void);
void blas_unlock(void);

#endif
