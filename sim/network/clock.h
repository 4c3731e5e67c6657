/* How finely the clock of a network's event loop runs, and what it cannot put in order. */
#ifndef SIM_NETWORK_CLOCK_H
#define SIM_NETWORK_CLOCK_H

#include "model/model.h"
#include "sim/short_times.h"

/* `full` is for the full loop. */
struct sim_clock network_clock(const struct network *network, const struct metric_set *metrics,
                               bool full);

/* The most customers and stages that setting the clock back has to visit. */
double network_clock_records(const struct network *network);

struct misorder network_misorder(const struct network *network, struct sim_clock clock);

#endif
