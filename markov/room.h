/* What may be asked of libraries that cannot report a lack of memory: OpenBLAS retries for ever
 * when it cannot map its work buffer, and OpenMP aborts when it cannot start a thread. */
#ifndef MARKOV_ROOM_H
#define MARKOV_ROOM_H

#include <stdbool.h>

enum {
    MOST_THREADS = 8,
    CACHE_LINE = 64,
};

/* False under a memory limit that leaves less than a gigabyte. */
bool markov_room_is_ample(void);

/* Between 1 and MOST_THREADS. */
int markov_room_threads(int wanted);

#endif
