/* The yardstick of every benchmark, and the clocks that they share. */
#ifndef BENCH_UNIT_H
#define BENCH_UNIT_H

#include <stdint.h>

#include "model/results/result.h"

/* The jump chain of plant-a with 10 machines as a first course would write it, on rand() and
 * log(). Returns the availability. */
double unit_loop(uint64_t events);

/* Events per second of that loop, the best of a few runs. */
double unit_rate(void);

double unit_seconds(void);

/* Loads YAML if `model` holds a colon, and otherwise a file of data/models, with settings like
 * "machines=3 repairers=2", and its default metrics. Exits on failure, as `unit_require` does. */
void unit_load(const char *model, const char *settings, struct model *loaded,
               struct metric_set *metrics);
void unit_require(enum status status, const struct error *error);

#endif
