/* Looks at a model from its congested side. A run from the model's own start can look settled and
 * yet have missed a second regime, which is seldom entered and seldom left. */
#ifndef SIM_ANALYSIS_PROBE_H
#define SIM_ANALYSIS_PROBE_H

#include "sim/analysis/replicate.h"

struct probe_finding {
    bool apart;          /* a congested start never came to look like the model's own */
    double events;       /* that it was given, if so */
    double least_events; /* after which a congested spell that was never seen cannot matter */
};

/* `pilot` began at the model's own start, and its batches from `first` on are settled. One probe
 * may take `limit` events. */
enum status probe_starts(struct experiment *experiment, const struct outcome *pilot, size_t first,
                         uint64_t warmup, uint64_t limit, struct probe_finding *found,
                         struct error *error) MUST_CHECK;

#endif
