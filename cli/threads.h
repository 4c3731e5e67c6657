/* The program's threads are OpenMP's alone: OpenBLAS works on whichever thread calls it. */
#ifndef CLI_THREADS_H
#define CLI_THREADS_H

/* The first call of main(). */
void threads_start(void);

/* The cores that this process may use. */
int threads_available(void);

/* As many of `wanted` as the system will really start. OpenMP ends the process when it cannot. */
int threads_possible(int wanted);

#endif
