/* How finely the clock of a fleet's event loop runs, and what it cannot put in order. */
#ifndef SIM_FLEET_CLOCK_H
#define SIM_FLEET_CLOCK_H

#include "model/model.h"
#include "sim/short_times.h"

/* 0 if there is none, or if a machine is one unit with random repairs: lives then meet only by the
 * very same sums, which round alike. */
double fleet_longest_fixed_life(const struct fleet *fleet);

struct sim_clock fleet_usual_clock(const struct fleet *fleet);

/* The same, or a finer one where short times need it. */
struct sim_clock fleet_clock(const struct fleet *fleet, const struct metric_set *metrics);

/* The units that setting the clock back has to visit. */
double fleet_clock_records(const struct fleet *fleet);

struct misorder fleet_misorder(const struct fleet *fleet, struct sim_clock clock);

#endif
