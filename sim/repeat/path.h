/* One path of a next-event engine, as a plain simulator would follow it. `group` is the engine's.
 */
#ifndef SIM_REPEAT_PATH_H
#define SIM_REPEAT_PATH_H

#include "model/results/repeats.h"
#include "sim/engine.h"

struct path_type {
    void (*start)(void *group, struct stream_key key); /* from the model's own start */

    /* Goes on for the length, and writes that stretch's sums. Takes its events from `events_left`,
     * and stops early when that falls below 0. */
    void (*run)(void *group, struct run_length length, double *events_left, double *sums);

    /* The same from the start, until a metric from all new is known. NULL if there are none. */
    double (*observe)(void *group, const struct metric *metric, double *events_left);
};

extern const struct path_type fleet_path, network_path;

#endif
