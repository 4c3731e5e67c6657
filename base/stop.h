/* A request, from another thread or a signal handler, that long work should end. */
#ifndef BASE_STOP_H
#define BASE_STOP_H

#include <stdatomic.h>
#include <stdbool.h>

#include "base/status.h"

/* A request is never taken back. So a loop may just leave its work unfinished, as long as someone
 * further up calls `stop_check` before a result is handed on. NULL is never requested. */
struct stop {
    atomic_bool requested;
};

static inline bool stop_requested(const struct stop *stop) {
    return stop && atomic_load_explicit(&stop->requested, memory_order_relaxed);
}

static inline enum status stop_check(const struct stop *stop, struct error *error) {
    return stop_requested(stop) ? FAIL(error, STATUS_LIMIT, "stopped on request") : STATUS_OK;
}

#endif
