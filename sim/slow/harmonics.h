/* Machines or customers that start together stay bunched until their phases on a cycle have spread.
 * A delay of nearly whole cycles, or a nearly regular one, has a large variance but hardly moves a
 * phase. What counts is the characteristic function of the cycle at its harmonics. */
#ifndef SIM_SLOW_HARMONICS_H
#define SIM_SLOW_HARMONICS_H

#include <complex.h>

#include "sim/engine.h"

/* log E exp(i frequency X), for the gamma distribution with the same mean and variance. Only a
 * modulus near 1 matters, and those two moments decide it. */
double complex harmonics_log_transform(const struct distribution *dist, double frequency);

struct cycle {
    void *context;

    /* log E exp(i frequency cycle). With `aligned`, every time's own transform is replaced by its
     * modulus, which gives a bound that falls with the frequency. */
    double complex (*log_transform)(void *context, double frequency, bool aligned);

    double mean;
    double shortest;       /* of the times in which two can meet */
    double events;         /* of the whole model, in one cycle */
    double most_harmonics; /* that are worth their cost */
    bool lattice;          /* all its parts are fixed, so that a harmonic may last for ever */
};

/* Raises `found` to the events in which the slowest harmonic fades, if that takes longer than the
 * engine's relaxation time. */
void harmonics_allow_for(const struct engine *engine, const struct cycle *cycle,
                         struct slow_variable *found);

#endif
