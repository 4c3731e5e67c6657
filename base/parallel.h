/* Shares threads among independent tasks without ever running more than were allowed. */
#ifndef BASE_PARALLEL_H
#define BASE_PARALLEL_H

#include <stddef.h>

#include "base/status.h"

/* With at least two tasks for each thread, they run side by side and get one thread each.
 * Otherwise they run in turn and get all. The failure returned is that of the first task to have
 * one, whatever the number of threads. */
enum status parallel_each(size_t count, int threads,
                          enum status (*task)(void *context, size_t index, int threads,
                                              struct error *error),
                          void *context, struct error *error) MUST_CHECK;

#endif
